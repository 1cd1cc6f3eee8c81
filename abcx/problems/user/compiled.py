"""Call a user's Numba functions straight from the compiled search, with no Python in between."""

from functools import lru_cache
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core.caching import NullCache
from numba.core.errors import NumbaError
from numba.core.registry import CPUDispatcher, cpu_target

from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.struct import Vector, numba_type
from abcx.engine.objective import Instance
from abcx.errors import InputError
from abcx.problems.formulas.constraints import above_zero, off_zero
from abcx.problems.user.python import Factory, Functions, name_of

_REAL = (types.Float, types.Integer)


def compiled_factory(functions: Functions) -> Factory | None:
    """None unless every function is Numba's and returns numbers. The Python path then names any fault."""
    if not all(
        isinstance(f, CPUDispatcher)
        for f in (functions.objective, *functions.inequalities, *functions.equalities)
    ):
        return None
    # Arguments are compiled in as constants, so a kernel with any cannot serve a later call.
    return _factory.__wrapped__(functions) if functions.args else _factory(functions)


@lru_cache(maxsize=32)
def _factory(functions: Functions) -> Factory | None:
    try:
        joined = _joined(functions)
        Instance(joined)
    except (NumbaError, TypeError, ValueError, NotImplementedError):
        return None
    return lambda dim, tolerance: Instance(joined, scratch=np.empty(dim), tolerance=tolerance)


def check_indices(functions: Functions, x: np.ndarray) -> None:
    """Numba reads past the end of x in silence, and checking every call would stop loops vectorising.

    So a checked copy of each function is called once.
    """
    calls = [(functions.objective, functions.args)]
    for function, args in calls + [(g, ()) for g in (*functions.inequalities, *functions.equalities)]:
        try:
            _checked(function)(x.copy(), *args)
        except IndexError:
            raise InputError(
                f"{name_of(function)} indexes past the end of an array when x has {x.size} values. "
                "Give bounds for every variable that it reads.",
                "bounds",
            ) from None
        except Exception:  # the run itself reports any other fault, with its place
            continue


@lru_cache(maxsize=32)
def _checked(function: Any) -> Any:
    return numba.jit(
        function.py_func, locals=function.locals, **function.targetoptions | {"boundscheck": True}
    )


def _uncached(function: Any) -> Any:
    """Numba's cache misses an edit to a callee in another file."""
    if isinstance(function._cache, NullCache):
        return function
    return numba.jit(function.py_func, locals=function.locals, **function.targetoptions)


def _return_type(function: Any) -> Any:
    """This compiles the function, and under its own options, which it would lose inside our kernel."""
    signature = numba.typeof(function).get_call_type(cpu_target.typing_context, (numba_type(Vector),), {})
    if signature is None:
        raise TypeError("no signature of the function takes a vector")
    return signature.return_type


def _with_args(function: Any, args: tuple[Any, ...]) -> Any:
    return numba.njit(lambda x: function(x, *args)) if args else function


@inline(exact=True)
def _private(x: Vector, p: Instance) -> Vector:
    copy(p.scratch, x)
    return p.scratch


@inline(exact=True)
def _no_violation(x: Vector, p: Instance) -> float:
    return 0.0


def _as_iterable(constraint: Any) -> Any:
    function = _uncached(constraint)
    returned = _return_type(function)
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
        return so_far + (off_zero(own, p.tolerance) if equality else above_zero(own))

    return violation


def _joined(functions: Functions) -> Any:
    objective = _with_args(_uncached(functions.objective), functions.args)
    if not isinstance(_return_type(objective), _REAL):
        raise TypeError("the objective does not return a number")
    violation = _no_violation
    for inequality in functions.inequalities:
        violation = _with_constraint(violation, inequality, equality=False)
    for equality in functions.equalities:
        violation = _with_constraint(violation, equality, equality=True)

    def joined(x: Vector, p: Instance) -> float:
        value = float(objective(_private(x, p)))
        p.violation = violation(x, p)
        return value

    # Only abcx's own kernels are cached on disk, and this one holds a user's code.
    joined.__module__ = None  # type: ignore[assignment]
    return kernel(exact=True)(joined)
