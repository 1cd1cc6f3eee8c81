"""Modified ABC: a chaotic start with opposition, ABC/best/1, and neither onlookers nor scouts.

The best point in Eq. 3.3 is the best so far, updated after every evaluation.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="mabc-gao",
    doc=__doc__,
    citation=("Gao and Liu 2012, A modified artificial bee colony algorithm, doi:10.1016/j.cor.2011.06.007"),
    recipe={
        "start": "chaotic-opposition",
        "move": "best-1",
        "food_sources": 75,
    },
)
