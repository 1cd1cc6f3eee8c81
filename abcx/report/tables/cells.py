"""Numbers as table cells, and the pieces that the tables share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from abcx.analysis.comparison import means_tie, withdrawn
from abcx.analysis.measures import CELL
from abcx.report.captions import Case
from abcx.report.study import Study
from abcx.report.table import MINUS, TALLY, Row, Table, TableCell, as_cells
from abcx.report.words import count, listed

Format = Callable[[float], TableCell]

ABSENT = TableCell("n/a", math.nan)
INFEASIBLE = TableCell("infeasible")
BOLD = "The best is in bold, unless all tie."
_FEWEST_FOR_A_TABLE = 10  # problems, for each dimension to get its own
FEASIBLE_ONLY = "Means and SDs cover the feasible runs; infeasible runs rank last."
ON_VALUES = "Where no optimum is known, the figures are objective values."


def formatted(spec: str) -> Format:
    def cell(number: float) -> TableCell:
        if math.isnan(number):
            return ABSENT
        return TableCell(
            "0" if number == 0 and spec.endswith("e") else format(number + 0.0, spec), number + 0.0
        )

    return cell


error = formatted(".2e")
whole = formatted(".0f")
ratio = formatted(".2f")
share = formatted(".3f")


def value(number: float) -> TableCell:
    """An objective value, which may differ from its rivals only in a late digit."""
    return formatted(".8g" if 1e-2 <= abs(number) < 1e8 else ".5e")(number)


class _Tenths(TableCell):
    """A figure to one decimal, which is dropped only if no such figure in its table needs it."""


def percent(number: float) -> TableCell:
    cell = formatted(".1f")(number)
    return cell if cell is ABSENT else _Tenths(cell.text, cell.value)


def signed(mark: str, before: str = "", number: float | None = None) -> TableCell:
    """A comparison's +, = or -, alone or after some text."""
    return TableCell(f"{before} {mark}".lstrip(), number, signed=True)


def p_value(number: float) -> TableCell:
    """With as many digits as it takes to show on which side of the level of significance it lies."""
    from abcx.analysis.significance import ALPHA

    digits = next((n for n in range(3, 12) if round(number, n) != ALPHA), 3)
    return formatted(".1e" if number < 0.001 else f".{digits}f")(number)


def outcome(cell: Any, measure: str, style: Format) -> TableCell:
    """A statistic of a cell's outcomes, which says so if it is that of an infeasible run or of none."""
    number = getattr(cell, measure)
    if math.isnan(number) and cell.infeasible and (measure != "sd" or cell.infeasible == cell.runs):
        return INFEASIBLE
    return style(number)


def outcome_cost(cell: Any, measure: str) -> tuple[float, float]:
    """For `mark_best`. A mean or SD ignores infeasible runs, so there a cell with fewer comes first."""
    infeasibility = -cell.feasible_rate if measure in ("mean", "sd") else 0
    return infeasibility, getattr(cell, measure) * (1 if measure == "sd" else cell.sign)


def mark_best(
    cells: Sequence[TableCell],
    costs: Sequence[tuple | None] | None = None,
    *,
    sign: int = 1,
    roundings: Sequence[float] | None = None,
) -> list[TableCell]:
    """Marks the cells of least cost, by default `sign` times their value, and those that print the same.

    Means come with their `roundings`, and those that tie with the least are marked too.
    """
    if costs is None:
        costs = [None if cell.value is None else (sign * cell.value,) for cell in cells]
    ranked = {i: cost for i, cost in enumerate(costs) if cost and not any(map(math.isnan, cost))}
    if not ranked:
        return list(cells)
    leader = min(ranked, key=ranked.__getitem__)

    def ties(i: int) -> bool:
        if cells[i].text == cells[leader].text:
            return True
        if roundings is None:
            return False
        return bool(means_tie(ranked[i][-1], ranked[leader][-1], max(roundings[i], roundings[leader])))

    best = {i for i in ranked if ranked[i][:-1] == ranked[leader][:-1] and ties(i)}
    if len(best) == sum(cost is not None for cost in costs) or ranked[leader][-1] == math.inf:
        return list(cells)
    return [replace(cell, best=i in best) for i, cell in enumerate(cells)]


def outcome_line(cells: Sequence[Any], measure: str, style: Format) -> list[TableCell]:
    """One statistic of rival cells, the best marked. None stands for a variant without a cell."""
    entries = [outcome(cell, measure, style) if cell else ABSENT for cell in cells]
    costs = [None if e is ABSENT else outcome_cost(c, measure) for c, e in zip(cells, entries, strict=True)]
    roundings = [getattr(cell, "rounding", 0.0) for cell in cells] if measure == "mean" else None
    return mark_best(entries, costs, roundings=roundings)


def measure_line(cells: Sequence[Any], measure: str, style: Format, sign: int = 1) -> list[TableCell]:
    """One measure of rival cells, the best marked: the least, or with a `sign` of -1 the greatest."""
    numbers = [getattr(cell, measure) if cell else math.nan for cell in cells]
    return mark_best(list(map(style, numbers)), [None if math.isnan(n) else (sign * n,) for n in numbers])


def outcome_style(study: Study) -> dict[tuple[str, int], Format]:
    """Errors are printed to three digits; objective values, where no optimum is known, to more."""
    known = study.problems["on_error"]
    return {case: error if has else value for case, has in zip(study.cases, known, strict=True)}


def outcome_notes(study: Study) -> list[str]:
    notes = []
    if not study.problems["on_error"].all():
        notes += [ON_VALUES, *maximised(study.problems[~study.problems["on_error"]])]
    if study.cells["infeasible"].any():
        notes.append(FEASIBLE_ONLY)
    return notes


def bold_note(variants: Sequence[str]) -> list[str]:
    return [BOLD] if len(variants) > 1 else []


