"""An experiment as the result files of the CEC 2017 and 2022 competitions."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from abcx.analysis.scores import has_other_target
from abcx.competitions import FLOOR, Competition, member
from abcx.errors import InputError
from abcx.exchange.folder import claim
from abcx.store import Experiment

_OWN_FILES = ("cec20??/*_*_*.txt",)
_LONGEST_NAME = 60


def write_cec(experiment: Experiment, folder: Path) -> tuple[int, list[str]]:
    """Write `SUITE/Name_function_D.txt` for each cell. Returns the runs written, and what the files omit."""
    problems = {(p["label"], p["dim"]): p for p in experiment.manifest["problems"]}
    names = _file_names(variant["label"] for variant in experiment.manifest["variants"])
    runs = experiment.runs[experiment.runs["status"] == "ok"]
    files: dict[Path, str] = {}
    written, remarks = 0, list[str]()
    for (variant, label, dim), cell in runs.groupby(["variant", "problem", "dim"], sort=False):
        problem = problems[label, dim]
        if not (found := member(problem)):
            remarks.append("Problems of other suites are left out.")
            continue
        competition, function = found
        path = folder / competition.name / f"{names[variant]}_{function}_{dim}.txt"
        if path in files:
            raise InputError(
                f"{experiment.folder} has function {function} of {competition.name} at D={dim} under two "
                "labels, and the format has one file for it. Export it with --format csv."
            )
        if has_other_target(cell, problem, competition) or _lacks_counts(cell, competition):
            raise InputError(
                f"{competition.title}'s files need runs with an acceptable error of {FLOOR:g}, and those of "
                f"{variant} on {label} have another or none. Remove `acceptable_error` from the config and "
                "run again, or export with --format csv."
            )
        columns = [_column(run, problem, competition) for run in cell.itertuples()]
        files[path] = "".join(" ".join(row) + "\n" for row in zip(*columns, strict=True))
        written += len(cell)
        departures = competition.departures(problem)
        if len(cell) != competition.runs:
            departures.append(f"other than its {competition.runs} runs")
        remarks += [f"These results depart from {competition.title}: they have {it}." for it in departures]
    if not files:
        raise InputError(
            f"{experiment.folder} has no finished run on cec2017 or cec2022, whose format this is. "
            "Export it with --format csv."
        )
    claim(folder, _OWN_FILES)
    for path, text in files.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="ascii", newline="\n")
    return written, list(dict.fromkeys(remarks))


def _lacks_counts(runs: pd.DataFrame, competition: Competition) -> bool:
    return competition.counts and runs.loc[runs["error"] <= FLOOR, "success_evals"].isna().any()


def _column(run: Any, problem: dict[str, Any], competition: Competition) -> list[str]:
    errors = {mark["evals"]: mark["error"] for mark in run.checkpoints}
    wanted = competition.marks(problem["dim"], problem["budget"] or 1)
    if any(errors.get(evals) is None for evals in wanted):
        raise InputError(
            f"the runs of {run.variant} on {problem['label']} lack the checkpoints of {competition.title}. "
            "Remove `checkpoints` from the config and run again, or export with --format csv."
        )
    column = [repr(errors[evals] if errors[evals] > FLOOR else competition.solved) for evals in wanted]
    if competition.counts:
        used = run.success_evals if run.error <= FLOOR else run.evals
        column.append(f"{used:.0f}")
    return column


def _file_names(labels: Iterable[str]) -> dict[str, str]:
    """Each label as letters, digits and hyphens, distinct even where a file system ignores case."""
    names: dict[str, str] = {}
    for position, label in enumerate(labels, 1):
        plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode()
        name = re.sub(r"[^A-Za-z0-9]+", "-", plain).strip("-")[:_LONGEST_NAME] or "variant"
        while name.lower() in map(str.lower, names.values()):
            name += f"-{position}"
        names[label] = name
    return names
