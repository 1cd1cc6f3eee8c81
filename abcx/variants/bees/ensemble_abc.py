"""Multi-strategy ensemble ABC: each source keeps one of three moves for as long as it works.

Rebuilt from a third-party program; its 50 sources are unconfirmed. It has no onlookers or scouts. The
literature calls it MEABC, which is not our `meabc`.
"""

from typing import Any

import abcx
from abcx.variants.variant import About, Variant


@abcx.move(c=1.5, strategy=abcx.state("size", dtype=int, fill=-1))
def ensemble(colony: Any, i: int, p: Any) -> None:
    """The source's own move: basic, gbest, or best + phi (best - x_k). After a failure, another."""
    if p.strategy[i] < 0:
        p.strategy[i] = colony.below(3)
    x, best = colony.sources, colony.best
    j, k, phi = colony.random_coordinate(), colony.partner(i), colony.uniform(-1, 1)
    value = x[i, j] + phi * (x[i, j] - x[k, j])
    if p.strategy[i] == 1:
        value += colony.uniform(0, p.c) * (best[j] - x[i, j])
    elif p.strategy[i] == 2:
        value = best[j] + phi * (best[j] - x[k, j])
    colony.propose(j, value)
    if not colony.attempt(i):
        p.strategy[i] = (p.strategy[i] + 1 + colony.below(2)) % 3


VARIANT = Variant(
    name="ensemble-abc",
    doc=__doc__,
    citation=(
        "Wang, Wu, Rahnamayan, Sun, Liu and Pan 2014, Multi-strategy ensemble artificial bee colony "
        "algorithm, doi:10.1016/j.ins.2014.04.013"
    ),
    recipe={"start": "uniform", "move": ensemble, "food_sources": 50},
    about={"c": About("Upper end of psi, the pull toward the best point (C)")},
    reconstruction=True,
)
