"""Onlooker rules. Each sets `colony.weights`: finite, at most 1, and positive somewhere."""

import math

from abcx.engine.colony import Colony, fitness
from abcx.engine.native.compiler import compiled, inlined
from abcx.phases.parameter import number, switch
from abcx.phases.part import Kind, Settings, part

# Sums and ratios of quantities held between these stay finite and positive.
_TINY, _HUGE = 1e-150, 1e150


@inlined
def _bounded(quantity: float) -> float:
    return min(max(quantity, _TINY), _HUGE)


@inlined
def _weigh_by_fitness(colony: Colony) -> tuple[float, float]:
    """Fill the weights with fitness, next to none for an infeasible source. Gives their sum and maximum."""
    total = most = 0.0
    for i in range(colony.size):
        weight = _bounded(fitness(colony.values[i]) if colony.violations[i] == 0.0 else 0.0)
        colony.weights[i] = weight
        total, most = total + weight, max(most, weight)
    return total, most


@part(Kind.ONLOOKER_RULE, "relative")
def relative(colony: Colony, p: Settings) -> None:
    """0.9 fitness / best fitness + 0.1, as in Karaboga's own code (Jadon et al. 2016, Eq. 3)."""
    factor = 0.9 / _weigh_by_fitness(colony)[1]
    for i in range(colony.size):
        colony.weights[i] = factor * colony.weights[i] + 0.1


@part(Kind.ONLOOKER_RULE, "proportional")
def proportional(colony: Colony, p: Settings) -> None:
    """Fitness / total fitness, as most papers print it (Bansal et al. 2013, Eq. 4)."""
    factor = 1.0 / _weigh_by_fitness(colony)[0]
    for i in range(colony.size):
        colony.weights[i] *= factor


@part(Kind.ONLOOKER_RULE, "constrained")
def constrained(colony: Colony, p: Settings) -> None:
    """0.5 + 0.5 fitness / total fitness if feasible, else 0.5 (1 - violation / total violation)."""
    total_fitness = total_violation = 0.0
    for i in range(colony.size):
        total_fitness += _bounded(fitness(colony.values[i]))
        total_violation += _bounded(colony.violations[i])
    for i in range(colony.size):
        if colony.violations[i] == 0.0 or colony.size == 1:
            colony.weights[i] = 0.5 + 0.5 * _bounded(fitness(colony.values[i])) / total_fitness
        else:
            colony.weights[i] = 0.5 * (1.0 - _bounded(colony.violations[i]) / total_violation)


class Pressure(Settings):
    sp: float = number(1.5, "Selection pressure: the best source's weight over the mean (SP)", low=1, high=2)


@compiled
def rank_of(colony: Colony, i: int) -> int:
    """How many sources come before source i, from the best. Ties go by position."""
    score, ahead = colony.score(i), 0
    for k in range(colony.size):
        violation, value = colony.violations[k], colony.values[k]
        before = (value < score.value) | ((value == score.value) & (k < i))
        ahead += (violation < score.violation) | ((violation == score.violation) & before)
    return ahead


@part(Kind.ONLOOKER_RULE, "rank", fewest_sources=2)
def rank(colony: Colony, p: Pressure) -> None:
    """Linear in rank, from 2 - sp for the worst to sp for the best, over SN (Bansal et al. 2013, Eq. 1)."""
    for i in range(colony.size):
        standing = 1.0 - rank_of(colony, i) / (colony.size - 1)
        colony.weights[i] = (2.0 - p.sp + 2.0 * (p.sp - 1.0) * standing) / colony.size


class Spread(Settings):
    favour_worse: bool = switch(
        False, "Weigh by 1 - q, as Eq. 6 of Fister et al. 2012 does against its prose"
    )


@compiled
def value_range(colony: Colony) -> tuple[float, float, float]:
    """The least, mean and greatest finite value among feasible sources, or zeros if there is none."""
    least, total, greatest, count = math.inf, 0.0, -math.inf, 0
    for i in range(colony.size):
        value = colony.values[i]
        if colony.violations[i] == 0.0 and abs(value) < _HUGE:
            least, total, greatest, count = min(least, value), total + value, max(greatest, value), count + 1
    return (least, total / count, greatest) if count else (0.0, 0.0, 0.0)


@part(Kind.ONLOOKER_RULE, "spread")
def spread(colony: Colony, p: Spread) -> None:
    """q = (f - worst) / (best - worst): 1 for the best, 0 for the worst (Fister et al. 2012, Eq. 5)."""
    best, _, worst = value_range(colony)
    for i in range(colony.size):
        weight = 1.0
        if best < worst:
            q = (colony.values[i] - worst) / (best - worst) if colony.violations[i] == 0.0 else 0.0
            q = min(max(q, 0.0), 1.0)
            weight = 1.0 - q if p.favour_worse else q
        colony.weights[i] = weight
