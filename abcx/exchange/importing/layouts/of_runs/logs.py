"""Tells a row for each checkpoint from a row for each run, by the figures, and joins the former into runs.

In a log some column climbs while the result never worsens, and starts again with each run.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

from abcx.competitions import COMPETITIONS, FLOOR
from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import Row
from abcx.exchange.importing.layouts.headed import HeadedTable
from abcx.exchange.importing.numbers import is_number
from abcx.exchange.importing.tidy import Reading, UnclearError, by_cell, few, grouped, shown_checkpoints

_NO_PROGRESS = re.compile(r"|.*seed|id|no|nr|row|index|idx|unnamed\d+|np|pop(ulation)?(size)?")
_UNITS = ("evals", "share", "iterations", None)  # where several columns climb, the first of these counts
_NO_SETTING = re.compile(r"instance(id)?|iid|host(name)?|node|machine|worker|date|batch|job(id)?|.*time.*")
_OF_MEASURES = re.compile(r"(?i)metric|indicator|measure")
_CURVE = 100  # rows, which is more than a cell usually has runs
_FLAGS = {"true", "false", "yes", "no", "0", "1"}


class _Trend:
    """The rows of each cell or numbered run, cut wherever one column stops climbing."""

    def __init__(self, groups: list[list[int]], stages: list[float], results: list[float]) -> None:
        self.stages = stages
        self.stretches: list[list[int]] = []
        for group in groups:
            for place, index in enumerate(group):
                if not place or stages[index] <= stages[group[place - 1]]:
                    self.stretches.append([])
                self.stretches[-1].append(index)
        steps = [results[b] - results[a] for stretch in self.stretches for a, b in pairwise(stretch)]
        self.steps = len(steps)
        self.drops, self.rises = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
        self.restarts = len(self.stretches) > len(groups)
        self.alike = len({stages[stretch[0]] for stretch in self.stretches}) == 1
        self.falls = not self.rises and all(len(stretch) > 1 for stretch in self.stretches)


def as_runs(
    table: HeadedTable, readings: list[Reading], rows: list[Row], unused: list[int]
) -> tuple[list[Reading], int | None]:
    """The runs, and the column of checkpoints if the rows were a log. Each of `rows` gave one reading."""
    groups = list(grouped(range(len(readings)), lambda index: _identity(readings[index])).values())
    results = [_result(reading) for reading in readings]
    if "checkpoint" in table.columns:
        return _by_hand(table, readings, rows, groups, results), table.columns["checkpoint"]
    if len(groups) == len(readings):
        return readings, None
    counts = [table.columns[role] for role in ("evals", "cycles") if role in table.columns]
    seed = next((c for c in unused if headings.squeezed(table.titles[c]).endswith("seed")), None)
    runs = groups if seed is None else _by_column(groups, rows, seed)
    doubtful = []
    climbing = [] if "rows" in table.options.headings("run") else [*counts, *unused]
    for column in sorted(climbing, key=lambda c: _UNITS.index(headings.progress_unit(table.titles[c]))):
        if (stages := _stages(table, rows, column)) is None:
            continue
        ordered = [sorted(run, key=stages.__getitem__) for run in runs] if "run" in table.columns else runs
        trend = _Trend(ordered, stages, results)
        numbered = "run" in table.columns or seed is not None
        verdict = _verdict(trend, table.titles[column], counted=column in counts, numbered=numbered)
        lost = next((row for row, stage in zip(rows, stages, strict=True) if math.isnan(stage)), None)
        if lost and verdict != "runs":
            raise UnclearError(
                f"{table.sheet.place(lost)}: '{table.titles[column]}' seems to count the progress of each "
                "run, but has no number here. Fill it in.",
                {"If each row is a run": ["--column", "run=rows"]},
            )
        if verdict == "log":
            firsts = grouped((stretch[0] for stretch in trend.stretches), lambda i: _identity(readings[i]))
            _refuse_settings(
                table, list(firsts.values()), rows, [c for c in unused if c not in (column, seed)]
            )
            return _joined(table, readings, trend, column), column
        if verdict == "doubt":
            doubtful.append(column)
    if doubtful:
        raise UnclearError(
            f"{readings[0].where}: the column '{table.titles[doubtful[0]]}' could count the progress of a "
            "run, so it is not clear whether each row is a run.",
            {
                "If each row is a checkpoint": table.argument("checkpoint", doubtful[0]),
                "If each row is a run": ["--column", "run=rows"],
            },
        )
    _refuse_settings(table, groups, rows, unused)
    # A table that has a column of problems and calls its figures errors or values may be sorted by them.
    sortable = "problem" in table.columns and "result" not in table.columns
    ignored = "ignore" in table.roles
    if "run" in table.columns or seed is not None or ignored or (sortable and max(map(len, groups)) < _CURVE):
        return readings, None
    return unless_curves(table, readings, "rows"), None


def converges(lines: Iterable[Sequence[float]], fewest: int = 8) -> bool:
    """Whether lines of figures fall as a run's best result does, and too often for chance."""
    steps = [after - before for line in lines for before, after in pairwise(line)]
    drops = sum(step < 0 for step in steps)
    return drops >= fewest and 20 * sum(step > 0 for step in steps) <= drops


