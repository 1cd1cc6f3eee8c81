"""Uniform random search: the baseline that any optimiser should beat.

Every evaluation is at a new point.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="random-search",
    doc=__doc__,
    citation=("Uniform random search"),
    recipe={
        "start": "uniform",
        "move": "resample",
    },
)
