"""Dimensions, bounds and steps, read the same way from a config and from a Python call."""

import math
import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from abcx import scalars
from abcx.errors import InputError

MOST_DIMENSIONS = 100_000

_GRID_SLACK = 1e-9  # in steps: 0.3 / 0.1 falls just short of 3


def items(value: Any) -> list[Any]:
    """A list's items. Anything else stands for a list of one."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    return list(value) if _is_list(value) else [value]


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def read_dims(value: object) -> list[int]:
    dims = [scalars.whole(item, "dim") for item in items(value)]
    for dim in dims:
        if not 1 <= dim <= MOST_DIMENSIONS:
            raise InputError(f"dim must be from 1 to {MOST_DIMENSIONS:,}, not {dim:,}.", "dim")
    if len(set(dims)) < len(dims):
        raise InputError(f"dim lists a dimension twice: {dims}. Keep one of each.", "dim")
    return dims


def read_bounds(value: Any, dim: int | None) -> tuple[np.ndarray, np.ndarray]:
    """Lower and upper bounds from [low, high] pairs or SciPy's `Bounds`. One pair serves any given `dim`."""
    if hasattr(value, "lb") and hasattr(value, "ub"):
        value = np.column_stack(np.broadcast_arrays(value.lb, value.ub))
        return _read_pairs(items(value), dim)
    pairs = items(value)
    for pair in pairs:
        _refuse_scale(pair)
    try:
        return _read_pairs(pairs, dim)
    except InputError as error:
        if len(pairs) != 2 or not any(map(_is_list, pairs)):
            raise
        raise InputError(
            f"{error} If these are the lows and the highs, give a [low, high] pair for each variable, "
            "or in Python scipy.optimize.Bounds(lows, highs).",
            "bounds",
        ) from None


def _refuse_scale(pair: Any) -> None:
    """Other libraries take a third item, such as "log" or "int"."""
    if not isinstance(pair, list | tuple) or len(pair) != 3 or not isinstance(pair[2], str | type):
        return
    word = str(pair[2]).lower()
    if "log" in word:
        raise InputError(
            f"bounds has no scale, as in {pair!r}. Search the exponent instead: for 1e-6 to 10, give the "
            "bounds (-6, 1), and use 10 ** x[j] in the function.",
            "bounds",
        )
    if "int" in word:
        raise InputError(
            f"bounds has no type, as in {pair!r}. Give [low, high], and mark the integer variables with "
            "`integrality`, or in a config with `integers`.",
            "bounds",
        )


def _read_pairs(pairs: list[Any], dim: int | None) -> tuple[np.ndarray, np.ndarray]:
    if len(pairs) == 2 and not any(map(_is_list, pairs)):
        if dim is None:
            pair = f"[{pairs[0]}, {pairs[1]}]"
            raise InputError(
                f"bounds {pair} does not say how many variables there are. Give a pair for each, as in "
                f"[{pair}, {pair}]; in a config, you can give dim instead.",
                "bounds",
            )
        pairs = [pairs]
    if not 1 <= len(pairs) <= MOST_DIMENSIONS:
        raise InputError(f"bounds must have 1 to {MOST_DIMENSIONS:,} pairs, not {len(pairs):,}.", "bounds")
    if dim is not None and len(pairs) not in (1, dim):
        raise InputError(
            f"bounds has {len(pairs)} pairs, but there are {dim} variables. Give one pair, or one for each.",
            "bounds",
        )
    box = np.broadcast_to([_read_pair(pair) for pair in pairs], (dim or len(pairs), 2))
    if (box[:, 0] == box[:, 1]).all():
        raise InputError("bounds fix every variable, which leaves nothing to search. Widen one.", "bounds")
    return box[:, 0].copy(), box[:, 1].copy()


def _read_pair(pair: object) -> tuple[float, float]:
    ends = items(pair)
    if len(ends) != 2:
        raise InputError(
            f"bounds must be [low, high] pairs, as in [[-5, 5], [0, 1]], not {pair!r}.", "bounds"
        )
    low, high = (scalars.real(end, "bounds") for end in ends)
    if low > high:
        raise InputError(f"bounds [{low:g}, {high:g}] are reversed. Write [{high:g}, {low:g}].", "bounds")
    if math.isinf(high - low):
        raise InputError(f"bounds [{low:g}, {high:g}] are too far apart to subtract. Narrow them.", "bounds")
    return low, high


def as_pairs(lower: np.ndarray, upper: np.ndarray) -> list[list[float]]:
    """The shortest bounds that `read_bounds` turns back into these."""
    pairs = np.column_stack([lower, upper])
    return (pairs[:1] if (pairs == pairs[0]).all() else pairs).tolist()


def _per_variable(value: object, dim: int, key: str) -> list[Any]:
    values = items(value)
    if len(values) not in (1, dim):
        raise InputError(
            f"{key} has {len(values)} values, but there are {dim} variables. Give one, or one for each.",
            key,
        )
    return values * (dim // len(values))


def read_integers(value: object, dim: int) -> list[bool]:
    """A config's `integers`. Numbers are refused, because [0, 1] could be a mask or a list of positions."""
    try:
        flags = [scalars.flag(item, "integers") for item in items(value)]
    except InputError as error:
        raise InputError(f"{error} Give one for each variable, as in [true, false].", "integers") from None
    return _per_variable(flags, dim, "integers")


def read_integrality(value: object, dim: int) -> list[bool]:
    """SciPy's mask, in which 0 and 1 also stand for False and True."""
    return [
        bool(item) if isinstance(item, numbers.Real) and item in (0, 1) else scalars.flag(item, "integrality")
        for item in _per_variable(value, dim, "integrality")
    ]


def on_grid(
    lower: np.ndarray, upper: np.ndarray, integers: list[bool], steps: object
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The bounds and the steps of a box, with both bounds of a stepped variable drawn in onto its grid."""
    lower, upper = lower.copy(), upper.copy()
    spacing = np.array(
        [scalars.real(step or 0, "steps") for step in _per_variable(steps, len(lower), "steps")]
    )
    if spacing.min() < 0:
        raise InputError(f"steps must be positive, or 0 for no step, not {spacing.min():g}.", "steps")
    for j in np.flatnonzero(integers):
        if not spacing[j].is_integer():
            raise InputError(
                f"variable {j + 1} is an integer, so its step cannot be {spacing[j]:g}.", "steps"
            )
        if math.ceil(lower[j]) > upper[j]:
            raise InputError(
                f"variable {j + 1} is an integer, but [{lower[j]:g}, {upper[j]:g}] holds none.",
                "bounds",
            )
        lower[j], upper[j], spacing[j] = math.ceil(lower[j]), math.floor(upper[j]), max(spacing[j], 1.0)
    for j in np.flatnonzero(spacing):
        count = float(upper[j] - lower[j]) / float(spacing[j])
        if math.isinf(count):
            raise InputError(f"the step of variable {j + 1} is too small to count with. Write 0.", "steps")
        if 0 < count < 1 - _GRID_SLACK:
            raise InputError(
                f"the step of variable {j + 1}, {spacing[j]:g}, is wider than its bounds. Make it smaller.",
                "steps",
            )
        if abs(count - round(count)) > _GRID_SLACK:
            upper[j] = lower[j] + math.floor(count) * spacing[j]
    return lower, upper, spacing
