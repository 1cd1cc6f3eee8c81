"""An experiment as CSV, one row per run."""

from abcx.report.formats.csv import csv_of
from abcx.store import Experiment

_COLUMNS = [
    *("variant", "problem", "dim", "run", "evals", "best", "error", "violation", "success"),
    *("success_evals", "success_cycle", "best_evals", "cycles", "stop", "status", "message"),
]


def runs_csv(experiment: Experiment) -> str:
    """Failed runs too. A checkpoint adds `best_at_N`, `error_at_N` and, if constrained, `violation_at_N`."""
    runs, problems = experiment.runs, experiment.manifest["problems"]
    names = ["best", "error"]
    if any(problem["constrained"] for problem in problems):
        names.append("violation")
    reached = [{mark["evals"]: mark for mark in marks} for marks in runs["checkpoints"]]
    checkpoints = {
        f"{name}_at_{evals}": [marks.get(evals, {}).get(name) for marks in reached]
        for evals in sorted({evals for problem in problems for evals in problem["checkpoints"]})
        for name in names
    }
    maximised = [problem["label"] for problem in problems if problem["maximize"]]
    direction = {"maximize": runs["problem"].isin(maximised)} if maximised else {}
    if "imported" in experiment.manifest:  # whose files may not have said which runs succeed
        stated = [problem["label"] for problem in problems if "success" in problem["definition"]["has"]]
        runs = runs.assign(success=runs["success"].astype(object).where(runs["problem"].isin(stated), None))
    return csv_of(runs[_COLUMNS].assign(**checkpoints, **direction))
