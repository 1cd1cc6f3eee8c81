"""What every table and caption must say of its runs: those that are absent, irregular or in doubt."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from abcx.competitions import OVERSHOOT
from abcx.report.captions import Scope
from abcx.report.words import abridged, listed
from abcx.store import Experiment

# Each kind of run that counts as a result, though it did not have the search that was planned.
_IRREGULAR: dict[str, Callable[[pd.DataFrame], pd.Series]] = {
    "Stalled runs, whose search stopped proposing points before its budget was spent": (
        lambda runs: runs["stop"] == "stalled"
    ),
    "Runs whose optimiser returned before its budget was spent": lambda runs: runs["stop"] == "returned",
    "Runs that ended early, as they found no new point": lambda runs: runs["stop"] == "exhausted",
    "Runs that the objective ended, by raising StopIteration": lambda runs: runs["stop"] == "objective",
    "Runs that ended early, as they had stopped improving": lambda runs: runs["stop"] == "patience",
    "Runs ended by max_time, which cannot be repeated": lambda runs: runs["stop"] == "time",
    "Runs with evaluations that timed out": lambda runs: _counts(runs, "timeouts") > 0,
    "Runs with evaluations that gave NaN": lambda runs: _counts(runs, "nans") > 0,
}
_LOST_EVALUATIONS = {
    "timeouts": "Evaluations that timed out, and score as NaN does",
    "nans": "Evaluations that gave NaN, which scores worst",
}


def whole_scope(experiment: Experiment) -> Scope:
    """All its problems, under their stored labels."""
    return Scope((cell[1:] for cell in experiment.planned), {})


def absent_runs(experiment: Experiment, scope: Scope) -> list[str]:
    """A warning of the runs that failed, and one of those that are not stored yet."""
    runs = experiment.runs
    failed, missing = _by_cell(runs[runs["status"] == "failed"]), Counter(experiment.planned) - _by_cell(runs)
    return [
        *_warning(experiment, scope, "Failed runs, which no figure includes", failed),
        *_warning(experiment, scope, "Missing runs, planned but not stored", missing),
    ]


def irregular_runs(experiment: Experiment, scope: Scope) -> list[str]:
    """A warning for each kind of irregular run."""
    runs = experiment.runs[experiment.runs["status"] == "ok"]
    warnings = [
        warning
        for heading, marked in _IRREGULAR.items()
        for warning in _warning(experiment, scope, heading, _by_cell(runs[marked(runs)]))
    ]
    totals = {heading: int(_counts(runs, field).sum()) for field, heading in _LOST_EVALUATIONS.items()}
    return warnings + [f"{heading}: {total:,}." for heading, total in totals.items() if total]


def _counts(runs: pd.DataFrame, field: str) -> pd.Series:
    return runs.reindex(columns=[field])[field].astype(float).fillna(0)


def _by_cell(runs: pd.DataFrame) -> Counter:
    return Counter(zip(runs["variant"], runs["problem"], runs["dim"], strict=True))


def _warning(experiment: Experiment, scope: Scope, heading: str, counts: Counter) -> list[str]:
    named = []
    for (variant, problem, dim), planned in experiment.planned.items():
        if found := counts[variant, problem, dim]:
            named.append(f"{variant} on {scope.case_name(problem, dim)}: {found} of {planned}")
    total = f"{counts.total()} of {sum(experiment.planned.values())}"
    return [f"{heading}: {total} ({abridged(named, 'cell')})."] if named else []


def doubtful_imports(experiment: Experiment) -> list[str]:
    """Warnings of what imported results leave open: their budget, their feasibility, and their kind."""
    if not any(variant["name"] in ("imported", "quoted") for variant in experiment.manifest["variants"]):
        return []
    problems = {(problem["label"], problem["dim"]): problem for problem in experiment.manifest["problems"]}
    summaries, runs = experiment.manifest["summaries"], experiment.runs
    unchecked = runs[(runs["status"] == "ok") & runs["violation"].isna()]
    cells = [*_by_cell(unchecked), *((row["variant"], row["problem"], row["dim"]) for row in summaries)]
    assumed = list(dict.fromkeys(cell[0] for cell in cells if problems[cell[1:]]["constrained"]))
    # Means that were not said to be errors, and start just above a positive optimum, are probably values.
    shares: dict[str, list[float]] = {}
    for row in summaries:
        if row["of"] is None and (optimum := problems[row["problem"], row["dim"]]["optimum"] or 0) > 0:
            shares.setdefault(row["variant"], []).append(row["mean"] / optimum)
    values = [label for label, found in shares.items() if 0.99 < min(found) < 2]
    keys = ["variant", "problem", "dim"]
    results = [
        *unchecked[[*keys, "best"]].itertuples(index=False),
        *([row[key] for key in (*keys, "mean_value")] for row in summaries if "mean_value" in row),
    ]
    beyond = dict.fromkeys(
        who for who, label, dim, value in results if _passes_optimum(value, problems[label, dim])
    )
    budgets = [
        problems[case]["budget"] or math.inf for case in zip(runs["problem"], runs["dim"], strict=True)
    ]
    overspent = runs.loc[runs["evals"] > OVERSHOOT * pd.Series(budgets, runs.index, dtype=float), "variant"]
    sentences = {
        "Runs of {} used more evaluations than the budget.": list(overspent.unique()),
        "The results of {} state no violation, and are taken as feasible.": assumed,
        "The means of {} look like objective values. If they are, import them with --values.": values,
        "Values of {} pass the optimum, and count as an error of 0. If they are errors, import them with "
        "--errors.": list(beyond),
    }
    return [sentence.format(listed(labels)) for sentence, labels in sentences.items() if labels]


def _passes_optimum(value: float, problem: Mapping[str, Any]) -> bool:
    """By more than rounding does. Under constraints, an infeasible point may."""
    optimum = problem["optimum"]
    if optimum is None or problem["constrained"]:
        return False
    gain = value - optimum if problem["maximize"] else optimum - value
    return gain > 0.01 * max(abs(optimum), 1)
