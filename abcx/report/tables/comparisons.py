"""The papers' comparisons of variants: +/- summaries, acceleration, the performance index, points."""

import numpy as np

from abcx.analysis import comparison
from abcx.analysis.measures import CASE
from abcx.report.study import Study, View, require
from abcx.report.table import MINUS, Row, Table
from abcx.report.tables import cells as show

SHARED = "a problem on which every variant has a finished run"
PAIRED = "a problem that the subject and another variant have both run"
AFE = "In the mean evaluations to the target (AFE), a run that does not reach it counts as its whole budget."


def ordering(study: Study) -> str:
    """How `comparison.ranks` orders the variants on a problem of this study."""
    problems = study.problems
    mean = "mean error" if problems["on_error"].all() else "mean error or objective value"
    steps = []
    if problems["constrained"].any():
        steps.append("feasibility")
    if study.cells["raced"].any():
        steps.append("expected running time (as runs stop at the target)")
    return f"On each problem the algorithms are ranked by {', then by '.join([*steps, mean])}."


def summary(study: Study) -> list[Table]:
    rivals = study.rivals
    verdicts = comparison.papers_rule(study.cells, study.subject)
    require(len(verdicts) > 0, PAIRED)
    rows = show.matrix(study, verdicts, rivals, lambda row: show.signed(row.sign))
    totals = show.sign_totals(verdicts, rivals, "Total", "+=-" if (verdicts["sign"] == "=").any() else "+-")
    steps = ["SR", "AFE"] if study.problems["targeted"].any() else []
    if study.cells["infeasible"].any():
        steps.append("feasibility")
    steps.append("ME" if study.problems["on_error"].any() else "mean value")
    notes = [
        f"By {', then '.join(steps)}, {study.subject} is better (+), worse ({MINUS}) or equal (=). "
        "This is no test of significance."
    ]
    title = f"comparison of {study.subject} with each other algorithm"
    return [
        show.table(study, "summary", title, ["Problem", "D", *rivals], rows, notes, keys=2, totals=totals)
    ]


def acceleration(study: Study) -> list[Table]:
    rivals = study.rivals
    rates = comparison.acceleration(study.targeted, study.subject)
    require(len(rates) > 0, PAIRED)
    rows = show.matrix(study, rates, rivals, lambda row: show.ratio(row.rate))
    means = np.exp(np.log(rates["rate"]).groupby(rates["variant"]).mean()).reindex(rivals)
    notes = [f"Each algorithm's AFE over that of {study.subject}: above 1, {study.subject} is faster."]
    totals: list[Row] = [["Geometric mean", "", *map(show.ratio, means)]]
    title, header = f"acceleration rate of {study.subject}", ["Problem", "D", *rivals]
    return [
        show.table(study, "acceleration", title, header, rows, notes, method=[AFE], keys=2, totals=totals)
    ]


def performance_index(study: Study) -> list[Table]:
    require(study.rivals and len(shared := comparison.shared(study.counted)), SHARED)
    index = comparison.performance_index(study.counted, np.linspace(0, 1, 6))
    rows: list[Row] = []
    for (varied, weight), group in index.groupby(["varied", "weight"], sort=False):
        line = map(show.share, group.set_index("variant")["index"].reindex(study.variants))
        rows.append([varied, f"{weight:.1f}", *show.mark_best(list(line), sign=-1)])
    notes = [
        "The measure on the left has weight W, and the other two share the rest; 1 is the best possible.",
        *show.left_out(study.counted, shared),
    ]
    method = [
        "The performance index is the mean over problems of a weighted sum of SR, the least AFE over the "
        "algorithm's own, and the least ME over its own."
    ]
    header = ["Weighted", "W", *study.variants]
    title = "performance index"
    return [show.table(study, "performance-index", title, header, rows, notes, method=method, keys=2)]


def ranked_view(study: Study) -> View:
    """The cells that are ranked across problems: the measured ones, and any published ones beside them."""
    view = study.view(study.cells, "mean")
    require(len(view.variants) > 1, "two variants or more")
    require(len(comparison.shared(view.cells)) > 0, SHARED)
    return view


def points(study: Study) -> list[Table]:
    view = ranked_view(study)
    earned = comparison.points(view.cells).merge(study.problems[[*CASE, "category"]], on=CASE)
    classes = [
        name for name in study.problems["category"].dropna().unique() if name in set(earned["category"])
    ]
    groups = {f"Class {name}": earned[earned["category"] == name] for name in classes}
    if classes and earned["category"].isna().any():
        groups["Others"] = earned[earned["category"].isna()]
    columns = {
        heading: show.mark_best(
            list(map(show.percent, group.groupby("variant")["points"].sum().reindex(view.variants))), sign=-1
        )
        for heading, group in (groups | {"Total": earned}).items()
    }
    awards = comparison.POINTS[: len(view.variants)]
    notes = [
        f"The places earn {', '.join(map(str, awards))} points; tied algorithms share theirs.",
        *show.left_out(view.cells, earned),
        *view.notes,
    ]
    rows = show.columns_as_rows([], view.variants, columns)
    title = "points by problem class" if classes else "points"
    return [show.table(study, "points", title, ["Variant", *columns], rows, notes, method=[ordering(study)])]
