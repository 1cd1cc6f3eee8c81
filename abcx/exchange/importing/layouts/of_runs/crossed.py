"""Runs in a cross table: a column for each run, problem, algorithm or checkpoint."""

from dataclasses import replace
from itertools import pairwise

from abcx.errors import InputError
from abcx.exchange.importing import headings
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.headed import SUMS_UP, HeadedTable
from abcx.exchange.importing.layouts.meanings import Meaning
from abcx.exchange.importing.layouts.of_runs import runs
from abcx.exchange.importing.layouts.of_runs.logs import Scale, unless_curves
from abcx.exchange.importing.numbers import is_figure
from abcx.exchange.importing.tidy import Reading, grouped


def read(table: HeadedTable, columns: dict[int, Meaning]) -> list[Reading]:
    along = any(meaning.checkpoint for meaning in columns.values())
    across = any(meaning.run is not None for meaning in columns.values())
    readings: list[Reading] = []
    gaps: dict[int, str] = {}  # for a column of runs, where it first has none
    for row, context in table.rows(strict=True):
        label = row.cells[table.columns["run"]] if "run" in table.columns else None
        if table.is_foot(row.cells) or _is_statistic(row.cells, label):
            table.pass_row(row, SUMS_UP)
            continue
        if not any(row.cells[column] for column in columns):
            table.pass_row(row, "no figures")
            continue
        with table.at(row) as where:
            case, run = table.case(row.cells, context), runs.run_id(table, label)
            filled = [column for column in columns if row.cells[column]]
            _refuse_gaps(row.cells, columns, where, gaps, across=across or along)
            numbers = {c: float(table.number(row.cells[c], f"'{table.titles[c]}'", row, c)) for c in filled}
            for same in grouped(filled, lambda column: replace(columns[column], checkpoint=None)).values():
                same.sort(key=lambda column: columns[column].checkpoint or ())
                reading = _run(table, where, case, columns[same[-1]], numbers[same[-1]], run)
                if along:
                    _add_checkpoints(table, reading, {c: columns[c] for c in same}, numbers)
                elif len(same) > 1:
                    raise InputError(f"two columns are headed '{table.titles[same[0]]}'. Rename one.")
                readings.append(reading)
    numbered = (
        any(headings.run_number(t) is not None for t in table.titles) if across else "run" in table.columns
    )
    if not along and not numbered:
        readings = unless_curves(table, readings, "columns" if across else "rows")
    table.account.saw(f"runs, with a column for each {_subject(columns)}")
    return readings


def _subject(columns: dict[int, Meaning]) -> str:
    first = next(iter(columns.values()))
    if first.checkpoint or first.run is not None:
        return "checkpoint" if first.checkpoint else "run"
    return "problem" if first.problem else "algorithm"


def _is_statistic(cells: list[str], label: str | None) -> bool:
    if label and not is_figure(label):
        return runs.sums_up_runs(label)
    return bool(headings.statistic(cells[0]))


def _refuse_gaps(
    cells: list[str], columns: dict[int, Meaning], where: str, gaps: dict[int, str], *, across: bool
) -> None:
    """A cell may have fewer runs than others, but a gap among its runs is a lost result."""
    if across:
        for same in grouped(columns, lambda column: columns[column].owner[:3]).values():
            if any(cells[after] and not cells[before] for before, after in pairwise(same)):
                raise InputError(
                    "a result is empty, though later ones are not. Fill it in, or close the gap."
                )
        return
    for column in columns:
        if not cells[column]:
            gaps.setdefault(column, where)
        elif column in gaps and columns[column].problem:
            raise InputError(
                f"{gaps[column]}: a result is empty, though later ones are not. Fill it in, or close the gap."
            )


def _run(
    table: HeadedTable, where: str, case: Context, meaning: Meaning, number: float, run: object
) -> Reading:
    case = replace(case, dim=meaning.dim or case.dim)
    variant = table.variant(meaning.name, case)
    kind = meaning.kind or case.kind or ("best" if "objfname" in table.titles else None)  # EvoloPy's values
    figures = {"status": "ok", kind or "error": number}
    run = run if meaning.run is None else meaning.run
    problem, dim = table.problem(meaning.problem or case.problem, case)
    return Reading(where, variant, problem, dim, figures, run, unstated=not kind, suite=case.titled_suite)


def _add_checkpoints(
    table: HeadedTable, run: Reading, columns: dict[int, Meaning], numbers: dict[int, float]
) -> None:
    marks = [meaning.checkpoint for meaning in columns.values() if meaning.checkpoint]
    measure = "best" if "best" in run.figures else "error"
    scale = Scale(table, table.titles[max(columns)], marks[-1][0], marks[-1][1])
    figures = [{measure: numbers[column]} for column in columns]
    run.figures["checkpoints"] = scale.checkpoints(run, [stage for _, stage in marks], figures)
