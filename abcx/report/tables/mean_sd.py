"""The field's standard table: mean and SD, a mark of significance, and totals and mean ranks at the foot."""

from dataclasses import replace
from typing import Any

import pandas as pd

from abcx.analysis import comparison, significance
from abcx.analysis.measures import CASE, CELL
from abcx.report.captions import Case
from abcx.report.study import Study, View
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import ordering
from abcx.report.tables.significance import rank_sum_method, too_few_runs

_CORRECTED = " with Holm's correction"


def mean_sd(study: Study) -> list[Table]:
    view = study.view(study.cells, "mean")
    tests, notes, method = _tests(study)
    found, marks, styles = view.by_case(), View(tests, [], []).by_case(), show.outcome_style(study)
    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        cells = [found[case].get(variant) for variant in view.variants]
        means = show.outcome_line(cells, "mean", styles[case])
        signs = [marks.get(case, {}).get(variant) for variant in view.variants]
        rows.append([*show.keys(case), *map(_entry, cells, means, signs)])
    notes += show.outcome_notes(study)
    if len(view.variants) > 1:
        notes.append("Best means are bold, unless all tie.")
    ranks = _mean_ranks(view, study.cases)
    if ranks:
        notes += show.left_out(view.cells, comparison.shared(view.cells))
        method.append(ordering(study))
    table = show.table(
        study,
        "mean-sd",
        f"mean (SD) of the final {'error' if show.error in styles.values() else 'objective value'}",
        ["Problem", "D", *view.variants],
        rows,
        [*notes, *view.notes],
        method=method,
        keys=2,
        totals=[*(show.sign_totals(tests, view.variants, "Total") if len(tests) else []), *ranks],
        parts=("mean", "SD", "test"),
    )

    def foot(cases: list[Case]) -> list[Row]:
        return [*show.tally(tests, view.variants, cases), *_mean_ranks(view, cases)]

    return [show.by_dimension(study, table, foot)]


def _mean_ranks(view: View, cases: list[Case]) -> list[Row]:
    """The row of mean ranks over these cases, if there is anything to rank."""
    shared = comparison.shared(view.cells).merge(pd.DataFrame(cases, columns=CASE))
    if len(view.variants) < 2 or shared.empty:
        return []
    ranks = comparison.mean_ranks(shared).reindex(view.variants)
    return [["Mean rank", "", *show.mark_best(list(map(show.ratio, ranks)))]]


def _entry(cell: Any, mean: TableCell, test: Any) -> TableCell:
    if not cell:
        return show.ABSENT
    sd, mark = show.outcome(cell, "sd", show.error), test.sign if test else ""
    text = mean.text if mean.text == show.INFEASIBLE.text else f"{mean.text} ({sd.text})"
    entry = show.signed(mark, text) if mark else TableCell(text)
    return replace(entry, best=mean.best, parts=(mean, sd, TableCell(mark)))


def _tests(study: Study) -> tuple[pd.DataFrame, list[str], list[str]]:
    """The rank-sum test where both sides have runs, and else Welch's; with the notes and the method."""
    subject = study.subject
    by_runs = study.rank_sums
    by_means = significance.t_test(study.cells, study.runs[:0], subject)
    by_means = by_means[by_means["variant"].isin(study.quoted) | (subject in study.quoted)]
    significant = by_means.groupby("variant")["p"].transform(significance.holm) < significance.ALPHA
    by_means = by_means.assign(sign=by_means["sign"].where(significant, "="))
    notes, method = [], []
    if len(by_runs):
        test = "Wilcoxon's rank-sum test"
        if len(by_means):
            test += " (against quoted figures, Welch's t-test)"
        notes += [show.marks_note(subject, test + _CORRECTED), *too_few_runs(study, by_runs)]
        method.append(rank_sum_method(study))
    elif len(by_means):
        notes.append(show.marks_note(subject, "Welch's t-test" + _CORRECTED))
    if len(by_means):
        method.append(
            f"Quoted means are compared by Welch's two-sided t-test at the {significance.ALPHA} level, "
            "allowing for their rounding, with Holm's correction over each rival's problems."
        )
    if study.quoted and len(by_runs) + len(by_means) < len(comparison.against(study.cells, subject)[1]):
        notes.append(
            "A quoted mean has no mark if it lacks an SD or a number of runs, or if runs stop early."
        )
    return pd.concat([tests[[*CELL, "sign"]] for tests in (by_runs, by_means)]), notes, method
