"""What an import finds, and the table that it is read from: a header, and rows that name their cell."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing import spaced
from abcx.exchange.importing.headings import roles
from abcx.exchange.importing.numbers import Numbers
from abcx.exchange.importing.sheets import COMMENTS, Row, Sheet

_NUMBERED = re.compile(
    r"(?:(?P<suite>cec ?-?\d{4})[/ _-]+|(?P<other>[\w-]+)/)?(?:f[ _]?)?0*(?P<n>\d{1,6})", re.I
)
_AS_REAL = re.compile(r"\d+\.0+|\d\.\d+e\+0+[0-5]", re.I | re.ASCII)  # MATLAB and NumPy save any number so
_DIMENSION = re.compile(r"(?:d|dim) ?[=_]? ?([1-9]\d{0,5})|([1-9]\d{0,5}) ?-?d", re.I | re.ASCII)
_ROUNDING_ERROR = 1e-8
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Options:
    """What the command says of results whose files do not. With `values`, summaries are not of errors."""

    label: str | None = None
    budget: int | None = None
    dim: int | None = None
    runs: int | None = None
    suite: str | None = None
    values: bool = False


@dataclass
class Entry:
    """One run, or if `quoted` one cell's summary, with the `figures` that its file has.

    `run` tells it from the cell's other runs, if the file does. `rules` are what it shows of its problem.
    """

    where: str
    variant: str | None
    problem: str
    dim: int
    figures: dict[str, Any]
    run: object = None
    quoted: bool = False
    rules: Mapping[str, Any] = field(default_factory=dict)


@contextmanager
def at(sheet: Sheet, row: Row) -> Iterator[str]:
    """A row's place, which any fault within the block is given."""
    where = f"{sheet.name}, row {row.number}"
    try:
        yield where
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


class Table:
    """A sheet under its header. `columns` gives the place of each heading that has a known role."""

    def __init__(self, sheet: Sheet, header: int, options: Options) -> None:
        self.sheet, self.options, self.numbers = sheet, options, Numbers(sheet)
        self.header, self.above = sheet.rows[header], sheet.rows[:header]
        self.roles = roles(self.header.cells)
        self.columns = {role: column for column, role in enumerate(self.roles) if role}
        self.body = [row for row in sheet.rows[header + 1 :] if not self._is_aside(row)]
        titled = _DIMENSION.fullmatch(sheet.title.strip())
        self._dim = int(titled[1] or titled[2]) if titled else options.dim or 0
        with at(sheet, self.header):
            if "dim" not in self.columns and not self._dim:
                raise InputError("no column gives the dimension. Add one named dim, or give --dim.")

    def _is_aside(self, row: Row) -> bool:
        """A comment, or the header again, as where files were joined."""
        comment = row.cells[0].startswith(COMMENTS) and (
            len(row.cells) <= self.columns["problem"] + 1
            or (self.sheet.delimiter == spaced.BLANKS and row.cells[0] in COMMENTS)
        )
        return comment or row.cells == self.header.cells

    def refuse_repeats(self, *used: str) -> None:
        with at(self.sheet, self.header):
            for role in used:
                same = [h for h, found in zip(self.header.cells, self.roles, strict=True) if found == role]
                if len(same) > 1:
                    raise InputError(
                        f"the columns '{same[0]}' and '{same[1]}' could both be the {role}. "
                        "Remove or rename one."
                    )

    def cells(self, row: Row, width: int) -> list[str]:
        """Where spaces separate the fields, nothing shows which one a short row lacks."""
        delimiter = self.sheet.delimiter
        if len(row.cells) > width or (len(row.cells) < width and delimiter == spaced.BLANKS):
            advice = {
                ",": "If its numbers have decimal commas, save it with semicolons or tabs between fields",
                spaced.BLANKS: spaced.ADVICE,
            }.get(delimiter, "Give every column a heading")
            raise InputError(f"it has {len(row.cells)} fields, and the header has {width}. {advice}.")
        return row.cells + [""] * (width - len(row.cells))

    def cell(self, cells: list[str]) -> tuple[str | None, str, int]:
        """The variant, problem and dimension that a row names."""
        variant = name(cells[self.columns["variant"]], "variant") if "variant" in self.columns else None
        problem = problem_name(name(cells[self.columns["problem"]], "problem"), self.options.suite)
        dim = self._dim
        if "dim" in self.columns:
            typed = cells[self.columns["dim"]]
            named = _DIMENSION.fullmatch(typed)
            dim = self.numbers.count(named[1] or named[2] if named else typed, "the dimension", 1)
        if self.options.dim not in (None, dim):
            raise InputError(f"the dimension is {dim}, but --dim is {self.options.dim}. Leave out --dim.")
        return variant, problem, dim


def name(typed: str, kind: str) -> str:
    """A label, without MATLAB's quotes, or the apostrophe that keeps a spreadsheet from running it."""
    typed = re.sub(r"^'(?![=+\-@])([^']*)'$", r"\1", typed).strip()
    if not typed:
        raise InputError(f"the {kind} is empty. Fill it in, or delete the row.")
    if len(typed) > _LONGEST_NAME or "\n" in typed:
        raise InputError(f"the {kind} has a line break or over {_LONGEST_NAME} characters. Shorten it.")
    return re.sub(
        r"^'(?=[=+\-@])", "", unicodedata.normalize("NFC", typed).replace("\N{NO-BREAK SPACE}", " ")
    )


def problem_name(typed: str, suite: str | None) -> str:
    """F3, f03 and 3 are all f3."""
    if _AS_REAL.fullmatch(typed) and float(typed).is_integer():
        typed = f"{float(typed):.0f}"
    if match := _NUMBERED.fullmatch(typed):
        own = re.sub("[ -]", "", match["suite"]) if match["suite"] else match["other"]
        typed = f"{own.lower()}/f{match['n']}" if own else f"f{match['n']}"
    return f"{suite}/{typed}" if suite and "/" not in typed else typed


def checked_error(
    error: float, advice: str = "If these are objective values, name the column best."
) -> float:
    """A value may pass its optimum by rounding, which abcx counts as an error of 0."""
    if error < -_ROUNDING_ERROR:
        raise InputError(f"the error is {error:g}, but an error is never negative. {advice}")
    return max(error, 0.0) + 0.0
