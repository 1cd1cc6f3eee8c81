"""The variants, problems and dimensions that a report shows, in which order and under which names."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from abcx import scalars
from abcx.errors import InputError, unknown
from abcx.report.gather.imported import Manifest, cases, marked_quoted, meaning
from abcx.report.table import QUOTED
from abcx.store import Experiment


@dataclass(frozen=True)
class Selection:
    """The options as typed. An empty one keeps everything. `floor` replaces each problem's own."""

    variants: Sequence[str] = ()
    problems: Sequence[str] = ()
    dims: Sequence[str] = ()
    renames: Sequence[str] = ()
    floor: float | None = None

    def applied(self, experiments: Sequence[Experiment]) -> list[Experiment | None]:
        """What is left of each experiment. Every name must mean something in at least one of them."""
        variants = list(dict.fromkeys(v["label"] for e in experiments for v in e.manifest["variants"]))
        everywhere = [case for experiment in experiments for case in cases(experiment.manifest)]
        problems = list(dict.fromkeys(label for label, _ in everywhere))
        of_variants, of_problems = _renames(self.renames, variants, problems)
        shown_variants = _chosen("variant", self.variants, of_variants, variant_meaning)
        shown_problems = _chosen("problem", self.problems, of_problems, meaning)
        dims = [scalars.whole(dim, "--dims") for typed in self.dims for dim in _items(typed)]
        present = sorted({dim for label, dim in everywhere if label in shown_problems})
        for dim in dims:
            if dim not in present:
                raise unknown("dimension", dim, map(str, present))

        left: list[Experiment | None] = []
        for experiment in experiments:
            own = [case for case in cases(experiment.manifest) if case[0] in shown_problems]
            own = [case for case in own if not dims or case[1] in dims]
            if self.problems or dims:
                order = list(shown_problems) if self.problems else [label for label, _ in own]
                own.sort(key=lambda case: (order.index(case[0]), dims.index(case[1]) if dims else 0))
            labels = [variant["label"] for variant in experiment.manifest["variants"]]
            labels = [label for label in (shown_variants if self.variants else labels) if label in labels]
            kept = narrowed(experiment, labels, own)
            _refuse_namesakes(kept.manifest, shown_variants, shown_problems)
            left.append(self._renamed(kept, shown_variants, shown_problems) if labels and own else None)
        if not any(left):
            raise InputError(
                "no experiment has those variants on those problems and dimensions. Choose others."
            )
        return left

    def _renamed(
        self, whole: Experiment, variants: Mapping[str, str], problems: Mapping[str, str]
    ) -> Experiment:
        manifest, floor = whole.manifest, {} if self.floor is None else {"floor": self.floor}
        manifest = manifest | {
            "variants": [v | {"label": variants[v["label"]]} for v in manifest["variants"]],
            "problems": [p | {"label": problems[p["label"]]} | floor for p in manifest["problems"]],
            "summaries": [
                row | {"variant": variants[row["variant"]], "problem": problems[row["problem"]]}
                for row in manifest["summaries"]
            ],
        }
        runs = whole.runs.assign(
            variant=whole.runs["variant"].map(variants), problem=whole.runs["problem"].map(problems)
        )
        planned = {(variants[v], problems[p], dim): n for (v, p, dim), n in whole.planned.items()}
        return Experiment(whole.folder, manifest, runs, planned)


def narrowed(experiment: Experiment, labels: Sequence[str], kept: Sequence[tuple[str, int]]) -> Experiment:
    """The experiment with only those of these variants and problems that it has, in this order."""
    manifest, runs = experiment.manifest, experiment.runs
    variants, problems = {variant["label"]: variant for variant in manifest["variants"]}, cases(manifest)
    cells = {cell: place for place, cell in enumerate((label, *case) for label in labels for case in kept)}
    keys = zip(runs["variant"], runs["problem"], runs["dim"], strict=True)
    places = pd.Series([cells.get(key) for key in keys], runs.index, dtype=float).dropna()
    manifest = manifest | {
        "variants": [variants[label] for label in labels if label in variants],
        "problems": [problems[case] for case in kept if case in problems],
        "summaries": [row for row in manifest.get("summaries", ()) if _cell(row) in cells],
    }
    return replace(
        experiment,
        manifest=manifest,
        runs=runs.loc[places.sort_values(kind="stable").index].reset_index(drop=True),
        planned={cell: experiment.planned[cell] for cell in cells if cell in experiment.planned},
    )


