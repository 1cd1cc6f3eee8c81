"""An .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import (
    INVISIBLE,
    MOST_BYTES,
    SAVE_AS,
    UNSAVED,
    CellCount,
    Numeric,
    Row,
    Sheet,
    numeric,
    too_large,
    trimmed,
)
from abcx.exchange.importing.tidy import Account

_PLACES = re.compile(r"[#,0]*0(?:\.(?P<places>0+))?(?P<power>E[+-]0+)?(?![.#0%])", re.IGNORECASE)


def read(path: Path, data: bytes, account: Account) -> list[Sheet]:
    """Each visible sheet. A formula gives the value that was saved with it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > 10 * MOST_BYTES:
                raise too_large(path)
            return list(_sheets(path, data, account)) or [Sheet(path, str(path), [])]
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in the zip, XML or spreadsheet layer, each in its own way
        raise InputError(f"{path} is not an .xlsx workbook, or is damaged. {SAVE_AS}") from None


def _sheets(path: Path, data: bytes, account: Account) -> Iterator[Sheet]:
    from openpyxl import load_workbook
    from openpyxl.cell.read_only import EMPTY_CELL

    count, formulas = CellCount(path), None
    for page in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        if page.sheet_state != "visible":
            account.pass_over("hidden", "sheet", page.title, str(path))
            continue
        page.reset_dimensions()  # some programs state a wrong size
        grid, valueless = [], []
        for cells in page.iter_rows():
            count.add(len(cells) + 1)
            grid.append([_text(cell) for cell in cells])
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
        if rows := [Row(number, cells) for number, cells in enumerate(map(trimmed, grid), 1) if cells]:
            yield Sheet(path, f"{path}, sheet {page.title}", rows, title=page.title)


def _text(cell: Any) -> str:
    """A number has the digits that its format shows, unless the cell holds more."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value).translate(INVISIBLE)
    style = _PLACES.match(cell.number_format)
    if style and (style["places"] or style["power"]):
        places = len(style["places"] or "")
        shown = f"{value:.{places}e}" if style["power"] else f"{value:.{places}f}e0"
        if float(shown) == value:
            return Numeric(shown)
    return numeric(value)
