"""Extend a stored experiment by a new request, unless that would mix different settings."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence, Set
from typing import Any, TypeVar

from abcx import digests, scalars
from abcx.errors import InputError
from abcx.store.manifest import CellKey, planned_runs
from abcx.store.schema import strict_json

Manifest = Mapping[str, Any]
Key = TypeVar("Key", bound=Hashable)

# The fields that decide a result. Titles and citations may change freely.
_VARIANT_FIELDS = ("name", "settings", "code")
_PROBLEM_FIELDS = (
    *("budget", "cycles", "checkpoints", "stop_at_target"),
    *("optimum", "acceptable_error", "maximize", "definition"),
)
_LONGEST_VALUE = 60


def conflicts(stored: Manifest, wanted: Manifest, finished: Set[CellKey]) -> list[str]:
    """Each difference that bears on a finished run. A label with none may change, as after a bug fix."""
    if not finished:
        return []
    found = []
    if stored["seed"] != wanted["seed"]:
        found.append(f"seed was {stored['seed']}, now {wanted['seed']}")
    if _axes(stored) != _axes(wanted):
        found.append(f"it was {_kind(stored)}, now {_kind(wanted)}")
    for change, owners in _owners(stored, wanted, finished).items():
        kind, label = owners[0]
        more = f" and {len(owners) - 1} more" if len(owners) > 1 else ""
        found.append(f"{kind} {label}{more}: {change}")
    return found


def _owners(stored: Manifest, wanted: Manifest, finished: Set[CellKey]) -> dict[str, list[tuple[str, str]]]:
    """Each change, with the kind and label of every variant or problem that has it."""
    owners: dict[str, list[tuple[str, str]]] = {}
    for kind, fields, before, after, used in (
        ("variant", _VARIANT_FIELDS, _variants(stored), _variants(wanted), {cell[:1] for cell in finished}),
        ("problem", _PROBLEM_FIELDS, _problems(stored), _problems(wanted), {cell[1:] for cell in finished}),
    ):
        for key in (key for key in after if key in used):
            old, new = ({field: entry[key][field] for field in fields} for entry in (before, after))
            if "equality_tolerance" in before[key]:  # which the earliest folders do not state
                old["equality_tolerance"] = before[key]["equality_tolerance"]
                new["equality_tolerance"] = after[key]["equality_tolerance"]
            for change in dict.fromkeys(_changes(*digests.comparable(old, new))):
                owners.setdefault(change, []).append((kind, key[0]))
    return owners


def ways_out(stored: Manifest, wanted: Manifest, finished: Set[CellKey]) -> str:
    """What to do about the `conflicts`, the cheapest way first."""
    anew = "another folder with --out, or add --fresh to move the old results aside."
    changed = [owner for owners in _owners(stored, wanted, finished).values() for owner in owners]
    kinds = dict.fromkeys(kind for kind, _ in changed)
    # A new label is no way out for a swept variant: the label is part of what the folder sweeps.
    other_sweep = _axes(stored) != _axes(wanted) or (wanted["sweep"] and "variant" in kinds)
    if other_sweep or stored["seed"] != wanted["seed"]:
        return f"Choose {anew}"
    return (
        f"To compute only what changed, give each changed {' and '.join(kinds)} a new label in the config, "
        f"such as 'label: {changed[0][1]}-2'.\nTo compute everything again, choose {anew}"
    )


def in_numeric_order(values: Sequence[str]) -> list[str]:
    """A sweep's values: the numbers, rising, and then the words as they came."""

    def size(text: str) -> float:
        try:
            return scalars.real(text, "value")
        except InputError:
            return float("inf")

    return sorted(values, key=size)


def merge(stored: Manifest, wanted: Manifest, config_order: Sequence[str] = ()) -> dict[str, Any]:
    """The manifest that covers both. `config_order` lists the config's variants, asked for or not."""
    planned = planned_runs(stored)
    for cell, runs in planned_runs(wanted).items():
        planned[cell] = max(runs, planned.get(cell, 0))
    variants = _variants(stored) | _variants(wanted)
    variants |= {key: with_sizes_of(old, variants[key]) for key, old in _variants(stored).items()}
    problems = _problems(stored) | _problems(wanted)
    listed = [(label,) for label in config_order]
    variant_order = _in_order(list(_variants(stored)), list(_variants(wanted)), listed)
    sweep = _merged_sweep(stored, wanted)
    if sweep:
        variant_order.sort(key=lambda key: _place_in_grid(variants[key], sweep))
    elif listed:  # the first is compared with the rest, even in a folder with labels that the config lacks
        variant_order.sort(key=lambda key: key != listed[0])
    problem_order = _in_order(list(_problems(stored)), list(_problems(wanted)))
    cells = [(*variant, *problem) for variant in variant_order for problem in problem_order]
    return {
        **wanted,
        "runs": max(planned.values(), default=0),
        "variants": [variants[key] for key in variant_order],
        "problems": [problems[key] for key in problem_order],
        "sweep": sweep,
        "planned": [
            {"variant": cell[0], "problem": cell[1], "dim": cell[2], "runs": planned[cell]}
            for cell in cells
            if cell in planned
        ],
        "environments": list(stored["environments"]),
    }


