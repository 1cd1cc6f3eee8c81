"""Solvers under one count: a distinct point costs one simulation, which gives the value and constraints."""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import cma
import numpy as np
import scipy.optimize

import abcx
from abcx.problems import Problem

TOLERANCE = 1e-4  # of an equality
_MARGIN = 1e-6  # SLSQP aims this far inside each inequality, or else it often ends just outside


@dataclass
class Case:
    """`simulate` is a built-in problem, or gives a value or a dict as for `abcx.minimize`."""

    name: str
    simulate: Callable[[np.ndarray], Any]
    lower: np.ndarray
    upper: np.ndarray
    optimum: float
    seed: int
    integers: np.ndarray | None = None


class _SpentError(Exception):
    pass


class _Counter:
    """Keeps the best feasible value, and ends the search when the budget is spent."""

    def __init__(self, case: Case, budget: int) -> None:
        self.case, self.budget, self.best = case, budget, math.inf
        self._answers: dict[bytes, dict[str, Any]] = {}

    @property
    def spent(self) -> int:
        return len(self._answers)

    def __call__(self, x: np.ndarray) -> dict[str, Any]:
        x = np.clip(x, self.case.lower, self.case.upper)
        if x.tobytes() not in self._answers:
            if self.spent == self.budget:
                raise _SpentError
            answer = self.case.simulate(x)
            answer = answer if isinstance(answer, dict) else {"value": answer}
            g, h = (np.asarray(answer.get(key, ())) for key in ("constraints", "equalities"))
            if np.all(g <= 0) and np.all(abs(h) <= TOLERANCE) and answer["value"] < self.best:
                self.best = answer["value"]
            self._answers[x.tobytes()] = {"value": answer["value"], "ineq": -g - _MARGIN, "eq": h}
        return self._answers[x.tobytes()]


def _slsqp(count: _Counter, start: np.ndarray, rng: np.random.Generator) -> None:
    kinds = [kind for kind in ("ineq", "eq") if count(start)[kind].size]
    scipy.optimize.minimize(
        lambda x: count(x)["value"],
        start,
        method="SLSQP",
        bounds=scipy.optimize.Bounds(count.case.lower, count.case.upper),
        constraints=[{"type": kind, "fun": lambda x, kind=kind: count(x)[kind]} for kind in kinds],
        options={"ftol": 1e-9, "maxiter": 1000},
    )


def _slsqp_centre(count: _Counter, start: np.ndarray, rng: np.random.Generator) -> None:
    """The first descent starts at the centre of the box, since model-abc's starts near there."""
    centre = (count.case.lower + count.case.upper) / 2
    _slsqp(count, start if count.spent else centre, rng)


def _lq_cma_es(count: _Counter, start: np.ndarray, rng: np.random.Generator) -> None:
    lower, upper = count.case.lower, count.case.upper
    options = {"bounds": [lower, upper], "seed": int(rng.integers(1, 2**31)), "verbose": -9}
    sigma = 0.2 * float(np.mean(upper - lower))
    cma.fmin_lq_surr2(lambda x: count(x)["value"], start, sigma, options, restarts=9)


RIVALS = {"slsqp": _slsqp, "slsqp-centre": _slsqp_centre, "lq-cma-es": _lq_cma_es}


def final_error(solver: str | dict[str, Any], case: Case, budget: int) -> float:
    """Of a rival with restarts from random points, or of a variant with these settings. Infeasible is inf."""
    if isinstance(solver, str):
        count, rng = _Counter(case, budget), np.random.default_rng(case.seed)
        with suppress(_SpentError), warnings.catch_warnings(action="ignore"):
            while True:
                RIVALS[solver](count, rng.uniform(case.lower, case.upper), rng)
        return count.best - case.optimum
    options = {"budget": budget, "seed": case.seed, **solver}
    if isinstance(case.simulate, Problem):
        sign = -1 if case.simulate.maximize else 1
        result = abcx.minimize(case.simulate, target=case.optimum + sign * 1e-8, **options)
    else:
        sign, bounds = 1, np.column_stack([case.lower, case.upper])
        options |= {"integrality": case.integers, "target": case.optimum + 1e-8}
        result = abcx.minimize(case.simulate, bounds, **options)
    return sign * (result.fun - case.optimum) if result.maxcv == 0 else math.inf
