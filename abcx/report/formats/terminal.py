"""Sections for a terminal: tables that fit its width, with real bold, and the verdict last."""

import sys
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from rich import box
from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table as Grid
from rich.text import Text

from abcx.report.formats.escape import hyphens, one_line
from abcx.report.formats.layout import split
from abcx.report.section import Section
from abcx.report.table import Table, TableCell

_GAP = 2
_NARROWEST_PROSE = 20
_LONGEST_LINE = 110


def screen(sections: list[Section]) -> str:
    """The text for standard output, with its escape codes."""
    headed = len(sections) > 1
    return _drawn(lambda width: (_section(one, width, headed=headed) for one in sections))


def screen_of(tables: list[Table], verdict: list[str]) -> str:
    """As `screen`, for tables that come from no study."""
    ending = [_text("Verdict", "bold"), *map(_text, verdict)]
    return _drawn(lambda width: [*(_table(table, width) for table in tables), ending])


def _drawn(groups: Callable[[int], Iterable[Iterable[RenderableType]]]) -> str:
    console = Console(file=sys.stdout, markup=False, emoji=False, highlight=False)
    with console.capture() as captured:
        for piece in chain.from_iterable(groups(console.width)):
            console.print(piece, width=min(console.width, _LONGEST_LINE) if isinstance(piece, Text) else None)
    return captured.get().rstrip("\n") + "\n"


def _section(section: Section, width: int, *, headed: bool) -> Iterator[RenderableType]:
    if headed:
        yield from (_text(section.heading, "bold underline"), "")
    for table in section.tables:
        yield from _table(table, width)
    for figure in section.figures:
        yield from (_text(f"{figure.title}: {figure.file_name}", "bold"), _text(figure.note, "dim"), "")
    yield from (_text(section.method, "dim") if section.method else _text(section.excuse), "")
    if section.method and section.verdict:
        yield _text("Verdict", "bold")
        yield from map(_text, [*section.verdict, ""])


def _table(table: Table, width: int) -> Iterator[RenderableType]:
    yield _text(table.title, "bold")
    yield from _grids(table, width)
    yield from (_text(warning, "yellow") for warning in table.warnings)
    yield from (_text(" ".join(table.notes), "dim"), "")


def _text(words: str, style: str = "") -> Text:
    return Text(hyphens(one_line(words)), style)


def _widths(table: Table, room: int) -> list[int]:
    """A heading may wrap, and so may a long label or a column of words."""
    rows = [row for group in table.groups() for row in group] + table.foot()
    marked = list(map(table.marked, range(len(table.header))))
    needed = [
        max(
            1,
            *(cell_len(row[column].text) + _room(row[column], marked[column]) for row in rows),
            *map(cell_len, heading.split()),
        )
        for column, heading in enumerate(table.header)
    ]
    whole = [max(width, cell_len(heading)) for width, heading in zip(needed, table.header, strict=True)]
    if _fits(whole, room):
        return whole
    widths = [min(width, max(_NARROWEST_PROSE, room // 3)) for width in needed]
    # What is left beside the keys bounds every other column, and a last one of words takes what is spare.
    while (left := room - sum(width + _GAP for width in widths[: table.keys])) < min(room // 2, max(widths)):
        widest = max(range(table.keys), key=widths.__getitem__)
        if widths[widest] == 1:
            break
        widths[widest] -= 1
    widths[table.keys :] = [max(min(width, left), 1) for width in widths[table.keys :]]
    if len(widths) - 1 in table.prose:
        spare = room - sum(width + _GAP for width in widths[:-1])
        widths[-1] = min(needed[-1], spare if spare >= _NARROWEST_PROSE else max(left, 1))
    return widths


def _fits(widths: list[int], room: int) -> bool:
    return sum(widths) + _GAP * (len(widths) - 1) <= room


def _grids(table: Table, room: int) -> Iterator[RenderableType]:
    if table.parts and not _fits(_widths(table, sys.maxsize), room):
        table = table.stacked()
    if table.titles and _fits(_widths(table.titled(), sys.maxsize), room):
        table = table.titled()
    widths, left = _widths(table, room), table.flush_left
    for part, columns in enumerate(split(table, [width + _GAP for width in widths], room + _GAP)):
        if part:
            yield ""
        grid = Grid(
            box=box.HORIZONTALS, show_edge=False, padding=(0, 1, 0, 0), pad_edge=False, header_style=""
        )
        for column in columns:
            heading = _text(table.header[column])
            grid.add_column(
                heading, justify="left" if left[column] else "right", overflow="fold", width=widths[column]
            )
        marked = {column: table.marked(column) for column in columns}
        for rows in ([row for group in table.groups() for row in group], table.foot()):
            for row in rows:
                grid.add_row(*(_entry(row[column], marked[column]) for column in columns))
            grid.add_section()
        yield grid


def _room(cell: TableCell, marked: bool) -> int:
    """In a column with marks, the digits line up whether a mark, a bracket or nothing follows them."""
    if not marked or cell.signed:
        return 0
    return 1 if cell.text.startswith("(") else 2


def _entry(cell: TableCell, marked: bool) -> RenderableType:
    text = Text.assemble((one_line(cell.text), "bold" if cell.best else ""))
    return Padding(text, (0, _room(cell, marked), 0, 0)) if marked else text
