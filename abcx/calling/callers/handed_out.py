"""Calls that the user makes, between `ask` and `tell`."""

import reprlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from abcx.answer import Answer
from abcx.calling import returns
from abcx.calling.call import Call, Caller
from abcx.calling.functions import PythonObjective
from abcx.errors import InputError

# How far a number may move in a file, relative to its size. A spreadsheet keeps 15 digits, and pandas reads
# the last one or two wrongly.
_FILE_ROUNDING = 1e-13


class HandedOut(Caller):
    """`wait()` gives the user their turn, and returns after they have used `want` or `tell`."""

    outlives_the_run = True

    def __init__(self, objective: PythonObjective, wait: Callable[[], None]) -> None:
        self._objective, self._wait = objective, wait
        self._wanted = 0
        self._to_offer: list[Call] = []  # started, by this process or an earlier one, and not yet offered
        self._out: list[Call] = []  # started and not yet told, oldest first
        self._told: list[Call] = []
        self._news: list[Call] = []

    @property
    def room(self) -> int:
        return max(self._wanted - len(self._to_offer), 0)

    def start(self, call: Call) -> None:
        call.answer = self._objective.if_forbidden(call.x)
        if call.answer:
            self._news.append(call)
        else:
            self._to_offer.append(call)
            self._out.append(call)

    def collect(self) -> list[Call]:
        if not self._news:
            self._wait()
        news, self._news = self._news, []
        return news

    def resume(self, answered: Sequence[Call], unanswered: Sequence[Call]) -> None:
        self._told, self._out, self._to_offer = list(answered), list(unanswered), list(unanswered)

    def close(self) -> None:
        self._to_offer.clear()

    def pending(self) -> list[np.ndarray]:
        return [call.x.copy() for call in self._out]

    def want(self, count: int) -> None:
        self._wanted = count

    def take(self) -> list[np.ndarray]:
        """The points that were wanted, as far as the run has started them."""
        taken, self._to_offer = self._to_offer[: self._wanted], self._to_offer[self._wanted :]
        self._wanted = 0
        return [call.x.copy() for call in taken]

    def tell(self, x: np.ndarray, returned: Any) -> None:
        """A refusal changes nothing."""
        own = returns.read_answer(returned, "tell was given")
        if call := _nearest(self._out, x):
            call.answer = self._objective.with_constraints(call.x, own)
            self._out.remove(call)
            if call in self._to_offer:
                self._to_offer.remove(call)
            self._told.append(call)
            self._news.append(call)
            return
        earlier = _nearest(self._told, x)
        if earlier is None:
            raise InputError(
                f"the point {x.tolist()} was not asked for. Give tell a point from ask, unrounded: a file "
                "must keep 15 digits or more. To try points of your own, pass them to search as x0 or init."
            )
        answer = self._objective.with_constraints(earlier.x, own)
        at_this_point = [call.answer for call in self._told if call.answer and call.id[0] == earlier.id[0]]
        if not any(_same(answer, other) for other in at_this_point):
            raise InputError(
                f"the point {x.tolist()} already has {_shown(at_this_point[-1])}, which the search may have "
                f"used. It cannot take {_shown(answer)} now."
            )


def _nearest(calls: Sequence[Call], x: np.ndarray) -> Call | None:
    """The first of those nearest to x, if it differs by no more than a file's rounding."""
    if not calls:
        return None
    points = np.array([call.x for call in calls])
    with np.errstate(invalid="ignore"):
        relative = np.abs(points - x) / np.maximum(np.abs(points), np.abs(x))
    gaps = np.where(points == x, 0.0, relative).max(axis=1)
    nearest = int(np.argmin(gaps))
    return calls[nearest] if gaps[nearest] <= _FILE_ROUNDING else None


def _same(one: Answer, other: Answer) -> bool:
    first, second = ([answer.value, *answer.inequalities, *answer.equalities] for answer in (one, other))
    return len(first) == len(second) and np.allclose(first, second, _FILE_ROUNDING, 0, equal_nan=True)


def _shown(answer: Answer) -> str:
    constraints = [*answer.inequalities, *answer.equalities]
    if constraints:
        return f"the value {answer.value!r} with the constraints {reprlib.repr(constraints)}"
    return f"the value {answer.value!r}"
