"""A search along the axes, for as long as the objective behaves as a sum of one term for each variable.

Each axis keeps a profile: the points tried on it, and their values apart from the other terms. The next point
is a parabola's vertex or else the middle of the easiest interval, after Baudis and Posik 2015,
doi:10.1145/2739480.2754717.
"""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.run import Task
from abcx.phases.moves.classic import propose_basic
from abcx.phases.parameter import count, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private

NOISE = 1e-12  # relative to the values compared


class Axes(Settings):
    axis_points: int = count(250, "Points that the search tries on one axis before it ends", low=0, high=1000)
    axis_rate: float = probability(0.2, "Chance of a basic move, once that search has ended")
    point: Vector = private("dim")
    value: float
    places: Matrix  # for each axis, ascending
    heights: Matrix  # above the point's own place on that axis
    lengths: Indices
    rounds: int
    ended: bool

    def prepare(self, colony: Colony, task: Task) -> None:
        self.places, self.heights = np.empty((2, colony.dim, self.axis_points + 1))
        self.lengths = np.zeros(colony.dim, np.int64)
        self.ended = self.axis_points == 0

    @compiled
    def begin_once(self, colony: Colony, i: int) -> None:
        if self.lengths[0] == 0:
            copy(self.point, colony.sources[i])
            self.value, self.ended = colony.values[i], colony.violations[i] > 0.0
            for j in range(colony.dim):
                self.places[j, 0], self.heights[j, 0], self.lengths[j] = self.point[j], 0.0, 1

    @compiled
    def note(self, j: int, place: float, height: float) -> None:
        """Add a place to the profile of axis j. The point moves there if it is lower."""
        x, f, n = self.places[j], self.heights[j], self.lengths[j]
        while n and x[n - 1] > place:
            x[n], f[n], n = x[n - 1], f[n - 1], n - 1
        x[n], f[n] = place, height
        self.lengths[j] += 1
        if height < 0.0:
            self.point[j] = place
            for n in range(self.lengths[j]):
                f[n] -= height


@compiled
def next_place(colony: Colony, p: Axes, j: int) -> float:
    """Where to look on axis j, or NaN if there is nowhere left."""
    x, f = p.places[j, : p.lengths[j]], p.heights[j, : p.lengths[j]]
    if x[0] > colony.lower[j]:
        return colony.lower[j]
    if x[-1] < colony.upper[j]:
        return colony.upper[j]
    noise, place, lowest = NOISE * abs(p.value), math.nan, 0.0
    if p.rounds % 6:  # every sixth round looks for other basins, whatever the parabolas promise
        for n in range(1, x.size - 1):
            if f[n] <= f[n - 1] and f[n] <= f[n + 1]:
                left, right = x[n] - x[n - 1], x[n + 1] - x[n]
                down, up = (f[n] - f[n - 1]) / left, (f[n + 1] - f[n]) / right
                curve = (up - down) / (left + right)
                shift = -0.5 * (down + curve * left) / curve
                bottom = f[n] - curve * shift * shift
                if max(left, right) > 4.0 * min(left, right):  # a lopsided bracket closes in too slowly
                    shift = -math.sqrt(left * right) if left > right else math.sqrt(left * right)
                vertex = colony.repair(j, x[n] + shift)
                if bottom < min(lowest, -0.01 * noise) and x[n - 1] < vertex < x[n + 1] and vertex != x[n]:
                    place, lowest = vertex, bottom
    if math.isnan(place):
        easiest, goal = math.inf, max(noise, 0.01 * min(f[0], f[-1]) * colony.random() ** 4)
        for n in range(1, x.size):
            middle = colony.repair(j, 0.5 * (x[n - 1] + x[n]))
            difficulty = (math.sqrt(f[n - 1] + goal) + math.sqrt(f[n] + goal)) / (x[n] - x[n - 1])
            if difficulty < easiest and x[n - 1] < middle < x[n]:
                place, easiest = middle, difficulty
    return place


@compiled
def measure_on_axis(colony: Colony, p: Axes, i: int, j: int, place: float) -> float:
    """The value at a place on axis j. One that is infeasible or not finite ends the search."""
    x = colony.candidate
    copy(x, p.point)
    x[j] = place
    score = colony.measure(x)
    p.ended |= score.violation > 0.0 or not math.isfinite(score.value)
    if score < colony.score(i):
        colony.store(i, x, score)
    return score.value


@compiled
def end_round(colony: Colony, p: Axes) -> None:
    """After 1, 2, 4, 8 ... rounds, move all variables to known places. In a sum, the heights add up."""
    p.rounds += 1
    if p.rounds & (p.rounds - 1) == 0 and not p.ended:
        x, expected = colony.candidate, 0.0
        for j in range(colony.dim):
            n = colony.below(p.lengths[j])
            x[j], expected = p.places[j, n], expected + p.heights[j, n]
        score = colony.measure(x)
        p.ended |= score.violation > 0.0 or not abs(score.value - p.value - expected) <= 0.01 * expected
    p.ended |= p.rounds == p.axis_points


@part(Kind.MOVE, "axes", fewest_sources=2)
def axes(colony: Colony, i: int, p: Axes) -> None:
    """A step of a global line search on each axis, from the best source; later, now and then a basic move.

    The search ends as soon as the variables are seen to interact, which takes about D evaluations.
    """
    if p.ended:
        if colony.random() < p.axis_rate:
            propose_basic(colony, i)
        return
    best = colony.best_source()
    p.begin_once(colony, best)
    for j in range(colony.dim):
        place = math.nan if p.ended else next_place(colony, p, j)
        if not math.isnan(place):
            value = measure_on_axis(colony, p, best, j, place)
            p.note(j, place, value - p.value)
            if value < p.value:
                p.value = value
    end_round(colony, p)
