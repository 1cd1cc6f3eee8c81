"""A paper's table of means and SDs, with the algorithms in rows or in columns."""

import math
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from abcx.errors import InputError
from abcx.exchange.importing import spaced
from abcx.exchange.importing.entries import Entry, Table, at, checked_error, name
from abcx.exchange.importing.headings import kind, named_statistic, statistic
from abcx.exchange.importing.numbers import is_number
from abcx.exchange.importing.sheets import Row

_KEYS = ("variant", "problem", "dim", "runs")
_MARKS = re.compile(rf"^\*+|(?<=[\d)\s])\s*((?>{spaced.MARK})\s*)+$")
_PAIR = re.compile(r"(?P<mean>[^()]*?)\s*(?:\((?P<within>[^()]+)\)|(?:\xb1|\+/?-)\s*(?P<after>[^()]+))")
_FOOT = re.compile(
    r"(?i)((mean|average|avg|overall|total|final|friedman)\W*)*(rank(s|ing)?|total|average|overall|wins)\W*"
    r"|[-+=~wtl/\s\u2212\u2248]*/[-+=~wtl/\s\u2212\u2248]*|(total\s*)?[-+=\u2212\u2248]"
)
_ABSENT = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "n.a.", "nan")


class _Column(NamedTuple):
    """`heading` names its statistic, unless each row does."""

    variant: str | None
    heading: str = ""


