"""Tables of significance tests: rank-sum on each problem, Friedman and signed-rank across problems."""

import math

import pandas as pd

from abcx.analysis import comparison, significance
from abcx.analysis.measures import CELL
from abcx.report.study import Study, View, require
from abcx.report.table import MINUS, Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import PAIRED, ordering, ranked_view
from abcx.report.words import count


def rank_sums(study: Study) -> pd.DataFrame:
    """The rank-sum tests of the subject, with the papers' `rule` beside each `sign`."""
    tests = study.rank_sums
    require(study.rivals and len(tests), PAIRED + " (a quoted summary has no runs)" * bool(study.quoted))
    rule = comparison.papers_rule(study.cells, study.subject).rename(columns={"sign": "rule"})
    return tests.merge(rule, on=CELL)


def too_few_runs(study: Study, tests: pd.DataFrame) -> list[str]:
    """A warning if nothing is significant and even samples that do not overlap would not have been."""
    runs = study.cells[~study.cells["variant"].isin(study.quoted)].groupby("variant")["runs"].max()
    own, rival = int(runs[study.subject]), int(runs.drop(study.subject).max())
    least_p = 2 * int(tests["variant"].value_counts().min()) / math.comb(own + rival, own)
    hopeless = least_p >= significance.ALPHA and (tests["sign"] == "=").all()
    return ["There are too few runs for this test to show a difference."] * bool(hopeless)


def too_few_problems(tests: pd.DataFrame) -> list[str]:
    """A warning if no signed-rank test is significant and even a win on every problem would not have been."""
    needed = significance.problems_needed(len(tests) // 2)
    hopeless = tests[["wins", "ties", "losses"]].iloc[0].sum() < needed and (tests["sign"] == "=").all()
    warning = (
        "There are too few problems for the signed-rank test to show a difference: with "
        f"{tests['variant'].nunique()} variants it needs at least {needed}."
    )
    return [warning] * bool(hopeless)


def run_order(study: Study) -> str:
    """What `measures.standing` ranks this study's runs by."""
    order = "final error" if study.problems["on_error"].all() else "final error or objective value"
    if study.cells["raced"].any():
        order = f"evaluations where they stop at the target, and after those by {order}"
    return order + ", with infeasible runs last" * bool(study.problems["constrained"].any())


def _method(study: Study) -> str:
    return (
        f"Two-sided Wilcoxon rank-sum test at {significance.ALPHA}, with Holm's correction over each rival's "
        f"problems: + where {study.subject} is significantly better, {MINUS} where worse, = where neither. "
        f"Runs are ranked by {run_order(study)}. A12 is the chance that a run of {study.subject} beats one "
        "of the rival."
    )


def rank_sum(study: Study) -> list[Table]:
    tests, rivals = rank_sums(study), study.rivals
    rows = show.matrix(study, tests, rivals, lambda test: show.signed(test.sign, f"{test.a12:.2f}"))
    totals = show.sign_totals(tests, rivals, "Test")
    totals += show.sign_totals(tests.assign(sign=tests["rule"]), rivals, "Papers' rule")
    rule = "The papers' rule compares SR, then AFE, then ME, with no test."
    notes = [*too_few_runs(study, tests), _method(study), rule]
    title = f"A12 and rank-sum test of {study.subject} against each other variant"
    return [
        show.table(study, "rank-sum", title, ["Problem", "D", *rivals], rows, notes, keys=2, totals=totals)
    ]


def p_values(study: Study) -> list[Table]:
    tests = rank_sums(study)
    found = View(tests, study.rivals, []).by_case()
    rows: list[Row] = []
    for case in study.cases:
        for rival, test in found.get(case, {}).items():
            figures = [show.ratio(test.a12), show.p_value(test.p), show.p_value(test.p_holm)]
            rows.append([*show.keys(case), rival, *figures, show.signed(test.sign), show.signed(test.rule)])
    header = ["Problem", "D", "Rival", "A12", "p", "p (Holm)", "Test", "Papers' rule"]
    title = f"rank-sum tests of {study.subject} in full"
    notes = [*too_few_runs(study, tests), _method(study)]
    return [show.table(study, "p-values", title, header, rows, notes, keys=3)]


def friedman_sentence(cells: pd.DataFrame) -> str:
    test = significance.friedman(cells)
    problems = count(int(test["problems"]), "problem")
    if math.isnan(test["p"]):
        return f"Ranks over {problems}; the Friedman test needs three variants and two problems."
    verdict = "differ" if test["p"] < significance.ALPHA else "do not differ"
    rough = " This p is only a rough approximation." * bool(test["rough"])
    return (
        f"Friedman test over {problems}: chi-square = {test['statistic']:.2f} with "
        f"{cells['variant'].nunique() - 1} degrees of freedom, {'exact ' * bool(test['exact'])}"
        f"p = {show.p_value(test['p']).text}, so the variants {verdict} significantly at "
        f"{significance.ALPHA}.{rough}"
    )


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
    method = (
        "Two-sided Wilcoxon signed-rank test on the relative gap on each problem, with Holm's correction "
        f"over {count(len(tests) // 2, 'pair')}"
    )
    context = [*show.left_out(view.cells, comparison.shared(view.cells)), *view.notes]
    notes = [
        friedman_sentence(view.cells),
        *too_few,
        ordering(study),
        f"Wins, ties and losses are those of {study.subject} against that row.",
        f"{method}: + where {study.subject} is significantly better, {MINUS} where worse, = where neither.",
        *context,
    ]
    header = ["Variant", "Mean rank", "Wins", "Ties", "Losses", "p (Holm)", "Test"]
    ranking = show.table(study, "friedman", "Friedman mean ranks", header, rows, notes)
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
    notes = [
        *too_few,
        f"{method}: + where the row is significantly better than the column, {MINUS} where worse, "
        "= where neither.",
        *context,
    ]
    title = "adjusted p-values of pairwise signed-rank tests"
    return [ranking, show.table(study, "signed-rank", title, ["Variant", *order[1:]], rows, notes)]
