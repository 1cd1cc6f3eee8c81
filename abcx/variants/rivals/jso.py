"""L-SHADE with schedules that explore early and exploit late.

Not a bee colony: `food_sources` is its first population, and auto is 25 sqrt(D) ln D, from 4 to 10,000.
"""

import math
from typing import Any

import abcx
from abcx.variants.rivals import l_shade
from abcx.variants.variant import Variant


@abcx.local_search(**l_shade.RATES, **l_shade.STEERING)
def jso_schedule(colony: Any, p: Any) -> None:
    """Early in the run, keeps CR high, F low and the pull to pbest weak. The share `pbest` falls to half."""
    t = colony.progress()
    least_crossover = 0.7 if t < 0.25 else 0.6 if t < 0.5 else 0.0
    most_scale = 0.7 if t < 0.6 else 1.0
    for i in range(colony.size):
        p.crossover[i] = max(p.crossover[i], least_crossover)
        p.scale[i] = min(p.scale[i], most_scale)
    p.pull = 0.7 if t < 0.2 else 0.8 if t < 0.4 else 1.2
    p.focus = 1 - t / 2
    p.shun_self = t < 0.5


VARIANT = Variant(
    name="jso",
    doc=__doc__,
    citation=(
        "Brest, Maucec and Boskovic 2017, Single objective real-parameter optimization: algorithm jSO, "
        "doi:10.1109/CEC.2017.7969456"
    ),
    recipe={
        "start": "uniform",
        "local_search": [
            l_shade.draw_rates,
            jso_schedule,
            l_shade.current_to_pbest,
            l_shade.learn_rates,
            l_shade.linear_reduction,
        ],
        "memory": 5,
        "first_f": 0.3,
        "first_cr": 0.8,
        "last_slot": 0.9,
        "retention": 0.5,
        "pbest": 0.25,
        "archive_rate": 1.0,
    },
    sources_for=lambda dim, _: round(25 * math.sqrt(dim) * math.log(dim)),
)
