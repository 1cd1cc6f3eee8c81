"""Tables of tests: rank-sum on each problem; Friedman and the relative signed-rank test across problems."""

import math
from dataclasses import replace

import pandas as pd

from abcx.analysis import comparison, significance
from abcx.analysis.measures import CELL
from abcx.report.captions import Case
from abcx.report.study import Study, View, require
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import PAIRED, ordering, ranked_view
from abcx.report.words import count


def rank_sums(study: Study) -> pd.DataFrame:
    """The rank-sum tests of the subject, with the papers' `rule` beside each `sign`."""
    tests = study.rank_sums
    require(
        study.rivals and len(tests), f"{PAIRED} (a quoted summary has no runs)" if study.quoted else PAIRED
    )
    rule = comparison.papers_rule(study.cells, study.subject).rename(columns={"sign": "rule"})
    return tests.merge(rule, on=CELL)


def too_few_runs(study: Study, tests: pd.DataFrame) -> list[str]:
    """A warning if nothing is significant and even samples that do not overlap would not have been."""
    runs = study.cells[~study.cells["variant"].isin(study.quoted)].groupby("variant")["runs"].max()
    own, rival = int(runs[study.subject]), int(runs.drop(study.subject).max())
    least_p = 2 * int(tests["variant"].value_counts().min()) / math.comb(own + rival, own)
    hopeless = least_p >= significance.ALPHA and (tests["sign"] == "=").all()
    return ["There are too few runs for the rank-sum test to show a difference."] if hopeless else []


