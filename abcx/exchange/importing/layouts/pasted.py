"""A block whose fields are separated by spaces, as when copied from a PDF, put back into columns.

There an empty field leaves no trace, and a minus may come loose from its figure.
"""

import re
from collections import Counter
from itertools import dropwhile

from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import Row, Sheet
from abcx.exchange.importing.layouts import spans
from abcx.exchange.importing.layouts.blocks import Block, is_comment
from abcx.exchange.importing.numbers import MARK, is_absent, is_figure
from abcx.exchange.importing.tidy import Options, few

ADVICE = (
    "Spaces separate its fields, so put a name that has one in double quotes and write n/a for a missing "
    "figure, or save the table with tabs or commas"
)
_MINUSES = ("-", "\N{MINUS SIGN}", "\N{EN DASH}")
_HEADS_LABELS = re.compile(r"(?i)(metric|measure|stat|statistic|index|indicator|item|criteri(on|a))s?\.?")
_ENDS_IN_NUMBER = re.compile(  # any other number after a name is a figure
    r"(?i)(schwefel\S*( problem)? (1\.2|2\.2[0-6])|(penali[sz]ed|alpine|bohachevsky) [123]"
    r"|hartmann? [36]|shekel (5|7|10))$"
)
_DESCRIBES_PROBLEM = re.compile(r"(?i)(f_?)?(min|opt|optimum|\*)\.?|name|range|type|bias|n")
_KEYS = ("variant", "problem", "dim", "runs")


def in_columns(block: Block, sheet: Sheet) -> Block:
    levels = [row for row in block.header if not is_comment(row, sheet)] or block.header
    header = _levels(levels, sheet) if len(levels) > 1 else levels
    body = _with_lone_problems([_whole_label(row, sheet) for row in block.body])
    results = [row for row in body if len(row.cells) > 1]
    header = _with_missing_headings(header, results)
    width = len(header[-1].cells)
    label = next(filter(None, (_label_place(_with_whole_name(row.cells, width)) for row in results)), 0)
    marks = _Marks(results, width, label, tallied=any(_is_tally(row) for row in body))
    rows: list[Row] = []
    for row in body:
        cells = row.cells
        if len(cells) > 1:
            try:
                cells = marks.settled(_indented(cells, label))
            except InputError as error:
                raise InputError(f"{sheet.place(row)}: {error}") from None
        if "variant" not in map(headings.usual_role, header[-1].cells[:5]):
            cells = _with_whole_name(cells, width)
        if rows and (cells[0].startswith("(") or _lacks_outer_names(cells, rows[-1].cells)):
            cells = [""] * (len(rows[-1].cells) - len(cells)) + cells
        rows.append(Row(row.number, cells))
    return Block(block.titles, header, rows)


def with_spans(block: Block, sheet: Sheet) -> Block:
    """A table copied from a web page has tabs, but none for the cells that a name spans."""
    header, body = block.header, block.body
    widest = max((len(row.cells) for row in body), default=0)
    lacks_spans = 0 < header[0].fields < widest and all(header[0].cells[1:])
    if len(header) > 1 and (headings.statistic(header[-1].cells[0]) or lacks_spans):
        header = _levels([Row(row.number, list(filter(None, row.cells))) for row in header], sheet)
    width = max(len(row.cells) for row in header)
    label = next((place for row in body if (place := _label_place(row.cells))), 0)
    rows: list[Row] = []
    for row in body:
        spanned = label and not is_figure(row.cells[0]) and not names.is_problem(row.cells[0])
        if spanned and row.fields + label == width and all(map(is_figure, row.cells[1:2])):
            row = Row(row.number, [""] * label + row.cells, width)
        elif (
            rows
            and row.fields < width == len(rows[-1].cells)
            and _lacks_outer_names(row.cells, rows[-1].cells)
        ):
            row = Row(row.number, [""] * (width - len(row.cells)) + row.cells, width)
        rows.append(row)
    return Block(block.titles, header, rows)


def _with_lone_problems(rows: list[Row]) -> list[Row]:
    """A problem's name that stood above or between its rows of Mean and SD joins the row below."""
    joined: list[Row] = []
    for row in rows:
        above = joined[-1].cells if joined else []
        if len(above) == 1 and names.is_numbered(above[0]) and headings.statistic(row.cells[0]):
            joined[-1] = Row(row.number, above + row.cells)
        else:
            joined.append(row)
    return joined


