"""What parts remember during a run: arrays and numbers that are declared, and that abcx allocates."""

import math
import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.native.struct import Struct
from abcx.errors import InputError
from abcx.phases.parameter import AUTO

_DTYPES = {"f": float, "i": int, "u": int, "b": bool}


@dataclass(frozen=True)
class State:
    shape: tuple[int | str, ...]
    dtype: type
    fill: float
    shared: bool = True  # with the parts that declare the same name

    def __str__(self) -> str:
        arguments = [*map(repr, self.shape), f"dtype={self.dtype.__name__}", f"fill={self.fill}"]
        return f"state({', '.join(arguments)})"

    @property
    def follows_sources(self) -> bool:
        return self.shape[:1] == ("size",)

    def lengths(self, size: int, dim: int, settings: Mapping[str, Any]) -> tuple[int, ...]:
        known = {**settings, "food_sources": size, "size": size, "dim": dim}
        lengths = (known[length] if isinstance(length, str) else length for length in self.shape)
        return tuple(size * dim if length == AUTO else length for length in lengths)

    def _filled(self, shape: tuple[int, ...]) -> np.ndarray:
        """Zeros take no memory until they are written."""
        return np.full(shape, self.fill, self.dtype) if self.fill else np.zeros(shape, self.dtype)

    def attach(self, p: Struct, name: str, colony: Colony, settings: Mapping[str, Any]) -> None:
        """Make the array for this run, unless another part has, and make it `p`'s field."""
        made = vars(colony).setdefault("_state", {}) if self.shared else {}
        shape, follows = self.lengths(colony.size, colony.dim, settings), self.follows_sources
        fixed = slice(1 if follows else 0, None)  # the lengths that stay as the colony changes
        if name not in made or made[name].shape[fixed] != shape[fixed]:  # a test may give new lengths
            made[name] = colony.rows.new(shape, self.dtype, self.fill) if follows else self._filled(shape)
        if follows:
            colony.rows.show(p, name, made[name], colony.size)
        else:
            setattr(p, name, made[name])


def state(*shape: int | str, dtype: Any = float, fill: float = 0) -> Any:
    """Declare memory for a part: an array, or with no shape a number, that holds `fill` when a run starts.

    A length is a number, "size", "dim" or a parameter's name. Parts of a variant that declare the same name
    share the array. If the first length is "size", each row stays with its source as the colony changes.
    """
    lengths: Any = shape[0] if len(shape) == 1 and isinstance(shape[0], tuple | list) else shape
    for length in lengths:
        whole = isinstance(length, numbers.Integral) and not isinstance(length, bool) and int(length) >= 0
        if not whole and not (isinstance(length, str) and length.isidentifier()):
            raise InputError(
                f'a state\'s length is {length!r}. Give a whole number, "size", "dim" or a parameter\'s name.'
            )
    try:
        kind = _DTYPES[np.dtype(dtype).kind]
    except (KeyError, TypeError):
        raise InputError(f"a state's dtype is {dtype!r}. Give float, int or bool.") from None
    if not isinstance(fill, numbers.Real) or (
        kind is not float and not (abs(fill) < 2**63 and kind(fill) == fill)
    ):
        raise InputError(
            f"a state of {kind.__name__} cannot be filled with {fill!r}. Give one that it can hold."
        )
    value = math.nan if fill != fill else kind(fill)  # one NaN, so that two declarations of it are equal
    return State(tuple(n.lower() if isinstance(n, str) else int(n) for n in lengths), kind, value)


def private(*shape: int | str, fill: float = 0.0) -> Any:
    """State that no other part sees, so that its name stays free for users."""
    return State(shape, float, fill, shared=False)
