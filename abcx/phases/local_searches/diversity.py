"""The local searches of Fister et al. 2012, and their choice between them by fitness diversity.

The paper names the two searches without defining them. The simplex, and both searches' sizes, follow the
first author's demonstration program. That program's walk never follows up a gain; ours does.
"""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Vector
from abcx.phases.onlookers import value_range
from abcx.phases.parameter import count, number, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private


class Simplex(Settings):
    simplex_steps: int = count(5, "Iterations of one Nelder-Mead search", high=1_000_000)
    centroid: Vector = private("dim")
    reflected: Vector = private("dim")


@compiled
def _along(colony: Colony, origin: Vector, toward: Vector, share: float, new: Vector) -> Score:
    for j in range(colony.dim):
        new[j] = origin[j] + share * (toward[j] - origin[j])
    return colony.evaluate(new)


@inlined
def _simplex_step(colony: Colony, p: Simplex) -> None:
    n, x, new, centroid = colony.size, colony.sources, colony.candidate, p.centroid
    best, worst = colony.best_source(), colony.worst_source()
    second_worst, stalest = best, worst
    for j in range(colony.dim):
        centroid[j] = 0.0
    for i in range(n):
        if i != best and colony.trials[i] > colony.trials[stalest]:
            stalest = i
        if i != worst:
            if colony.score(second_worst) < colony.score(i):
                second_worst = i
            for j in range(colony.dim):
                centroid[j] += x[i, j] / (n - 1)

    reflected = _along(colony, centroid, x[worst], -1.0, p.reflected)
    if reflected < colony.score(second_worst):
        expand = reflected < colony.score(best)
        colony.store(worst, p.reflected, reflected)
        if expand:
            expanded = _along(colony, centroid, p.reflected, 1.0 + 2.0 / n, new)
            if expanded < reflected:
                colony.store(worst, new, expanded)
        return
    outside = reflected < colony.score(worst)
    contracted = _along(colony, centroid, p.reflected if outside else x[worst], 0.75 - 0.5 / n, new)
    if contracted < (reflected if outside else colony.score(worst)):
        colony.store(worst, new, contracted)
    else:  # shrinking the whole colony would end its search, so only the stalest source moves
        colony.store(stalest, new, _along(colony, x[best], x[stalest], 1.0 - 1.0 / n, new))


@compiled
def search_simplex(colony: Colony, p: Simplex) -> None:
    for _ in range(p.simplex_steps):
        _simplex_step(colony, p)


@part(Kind.LOCAL_SEARCH, "nelder-mead", fewest_sources=3)
def nelder_mead(colony: Colony, p: Simplex) -> None:
    """A few Nelder-Mead steps with the colony as the simplex, which is affordable at any dimension."""
    search_simplex(colony, p)


class Walk(Settings):
    walk_steps: int = count(5, "Evaluations in one random walk", high=1_000_000)
    walk_length: float = number(1e-4, "First step of the walk, as a share of the range")
    direction: Vector = private("dim")


@compiled
def search_by_walk(colony: Colony, p: Walk) -> None:
    best, new, direction = colony.best_source(), colony.candidate, p.direction
    length, gained, norm = p.walk_length, False, 1.0
    for _ in range(p.walk_steps):
        if not gained:
            squares = 0.0
            for j in range(colony.dim):
                direction[j] = colony.uniform(-1.0, 1.0)
                squares += direction[j] ** 2
            norm = math.sqrt(squares)
        copy(new, colony.sources[best])
        for j in range(colony.dim):
            new[j] += length / norm * direction[j] * (colony.upper[j] - colony.lower[j])
        gained = colony.offer(best, new)
        length *= 2.0 if gained else 0.5


@part(Kind.LOCAL_SEARCH, "random-walk")
def random_walk(colony: Colony, p: Walk) -> None:
    """RWDE from the best source: go on twice as far after a gain, or half as far in a new direction."""
    search_by_walk(colony, p)


class Diversity(Settings):
    ratio: float = probability(0.006, "Chance of a local search in each cycle")
    simplex: Simplex
    walk: Walk
    # The diversity's running count, mean and sum of squared deviations.
    samples: int
    mean: float
    deviations: float


@compiled
def chance_of_walk(colony: Colony, p: Diversity) -> float:
    """Add this cycle's diversity to its history, and give Eq. 8, which the paper lets exceed 1."""
    best, mean, worst = value_range(colony)
    diversity = 1.0 - (mean - best) / (worst - best) if best < worst else 0.0  # Eq. 7
    p.samples += 1
    before = diversity - p.mean
    p.mean += before / p.samples
    p.deviations += before * (diversity - p.mean)
    if diversity <= p.mean:
        return 1.0
    return math.exp(-(diversity - p.mean) / (2.0 * p.deviations / p.samples))


@part(Kind.LOCAL_SEARCH, "simplex-or-walk", fewest_sources=3)
def simplex_or_walk(colony: Colony, p: Diversity) -> None:
    """Now and then nelder-mead or random-walk, by fitness diversity (Fister et al. 2012, Eqs. 7 to 9)."""
    chance = chance_of_walk(colony, p)
    if colony.random() < p.ratio:
        if colony.random() > chance:
            search_simplex(colony, p.simplex)
        else:
            search_by_walk(colony, p.walk)
