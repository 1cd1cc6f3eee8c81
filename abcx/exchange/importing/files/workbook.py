"""An Excel workbook, as .xlsx or as the older .xls."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from abcx.exchange.importing.files.sheet import (
    INVISIBLE,
    MOST_BYTES,
    UNSAVED,
    CellCount,
    Numeric,
    Sheet,
    limit_archive,
    numbered_rows,
    numeric,
    refused_if_damaged,
)
from abcx.exchange.importing.tidy import Account

_Page = tuple[str, list[list[str]] | None]  # a sheet's name, and its cells unless it is hidden
_PLACES = re.compile(r"[#,0]*0(?:\.(?P<places>0+))?(?P<power>E[+-]0+)?(?![.#0%])", re.IGNORECASE)


def read(path: Path, data: bytes, account: Account) -> list[Sheet]:
    """Each visible sheet. A formula gives the value that was saved with it."""
    with (
        refused_if_damaged(path, "is not an Excel workbook, or is encrypted or damaged"),
        warnings.catch_warnings(action="ignore"),
    ):
        pages = _pages(path, data) if data.startswith(b"PK") else _old_pages(path, data)
        sheets = []
        for title, grid in pages:
            if grid is None:
                account.pass_over("hidden", "sheet", title, str(path))
            elif rows := numbered_rows(grid):
                sheets.append(Sheet(path, f"{path}, sheet {title}", rows, title=title))
        return sheets or [Sheet(path, str(path), [])]


def _pages(path: Path, data: bytes) -> Iterator[_Page]:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    limit_archive(path, data, 10 * MOST_BYTES)
    count, formulas = CellCount(path), None
    for page in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        if page.sheet_state != "visible":
            yield page.title, None
            continue
        page.reset_dimensions()  # some programs state a wrong size
        grid, valueless = [], []
        for cells in page.iter_rows():
            count.add(len(cells) + 1)
            grid.append([_text(cell.value, cell.number_format) for cell in cells])
            valueless += [
                (cell.row - 1, cell.column - 1)
                for cell in cells
                if cell is not EMPTY_CELL and cell.value is None and cell.data_type == "n"
            ]
        if valueless:  # only a second reading tells a formula from a cell that has just a style
            formulas = formulas or load_workbook(io.BytesIO(data), read_only=True)
            formulas[page.title].reset_dimensions()
            typed = list(formulas[page.title].values)
            for row, column in valueless:
                if typed[row][column] is not None:
                    grid[row][column] = UNSAVED
        yield page.title, grid


def _old_pages(path: Path, data: bytes) -> Iterator[_Page]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        return _text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, style or "")

    count = CellCount(path)
    for page in book:
        count.add(page.nrows * page.ncols)
        yield page.name, None if page.visibility else [list(map(text, cells)) for cells in page.get_rows()]


def _text(value: object, number_format: str) -> str:
    """A number has the digits that its format shows, unless the cell holds more."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).translate(INVISIBLE)
    style = _PLACES.match(number_format)
    if style and (style["places"] or style["power"]):
        places = len(style["places"] or "")
        shown = f"{value:.{places}e}" if style["power"] else f"{value:.{places}f}e0"
        if float(shown) == value:
            return Numeric(shown)
    return numeric(value)
