"""abcx's own memetic ABC for every budget: cma-abc, with local searches that model the points paid for.

It is in no paper. The bees and their colony are those of cma-abc. While the objective is a sum of one term
for each variable, they search the axes. Otherwise quasi-Newton descents come first, unless it is rugged, and
then a CMA-ES whose samples a model screens. Both model each constraint by itself. A cycle is one iteration
or generation of theirs, or one turn of the bees.
"""

from dataclasses import replace

from abcx.variants.bees import cma_abc

VARIANT = replace(
    cma_abc.VARIANT,
    name="model-abc",
    doc=__doc__,
    citation="The abcx authors 2026, model-abc: designed for abcx, and in no paper",
    recipe=cma_abc.VARIANT.recipe
    | {
        "move": "all-axes",
        "local_search": [
            "learn-rates",
            "linear-reduction",
            "draw-rates",
            "quasi-newton",
            "screened-covariance",
        ],
    },
)
