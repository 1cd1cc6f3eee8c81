"""The colony as users' parts see it: they can change it only through methods that check their arguments."""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.lowering import write_back
from abcx.engine.native.struct import Indices, Numbers, Vector, view_of

UNPLACED = -1  # the trial count of a source that a user's start has yet to place
_PATIENCE = 10_000  # evaluations refused before a part is taken to wait for an improvement that cannot come


class RunOverError(Exception):
    """Leaves a compiled part's loop once the run is done."""


class Guard(Colony):
    """Methods only: every colony has this layout."""

    @inlined
    def _ask(self) -> None:
        if self.done:
            self.refused += 1
            if self.refused > _PATIENCE:
                raise RunOverError

    @compiled
    def _repaired(self, point: Numbers) -> Vector:
        if len(point) != self.dim:
            raise ValueError("a point needs one value for each coordinate: colony.dim of them")
        x, lower, upper = self.candidate, self.lower, self.upper
        for j in range(x.size):  # as `repair`, in a form that vectorises
            value = point[j] if point[j] > lower[j] else lower[j]
            x[j] = value if value < upper[j] else upper[j]
        if self.stepped:
            for j in range(x.size):
                x[j] = self.repair(j, x[j])
        return x

    @compiled
    def checked_evaluate(self, point: Numbers) -> Score:
        self._ask()
        x = self._repaired(point)
        write_back(point, x)
        return self.measure(x)

    @compiled
    def checked_store(self, i: int, point: Numbers, score: Numbers) -> None:
        if len(score) != 2 or math.isnan(score[0]) or math.isnan(score[1]):
            raise ValueError("store() needs a score from evaluate(), or its (violation, value)")
        self.store(i, self._repaired(point), Score(float(score[0]), float(score[1])))

    @compiled
    def checked_offer(self, i: int, point: Numbers) -> bool:
        holder = self.score(i)
        score = self.checked_evaluate(point)
        better = score < holder or self.trials[i] == UNPLACED
        if better:
            self.store(i, self.candidate, score)
        return better

    @inlined
    def checked_attempt(self, i: int) -> bool:
        self._ask()
        return self.attempt(i)

    @inlined
    def checked_random_value(self, j: int) -> float:
        if not 0 <= j < self.dim:
            raise IndexError("a coordinate is numbered from 0 to colony.dim - 1")
        return self.random_value(j)

    @compiled
    def ranked(self) -> Indices:
        """A merge sort, so ties keep their order."""
        size, values, violations = self.size, self.values, self.violations
        order, merged, width = np.arange(size), np.empty(size, np.int64), 1
        while width < size:
            for low in range(0, size, 2 * width):
                middle, high = min(low + width, size), min(low + 2 * width, size)
                left, right = low, middle
                for n in range(low, high):
                    a, b = order[min(left, middle - 1)], order[min(right, high - 1)]
                    tied = violations[b] == violations[a]
                    ahead = (violations[b] < violations[a]) | (tied & (values[b] < values[a]))
                    second = (left == middle) | ((right < high) & ahead)
                    merged[n] = b if second else a
                    left, right = left + (not second), right + second
            order, merged, width = merged, order, 2 * width
        return order

    @inlined
    def _check_flexible(self) -> None:
        if self.rows.fewest == self.rows.most:
            raise ValueError(
                "this colony cannot change its size: a part has a state with 'size' after its first length, "
                "or is cooperative coevolution"
            )

    @compiled
    def remove(self, i: int) -> None:
        self._check(i)
        self._check_flexible()
        if self.size <= self.rows.fewest:
            raise ValueError(
                "remove() would leave fewer than the 4 sources that moves need. Test colony.size"
            )
        self.rows.remove(i, self.size)
        self.size -= 1
        if i == self.unsettled:
            self.unsettled, self.proposals = -1, 0
        self.unsettled -= i < self.unsettled

    @compiled
    def add(self, point: Numbers) -> int:
        self._check_flexible()
        if self.size == self.rows.most:
            raise ValueError(
                "add() would pass the limit of 10,000 sources, or of 50 million values in an array"
            )
        score = self.checked_evaluate(point)
        self.rows.add(self.size)
        self.size += 1
        self.store(self.size - 1, self.candidate, score)
        return self.size - 1

    @compiled
    def log(self, name: str, value: float) -> None:
        if not self.done:
            self.logs.note(self.logs.find(name), self.evals, self.budget, self.cycle, value)


_FIELDS = """size dim sources values violations trials best best_value best_violation lower upper steps chosen
    evals budget cycle cycle_limit done"""
_METHODS = """progress random uniform normal below random_coordinate choose choose_some partner two_partners
    three_partners best_source worst_source ranked propose score remove add log"""
_CHECKED = ("evaluate", "store", "offer", "attempt", "random_value")

# Each name that users see, and the member of `Guard` behind it.
MEMBERS = {name: name for name in ("weights", *_FIELDS.split(), *_METHODS.split())}
MEMBERS |= {name: f"checked_{name}" for name in _CHECKED}
_WAY_OUT = "Use the colony's methods, such as store, remove and add; keep your own numbers in an abcx.state."
FIXED = {name: f"colony.{name} is read-only. {_WAY_OUT}" for name in _FIELDS.split()}
VIEW = view_of(Guard, MEMBERS, FIXED)