def _lacks_outer_names(cells: list[str], above: list[str]) -> bool:
    """A name that spans several rows stands once, so the later rows start at the next name."""
    lacking = len(above) - len(cells)
    if not 0 < lacking < len(above) - 1 or any(map(is_figure, above[:lacking])):
        return False
    kinds = (names.is_problem, names.is_algorithm, names.USUAL_DIMENSIONS.__contains__)
    inner = cells[0], above[lacking]
    if any(is_figure(name) and not name.isdigit() for name in inner):  # 1.0E+00 has capitals too
        return False
    return any(all(map(kind, inner)) and not kind(above[0]) for kind in kinds)


def _is_tally(row: Row) -> bool:
    return len(row.cells) == 1 and bool(re.search(r"[-+=\u2212\u2248]/[-+=\u2212\u2248]", row.cells[0]))


def _whole_label(row: Row, sheet: Sheet) -> Row:
    """A comment, a line of words or a row of totals is one field."""
    cells = row.cells
    leading = next((place for place, cell in enumerate(cells) if is_figure(cell)), len(cells))
    label = " ".join(cells[:leading])
    foot = headings.sums_up(cells[0]) and not headings.statistic(label) and cells[0] not in ("Rank", "rank")
    foot = foot and not (cells[0].lower() == "sum" and names.is_problem(label))
    if foot and leading == len(cells) and not headings.words(cells[0]):
        return Row(row.number, cells[:1])
    if is_comment(row, sheet) or (leading == len(cells) and not is_absent(cells[-1])):
        return Row(row.number, [row.text])
    return Row(row.number, [label]) if foot or label in ("Rank", "rank") else row


def _label_place(cells: list[str]) -> int:
    return next((place for place, cell in enumerate(cells[:4]) if headings.statistic(cell)), 0)


def _indented(cells: list[str], label: int) -> list[str]:
    return [""] * label + cells if headings.statistic(cells[0]) or headings.is_unkept(cells[0]) else cells


def _with_whole_name(cells: list[str], width: int) -> list[str]:
    """Joins "F1 Bent Cigar" or "Schwefel 2.22", if the row is too long by those words."""
    extra = len(cells) - width
    if extra <= 0:
        return cells
    if cells[0].isdigit() and cells[1][:1].isalpha():  # its number has a column of its own
        return [cells[0], *_with_whole_name(cells[1:], width - 1)]
    name = " ".join(cells[: extra + 1])
    words = cells[: extra if _ENDS_IN_NUMBER.search(name) else extra + 1]
    if not all(word[:1].isalpha() and not is_figure(word) and not is_absent(word) for word in words):
        return cells
    if any(map(headings.statistic, words)) or (
        not names.is_numbered(words[0]) and any(map(names.is_algorithm, words))
    ):
        return cells
    return [name, *cells[extra + 1 :]]


def _with_missing_headings(header: list[Row], results: list[Row]) -> list[Row]:
    """The column of problems, and that of Mean and SD, often have no heading."""
    if not results:
        return header
    own = header[-1].cells
    first = next((row.cells for row in results if _label_place(row.cells)), results[0].cells)
    first = [cell for cell in first if not re.fullmatch(MARK, cell)]
    if first and names.is_numbered(first[0]) and not headings.header_score(own[:1], Options()):
        first = [
            first[0],
            *dropwhile(lambda cell: cell.isalpha() and not headings.statistic(cell), first[1:]),
        ]
    missing, gaps = len(first) - len(own), []
    corner = not own[0] or (headings.header_score(own[:1], Options()) and not headings.statistic(own[0]))
    indexed = len(results) > 1 and headings.counts_up([row.cells[0] for row in results[:50]])
    if headings.usual_role(own[0]) == "run" and not "".join(first[1:2]).isdigit():
        indexed = False
    labelled = names.is_problem(first[0]) or headings.statistic(first[0]) if first else False
    if missing > 0 and ((not corner and labelled) or (indexed and corner)):
        gaps.append(0)
    if missing > len(gaps) and (label := _label_place(first)) and not any(map(_HEADS_LABELS.fullmatch, own)):
        gaps.append(label)
    if missing != len(gaps):
        return header
    widened = [Row(row.number, list(row.cells)) for row in header]
    for row in widened:
        for gap in gaps:
            row.cells.insert(gap, "")
    return widened


