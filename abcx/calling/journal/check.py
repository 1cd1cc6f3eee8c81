"""Does the objective still give what a journal holds? An edit may mend a crash, or change every value."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from abcx.answer import Answer
from abcx.calling.call import Call

_MOST_CALLS = 5
# The stored value is the luckiest of a run, so it may lie several deviations from a few fresh ones.
_RANGES_OF_NOISE = 20


class Sample(NamedTuple):
    x: np.ndarray
    answer: Answer
    line: int
    generators: dict[str, Any]  # their state before the call


class Samples:
    """The stored evaluations that are worth making again."""

    def __init__(self, maximize: bool) -> None:
        self._sign = -1 if maximize else 1
        self._best: dict[bool, Sample] = {}  # by whether it is infeasible
        self.first_nan: Sample | None = None

    def wants(self, value: float, violation: float) -> bool:
        if math.isnan(value):
            return self.first_nan is None
        best = self._best.get(violation > 0)
        return math.isfinite(value) and (best is None or self._sign * value < self._sign * best.answer.value)

    def keep(self, sample: Sample) -> None:
        if math.isnan(sample.answer.value):
            self.first_nan = sample
        else:
            self._best[sample.answer.violation > 0] = sample

    @property
    def best(self) -> list[Sample]:
        """The best feasible one, and then the best infeasible one."""
        return [sample for _, sample in sorted(self._best.items())]


class Finding(NamedTuple):
    noisy: bool = False
    differs: Answer | None = None  # what the objective gives now, if noise cannot explain that


def compare(sample: Sample, make: Callable[[Call], Answer], steady_after: int) -> Finding:
    """One call, if it agrees. After `steady_after` equal answers, the objective is taken to have no noise."""
    answers: list[Answer] = []
    for occurrence in range(_MOST_CALLS):
        answers.append(make(Call(sample.x, occurrence)))
        if _agree(answers[-1], sample.answer):
            return Finding(noisy=occurrence > 0)
        if all(_agree(answer, answers[0]) for answer in answers):
            if len(answers) == steady_after:
                break
        elif _within_noise(sample.answer, answers):
            return Finding(noisy=True)
    return Finding(differs=answers[0])


def _agree(one: Answer, other: Answer) -> bool:
    return np.allclose(one[:2], other[:2], rtol=1e-12, atol=0, equal_nan=True)


def _within_noise(stored: Answer, answers: list[Answer]) -> bool:
    numbers = np.array([answer[:2] for answer in answers])
    if not np.isfinite(numbers).all() or math.isnan(stored.value):  # it fails now and then
        return True
    gaps = np.abs(numbers - stored[:2]).min(axis=0)
    return bool((gaps <= _RANGES_OF_NOISE * np.ptp(numbers, axis=0) + 1e-12 * np.abs(stored[:2])).all())


def shown(answer: Answer) -> str:
    if answer.violation > 0:
        return f"{answer.value!r} with the violation {answer.violation!r}"
    return repr(answer.value)
