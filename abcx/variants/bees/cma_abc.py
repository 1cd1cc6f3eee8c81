"""abcx's own memetic ABC: bees that search along the axes and by differences, and a CMA-ES that takes turns.

It is in no paper. The colony has D (budget / D)^2 / 10^7 sources: at least 8, and at most 18 D or 400. It
shrinks over the run, and learns the onlookers' rates, as L-SHADE does.
"""

from typing import Any

import abcx
from abcx.variants.rivals.l_shade import RATES, capped, draw_rates, learn_rates, linear_reduction
from abcx.variants.variant import About, Variant


@abcx.onlookers(grade=0.5)
def graded(colony: Any, p: Any) -> None:
    """Weights that fall evenly with rank, from 1 to 1 - grade."""
    for rank, i in enumerate(colony.ranked()):
        colony.weights[i] = 1 - p.grade * rank / colony.size


@abcx.move(
    elite=0.1,
    leaders=abcx.state("size", dtype=int),
    ranked_in=abcx.state(dtype=int),
    gains=abcx.state("size"),
    **RATES,
)
def toward_elite(colony: Any, i: int, p: Any) -> None:
    """v = x_i + F (x_e - x_i + x_a - x_b) for an elite e, in each coordinate with chance CR.

    F and CR are 0.5, unless the local searches learn-rates and draw-rates adapt them.
    """
    if p.ranked_in != colony.cycle:
        p.ranked_in = colony.cycle
        for rank, k in enumerate(colony.ranked()):
            p.leaders[rank], p.gains[k] = k, 0.0
    x, e = colony.sources, p.leaders[colony.below(max(round(p.elite * colony.size), 2))]
    (a, b), forced, before = colony.two_partners(i), colony.random_coordinate(), colony.score(i)
    for j in range(colony.dim):
        if j == forced or colony.random() < p.crossover[i]:
            value = x[i, j] + p.scale[i] * (x[e, j] - x[i, j] + x[a, j] - x[b, j])
            inside = min(max(value, colony.lower[j]), colony.upper[j])
            colony.propose(j, value if value == inside else (inside + x[i, j]) / 2)
    colony.attempt(i)
    after = colony.score(i)
    fall = before.violation - after.violation
    p.gains[i] += capped(before.value - after.value if fall == 0.0 else fall)


VARIANT = Variant(
    name="cma-abc",
    doc=__doc__,
    citation="The abcx authors 2026, cma-abc: designed for abcx, and in no paper",
    recipe={
        "start": "uniform",
        "move": "axes",
        "onlookers": graded,
        "onlooker_move": toward_elite,
        "scout": "uniform",
        "local_search": [learn_rates, linear_reduction, draw_rates, "covariance"],
        "accept_equal": True,
    },
    sources_for=lambda dim, budget: max(min(budget**2 // (dim * 10_000_000), 18 * dim, 400), 8),
    about={
        "elite": About("The share of the sources that is elite", 0, 1),
        "grade": About("How much less the worst source attracts onlookers than the best", 0, 1),
    },
)
