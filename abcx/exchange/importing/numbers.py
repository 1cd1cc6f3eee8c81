"""Numbers as a sheet spells them: decimal commas, grouped thousands, and typeset signs and powers."""

import math
import re
import unicodedata
from decimal import Decimal
from functools import cached_property

from abcx.errors import InputError
from abcx.exchange.importing.sheets import Sheet

_TYPESET = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\u2019", "--   '"
)
_RAISED = str.maketrans("\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079\u207b\u207a", "0123456789-+")
_NUMBER = re.compile(
    r"""(?P<sign>[+-]?)\ ?
        (?P<whole> \d* | [1-9]\d{0,2} (?P<group>[ ',.]) \d{3} (?:(?P=group)\d{3})* )
        (?: (?!(?P=group)) (?P<mark>[.,]) (?P<part>\d*) )?
        (?: \ ? (?: [ed] | [x*\xd7\xb7]\ ?10\^ ) \ ? (?P<power>[+-]?\ ?\d{1,4}) )?""",
    re.VERBOSE | re.ASCII | re.IGNORECASE,
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_INFINITE = re.compile(r"[+-]?(inf|infinity|\u221e)", re.IGNORECASE)
_LARGEST_COUNT = 2**53


class Numbers:
    """Reads one sheet's numbers. Only 1,234 and 1.234 are ambiguous, and the sheet's other numbers decide."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet

    def decimal(self, typed: str, name: str, *, counting: bool = False) -> Decimal:
        """The number with the digits that it was given. `name` is for the message if it is none."""
        text = _plain(typed)
        if _INFINITE.fullmatch(text):
            return Decimal("-inf" if text[0] == "-" else "inf")
        if either := _EITHER.fullmatch(text):
            mark = self._mark or ("." if either[1] == "." and not counting else None)
            readings = text.replace(",", "."), text.replace(either[1], "")
            if mark is None:
                raise InputError(
                    f"{name} is '{typed}', and the rest of the file does not show whether that is a decimal "
                    f"mark. Write {readings[0]}0 or {readings[1]}."
                )
            return Decimal(readings[mark != either[1]])
        match = _NUMBER.fullmatch(text)
        if not match or not (match["whole"] or match["part"]):
            found = f"'{typed[:40]}', which is not a number" if typed else "empty"
            raise InputError(f"{name} is {found}. Write a number such as 1.2e-3, or delete the row.")
        whole, power = re.sub(r"\D", "", match["whole"]), (match["power"] or "0").replace(" ", "")
        return Decimal(f"{match['sign']}{whole}.{match['part'] or ''}e{power}")

    def real(self, typed: str, name: str) -> float:
        return float(self.decimal(typed, name))

    def count(self, typed: str, name: str, least: int = 0) -> int:
        number = float(self.decimal(typed, name, counting=True)) if is_number(typed) else math.nan
        if not (number.is_integer() and least <= number <= _LARGEST_COUNT):
            found = f"'{typed[:40]}'" if typed else "empty"
            raise InputError(f"{name} is {found}. Write a whole number of {least} or more, in digits alone.")
        return int(number)

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark, if every number that shows one has the same. Semicolons go with commas."""
        marks = set()
        for row in self._sheet.rows:
            for text in (_plain(part) for cell in row.cells for part in re.split("[()\xb1]", cell)):
                if not _EITHER.fullmatch(text) and (match := _NUMBER.fullmatch(text)) and match["part"]:
                    marks.add(match["mark"])
        if not marks and self._sheet.delimiter == ";":
            return (
                ","
                if any(_EITHER.fullmatch(c) and "," in c for r in self._sheet.rows for c in r.cells)
                else None
            )
        return marks.pop() if len(marks) == 1 else None


def is_number(typed: str) -> bool:
    text = _plain(typed)
    match = _NUMBER.fullmatch(text)
    return bool(_INFINITE.fullmatch(text) or (match and (match["whole"] or match["part"])))


def _plain(typed: str) -> str:
    """A leading apostrophe is how a spreadsheet keeps a number as text."""
    if not typed.isascii():
        typed = (
            re.sub("10(?=[\u2070-\u207b\xb9\xb2\xb3])", "10^", typed).translate(_RAISED).translate(_TYPESET)
        )
        typed = unicodedata.normalize("NFKC", typed)
    return typed.strip().removeprefix("'")
