"""Call a user's Python functions, and check what they return."""

import math
import reprlib
from collections.abc import Callable
from functools import partial
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from abcx.answer import Answer
from abcx.engine.objective import Instance, PythonInstance
from abcx.errors import InputError

Factory = Callable[[int, float], Instance]  # from the dimension and the equality tolerance


class Limited(NamedTuple):
    """A constraint that holds where low <= function(x) <= high, and is an equality where those are equal."""

    function: Callable[..., Any]
    low: Any
    high: Any
    guards: Any = False  # the objective is not called where this fails


Constraint = Callable[..., Any] | Limited


class Functions(NamedTuple):
    objective: Callable[..., Any]
    args: tuple[Any, ...]  # for the objective alone
    inequalities: tuple[Constraint, ...]
    equalities: tuple[Constraint, ...]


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


def _one_number(value: Any, objective: object) -> float:
    """Anything that holds one real number is that number."""
    inner = value
    while isinstance(inner, list | tuple) and len(inner) == 1:
        inner = inner[0]
    if getattr(inner, "ndim", 0) and set(inner.shape) == {1}:
        inner = inner.item()
    # float() would also read NumPy's text, and drop the imaginary part of its complex numbers.
    real = not isinstance(inner, np.generic | np.ndarray) or inner.dtype.kind in "fiub"
    if hasattr(inner, "__float__") and getattr(inner, "ndim", 0) == 0 and real:
        return float(inner)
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


def _beside_limits(numbers: list[float], limits: Limited) -> tuple[np.ndarray, ...]:
    try:
        return np.broadcast_arrays(numbers, limits.low, limits.high, limits.guards)
    except ValueError:
        raise InputError(
            f"the constraint {name_of(limits.function)} returned {len(numbers)} numbers, but has "
            f"{max(map(np.size, limits[1:]))} limits. Give one limit, or one for each number."
        ) from None


def _excesses(numbers: list[float], limits: Limited, guards_only: bool = False) -> list[float]:
    values, low, high, guards = _beside_limits(numbers, limits)
    return np.fmax(low - values, values - high)[(low != high) & (guards | (not guards_only))].tolist()


def _offsets(numbers: list[float], limits: Limited) -> list[float]:
    values, low, high, _ = _beside_limits(numbers, limits)
    return (values - low)[low == high].tolist()


def _identity(function: object) -> object:
    """A user's own `==` may raise, or equate two that differ. A method is a new object at each look."""
    return (
        (id(function.__self__), id(function.__func__)) if isinstance(function, MethodType) else id(function)
    )


def python_factory(functions: Functions, worst: float) -> Factory:
    """`worst` is the value of a point at which a constraint forbids calling the objective."""
    objective, args, inequalities, equalities = functions
    distinct: list[Callable[..., Any]] = []  # a function may stand in several constraints, and runs once
    places: dict[object, int] = {}

    def placed(constraint: Constraint) -> tuple[int, Limited | None]:
        function, limits = (
            (constraint.function, constraint) if isinstance(constraint, Limited) else (constraint, None)
        )
        place = places.setdefault(_identity(function), len(distinct))
        if place == len(distinct):
            distinct.append(function)
        return place, limits

    below, level = list(map(placed, inequalities)), list(map(placed, equalities))
    guards = [(n, limits) for n, limits in below if limits and np.any(limits.guards)]
    also_constraint = None if args else places.get(_identity(objective))

    def value(x: np.ndarray) -> float:
        result = objective(x, *args) if args else objective(x)
        return result if isinstance(result, float) else _one_number(result, objective)

    def value_and_violation(tolerance: float, x: np.ndarray) -> Answer:
        known: dict[int, list[float]] = {}

        def numbers(n: int) -> list[float]:
            if n not in known:
                known[n] = _numbers(distinct[n](x.copy()), distinct[n])
            return known[n]

        guarded = [g for n, limits in guards for g in _excesses(numbers(n), limits, guards_only=True)]
        if guarded and not all(g <= 0 for g in guarded):
            result = worst
        elif also_constraint is None:
            result = value(x.copy())
        else:
            result = _one_number(numbers(also_constraint), objective)
        excesses = [
            g for n, limits in below for g in (_excesses(numbers(n), limits) if limits else numbers(n))
        ]
        offsets = [h for n, limits in level for h in (_offsets(numbers(n), limits) if limits else numbers(n))]
        violation = 0.0
        for excess in excesses + [
            abs(h) - tolerance for h in offsets
        ]:  # not sum(), whose rounding differs between versions of Python
            violation += math.inf if math.isnan(excess) else max(excess, 0.0)
        return Answer(result, violation, excesses, offsets)

    if inequalities or equalities:
        return lambda dim, tolerance: PythonInstance(dim, partial(value_and_violation, tolerance), tolerance)
    return lambda dim, _: PythonInstance(dim, value)
