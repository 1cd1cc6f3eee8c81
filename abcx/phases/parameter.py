"""A named setting of a part: its default, its range, and how a user's value is read."""

import math
from dataclasses import dataclass, replace
from enum import Enum
from typing import Any

from abcx import scalars
from abcx.errors import InputError, unknown

AUTO = "auto"
_MOST_COUNT = 10**15  # counts are held in 64 bits


@dataclass(frozen=True)
class Parameter:
    """Its type is `kind`. An enum's members are written in lower case with hyphens."""

    default: Any
    doc: str
    kind: type = float
    low: float = -math.inf
    high: float = math.inf
    may_be_auto: bool = False
    added_later: bool = False

    @property
    def choices(self) -> dict[str, Enum]:
        members = self.kind if issubclass(self.kind, Enum) else ()
        return {scalars.folded(member.name): member for member in members}

    def read(self, key: str, value: object) -> Any:
        """The value as it is stored, from text or from Python."""
        word = str(value).strip().lower()
        if self.choices:
            if word not in self.choices:
                raise unknown(f"value of {key}", value, self.choices, key)
            return word
        if self.kind is bool:
            return scalars.flag(value, key)
        if word == AUTO and self.may_be_auto:
            return AUTO
        number = scalars.whole(value, key) if self.kind is int else scalars.real(value, key)
        if not self.low <= number <= self.high or (self.kind is int and abs(number) > _MOST_COUNT):
            raise InputError(f"{key} is {value}, which is out of range. Give {self.allowed()}.", key)
        return number

    def to_field(self, value: Any) -> Any:
        """A stored value as its struct holds it."""
        return self.choices[value] if self.choices else value

    def allowed(self) -> str:
        if self.choices:
            return " or ".join(self.choices)
        if self.kind is bool:
            return "true or false"
        noun = "a whole number" if self.kind is int else "a number"
        if self.high < math.inf:
            return f"{noun} from {self.low:g} to {self.high:g}"
        return f"{noun}, at least {self.low:g}" if self.low > -math.inf else noun


def number(default: float, doc: str, low: float = 0.0, high: float = math.inf) -> Any:
    return Parameter(float(default), doc, float, low, high)


def probability(default: float, doc: str) -> Any:
    return number(default, doc, high=1.0)


def count(default: int | str, doc: str, low: int = 1, high: float = math.inf) -> Any:
    return Parameter(default, doc, int, low, high, may_be_auto=default == AUTO)


def switch(default: bool, doc: str) -> Any:
    return Parameter(default, doc, bool)


def choice(default: Enum, doc: str) -> Any:
    return Parameter(scalars.folded(default.name), doc, type(default))


def added_later(parameter: Parameter) -> Any:
    """Mark a new parameter of a released part, whose default must leave the search as it was.

    Results hold it only where it has another value, so folders from before it existed still resume.
    """
    return replace(parameter, added_later=True)
