"""The field's standard table: mean and SD, a mark of significance, and totals and mean ranks at the foot."""

from dataclasses import replace
from typing import Any

import pandas as pd

from abcx.analysis import comparison, significance
from abcx.analysis.measures import CELL
from abcx.report.study import Study, View
from abcx.report.table import MINUS, Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import ordering
from abcx.report.tables.significance import run_order, too_few_runs


def mean_sd(study: Study) -> list[Table]:
    view = study.view(study.cells, "mean")
    tests, test_notes = _tests(study)
    found, marks, styles = view.by_case(), View(tests, [], []).by_case(), show.outcome_style(study)
    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        cells = [found[case].get(variant) for variant in view.variants]
        means = show.outcome_line(cells, "mean", styles[case])
        signs = [marks.get(case, {}).get(variant) for variant in view.variants]
        rows.append([*show.keys(case), *map(_entry, cells, means, signs)])
    totals = show.sign_totals(tests, view.variants, "Total") if len(tests) else []
    notes = [*test_notes, *show.outcome_notes(study)]
    shared = comparison.shared(view.cells)
    if len(view.variants) > 1 and len(shared):
        ranks = comparison.mean_ranks(view.cells).reindex(view.variants)
        totals.append(["Mean rank", "", *show.mark_best(list(map(show.ratio, ranks)))])
        notes += [ordering(study), *show.left_out(view.cells, shared)]
    notes += [*["Bold marks the best mean, unless all tie."] * (len(view.variants) > 1), *view.notes]
    title = f"mean (SD) of the final {'error' if show.error in styles.values() else 'objective value'}"
    header, parts = ["Problem", "D", *view.variants], ("mean", "SD", "test")
    return [show.table(study, "mean-sd", title, header, rows, notes, keys=2, totals=totals, parts=parts)]


def _entry(cell: Any, mean: TableCell, test: Any) -> TableCell:
    if not cell:
        return show.ABSENT
    sd, mark = show.outcome(cell, "sd", show.error), test.sign if test else ""
    text = mean.text if mean.text == show.INFEASIBLE.text else f"{mean.text} ({sd.text})"
    entry = show.signed(mark, text) if mark else TableCell(text)
    return replace(entry, best=mean.best, parts=(mean, sd, TableCell(mark)))


def _tests(study: Study) -> tuple[pd.DataFrame, list[str]]:
    """The rank-sum test where both sides have runs, and Welch's where one has only a summary."""
    subject, notes = study.subject, []
    by_runs = study.rank_sums
    by_means = significance.t_test(study.cells, study.runs[:0], subject)
    by_means = by_means[by_means["variant"].isin(study.quoted) | (subject in study.quoted)]
    significant = by_means.groupby("variant")["p"].transform(significance.holm) < significance.ALPHA
    by_means = by_means.assign(sign=by_means["sign"].where(significant, "="))
    if len(by_runs) or len(by_means):
        notes.append(
            f"+ where {subject} is significantly better than that column, {MINUS} where worse, = where "
            f"neither: two-sided at {significance.ALPHA}, with Holm's correction over each column's problems."
        )
    if len(by_runs):
        notes += [f"Wilcoxon rank-sum test, with runs ranked by {run_order(study)}."]
        notes += too_few_runs(study, by_runs)
    if study.quoted and len(study.variants) > 1:
        notes.append(
            "Quoted figures get Welch's t-test, which allows for their rounding; it needs an SD and the "
            "number of runs, and errors that no target cut short."
        )
    return pd.concat([tests[[*CELL, "sign"]] for tests in (by_runs, by_means)]), notes
