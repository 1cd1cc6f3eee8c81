"""What a study shows, in a few sentences."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from abcx import published
from abcx.analysis import comparison, significance
from abcx.analysis.replication import verify
from abcx.report.study import Study, UnsuitedError
from abcx.report.sweeps import sweeps
from abcx.report.table import Table
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import ranked_view
from abcx.report.tables.significance import (
    follows_papers_rule,
    friedman_sentence,
    rank_sums,
    too_few_problems,
    too_few_runs,
)
from abcx.report.words import count, listed


def findings(study: Study) -> list[str]:
    if not study.variants:
        return ["No run has finished."]
    sentences: list[str] = []
    for finding in (
        (_best_setting,) if study.manifest["sweep"] else (_leader, _subject, _infeasible, _replication)
    ):
        with suppress(UnsuitedError):
            sentences += finding(study)
    return sentences


def head_to_head(study: Study) -> Table | None:
    """The subject's wins, draws and losses by the rank-sum test, beside those by the papers' rule."""
    try:
        tests = rank_sums(study)
    except UnsuitedError:
        return None
    rows = [
        [rival, *(str((group["sign"] == mark).sum()) for mark in "+=-"), str((group["rule"] == "+").sum())]
        for rival, group in tests.groupby("variant", sort=False)
    ]
    header = ["Against", "Significantly better", "No significant difference", "Significantly worse"]
    header.append("Better by the papers' rule")
    notes = [f"Rank-sum test with Holm's correction at {significance.ALPHA}."]
    title = f"Problems on which {study.subject} is better or worse"
    table = Table("head-to-head", title, header, rows, notes=notes, warnings=too_few_runs(study, tests))
    if not follows_papers_rule(study):
        return table.without([len(header) - 1])
    return replace(table, notes=[*notes, "The papers' rule is SR, AFE, then ME."])


def _best_setting(study: Study) -> Iterator[str]:
    for sweep in sweeps(study):
        yield f"Sweep of {listed(list(sweep.axes))} for {sweep.label}. {sweep.verdict}"


def _leader(study: Study) -> Iterator[str]:
    cells = ranked_view(study).cells
    ranks = comparison.mean_ranks(cells)
    leaders = list(ranks.index[ranks == ranks.iloc[0]])
    if len(leaders) == len(ranks):
        yield "All algorithms have the same mean rank."
        return
    verb = "ranks" if len(leaders) == 1 else "rank"
    lead = f"{listed(leaders)} {verb} first of {len(ranks)}, with a mean rank of {ranks.iloc[0]:.2f}"
    behind = study.subject in ranks and study.subject not in leaders
    yield f"{lead}; {study.subject} has {ranks[study.subject]:.2f}." if behind else f"{lead}."
    yield from show.left_out(cells, comparison.shared(cells))
    if len(comparison.shared(cells)) == len(ranks):
        return
    if len(ranks) > 2:
        yield friedman_sentence(cells)
    tests = significance.relative_signed_rank(cells)
    if too_few := too_few_problems(tests):
        yield from too_few
        return
    tests = tests[tests["variant"] == study.subject]
    phrases = {
        "+": "significantly better than",
        "=": "not significantly different from",
        "-": "significantly worse than",
    }
    clauses = [
        f"{phrase} {listed(rivals)}"
        for mark, phrase in phrases.items()
        if (rivals := list(tests.loc[tests["sign"] == mark, "rival"]))
    ]
    if clauses:
        yield f"Across problems, by relative signed-rank tests, {study.subject} is {'; '.join(clauses)}."


def _subject(study: Study) -> Iterator[str]:
    own = study.cells[study.cells["variant"] == study.subject]
    if len(own) == 1:
        (cell,) = own.itertuples()
        style = show.outcome_style(study)[cell.problem, cell.dim]
        best, median = (show.outcome(cell, measure, style).text for measure in ("best", "median"))
        measure = "error" if style is show.error else "objective value"
        yield f"On {cell.problem}, the best {measure} of {study.subject} is {best}, and the median {median}."
    rates = own["sr"].dropna()
    if len(rates):
        yield f"{study.subject} reaches the target in {_how_often(rates)}."
    elif len(own) > 1:
        yield f"{study.subject} ran on {len(own)} problems, none of which has a target."


def _how_often(rates: pd.Series) -> str:
    """`rates` are the success rates on each problem."""
    if (rates == 100).all() or (rates == 0).all():
        return f"{'all' if rates.any() else 'none'} of its runs"
    share = f"{show.percent(rates.mean()).text.removesuffix('.0')}% of its runs"
    kinds = {"always": rates == 100, "sometimes": rates.between(0, 100, "neither"), "never": rates == 0}
    clauses = [f"{how} on {count(which.sum(), 'problem')}" for how, which in kinds.items() if which.any()]
    return f"{share}: {listed(clauses)}" if len(clauses) > 1 else share


def _infeasible(study: Study) -> Iterator[str]:
    if infeasible := study.cells["infeasible"].sum():
        yield f"{infeasible} of {count(len(study.runs), 'run')} ended without a feasible point."


def _replication(study: Study) -> Iterator[str]:
    labels = {variant["stored_label"]: variant["label"] for variant in reversed(study.manifest["variants"])}
    for experiment in study.experiments:
        for paper, cells in verify(experiment).groupby("paper", sort=False):
            cells = cells[(cells["protocol"] == "") & (cells["verdict"] != "excluded")]
            if len(cells):
                whom = listed([labels[label] for label in cells["variant"].unique()])
                agreeing = f"{(cells['verdict'] == 'agrees').sum()} of {count(len(cells), 'comparable cell')}"
                yield (
                    f"As a check of {whom}: the figures measured here agree with those of "
                    f"{published.PAPERS[paper].source} in {agreeing}."
                )
