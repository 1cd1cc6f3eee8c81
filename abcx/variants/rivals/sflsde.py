"""Scale factor local search in differential evolution.

Not a bee colony: `food_sources` is its population, whose size is our choice. Rebuilt from a third-party
program. An offspring replaces its parent at once, and the donors stay fixed during a search.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="sflsde",
    doc=__doc__,
    citation=(
        "Neri and Tirronen 2009, Scale factor local search in differential evolution, "
        "doi:10.1007/s12293-009-0008-9"
    ),
    recipe={
        "start": "uniform",
        "move": "de-scale-search",
        "food_sources": 50,
    },
    reconstruction=True,
)
