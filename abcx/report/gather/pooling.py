"""Which experiments may be reported as one, and joining them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from abcx.analysis.measures import CELL
from abcx.report.gather.imported import (
    Manifest,
    cases,
    described,
    is_imported,
    obstacles,
    precedence,
    problem_names,
)
from abcx.report.table import QUOTED
from abcx.report.words import abridged
from abcx.store import Experiment, read_manifest
from abcx.store.merge import conflicts, same_variant, with_sizes_of


@dataclass
class Pool:
    """Folders under one protocol, with remarks, such as why the first could not join an earlier pool."""

    manifests: dict[Path, Manifest]
    remarks: list[str] = field(default_factory=list)


def pools(folders: list[Path]) -> list[Pool]:
    """Experiments go together if they share problems, and ran every shared one by the same rules.

    Imported results come last, and join every pool that they fit.
    """
    manifests = {folder: read_manifest(folder) for folder in folders}
    found: list[Pool] = []
    for folder in sorted(folders, key=lambda folder: precedence(manifests[folder])):
        manifest, apart, joined = manifests[folder], [], False
        for pool in found:
            names = problem_names(manifest, list(pool.manifests.values())) if is_imported(manifest) else {}
            related = {other: m for other, m in pool.manifests.items() if _related(m, manifest, names)}
            reasons = [
                f"{folder} is reported apart from {other}, as their protocols differ ({differences[0]})."
                for other, earlier in related.items()
                if (differences := _differences(earlier, manifest, names))
            ]
            if related and not reasons and (names or not joined):
                pool.remarks += _readings(folder, names, pool)
                pool.manifests[folder], joined = manifest, True
            apart += reasons[:1]
        if found and is_imported(manifest) and not (joined or apart):
            label, dim = next(iter(cases(manifest)))
            apart.append(
                f"{folder} is reported apart, as no other experiment has any of its problems, such as "
                f"{label} at D={dim}. To pool it, import it with the names and dimensions that they have."
            )
        if not joined:
            found.append(Pool({folder: manifest}, apart))
    return found


def _readings(folder: Path, names: dict[str, str], pool: Pool) -> list[str]:
    """What an import's problems are taken for, and which of them match nothing."""
    known = {label for manifest in pool.manifests.values() for label, _ in cases(manifest)}
    remarks = {
        "Of {}, this report takes {}.": [
            f"{label} as {name}" for label, name in names.items() if label != name
        ],
        "Only {} has {}. If the others call them otherwise, import it with their names; --problems leaves "
        "them out.": [label for label, name in names.items() if name not in known],
    }
    return [remark.format(folder, abridged(found, "problem")) for remark, found in remarks.items() if found]


def _related(one: Manifest, other: Manifest, names: dict[str, str]) -> bool:
    shared = cases(one).keys() & {(names.get(label, label), dim) for label, dim in cases(other)}
    return not one["sweep"] and not other["sweep"] and bool(shared)


def _differences(one: Manifest, other: Manifest, names: dict[str, str]) -> list[str]:
    """What would bar resuming one as the other, but for their seeds and variants."""
    if is_imported(other):
        return list(obstacles(other, one, names))
    blind: Manifest = {"seed": 0, "variants": []}
    return conflicts(one | blind, other | blind, {("", *case) for case in cases(one)})


def join(experiments: list[Experiment]) -> Experiment:
    """The experiments as one.

    A label with other settings than it had before gets its folder's name. With the same settings and seed
    its runs are the same runs, and count once; with another seed they are more runs. Each variant and
    problem keeps its `stored_label`, by which it is known whatever a report calls it.
    """
    experiments = described(experiments)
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
                quoted = f" {QUOTED}" * bool(rows)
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