def marks_note(subject: str, test: str) -> str:
    return f"By {test}, {subject} is significantly better (+), worse ({MINUS}) or neither (=)."


def maximised(problems: pd.DataFrame) -> list[str]:
    names = list(problems.loc[problems["maximize"], "problem"].unique())
    return [f"Higher is better on {listed(names)}."] if names else []


def matrix(
    study: Study, frame: pd.DataFrame, variants: list[str], entry: Callable[[Any], TableCell]
) -> list[list]:
    """One row for each problem in `frame`, with the `entry` of each variant's row."""
    found = {tuple(getattr(row, key) for key in CELL): row for row in frame.itertuples(index=False)}
    present = {key[:2] for key in found}
    return [
        [*keys(case), *(entry(found[*case, v]) if (*case, v) in found else ABSENT for v in variants)]
        for case in study.cases
        if case in present
    ]


def sign_totals(frame: pd.DataFrame, variants: list[str], heading: str, marks: str = "+=-") -> list[Row]:
    totals, compared = frame.groupby(["sign", "variant"]).size(), set(frame["variant"])
    return [
        [
            signed(mark, heading),
            "",
            *(str(totals.get((mark, v), 0)) if v in compared else "" for v in variants),
        ]
        for mark in marks
    ]


def tally(tests: pd.DataFrame, variants: list[str], cases: list[Case]) -> list[Row]:
    """The marks on these cases in one row, as in 20/3/6; or no row, if there is no mark."""
    marks: dict[str, list[str]] = {}
    for test in tests.itertuples():
        if (test.problem, test.dim) in cases:
            marks.setdefault(test.variant, []).append(test.sign)
    counts = {variant: "/".join(str(own.count(mark)) for mark in "+=-") for variant, own in marks.items()}
    return [[TableCell(TALLY, signed=True), "", *(counts.get(v, "") for v in variants)]] if marks else []


def has_table_for_each_dimension(study: Study) -> bool:
    scope = study.scope()
    return scope.grid and len(scope.dims) > 1 and len(study.cases) >= _FEWEST_FOR_A_TABLE * len(scope.dims)


def by_dimension(study: Study, table: Table, foot: Callable[[list[Case]], list[Row]]) -> Table:
    """`table` with the `foot` that it has in print. There a suite gets a table for each of its dimensions."""
    if not has_table_for_each_dimension(study):
        return replace(table, in_print=[replace(table, totals=foot(study.cases))])
    tables: list[Table] = []
    for dim in study.scope().dims:
        if rows := [row for row in table.rows if row[1] == str(dim)]:
            name = f"{table.name}-d{dim}" if tables else table.name
            totals = foot([case for case in study.cases if case[1] == dim])
            tables.append(replace(table, name=name, rows=rows, totals=totals))
    return replace(table, in_print=tables)


def with_record(table: Table, subject: str, p_heading: str = "p (Holm)") -> Table:
    """In print, Wins, Ties and Losses are one column that says whose, and the Test's mark follows its p."""
    first = table.header.index("Wins")
    rows: list[Row] = []
    for row in map(as_cells, table.rows):
        record = "/".join(cell.text for cell in row[first : first + 3] if cell.text)
        p, mark = row[-2:]
        rows.append(
            [*row[:first], record, *row[first + 3 : -2], signed(mark.text, p.text) if mark.text else ""]
        )
    header = [*table.header[:first], f"{subject} wins/ties/losses", *table.header[first + 3 : -2], p_heading]
    return replace(table, in_print=[replace(table, header=header, rows=rows)])


def keys(case: tuple[str, int]) -> list[str]:
    return [case[0], str(case[1])]


def left_out(cells: pd.DataFrame, kept: pd.DataFrame) -> list[str]:
    """Notes on the problems of `cells` that a measure across problems could not use."""
    notes, in_force = [], cells[~withdrawn(cells)]
    if len(in_force) < len(cells):
        notes.append("F2, which CEC 2017 withdrew, counts in no ranking.")
    if lost := len(in_force.groupby(["problem", "dim"])) - len(kept.groupby(["problem", "dim"])):
        notes.append(f"Left out, as some algorithm has no result there: {count(lost, 'problem')}.")
    return notes


def table(
    study: Study,
    name: str,
    title: str,
    header: Iterable[str],
    rows: Sequence[Row],
    notes: Iterable[str],
    *,
    method: Iterable[str] = (),
    **layout: Any,
) -> Table:
    """A table of `study`. Its method has the reasons for any gap."""
    if study.gaps and any(cell.text == ABSENT.text for row in rows for cell in as_cells(row)):
        method = [*method, *study.gaps]
    header = list(header)
    made = Table(
        name,
        title[0].upper() + title[1:],
        header,
        rows,
        notes=list(notes),
        method=list(method),
        titles=study.titles if header[0] == "Problem" else {},
        of_study=True,
        **layout,
    )
    return without_idle_decimals(made)


def without_idle_decimals(table: Table) -> Table:
    """`table` with its percentages as whole numbers, if all of them are."""
    if not all(
        c.text.endswith(".0") for row in [*table.rows, *table.totals] for c in row if isinstance(c, _Tenths)
    ):
        return table

    def trimmed(rows: Sequence[Row]) -> list[Row]:
        return [[replace(c, text=c.text[:-2]) if isinstance(c, _Tenths) else c for c in row] for row in rows]

    return replace(table, rows=trimmed(table.rows), totals=trimmed(table.totals))


def columns_as_rows(lead: list[str], variants: Sequence[str], columns: Mapping[str, Sequence]) -> list[Row]:
    """One row per variant, from one list of cells per column."""
    return [[*lead, v, *(column[i] for column in columns.values())] for i, v in enumerate(variants)]
