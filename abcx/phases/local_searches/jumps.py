"""Local searches that take random steps or jumps."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Vector
from abcx.engine.run import Task
from abcx.phases.local_searches.lines import Unidimensional, search_along_axes
from abcx.phases.parameter import count, number, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.starts import Mirrors, keep_best_with_mirrors
from abcx.phases.state import private


def mantegna_sigma(beta: float) -> float:
    """Jadon et al. 2016, Eq. 8. It is zero at beta = 2, which would switch the search off."""
    top = math.gamma(1 + beta) * math.sin(math.pi * beta / 2)
    return (top / (beta * math.gamma((1 + beta) / 2) * 2 ** ((beta - 1) / 2))) ** (1 / beta)


class Levy(Settings):
    beta: float = number(1.5, "Index of the Levy distribution", low=0.3, high=1.99)
    levy_steps: int = count(10, "Evaluations in one flight", high=1_000_000)
    levy_scale: float = number(0.01, "Factor on each step of the flight")
    levy_rate: float = probability(1.0, "Chance that each coordinate flies; one always does")
    sigma: float

    def prepare(self, colony: Colony, task: Task) -> None:
        self.sigma = mantegna_sigma(self.beta)


@compiled
def fly(colony: Colony, p: Levy) -> None:
    best, x, new = colony.best_source(), colony.sources, colony.candidate
    for _ in range(p.levy_steps):
        length = p.sigma * colony.normal() / abs(colony.normal()) ** (1.0 / p.beta)  # Eq. 7
        k = colony.partner(best)
        copy(new, x[best])
        for n in range(colony.choose_some(p.levy_rate)):
            j = colony.chosen[n]
            new[j] += p.levy_scale * length * (x[best, j] - x[k, j]) * colony.random()  # Eqs. 10 and 11
        colony.offer(best, new)


@part(Kind.LOCAL_SEARCH, "levy", fewest_sources=2)
def levy(colony: Colony, p: Levy) -> None:
    """A greedy Levy flight from the best source, scaled by its distance to random partners.

    LFLS: Jadon et al. 2016, Algorithm 6.
    """
    fly(colony, p)


class AxesOrLevy(Levy):
    culs_share: float = probability(0.5, "Chance of the unidimensional search rather than the Levy flight")
    axes: Unidimensional


@part(Kind.LOCAL_SEARCH, "unidimensional-or-levy", fewest_sources=2)
def unidimensional_or_levy(colony: Colony, p: AxesOrLevy) -> None:
    """One of those two searches each cycle, by chance (Jadon et al. 2016, Algorithm 2)."""
    if colony.random() < p.culs_share:
        search_along_axes(colony, p.axes)
    else:
        fly(colony, p)


class Jump(Mirrors):
    jump_rate: float = probability(0.1, "Chance of a jump in each cycle (Jr)")
    low: Vector = private("dim")
    high: Vector = private("dim")


@part(Kind.LOCAL_SEARCH, "opposition-jump")
def opposition_jump(colony: Colony, p: Jump) -> None:
    """Now and then, mirror every source in the colony's bounding box, and keep the best SN of the 2 SN."""
    if colony.random() >= p.jump_rate:
        return
    x, low, high = colony.sources, p.low, p.high
    copy(low, x[0])
    copy(high, x[0])
    for i in range(1, colony.size):
        for j in range(colony.dim):
            low[j], high[j] = min(low[j], x[i, j]), max(high[j], x[i, j])
    keep_best_with_mirrors(colony, p.originals, low, high)
