"""Starts: how the first food sources are placed."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compact, compiled
from abcx.engine.native.struct import Matrix, Vector
from abcx.phases.parameter import count
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private


@compiled
def place_at_random(colony: Colony, i: int) -> None:
    x = colony.candidate
    for j in range(colony.dim):
        x[j] = colony.random_value(j)
    colony.store(i, x, colony.evaluate(x))


@compact
def mean_source(colony: Colony, x: Vector) -> None:
    for j in range(colony.dim):
        x[j] = 0.0
        for i in range(colony.size):
            x[j] += colony.sources[i, j] / colony.size


class Mirrors(Settings):
    originals: Matrix = private("size", "dim")


@compiled
def keep_best_with_mirrors(colony: Colony, originals: Matrix, low: Vector, high: Vector) -> None:
    """Evaluate each source's mirror image in a box, and keep the best SN of the 2 SN points."""
    for i in range(colony.size):
        copy(originals[i], colony.sources[i])
    x = colony.candidate
    for i in range(colony.size):
        for j in range(colony.dim):
            x[j] = low[j] + high[j] - originals[i, j]
        colony.offer(colony.worst_source(), x)


@part(Kind.START, "uniform")
def uniform(colony: Colony, p: Settings) -> None:
    """SN points, uniform in the box."""
    for i in range(colony.size):
        place_at_random(colony, i)


@part(Kind.START, "opposition")
def opposition(colony: Colony, p: Mirrors) -> None:
    """The best SN of SN uniform points and their mirror images."""
    for i in range(colony.size):
        place_at_random(colony, i)
    keep_best_with_mirrors(colony, p.originals, colony.lower, colony.upper)


class Chaos(Mirrors):
    chaos_steps: int = count(300, "Iterations of the sine map for each coordinate (K)", low=0, high=10_000)


@part(Kind.START, "chaotic-opposition")
def chaotic_opposition(colony: Colony, p: Chaos) -> None:
    """The best SN of SN points from the sine map and their mirror images (Gao and Liu 2012, Algorithm 2)."""
    x, lower, upper = colony.candidate, colony.lower, colony.upper
    for i in range(colony.size):
        for j in range(colony.dim):
            x[j] = colony.random()
        for _ in range(p.chaos_steps):
            for j in range(colony.dim):
                x[j] = math.sin(math.pi * x[j])  # Eq. 3.1
        for j in range(colony.dim):
            x[j] = lower[j] + x[j] * (upper[j] - lower[j])
        colony.store(i, x, colony.evaluate(x))
    keep_best_with_mirrors(colony, p.originals, lower, upper)
