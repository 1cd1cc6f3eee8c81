"""A file as people save it, as rows of text: any common encoding and delimiter, or a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from abcx import decoding
from abcx.errors import InputError
from abcx.exchange.importing.headings import header_score
from abcx.exchange.importing.spaced import BLANKS, closed_up

MOST_BYTES = 50_000_000
MOST_CELLS = 10_000_000
COMMENTS = ("#", "%")
_ROW_NAMES = ("", "Row")  # how pandas and MATLAB head them
_MOST_TITLE_ROWS = 50
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook",
    b"MATLAB": "a MAT-file",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "compressed",
}
_SAVE_AS = "Save the table as CSV in UTF-8, or as .xlsx."


class Row(NamedTuple):
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, without their empty ends. A workbook's has a `title` for a `delimiter`."""

    name: str
    rows: list[Row]
    delimiter: str = ""
    title: str = ""

    @property
    def header(self) -> int | None:
        """The index of the row that looks most like a header, among the first."""
        scores = [header_score(row.cells) for row in self.rows[:_MOST_TITLE_ROWS]]
        return scores.index(max(scores)) if any(scores) else None


def read(path: Path, remarks: list[str]) -> list[Sheet]:
    data = decoding.head(path, MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise _too_large(path)
    for start, kind in _OTHER_FORMATS.items():
        if data.startswith(start) and b"\0" in data:
            raise InputError(f"{path} is {kind}, which abcx does not read. {_SAVE_AS}")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data)
    return [_delimited(str(path), _decoded(path, data, remarks).translate(_INVISIBLE))]


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path} is over the limit of {MOST_BYTES // 10**6} MB and {MOST_CELLS:,} cells for one file. "
        "Split it, or remove the columns that abcx does not use."
    )


def _decoded(path: Path, data: bytes, remarks: list[str]) -> str:
    try:
        text, encoding = decoding.decoded(data)
        if "\0" in text:
            raise decoding.NotTextError(text.count("\n", 0, text.index("\0")) + 1)
    except decoding.NotTextError as error:
        raise InputError(f"{path}, row {error.line}: {error}. {_SAVE_AS}") from None
    if encoding == decoding.WINDOWS:
        remarks.append(f"{path} is not UTF-8, and was read as Windows-1252. Check any accented names.")
    return text


def _delimited(name: str, text: str) -> Sheet:
    """The delimiter is the one that gives the best header, or with none, the one between the numbers."""

    def score(delimiter: str) -> int:
        rows = list(islice(_rows(name, text, delimiter, strict=False), _MOST_TITLE_ROWS))
        return max((header_score(row.cells) for row in _headed(rows, delimiter)), default=0)

    delimiter = max("\t;,", key=score)
    if not score(delimiter):
        spaced = score(BLANKS) or re.search(r"\d[ \t]+[-+.\d]", text)
        delimiter = ";" if ";" in text and not score(BLANKS) else BLANKS if spaced else ","
    return Sheet(name, _headed(list(_rows(name, text, delimiter, strict=True)), delimiter), delimiter)


def _headed(rows: list[Row], delimiter: str = "") -> list[Row]:
    """The rows, with a header that is written as a comment, or has no heading over F1, made plain."""
    first = rows[:_MOST_TITLE_ROWS]
    headless = not any(header_score(row.cells) for row in first)
    for place, (row, below) in enumerate(pairwise(first)):
        corner, *rest = row.cells
        if headless and corner in _ROW_NAMES and re.fullmatch(r"[fF]_?\d+", below.cells[0]):
            cells = ["problem", *rest]
        elif delimiter == BLANKS and corner in COMMENTS and len(rest) == len(below.cells):
            cells = rest if header_score(rest) else []
        else:
            continue
        if cells:
            return [*rows[:place], Row(row.number, cells), *rows[place + 1 :]]
    return rows


def _rows(name: str, text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text, newline=None)
    if delimiter == BLANKS:
        lines = map(closed_up, lines)
    else:  # spaces after a closing quote would fail the strict reading
        lines = (re.sub(rf'" +(?={delimiter}|$)', '"', line) if '" ' in line else line for line in lines)
    reader, number = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict), 1
    try:
        for cells in reader:
            if row := _trimmed(cells):
                yield Row(number, row)
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f'{name}, row {number}: a " opens a field that does not end with one. Close it, or remove it.'
            ) from None


def _trimmed(cells: Iterable[str]) -> list[str]:
    row = [cell.strip() for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def _workbook(path: Path, data: bytes) -> list[Sheet]:
    """Each visible sheet. A formula gives the value that was saved with it."""
    from openpyxl import load_workbook

    sheets, cells = [], 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > 10 * MOST_BYTES:
                raise _too_large(path)
            for page in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                page.reset_dimensions()  # some programs state a wrong size
                rows = []
                for number, values in enumerate(page.values if page.sheet_state == "visible" else (), 1):
                    if (cells := cells + len(values) + 1) > MOST_CELLS:
                        raise _too_large(path)
                    if row := _trimmed(map(_cell_text, values)):
                        rows.append(Row(number, row))
                sheets += [Sheet(f"{path}, sheet {page.title}", _headed(rows), title=page.title)] * bool(rows)
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in the zip, XML or spreadsheet layer, each in its own way
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged. {_SAVE_AS}") from None
    return sheets or [Sheet(str(path), [])]


def _cell_text(value: object) -> str:
    """A workbook's numbers get an exponent, so that none can be taken for grouped thousands."""
    if isinstance(value, float):
        return (
            str(int(value))
            if value.is_integer() and abs(value) < 1e15
            else re.sub(r"^[-\d.]+$", r"\g<0>e0", repr(value))
        )
    return "" if value is None else str(value).translate(_INVISIBLE)