def _levels(header: list[Row], sheet: Sheet) -> list[Row]:
    """Two rows, with each algorithm over the first of its columns."""
    cells = [cell for row in header for cell in row.cells]
    keys = [cell for cell in cells if headings.role(cell) in _KEYS]
    if (perhaps := headings.perhaps_problem(cells)) is not None:
        keys.insert(0, cells[perhaps])
    if extra := [
        cell
        for cell in header[0].cells
        if _DESCRIBES_PROBLEM.fullmatch(cell) and cell not in header[-1].cells
    ]:
        keys = sorted([*keys, *extra], key=cells.index)
    levels = [[cell for cell in row.cells if cell not in keys] for row in header]
    across = any(names.is_problem(cell) or names.dimension(cell) for cell in levels[0])
    if any(headings.usual_role(key) == "variant" for key in keys) and all(levels[:2]) and not across:
        keys = [key for key in keys if headings.usual_role(key) != "variant"]  # it heads the row of names
    *upper, under = filter(None, levels) if any(levels) else [[]]
    if not upper:
        index = header[-1].cells if set(header[-1].cells) <= set(keys) else keys  # as pandas prints it
        rest = [cell for cell in cells if cell in under or (cell in keys and cell not in index)]
        return [Row(header[-1].number, index + rest)]
    groups = spans.groups(under)
    if len(upper) > 1 or len(upper[0]) != len(groups):
        raise InputError(
            f"{sheet.place(header[0])}: it is not clear which of {few(upper[0])} has which columns. {ADVICE}."
        )
    over = [
        name if place == group[0] else ""
        for name, group in zip(upper[0], groups, strict=True)
        for place in group
    ]
    keys = ["optimum" if headings.statistic(key) else key for key in keys]  # Min. is no algorithm's best
    return [Row(header[0].number, [""] * len(keys) + over), Row(header[-1].number, keys + under)]


class _Marks:
    """Tells a loose minus that is a test's mark from one that is the next figure's sign."""

    def __init__(self, rows: list[Row], width: int, label: int, *, tallied: bool) -> None:
        self._width = width
        self._signed = False  # whether some minus can only be a sign
        self._certain: set[int] = set()  # columns after which something can only be a mark
        followed: Counter[int] = Counter()
        long = [cells for row in rows if len(cells := _indented(row.cells, label)) > width]
        for cells in long:
            for column, _, role in self._loose(cells):
                followed[column] += 1
                self._signed |= role == "sign"
                if role == "mark":
                    self._certain.add(column)
        self._tested = tallied or bool(self._certain)
        self._always = {column for column, times in followed.items() if times >= len(long)}

    def _loose(self, cells: list[str]) -> list[tuple[int, int, str]]:
        """For each loose symbol: how many figures precede it, its place, and "sign", "mark" or "either"."""
        found: list[tuple[int, int, str]] = []
        figures = 0
        for place in range(1, len(cells)):
            if not re.fullmatch(MARK, cells[place]):
                figures += is_figure(cells[place])
                continue
            if cells[place] not in _MINUSES or place + 1 == len(cells) or not is_figure(cells[place + 1]):
                role = "mark"
            else:
                role = "either" if place > 1 and is_figure(cells[place - 1]) else "sign"
            found.append((figures, place, role))
        return found

    def settled(self, cells: list[str]) -> list[str]:
        if len(cells) <= self._width:
            return cells
        loose, cells = self._loose(cells), list(cells)
        negative = any(role == "sign" for _, _, role in loose) or any(
            cell[0] in _MINUSES and is_figure(cell) for cell in filter(None, cells)
        )
        for column, place, role in loose:
            if role == "either" and self._signed and not self._tested:
                role = "sign"
            elif role == "either" and (
                negative or not self._tested or column not in self._certain | self._always
            ):
                raise InputError(
                    f"the '{cells[place]}' before {cells[place + 1]} could be its sign or a test's mark. "
                    "Join a sign to its figure, and a mark to the figure before it."
                )
            if role == "sign":
                cells[place + 1] = f"-{cells[place + 1]}"
        dropped = {place for _, place, _ in loose}
        return [cell for place, cell in enumerate(cells) if place not in dropped]
