"""Numbers as a sheet spells them: decimal commas, grouped thousands, and typeset signs and powers."""

import math
import re
import unicodedata
from decimal import Decimal
from functools import cached_property, lru_cache

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import UNSAVED, Numeric, Sheet

_TYPESET = str.maketrans(
    "\N{MINUS SIGN}\N{EN DASH}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\u2019", "--   '"
)
_SUPERSCRIPTS = "\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079\u207b\u207a"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "0123456789-+")
_POWER = re.compile(rf"(?:(?<=[x*\xd7\xb7])\s?10|^10(?=\u207b))([\u207b\u207a]?[{_SUPERSCRIPTS[:10]}]+)")
_FLATTENED = re.compile(r"[.,]\d+ ?\xd7 ?10(?= ?[-+]?\d{1,3}$)")  # a power that a PDF has put on the line
# One raised digit or letter. After a bare 10 it could as well be a power, so there it is no footnote.
FOOTNOTE = re.compile(rf"(?<![{_SUPERSCRIPTS}])(?<!^10)[{_SUPERSCRIPTS[:10]}\u02b0-\u02b8\u1d2c-\u1dbf\xaa]$")
MARK = r"\(?[-+=~*\u2212\u2013\u2248\u2020\u2021\xa7\u2191\u2193\u207a\u207b]++\)?"  # of a test
_MARKS = re.compile(rf"^\*+|(?<=[\d)\s{_SUPERSCRIPTS[:10]}])\s*+(?:(?>{MARK}|\[\d\d?\])\s*+)++$")
_PAIR = re.compile(
    r"(?P<mean>[^()\xb1]*?)\s*+(?:\(\xb1?(?P<within>[^()]+)\)|(?:\xb1|\+/?-)\s*(?P<after>[^()]+))"
)
_WITHIN_FIGURE = re.compile(
    r"""(?<=\d[eE])\ ?[-+\u2212\u2013]\ ?(?=\d)
      | (?<=\d)\ (?=[eE]\ ?[-+\u2212\u2013]\d) | (?<=\d)\ ?\xd7\ ?(?=10)
      | (?<=\d)\ ?(\xb1|\+/-)\ ? | (?<=\d)\ (?=\([\d.][^()a-cf-z]{0,40}\))""",
    re.VERBOSE,
)
_ORDINARY = re.compile(r"-?\d{1,40}(\.\d{1,40})?([eE][+-]?\d{1,3})?", re.ASCII)
_ABSENT = {"", "-", "--", "---", "\u2013", "\u2014", "\u2212", "/", "na", "n/a", "n.a.", "nan", "infeasible"}
_LONGEST = 400  # characters of a figure: a double's 309 digits fit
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
        if _ORDINARY.fullmatch(typed) and not _EITHER.fullmatch(typed):
            return Decimal(typed)
        if typed == UNSAVED:
            raise InputError(f"{name} is {UNSAVED[1:]}. Open the workbook in a spreadsheet, and save it.")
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
            cells = (cell for cell in row.cells if not isinstance(cell, Numeric))
            for text in (_plain(part) for cell in cells for part in re.split("[()\xb1]", cell)):
                if not _EITHER.fullmatch(text) and (match := _NUMBER.fullmatch(text)) and match["part"]:
                    marks.add(match["mark"])
        if not marks and self._sheet.delimiter == ";":
            cells = (cell for row in self._sheet.rows for cell in row.cells)
            return "," if any("," in cell and _EITHER.fullmatch(cell) for cell in cells) else None
        return marks.pop() if len(marks) == 1 else None


def is_number(typed: str) -> bool:
    if _ORDINARY.fullmatch(typed):
        return True
    text = _plain(typed)
    match = _NUMBER.fullmatch(text)
    return bool(_INFINITE.fullmatch(text) or (match and (match["whole"] or match["part"])))


def is_absent(typed: str) -> bool:
    return typed.lower() in _ABSENT


def is_figure(typed: str) -> bool:
    """Whether a cell holds a number, alone or with its SD and a test's mark."""
    return bool(_ORDINARY.fullmatch(typed)) or (len(typed) <= _LONGEST and _is_dressed_figure(typed))


@lru_cache(maxsize=4096)
def _is_dressed_figure(typed: str) -> bool:
    mean, sd = parts(typed)
    return typed == UNSAVED or is_number(mean or sd)


def parts(typed: str) -> tuple[str, str]:
    """The figure and the SD of "1.2 (0.3) +", "1.2 ± 0.3", "1.2" or "(0.3)", without a test's mark."""
    if len(typed) > _LONGEST or _ORDINARY.fullmatch(typed):
        return typed, ""
    text = _MARKS.sub("", re.sub(r"(?<=\))" + FOOTNOTE.pattern, "", typed)).strip()
    match = _PAIR.fullmatch(text)
    return (match["mean"], (match["within"] or match["after"]).strip()) if match else (text, "")


def unspaced(line: str) -> str:
    """A line without the spaces within figures such as 1.2E - 03 and 1.2 ± 0.3."""
    return _WITHIN_FIGURE.sub(lambda match: match[0].replace(" ", ""), line)


def raised(text: str) -> str:
    """A superscript of LaTeX or HTML, as Unicode has it. A letter there is a footnote's mark."""
    text = text.strip().translate(_TYPESET)
    if re.fullmatch(r"[+-]?\d+", text):
        return text.translate({plain: high for high, plain in _LOWERED.items()})
    return "\u1d43" if re.fullmatch("[a-z]", text) else text


def _plain(typed: str) -> str:
    """A leading apostrophe is how a spreadsheet keeps a number as text."""
    if len(typed) > _LONGEST:
        return ""
    if not typed.isascii():
        typed = _POWER.sub(lambda m: ("10^" if m.start() else "1e") + m[1].translate(_LOWERED), typed)
        typed = _FLATTENED.sub(r"\g<0>^", FOOTNOTE.sub("", typed).translate(_TYPESET))
        if not any(unicodedata.category(character) == "No" for character in typed):  # raised, circled
            typed = unicodedata.normalize("NFKC", typed)
    return typed.strip().removeprefix("'")
