"""Calls in this process: one by one, or as the columns of one array."""

import logging
from collections.abc import Callable

import numpy as np

from abcx.calling.call import Call, Caller
from abcx.calling.ctrl_c import CtrlC
from abcx.calling.functions import PythonObjective
from abcx.errors import InputError

_MOST_POINTS, _MOST_NUMBERS = 10_000, 10_000_000  # in one array


class OneByOne(Caller):
    """`make` finishes a call, or raises."""

    def __init__(self, make: Callable[[Call], Call]) -> None:
        self._make = make
        self._waiting: list[Call] = []

    @property
    def room(self) -> int:
        return 1 - len(self._waiting)

    def start(self, call: Call) -> None:
        self._waiting.append(call)

    def collect(self) -> list[Call]:
        return [self._make(self._waiting.pop())]


class Vectorized(Caller):
    """The run may never need the point that makes an array fail. So that array's points then go alone."""

    def __init__(self, objective: PythonObjective, dim: int) -> None:
        self._objective, self._dim = objective, dim
        self._size = max(min(_MOST_POINTS, _MOST_NUMBERS // dim), 1)
        self._waiting: list[Call] = []
        self._to_go_alone = 0  # at the front of those waiting
        self._axes_known = self._warned = False

    @property
    def room(self) -> int:
        return 0 if self._to_go_alone else self._size - len(self._waiting)

    def start(self, call: Call) -> None:
        self._waiting.append(call)

    def collect(self) -> list[Call]:
        calls = self._waiting[: self._next_count()]
        error = self._failure_of(calls)
        if error and len(calls) > 1:
            self._to_go_alone = len(calls)
            self._warn_once(error)
            return []
        calls[0].error = error
        del self._waiting[: len(calls)]
        self._to_go_alone = max(self._to_go_alone - 1, 0)
        self._axes_known |= len(calls) != self._dim
        return calls

    def _next_count(self) -> int:
        if self._to_go_alone:
            return 1
        count = len(self._waiting)
        if count == self._dim > 1 and not self._axes_known:
            return count - 1  # in a square array, a sum along the wrong axis would pass
        return count

    def _failure_of(self, calls: list[Call]) -> Exception | None:
        points = np.array([call.x for call in calls])
        try:
            with CtrlC() as ctrl_c:
                answers = ctrl_c.uninterrupted(self._objective.at_each, points)
        except (InputError, StopIteration):
            raise  # a result of the wrong kind, or a wish to stop, is not one point's
        except Exception as error:
            return error
        for call, answer in zip(calls, answers, strict=True):
            call.answer = answer
        return None

    def _warn_once(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            logging.getLogger("abcx").warning(
                f"abcx: a call on several points raised {error!r}, so those points go one at a time."
            )
