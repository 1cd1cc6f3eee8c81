"""A run's two ends, in Python: a colony from a problem and its limits, and a result from a colony."""

import math
import time
import weakref
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import TRACE_LENGTH
from abcx.engine.logs import Logs
from abcx.engine.objective import Instance
from abcx.engine.rows import Rows
from abcx.errors import AbcxError

NEVER = 2**62
ENDLESS = 10**11  # a budget this large stands for none: only cycles end the run
_PAUSE_SECONDS = 0.02
_ROUNDING_IN_STEPS = 1e-9


class NoNumberError(AbcxError):
    """A run that saw nothing but NaN."""

    def __init__(self, evals: int) -> None:
        super().__init__(evals)
        self.evals = evals

    def __str__(self) -> str:
        if not self.evals:
            return "the objective stopped the run before it had given any value."
        return (
            f"the objective or a constraint gave NaN at all {self.evals} points tried. "
            "Check it, and check that the bounds cover points where it is defined."
        )


class Task(Protocol):
    """What the engine needs of a problem."""

    @property
    def lower(self) -> np.ndarray: ...
    @property
    def upper(self) -> np.ndarray: ...
    @property
    def steps(self) -> np.ndarray: ...
    @property
    def optimum(self) -> float | None: ...
    @property
    def acceptable_error(self) -> float | None: ...
    @property
    def maximize(self) -> bool: ...
    @property
    def constrained(self) -> bool: ...
    @property
    def groups(self) -> Sequence[np.ndarray] | None: ...
    @property
    def _instance(self) -> Callable[[], Instance]: ...


@dataclass(frozen=True)
class Limits:
    """When a run ends, and what it notes on the way."""

    budget: int
    cycles: int | None = None
    checkpoints: Sequence[int] = ()
    stop_at_target: bool = False
    on_pause: Callable[[Colony], None] | None = None  # from the first evaluation on; it may raise
    patience: int | None = None
    tol: float = 0.0


class _Pause:
    """Runs Python now and then, which is when Ctrl-C is heard and other threads get their turn."""

    def __init__(self, colony: Colony, action: Callable[[Colony], None] | None) -> None:
        self.colony, self.action = weakref.ref(colony), action
        self.evals, self.last = 8.0, time.monotonic()

    def __call__(self) -> float:
        if self.action and (colony := self.colony()):
            self.action(colony)
        now = time.monotonic()
        self.evals *= 4.0 if now - self.last < _PAUSE_SECONDS / 4 else _PAUSE_SECONDS / (now - self.last)
        self.evals, self.last = max(self.evals, 1.0), now
        return self.evals


def new_colony(
    task: Task,
    limits: Limits,
    seed: np.random.SeedSequence,
    size: int,
    rows: Rows | None = None,
    **rules: object,
) -> Colony:
    """An empty colony, ready for a start. Without `rows` its size is fixed. `rules` are further fields."""
    rows = rows or Rows(size, size)
    dim, sign = len(task.lower), -1.0 if task.maximize else 1.0
    checkpoints = sorted(set(limits.checkpoints))
    colony = Colony(
        objective=task._instance(),
        sign=sign,
        dim=dim,
        lower=task.lower,
        upper=task.upper,
        steps=task.steps,
        stepped=bool(task.steps.any()),
        budget=min(limits.budget, NEVER),
        cycle_limit=min(limits.cycles or NEVER, NEVER),
        best=np.zeros(dim),
        result=np.zeros(dim),
        to_beat=math.nan,
        optimum=math.nan if task.optimum is None else sign * task.optimum,
        acceptable_error=math.nan if task.acceptable_error is None else task.acceptable_error,
        stop_at_target=limits.stop_at_target,
        patience=min(limits.patience or NEVER, NEVER),
        patience_end=NEVER,
        tol=limits.tol,
        checkpoints=[*checkpoints, NEVER],
        checkpoint_scores=np.zeros((len(checkpoints), 2)),
        trace=np.empty((TRACE_LENGTH, 3)),
        size=size,
        rows=rows,
        logs=Logs(),
        candidate=np.zeros(dim),
        chosen=np.zeros(dim + 1, np.int64),
        proposed_coordinates=np.zeros(2 * dim, np.int64),
        proposed_values=np.zeros(2 * dim),
        **rules,
    )
    for field, shape, dtype, fill in (
        ("sources", (size, dim), float, 0.0),
        ("values", (size,), float, math.inf),
        ("violations", (size,), float, math.inf),
        ("trials", (size,), np.int64, 0),
        ("weights", (size,), float, 1.0),
    ):
        rows.show(colony, field, rows.new(shape, dtype, fill), size)
    pause = vars(colony)["_alive"] = _Pause(colony, limits.on_pause)
    colony.pause = id(pause)
    colony.seed(seed)
    colony.objective.draw_from(weakref.proxy(colony))  # a cycle would keep large arrays until a collection
    return colony


def result_of(colony: Colony, task: Task) -> dict[str, Any]:
    """A finished run, as the fields of a stored record."""
    if colony.evals == colony.nans:
        raise NoNumberError(colony.evals)
    sign, optimum = colony.sign, colony.optimum

    def standing(violation: float, value: float) -> dict[str, Any]:
        # A feasible point can pass a stated optimum only by rounding, or when that is merely the best known.
        error = abs(value - optimum) if violation > 0 else max(value - optimum, 0.0)
        known = task.optimum is not None
        return {"best": sign * value + 0.0, "error": error if known else None, "violation": violation}

    final = standing(colony.result_violation, colony.result_value)
    passed = [standing(*score) for score in colony.checkpoint_scores[: colony.checkpoints_passed].tolist()]
    rows = colony.trace[: colony.trace_length]
    trace = {"evals": rows[:, 0].astype(np.int64).tolist(), "best": (sign * rows[:, 2] + 0.0).tolist()}
    if task.constrained or ((rows[:, 1] > 0) & np.isfinite(rows[:, 1])).any():  # a dict's constraints too
        trace["violation"] = rows[:, 1].tolist()
    success = colony.success_evals > 0
    return {
        "evals": colony.evals,
        "cycles": colony.cycle,
        **final,
        "success": success,
        "success_evals": colony.success_evals if success else None,
        "success_cycle": colony.success_cycle if success else None,
        "best_evals": colony.result_evals,
        "stop": _stop_reason(colony),
        "x": shown(colony, colony.result).tolist(),
        "checkpoints": [
            {"evals": evals, **(passed[n] if n < len(passed) else final)}
            for n, evals in enumerate(colony.checkpoints[:-1].tolist())
        ],
        "trace": trace,
        **({"logs": colony.logs.as_stored()} if colony.logs.count else {}),
    }


def shown(colony: Colony, points: np.ndarray) -> np.ndarray:
    """Points as users get them. On a grid, -0.3 + 3 * 0.1 is 0, and not the 5.55e-17 that floats make it."""
    return np.where(np.abs(points) < colony.steps * _ROUNDING_IN_STEPS, 0.0, points)


def _stop_reason(colony: Colony) -> str:
    if colony.stop_at_target and colony.success_evals:
        return "target"
    if colony.evals >= colony.budget:
        return "budget"
    if colony.evals >= colony.patience_end:
        return "patience"
    return "cycles" if colony.cycle >= colony.cycle_limit else "stalled"
