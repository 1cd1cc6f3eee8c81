"""DECC-G told the problem's true groups, and without the weights.

It runs only on problems that declare their groups, as the cec2010 suite does.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="decc-g-star",
    doc=__doc__,
    citation=(
        "Yang, Tang and Yao 2008, Large scale evolutionary optimization using cooperative coevolution, "
        "doi:10.1016/j.ins.2008.02.017"
    ),
    recipe={
        "start": "uniform",
        "local_search": ["known-groups"],
        "food_sources": 100,
    },
    reconstruction=True,
)
