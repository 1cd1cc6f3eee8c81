"""An experiment in the IOHprofiler format, which IOHanalyzer and iohinspector read."""

import json
import re
import sys
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from abcx.errors import InputError
from abcx.exchange.folder import claim
from abcx.store import Experiment, error_of

# The version of the format, not of abcx: IOHanalyzer reads JSON only from 0.3.3 on.
_FORMAT_VERSION = "0.4.2"
_OWN_FILES = ("variant-*/IOHprofiler_f*.json", "variant-*/data_f*/IOHprofiler_f*_DIM*.dat")
_NUMBERED = re.compile(r"[\w-]+/[fg]0*([1-9]\d{0,2})", re.ASCII)
_FIRST_UNNUMBERED = 1001


def write_ioh(experiment: Experiment, folder: Path) -> int:
    """Write the runs that did not fail, and return how many. Paths are made of numbers, never of labels."""
    runs = experiment.runs[experiment.runs["status"] == "ok"]
    if runs.empty:
        raise InputError(f"{experiment.folder} has no finished run to export. Run its config again.")
    if not all(runs["trace"]):
        raise InputError(f"{experiment.folder} has runs without a trace. Export them with --format csv.")
    claim(folder, _OWN_FILES)
    manifest = experiment.manifest
    variants = {variant["label"]: (i, variant) for i, variant in enumerate(manifest["variants"], start=1)}
    problems = {(problem["label"], problem["dim"]): problem for problem in manifest["problems"]}
    functions = {label: _function_name(problem) for (label, _), problem in problems.items()}
    ids = _function_ids(list(functions.values()))
    for (label, name), members in runs.groupby(["variant", runs["problem"].map(functions)], sort=False):
        position, variant = variants[label]
        home = folder / f"variant-{position}"
        by_dim = [
            [(run, problems[run.problem, dim]) for run in rows.itertuples()]
            for dim, rows in members.groupby("dim")
        ]
        problem = by_dim[0][0][1]
        description = {
            "version": _FORMAT_VERSION,
            "suite": manifest["name"],
            "function_id": ids[name],
            "function_name": name,
            "maximization": _maximised(problem),
            # Not experiment_attributes: iohinspector passes their values to eval().
            "algorithm": {"name": label, "info": f"abcx {variant['name']} {json.dumps(variant['settings'])}"},
            "attributes": _attributes(problem),
            "scenarios": [_write_scenario(home, ids[name], pairs) for pairs in by_dim],
        }
        text = json.dumps(description, allow_nan=False)
        (home / f"IOHprofiler_f{ids[name]}.json").write_text(text + "\n", encoding="ascii")
    return len(runs)


def _instance(problem: dict[str, Any]) -> int:
    return problem["definition"].get("instance", 1)


def _function_name(problem: dict[str, Any]) -> str:
    """The format holds a function's instances together, so `bbob/f3-i2` is instance 2 of `bbob/f3`."""
    instance = _instance(problem)
    return problem["label"].removesuffix(f"-i{instance}") if instance > 1 else problem["label"]


def _function_ids(labels: list[str]) -> dict[str, int]:
    """A suite's member keeps its number, so that it lines up with other tools' data on the same function."""
    ids: dict[str, int] = {}
    spare = count(_FIRST_UNNUMBERED)
    for label in dict.fromkeys(labels):
        match = _NUMBERED.fullmatch(label)
        ids[label] = int(match[1]) if match and int(match[1]) not in ids.values() else next(spare)
    return ids


def _maximised(problem: dict[str, Any]) -> bool:
    """With a known optimum the error is exported, and that is always minimised."""
    return problem["maximize"] and problem["optimum"] is None


def _attributes(problem: dict[str, Any]) -> list[str]:
    return ["evaluations", "raw_y", "violation"] if problem["constrained"] else ["evaluations", "raw_y"]


def _write_scenario(home: Path, function_id: int, runs: list[tuple[Any, dict[str, Any]]]) -> dict[str, Any]:
    """One function at one dimension. Each run comes with its problem."""
    dim, attributes = runs[0][1]["dim"], _attributes(runs[0][1])
    path = f"data_f{function_id}/IOHprofiler_f{function_id}_DIM{dim}.dat"
    lines, entries = [], []
    for run, problem in runs:
        rows = _progress(run, problem)
        lines += [" ".join(attributes), *(" ".join(map(repr, row[: len(attributes)])) for row in rows)]
        y = min(max(rows[-1][1], -sys.float_info.max), sys.float_info.max)  # JSON has no infinity
        x = [] if run.x is None else run.x.tolist()
        best = {"evals": int(run.trace["evals"][-1]), "y": y, "x": x}
        entries.append({"instance": _instance(problem), "evals": int(run.evals), "best": best})
    (home / path).parent.mkdir(parents=True, exist_ok=True)
    (home / path).write_text("\n".join(lines) + "\n", encoding="ascii", newline="\n")
    return {"dimension": dim, "path": path, "runs": entries}


def _progress(run: Any, problem: dict[str, Any]) -> list[tuple[int, float, float]]:
    """(evaluations, y, violation) at each stored improvement, and at the run's last evaluation."""
    evals, y = run.trace["evals"], run.trace["best"]
    violation = run.trace.get("violation", np.zeros(len(evals)))
    if problem["optimum"] is not None:
        y = error_of(y, violation, problem["optimum"], problem["maximize"])
    # The readers take a running best of y, in which an infeasible point would pass for a target reached.
    y = np.where((violation > 0) | np.isnan(y), -np.inf if _maximised(problem) else np.inf, y)
    rows = list(zip(evals.tolist(), y.tolist(), violation.tolist(), strict=True))
    if rows[-1][0] < run.evals:
        rows.append((int(run.evals), *rows[-1][1:]))
    return rows
