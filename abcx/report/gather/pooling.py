"""Which experiments may be reported as one, and joining them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from abcx.analysis.measures import CELL
from abcx.competitions import is_withdrawn
from abcx.report.gather.imported import (
    Manifest,
    cases,
    is_imported,
    obstacles,
    precedence,
    problem_names,
    with_imports_fitted,
)
from abcx.report.table import QUOTED
from abcx.report.words import abridged, listed
from abcx.store import Experiment, read_manifest
from abcx.store.data_files import read_data_files
from abcx.store.merge import with_sizes_of
from abcx.store.stale import conflicts, same_variant


@dataclass
class FolderGroup:
    """Folders under one protocol, with remarks, such as why the first could not join an earlier group.

    `problem_names` has, for each import that joined, what the group calls its problems.
    """

    manifests: dict[Path, Manifest]
    remarks: list[str] = field(default_factory=list)
    problem_names: dict[Path, dict[str, str]] = field(default_factory=dict)


def pools(folders: list[Path]) -> list[FolderGroup]:
    """Experiments go together if they share problems, and ran every shared one by the same rules.

    Imported results come last, and join every group that they fit.
    """
    manifests = {folder: read_manifest(folder) for folder in folders}
    groups: list[FolderGroup] = []
    for folder in sorted(folders, key=lambda folder: precedence(manifests[folder])):
        manifest, apart, joined = manifests[folder], [], False
        imported = is_imported(manifest)
        for group in groups:
            names = problem_names(manifest, list(group.manifests.values())) if imported else {}
            related = {other: m for other, m in group.manifests.items() if _related(m, manifest, names)}
            reasons = [
                f"{folder} is reported apart from {other}, as their protocols differ ({differences[0]})."
                for other, earlier in related.items()
                if (differences := _differences(earlier, manifest, names) or _other_data(other, folder))
            ]
            if related and not reasons and (imported or not joined):
                group.manifests[folder], joined = manifest, True
                if imported:
                    group.problem_names[folder] = names
            apart += reasons[:1]
        if groups and imported and not (joined or apart):
            label, dim = next(iter(cases(manifest)))
            apart.append(
                f"{folder} is reported apart, as no other experiment has any of its problems, such as "
                f"{label} at D={dim}. To pool it, import it with the names and dimensions that they have."
            )
        if not joined:
            groups.append(FolderGroup({folder: manifest}, apart))
    for group in groups:
        group.remarks += [*_renamed_problems(group), *_unmatched_problems(group)]
    return groups


def _renamed_problems(group: FolderGroup) -> Iterator[str]:
    for folder, names in group.problem_names.items():
        if renamed := [f"{label} as {name}" for label, name in names.items() if label != name]:
            yield f"Of {folder}, this report takes {abridged(renamed, 'problem')}."


def _unmatched_problems(group: FolderGroup) -> Iterator[str]:
    """Remarks on the problems that imports brought into the group, with the folders that have each."""
    hosts = [manifest for folder, manifest in group.manifests.items() if folder not in group.problem_names]
    hosted = {label for manifest in hosts for label, _ in cases(manifest)}
    holders: dict[str, dict[str, str]] = {}  # by the group's name for a problem, each folder's own
    for folder, names in group.problem_names.items():
        for label, name in names.items():
            if name not in hosted:
                holders.setdefault(name, {})[str(folder)] = label
    unmatched: dict[str, list[str]] = {}
    for name, labels in holders.items():
        who = f"Only {listed(list(labels))} {'has' if len(labels) == 1 else 'have'}"
        if is_withdrawn({"label": name}):
            yield f"{who} {name}, which the competition withdrew. It counts in no ranking or score."
        else:
            unmatched.setdefault(who, []).append(next(iter(labels.values())))
    for who, problems in unmatched.items():
        yield (
            f"{who} {abridged(problems, 'problem')}. If the others call them otherwise, import again with "
            "their names; --problems leaves them out."
        )


def _related(one: Manifest, other: Manifest, names: dict[str, str]) -> bool:
    shared = cases(one).keys() & {(names.get(label, label), dim) for label, dim in cases(other)}
    return not one["sweep"] and not other["sweep"] and bool(shared)


def _differences(one: Manifest, other: Manifest, names: dict[str, str]) -> list[str]:
    """What would bar resuming one as the other, but for their seeds and variants."""
    if is_imported(other):
        return list(obstacles(other, one, names))
    blind: Manifest = {"seed": 0, "variants": []}
    return conflicts(one | blind, other | blind, {("", *case) for case in cases(one)})


def _other_data(one: Path, other: Path) -> list[str]:
    """The files that a variant or problem read in both experiments, with other contents."""
    ours, theirs = read_data_files(one), read_data_files(other)
    read_there = {(file.kind, file.label, file.path) for file in theirs}
    return [
        f"{file.label} read other data from {file.path}"
        for file in sorted(ours - theirs)
        if (file.kind, file.label, file.path) in read_there
    ]


def join(experiments: list[Experiment]) -> Experiment:
    """The experiments as one.

    A label with other settings than it had before gets its folder's name. With the same settings and seed
    its runs are the same runs, and count once; with another seed they are more runs. Each variant and
    problem keeps its `stored_label`, by which it is known whatever a report calls it.
    """
    experiments = with_imports_fitted(experiments)
    variants: dict[str, Manifest] = {}
    planned: dict[tuple, int] = {}
    summaries: dict[tuple, Manifest] = {}
    frames = []
    for experiment in experiments:
        seed = str(experiment.manifest["seed"])
        labels = {}
        for variant in experiment.manifest["variants"]:
            label = variant["label"]
            rows = [row for row in experiment.manifest.get("summaries", ()) if row["variant"] == label]
            while label in variants and (
                not same_variant(variants[label], variant) or _clash(summaries, label, rows)
            ):
                quoted = f" {QUOTED}" if rows else ""
                label = f"{label.removesuffix(quoted)} ({experiment.folder.resolve().name}){quoted}"
            labels[variant["label"]] = label
            first = variants.get(label, variant | {"label": label, "stored_label": variant["label"]})
            variants[label] = dict(with_sizes_of(variant, first))
            summaries |= {(label, row["problem"], row["dim"]): row | {"variant": label} for row in rows}
        for (label, *case), count in experiment.planned.items():
            key = (labels[label], *case, seed)
            planned[key] = max(count, planned.get(key, 0))
        frames.append(experiment.runs.assign(variant=experiment.runs["variant"].map(labels), seed=seed))
    runs = pd.concat(frames, ignore_index=True).sort_values("status", ascending=False, kind="stable")
    totals: dict[Any, int] = {}
    for key, count in planned.items():
        totals[key[:-1]] = totals.get(key[:-1], 0) + count
    manifests = [experiment.manifest for experiment in experiments]
    problems = {case: problem for manifest in manifests for case, problem in cases(manifest).items()}
    manifest = manifests[0] | {
        "name": " + ".join(dict.fromkeys(m["name"] for m in manifests)),
        "paper": next((m["paper"] for m in manifests if m["paper"]), None),
        "tables": list(dict.fromkeys(name for m in manifests for name in m["tables"])),
        "variants": list(variants.values()),
        "problems": [problem | {"stored_label": problem["label"]} for problem in problems.values()],
        "summaries": list(summaries.values()),
    }
    runs = runs.drop_duplicates([*CELL, "run", "seed"]).sort_index().reset_index(drop=True)
    return Experiment(experiments[0].folder, manifest, runs, totals)


def _clash(summaries: dict[tuple, Manifest], label: str, rows: list[Manifest]) -> bool:
    """Whether two imports give one label other means on a problem."""
    return any(summaries.get((label, row["problem"], row["dim"]), row)["mean"] != row["mean"] for row in rows)
