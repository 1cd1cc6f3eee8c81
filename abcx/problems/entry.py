"""A problem's entry in a config: its keys, and the settings that every kind of problem shares."""

from collections.abc import Collection, Mapping
from typing import Any

from abcx import scalars
from abcx.errors import InputError, unknown
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE

COMMON_KEYS = ("name", "label", "dim", "optimum", "acceptable_error", "equality_tolerance")
TRANSFORM_KEYS = ("shift", "rotate", "instance")
USER_KEYS = ("function", "args", "constraints", "equalities", "integers", "steps", "maximize")
ENTRY_KEYS = (*COMMON_KEYS, "bounds", *TRANSFORM_KEYS, *USER_KEYS)

MOST_INSTANCES = 65_535  # the IOHprofiler format holds an instance in 16 bits

ProblemEntry = Mapping[str, Any]


def given(entry: ProblemEntry) -> dict[str, Any]:
    """The entry without its empty keys."""
    for key in entry:
        if key not in ENTRY_KEYS:
            raise unknown("problem setting", key, ENTRY_KEYS, key)
    return {
        key: value
        for key, value in entry.items()
        if value is not None and not (isinstance(value, str | list | tuple) and len(value) == 0)
    }


def allow_only(entry: ProblemEntry, keys: Collection[str], subject: str) -> None:
    """Refuse a key that is neither common nor among `keys`."""
    for key in entry:
        if key not in COMMON_KEYS and key not in keys:
            scope = "a problem with its own `function`" if key in USER_KEYS else "other built-in problems"
            raise InputError(f"{subject} does not take `{key}`, which is for {scope}. Remove it.", key)


def read_text(entry: ProblemEntry, key: str, default: str = "") -> str:
    value = entry.get(key, default)
    if isinstance(value, Mapping | list | tuple):
        raise InputError(f"{key} must be one piece of text, not {value!r}.", key)
    return str(value).strip() or default


def read_instance(entry: ProblemEntry) -> int:
    instance = scalars.whole(entry.get("instance", 1), "instance")
    if not 1 <= instance <= MOST_INSTANCES:
        raise InputError(f"instance must be from 1 to {MOST_INSTANCES:,}, not {instance}.", "instance")
    return instance


def _not_negative(value: object, key: str) -> float:
    number = scalars.real(value, key)
    if number < 0:
        raise InputError(f"{key} must be 0 or more, not {number:g}.", key)
    return number


def read_tolerance(entry: ProblemEntry) -> float:
    return _not_negative(entry.get("equality_tolerance", EQUALITY_TOLERANCE), "equality_tolerance")


def read_target(
    entry: ProblemEntry, optimum: float | None = None, acceptable_error: float | None = None
) -> tuple[float | None, float | None]:
    """The optimum and the acceptable error: the entry's, or else the problem's own."""
    if "optimum" in entry:
        optimum = scalars.real(entry["optimum"], "optimum")
    if "acceptable_error" in entry:
        acceptable_error = _not_negative(entry["acceptable_error"], "acceptable_error")
        if optimum is None:
            raise InputError(
                "acceptable_error is measured from the optimum, which is unknown here. Give `optimum` too.",
                "acceptable_error",
            )
    return optimum, None if optimum is None else acceptable_error
