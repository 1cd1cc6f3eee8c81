"""Numbers, names and yes/no values, read the same way from a config, a flag or a Python call."""

import math
import numbers
import re

from abcx.errors import InputError

_PLAIN = re.compile(r"[+-]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d*,\d+([eE][+-]?\d+)?", re.ASCII)
_DOTTED_THOUSANDS = re.compile(r"[1-9]\d{0,2}(\.\d{3})+", re.ASCII)
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def real(value: object, key: str) -> float:
    """A finite number. A comma is refused, because 1,500 could mean 1.5 or 1500."""
    text = value.strip().replace("\N{MINUS SIGN}", "-") if isinstance(value, str) else ""
    if _DECIMAL_COMMA.fullmatch(text) or _GROUPED.fullmatch(text):
        readings = []
        if text.count(",") == 1:
            readings.append(text.replace(",", "."))
        if _GROUPED.fullmatch(text):
            readings.append(text.replace(",", ""))
        raise InputError(f"{key} is '{text}', and a comma is ambiguous. Write {' or '.join(readings)}.", key)
    number = math.nan
    if _PLAIN.fullmatch(text):
        number = float(text)
    elif isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
    if not math.isfinite(number):
        raise InputError(f"{key} must be a finite number, such as 0.5 or 1e-5, not {value!r}.", key)
    return number


def whole(value: object, key: str) -> int:
    """A whole number: 200000, 2e5, 200_000 or 200,000."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str):
        text = value.strip()
        if _DOTTED_THOUSANDS.fullmatch(text):
            plain = text.replace(".", "")
            raise InputError(f"{key} is {text}, which is ambiguous. For thousands, write {plain}.", key)
        value = text.replace(",", "") if _GROUPED.fullmatch(text) else text
        if re.fullmatch(r"[+-]?\d{1,40}", value, re.ASCII):
            return int(value)
    try:
        number = real(value, key)
    except InputError:
        number = math.nan
    if not number.is_integer():
        raise InputError(f"{key} must be a whole number, such as 100 or 2e5, not {value!r}.", key)
    return int(number)


def positive(value: object, key: str) -> int:
    """A whole number, 1 or more."""
    number = whole(value, key)
    if number < 1:
        raise InputError(f"{key} is {value}. Give 1 or more.", key)
    return number


def not_negative(value: object, key: str) -> float:
    number = real(value, key)
    if number < 0:
        raise InputError(f"{key} is {value}. Give 0 or more.", key)
    return number


def seconds(value: object, key: str) -> float:
    """A length of time, above 0."""
    try:
        number = real(value, key)
    except InputError:
        number = 0.0
    if number <= 0:
        raise InputError(f"{key} takes a number of seconds above 0, such as 30 or 0.5, not {value!r}.", key)
    return number


def flag(value: object, key: str) -> bool:
    """true/false, yes/no or on/off, in any letter case."""
    text = str(value).strip().lower()
    if text not in _FLAGS:
        raise InputError(f"{key} must be true or false, not {value!r}.", key)
    return _FLAGS[text]


def folded(name: object) -> str:
    """A name as abcx spells its own: `Golden_Section` is `golden-section`."""
    return str(name).strip().lower().replace("_", "-")


def squeezed(name: object) -> str:
    """A problem's name without what people vary: letter case, separators and a number's leading zeros."""
    return re.sub(r"([fg]|/[a-z])0+(?=\d)", r"\1", re.sub(r"[\s_'-]", "", str(name).casefold()))
