"""PESO+: a particle swarm on a ring, whose personal bests are perturbed twice after each flight.

Not a bee colony: `food_sources` is its number of particles. Its settings are unconfirmed, and the first
speeds and the rule at a bound are our choice.

Left out: the original starts with a wide tolerance for equalities, and narrows it during the run. A search
here sees only a point's total violation, at the problem's own tolerance. So on problems with equalities
this is not the authors' algorithm, and it does worse.
"""

from typing import Any

import abcx
from abcx.variants.rivals import swarm
from abcx.variants.variant import Variant

_CHALLENGER = {"challenger": abcx.state("dim")}


@abcx.local_search(**_CHALLENGER)
def c_perturbation(colony: Any, p: Any) -> None:
    """Challenges each source with x_ij + U(0, 1) (x_aj - x_bj), all drawn for each coordinate."""
    x = colony.sources
    for i in range(colony.size):
        for j in range(colony.dim):
            a, b = colony.two_partners(i)
            p.challenger[j] = x[i, j] + colony.random() * (x[a, j] - x[b, j])
        colony.offer(i, p.challenger)


@abcx.local_search(**_CHALLENGER)
def m_perturbation(colony: Any, p: Any) -> None:
    """Challenges each source with a copy in which each coordinate is drawn anew with chance 1 / D."""
    for i in range(colony.size):
        for j in range(colony.dim):
            anew = colony.random() * colony.dim < 1
            p.challenger[j] = colony.random_value(j) if anew else colony.sources[i, j]
        colony.offer(i, p.challenger)


VARIANT = Variant(
    name="peso-plus",
    doc=__doc__,
    citation=(
        "Munoz-Zavala, Hernandez-Aguirre, Villa-Diharce and Botello-Rionda 2006, PESO+ for constrained "
        "optimization, IEEE Congress on Evolutionary Computation, 231-238"
    ),
    recipe={
        "start": "uniform",
        "local_search": [
            *(swarm.launch, swarm.neighbour_guides, swarm.classic_flight, swarm.land),
            *(c_perturbation, m_perturbation),
        ],
        "food_sources": 100,
        "inertia": 0.5,
        "inertia_spread": 0.5,
        "c1": 1.0,
        "c2": 1.0,
        "top_speed": 1.0,
    },
    about=swarm.ABOUT,
    reconstruction=True,
)
