"""A particle swarm on a von Neumann grid, for constrained problems.

Not a bee colony: `food_sources` is its number of particles. Its settings are unconfirmed, and the first
speeds are our choice.
"""

from abcx.variants.rivals import swarm
from abcx.variants.variant import Variant

VARIANT = Variant(
    name="pso-zielinski",
    doc=__doc__,
    citation=(
        "Zielinski and Laur 2006, Constrained single-objective optimization using particle swarm "
        "optimization, IEEE Congress on Evolutionary Computation, 443-450"
    ),
    recipe={
        "start": "uniform",
        "local_search": [swarm.launch, swarm.neighbour_guides, swarm.classic_flight, swarm.land],
        "food_sources": 50,
        "grid": True,
    },
    about=swarm.ABOUT,
    reconstruction=True,
)
