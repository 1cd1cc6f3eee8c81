"""A sheet cut into blocks, each with its titles, its header and the rows under that."""

import re
from dataclasses import dataclass
from itertools import pairwise

from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import (
    BLANKS,
    COMMENTS,
    MOST_TITLE_ROWS,
    PAGE_FURNITURE,
    Row,
    Sheet,
    trimmed,
)
from abcx.exchange.importing.numbers import is_absent, is_figure
from abcx.exchange.importing.tidy import Options

_MOST_LEVELS = 4
_MOST_FOLDS = 8
# R and Julia print these under the headings.
_COLUMN_TYPE = re.compile(r"<(chr|fct|dbl|int)>|(String|Int|Float)\d*\b")
_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")


@dataclass
class Block:
    """`header` has a row for each level, such as algorithms over Mean and SD."""

    titles: list[Row]
    header: list[Row]
    body: list[Row]


def blocks(sheet: Sheet, options: Options) -> list[Block]:
    """Every row is in one block. There is none if the sheet has no header."""
    found: list[Block] = []
    preamble: list[Row] = []
    pending: list[Row] = []  # the rows without figures since the last that had some
    for row in sheet.rows:
        if not _is_data(row, sheet, options, found[0] if found else None):
            pending.append(row)
            continue
        span = _header(pending, row, options, found[-1] if found else None) if pending else None
        if span:
            found.append(Block(pending[: span.start], pending[span], [*pending[span.stop :], row]))
        elif found:
            found[-1].body += [*pending, row]
        elif len(preamble) < MOST_TITLE_ROWS:
            preamble += [*pending, row]
        else:
            return []
        pending = []
    if not found:
        span = _header(pending, None, options, None)
        return [Block(preamble + pending[: span.start], pending[span], pending[span.stop :])] if span else []
    found[-1].body += pending
    while len(found) > 1 and _is_preamble(found[0], found[1], options):
        settings = found.pop(0)
        preamble += [*settings.titles, *settings.header, *settings.body]
    found[0].titles[:0] = preamble
    return [part for block in found for part in _side_by_side(block, sheet)]


def _side_by_side(block: Block, sheet: Sheet) -> list[Block]:
    """Papers fold a long table, so that a second column of problems stands beside the first."""
    corner = next((row.cells for row in block.header if _heads_problems(row.cells[0])), [])
    starts = [column for column, cell in enumerate(corner) if cell == corner[0]]
    if (
        not 1 < len(starts) <= _MOST_FOLDS
        or sheet.delimiter == BLANKS
        or any(b - a < 2 for a, b in pairwise(starts))
    ):
        return [block]

    def part(rows: list[Row], start: int, stop: int | None) -> list[Row]:
        cut = (Row(row.number, trimmed(row.cells[start:stop])) for row in rows)
        return [row for row in cut if row.cells]

    return [
        Block(part(block.titles, *ends) or block.titles, part(block.header, *ends), part(block.body, *ends))
        for ends in zip(starts, [*starts[1:], None], strict=True)
    ]


def is_comment(row: Row, sheet: Sheet) -> bool:
    first = row.cells[0]
    if _SPREADSHEET_ERROR.fullmatch(first):
        return False
    if sheet.delimiter == BLANKS and (
        first.partition(" ")[0] in COMMENTS or _COLUMN_TYPE.match(first) or PAGE_FURNITURE.search(first)
    ):
        return True
    return first.startswith(COMMENTS) and not (len(row.cells) > 1 and is_figure(row.cells[-1]))


def _is_data(row: Row, sheet: Sheet, options: Options, first: Block | None) -> bool:
    cells = row.cells
    if not any(map(is_figure, reversed(cells))) or is_comment(row, sheet):
        return False
    if len(cells) < 4 and cells[0][:1].isalpha() and names.dimension(row.text):
        return False
    if first is None:
        unnamed_runs = not cells[0] and len(cells) > 2 and headings.counts_up(cells[1:])
        return not (unnamed_runs or headings.header_score(cells, options))
    return cells != first.header[-1].cells


