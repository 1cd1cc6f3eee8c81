"""Tables of what the runs found: SD, ME, AFE and SR; best to worst; checkpoints; the best points."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from abcx.analysis import measures
from abcx.report.study import Study, View, require
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import AFE

SR_AND_AFE = "SR: percent of runs that reach the target. AFE: mean evaluations to reach it."
_STATISTICS = {"best": "Best", "worst": "Worst", "median": "Median", "mean": "Mean", "sd": "SD"}


def measure_lines(cells: Sequence[Any], style: show.Format) -> dict[str, list[TableCell]]:
    """The lines of the papers' main table for rival cells, without those that their problem lacks."""
    lines = {
        "SD": show.outcome_line(cells, "sd", show.error),
        "ME" if style is show.error else "Mean": show.outcome_line(cells, "mean", style),
    }
    if any(cell and cell.sr >= 0 for cell in cells):
        solved = any(cell and cell.sr > 0 for cell in cells)
        afe = [show.whole(cell.afe) if cell else show.ABSENT for cell in cells]
        lines["AFE"] = show.measure_line(cells, "afe", show.whole) if solved else afe
        lines["SR"] = show.measure_line(cells, "sr", show.percent, sign=-1)
    if any(cell and cell.infeasible for cell in cells):
        lines["Infeasible"] = _infeasible(cells)
    return lines


def results(study: Study) -> list[Table]:
    view = study.view(study.cells, "mean")
    found, styles = view.by_case(), show.outcome_style(study)
    rows: list[Row] = [
        [*show.keys(case), measure, *line]
        for case in study.cases
        if case in found
        for measure, line in measure_lines([found[case].get(v) for v in view.variants], styles[case]).items()
    ]
    notes, method = [], _stopping(study)
    if show.error in styles.values():
        notes.append("ME and SD: mean and standard deviation of the final error.")
    if study.problems["targeted"].any():
        notes.append(SR_AND_AFE)
        method.append(AFE)
    notes += [*show.outcome_notes(study), *show.bold_note(view.variants), *view.notes]
    header = ["Problem", "D", "Measure", *view.variants]
    return [
        show.table(study, "results", "results on each problem", header, rows, notes, method=method, keys=3)
    ]


def statistics(study: Study) -> list[Table]:
    require(study.problems["on_error"].any(), "a problem with a known optimum; try --table values")
    view = study.view(study.cells, "mean")
    notes = show.outcome_notes(study)
    return [_with_t_test(study, view, "statistics", "final error", show.outcome_style(study), notes)]


def values(study: Study) -> list[Table]:
    cells = study.summarised(values=True)
    require(cells["mean"].notna().any() or cells["infeasible"].any(), "objective values, not only errors")
    view = study.view(cells, "mean", values=True)
    notes = [show.FEASIBLE_ONLY] if study.cells["infeasible"].any() else []
    notes += show.maximised(study.problems)
    styles = dict.fromkeys(study.cases, show.value)
    return [_with_t_test(study, view, "values", "final objective value", styles, notes)]


def checkpoints(study: Study) -> list[Table]:
    marks = measures.at_checkpoints(study.runs)
    require(len(marks) > 0, "checkpoints in its config")
    view = study.view(marks, "mean")
    found, styles = view.by_case("evals"), show.outcome_style(study)
    infeasible = bool(marks["infeasible"].any())
    order = ["best", "median", "worst", "mean", "sd"]
    rows: list[Row] = []
    for case in study.cases:
        for evals in sorted(key[2] for key in found if key[:2] == case):
            present = [v for v in view.variants if v in found[*case, evals]]
            columns = _spread([found[*case, evals][v] for v in present], order, styles[case], infeasible)
            rows += show.columns_as_rows([*show.keys(case), f"{evals:.0f}"], present, columns)
    header = ["Problem", "D", "Evaluations", "Variant", *(_STATISTICS[name] for name in order)]
    notes = [show.ON_VALUES] if show.value in styles.values() else []
    if infeasible:
        header.append("Infeasible")
        notes.append(show.FEASIBLE_ONLY)
    notes += [*show.bold_note(view.variants), *view.notes]
    title = f"{'error' if show.error in styles.values() else 'objective value'} at each checkpoint"
    return [show.table(study, "checkpoints", title, header, rows, notes, method=_stopping(study), keys=4)]


