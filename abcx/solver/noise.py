"""`noisy=True`: after the search, choose among its best points by their means, and measure that one afresh.

The lowest of many noisy values is the luckiest. So the reported mean uses none that decided the choice.
"""

import heapq
import math
import weakref
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from abcx.answer import Answer
from abcx.calling.stand_in import Clock
from abcx.engine.colony import Colony
from abcx.engine.run import NEVER, shown
from abcx.errors import InputError

_SEARCH_SHARE = 0.8
_LEAST_FRESH = 10  # with so many, a mean lies within three of its standard errors 98.5% of the time
_LEAST_BUDGET = 2 * _LEAST_FRESH
_CENTRES_OF = (16, 64, 4, 256)  # the best so many points: their centre averages their luck away
_MOST_CANDIDATES = 8


def share_for_search(budget: int, clock: Clock) -> int:
    """The search's evaluations. Its time is cut likewise."""
    if budget < _LEAST_BUDGET:
        cause = f"noisy=True measures the best point at least {_LEAST_FRESH} times"
        raise InputError(f"{cause}. Give a budget of {_LEAST_BUDGET} or more.", "budget")
    if clock.limit:
        clock.limit *= _SEARCH_SHARE
    return min(int(budget * _SEARCH_SHARE), budget - _LEAST_FRESH)


class Candidates:
    """Hears each answer of the run, and keeps the best points."""

    def __init__(self, colony: Colony) -> None:
        self._colony = weakref.proxy(colony)
        self._worst_first: list[tuple[float, float, int, np.ndarray]] = []
        self.latest = Answer(math.nan)

    def hear(self, answer: Answer) -> None:
        colony, self.latest = self._colony, answer
        if not (math.isnan(answer.value) or math.isnan(answer.violation)):
            x = colony.objective.scratch.copy()
            entry = -answer.violation, -colony.sign * answer.value, -colony.evals, x
            keep = heapq.heappush if len(self._worst_first) < max(_CENTRES_OF) else heapq.heappushpop
            keep(self._worst_first, entry)

    def points(self) -> list[np.ndarray]:
        """Distinct ones, the most promising first."""
        colony = self._colony
        best = [entry[-1] for entry in sorted(self._worst_first, reverse=True)]
        centres = [np.mean(best[:count], axis=0) for count in _CENTRES_OF if 2 * count <= colony.evals]
        centres = [np.array([colony.repair(j, value) for j, value in enumerate(x)]) for x in centres]
        distinct = {x.tobytes(): x for x in [best[0], *centres, *best[1:]]}
        return list(distinct.values())[:_MOST_CANDIDATES]


def measured_again(
    colony: Colony, candidates: Candidates, budget: int, expect: Callable[[Sequence[np.ndarray]], None]
) -> dict[str, Any]:
    """The fields of the record that change. `expect` hears each group of points before it is evaluated."""
    left = budget - colony.evals
    if colony.evals < colony.budget:  # the search has ended early, so the measurements shrink with it
        in_proportion = round(colony.evals * (1 - _SEARCH_SHARE) / _SEARCH_SHARE)
        left = min(left, max(in_proportion, 2 * _LEAST_FRESH))
    fresh = max(left // 2, _LEAST_FRESH)
    points, end = candidates.points(), colony.evals + left
    colony.budget, colony.patience, colony.patience_end = end, NEVER, NEVER
    colony.stop_at_target = colony.done = False

    def measure(group: Sequence[np.ndarray], times: int) -> list[list[Answer]]:
        expect([x for x in group for _ in range(times)])
        return [[_answer_at(colony, candidates, x) for _ in range(times)] for x in group]

    try:
        x = _by_halving(points, left - fresh, measure, colony.sign)
        (answers,) = measure([x], end - colony.evals)
    except StopIteration:
        return {"evals": colony.evals, "stop": "objective"}
    return {"evals": colony.evals, "x": shown(colony, x).tolist(), **_summary(answers, colony)}


def _answer_at(colony: Colony, candidates: Candidates, x: np.ndarray) -> Answer:
    colony.evaluate(x.copy())
    return candidates.latest


def _by_halving(
    points: list[np.ndarray],
    calls: int,
    measure: Callable[[Sequence[np.ndarray], int], list[list[Answer]]],
    sign: float,
) -> np.ndarray:
    """Successive halving (Karnin, Koren and Somekh, 2013): each round drops the worse half."""
    while len(points) > 1 and len(points) * math.ceil(math.log2(len(points))) > calls:
        points = points[:-1]
    racing: list[tuple[np.ndarray, list[Answer]]] = [(x, []) for x in points]
    for_a_round = calls // max(math.ceil(math.log2(len(points))), 1)
    while len(racing) > 1:
        found = measure([x for x, _ in racing], for_a_round // len(racing))
        racing = [(x, earlier + new) for (x, earlier), new in zip(racing, found, strict=True)]
        racing.sort(key=lambda pair: _mean_score(pair[1], sign))
        racing = racing[: math.ceil(len(racing) / 2)]
    return racing[0][0]


def _numbers(answers: Sequence[Answer]) -> np.ndarray:
    """The value and the violation of each answer without a NaN."""
    rows = np.array([answer[:2] for answer in answers])
    return rows[~np.isnan(rows).any(axis=1)]


def _mean_score(answers: Sequence[Answer], sign: float) -> tuple[float, float]:
    rows = _numbers(answers)
    if not len(rows):
        return math.inf, math.inf
    value, violation = rows.mean(axis=0)
    return violation, sign * value


def _summary(answers: Sequence[Answer], colony: Colony) -> dict[str, Any]:
    rows = _numbers(answers)
    value, violation = rows.mean(axis=0).tolist() if len(rows) else (math.nan, math.inf)
    with np.errstate(invalid="ignore", over="ignore"):  # of huge or infinite values
        error = float(rows[:, 0].std(ddof=1)) / math.sqrt(len(rows)) if len(rows) > 1 else math.nan
    success = violation == 0 and colony.sign * value - colony.optimum <= colony.acceptable_error
    fields = {"best": value, "best_error": error, "violation": violation, "success": success}
    outputs = [answer.outputs for answer in answers if answer.outputs and not math.isnan(answer.value)]
    return fields | {"outputs": outputs[-1] if outputs else {}}
