"""Call a user's Numba functions straight from the compiled search, with no Python in between."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numba import types

from abcx.calling.functions import Functions
from abcx.calling.returns import name_of
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import Compiled, inline
from abcx.engine.native.error_lines import take_error_line
from abcx.engine.native.struct import Vector, numba_type
from abcx.engine.native.user_function import CompileErrors, UserFunction, is_jitted, return_type
from abcx.engine.objective import Instance
from abcx.errors import InputError
from abcx.problems.formulas.constraints import above_zero, off_zero

_REAL = (types.Float, types.Integer)


def compiled_factory(
    functions: Functions, dim: int, tolerance: float, middle: np.ndarray | None
) -> Callable[[], Instance] | None:
    """None unless every function is Numba's and returns numbers. The Python path then names any fault.

    Numba reads past the end of x in silence, and checks in every call would stop vectorising. So
    checked copies are called once, at `middle`. Without that, they serve the whole run.
    """
    listed = (functions.objective, *functions.inequalities, *functions.equalities)
    if not all(map(is_jitted, listed)):
        return None
    if len(set(listed)) < len(listed):  # the Python path calls a function once, however often it is listed
        return None
    # Arguments are compiled in as constants, so a kernel with any cannot serve a later call.
    kernels = _kernels.__wrapped__(functions) if functions.args else _kernels(functions)
    if kernels is None:
        return None
    for kernel in kernels:
        kernel.refresh()
    fast, checked = kernels
    if middle is None:
        return lambda: Instance(checked, scratch=np.empty(dim), tolerance=tolerance)
    take_error_line()
    try:
        Instance(checked, scratch=np.empty(middle.size)).answer(middle)
    except IndexError:
        file, line = take_error_line() or ("", 0)
        raise InputError(
            f"{file}, line {line}: {name_of(functions.objective)} or a function that it uses indexes past "
            f"the end of an array when x has {middle.size} values. Give bounds for each variable it reads.",
            "bounds",
        ) from None
    except Exception:  # the run itself reports any other fault
        pass
    return lambda: Instance(fast, scratch=np.empty(dim), tolerance=tolerance)


@lru_cache(maxsize=32)
def _kernels(functions: Functions) -> list[UserFunction] | None:
    kernels = [UserFunction("problems", _joined, *functions, checked=checked) for checked in (False, True)]
    try:
        for kernel in kernels:
            Instance(kernel)
    except (*CompileErrors, TypeError, ValueError, NotImplementedError):
        return None
    return kernels


def _with_args(function: Any, args: tuple[Any, ...]) -> Any:
    return Compiled(lambda x: function(x, *args), error_model="python") if args else function


@inline(exact=True)
def _private(x: Vector, p: Instance) -> Vector:
    copy(p.scratch, x)
    return p.scratch


@inline(exact=True)
def _no_violation(x: Vector, p: Instance) -> float:
    return 0.0


def _as_iterable(function: Any) -> Any:
    returned = return_type(function, numba_type(Vector))
    if isinstance(returned, _REAL):
        return inline(exact=True)(lambda x: (function(x),))
    if not isinstance(getattr(returned, "dtype", None), _REAL):
        raise TypeError("the constraint does not return numbers")
    if isinstance(returned, types.Array) and returned.ndim != 1:
        return inline(exact=True)(lambda x: function(x).ravel())
    return function


def _with_constraint(earlier: Any, constraint: Any, equality: bool) -> Any:
    values = _as_iterable(constraint)

    @inline(exact=True)
    def violation(x: Vector, p: Instance) -> float:
        so_far = earlier(x, p)
        own = values(_private(x, p))
        return so_far + (off_zero(p, own) if equality else above_zero(p, own))

    return violation


def _joined(function: Any, args: tuple[Any, ...], inequalities: Any, equalities: Any) -> Compiled:
    objective = _with_args(function, args)
    if not isinstance(return_type(objective, numba_type(Vector)), _REAL):
        raise TypeError("the objective does not return a number")
    violation = _no_violation
    for inequality in inequalities:
        violation = _with_constraint(violation, inequality, equality=False)
    for equality in equalities:
        violation = _with_constraint(violation, equality, equality=True)

    def joined(x: Vector, p: Instance) -> float:
        value = float(objective(_private(x, p)))
        p.violation = violation(x, p)
        return value

    return Compiled(joined)
