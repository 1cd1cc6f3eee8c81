"""One figure for each variant over a whole suite: the CEC competitions' scores, and COCO's targets."""

import math

import pandas as pd

from abcx.analysis import comparison
from abcx.analysis.measures import CASE, CELL
from abcx.analysis.scores import has_other_target, score_2017, score_2022
from abcx.analysis.targets import final
from abcx.competitions import CEC2017, CEC2022, FLOOR, Competition
from abcx.report.gather.entrants import entrant_labels
from abcx.report.gather.imported import cases
from abcx.report.study import Study, require
from abcx.report.table import Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import SHARED
from abcx.report.words import count, listed, ordinal


def score(study: Study) -> list[Table]:
    made = []
    for competition, columns_of in ((CEC2017, _columns_2017), (CEC2022, _columns_2022)):
        problems = study.problems[study.problems["competition"] == competition.name]
        problems = problems[problems["dim"].isin(competition.budgets) & problems["on_error"]]
        cells = study.cells.merge(problems[CASE])
        if cells["variant"].nunique() > 1 and len(shared := comparison.shared(cells)):
            used = problems.merge(shared[CASE].drop_duplicates())
            _require_official_target(study, competition, used)
            columns, method = columns_of(study, shared)
            notes = [*_departures(study, competition, used, shared), *show.left_out(cells, shared)]
            rows = show.columns_as_rows([], study.variants, columns)
            if competition is CEC2017 and entrant_labels(study.manifest):
                scores = pd.Series([cell.value for cell in columns["Score"]], study.variants)
                rows = [rows[i] for i in (-scores).argsort(kind="stable")]
                notes = [*_places(study, scores), *notes]
            name, title = f"score-{competition.name}", f"score by the rules of {competition.title}"
            made.append(show.table(study, name, title, ["Variant", *columns], rows, notes, method=[method]))
    require(made, "two variants or more on a problem of cec2017 or cec2022")
    return made


def _places(study: Study, scores: pd.Series) -> list[str]:
    """Where the user's variants come among the entrants."""
    places = scores.rank(method="min", ascending=False).drop(entrant_labels(study.manifest)).dropna()
    found = [f"{label} comes {ordinal(int(place))}" for label, place in places.sort_values().items()]
    return [f"{listed(found)} of {len(scores)}."] if found else []


def _require_official_target(study: Study, competition: Competition, problems: pd.DataFrame) -> None:
    rules = problems.set_index(CASE).to_dict("index")
    for case, runs in study.runs.merge(problems[CASE]).groupby(CASE):
        require(
            not has_other_target(runs, rules[case], competition),
            f"runs with the competition's acceptable error, {FLOOR:g}, and {case[0]} has another",
        )


def _column(study: Study, figures: pd.Series, style: show.Format, sign: int) -> list[TableCell]:
    numbers = figures.reindex(study.variants)
    costs = [None if math.isnan(number) else (sign * number,) for number in numbers]
    return show.mark_best(list(map(style, numbers)), costs)


def _columns_2017(study: Study, cells: pd.DataFrame) -> tuple[dict[str, list[TableCell]], str]:
    scores = score_2017(cells)
    columns = {
        "SE": _column(study, scores["se"], show.error, 1),
        "SR": _column(study, scores["sr"], show.ratio, 1),
        "Score 1": _column(study, scores["score1"], show.ratio, -1),
        "Score 2": _column(study, scores["score2"], show.ratio, -1),
        "Score": _column(study, scores["score"], show.ratio, -1),
    }
    method = (
        "In the score of CEC 2017, SE sums the mean errors and SR their ranks, with weights of 0.1, 0.2, 0.3 "
        "and 0.4 at D = 10, 30, 50 and 100. Score 1 is 50 times the least SE divided by an algorithm's own, "
        "and Score 2 the same of SR."
    )
    if entrant_labels(study.manifest):
        method += " The entrants' scores are computed from their means; Score 2 differs from the organisers'."
    return columns, method


def _columns_2022(study: Study, cells: pd.DataFrame) -> tuple[dict[str, list[TableCell]], str]:
    runs = study.runs.merge(cells[CELL])
    uncounted = runs.loc[(runs["error"] <= FLOOR) & runs["success_evals"].isna(), "variant"]
    runs = runs[~runs["variant"].isin(uncounted)]
    require(
        runs["variant"].nunique() > 1, "two variants whose runs have the evaluations at which they succeed"
    )
    scores = score_2022(runs)
    parts = {f"D={dim}": scores[dim] for dim in scores} | {"Score": scores.sum(axis=1)}
    method = (
        "In the score of CEC 2022, all runs on a function are ranked together: successes by their "
        "evaluations, then the rest by error. An algorithm scores 1 for each run of another that one of its "
        "own beats, and a half for a tie."
    )
    if runs.groupby(CELL).size().nunique() > 1:
        method += " The numbers of runs differ, which favours the algorithms with more."
    return {heading: _column(study, part, show.percent, -1) for heading, part in parts.items()}, method


def _departures(
    study: Study, competition: Competition, problems: pd.DataFrame, cells: pd.DataFrame
) -> list[str]:
    """A score compares only the variants shown, and is the competition's only under its whole protocol."""
    found = []
    if len(problems) < (whole := competition.functions * len(competition.budgets)):
        found.append(f"{len(problems)} of the {whole} problems")
    if others := sorted(set(cells["runs"].dropna().astype(int)) - {competition.runs}):
        found.append(f"{listed(list(map(str, others)), 'or')} runs rather than {competition.runs}")
    stored = cases(study.manifest)
    for case in problems[CASE].itertuples(index=False, name=None):
        found += competition.departures(stored[case])
    if competition is CEC2017 and (problems["floor"] != FLOOR).any():
        found.append(f"another floor than {FLOOR:g}")
    notes = ["Scores are relative to the algorithms shown."]
    if found:
        notes.append(f"Unlike the competition, this comparison has {listed(list(dict.fromkeys(found)))}.")
    return notes


def target_runs(study: Study, runs: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Those of `runs` that the share of targets covers, and notes on it."""
    runs = runs[runs["on_error"]]
    require(len(runs) > 0, "runs on a problem with a known optimum")
    cells = runs[[*CELL, "withdrawn"]].drop_duplicates()
    shared = comparison.shared(cells)
    require(len(shared) > 0, SHARED)
    problems = study.problems.merge(shared[CASE].drop_duplicates())
    early = (problems["stop_at_target"] & (problems["acceptable_error"] > FLOOR)).sum()
    notes = [
        "The share of 51 targets, errors from 1e2 to 1e-8 evenly spaced in logarithm, that a run reaches, as "
        "in COCO. Each problem counts equally.",
    ]
    if early:
        notes.append(f"On {count(early, 'problem')} runs stop before 1e-8, which lowers the share.")
    return runs.merge(shared), notes + show.left_out(cells, shared)


def targets(study: Study) -> list[Table]:
    runs, notes = target_runs(study, study.runs)
    shares = final(runs)
    parts = {f"D={dim}": shares[dim] for dim in dict.fromkeys(runs["dim"])} | {"Mean": shares.mean(axis=1)}
    columns = {heading: _column(study, part, show.share, -1) for heading, part in parts.items()}
    notes += ["The mean is over the dimensions.", *show.bold_note(study.variants)]
    rows = show.columns_as_rows([], study.variants, columns)
    return [show.table(study, "targets", "share of targets reached", ["Variant", *columns], rows, notes)]
