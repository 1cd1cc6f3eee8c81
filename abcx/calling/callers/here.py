"""Calls in this process: one by one, or as the columns of one array."""

import logging
from collections.abc import Callable

import numpy as np

from abcx.calling.call import Call, Caller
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
    def __init__(self, objective: PythonObjective, dim: int) -> None:
        self._objective, self._size = objective, max(min(_MOST_POINTS, _MOST_NUMBERS // dim), 1)
        self._waiting: list[Call] = []
        self._warned = False

    @property
    def room(self) -> int:
        return self._size - len(self._waiting)

    def start(self, call: Call) -> None:
        self._waiting.append(call)

    def collect(self) -> list[Call]:
        """The run may never need the point that makes an array fail. So the first point then goes alone."""
        error = self._failure_of(self._waiting)
        if error is None:
            finished, self._waiting = self._waiting, []
            return finished
        first = self._waiting.pop(0)
        first.error = self._failure_of([first]) if self._waiting else error
        if first.answer and not self._warned:
            self._warned = True
            logging.getLogger("abcx").warning(
                f"abcx: a call on several points raised {error!r}, so they go one at a time until it passes."
            )
        return [first]

    def _failure_of(self, calls: list[Call]) -> Exception | None:
        try:
            answers = self._objective.at_each(np.array([call.x for call in calls]))
        except (
            InputError,
            StopIteration,
        ):  # a result of the wrong kind, or a wish to stop, is not one point's
            raise
        except Exception as error:
            return error
        for call, answer in zip(calls, answers, strict=True):
            call.answer = answer
        return None
