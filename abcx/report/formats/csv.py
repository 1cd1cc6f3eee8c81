"""A table as CSV."""

import csv
import io
import math
import re
from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

from abcx.report.formats import escape
from abcx.report.table import Table, TableCell, as_cells

if TYPE_CHECKING:
    import pandas as pd

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def csv_table(table: Table) -> str:
    if table.parts:
        table = _in_parts(table)
    header = [escape.spreadsheet(heading) for heading in table.header]
    rows = [[_field(cell) for cell in as_cells(row)] for row in [*table.rows, *table.totals]]
    if table.warnings:
        rows = [
            [*(row or [""] * len(header)), escape.spreadsheet(warning or "")]
            for row, warning in zip_longest(rows, table.warnings)
        ]
        header.append("Warning")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _in_parts(table: Table) -> Table:
    """A column for each part of an entry."""
    keys, blank = table.keys, [TableCell("")] * (len(table.parts) - 1)
    header = [
        *table.header[:keys],
        *(f"{name} {part}" for name in table.header[keys:] for part in table.parts),
    ]
    rows = [
        [*row[:keys], *(part for cell in row[keys:] for part in cell.parts or [cell, *blank])]
        for row in map(as_cells, [*table.rows, *table.totals])
    ]
    return replace(table, header=header, rows=rows, totals=())


def _field(cell: TableCell) -> str:
    if cell.value is None:
        return cell.text if _NUMBER.fullmatch(cell.text) else escape.spreadsheet(cell.text)
    return "" if math.isnan(cell.value) else repr(float(cell.value)).removesuffix(".0")


def csv_of(frame: "pd.DataFrame") -> str:
    """A frame through the tables' own renderer, so that text is as safe in a spreadsheet as it is there."""
    rows = [[_cell(value) for value in row] for row in frame.itertuples(index=False)]
    return csv_table(Table("rows", "", list(frame.columns), rows))


def _cell(value: str | float | None) -> str | TableCell:
    if isinstance(value, bool):
        return str(value).lower()
    return TableCell("", value) if isinstance(value, float) else "" if value is None else str(value)
