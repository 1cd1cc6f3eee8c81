"""Constraints as users write them: a function, or any of SciPy's three forms."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from abcx.calling.functions import Constraint, Limited
from abcx.errors import InputError
from abcx.problems import box


def is_scipys(constraint: object) -> bool:
    objects = hasattr(constraint, "lb") and (hasattr(constraint, "fun") or hasattr(constraint, "A"))
    return objects or isinstance(constraint, Mapping)


def split(constraints: Any, equalities: Any) -> tuple[tuple[Constraint, ...], tuple[Constraint, ...]]:
    """The inequalities and the equalities. One of SciPy's may be among both."""
    below: list[Constraint] = []
    level: list[Constraint] = []
    for key, given, plain in (("constraints", constraints, below), ("equalities", equalities, level)):
        for constraint in [] if given is None else box.items(given):
            if is_scipys(constraint):
                limits = _limited(constraint, key)
                equal = np.equal(limits.low, limits.high)
                below += [] if equal.all() else [limits]
                level += [limits] if equal.any() else []
            else:
                plain.append(function_of_x(constraint, key))
    return tuple(below), tuple(level)


def function_of_x(function: Any, key: str) -> Callable[..., Any]:
    if not callable(function):
        rule = " A point is feasible where g(x) <= 0." if key == "constraints" else ""
        raise InputError(f"{key} takes a function of x, not a {type(function).__name__}.{rule}", key)
    return function


def _limited(constraint: Any, key: str) -> Limited:
    if not isinstance(constraint, Mapping):
        function = constraint.fun if hasattr(constraint, "fun") else partial(_linear, constraint.A)
        guards = np.asarray(getattr(constraint, "keep_feasible", False), dtype=bool)
        return Limited(function_of_x(function, key), constraint.lb, constraint.ub, guards)
    high = {"ineq": math.inf, "eq": 0.0}.get(str(constraint.get("type")).lower())
    if high is None or not callable(function := constraint.get("fun")):
        raise InputError("a constraint as a dict needs a function 'fun', and the 'type' 'ineq' or 'eq'.", key)
    args = tuple(constraint.get("args", ()))
    return Limited((lambda x: function(x, *args)) if args else function, 0.0, high)


def _linear(matrix: Any, x: np.ndarray) -> np.ndarray:
    """A dense product would go to BLAS, whose sums depend on its threads."""
    if x.ndim == 2:  # under `vectorized`
        return np.column_stack([_linear(matrix, column) for column in x.T])
    return (np.asarray(matrix) * x).sum(axis=-1) if isinstance(matrix, np.ndarray) else matrix @ x
