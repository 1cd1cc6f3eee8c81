"""What stands between the evaluator and an objective: a memory of points, a journal and a clock."""

import hashlib
import math
import time
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from abcx.answer import Answer
from abcx.engine.colony import Colony
from abcx.engine.objective import PythonInstance
from abcx.engine.run import NoNumberError
from abcx.solver.costly.journal import Entry, Journal

# The repeats in a row after which a search is taken to have no new point left in it.
_LEAST_PATIENCE, _MOST_PATIENCE = 20_000, 2_000_000


@dataclass(frozen=True)
class Costs:
    """With a `timeout`, `within_time` evaluates in the objective's place, and gives None for too late."""

    max_time: float | None = None
    skip_repeats: bool = False
    journal: Journal | None = None
    timeout: float | None = None
    within_time: Callable[[np.ndarray], tuple[float, float] | None] | None = None


class Ended(BaseException):
    """Leaves any search at once, with the reason that the record gives. Libraries catch only Exception."""


class FruitlessError(NoNumberError):
    """A run that gave no number, with the part that a timeout or a journal has in that."""

    def __init__(self, evals: int, timeouts: int, costs: Costs) -> None:
        super().__init__(evals)
        self._text = super().__str__()
        if timeouts:
            self._text = (
                f"no evaluation gave a number, and {timeouts:,} of {evals:,} took longer than the "
                f"timeout of {costs.timeout:g} s. Raise it."
            )
        if costs.journal and evals:
            self._text += f" Then delete {costs.journal.path}, which holds these evaluations."

    def __str__(self) -> str:
        return self._text


class Meter:
    """Takes the place of the colony's objective, if the costs call for that."""

    def __init__(self, colony: Colony, costs: Costs, limit: object) -> None:
        """`limit` is the variant's setting of that name, if it has one."""
        self._colony, self._costs = weakref.proxy(colony), costs
        self._objective = objective = colony.objective
        self._answers: dict[bytes, Answer] = {}
        self._repeats = self.timeouts = 0
        # Pauses are spaced by the pace so far, which for Python may change from one point to the next.
        timed = costs.max_time is not None and hasattr(objective, "callback")
        self._stands_in = timed or costs.skip_repeats or costs.journal or costs.within_time
        if self._stands_in:
            self._value = objective.value
            self._points = _points_in(colony)
            # Long enough for a converged colony to send scouts.
            failures = limit if isinstance(limit, int) else colony.dim * colony.size
            self._patience = min(max(8 * failures * colony.size, _LEAST_PATIENCE), _MOST_PATIENCE)
            colony.objective = PythonInstance(colony.dim, self._once if costs.skip_repeats else self._paid)
        self._began = time.monotonic()

    def pause(self) -> None:
        """A compiled objective is timed only here."""
        if not self._stands_in and not self._colony.done:
            self._check_time()

    def _check_time(self) -> None:
        limit = self._costs.max_time
        if limit is not None and self._colony.evals and time.monotonic() - self._began >= limit:
            raise Ended("time")

    def _once(self, x: np.ndarray) -> Answer:
        key = hashlib.blake2b((x + 0.0).tobytes(), digest_size=16).digest()  # -0.0 is 0.0
        if key not in self._answers:
            self._answers[key], self._repeats = self._paid(x), 0
        elif self._repeats >= self._patience or len(self._answers) >= self._points:
            raise Ended("exhausted")
        else:
            self._repeats += 1
            self._colony.evals -= 1  # the evaluator is about to count this
            self._colony.nans -= any(map(math.isnan, self._answers[key][:2]))
        return self._answers[key]

    def _paid(self, x: np.ndarray) -> Answer:
        journal = self._costs.journal
        if journal and (entry := journal.replay(x, self._costs.timeout, self._call)):
            self._began = time.monotonic() - entry["seconds"]
            for _ in range(entry.get("draws", 0)):
                self._colony.bits()
        else:
            self._check_time()
            entry = self._call(x)
            if journal:
                journal.append(x, entry)
        self.timeouts += "timeout" in entry
        return Answer(entry["value"], entry["violation"])

    def _call(self, x: np.ndarray) -> Entry:
        costs, drawn = self._costs, self._colony.state_count
        answer = costs.within_time(x) if costs.within_time else (self._value(x), self._objective.violation)
        value, violation = answer or (math.nan, 0.0)
        entry: dict[str, Any] = {"value": value, "violation": violation}
        entry["seconds"] = round(time.monotonic() - self._began, 6)
        if answer is None:
            entry["timeout"] = costs.timeout
        if draws := self._colony.state_count - drawn:  # a built-in problem's noise is from the run's stream
            entry["draws"] = draws
        return entry


def _points_in(colony: Colony) -> float:
    """How many points the box has: infinitely many, unless each variable has steps or is fixed."""
    ranges = zip((colony.upper - colony.lower).tolist(), colony.steps.tolist(), strict=True)
    return math.prod(round(width / step) + 1.0 if step else math.inf for width, step in ranges if width)
