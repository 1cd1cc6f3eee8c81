"""A file as people save it, as rows of text: any common encoding and delimiter, or a workbook."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from abcx.errors import InputError
from abcx.exchange.importing.headings import header_score

MOST_BYTES = 50_000_000
MOST_CELLS = 10_000_000
_MOST_TITLE_ROWS = 50
_BLANKS = " "  # the delimiter that stands for any run of spaces and tabs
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
    """The rows that are not empty, without their empty ends. A workbook's sheet has no `delimiter`."""

    name: str
    rows: list[Row]
    delimiter: str = ""

    @property
    def header(self) -> int | None:
        """The index of the row that looks most like a header, among the first."""
        scores = [header_score(row.cells) for row in self.rows[:_MOST_TITLE_ROWS]]
        return scores.index(max(scores)) if any(scores) else None


def read(path: Path, remarks: list[str]) -> list[Sheet]:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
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
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32"}
    marks |= {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}
    encoding = next((name for mark, name in marks.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:4]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = data.decode("cp1252", errors="replace")
        # No mark tells this code page from others, which would show as whole words of accented letters.
        partly_utf8 = not data.decode(errors="ignore").isascii()
        if encoding != "utf-8" or partly_utf8 or re.search("\ufffd|[^\0-\x7f\xa0]{4}", text):
            raise _not_text(path, data.count(b"\n", 0, error.start)) from None
        remarks.append(f"{path} is not UTF-8, and was read as Windows-1252. Check any accented names.")
    if "\0" in text:
        raise _not_text(path, text.count("\n", 0, text.index("\0")))
    return text


def _not_text(path: Path, rows_before: int) -> InputError:
    return InputError(
        f"{path}, row {rows_before + 1}: this is not text in UTF-8, UTF-16 or Windows-1252. {_SAVE_AS}"
    )


def _delimited(name: str, text: str) -> Sheet:
    """The delimiter is the one that gives the best header, or with none, the one between the numbers."""

    def score(delimiter: str) -> int:
        rows = islice(_rows(name, text, delimiter, strict=False), _MOST_TITLE_ROWS)
        return max((header_score(row.cells) for row in rows), default=0)

    delimiter = max("\t;,", key=score)
    if not score(delimiter):
        spaced = score(_BLANKS) or re.search(r"\d[ \t]+[-+.\d]", text)
        delimiter = ";" if ";" in text and not score(_BLANKS) else _BLANKS if spaced else ","
    return Sheet(name, list(_rows(name, text, delimiter, strict=True)), delimiter)


def _rows(name: str, text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text, newline=None)
    if delimiter == _BLANKS:
        lines = (line.replace("\t", " ").strip() for line in lines)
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
                sheets += [Sheet(f"{path}, sheet {page.title}", rows)] * bool(rows)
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
