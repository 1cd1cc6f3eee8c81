"""A user's Python objective and constraints, as one function from a point to its answer."""

import math
from collections.abc import Callable, Mapping
from types import MethodType
from typing import Any, NamedTuple

import numpy as np

from abcx.answer import Answer
from abcx.calling import returns
from abcx.errors import InputError


class Limited(NamedTuple):
    """A constraint that holds where low <= function(x) <= high, and is an equality where those are equal."""

    function: Callable[..., Any]
    low: Any
    high: Any
    guards: Any = False  # the objective is not called where this fails


Constraint = Callable[..., Any] | Limited
Values = Callable[[int], list[float]]  # at one point, of the distinct constraint function with this number


class Functions(NamedTuple):
    objective: Callable[..., Any]
    args: tuple[Any, ...]  # for the objective alone
    inequalities: tuple[Constraint, ...]
    equalities: tuple[Constraint, ...]


class PythonObjective:
    """`worst` is the value of a point at which a constraint forbids calling the objective."""

    def __init__(self, functions: Functions, tolerance: float, worst: float) -> None:
        self._tolerance, self._forbidden_answer = tolerance, Answer(worst)
        self._objective, self._args = functions.objective, functions.args
        self._source = f"the objective {returns.name_of(self._objective)} returned"
        # A function may stand in several constraints, and runs once.
        self._distinct: list[Callable[..., Any]] = []
        numbers: dict[object, int] = {}

        def numbered(constraint: Constraint) -> tuple[int, Limited | None]:
            limits = constraint if isinstance(constraint, Limited) else None
            function: Any = limits.function if limits else constraint
            number = numbers.setdefault(_identity(function), len(self._distinct))
            if number == len(self._distinct):
                self._distinct.append(function)
            return number, limits

        self._inequalities = [numbered(constraint) for constraint in functions.inequalities]
        self._equalities = [numbered(constraint) for constraint in functions.equalities]
        self._guards = [(n, limits) for n, limits in self._inequalities if limits and np.any(limits.guards)]
        self._sources = [f"the constraint {returns.name_of(each)} returned" for each in self._distinct]
        self._as_constraint = None if self._args else numbers.get(_identity(self._objective))

    def at(self, x: np.ndarray) -> float | Answer:
        """The functions may change or keep x. A bare number stays one, which is the fast path."""
        if not self._distinct:
            returned = self._objective(x, *self._args) if self._args else self._objective(x)
            if isinstance(returned, float):
                return returned
            if not isinstance(returned, Mapping):
                return returns.one_number(returned, self._source)
            return self.with_constraints(x, self._read(returned))
        values = self._values_at(x)
        if self._forbidden(values):
            return self._joined(self._forbidden_answer, values)
        if self._as_constraint is not None:
            return self._joined(self._read(values(self._as_constraint)), values)
        return self._joined(self._read(self._objective(x.copy(), *self._args)), values)

    def at_each(self, points: np.ndarray) -> list[Answer]:
        """One call of each function, on the points as columns."""
        rows: list[list[list[float]]] = [[] for _ in points]
        for function, source in zip(self._distinct, self._sources, strict=True):
            columns = _columns(function(points.copy().T), len(points), source)
            for row, column in zip(rows, columns, strict=True):
                row.append(returns.constraint_values(column, source))
        values = [row.__getitem__ for row in rows]
        allowed = [s for s in range(len(points)) if not self._forbidden(values[s])]
        own = [self._forbidden_answer] * len(points)
        if allowed:
            returned = self._objective(points[allowed].T, *self._args)
            for s, column in zip(allowed, _columns(returned, len(allowed), self._source), strict=True):
                own[s] = self._read(column)
        return list(map(self._joined, own, values))

    def with_constraints(self, x: np.ndarray, own: Answer) -> Answer:
        """The whole answer at x, where the objective's `own` has been found elsewhere."""
        return self._joined(own, self._values_at(x))

    def if_forbidden(self, x: np.ndarray) -> Answer | None:
        values = self._values_at(x)
        return self._joined(self._forbidden_answer, values) if self._forbidden(values) else None

    def _values_at(self, x: np.ndarray) -> Values:
        known: dict[int, list[float]] = {}

        def values(n: int) -> list[float]:
            if n not in known:
                known[n] = returns.constraint_values(self._distinct[n](x.copy()), self._sources[n])
            return known[n]

        return values

    def _forbidden(self, values: Values) -> bool:
        guarded = [g for n, limits in self._guards for g in _excesses(values(n), limits, guards_only=True)]
        return not all(g <= 0 for g in guarded)

    def _read(self, returned: Any) -> Answer:
        if isinstance(returned, float):
            return Answer(returned)
        return returns.read_answer(returned, self._source)

    def _joined(self, own: Answer, values: Values) -> Answer:
        """The objective's own answer, with the constraint functions' values and the whole violation."""
        inequalities, equalities = list(own.inequalities), list(own.equalities)
        for n, limits in self._inequalities:
            inequalities += _excesses(values(n), limits) if limits else values(n)
        for n, limits in self._equalities:
            equalities += _offsets(values(n), limits) if limits else values(n)
        violation = 0.0
        # Not sum(), whose rounding differs between versions of Python.
        for excess in inequalities + [abs(h) - self._tolerance for h in equalities]:
            violation += math.inf if math.isnan(excess) else max(excess, 0.0)
        return Answer(own.value, violation, inequalities, equalities, own.outputs)


def _columns(returned: Any, count: int, source: str) -> list[Any]:
    """What a vectorized function returned, point by point."""
    if isinstance(returned, Mapping):
        split = {key: _columns(item, count, f"{source}, under '{key}',") for key, item in returned.items()}
        return [{key: column[s] for key, column in split.items()} for s in range(count)]
    try:
        array = np.asarray(returned)
    except ValueError:  # a ragged list
        array = np.asarray(None)
    if array.shape == (0,):  # no constraints
        return [array] * count
    if array.shape == (count, 1):  # as from a model's `predict`
        array = array.T
    elif count == 1:  # `squeeze` leaves no axis for a single point
        array = np.atleast_1d(array)
    if array.shape[-1:] != (count,):
        raise InputError(
            f"{source} {returns.described(returned)} for {count} points. With vectorized=True, x has the "
            "shape (D, S), a column for each point, and the last axis of each result must have length S. "
            "So sum with axis=0."
        )
    return list(np.moveaxis(array, -1, 0))


def _beside_limits(numbers: list[float], limits: Limited) -> tuple[np.ndarray, ...]:
    try:
        return np.broadcast_arrays(numbers, limits.low, limits.high, limits.guards)
    except ValueError:
        raise InputError(
            f"the constraint {returns.name_of(limits.function)} returned {len(numbers)} numbers, but has "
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
    if isinstance(function, MethodType):
        return id(function.__self__), id(function.__func__)
    return id(function)
