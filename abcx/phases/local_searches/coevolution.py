"""Cooperative coevolution: split the variables into groups, and optimise one group at a time."""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.run import Task
from abcx.phases.local_searches.sansde import Sansde, optimise_group
from abcx.phases.parameter import count
from abcx.phases.part import Kind, Settings, part

_WEIGHT_SCALE, _WEIGHT_RATE = 0.5, 0.9  # F and CR of the DE that finds the weights
_WIDEST_WEIGHT = 1e3  # for a group at the origin, which any weight leaves in the box
_LEVELS = (5, 10, 25, 50, 100)


class Groups(Settings):
    generations: int = count(200, "SaNSDE generations for each group in a cycle", high=1_000_000)
    sansde: Sansde
    order: Indices  # group g is order[edges[g] : edges[g + 1]]
    edges: Indices
    groups: int

    def prepare(self, colony: Colony, task: Task) -> None:
        self.order, self.edges = np.arange(colony.dim), np.zeros(colony.dim + 1, np.int64)

    @inlined
    def group(self, g: int) -> Indices:
        return self.order[self.edges[g] : self.edges[g + 1]]

    @compiled
    def shuffle(self, colony: Colony, size: int) -> None:
        order = self.order
        for n in range(colony.dim - 1, 0, -1):
            other = colony.below(n + 1)
            order[n], order[other] = order[other], order[n]
        self.groups = (colony.dim + size - 1) // size
        for g in range(self.groups + 1):
            self.edges[g] = min(g * size, colony.dim)

    @compiled
    def coevolve(self, colony: Colony, generations: int) -> None:
        """Optimise every group in turn, then evaluate the members whole and make them the colony."""
        population = self.sansde.population
        for i in range(colony.size):
            copy(population[i], colony.sources[i])
        for g in range(self.groups):
            optimise_group(colony, self.sansde, self.group(g), generations)
        for i in range(colony.size):
            colony.store(i, population[i], colony.evaluate(population[i]))


class KnownGroups(Groups):
    def prepare(self, colony: Colony, task: Task) -> None:
        groups = task.groups or ()
        self.order, self.edges = np.concatenate(groups), np.cumsum([0, *map(len, groups)])
        self.groups = len(groups)


@part(Kind.LOCAL_SEARCH, "known-groups", fewest_sources=4, fixes_size=True, needs_groups=True)
def known_groups(colony: Colony, p: KnownGroups) -> None:
    """Cooperative coevolution with SaNSDE over the problem's true groups of variables."""
    p.coevolve(colony, p.generations)


class Weighted(Groups):
    weights: Matrix
    trial: Vector
    low: Vector
    high: Vector
    origin: Vector

    def prepare(self, colony: Colony, task: Task) -> None:
        super().prepare(colony, task)
        self.weights = np.zeros_like(colony.sources)
        self.trial, self.low, self.high, self.origin = np.zeros((4, colony.dim))


@compiled
def _try_weights(colony: Colony, p: Weighted, source: int, weights: Vector) -> Score:
    x = colony.candidate
    for g in range(p.groups):
        for n in range(p.edges[g], p.edges[g + 1]):
            x[p.order[n]] = weights[g] * p.origin[p.order[n]]
    score = colony.evaluate(x)
    if score < colony.score(source):
        colony.store(source, x, score)
    return score


@inlined
def _bound_weights(colony: Colony, p: Weighted) -> None:
    """The widest range of each group's weight that keeps the point in the box."""
    for g in range(p.groups):
        low, high = -_WIDEST_WEIGHT, _WIDEST_WEIGHT
        for j in p.group(g):
            if p.origin[j] != 0.0:
                one, other = colony.lower[j] / p.origin[j], colony.upper[j] / p.origin[j]
                low, high = max(low, min(one, other)), min(high, max(one, other))
        p.low[g], p.high[g] = low, high


@compiled
def _weigh(colony: Colony, p: Weighted, source: int) -> None:
    """Scale each group of one source by a weight, found by DE/rand/1/bin."""
    weights, trial, ledger = p.weights, p.trial, p.sansde
    copy(p.origin, colony.sources[source])
    _bound_weights(colony, p)
    for i in range(colony.size):
        for g in range(p.groups):
            weights[i, g] = colony.uniform(p.low[g], p.high[g]) if i else 1.0
        ledger.set_score(i, _try_weights(colony, p, source, weights[i]))
    for step in range(p.generations * colony.size):
        if colony.done:
            return
        i, forced = step % colony.size, colony.below(p.groups)
        a, b, c = colony.three_partners(i)
        for g in range(p.groups):
            mutant = min(
                max(weights[a, g] + _WEIGHT_SCALE * (weights[b, g] - weights[c, g]), p.low[g]), p.high[g]
            )
            trial[g] = mutant if g == forced or colony.random() < _WEIGHT_RATE else weights[i, g]
        score = _try_weights(colony, p, source, trial)
        if score <= ledger.score(i):
            ledger.set_score(i, score)
            copy(weights[i], trial[: p.groups])


@compiled
def _weigh_three(colony: Colony, p: Weighted) -> None:
    for source in (colony.best_source(), colony.worst_source(), colony.below(colony.size)):
        _weigh(colony, p, source)


class RandomGroups(Weighted):
    group_size: int = count(100, "Variables in a group")


@part(Kind.LOCAL_SEARCH, "random-groups", fewest_sources=4, fixes_size=True)
def random_groups(colony: Colony, p: RandomGroups) -> None:
    """Cooperative coevolution with SaNSDE over random groups. Three members then get a weight per group."""
    p.shuffle(colony, p.group_size)
    p.coevolve(colony, p.generations)
    _weigh_three(colony, p)


class Levels(Weighted):
    gains: Vector  # each group size's relative gain when it was last used

    def prepare(self, colony: Colony, task: Task) -> None:
        super().prepare(colony, task)
        self.gains = np.ones(len(_LEVELS))


@inlined
def _draw_level(colony: Colony, gains: Vector) -> int:
    total, level = 0.0, 0
    for n in range(gains.size):
        appeal = math.exp(7.0 * gains[n])
        total += appeal
        if colony.random() * total < appeal:  # ends on each level in proportion to its appeal
            level = n
    return level


@part(Kind.LOCAL_SEARCH, "multilevel-groups", fewest_sources=4, fixes_size=True)
def multilevel_groups(colony: Colony, p: Levels) -> None:
    """As random-groups, with a group size of 5, 10, 25, 50 or 100, drawn by its last gain.

    `generations` holds for groups of 100. Smaller groups get fewer, so that every cycle costs about the same.
    """
    level, before = _draw_level(colony, p.gains), colony.best_value
    p.shuffle(colony, _LEVELS[level])
    p.coevolve(colony, max(p.generations * _LEVELS[level] // _LEVELS[-1], 1))
    _weigh_three(colony, p)
    gain = abs((before - colony.best_value) / before)
    p.gains[level] = min(gain, 1.0) if math.isfinite(gain) else 0.0
