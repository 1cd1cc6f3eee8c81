"""SciPy's ways of calling, where they differ from `minimize`'s."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
R = TypeVar("R")
_DERIVATIVES = ("jac", "hess", "hessp")


def also_scipys_method(minimize: Callable[P, R]) -> Callable[P, R]:
    """SciPy calls a `method` with x0 in the place of our bounds, and always with its derivatives."""

    @wraps(minimize)
    def either(*given: Any, **keywords: Any) -> Any:
        if len(given) == 2 and keywords.keys() >= {"bounds", *_DERIVATIVES}:
            keywords = {key: value for key, value in keywords.items() if key not in _DERIVATIVES}
            keywords["x0"] = given[1]
            given = given[:1]
            if callable(callback := keywords.get("callback")):
                keywords["callback"] = _as_scipy_calls(callback)
        return minimize(*given, **keywords)

    return either


def _as_scipy_calls(callback: Callable[..., object]) -> Callable[[Any], object]:
    with suppress(ValueError):  # some built-in functions have no signature
        if set(signature(callback).parameters) == {"intermediate_result"}:
            return lambda so_far: callback(intermediate_result=so_far)
    return lambda so_far: callback(so_far.x)


def stretched(bounds: Any, x0: Any) -> Any:
    """SciPy stretches `Bounds` of two numbers to fit x0."""
    if x0 is not None and np.size(getattr(bounds, "lb", ())) == np.size(getattr(bounds, "ub", ())) == 1:
        return [(bounds.lb.item(), bounds.ub.item())] * np.size(x0)
    return bounds


def warn_if_ambiguous(bounds: Any, stacklevel: int) -> None:
    """Two rows of two could be the lows and the highs. Tuples are taken as meant for pairs."""
    if not isinstance(bounds, list | tuple | np.ndarray) or all(isinstance(row, tuple) for row in bounds):
        return
    with suppress(TypeError, ValueError):
        (a, b), (c, d) = np.array(bounds, dtype=float).tolist()
        if a < c and b < d:
            warnings.warn(
                f"bounds is read as pairs: x[0] in [{a:g}, {b:g}] and x[1] in [{c:g}, {d:g}]. "
                "If these are the lows and the highs, write scipy.optimize.Bounds(lows, highs). "
                f"If not, [({a:g}, {b:g}), ({c:g}, {d:g})] gives no warning.",
                stacklevel=stacklevel,
            )
