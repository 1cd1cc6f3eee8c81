"""One descent: generations of samples from the distribution, until it converges or has no prospect."""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Indices, Vector
from abcx.engine.run import Task
from abcx.phases.local_searches.covariance.distribution import Distribution
from abcx.phases.parameter import number
from abcx.phases.part import Settings
from abcx.phases.ranking import ranked
from abcx.phases.state import private

_LONGEST_WINDOW = 1000  # generations
_PATIENCE = 4  # windows without a gain
_FLAT = 1e-13  # relative to the values
_NARROWEST = 1e-15  # of the box
_SAME_PLACE = 0.02  # of the descent's first sigma


@inlined
def level(score: Score) -> float:
    """What a search at this score is lowering."""
    return score.violation if score.violation else score.value


class Descent(Settings):
    give_up: float = number(0.3, "A restart ends once its values vary by less than this share of its lag")
    normal: Distribution
    going: bool
    first: bool  # it never gives up, since a long valley shows no progress at first
    first_sigma: float
    point: Vector = private("dim")  # its best
    violation: float
    value: float
    gained_in: int  # the generation
    polished: float  # the best value on which a descent has ended
    violations: Vector  # of this generation
    values: Vector
    history: Vector = private(_LONGEST_WINDOW)  # the best level of each recent generation

    def prepare(self, colony: Colony, task: Task) -> None:
        self.normal = Distribution(colony)
        self.violations, self.values = np.zeros((2, self.normal.weights.size))
        self.violation = self.value = self.polished = math.inf

    @inlined
    def score(self) -> Score:
        return Score(self.violation, self.value)

    @inlined
    def leads(self, colony: Colony) -> bool:
        return self.score() <= Score(colony.best_violation, colony.best_value)

    @compiled
    def begin(self, point: Vector, sigma: float, samples: int, first: bool) -> None:
        self.normal.begin(point, sigma, samples)
        self.going, self.first, self.first_sigma = True, first, sigma
        self.violation, self.value, self.gained_in = math.inf, math.inf, 0

    @compiled
    def advance(self, colony: Colony) -> None:
        """One generation."""
        normal, x = self.normal, colony.candidate
        copy(x, colony.best)
        for sample in range(normal.samples):
            normal.draw(colony, sample, x)
            self.evaluate(colony, sample, x)
        order = ranked(self.violations[: normal.samples], self.values[: normal.samples])
        self.conclude(colony, order, order[0], order[normal.samples // 2])

    @compiled
    def evaluate(self, colony: Colony, sample: int, x: Vector) -> Score:
        score = colony.evaluate(x)
        self.violations[sample], self.values[sample] = score
        if score < self.score():
            copy(self.point, x)
            self.violation, self.value = score
            self.gained_in = self.normal.generation
        return score

    @compiled
    def conclude(self, colony: Colony, order: Indices, best: int, worse: int) -> None:
        """Learn from the samples in this order. Two evaluated ones, `best` and `worse`, give the spread."""
        normal = self.normal
        top = level(Score(self.violations[best], self.values[best]))
        alike = self.violations[worse] == self.violations[best]  # or else their values do not compare
        self.history[normal.generation % _LONGEST_WINDOW] = top
        self.going = normal.learn(order) and not self._is_over(colony, (self.values[worse] - top) * alike)
        if not self.going and self.leads(colony):
            self.polished = self.value

    @compiled
    def _is_over(self, colony: Colony, spread: float) -> bool:
        """`spread` is from the generation's best value to its median; if screened, to its worst."""
        normal = self.normal
        window = min(10 + 30 * normal.mean.size // normal.samples, _LONGEST_WINDOW)
        stuck = normal.generation - self.gained_in > _PATIENCE * window
        if stuck or normal.width() < _NARROWEST or not self._range(window) > _FLAT * abs(level(self.score())):
            return True
        recent = max(self._range(max(window // 3, 5)), spread)
        if recent == 0.0:  # a plateau
            return True
        if self.first or self.leads(colony) or (self.violation > 0.0 and colony.best_violation == 0.0):
            return False
        lag = level(self.score()) - level(Score(colony.best_violation, colony.best_value))
        near = max(normal.width(), normal.distance_to(colony.best)) < _SAME_PLACE * self.first_sigma
        return recent < self.give_up * lag or (near and self.polished == colony.best_value)

    @compiled
    def _range(self, generations: int) -> float:
        """Of the latest generations' best levels. Infinite until there have been so many."""
        if self.normal.generation < generations:
            return math.inf
        low, high = math.inf, -math.inf
        for back in range(1, generations + 1):
            top = self.history[(self.normal.generation - back) % _LONGEST_WINDOW]
            low, high = min(low, top), max(high, top)
        return high - low
