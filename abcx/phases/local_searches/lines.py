"""Local searches that follow a line from the best source."""

from enum import Enum

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Matrix, Vector
from abcx.phases.golden import inner_points
from abcx.phases.parameter import choice, number, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private

_PHI_LIMIT = 1.2


class Side(Enum):
    ABOVE = 0
    BELOW = 1


class Memetic(Settings):
    pr: float = probability(0.4, "Perturbation rate (p_r)")
    perturb: Side = choice(Side.ABOVE, "A coordinate changes when a uniform draw is above pr, or below it")
    epsilon: float = number(0.01, "Width of phi's interval at which the search ends", low=1e-12)
    pair: Matrix = private(2, "dim")


@compiled
def _perturb(colony: Colony, best: int, phi: float, rate: float, new: Vector) -> Score:
    """Bansal et al. 2013, Algorithm 4."""
    x, k = colony.sources, colony.partner(best)
    copy(new, x[best])
    for n in range(colony.choose(rate)):
        j = colony.chosen[n]
        new[j] = colony.repair(j, x[best, j] + phi * (x[best, j] - x[k, j]))
    return colony.measure(new)


@part(Kind.LOCAL_SEARCH, "golden-section", fewest_sources=2)
def golden_section(colony: Colony, p: Memetic) -> None:
    """Basic moves on the best source, with phi set by golden-section search on [-1.2, 1.2].

    Bansal et al. 2013, Algorithm 3. Its loop test is printed the wrong way round, and would never pass.
    """
    best, rate = colony.best_source(), p.pr if p.perturb == Side.BELOW else 1.0 - p.pr
    a, b = -_PHI_LIMIT, _PHI_LIMIT
    while b - a > p.epsilon:
        left, right = inner_points(a, b)
        left_score = _perturb(colony, best, left, rate, p.pair[0])
        right_score = _perturb(colony, best, right, rate, p.pair[1])
        if left_score < right_score:
            b, winner, score = right, 0, left_score
        else:
            a, winner, score = left, 1, right_score
        if score < colony.score(best):
            colony.store(best, p.pair[winner], score)


_FIRST_STEP, _LAST_STEP = 0.1, 0.01  # as shares of a coordinate's range


class StepSizes(Enum):
    PER_COORDINATE = 0
    SHARED = 1


class Unidimensional(Settings):
    culs_step: StepSizes = choice(StepSizes.PER_COORDINATE, "A step size for each coordinate, or one for all")
    shares: Vector = private("dim")


@compiled
def search_along_axes(colony: Colony, p: Unidimensional) -> None:
    """Jadon et al. 2016, Algorithm 5."""
    best, x, shares = colony.best_source(), colony.candidate, p.shares
    for j in range(colony.dim):
        shares[j] = _FIRST_STEP
    while not colony.done:
        j = colony.random_coordinate()
        slot = j if p.culs_step == StepSizes.PER_COORDINATE else 0
        if shares[slot] <= _LAST_STEP:
            break
        origin, step = colony.sources[best, j], shares[slot] * (colony.upper[j] - colony.lower[j])
        copy(x, colony.sources[best])
        direction = 0.0
        for side in (step, -step):  # the second side has to beat the first as well
            x[j] = origin + side
            if colony.offer(best, x):
                direction = side
        while direction != 0.0:
            x[j] = colony.sources[best, j] + direction
            if not colony.offer(best, x):
                break
        shares[slot] *= 0.5


@part(Kind.LOCAL_SEARCH, "unidimensional")
def unidimensional(colony: Colony, p: Unidimensional) -> None:
    """Steps along random axes from the best source, halving from a tenth of the range to a hundredth.

    CULS: Jadon et al. 2016, Algorithm 5.
    """
    search_along_axes(colony, p)
