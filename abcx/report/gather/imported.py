"""Imported results among others: which problems they mean, and what follows from those problems' optima."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from abcx.analysis.measures import CASE
from abcx.errors import InputError
from abcx.report.table import QUOTED
from abcx.scalars import squeezed
from abcx.store import Experiment, error_of

Manifest = dict[str, Any]
Case = tuple[str, int]

_LEVELS = ("best", "median", "worst", "mean")
_TITLED = re.compile(r"f\d+(?= *[ (:] *[a-z])", re.IGNORECASE)  # as in "F1 (Bent cigar)"


def cases(manifest: Manifest) -> dict[Case, Manifest]:
    return {(problem["label"], problem["dim"]): problem for problem in manifest["problems"]}


def is_imported(manifest: Manifest) -> bool:
    return "imported" in manifest


def marked_quoted(label: str) -> str:
    return label if label.endswith(QUOTED) else f"{label} {QUOTED}"


def precedence(manifest: Manifest) -> tuple[bool, bool]:
    """A sort key: abcx's own results, then imports that name a suite, whose names a bare f3 can take."""
    if not is_imported(manifest):
        return False, False
    first = manifest["problems"][0]
    return True, "/" not in first["label"] and "suite" not in first["definition"]


def meaning(typed: str, labels: Sequence[str]) -> list[str]:
    """The labels that a name can stand for: itself, itself spelt otherwise, or itself with a suite."""
    name = squeezed(typed)
    return (
        [label for label in labels if label == typed]
        or [label for label in labels if squeezed(label) == name]
        or [label for label in labels if squeezed(label).endswith(f"/{name}")]
    )


def problem_names(manifest: Manifest, hosts: Sequence[Manifest]) -> dict[str, str]:
    """What each imported problem is called in `hosts`, the results that the import joins.

    If the hosts have f1 as cec2017/f1, then an f2 that they lack is cec2017/f2.
    """
    hosted = dict.fromkeys(case for host in hosts for case in cases(host))
    labels = list(dict.fromkeys(label for label, _ in hosted))
    own = list(dict.fromkeys(label for label, _ in cases(manifest)))
    stated = {p["label"]: p["definition"].get("suite") for p in manifest["problems"]}
    found: dict[str, str] = {}
    for label in own:
        number = _TITLED.match(label)
        meant = meaning(label, labels) or (meaning(number[0], labels) if number else [])
        if stated[label]:  # by a title, so that it can stand for no other competition's function
            in_full = f"{stated[label]}/{label}"
            meant = [name for name in meant if name == in_full or not name.startswith("cec")] or [in_full]
        dims = [dim for name, dim in cases(manifest) if name == label]
        meant = [name for name in meant if any((name, dim) in hosted for dim in dims)] or meant
        if len(meant) > 1:
            raise InputError(
                f"the problem '{label}' of {manifest['name']} could be {' or '.join(meant)}. "
                "Import it again with --suite, or with the name in full."
            )
        if meant and meant[0] not in {*own, *found.values()} - {label}:
            found[label] = meant[0]
    suites = {name.rpartition("/")[0] for label, name in found.items() if "/" in name and "/" not in label}
    suite = f"{suites.pop()}/" if len(suites) == 1 else ""
    numbered = {
        label: suite + label for label in own if re.fullmatch(r"f\d+", label) and suite + label not in own
    }
    return {label: found.get(label) or numbered.get(label, label) for label in own}


def _known(problem: Manifest) -> set[str]:
    """Which of "error", "best" and "success" a problem's results have."""
    if "has" in problem["definition"]:
        return set(problem["definition"]["has"])
    return {"best"} if problem["optimum"] is None else {"best", "error"}


def obstacles(manifest: Manifest, host: Manifest, names: Mapping[str, str]) -> Iterator[str]:
    """Why imported results cannot stand beside the host's. What their files do not state is no obstacle."""
    theirs = cases(host)
    for (label, dim), problem in cases(manifest).items():
        if other := theirs.get((names[label], dim)):
            budgets = other["budget"], problem["budget"]
            if all(budgets) and budgets[0] != budgets[1] and not other["cycles"]:
                yield f"the budget on {other['label']} is {budgets[0]:,} against {budgets[1]:,}"
            if not _known(problem) & _known(other) & {"error", "best"}:
                yield f"one has errors on {other['label']} and the other values, and its optimum is not known"