def _heads_problems(corner: str) -> bool:
    return headings.role(corner) == "problem" or headings.perhaps_problem([corner]) is not None


def _names_problems(row: Row) -> bool:
    return "problem" in map(headings.role, row.cells[:20])


def _could_head(row: Row) -> bool:
    """It has several columns, and is neither a divider nor a problem's row that lacks its figures."""
    filled = list(filter(None, row.cells))
    if len(row.cells) < 2 or names.dimension(row.text):
        return False
    return not is_absent(filled[-1]) and 2 * sum(bool(headings.words(cell)) for cell in filled[:50]) > len(
        filled[:50]
    )


def _heads_again(row: Row, options: Options, above: Block) -> bool:
    """Below other figures a row needs more to be a header, as it could be a damaged row of those."""
    filled = list(filter(None, row.cells))[:200]
    if _names_problems(row) or names.dimension(row.cells[0]):
        return True
    if len(filled) == 1 and headings.statistic(filled[0]):
        return False
    if any(row.cells[0] == level.cells[0] or row.cells[1:] == level.cells[1:] for level in above.header):
        return True
    return len(filled) > 1 and 3 * headings.header_score(row.cells, options) > 2 * len(filled)


def _header(pending: list[Row], below: Row | None, options: Options, above: Block | None) -> slice | None:
    """Which of these rows without figures are a header, if any."""
    start = max(len(pending) - MOST_TITLE_ROWS, 0)
    scores = {
        place: headings.header_score(row.cells, options)
        for place, row in enumerate(pending[start:], start)
        if _could_head(row) and (above is None or _heads_again(row, options, above))
    }
    if not scores:
        alone = above is None and below is not None and len(below.cells) == len(pending[-1].cells) == 1
        return slice(len(pending) - 1, len(pending)) if alone else None
    main = max(reversed(scores), key=scores.__getitem__)
    if not scores[main] and below is None:
        return None
    first, last = main, main + 1
    while last < len(pending) and last - first < _MOST_LEVELS and _is_lower_level(pending[last]):
        last += 1
    while first and last - first < _MOST_LEVELS and _is_upper_level(pending[first - 1], pending[first]):
        first -= 1
    return slice(first, last)


def _is_lower_level(row: Row) -> bool:
    filled = list(filter(None, row.cells))
    if all(headings.role(cell) for cell in filled):  # pandas names its index
        return True
    statistics = sum(bool(headings.statistic(cell) or headings.pair(cell)) for cell in filled)
    corner = not row.cells[0] or headings.usual_role(row.cells[0]) in ("variant", "dim")
    return _could_head(row) and (corner or statistics > 1 or _names_problems(row))


def _is_upper_level(row: Row, under: Row) -> bool:
    filled = list(filter(None, under.cells))
    if not _could_head(row) or row.cells[0].startswith(COMMENTS):
        return False
    if len(set(filled)) < len(filled):
        return True
    if set(map(headings.role, filled)) <= {"variant", "problem", "dim"} and headings.statistic(row.cells[0]):
        return True  # pandas prints the names of its index under the headings
    if {"error", "run"} & set(map(headings.usual_role, filled)):
        return False
    corner = row.cells[0]
    if headings.usual_role(corner) in ("error", "best") and _names_problems(under):
        return False  # a title such as "Error values"
    return not corner or bool(headings.usual_role(corner) or headings.perhaps_problem([corner]) is not None)


def _is_preamble(block: Block, following: Block, options: Options) -> bool:
    """Whether a block is a list of settings above the real table, such as "Population,50"."""
    if following.header[0].number > 2 * MOST_TITLE_ROWS:
        return False
    if any(names.is_numbered(cell) for row in block.body for cell in row.cells[:2]):
        return False
    own, other = block.header[-1].cells, following.header[-1].cells
    weak = len(own) <= 2 or not headings.header_score(own, options)
    return weak and len(own) < len(other) and not all(is_figure(row.cells[0]) for row in block.body)
