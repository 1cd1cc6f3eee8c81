"""Call a user's Python functions, and check what they return."""

import math
import reprlib
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from abcx.engine.objective import Instance, python_instance
from abcx.errors import InputError

Factory = Callable[[int, float], Instance]  # from the dimension and the equality tolerance


class Functions(NamedTuple):
    objective: Callable[..., Any]
    args: tuple[Any, ...]  # for the objective alone
    inequalities: tuple[Callable[..., Any], ...]
    equalities: tuple[Callable[..., Any], ...]


def name_of(function: object) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__)


def _described(value: object) -> str:
    if value is None:
        return "None (is a `return` missing?)"
    if isinstance(value, str | bytes):
        return f"the text {reprlib.repr(value)}"
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    return f"the {type(value).__name__} {reprlib.repr(value)}"


def _is_real(value: object) -> bool:
    """float() would also read NumPy's text, and drop the imaginary part of its complex numbers."""
    return not isinstance(value, np.generic | np.ndarray) or value.dtype.kind in "fiub"


def _one_number(value: Any, objective: object) -> float:
    if hasattr(value, "__float__") and getattr(value, "ndim", 0) == 0 and _is_real(value):
        return float(value)
    raise InputError(
        f"the objective {name_of(objective)} returned {_described(value)}. It must return one real number."
    )


def _numbers(values: Any, constraint: object) -> list[float]:
    if isinstance(values, float):
        return [values]
    try:
        array = np.asarray(values)
    except ValueError:  # a ragged list
        array = np.asarray(None)
    # True and False are refused, because True would count as a violation.
    if array.dtype.kind not in "fiu":
        raise InputError(
            f"the constraint {name_of(constraint)} returned {_described(values)}. It must return a number or "
            "an array of numbers: at most 0 where an inequality holds, and 0 where an equality does."
        )
    return array.ravel().tolist()


def python_factory(functions: Functions) -> Factory:
    objective, args, inequalities, equalities = functions

    def value(x: np.ndarray) -> float:
        result = objective(x, *args) if args else objective(x)
        return result if isinstance(result, float) else _one_number(result, objective)

    def value_and_violation(tolerance: float, x: np.ndarray) -> tuple[float, float]:
        result = value(x.copy())
        excesses = [g for function in inequalities for g in _numbers(function(x.copy()), function)]
        excesses += [
            abs(h) - tolerance for function in equalities for h in _numbers(function(x.copy()), function)
        ]
        violation = 0.0
        for excess in excesses:  # not sum(), whose rounding differs between versions of Python
            violation += math.inf if math.isnan(excess) else max(excess, 0.0)
        return result, violation

    if inequalities or equalities:
        return lambda dim, tolerance: python_instance(dim, partial(value_and_violation, tolerance), True)
    return lambda dim, _: python_instance(dim, value)
