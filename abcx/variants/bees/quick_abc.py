"""Quick ABC: an onlooker works on the best source in the neighbourhood that it chose.

Rebuilt from a third-party program. The literature calls it qABC, which is not our `qabc`.
"""

from typing import Any

import numpy as np

import abcx
from abcx.variants.variant import About, Variant


@abcx.move(radius=1.0)
def best_neighbour(colony: Any, i: int, p: Any) -> None:
    """A basic move on the best source within radius times source i's mean distance to the others."""
    x, distances = colony.sources, np.zeros(colony.size)
    for k in range(colony.size):
        for j in range(colony.dim):
            distances[k] += (x[k, j] - x[i, j]) ** 2
    distances = np.sqrt(distances)
    reach, best = p.radius * distances.sum() / (colony.size - 1), i
    for k in range(colony.size):
        if distances[k] <= reach and colony.score(k) < colony.score(best):
            best = k
    j, k = colony.random_coordinate(), colony.partner(best)
    colony.propose(j, x[best, j] + colony.uniform(-1, 1) * (x[best, j] - x[k, j]))
    colony.attempt(best)


VARIANT = Variant(
    name="quick-abc",
    doc=__doc__,
    citation=(
        "Karaboga and Gorkemli 2014, A quick artificial bee colony (qABC) algorithm and its performance on "
        "optimization problems, doi:10.1016/j.asoc.2014.06.035"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlookers": "relative",
        "onlooker_move": best_neighbour,
        "scout": "uniform",
    },
    about={"radius": About("The neighbourhood's radius, in mean distances (r)")},
    reconstruction=True,
)
