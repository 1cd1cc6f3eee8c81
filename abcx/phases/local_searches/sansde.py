"""SaNSDE, the differential evolution that cooperative coevolution runs on one group of variables."""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.run import Task
from abcx.phases.part import Settings

_RATE_PERIOD, _LEARNING_PERIOD = 5, 25  # in generations


class Sansde(Settings):
    """A population apart from the colony: a member is scored by its group, set into the best point."""

    population: Matrix
    members: Matrix  # the group's columns of the population, packed
    offspring: Matrix
    scores: Matrix
    low: Vector
    high: Vector
    rates: Vector
    mean_rate: float
    weighted_rates: float
    total_gain: float
    wins: Vector  # of: the greedy mutation, the random one, the normal scale, the Cauchy scale
    tries: Vector

    def prepare(self, colony: Colony, task: Task) -> None:
        self.population, self.members, self.offspring = np.zeros((3, colony.size, colony.dim))
        self.scores = np.zeros((colony.size, 2))
        self.low, self.high = np.zeros((2, colony.dim))
        self.rates = np.zeros(colony.size)
        self.wins, self.tries = np.zeros((2, 4))
        self.mean_rate = 0.5

    @inlined
    def score(self, i: int) -> Score:
        return Score(self.scores[i, 0], self.scores[i, 1])

    @inlined
    def set_score(self, i: int, score: Score) -> None:
        self.scores[i, 0], self.scores[i, 1] = score

    @compiled
    def leader(self) -> int:
        best = 0
        for i in range(1, self.scores.shape[0]):
            if self.score(i) < self.score(best):
                best = i
        return best


@compiled
def _measure_in_context(colony: Colony, group: Indices, values: Vector) -> Score:
    context = colony.candidate
    for n in range(group.size):
        context[group[n]] = values[n] = colony.repair(group[n], values[n])
    return colony.measure(context)


@inlined
def reflect(value: float, low: float, high: float) -> float:
    if value < low:
        return low + np.fmod(low - value, high - low)
    return high - np.fmod(value - high, high - low) if value > high else value


@compiled
def _breed(colony: Colony, p: Sansde, i: int, width: int, leader: int, greedy: bool, scale: float) -> None:
    x, child, rate = p.members, p.offspring[i], p.rates[i]
    a, b, c = colony.three_partners(i)
    d, forced = colony.partner(i), colony.below(width)
    for n in range(width):
        if greedy:
            mutant = x[i, n] + scale * (x[leader, n] - x[i, n] + x[a, n] - x[b, n] + x[c, n] - x[d, n])
        else:
            mutant = x[c, n] + scale * (x[a, n] - x[b, n])
        parent = x[i, n]
        value = mutant if (colony.random() < rate) | (n == forced) else parent
        child[n] = reflect(value, p.low[n], p.high[n])


@inlined
def _share(p: Sansde, first: int) -> float:
    """The chance of one of two options, from their success rates."""
    one, other = p.wins[first] / p.tries[first], p.wins[first + 1] / p.tries[first + 1]
    return one / (one + other)


@inlined
def _forget(p: Sansde) -> None:
    p.weighted_rates = p.total_gain = 0.0
    for option in range(4):
        p.wins[option], p.tries[option] = 1.0, 2.0


@compiled
def _generation(colony: Colony, p: Sansde, group: Indices, greedy_share: float, normal_share: float) -> None:
    """Children come from the old members alone; those that lose are overwritten by their parents."""
    leader, width = p.leader(), group.size
    for i in range(colony.size):
        greedy, normal = colony.random() < greedy_share, colony.random() < normal_share
        scale = 0.5 + 0.3 * colony.normal() if normal else math.tan(math.pi * (colony.random() - 0.5))
        _breed(colony, p, i, width, leader, greedy, abs(scale))
        old, new = p.score(i), _measure_in_context(colony, group, p.offspring[i])
        for option in (0 if greedy else 1, 2 if normal else 3):
            p.tries[option] += 1.0
            p.wins[option] += new <= old
        if new <= old:
            p.set_score(i, new)
            gain = old.value - new.value
            if 0.0 < gain < math.inf:
                p.weighted_rates += gain * p.rates[i]
                p.total_gain += gain
        else:
            copy(p.offspring[i], p.members[i, :width])
    for i in range(colony.size):
        copy(p.members[i], p.offspring[i, :width])


@compiled
def optimise_group(colony: Colony, p: Sansde, group: Indices, generations: int) -> None:
    copy(colony.candidate, colony.best)
    for n in range(group.size):
        p.low[n], p.high[n] = colony.lower[group[n]], colony.upper[group[n]]
    for i in range(colony.size):
        for n in range(group.size):
            p.members[i, n] = p.population[i, group[n]]
        p.set_score(i, _measure_in_context(colony, group, p.members[i]))

    greedy_share = normal_share = 0.5
    _forget(p)
    for generation in range(generations):
        if colony.done:
            return
        if generation % _RATE_PERIOD == 0:
            for i in range(colony.size):
                p.rates[i] = 0.0
                while not 0.0 < p.rates[i] < 1.0:
                    p.rates[i] = p.mean_rate + 0.1 * colony.normal()
        _generation(colony, p, group, greedy_share, normal_share)
        if (generation + 1) % _LEARNING_PERIOD == 0 or generation + 1 == generations:
            if 0.0 < p.total_gain < math.inf:
                p.mean_rate = p.weighted_rates / p.total_gain
            greedy_share, normal_share = _share(p, 0), _share(p, 2)
            _forget(p)

    for i in range(colony.size):
        for n in range(group.size):
            p.population[i, group[n]] = p.members[i, n]
