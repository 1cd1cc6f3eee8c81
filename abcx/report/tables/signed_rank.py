"""Wilcoxon's signed-rank test across problems as the field reports it: R+, R- and p against each rival."""

from dataclasses import replace

import pandas as pd

from abcx.analysis import significance
from abcx.report.study import Study, require
from abcx.report.table import Row, Table
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import PAIRED
from abcx.report.words import count

_ALL = "All"


def signed_rank(study: Study) -> list[Table]:
    view = study.view(study.cells, "mean")
    require(study.subject in study.variants, f"finished runs of {study.subject}")
    require(len(view.variants) > 1, "two variants or more")
    scope = study.scope()
    groups = {str(scope.dim or _ALL): view.cells}
    if show.has_table_for_each_dimension(study):
        groups = {str(dim): view.cells[view.cells["dim"] == dim] for dim in scope.dims} | groups
    tests = {dim: significance.signed_rank(cells, study.subject) for dim, cells in groups.items()}
    rows: list[Row] = []
    for dim, found in tests.items():
        by_rival = {test.variant: test for test in found.itertuples()}
        for test in (by_rival[rival] for rival in view.variants if rival in by_rival):
            record = map(str, (test.wins, test.ties, test.losses))
            sums = map(show.percent, (test.r_plus, test.r_minus))
            p_values = map(show.p_value, (test.p, test.p_holm))
            rows.append([dim, test.variant, *record, *sums, *p_values, show.signed(test.sign)])
    require(rows, PAIRED)

    notes = [
        f"R+ sums the ranks of the problems that {study.subject} wins.",
        show.marks_note(study.subject, "the corrected p"),
        *_too_few_problems(tests[str(scope.dim or _ALL)]),
        *view.notes,
    ]
    mean = "mean errors" if study.problems["on_error"].all() else "mean errors or objective values"
    method = [
        f"R+ and R- are those of Wilcoxon's two-sided signed-rank test on the differences of the unrounded "
        f"{mean}, with ties dropped, at the {significance.ALPHA} level, with Holm's correction over "
        "the rivals.",
        _exactness(pd.concat(tests.values())["exact"]),
    ]
    if study.cells["infeasible"].any():
        method.append("Where feasibility differs, the more feasible side wins that test's highest rank.")
    if study.cells["raced"].any():
        notes.append("Runs stop at the target, so errors below it differ by chance.")
    header = ["D", "Rival", "Wins", "Ties", "Losses", "R+", "R-", "p", "p (Holm)", "Test"]
    title = f"Wilcoxon signed-rank tests of {study.subject}"
    # `friedman` has always given its table of relative tests the name signed-rank.
    table = show.table(study, "signed-rank-sums", title, header, rows, notes, method=method, keys=2)
    (in_print,) = show.with_record(table, study.subject).in_print
    if len(groups) == 1:  # the column D would have one entry
        in_print = in_print.without([0])
    return [replace(table, in_print=[in_print])]


def _exactness(exact: pd.Series) -> str:
    """Other programs approximate where means tie, so a reviewer needs this to recompute a p."""
    if exact.all():
        return "Its p is exact."
    if not exact.any():
        return "Its p is from the normal approximation."
    approximated = count(len(exact) - exact.sum(), "test")
    return f"Its p is exact, except for a normal approximation in {approximated} of more than 50 problems."


def _too_few_problems(tests: pd.DataFrame) -> list[str]:
    needed = significance.problems_needed(len(tests))
    if tests["problems"].max() >= needed:
        return []
    return [f"There are too few problems for this test to show a difference: it needs at least {needed}."]