def unless_curves(table: HeadedTable, readings: list[Reading], axis: str) -> list[Reading]:
    """Unnumbered runs whose figures only fall along `axis` are more likely one run's progress."""
    cells = by_cell(readings).values()
    if axis in table.options.headings("checkpoint"):
        return _best_of_each(table, cells, axis)
    if _is_one_run(table) and axis not in table.options.headings("run") and any(cell[1:] for cell in cells):
        if all(_result(after) <= _result(before) for cell in cells for before, after in pairwise(cell)):
            return _best_of_each(table, cells, axis)
        raise _unclear_axis(table, axis, "it seems to be of one run, but its figures do not only fall")
    counts_progress = any(
        headings.progress_unit(title)
        for c, title in enumerate(table.titles)
        if c != table.columns.get("evals")
    )
    falling = converges(([_result(run) for run in cell] for cell in cells), 2 if counts_progress else 8)
    if falling and axis not in table.options.headings("run"):
        raise _unclear_axis(table, axis, f"the figures fall along the {axis}, as a convergence curve does")
    return readings


def _is_one_run(table: HeadedTable) -> bool:
    """By the name of its file, or as Optuna's table of a study's evaluations."""
    return "problem" not in table.columns and (
        table.context.run is not None or "datetime_start" in table.titles
    )


def _best_of_each(table: HeadedTable, cells: Iterable[list[Reading]], axis: str) -> list[Reading]:
    table.account.remark(f"The {axis} are the progress of one run, and only the best is kept.")
    return [
        min((run for run in cell if not math.isnan(_result(run))), key=_result, default=cell[-1])
        for cell in cells
    ]


def _unclear_axis(table: HeadedTable, axis: str, why: str) -> UnclearError:
    return UnclearError(
        f"{table.sheet.place(table.header[-1])}: {why}.",
        {
            f"If the {axis} are the progress of one run": ["--column", f"checkpoint={axis}"],
            f"If the {axis} are runs": ["--column", f"run={axis}"],
        },
    )


def _identity(reading: Reading) -> tuple[object, ...]:
    return reading.cell, reading.run


def _result(reading: Reading) -> float:
    figures = reading.figures
    result = figures.get("error", figures.get("best", float("nan")))
    return -result if reading.rules.get("maximize") and "error" not in figures else result


def _stages(table: HeadedTable, rows: list[Row], column: int) -> list[float] | None:
    """A column's numbers, with NaN for any gap, if it has few gaps and is not known to be something else."""
    if any(table.titles) and _NO_PROGRESS.fullmatch(headings.squeezed(table.titles[column])):
        return None
    texts = [row.cells[column].removesuffix("%") for row in rows]
    if 4 * sum(not is_number(text) for text in texts) > len(texts):
        return None
    try:
        return [table.numbers.real(text, "a checkpoint") if is_number(text) else math.nan for text in texts]
    except InputError:
        return None


def _by_column(groups: list[list[int]], rows: list[Row], column: int) -> list[list[int]]:
    return [part for group in groups for part in grouped(group, lambda i: rows[i].cells[column]).values()]


def _verdict(trend: _Trend, title: str, *, counted: bool, numbered: bool) -> str:
    """One of log, runs and doubt. A `counted` column, of evaluations or cycles, is usual for runs too.

    Runs in any order fall at n steps in a row once in 2^n tables or less, so a few such steps prove little.
    """
    unit = headings.progress_unit(title)
    of_progress = bool(unit) and not counted
    repeats = trend.restarts and trend.alike
    if not trend.falls:
        regular = len(trend.stretches) <= trend.steps
        nearly_falls = trend.drops >= 3 and 4 * trend.rises <= trend.drops
        suspect = nearly_falls and (unit or trend.alike or trend.drops > 20)
        return "doubt" if regular and (suspect or (of_progress and repeats)) else "runs"
    by_run = not trend.restarts if numbered else repeats
    if by_run and (of_progress or trend.drops >= (1 if unit else 2)):
        return "log"
    if unit and trend.drops >= (6 if counted else 1 if unit == "share" else 3):
        return "log"
    whole = all(stage.is_integer() for stage in trend.stages)
    return "doubt" if trend.drops >= (2 if unit or whole else 5) else "runs"


def _by_hand(
    table: HeadedTable,
    readings: list[Reading],
    rows: list[Row],
    groups: list[list[int]],
    results: list[float],
) -> list[Reading]:
    column = table.columns["checkpoint"]
    stages = [
        float(table.number(row.cells[column].removesuffix("%"), "the checkpoint", row, column))
        for row in rows
    ]
    if "run" in table.columns:
        groups = [sorted(group, key=stages.__getitem__) for group in groups]
    trend = _Trend(groups, stages, results)
    if trend.rises:
        table.account.remark(
            f"A run of {table.sheet.name} gets worse at some checkpoint. Its last row is its result."
        )
    return _joined(table, readings, trend, column)