def best_point(study: Study) -> list[Table]:
    """On the user's own problems, or on all if there is none."""
    found = View(measures.best_runs(study.runs), study.variants, []).by_case()
    cases = [case for case in study.users_cases or study.cases if case in found]
    require(cases, "a finished run on one of your own problems")
    most = 1000 if study.users_cases else 30
    precise = show.formatted(".10g")
    rows: list[Row] = []
    for case in cases:
        runs = [found[case].get(v) for v in study.variants]
        costs = [(run.violation, run.cost) if run else None for run in runs]
        lines = {"f(x)": show.mark_best([_value(run, precise) for run in runs], costs)}
        if any(run and run.violation > 0 for run in runs):
            lines["Violation"] = [show.error(run.violation) if run else show.ABSENT for run in runs]
        lines["Run"] = [TableCell(str(run.run)) if run else show.ABSENT for run in runs]
        points = [run.x if run and isinstance(getattr(run, "x", None), np.ndarray) else () for run in runs]
        for j in range(min(case[1], most)):
            lines[f"x[{j}]"] = [precise(x[j]) if j < len(x) else show.ABSENT for x in points]
        rows += [[*show.keys(case), name, *line] for name, line in lines.items()]
    notes = ["Each algorithm's best point over all its runs. CSV gives every digit."]
    if any(dim > most for _, dim in cases):
        notes.append(f"Only the first {most} coordinates are shown; abcx.load gives all, as x.")
    header = ["Problem", "D", "Quantity", *study.variants]
    return [show.table(study, "best-point", "the best points found", header, rows, notes, keys=3)]


def _value(run: Any, style: show.Format) -> TableCell:
    if not run:
        return show.ABSENT
    return TableCell(f"infeasible ({show.value(run.best).text})") if run.violation > 0 else style(run.best)


def _with_t_test(study: Study, view: View, name: str, title: str, styles: dict, notes: list[str]) -> Table:
    found = view.by_case()
    infeasible = bool(study.cells["infeasible"].any())
    tested = len(study.variants) > 1 and study.subject in study.variants
    method = _stopping(study)
    if tested:
        from abcx.analysis.significance import ALPHA, t_test

        tests = t_test(view.cells[view.cells["variant"].isin(study.variants)], study.runs, study.subject)
        verdicts = View(tests, study.variants, []).by_case()
        if tests["t"].notna().any():
            notes.append(show.marks_note(study.subject, "Welch's t-test"))
            method.append(
                f"Where t is given, Welch's test is two-sided at the {ALPHA} level, and uncorrected. It does "
                "not apply to two equal constants, a single run, or runs that are infeasible or stopped at "
                "the target."
            )
        if tests["overruled"].any():
            notes.append("Few or tied runs must pass a permutation test too, so a large t can be =.")
    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        present = [v for v in view.variants if v in found[case]]
        columns = _spread([found[case][v] for v in present], list(_STATISTICS), styles[case], infeasible)
        if tested:
            entries = [_t_entries(study, v, verdicts.get(case, {}).get(v)) for v in present]
            columns["t"], columns["Test"] = map(list, zip(*entries, strict=True))
        rows += show.columns_as_rows(show.keys(case), present, columns)
    header = ["Problem", "D", "Variant", *_STATISTICS.values()]
    if infeasible:
        header.append("Infeasible")
    if tested:
        header += ["t", "Test"]
    notes += [*show.bold_note(view.variants), *view.notes]
    tested_on = range(header.index("Mean"), len(header))
    return show.table(study, name, title, header, rows, notes, method=method, keys=3, together=tested_on)


def _t_entries(study: Study, variant: str, test: Any) -> tuple[TableCell, TableCell]:
    if variant not in study.rivals:
        return TableCell(""), TableCell("")
    if not test or math.isnan(test.t):
        return show.ABSENT, show.ABSENT
    return show.formatted(".2f" if abs(test.t) < 1e4 else ".1e")(test.t), show.signed(test.sign)


def _spread(
    cells: list[Any], order: list[str], style: show.Format, infeasible: bool
) -> dict[str, list[TableCell]]:
    columns = {name: show.outcome_line(cells, name, show.error if name == "sd" else style) for name in order}
    return columns | ({"infeasible": _infeasible(cells)} if infeasible else {})


def _infeasible(cells: Sequence[Any]) -> list[TableCell]:
    return [
        TableCell(f"{c.infeasible:.0f} of {c.runs:.0f}", c.infeasible) if c and c.runs > 0 else show.ABSENT
        for c in cells
    ]


def _stopping(study: Study) -> list[str]:
    note = "Runs stop at the target, so errors below it say little about accuracy."
    return [note] if study.cells["raced"].any() else []