def with_imports_fitted(experiments: Sequence[Experiment]) -> list[Experiment]:
    """The experiments, with the imported ones under the names, optima and targets of the others."""
    hosts = [experiment.manifest for experiment in experiments if not is_imported(experiment.manifest)]
    measured = {case: problem for host in hosts for case, problem in cases(host).items()}
    names = {}
    common: dict[Case, Manifest] = {}
    guests = [experiment for experiment in experiments if is_imported(experiment.manifest)]
    for guest in sorted(guests, key=lambda guest: precedence(guest.manifest)):
        names[guest] = problem_names(guest.manifest, hosts)
        problems = [p | {"label": names[guest][p["label"]]} for p in guest.manifest["problems"]]
        hosts.append({"problems": problems})
        for case, problem in cases(hosts[-1]).items():
            common[case] = _common(common.get(case, problem), problem)
    return [_fitted(e, names[e], common | measured) if e in names else e for e in experiments]


def _common(one: Manifest, other: Manifest) -> Manifest:
    """What two imports both know of a problem."""
    has = sorted(_known(one) & _known(other))
    stated = {
        key: one[key] or other[key] for key in ("budget", "acceptable_error", "maximize", "constrained")
    }
    return one | stated | {"definition": {"has": has}}


def _fitted(
    experiment: Experiment, names: Mapping[str, str], problems: Mapping[Case, Manifest]
) -> Experiment:
    manifest = experiment.manifest
    own = {(names[label], dim): problems[names[label], dim] for label, dim in cases(manifest)}
    labels = {
        v["label"]: marked_quoted(v["label"]) if v["name"] == "quoted" else v["label"]
        for v in manifest["variants"]
    }
    summaries = [
        _summary(row, own[names[row["problem"]], row["dim"]]) | {"variant": labels[row["variant"]]}
        for row in manifest["summaries"]
    ]
    runs = experiment.runs.assign(
        problem=experiment.runs["problem"].map(names), checkpoints=_listed_checkpoints(experiment)
    )
    return replace(
        experiment,
        manifest=manifest
        | {
            "variants": [variant | {"label": labels[variant["label"]]} for variant in manifest["variants"]],
            "problems": list(own.values()),
            "summaries": summaries,
        },
        runs=pd.concat(
            [_judged(rows, own[case]) for case, rows in runs.groupby(CASE)] or [runs]
        ).sort_index(),
        planned={(label, names[name], dim): n for (label, name, dim), n in experiment.planned.items()},
    )


def _listed_checkpoints(experiment: Experiment) -> pd.Series:
    """An imported run may have a thousand checkpoints, of which its problem lists those to report."""
    listed = {case: set(problem["checkpoints"]) for case, problem in cases(experiment.manifest).items()}
    runs = experiment.runs
    kept = [
        [mark for mark in marks if mark["evals"] in listed[label, dim]]
        for label, dim, marks in zip(runs["problem"], runs["dim"], runs["checkpoints"], strict=True)
    ]
    return pd.Series(kept, runs.index, dtype=object)


def _judged(runs: pd.DataFrame, problem: Manifest) -> pd.DataFrame:
    """With an optimum, an error gives the value and a value the error. A target then gives success."""
    optimum, maximize = problem["optimum"], problem["maximize"]
    violation = runs["violation"].fillna(0).to_numpy()
    if optimum is not None:
        errors = pd.Series(error_of(runs["best"], violation, optimum, maximize), runs.index)
        values = optimum + runs["error"] * (-1 if maximize else 1)
        marks = [[_mark(mark, problem) for mark in marks] for marks in runs["checkpoints"]]
        runs = runs.assign(error=runs["error"].fillna(errors), best=runs["best"].fillna(values))
        runs["checkpoints"] = pd.Series(marks, runs.index, dtype=object)
    if problem["acceptable_error"] is not None and runs["error"].notna().any():
        success = (runs["error"] <= problem["acceptable_error"]) & (violation <= 0)
        runs = runs.assign(success=success, success_evals=runs["success_evals"].where(success))
    return runs


def _mark(mark: Manifest, problem: Manifest) -> Manifest:
    if mark["error"] is not None:
        return mark
    error = error_of(mark["best"], mark["violation"] or 0, problem["optimum"], problem["maximize"])
    return mark | {"error": float(error)}


def _summary(row: Manifest, problem: Manifest) -> Manifest:
    """A summary of objective values becomes one of errors, if that is what the problem's tables show."""
    row = row | {"problem": problem["label"]}
    if row["of"] != "best" or problem["optimum"] is None:
        return row
    levels = np.array([row[name] for name in _LEVELS], dtype=float)
    errors = error_of(levels, 0, problem["optimum"], problem["maximize"])
    return row | dict(zip(_LEVELS, errors, strict=True)) | {"of": "error", "mean_value": row["mean"]}
