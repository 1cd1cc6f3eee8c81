"""A run as SciPy's `OptimizeResult`: at its end, and on the way."""

import logging
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from abcx import problems
from abcx.engine.colony import Colony
from abcx.engine.run import NoNumberError
from abcx.errors import InputError
from abcx.solver.costly import Pace

_MESSAGES = {
    "budget": "The evaluation budget is spent.",
    "target": "The target was reached.",
    "cycles": "The limit on cycles was reached.",
    "time": "The limit on time was reached.",
    "exhausted": "The search found no new point.",
    "stalled": "The variant stopped evaluating points.",
    "returned": "The optimiser returned before its budget was spent.",
    "callback": "The callback stopped the run.",
    "objective": "The objective stopped the run.",
    "interrupt": "The run was interrupted.",
}
_CUT_SHORT = ("callback", "objective", "interrupt", "stalled")
_MOST_COORDINATES_SHOWN = 100


def of_record(record: dict[str, Any], problem: problems.Problem, has_target: bool) -> OptimizeResult:
    faults = ""
    if record["violation"] > 0:
        faults = " No feasible point was found: x is the least infeasible."
    elif record["best"] == (-np.inf if problem.maximize else np.inf):
        faults = " The objective was infinite at every point."
    elif has_target and not record["success"]:
        faults = " The target was not reached."
    nans = f" {record['nans']:,} of {record['evals']:,} evaluations gave NaN." if "nans" in record else ""
    return OptimizeResult(
        x=np.array(record["x"]),
        fun=record["best"],
        nfev=record["evals"],
        nit=record["cycles"],
        maxcv=record["violation"],
        success=not faults and record["stop"] not in _CUT_SHORT,
        message=_MESSAGES[record["stop"]] + faults + nans,
    )


def of_no_number(error: NoNumberError, dim: int) -> OptimizeResult:
    nowhere = np.full(dim, np.nan)
    return OptimizeResult(
        x=nowhere, fun=np.nan, nfev=error.evals, nit=0, maxcv=np.nan, success=False, message=str(error)
    )


class Watcher:
    """Follows a run, for a user's callback and for Ctrl-C."""

    def __init__(self, callback: Callable[..., object] | None, journalled: bool) -> None:
        if callback and not callable(callback):
            raise InputError(f"callback must be a function of one argument, not {callback!r}.")
        self._callback, self.stopped = callback, False
        self._pace = None if journalled else Pace()
        self.colony: Colony | None = None

    def pause(self, colony: Colony) -> None:
        self.colony = colony
        if self._pace:
            self._pace.note(colony.evals)
            if self._pace.slow:
                _suggest_journal()

    def after_cycle(self, colony: Colony) -> bool:
        try:
            self.stopped = bool(self._callback and self._callback(_so_far(colony)))
        except StopIteration:
            self.stopped = True
        return self.stopped

    def attach_result(self, interrupt: KeyboardInterrupt) -> None:
        """The note is printed with the traceback, so the point is not lost where nothing catches this."""
        result = None
        if self.colony and self.colony.gave_number:
            result = _so_far(self.colony)
            result.update(success=False, message=_MESSAGES["interrupt"])
            x = result.x.tolist() if result.x.size <= _MOST_COORDINATES_SHOWN else result.x
            interrupt.add_note(
                f"The best of {result.nfev:,} evaluations is {result.fun!r}"
                f"{', which is infeasible,' * (result.maxcv > 0)} at x = {x}.\n"
                "This exception has that as .result; at a prompt or in a notebook, sys.last_value.result."
            )
        interrupt.result = result  # type: ignore[attr-defined]


def _so_far(colony: Colony) -> OptimizeResult:
    return OptimizeResult(
        x=colony.result.copy(),
        fun=colony.sign * colony.result_value,
        nfev=colony.evals,
        nit=colony.cycle,
        maxcv=colony.result_violation,
    )


@cache
def _suggest_journal() -> None:
    logging.getLogger("abcx").warning(
        "abcx: these evaluations are slow. With journal='run.jsonl', each is kept, "
        "and an interrupted run continues from them."
    )
