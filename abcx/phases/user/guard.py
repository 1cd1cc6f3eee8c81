"""The colony as users' parts see it: they can change it only through methods that check their arguments."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.lowering import write_back
from abcx.engine.native.struct import Indices, Numbers, Vector, view_of
from abcx.phases.ranking import ranked

FEWEST_SOURCES = 4  # so that three partners exist
UNPLACED = -1  # the trial count of a source that a user's start has yet to place
_TOO_FEW = f"remove() would leave fewer than the {FEWEST_SOURCES} sources that moves need. Test colony.size"


class RunOverError(Exception):
    """Leaves a compiled part's loop once the run is done."""


class Guard(Colony):
    """Methods only: every colony has this layout."""

    @inlined
    def _ask(self) -> None:
        if self.done:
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

    @inlined
    def _as_score(self, score: Numbers) -> Score:
        if len(score) != 2 or math.isnan(score[0]) or math.isnan(score[1]):
            raise ValueError("a score comes from evaluate(), or is its (violation, value)")
        return Score(float(score[0]), float(score[1]))

    @compiled
    def checked_store(self, i: int, point: Numbers, score: Numbers) -> None:
        self.store(i, self._repaired(point), self._as_score(score))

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
        return ranked(self.violations, self.values)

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
            raise ValueError(_TOO_FEW)
        self.rows.remove(i, self.size)
        self.size -= 1
        self.visited = -1 if i == self.visited else self.visited - (i < self.visited)

    @compiled
    def add(self, point: Numbers) -> int:
        self._check_flexible()
        return self.add_scored(point, self.checked_evaluate(point))

    @compiled
    def add_scored(self, point: Numbers, score: Numbers) -> int:
        self._check_flexible()
        if self.size == self.rows.most:
            raise ValueError("add() would pass the colony's limit: see Limits in docs/extending.md")
        x, known = self._repaired(point), self._as_score(score)
        self.rows.add(self.size)
        self.size += 1
        self.store(self.size - 1, x, known)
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
LONGER_FORMS = {"add/2": "add_scored"}  # by the number of arguments
VIEW = view_of(Guard, MEMBERS | LONGER_FORMS, FIXED)
