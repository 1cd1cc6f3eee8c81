"""A grid of text, which is what every file format is turned into, and the limits on its size."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from abcx.errors import InputError

MOST_BYTES = 50_000_000
MOST_CELLS = 10_000_000
MOST_TITLE_ROWS = 50
BLANKS = " "  # the delimiter that stands for any run of spaces and tabs
COMMENTS = ("#", "%")
PAGE_FURNITURE = re.compile(  # the head or foot of a journal's page
    r"et al\.? /|\((19|20)\d\d\) \d+([-\u2013:]\d+)*\s*$|\d of \d+\s*$|doi\.org|VOL\. \d"
    r"|^\s*([A-Z][a-z]+ ){2,8} {20,}\d+\s*$"
)
CONTINUED = re.compile(r"\bcont(inued|'?d)?\b( from previous page)?", re.IGNORECASE)
UNSAVED = "=a formula with no saved value"
SAVE_AS = "Save the table as CSV in UTF-8, or as .xlsx."
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


class Numeric(str):
    """A number that was stored as one, so that its point says nothing of the file's decimal mark."""

    __slots__ = ()


class Row(NamedTuple):
    """`cells` lack the empty ones at the end. `fields` counts those too, where a format writes them."""

    number: int
    cells: list[str]
    fields: int = 0

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty.

    `title` is the name of a workbook's sheet or of a MATLAB variable.
    `caption` and `notes` are a document's words above and below the table.
    `outline` has the headings of the sections that it stands in, from the outermost.
    `stated` is what the file says apart from the table, by the names of `Context`'s fields.
    """

    path: Path
    name: str
    rows: list[Row]
    delimiter: str = ""
    title: str = ""
    caption: str = ""
    notes: str = ""
    margin: int = 0
    outline: tuple[str, ...] = ()
    stated: Mapping[str, Any] = field(default_factory=dict)

    def without_margin(self) -> "Sheet":
        """The sheet from its first column that has anything. Tables in workbooks often start at B2."""
        margin = min((next(c for c, cell in enumerate(row.cells) if cell) for row in self.rows), default=0)
        if not margin:
            return self
        rows = [Row(row.number, row.cells[margin:], max(row.fields - margin, 0)) for row in self.rows]
        return replace(self, rows=rows, margin=margin)

    def place(self, row: Row, column: int | None = None) -> str:
        if column is None or self.delimiter or not self.title:
            return f"{self.name}, row {row.number}"
        from openpyxl.utils import get_column_letter

        return f"{self.name}, cell {get_column_letter(self.margin + column + 1)}{row.number}"


def trimmed(cells: Iterable[str]) -> list[str]:
    row = [cell if isinstance(cell, Numeric) else cell.strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def numbered_rows(grid: Iterable[Iterable[str]], first: int = 1) -> list[Row]:
    """The rows that are not empty."""
    return [Row(number, cells) for number, cells in enumerate(map(trimmed, grid), first) if cells]


def numeric(number: float) -> str:
    """It gets an exponent, so that it cannot be taken for grouped thousands."""
    if abs(number) < 1e15 and number == int(number):
        return Numeric(int(number))
    text = repr(number)
    return Numeric(text if "e" in text or "n" in text or isinstance(number, int) else f"{text}e0")


def as_text(value: object) -> str:
    """A field of a record, or an element of an array, as a cell."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return numeric(value)
    if isinstance(value, dict | list):
        return "[...]"
    return "" if value is None else str(value)


class CellCount:
    """Refuses a file as soon as it has unfolded into too many cells."""

    def __init__(self, path: Path) -> None:
        self._path, self._cells = path, 0

    def add(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise too_large(self._path)


def too_large(path: Path) -> InputError:
    return InputError(
        f"{path} is over the limit of {MOST_BYTES // 10**6} MB and {MOST_CELLS:,} cells for one file. "
        "Split it, or remove the columns that abcx does not use."
    )


def limit_archive(path: Path, data: bytes, most_bytes: int) -> None:
    """Refuses a zip file by what it would unpack to."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > most_bytes:
            raise too_large(path)


@contextmanager
def refused_if_damaged(path: Path, fault: str) -> Iterator[None]:
    """Libraries fail on a damaged file in many ways, which all become this one refusal."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError(f"{path} {fault}. {SAVE_AS}") from None
