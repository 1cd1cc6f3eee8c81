"""ABC with a crossover-like move, built from two other sources.

Its equation is recalled, and unconfirmed. The rest is basic ABC.
"""

from typing import Any

import abcx
from abcx.variants.variant import Variant


@abcx.move
def crossover_like(colony: Any, i: int, p: Any) -> None:
    """One coordinate: v_j = x_aj + phi (x_aj - x_bj), with two random partners a and b."""
    x, j = colony.sources, colony.random_coordinate()
    a, b = colony.two_partners(i)
    colony.propose(j, x[a, j] + colony.uniform(-1, 1) * (x[a, j] - x[b, j]))


VARIANT = Variant(
    name="cabc",
    doc=__doc__,
    citation=(
        "Gao, Liu and Huang 2013, A novel artificial bee colony algorithm based on modified search equation "
        "and orthogonal learning, doi:10.1109/TSMCB.2012.2222373"
    ),
    recipe={"start": "uniform", "move": crossover_like, "onlookers": "relative", "scout": "uniform"},
    reconstruction=True,
)