def _cell(row: Mapping[str, Any]) -> tuple:
    return row["variant"], row["problem"], row["dim"]


def variant_meaning(typed: str, labels: Sequence[str]) -> list[str]:
    """The label that a user means: in any letter case, and with or without its mark as quoted."""
    folds: list[Callable[[str], str]] = [
        str,
        scalars.folded,
        lambda s: scalars.folded(s.removesuffix(QUOTED)),
    ]
    return next(([label] for fold in folds for label in labels if fold(label) == fold(typed)), [])


def _items(typed: str) -> list[str]:
    return [item.strip() for item in typed.split(",") if item.strip()] or [typed]


def _chosen(
    kind: str, options: Sequence[str], names: Mapping[str, str], mean: Callable[[str, list[str]], list[str]]
) -> dict[str, str]:
    """The new names of the chosen labels, in the order of choice. A label answers to both of its names."""

    def find(typed: str) -> list[str]:
        renamed = mean(typed, list(names.values()))
        return mean(typed, list(names)) or [label for label, name in names.items() if name in renamed]

    chosen: dict[str, str] = {}
    # A label may hold a comma, so an option is split only if it is no label as a whole.
    wanted = [item for option in options for item in ([option] if find(option) else _items(option))]
    for typed in wanted:
        found = find(typed)
        if len(found) > 1 and len({names[label] for label in found}) > 1:
            raise InputError(f"'{typed}' could be {' or '.join(found)}. Write the one you mean in full.")
        if not found:
            short = list(dict.fromkeys(label.rpartition("/")[2] for label in names))
            bare = kind == "problem" and "/" not in typed and len(short) == len(names)
            raise unknown(kind, typed, short if bare else names)
        chosen |= {label: names[label] for label in found}
    return chosen if options else dict(names)


def _renames(
    options: Sequence[str], variants: list[str], problems: list[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """Every variant's and every problem's name. A label may hold = or a comma, so each reading is tried."""
    variant_names, problem_names = ({label: label for label in labels} for labels in (variants, problems))

    def read(typed: str) -> tuple[list[str], list[str], str] | None:
        for sign in reversed(list(re.finditer("=", typed))):
            old, new = typed[: sign.start()].strip(), typed[sign.end() :].strip()
            found = variant_meaning(old, variants), meaning(old, problems)
            if new and any(found):
                return (*found, new)
        return None

    for option in options:
        pairs = _items(option)
        is_list = all("=" in pair for pair in pairs[1:]) and read(pairs[0])
        for typed in pairs if is_list else [option]:
            old, _, new = (part.strip() for part in typed.rpartition("="))
            if not (old and new):
                raise InputError(f"--rename {typed} needs both names, as in --rename {variants[0]}=NEW.")
            if not (reading := read(typed)):
                raise unknown("variant or problem", old, [*variants, *problems])
            of_variants, of_problems, new = reading
            if len(of_problems) > 1:
                raise InputError(
                    f"'{old}' could be {' or '.join(of_problems)}. Write the one you mean in full."
                )
            for label in of_variants:
                variant_names[label] = marked_quoted(new) if label.endswith(QUOTED) else new
            problem_names |= dict.fromkeys(of_problems, new)
    return variant_names, problem_names


def _refuse_namesakes(manifest: Manifest, variants: Mapping[str, str], problems: Mapping[str, str]) -> None:
    for kind, names in (("variants", variants), ("problems", problems)):
        shown = Counter((names[entry["label"]], entry.get("dim")) for entry in manifest[kind])
        for (name, _), times in shown.items():
            if times > 1:
                raise InputError(f"--rename gives two {kind} the name '{name}'. Give each a name of its own.")
