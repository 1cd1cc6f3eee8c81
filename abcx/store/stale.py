"""Stored runs are stale if a setting, the user's code or a file that it read has changed. This decides it.

The digests of code that it compares are made in `usercode`.
"""

import re
from collections.abc import Iterator, Sequence, Set
from typing import Any

from abcx import digests
from abcx.store.data_files import DataFile
from abcx.store.manifest import CellKey, Manifest, problems_by_key, swept_axes, variants_by_key
from abcx.store.schema import strict_json

# The fields that decide a result. Titles and citations may change freely.
_VARIANT_FIELDS = ("name", "settings", "code")
_PROBLEM_FIELDS = (
    *("budget", "cycles", "checkpoints", "stop_at_target"),
    *("optimum", "acceptable_error", "maximize", "definition", "equality_tolerance"),
)
_LONGEST_VALUE = 60


def conflicts(
    stored: Manifest, wanted: Manifest, finished: Set[CellKey], changed_files: Sequence[DataFile] = ()
) -> list[str]:
    """Each difference that bears on a finished run. A label with none may change, as after a bug fix."""
    if not finished:
        return []
    found = []
    if stored["seed"] != wanted["seed"]:
        found.append(f"seed was {stored['seed']}, now {wanted['seed']}")
    if swept_axes(stored) != swept_axes(wanted):
        found.append(f"it was {_kind(stored)}, now {_kind(wanted)}")
    owners: dict[str, list[str]] = {}
    for kind, label, change in _changes_by_label(stored, wanted, finished, changed_files):
        owners.setdefault(change, []).append(f"{kind} {label}")
    for change, (first, *others) in owners.items():
        found.append(f"{first} and {len(others)} more: {change}" if others else f"{first}: {change}")
    return found


def _changes_by_label(
    stored: Manifest, wanted: Manifest, finished: Set[CellKey], changed_files: Sequence[DataFile]
) -> Iterator[tuple[str, str, str]]:
    """The kind and label of a variant or problem, and one thing that has changed in it."""
    for kind, fields, by_key, used in (
        ("variant", _VARIANT_FIELDS, variants_by_key, {cell[:1] for cell in finished}),
        ("problem", _PROBLEM_FIELDS, problems_by_key, {cell[1:] for cell in finished}),
    ):
        before, after = by_key(stored), by_key(wanted)
        for key in (key for key in after if key in used):
            # The earliest folders state no equality_tolerance.
            stated = [field for field in fields if field in before[key] and field in after[key]]
            old, new = ({field: entries[key][field] for field in stated} for entries in (before, after))
            for change in dict.fromkeys(_changes(*digests.comparable(old, new))):
                yield kind, key[0], change
    for file in changed_files:
        yield file.kind, file.label, f"{file.path}, which its code read, has changed"


def ways_out(
    stored: Manifest, wanted: Manifest, finished: Set[CellKey], changed_files: Sequence[DataFile]
) -> str:
    """What to do about the `conflicts`, the cheapest way first."""
    anew = "another folder with --out, or add --fresh to move the old results aside."
    changed = list(_changes_by_label(stored, wanted, finished, changed_files))
    kinds = dict.fromkeys(kind for kind, _, _ in changed)
    # A new label is no way out for a swept variant: the label is part of what the folder sweeps.
    other_sweep = swept_axes(stored) != swept_axes(wanted) or (wanted["sweep"] and "variant" in kinds)
    if other_sweep or stored["seed"] != wanted["seed"]:
        return f"Choose {anew}"
    return (
        f"To compute only what changed, give each changed {' and '.join(kinds)} a new label in the config, "
        f"such as 'label: {changed[0][1]}-2'.\nTo compute everything again, choose {anew}"
    )


def same_variant(one: Manifest, other: Manifest) -> bool:
    return all(digests.agree(one[field], other[field]) for field in _VARIANT_FIELDS)


def _kind(manifest: Manifest) -> str:
    axes = [f"{label}.{name}" for label, name in swept_axes(manifest)]
    return f"a sweep of {' and '.join(axes)}" if axes else "a plain run"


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
