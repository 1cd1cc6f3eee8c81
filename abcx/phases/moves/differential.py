"""Moves from differential evolution."""

from enum import Enum

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Matrix, Vector
from abcx.engine.run import Task
from abcx.phases.golden import inner_points
from abcx.phases.parameter import added_later, choice, number, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private


@inlined
def crossover(colony: Colony, rate: float) -> int:
    """Binomial crossover: each coordinate with chance `rate`, and a random one regardless. As `choose`."""
    count = colony.choose(rate)
    colony.chosen[count] = colony.random_coordinate()
    return count + 1


class Donors(Enum):
    PER_MOVE = 0
    PER_COORDINATE = 1


class Differential(Settings):
    cr: float = probability(0.01, "Crossover rate: the chance that each coordinate changes (CR)")
    scale: float = number(1.0, "Factor on the differences between sources")
    donors: Donors = choice(Donors.PER_MOVE, "How often the random sources in the equation are drawn")


@part(Kind.MOVE, "de-rand-1", fewest_sources=4)
def de_rand_1(colony: Colony, i: int, p: Differential) -> None:
    """DE/rand/1/bin: v = x_a + scale (x_b - x_c) (Fister et al. 2012, Eqs. 2 and 3)."""
    x = colony.sources
    a = b = c = i
    for n in range(crossover(colony, p.cr)):
        if n == 0 or p.donors == Donors.PER_COORDINATE:
            a, b, c = colony.three_partners(i)
        j = colony.chosen[n]
        colony.propose(j, x[a, j] + p.scale * (x[b, j] - x[c, j]))


@part(Kind.MOVE, "de-current-to-best", fewest_sources=3)
def de_current_to_best(colony: Colony, i: int, p: Differential) -> None:
    """DE/current-to-best/1/bin: v = x_i + scale (x_best - x_i + x_a - x_b) (Fister et al. 2012, Eq. 6)."""
    x, best = colony.sources, colony.best_source()
    a = b = i
    for n in range(crossover(colony, p.cr)):
        if n == 0 or p.donors == Donors.PER_COORDINATE:
            a, b = colony.two_partners(i)
        j = colony.chosen[n]
        colony.propose(j, x[i, j] + p.scale * (x[best, j] - x[i, j] + x[a, j] - x[b, j]))


_SMALLEST_SCALE = 0.1
_GOLDEN_EVALS = 8
_CLIMB_EVALS = 20


class Replacement(Enum):
    AT_ONCE = 0
    BY_GENERATION = 1


class SelfAdaptive(Settings):
    tau1: float = probability(0.1, "Chance that a member tries a new scale factor")
    tau2: float = probability(0.1, "Chance that a member tries a new crossover rate")
    tau3: float = probability(0.03, "Chance of a golden-section search on the best member's scale factor")
    tau4: float = probability(0.07, "Chance of that or a hill climb on it")
    replacement: Replacement = added_later(
        choice(Replacement.AT_ONCE, "When an offspring that wins can be a donor to the others")
    )
    generation: Matrix = private("size", "dim")  # the sources as they were when cycle `copied` began
    copied: int
    scales: Vector = private("size", fill=0.5)
    rates: Vector = private("size", fill=0.5)
    leader: int
    # One offspring as a function of its scale factor: parent, and base + scale x difference where crossed.
    crossed: int
    parent: Vector
    base: Vector
    difference: Vector

    def prepare(self, colony: Colony, task: Task) -> None:
        self.copied = -1
        self.scales[:] = [colony.random() for _ in range(colony.size)]
        self.rates[:] = [colony.random() for _ in range(colony.size)]
        self.parent, self.base, self.difference = np.zeros((3, colony.dim + 1))


@inlined
def _donors(colony: Colony, p: SelfAdaptive) -> Matrix:
    if p.replacement == Replacement.AT_ONCE:
        return colony.sources
    if p.copied != colony.cycle:
        p.copied = colony.cycle
        for i in range(colony.size):
            copy(p.generation[i], colony.sources[i])
    return p.generation


@compiled
def _try_scale(colony: Colony, i: int, p: SelfAdaptive, scale: float) -> Score:
    """Evaluate the offspring at one scale factor. If it beats source i, it and the factor take over."""
    x = colony.candidate
    copy(x, p.parent[: colony.dim])
    for n in range(p.crossed):
        x[colony.chosen[n]] = p.base[n] + scale * p.difference[n]
    score = colony.evaluate(x)
    if score <= colony.score(i):
        colony.store(i, x, score)
        p.scales[i] = scale
    return score


@inlined
def _golden_section(colony: Colony, i: int, p: SelfAdaptive) -> None:
    low, high = _SMALLEST_SCALE, 1.0
    for _ in range(_GOLDEN_EVALS // 2):
        left, right = inner_points(low, high)
        if _try_scale(colony, i, p, left) < _try_scale(colony, i, p, right):
            high = right
        else:
            low = left


@inlined
def _hill_climb(colony: Colony, i: int, p: SelfAdaptive) -> None:
    scale, step = p.scales[i], 0.5
    here = _try_scale(colony, i, p, scale)
    for _ in range((_CLIMB_EVALS - 1) // 2):
        below, above = _try_scale(colony, i, p, scale - step), _try_scale(colony, i, p, scale + step)
        if below < here and below <= above:
            scale, here = scale - step, below
        elif above < here:
            scale, here = scale + step, above
        else:
            step *= 0.5


@part(Kind.MOVE, "de-scale-search", fewest_sources=4)
def de_scale_search(colony: Colony, i: int, p: SelfAdaptive) -> None:
    """DE/rand/1/bin with self-adapting rates, and now and then a search on the best member's scale factor."""
    if i == 0:
        p.leader = colony.best_source()
    scale = colony.uniform(_SMALLEST_SCALE, 1.0) if colony.random() < p.tau1 else p.scales[i]
    rate = colony.random() if colony.random() < p.tau2 else p.rates[i]
    x = _donors(colony, p)
    a, b, c = colony.three_partners(i)
    copy(p.parent, colony.sources[i])
    p.crossed = crossover(colony, rate)
    for n in range(p.crossed):
        j = colony.chosen[n]
        p.base[n], p.difference[n] = x[a, j], x[b, j] - x[c, j]

    before, failures = colony.score(i), colony.trials[i]
    draw = colony.random() if i == p.leader else 1.0
    if draw < p.tau3:
        _golden_section(colony, i, p)
    elif draw < p.tau4:
        _hill_climb(colony, i, p)
    else:
        _try_scale(colony, i, p, scale)
    if colony.score(i) < before:
        p.rates[i] = rate
    else:
        colony.trials[i], colony.settled = failures + 1, True
