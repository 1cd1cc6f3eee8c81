"""Depth-first ABC guided by its elite sources.

Rebuilt from a third-party program; its 50 sources and its limit are unconfirmed.
"""

from typing import Any

import abcx
from abcx.variants.variant import About, Variant


@abcx.move(elite=0.1, order=abcx.state("size", dtype=int), worked=abcx.state(dtype=int, fill=-1))
def depth_first(colony: Any, i: int, p: Any) -> None:
    """v_j = x_ej + phi (x_ej - x_kj) for an elite e, on one source until it fails, then a random one."""
    if i == 0:
        p.order[:] = colony.ranked()
    if not 0 <= p.worked < colony.size:
        p.worked = colony.below(colony.size)
    e = p.order[colony.below(max(round(p.elite * colony.size), 1))]
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(e)
    colony.propose(j, x[e, j] + colony.uniform(-1, 1) * (x[e, j] - x[k, j]))
    if not colony.attempt(p.worked):
        p.worked = -1


@abcx.onlookers(elite=0.1)
def elite_only(colony: Any, p: Any) -> None:
    """The same weight for each of the best sources, and none for the rest."""
    for rank, i in enumerate(colony.ranked()):
        colony.weights[i] = 0.5 * (rank < max(round(p.elite * colony.size), 1))


@abcx.move
def elite_midpoint(colony: Any, i: int, p: Any) -> None:
    """One coordinate: v_j = (x_ij + best_j) / 2 + phi (best_j - x_kj)."""
    x, best, j, k = colony.sources, colony.best, colony.random_coordinate(), colony.partner(i)
    colony.propose(j, (x[i, j] + best[j]) / 2 + colony.uniform(-1, 1) * (best[j] - x[k, j]))


VARIANT = Variant(
    name="dfs-abc-elite",
    doc=__doc__,
    citation=(
        "Cui, Li, Lin, Du, Gao, Chen and Lu 2016, A novel artificial bee colony algorithm with depth-first "
        "search framework and elite-guided search equation, doi:10.1016/j.ins.2016.07.022"
    ),
    recipe={
        "start": "uniform",
        "move": depth_first,
        "onlookers": elite_only,
        "onlooker_move": elite_midpoint,
        "scout": "uniform",
        "food_sources": 50,
    },
    about={"elite": About("The share of the sources that is elite (p)", 0, 1)},
    reconstruction=True,
)
