"""A whole algorithm that owns its loop, run behind the evaluator."""

import linecache
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.errors import InputError
from abcx.phases.part import Part, Settings
from abcx.phases.user.gate import Gate
from abcx.phases.user.plain import PlainSettings, as_point
from abcx.variants.variant import FEASIBLE_LIMIT

# Other libraries take one number, so Deb's rules become bands: feasible values, then violations above them.
_LOSS_LIMIT = 1e120


def require_cycles(optimizer: Part) -> None:
    source = "".join(linecache.getlines(optimizer.function.__code__.co_filename))
    if source and "end_cycle" not in source:
        cause = "never calls f.end_cycle(), so cycles alone would not end it. Give a budget"
        raise InputError(optimizer.at_def(cause), "name")


def optimise(optimizer: Part, colony: Colony, p: Settings, should_stop: Callable[[], bool]) -> bool:
    """Run it until the colony is done, or `should_stop()` ends a cycle. False if it returns first."""
    gate, evaluate = Gate(colony, optimizer.function), colony.evaluate

    def f(x: Any) -> float:
        """One finite number that ranks x as the evaluator does."""
        point = as_point(x)
        if point.size != colony.dim:
            raise ValueError(f"f takes one point of {colony.dim} numbers, and got {point.size}")
        violation, value = gate.evaluating(evaluate, point, ours=True)
        if colony.done:
            gate.leave()
        if violation > 0.0:
            return min(FEASIBLE_LIMIT * (2.0 + violation), _LOSS_LIMIT)
        return min(max(value, -FEASIBLE_LIMIT), FEASIBLE_LIMIT)

    def end_cycle() -> None:
        if gate.evaluating(should_stop, ours=True):
            gate.leave()
        colony.cycle += 1

    f.end_cycle = end_cycle  # type: ignore[attr-defined]
    rng = np.random.default_rng([colony.bits() for _ in range(4)])
    margin = colony.steps / 2  # gives the end steps their full share
    colony.cycle = 1
    if not colony.done:
        box = colony.lower - margin, colony.upper + margin
        gate.enter(f, *box, colony.budget - colony.evals, rng, PlainSettings(p))
        if not colony.evals:
            raise InputError(optimizer.at_def("never called f(x). Only the points that it passes to f count"))
    if colony.result_violation == 0.0 and FEASIBLE_LIMIT <= abs(colony.result_value) < math.inf:
        warnings.warn(
            f"To this variant, all values beyond {FEASIBLE_LIMIT:g} in size look alike, and its best is "
            "one of them. Divide the objective by a constant, or take its logarithm.",
            RuntimeWarning,
            stacklevel=1,
        )
    return colony.done or gate.closed
