"""A sheet that has only numbers, apart from titles, a header and a label for each row."""

import re
from dataclasses import dataclass

from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import BLANKS, Row, Sheet
from abcx.exchange.importing.layouts.headed import SUMS_UP
from abcx.exchange.importing.numbers import Numbers, is_absent, is_figure, is_number
from abcx.exchange.importing.tidy import (
    Account,
    NoResultsError,
    Reading,
)

Lines = list[list[float]]


class AxesError(NoResultsError):
    """A matrix of which it is not clear what the rows and columns are."""


@dataclass
class Matrix:
    """`rows` hold only numbers. `labels` are the words before them, if any; `header` is the row above."""

    sheet: Sheet
    titles: list[Row]
    header: list[str]
    rows: list[Row]
    labels: list[str]
    feet: list[Row]  # rows of words under rows that have no labels


def matrix(sheet: Sheet) -> Matrix | None:
    """The sheet as a matrix, unless words stand among its figures."""
    rows = [row._replace(cells=[_bare(cell) for cell in row.cells]) for row in sheet.rows[:60]]
    first = next((i for i, row in enumerate(rows) if _is_line(row.cells) and not _counts(row.cells)), None)
    if first is None:
        return None
    titles, rows = rows[:first], rows[first:]
    if not all(map(_is_line, (row.cells for row in rows[:2]))):
        return None
    rows += [row._replace(cells=[_bare(cell) for cell in row.cells]) for row in sheet.rows[60:]]
    if not is_figure(rows[0].cells[0]) and any(
        row.cells[1:] and not any(map(is_figure, row.cells)) and not is_absent(row.cells[-1]) for row in rows
    ):
        return None
    if sheet.delimiter == BLANKS:
        rows = [_with_whole_label(row, len(rows[0].cells)) for row in rows]
    labels: list[str] = []
    feet = []
    while is_figure(rows[0].cells[0]) and _is_foot(rows[-1], len(rows[0].cells)):
        feet.append(rows.pop())
    if not is_figure(rows[0].cells[0]):
        labels = [row.cells[0] for row in rows]
        rows = [row._replace(cells=row.cells[1:]) for row in rows]
    return Matrix(sheet, titles, titles[-1].cells if titles else [], rows, labels, feet[::-1])


def _is_foot(row: Row, width: int) -> bool:
    """Whether it starts with a word, and is a statistic or too short to be a damaged row of the matrix."""
    first = row.cells[0]
    is_word = first[:1].isalpha() and not is_figure(first) and not is_absent(first)
    return is_word and (bool(headings.statistic(first)) or 2 * sum(map(is_figure, row.cells)) < width - 1)


def _bare(cell: str) -> str:
    return cell.rstrip(",") if cell.endswith(",") else cell


def _with_whole_label(row: Row, width: int) -> Row:
    extra = len(row.cells) - width
    if extra <= 0 or is_figure(row.cells[0]):
        return row
    return row._replace(cells=[" ".join(row.cells[: extra + 1]), *row.cells[extra + 1 :]])


def _is_line(cells: list[str]) -> bool:
    rest = cells[1:] or cells
    return any(map(is_number, rest)) and all(is_number(cell) or is_absent(cell) for cell in rest)


def _counts(cells: list[str]) -> bool:
    return len(cells) > 2 and (
        headings.counts_up(cells) or (not is_figure(cells[0]) and headings.counts_up(cells[1:]))
    )


def is_headed_by_runs(found: Matrix) -> bool:
    """Whether its header is such as "Run 1, Run 2", over rows that name no problem or algorithm."""
    runs = sum(headings.run_number(cell) is not None for cell in found.header)
    keys = {"problem", "variant", "dim"} & set(map(headings.usual_role, found.header))
    named = any(names.is_problem(label) or re.fullmatch(r"[A-Z][\w-]*", label) for label in found.labels[:1])
    return (2 * runs >= len(found.header) > 0 or _counts(found.header)) and not keys and not named


def drop_statistics(found: Matrix, account: Account) -> None:
    for row in found.feet:
        account.pass_over(SUMS_UP, "row", row.number, found.sheet.name)
    while len(found.labels) > 1 and headings.statistic(found.labels[-1]):
        found.labels.pop()
        account.pass_over(SUMS_UP, "row", found.rows.pop().number, found.sheet.name)
    width = len(found.rows[0].cells)
    header = found.header[-width:] if len(found.header) >= width else []
    others = {
        c
        for c, title in enumerate(header)
        if c and headings.run_number(title) is None and not is_figure(title)
    }
    if others and any(headings.run_number(title) is not None for title in header):
        for column in sorted(others):
            account.pass_over("not a run", "column", header[column], found.sheet.name)
        found.rows = [
            r._replace(cells=[t for c, t in enumerate(r.cells) if c not in others]) for r in found.rows
        ]


def numbers_of(found: Matrix) -> Lines:
    """A row that is all NaN comes back empty."""
    numbers, first, lines = Numbers(found.sheet), found.rows[0], []
    for row in found.rows:
        try:
            if len(row.cells) != len(first.cells):
                raise InputError(
                    f"it has {len(row.cells)} runs, and row {first.number} has {len(first.cells)}. Complete "
                    "the shorter."
                )
            absent = all(map(is_absent, row.cells))
            lines.append([] if absent else [numbers.real(cell, "a result") for cell in row.cells])
        except InputError as error:
            raise InputError(f"{found.sheet.place(row)}: {error}") from None
    return lines


def transposed(lines: Lines, sheet: Sheet) -> Lines:
    if not all(lines):
        raise InputError(f"{sheet.name} has a row without numbers. Fill it in, or delete it.")
    return [list(column) for column in zip(*lines, strict=True)]


def final(
    where: str, case: tuple[str | None, str, int | None], number: float, run: int, kind: str | None
) -> Reading:
    return Reading(where, *case, {"status": "ok", kind or "error": number}, run, unstated=not kind)
