"""Multilevel cooperative coevolution: DECC-G that learns its group size.

Its population and the generations for each group are unconfirmed, so they follow DECC-G's.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="mlcc",
    doc=__doc__,
    citation=(
        "Yang, Tang and Yao 2008, Multilevel cooperative coevolution for large scale optimization, "
        "doi:10.1109/CEC.2008.4631014"
    ),
    recipe={
        "start": "uniform",
        "local_search": ["multilevel-groups"],
        "food_sources": 100,
    },
    reconstruction=True,
)