class Summary:
    """A table read as a summary. It is none if it has no `columns`."""

    def __init__(self, table: Table) -> None:
        self._table, self._body = table, table.body
        self._headings, names = self._header()
        if table.sheet.delimiter == spaced.BLANKS:
            self._body = list(self._in_columns())
        keys = [table.columns.get(key) for key in _KEYS]
        free = [column for column in range(len(self._headings)) if column not in keys]
        self._labels = next(
            (c for c in free if any(statistic(text) == "mean" for text in self._texts(c))), None
        )
        self.columns = self._columns([column for column in free if column != self._labels], names)

    def _in_columns(self) -> Iterator[Row]:
        above: list[str] = []
        for row in self._body:
            feet = [words for words in (" ".join(row.cells[:2]), row.cells[0]) if _FOOT.fullmatch(words)]
            if feet:
                yield Row(row.number, feet[:1])
            else:
                above = spaced.in_columns(row.cells, above, len(self._headings))
                yield Row(row.number, above)

    def _texts(self, column: int) -> Iterator[str]:
        return (row.cells[column] for row in self._body[:100] if column < len(row.cells))

    def _header(self) -> tuple[list[str], list[str]]:
        """The headings, and the algorithm over each where the header has two rows."""
        table, own = self._table, self._table.header.cells
        below = self._body[0].cells if self._body else []
        if "mean" in map(statistic, below) and not any(is_number(_parts(text)[0]) for text in below):
            over, headings, self._body = own, below, self._body[1:]
        elif list(map(statistic, own)).count("mean") > 1 and table.above:
            over, headings = table.above[-1].cells, own
        else:
            return own, [""] * len(own)
        keys = [column for column, role in enumerate(table.roles) if role in _KEYS]
        if table.sheet.delimiter == spaced.BLANKS:
            with at(table.sheet, table.header):
                over, headings = spaced.spanned(over, headings, [own[column] for column in keys])
        pairs, names = list(zip_longest(over, headings, fillvalue="")), [""]
        for column, (text, under) in enumerate(pairs):  # a name spans the columns up to the next
            names.append(text if text and under and column not in keys else names[-1])
        return [under for _, under in pairs], names[1:]

    def _columns(self, free: list[int], names: list[str]) -> dict[int, _Column]:
        found = {}
        for column in free:
            heading, parts = self._headings[column], [_parts(text) for text in self._texts(column)]
            paired = any(is_number(sd) for _, sd in parts)
            numeric = self._labels is not None and any(is_number(mean) for mean, _ in parts)
            named = named_statistic(heading)
            if statistic(heading):
                found[column] = _Column(names[column] or None, heading)
            elif named and not numeric and (statistic(named[1]) == "mean" or not paired):
                found[column] = _Column(*named)
            elif heading and (paired or numeric):
                found[column] = _Column(None if "variant" in self._table.columns else heading)
        with_mean = {c.variant for c in found.values() if not c.heading or statistic(c.heading) == "mean"}
        return {place: column for place, column in found.items() if column.variant in with_mean}

    def entries(self, remarks: list[str]) -> list[Entry]:
        table, width = self._table, len(self._headings)
        table.refuse_repeats(*_KEYS)
        used = {*self.columns, self._labels, *(table.columns.get(key) for key in _KEYS)}
        if unused := [text for column, text in enumerate(self._headings) if text and column not in used]:
            remarks.append(f"Columns of {table.sheet.name} that are not used: {', '.join(unused[:12])}.")
        found: dict[tuple, Entry] = {}
        keys, passed = {table.columns[key]: "" for key in _KEYS if key in table.columns}, []
        for row in self._body:
            with at(table.sheet, row) as where:
                if self._sums_up(row.cells):
                    passed.append(str(row.number))
                    continue
                cells = table.cells(row, width)
                label = "mean" if self._labels is None else cells[self._labels]
                if not statistic(label):
                    passed.append(str(row.number))
                    continue
                # A paper names a problem once, for all of its rows. Its number of runs is not handed on.
                if any(cells[column] for column in keys) and "runs" in table.columns:
                    keys[table.columns["runs"]] = ""
                keys = {column: cells[column] or earlier for column, earlier in keys.items()}
                self._read([keys.get(column, text) for column, text in enumerate(cells)], label, where, found)
        if passed:
            remarks.append(
                f"Rows of {table.sheet.name} that are not a problem's summary: {', '.join(passed[:12])}."
            )
        return [self._finished(entry) for entry in found.values()]

    def _sums_up(self, cells: list[str]) -> bool:
        """Whether a row is of totals or ranks. "Average" among the rows' labels is a problem's mean."""
        named = {column: text for column, text in enumerate(cells) if text and column != self._labels}
        return bool(
            _FOOT.fullmatch(named.get(self._table.columns["problem"]) or next(iter(named.values()), ""))
        )

    def _read(self, cells: list[str], label: str, where: str, found: dict[tuple, Entry]) -> None:
        table = self._table
        variant, problem, dim = table.cell(cells)
        typed = cells[table.columns["runs"]] if "runs" in table.columns else ""
        runs = table.numbers.count(typed, "the number of runs", 1) if typed else table.options.runs
        for place, column in self.columns.items():
            heading = column.heading or label
            own = name(column.variant, "algorithm") if column.variant else variant
            for measure, text in zip((statistic(heading), "sd"), _parts(cells[place]), strict=True):
                if measure and text.lower() not in _ABSENT:
                    entry = Entry(where, own, problem, dim, {"runs": runs, "of": None}, quoted=True)
                    figures = found.setdefault((own, problem, dim), entry).figures
                    if measure in figures:
                        raise InputError(
                            f"{own or 'the table'} has a second {measure} on {problem} at D={dim}. Delete "
                            "one, or tell them apart by a column named variant or dim."
                        )
                    figures[measure] = table.numbers.decimal(text, f"the {measure}{f' of {own}' * bool(own)}")
                    figures["of"] = figures["of"] or kind(heading)

    def _finished(self, entry: Entry) -> Entry:
        figures = entry.figures
        try:
            if "mean" not in figures:
                raise InputError(f"{entry.variant or 'the row'} has no mean on {entry.problem}. Fill it in.")
            if figures.get("sd", 0) < 0:
                raise InputError(f"the SD is {figures['sd']}, but an SD is never negative. Correct it.")
            figures |= {
                "rounding": _rounding(figures["mean"]),
                "of": "best" if self._table.options.values else figures["of"],
            }
            for measure in ("best", "median", "worst", "mean", "sd"):
                if measure in figures:
                    number, advice = float(figures[measure]), "If these are objective values, add --values."
                    figures[measure] = number if figures["of"] == "best" else checked_error(number, advice)
        except InputError as error:
            raise InputError(f"{entry.where}: {error}") from None
        return entry


def _parts(text: str) -> tuple[str, str]:
    """The figure and the SD of "1.2 (0.3) +", "1.2 ± 0.3", "1.2" or "(0.3)", without a test's mark."""
    text = _MARKS.sub("", text[:200]).strip()
    match = _PAIR.fullmatch(text)
    return (match["mean"], (match["within"] or match["after"]).strip()) if match else (text, "")


def _rounding(mean: Decimal) -> float:
    """Half a unit in the last printed place. A paper's 0 is a result, and no rounding."""
    return (
        float(Decimal(5).scaleb(int(mean.as_tuple().exponent) - 1)) if mean and math.isfinite(mean) else 0.0
    )
