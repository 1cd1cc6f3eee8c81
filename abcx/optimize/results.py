"""A run as SciPy's `OptimizeResult`: at its end, and on the way."""

import logging
from collections.abc import Callable
from copy import deepcopy
from functools import cache
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from abcx.calling.outputs import BestOutputs
from abcx.calling.pace import Pace
from abcx.engine.colony import Colony
from abcx.engine.run import NoNumberError, shown
from abcx.errors import InputError

_MESSAGES = {
    "budget": "The evaluation budget is spent.",
    "target": "The target was reached.",
    "patience": "The best value has stopped improving.",
    "unfinished": "The search is not yet done.",
    "cycles": "The limit on cycles was reached.",
    "time": "The limit on time was reached.",
    "exhausted": "The search found no new point.",
    "stalled": "The variant stopped evaluating points.",
    "returned": "The optimiser returned before its budget was spent.",
    "callback": "The callback stopped the run.",
    "objective": "The objective stopped the run.",
    "interrupt": "The run was interrupted.",
}
_INFEASIBLE = "No feasible point was found: x is the least infeasible."
_CUT_SHORT = ("callback", "objective", "interrupt", "stalled")
_MOST_COORDINATES_SHOWN = 100


def of_record(record: dict[str, Any], colony: Colony | None, has_target: bool, noisy: bool) -> OptimizeResult:
    assert colony
    measured_again = "best_error" in record
    fault = (_fault_in_mean if measured_again else _fault)(record, colony, has_target)
    message = _MESSAGES[record["stop"]]
    if noisy and record["stop"] == "target":
        message = "One value reached the target."
    if fault:
        message += f" {fault}"
    if "nans" in record:
        message += f" {record['nans']:,} of {record['evals']:,} evaluations gave NaN."
    if noisy and not measured_again:
        message += " The best point was not measured again, so fun is only its luckiest value."
    result = OptimizeResult(
        x=np.array(record["x"]),
        fun=record["best"],
        nfev=record["evals"],
        nit=record["cycles"],
        maxcv=record["violation"],
        success=not fault and record["stop"] not in _CUT_SHORT,
        message=message,
        outputs=record.get("outputs", {}),
        unused=record.get("unused", 0),
        **_population(colony),
    )
    if noisy:
        result["fun_error"] = record.get("best_error", np.nan)
    return result


def _fault(record: dict[str, Any], colony: Colony, has_target: bool) -> str | None:
    if record["violation"] > 0:
        return _INFEASIBLE
    if record["best"] == colony.sign * np.inf:
        return "The objective was infinite at every point."
    if has_target and not record["success"]:
        return "The target was not reached."
    return None


def _fault_in_mean(record: dict[str, Any], colony: Colony, has_target: bool) -> str | None:
    """Under `noisy`, the record has the means of new measurements at x, and the colony the best one."""
    if np.isnan(record["best"]):
        return "Measured again, x gave no number."
    if record["violation"] > 0 and colony.result_violation > 0:
        return _INFEASIBLE
    if record["violation"] > 0:
        return "Measured again, x was infeasible at least once: maxcv is the mean violation."
    if record["best"] == colony.sign * np.inf:
        return "Measured again, x gave an infinite value."
    if has_target and not record["success"]:
        return "The mean at x does not reach the target."
    return None


def of_no_number(error: NoNumberError, dim: int, noisy: bool) -> OptimizeResult:
    result = _nothing(dim, error.evals, str(error))
    if noisy:
        result["fun_error"] = np.nan
    return result


def _nothing(dim: int, evals: int, message: str) -> OptimizeResult:
    result = OptimizeResult(
        x=np.full(dim, np.nan), fun=np.nan, nfev=evals, nit=0, maxcv=np.nan, success=False
    )
    result.update(message=message, outputs={}, unused=0)
    result.update(population=np.empty((0, dim)), population_energies=np.empty(0))
    return result


def _population(colony: Colony) -> dict[str, np.ndarray]:
    """The sources that have a value, best first. An optimiser with a loop of its own shows only its best."""
    order = np.lexsort((colony.values, colony.violations))
    order = order[np.isfinite(colony.violations[order])]
    points, values = colony.sources[order], colony.values[order]
    if not order.size:
        points, values = colony.result[np.newaxis], np.array([colony.result_value])
    return {"population": shown(colony, points), "population_energies": colony.sign * values}


class Watcher:
    """Follows a run, for a user's callback, for its progress and for Ctrl-C."""

    def __init__(self, callback: Callable[..., object] | None, journalled: bool) -> None:
        if callback and not callable(callback):
            raise InputError(f"callback must be a function of one argument, not {callback!r}.")
        self._callback, self.has_callback = callback, bool(callback)
        self._pace = None if journalled else Pace()
        self.colony: Colony | None = None
        self.outputs = BestOutputs()

    def pause(self, colony: Colony) -> None:
        self.colony = colony
        if self._pace:
            self._pace.note(colony.evals)
            if self._pace.slow:
                _suggest_journal()

    def after_cycle(self, colony: Colony) -> bool:
        try:
            return bool(self._callback and self._callback(self._so_far(colony, **_population(colony))))
        except StopIteration:
            return True

    def unfinished(self, dim: int) -> OptimizeResult:
        colony = self.colony
        if colony and colony.evals > colony.nans:
            return self._so_far(colony, success=False, message=_MESSAGES["unfinished"])
        return _nothing(dim, colony.evals if colony else 0, _MESSAGES["unfinished"])

    def attach_result(self, interrupt: KeyboardInterrupt) -> None:
        """The note is printed with the traceback, so the point is not lost where nothing catches this."""
        result = None
        if self.colony and self.colony.evals > self.colony.nans:
            result = self._so_far(self.colony, success=False, message=_MESSAGES["interrupt"])
            x = result.x.tolist() if result.x.size <= _MOST_COORDINATES_SHOWN else result.x
            value = f"{result.fun!r}, which is infeasible," if result.maxcv > 0 else repr(result.fun)
            interrupt.add_note(
                f"The best of {result.nfev:,} evaluations is {value} at x = {x}.\n"
                "This exception has that as .result; at a prompt or in a notebook, sys.last_value.result."
            )
        vars(interrupt)["result"] = result

    def _so_far(self, colony: Colony, **more: object) -> OptimizeResult:
        best = self.outputs.of_result(colony)
        return OptimizeResult(
            x=shown(colony, colony.result),
            fun=colony.sign * colony.result_value,
            nfev=colony.evals,
            nit=colony.cycle,
            maxcv=colony.result_violation,
            outputs=deepcopy(best.outputs) if best and best.outputs else {},
            **more,
        )


@cache
def _suggest_journal() -> None:
    logging.getLogger("abcx").warning(
        "abcx: these evaluations are slow. With journal='run.jsonl', each is kept, "
        "and an interrupted run continues from them."
    )
