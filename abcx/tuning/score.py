"""One score from 0 to 1 for a run on any problem: the targets that it reaches, and then its rank."""

import math
import statistics
from bisect import bisect_left, bisect_right, insort
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from abcx.analysis.targets import TARGETS
from abcx.config.plan import Case
from abcx.store import error_of

CaseRun = tuple[int, int]  # the index of a case, and the number of a run

_DIGITS = 10  # results that agree this far differ by rounding alone
_TARGETS_A_DECADE = 5


class RunQuality(NamedTuple):
    """Sorts best first. `cost` is the error, or else the value to minimise, and `evals` were spent on it."""

    failed: bool = True
    violation: float = math.inf
    cost: float = math.inf
    evals: int = 0


def quality_of(record: Mapping[str, Any], case: Case) -> RunQuality:
    if record["status"] != "ok":
        return RunQuality()
    problem, floor = case.problem, _floor(case)
    if case.stop_at_target and record["success"]:
        return RunQuality(False, 0.0, floor, record["success_evals"])
    trace = record["trace"]
    best = np.array([*trace["best"], record["best"]])
    violation = np.array([*(trace["violation"] or [0.0] * len(trace["best"])), record["violation"]])
    if problem.optimum is None:
        costs = -best if problem.maximize else best
    else:
        costs = np.maximum(error_of(best, violation, problem.optimum, problem.maximize), floor)
    costs[np.isnan(costs)] = math.inf
    cost = floor if costs[-1] <= floor else float(f"{costs[-1]:.{_DIGITS}g}")
    level = np.isclose(costs, costs[-1], rtol=10.0**-_DIGITS, atol=0)
    first = int(np.argmax(level & (violation <= violation[-1])))
    evals = [*trace["evals"], record["evals"]][first]
    return RunQuality(False, record["violation"], cost, evals)


def _floor(case: Case) -> float:
    """The last target. A run that stops at its own can be asked for no more."""
    if case.problem.optimum is None:
        return -math.inf
    own = case.problem.acceptable_error
    return own if case.stop_at_target and own is not None else float(TARGETS[0])


def _targets(case: Case, results: Sequence[RunQuality]) -> list[float]:
    """COCO's error targets, continued upward as far as the median error of `results`."""
    if case.problem.optimum is None:
        return []
    largest = TARGETS[-1]  # a run that is below it, infeasible or overflowed asks for no further target
    errors = [r.cost if r.violation <= 0 and largest < r.cost < 1e300 else largest for r in results]
    usual = statistics.median_low(errors)
    more = math.ceil(_TARGETS_A_DECADE * math.log10(usual / largest))
    above = largest * 10 ** (np.arange(1, more + 1) / _TARGETS_A_DECADE)
    return [_floor(case), *(float(target) for target in (*TARGETS, *above) if target > _floor(case))]


class Scores:
    """The runs so far. A rank is among all of them on the same problem, so scores shift as more come."""

    def __init__(self, cases: Sequence[Case], start: Mapping[CaseRun, RunQuality]) -> None:
        """`start` holds the runs of the starting variant, which set each problem's targets."""
        self._targets = [
            _targets(case, [result for (own, _), result in start.items() if own == index])
            for index, case in enumerate(cases)
        ]
        self._sorted: list[list[RunQuality]] = [[] for _ in cases]
        self.results: dict[str, dict[CaseRun, RunQuality]] = {}

    def add(self, results: Mapping[str, Mapping[CaseRun, RunQuality]]) -> None:
        for label, runs in results.items():
            self.results.setdefault(label, {}).update(runs)
            for (case, _), result in runs.items():
                insort(self._sorted[case], result)

    def of(self, label: str, case_runs: Sequence[CaseRun]) -> np.ndarray:
        return np.array([self._score(instance[0], self.results[label][instance]) for instance in case_runs])

    def _score(self, case: int, result: RunQuality) -> float:
        if result.failed:
            return 0.0
        targets, runs = self._targets[case], self._sorted[case]
        reached = len(targets) - bisect_left(targets, result.cost) if result.violation <= 0 else 0
        beaten = 1 - (bisect_left(runs, result) + bisect_right(runs, result)) / (2 * len(runs))
        return (reached + beaten) / (len(targets) + 1)