def _refuse_settings(table: HeadedTable, groups: list[list[int]], rows: list[Row], unused: list[int]) -> None:
    """A column that splits each cell evenly is a setting, whose values must not be pooled."""
    crowded = [group for group in groups if len(group) > 1]
    least = 1 if "run" in table.columns else 2
    for column in unused if crowded else ():
        if least > 1 and _NO_SETTING.fullmatch(headings.squeezed(table.titles[column])):
            continue
        tallies = [Counter(rows[index].cells[column] for index in group) for group in crowded]
        values = set(tallies[0])
        even = all(
            set(t) == values and len(set(t.values())) == 1 and min(t.values()) >= least for t in tallies
        )
        named = len(values) > 1 and all(map(names.is_algorithm, values)) and "variant" not in table.columns
        if named or (even and len(values) > 1 and not {value.lower() for value in values} <= _FLAGS):
            raise UnclearError(
                f"{table.sheet.place(rows[crowded[0][1]])}: the column '{table.titles[column]}' divides the "
                f"runs of one problem into groups ({few(list(tallies[0]))}).",
                _ways_to_divide(table, column, list(tallies[0])),
            )


def _ways_to_divide(table: HeadedTable, column: int, values: list[str]) -> dict[str, list[str]]:
    ways, title = {}, table.titles[column]
    if any(map(headings.is_measure, values)) or _OF_MEASURES.search(title):
        for kept in [value for value in values if not headings.is_measure(value)][:2]:
            others = [word for value in values if value != kept for word in ("--column", f"ignore={value}")]
            ways[f"If the results are the rows of {kept}"] = others
    else:
        if "dim" not in table.columns and all(map(str.isdigit, values)):
            ways[f"If '{title}' is the dimension"] = table.argument("dim", column)
        ways |= table.way_to_add_to_name(column)
    pooled = [column, *table.roles.get("run", ())]
    return ways | {"To pool the groups": table.arguments("ignore", pooled)}


def _joined(table: HeadedTable, readings: list[Reading], trend: _Trend, column: int) -> list[Reading]:
    stages, title = trend.stages, table.titles[column]
    ends = Counter((readings[s[0]].problem, readings[s[0]].dim, stages[s[-1]]) for s in trend.stretches)
    usual: dict[object, float] = {}
    for (*case, end), _ in sorted(ends.items(), key=lambda item: (item[1], item[0][2])):
        usual[tuple(case)] = end
    shared = len(set(stages)) <= max(map(len, trend.stretches))  # all runs have the same checkpoints
    scale, runs = Scale(table, title, headings.progress_unit(title), max(stages)), []
    for stretch in trend.stretches:
        last = readings[stretch[-1]]
        end = max(stages) if scale.whole else usual[last.problem, last.dim]
        if shared and stages[stretch[-1]] < end and _result(last) > FLOOR:
            raise InputError(
                f"{last.where}: this run ends at {title} {stages[stretch[-1]]:g}, where others go on to "
                f"{end:g}. Complete it, or delete its rows."
            )
        if any(readings[index].figures["status"] == "failed" for index in stretch):
            last.figures = {"status": "failed", "message": None}
        else:
            last.figures["checkpoints"] = scale.checkpoints(
                last, [stages[index] for index in stretch], [readings[index].figures for index in stretch]
            )
        runs.append(last)
    return runs


class Scale:
    """Turns a log's checkpoints into evaluations, as far as the budget is known."""

    def __init__(self, table: HeadedTable, title: str, unit: str | None, last: float) -> None:
        self._table, self._title, self._unit = table, title, unit
        self.whole = (
            last if last in (1, 100) and unit != "iterations" and (unit != "evals" or last == 1) else None
        )

    def checkpoints(self, run: Reading, stages: Sequence[float], figures: Sequence[dict]) -> list[dict]:
        options = self._table.options
        competition = COMPETITIONS.get(run.problem.partition("/")[0].replace("cec2024", "cec2017"))
        budget = options.budget or (competition and competition.budgets.get(run.dim or options.dim or 0))
        if self.whole and budget:
            factor = budget / self.whole
        elif self._unit == "iterations" and options.budget and stages[-1] > 0:
            factor = options.budget / stages[-1]
        else:
            factor = 100 if self.whole == 1 else 1
            if self._unit != "evals":
                advice = (
                    " Give --budget to have them as evaluations."
                    if self.whole or self._unit == "iterations"
                    else ""
                )
                self._table.account.remark(
                    f"Checkpoints are numbered as in the file ('{self._title}'), though reports will call "
                    f"them evaluations.{advice}"
                )
        marks = {
            round(stage * factor): {
                name: each[name] for name in ("best", "error", "violation") if name in each
            }
            for stage, each in zip(stages, figures, strict=True)
            if 0 <= stage * factor < 2**53
        }
        run.rules = {**run.rules, **shown_checkpoints(list(marks))}
        return [{"evals": evals} | mark for evals, mark in marks.items()]