def same_variant(one: Manifest, other: Manifest) -> bool:
    return all(digests.agree(one[field], other[field]) for field in _VARIANT_FIELDS)


def with_sizes_of(other: Manifest, variant: Manifest) -> Manifest:
    """A variant's entry, with the `first_sizes` that another entry has for it on other problems."""
    if "first_sizes" not in other or not same_variant(variant, other):
        return variant
    return {**variant, "first_sizes": other["first_sizes"] | variant.get("first_sizes", {})}


def _variants(manifest: Manifest) -> dict[tuple, Manifest]:
    return {(variant["label"],): variant for variant in manifest["variants"]}


def _problems(manifest: Manifest) -> dict[tuple, Manifest]:
    return {(problem["label"], problem["dim"]): problem for problem in manifest["problems"]}


def _in_order(stored: Sequence[Key], wanted: Sequence[Key], whole: Sequence[Key] = ()) -> list[Key]:
    """The config's order if it covers everything. Or else the stored order, new keys beside a neighbour."""
    keys = {*stored, *wanted}
    for order in (whole, wanted):
        if keys <= set(order):
            return [key for key in order if key in keys]
    merged, known = list(stored), set(stored)
    place = next((merged.index(key) for key in wanted if key in known), len(merged))
    for key in wanted:
        if key in known:
            place = merged.index(key)
        else:
            merged.insert(place, key)
        place += 1
    return merged


def _axes(manifest: Manifest) -> list[tuple[str, str]]:
    return [(axis["label"], axis["name"]) for axis in manifest["sweep"] or ()]


def _kind(manifest: Manifest) -> str:
    axes = [f"{label}.{name}" for label, name in _axes(manifest)]
    return f"a sweep of {' and '.join(axes)}" if axes else "a plain run"


def _merged_sweep(stored: Manifest, wanted: Manifest) -> list[dict[str, Any]] | None:
    if not wanted["sweep"] or _axes(stored) != _axes(wanted):
        return wanted["sweep"]
    return [
        {**new, "values": in_numeric_order(_in_order(old["values"], new["values"]))}
        for old, new in zip(stored["sweep"], wanted["sweep"], strict=True)
    ]


def _place_in_grid(variant: Manifest, sweep: Sequence[Manifest]) -> list[int]:
    """Its value's position on each axis. On an axis that is not its own, it comes last."""
    places = []
    for axis in sweep:
        value = variant["swept"].get(axis["name"]) if variant["base_label"] == axis["label"] else None
        places.append([*axis["values"], value].index(value))
    return places


def _changes(old: Any, new: Any, name: str = "", within: str = "") -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _changes(old.get(key), new.get(key), key, name)
    elif within == "code" or name in ("code", "fingerprint"):
        if old and new:  # if it names another file, the setting itself shows that
            # The digest covers whole files, so the function itself may be as it was.
            file = name.rpartition(":")[0] if within == "code" else "its file"
            yield f"{file}, or a file that it imports, has changed"
    elif (function := _live_name(old)) and function == _live_name(new):
        yield f"{function}, or a function or value that it uses, has changed"
    elif (
        isinstance(old, list) and isinstance(new, list) and len(old) == len(new) and any(map(_live_name, old))
    ):
        for before, after in zip(old, new, strict=True):
            yield from _changes(before, after, name, within)
    else:
        yield _difference(name, old, new)


def _live_name(value: object) -> str | None:
    """The name of an object that was passed from Python. Its reference holds its digest."""
    match = re.fullmatch(r"python\.[0-9a-f]+:(.+)", value) if isinstance(value, str) else None
    return match[1] if match else None


def _difference(name: str, old: Any, new: Any) -> str:
    before, after = _shown(old), _shown(new)
    if max(len(before), len(after)) <= _LONGEST_VALUE:
        return f"{name} was {before}, now {after}"
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        index = next(i for i in range(len(old)) if old[i] != new[i])
        return _difference(f"{name}[{index}]", old[index], new[index])
    return f"{name} was {before[:_LONGEST_VALUE]}..., now {after[:_LONGEST_VALUE]}..."


def _shown(value: object) -> str:
    if value is None:
        return "not set"
    return value if isinstance(value, str) else strict_json(value).decode()
