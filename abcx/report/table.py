"""A table that knows no format, and its rendering as Markdown, CSV, HTML or LaTeX."""

import csv
import html
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from tabulate import tabulate

from abcx.report.formats import escape
from abcx.report.formats.latex import latex_table

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LONGEST_UNBROKEN = 50

PUBLISHED = "(published)"
MINUS = "\N{MINUS SIGN}"  # for notes; Markdown, which is read in terminals, prints a hyphen


@dataclass(frozen=True)
class Cell:
    """One entry. CSV gives `value` in full where there is one; `best` is set in bold.

    `signed` says that the text ends in a comparison's +, = or -, which is then set as a symbol.
    """

    text: str
    value: float | None = None
    best: bool = False
    signed: bool = False


Row = Sequence[str | Cell]


@dataclass(frozen=True)
class Table:
    """Every string is plain text: the renderers escape it.

    name: what the LaTeX label, the HTML id and the CSV file are named after.
    keys: how many leading columns name the row. They are set left, and a repeat is left blank.
    prose: further columns to set left, by index.
    together: columns, by index, that stay side by side if the table is split.
    totals: rows under a rule at the foot.
    notes: how to read the table. warnings: what a reader must know, even of the CSV.
    """

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    keys: int = 1
    prose: Sequence[int] = ()
    together: Sequence[int] = ()
    totals: Sequence[Row] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def flush_left(self) -> list[bool]:
        return [column < self.keys or column in self.prose for column in range(len(self.header))]

    @property
    def blocks(self) -> list[list[int]]:
        """The columns after the keys, in runs that may not be split. A published one stays with its twin."""
        blocks: list[list[int]] = []
        for column in range(self.keys, len(self.header)):
            twin = self.header[column].endswith(PUBLISHED) and not self.header[column - 1].endswith(PUBLISHED)
            if not blocks or not (twin or {column - 1, column} <= set(self.together)):
                blocks.append([])
            blocks[-1].append(column)
        return blocks

    @property
    def footnote(self) -> str:
        return " ".join([*self.warnings, *self.notes])

    def groups(self) -> list[list[list[Cell]]]:
        """The rows as a reader sees them, grouped by their first key and without repeated keys."""
        groups: list[list[list[Cell]]] = []
        previous: list[Cell] = []
        for row in map(_cells, self.rows):
            same = 0
            while same < min(self.keys - 1, len(previous)) and row[same] == previous[same]:
                same += 1
            if not same:
                groups.append([])
            groups[-1].append([Cell("")] * same + row[same:])
            previous = row
        return groups

    def foot(self) -> list[list[Cell]]:
        return [_cells(row) for row in self.totals]


def render(table: Table, format: str) -> str:
    """`table` as "markdown", "latex", "csv" or "html", ending in a newline."""
    return {"markdown": _markdown, "latex": latex_table, "csv": _csv, "html": _html}[format](table)


def _cells(row: Row) -> list[Cell]:
    return [cell if isinstance(cell, Cell) else Cell(cell) for cell in row]


def _markdown(table: Table) -> str:
    rows = [row for group in table.groups() for row in group] + table.foot()
    grid = tabulate(
        [
            [f"**{escape.markdown(c.text)}**" if c.best else escape.markdown(c.text) for c in row]
            for row in rows
        ],
        [escape.markdown(heading) for heading in table.header],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if left else "right" for left in table.flush_left] if rows else None,
    )
    footnote = table.footnote.replace(f" {MINUS} ", " - ")
    parts = [f"### {escape.markdown(table.title)}", grid, escape.markdown(footnote)]
    return "\n\n".join(filter(None, parts)) + "\n"


def _csv(table: Table) -> str:
    header = [escape.spreadsheet(heading) for heading in table.header]
    rows = [[_field(cell) for cell in _cells(row)] for row in [*table.rows, *table.totals]]
    if table.warnings:
        rows = [
            [*(row or [""] * len(header)), escape.spreadsheet(warning or "")]
            for row, warning in zip_longest(rows, table.warnings)
        ]
        header.append("Warning")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header, *rows])
    return text.getvalue()


def _field(cell: Cell) -> str:
    if cell.value is None:
        return cell.text if _NUMBER.fullmatch(cell.text) else escape.spreadsheet(cell.text)
    return "" if math.isnan(cell.value) else repr(float(cell.value)).removesuffix(".0")


def _html(table: Table) -> str:
    flush_left = table.flush_left

    def entry(cell: Cell, left: bool, tag: str) -> str:
        text = html.escape(escape.one_line(cell.text))
        if cell.signed and text.endswith("-"):
            text = text[:-1] + MINUS
        classes = " ".join(["text"] * left + ["long"] * (len(cell.text) > _LONGEST_UNBROKEN))
        opening = f'{tag} class="{classes}"' if classes else tag
        return f"<{opening}>{f'<strong>{text}</strong>' if cell.best else text}</{tag}>"

    def line(row: list[Cell], tag: str = "td") -> str:
        return "<tr>" + "".join(entry(*pair, tag) for pair in zip(row, flush_left, strict=True)) + "</tr>"

    lines = [f'<section class="table" id="table-{escape.slug(table.name)}">']
    lines.append(f"<h3>{html.escape(table.title)}</h3>")
    lines += [f'<p class="warning">{html.escape(warning)}</p>' for warning in table.warnings]
    lines.append(f'<div class="scroll"><table>\n<thead>{line(_cells(table.header), "th")}</thead>')
    lines += ["<tbody>" + "\n".join(map(line, group)) + "</tbody>" for group in table.groups()]
    if table.totals:
        lines.append("<tfoot>" + "\n".join(map(line, table.foot())) + "</tfoot>")
    lines.append("</table></div>")
    if table.notes:
        lines.append(f'<p class="note">{html.escape(" ".join(table.notes))}</p>')
    return "\n".join([*lines, "</section>\n"])
