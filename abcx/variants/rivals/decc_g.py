"""Cooperative coevolution with random groups and adaptive weights.

Not a bee colony: `food_sources` is its population. Rebuilt from third-party copies of its program.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="decc-g",
    doc=__doc__,
    citation=(
        "Yang, Tang and Yao 2008, Large scale evolutionary optimization using cooperative coevolution, "
        "doi:10.1016/j.ins.2008.02.017"
    ),
    recipe={
        "start": "uniform",
        "local_search": ["random-groups"],
        "food_sources": 100,
    },
    reconstruction=True,
)
