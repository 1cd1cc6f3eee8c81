"""Check what a user's objective or constraint has returned."""

import os
import reprlib
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from abcx.answer import Answer
from abcx.errors import InputError

_KEYS = ("value", "constraints", "equalities")
# Kept as outputs, these would leave constraints unenforced in silence.
_SLIPS = {
    "constraints": "constraints constraint inequalities inequality ineq cons constr contraints constrains",
    "equalities": "equalities equality eq equality_constraints",
}


def name_of(function: object) -> str:
    while isinstance(function, partial):
        function = function.func
    return getattr(function, "__name__", type(function).__name__)


def described(value: object) -> str:
    if value is None:
        return "None (is a `return` missing?)"
    if isinstance(value, str | bytes):
        return f"the text {reprlib.repr(value)}"
    if isinstance(value, np.ndarray):
        return f"an array of {value.dtype} with shape {value.shape}"
    return f"the {type(value).__name__} {reprlib.repr(value)}"


def one_number(value: Any, source: str) -> float:
    """Anything that holds one real number is that number. `source` is as "the objective f returned"."""
    inner = value
    while isinstance(inner, list | tuple) and len(inner) == 1:
        inner = inner[0]
    if getattr(inner, "ndim", 0) and set(inner.shape) == {1}:
        inner = inner.item()
    # float() would also read NumPy's text, and drop the imaginary part of its complex numbers.
    real = not isinstance(inner, np.generic | np.ndarray) or inner.dtype.kind in "fiub"
    if hasattr(inner, "__float__") and getattr(inner, "ndim", 0) == 0 and real:
        return float(inner)
    several = ""
    if isinstance(inner, list | tuple):
        several = " For several results, use a dict, as in {'value': mass, 'constraints': [g1, g2]}."
    raise InputError(f"{source} {described(value)}. That must be one real number.{several}")


def constraint_values(values: Any, source: str) -> list[float]:
    if isinstance(values, float):
        return [values]
    try:
        array = np.asarray(list(values.values()) if isinstance(values, Mapping) else values)
    except ValueError:  # a ragged list
        array = np.asarray(None)
    # True and False are refused, because True would count as a violation.
    if array.dtype.kind not in "fiu":
        raise InputError(
            f"{source} {described(values)}. That must be a number or an array of numbers: "
            "at most 0 where an inequality holds, and 0 where an equality does."
        )
    return array.ravel().tolist()


def read_answer(returned: Any, source: str) -> Answer:
    """An objective's number or dict. The violation is still to be added up."""
    if not isinstance(returned, Mapping):
        return Answer(one_number(returned, source))
    if "value" not in returned:
        raise InputError(
            f"{source} a dict with the keys {list(returned)}. Put the number to optimise under 'value'."
        )
    outputs = {str(key): item for key, item in returned.items() if key not in _KEYS}
    for key in outputs:
        for meant, slips in _SLIPS.items():
            if key.strip().lower() in slips.split():
                raise InputError(
                    f"{source} a dict with the key '{key}'. Write '{meant}', or if it is only to be kept "
                    "with the result, give it a name less like that."
                )
    return Answer(
        value=one_number(returned["value"], f"{source}, under 'value',"),
        inequalities=constraint_values(returned.get("constraints", ()), f"{source}, under 'constraints',"),
        equalities=constraint_values(returned.get("equalities", ()), f"{source}, under 'equalities',"),
        outputs={key: _plain(item, f"{source}, under '{key}',") for key, item in outputs.items()},
    )


def _plain(item: Any, source: str) -> Any:
    """A copy as JSON holds it, so that it is the same from a worker, a journal or a stored record."""
    if isinstance(item, np.ndarray) and item.dtype.kind in "fiub":
        return item.tolist()
    if hasattr(item, "tolist"):
        item = item.tolist()
    if item is None or isinstance(item, bool | int | float | str):
        return item
    if isinstance(item, os.PathLike):
        return os.fsdecode(item)
    if isinstance(item, Mapping):
        return {str(key): _plain(inner, source) for key, inner in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(inner, source) for inner in item]
    raise InputError(
        f"{source} {described(item)}. An output must be real numbers or text, or arrays, lists or dicts of "
        "them. Save anything else to a file, and give its name."
    )