def too_few_problems(tests: pd.DataFrame) -> list[str]:
    """A warning if no signed-rank test is significant and even a win on every problem would not have been."""
    needed = significance.problems_needed(len(tests) // 2)
    hopeless = tests[["wins", "ties", "losses"]].iloc[0].sum() < needed and (tests["sign"] == "=").all()
    warning = (
        "There are too few problems for the relative signed-rank test to show a difference: with "
        f"{tests['variant'].nunique()} algorithms it needs at least {needed}."
    )
    return [warning] if hopeless else []


def follows_papers_rule(study: Study) -> bool:
    """The rule belongs to the ABC papers. Reports on the CEC suites and BBOB do not print it."""
    problems = study.problems
    of_competition = problems["competition"].notna() | problems["stored_label"].str.match(r"(cec\d+|bbob)/")
    return not of_competition.all()


def rank_sum_method(study: Study) -> str:
    order = "final error" if study.problems["on_error"].all() else "final error or objective value"
    if study.cells["raced"].any():
        order = f"evaluations where they stop at the target, and after those by {order}"
    if study.problems["constrained"].any():
        order += ", with infeasible runs last"
    family = "problems at all dimensions" if show.has_table_for_each_dimension(study) else "problems"
    return (
        f"Wilcoxon's rank-sum test is two-sided at the {significance.ALPHA} level, with Holm's correction "
        f"over each rival's {family}; it ranks runs by {order}."
    )


def _rank_sum_notes(study: Study, tests: pd.DataFrame) -> list[str]:
    notes = [
        f"A12 is the chance that a run of {study.subject} beats one of the rival.",
        show.marks_note(study.subject, "this test"),
        *too_few_runs(study, tests),
    ]
    if follows_papers_rule(study):
        notes.append("The papers' rule compares SR, then AFE, then ME, with no test.")
    return notes


def rank_sum(study: Study) -> list[Table]:
    tests, rivals = rank_sums(study), study.rivals
    by_rule = tests.assign(sign=tests["rule"])
    table = show.table(
        study,
        "rank-sum",
        f"A12 and rank-sum test of {study.subject} against each rival",
        ["Problem", "D", *rivals],
        show.matrix(study, tests, rivals, lambda test: show.signed(test.sign, f"{test.a12:.2f}")),
        _rank_sum_notes(study, tests),
        method=[rank_sum_method(study)],
        keys=2,
        totals=show.sign_totals(tests, rivals, "Test") + show.sign_totals(by_rule, rivals, "Papers' rule"),
    )

    def foot(cases: list[Case]) -> list[Row]:
        rows = show.tally(tests, rivals, cases)
        if follows_papers_rule(study):
            rows += [["Papers' rule", *counts] for _, *counts in show.tally(by_rule, rivals, cases)]
        return rows

    return [show.by_dimension(study, table, foot)]


def p_values(study: Study) -> list[Table]:
    tests = rank_sums(study)
    found = View(tests, study.rivals, []).by_case()
    rows: list[Row] = []
    for case in study.cases:
        for rival, test in found.get(case, {}).items():
            figures = [show.ratio(test.a12), show.p_value(test.p), show.p_value(test.p_holm)]
            rows.append([*show.keys(case), rival, *figures, show.signed(test.sign), show.signed(test.rule)])
    header = ["Problem", "D", "Rival", "A12", "p", "p (Holm)", "Test", "Papers' rule"]
    title, notes = f"rank-sum tests of {study.subject} in full", _rank_sum_notes(study, tests)
    table = show.table(study, "p-values", title, header, rows, notes, method=[rank_sum_method(study)], keys=3)
    if follows_papers_rule(study):
        return [table]
    return [replace(table, in_print=[table.without([header.index("Papers' rule")])])]


def friedman_sentence(cells: pd.DataFrame) -> str:
    test = significance.friedman(cells)
    problems = count(int(test["problems"]), "problem")
    if math.isnan(test["p"]):
        return f"Ranks over {problems}; the Friedman test needs three algorithms and two problems."
    verdict = "differ" if test["p"] < significance.ALPHA else "do not differ"
    p = f"{'exact p' if test['exact'] else 'p'} = {show.p_value(test['p']).text}"
    sentence = (
        f"Friedman test over {problems}: \N{GREEK SMALL LETTER CHI}\N{SUPERSCRIPT TWO}"
        f"({cells['variant'].nunique() - 1}) = {test['statistic']:.2f}, {p}, so the algorithms {verdict} "
        "significantly."
    )
    return f"{sentence} This p is only a rough approximation." if test["rough"] else sentence


def friedman(study: Study) -> list[Table]:
    view = ranked_view(study)
    means = comparison.mean_ranks(view.cells)
    pairwise = significance.relative_signed_rank(view.cells)
    too_few = too_few_problems(pairwise)
    tests = {(t.variant, t.rival): t for t in pairwise.itertuples()}
    rows: list[Row] = []
    for variant, rank in zip(means.index, show.mark_best(list(map(show.ratio, means))), strict=True):
        test = tests.get((study.subject, variant))
        if test:
            record = map(str, (test.wins, test.ties, test.losses))
            rows.append([variant, rank, *record, show.p_value(test.p_holm), show.signed(test.sign)])
        else:
            rows.append([variant, rank, *[""] * 5])
    method = [
        ordering(study),
        "The relative signed-rank test first divides each difference by the larger of the two figures; it is "
        f"two-sided at the {significance.ALPHA} level, with Holm's correction over "
        f"{count(len(tests) // 2, 'pair')}.",
    ]
    context = [*too_few, *show.left_out(view.cells, comparison.shared(view.cells)), *view.notes]
    notes = [friedman_sentence(view.cells), show.marks_note(study.subject, "the relative test"), *context]
    header = ["Variant", "Mean rank", "Wins", "Ties", "Losses", "p (Holm)", "Test"]
    ranking = show.table(study, "friedman", "Friedman mean ranks", header, rows, notes, method=method)
    ranking = show.with_record(ranking, study.subject, "Relative signed-rank p (Holm)")
    if len(means) < 3:
        return [ranking]

    def entry(variant: str, rival: str) -> TableCell:
        test = tests[variant, rival]
        return show.signed(test.sign, show.p_value(test.p_holm).text, test.p_holm)

    order = list(means.index)
    rows = [
        [a, *("" if j < i else entry(a, b) for j, b in enumerate(order[1:]))]
        for i, a in enumerate(order[:-1])
    ]
    notes = [show.marks_note("the row's algorithm", "this test"), *context]
    title, header = "corrected p of relative signed-rank tests of all pairs", ["Variant", *order[1:]]
    return [ranking, show.table(study, "signed-rank", title, header, rows, notes, method=method)]
