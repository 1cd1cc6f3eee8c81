"""Numbers as table cells, and the pieces that the tables share."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from abcx.analysis.comparison import means_tie, withdrawn
from abcx.analysis.measures import CELL
from abcx.report.basis import floors
from abcx.report.study import Study
from abcx.report.table import Row, Table, TableCell, as_cells
from abcx.report.words import count, listed

Format = Callable[[float], TableCell]

ABSENT = TableCell("n/a", math.nan)
INFEASIBLE = TableCell("infeasible")
BOLD = "Bold marks the best, unless all tie."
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
    unknown, infeasible = not study.problems["on_error"].all(), study.cells["infeasible"].any()
    notes = [ON_VALUES] * bool(unknown) + maximised(study.problems[~study.problems["on_error"]])
    return notes + [FEASIBLE_ONLY] * bool(infeasible)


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


def keys(case: tuple[str, int]) -> list[str]:
    return [case[0], str(case[1])]


def left_out(cells: pd.DataFrame, kept: pd.DataFrame) -> list[str]:
    """Notes on the problems of `cells` that a measure across problems could not use."""
    notes, in_force = [], cells[~withdrawn(cells)]
    if len(in_force) < len(cells):
        notes.append("F2, which CEC 2017 withdrew, counts in no ranking.")
    if lost := len(in_force.groupby(["problem", "dim"])) - len(kept.groupby(["problem", "dim"])):
        notes.append(f"Left out, as some variant has no result there: {count(lost, 'problem')}.")
    return notes


def table(
    study: Study,
    name: str,
    title: str,
    header: Iterable[str],
    rows: Sequence[Row],
    notes: Iterable[str],
    *,
    of_results: bool = True,
    **layout: Any,
) -> Table:
    """A table of `study`, which carries its name, its sample size and the reasons for any gap."""
    gaps = study.gaps and any(cell.text == ABSENT.text for row in rows for cell in as_cells(row))
    provisos = [note for note in study.provisos if of_results or note not in floors(study.problems)]
    notes = [*notes, *provisos, *(study.gaps if gaps else ()), study.sample]
    header = list(header)
    titles = study.titles if header[0] == "Problem" else {}
    return without_idle_decimals(
        Table(name, study.titled(title), header, rows, notes=notes, titles=titles, **layout)
    )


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
