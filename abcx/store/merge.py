"""Extend a stored experiment by a new request that `stale` has found no fault with."""

from collections.abc import Hashable, Sequence
from typing import Any, TypeVar

from abcx import scalars
from abcx.errors import InputError
from abcx.store.manifest import Manifest, planned_runs, problems_by_key, swept_axes, variants_by_key
from abcx.store.stale import same_variant

Key = TypeVar("Key", bound=Hashable)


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
    variants = variants_by_key(stored) | variants_by_key(wanted)
    variants |= {key: with_sizes_of(old, variants[key]) for key, old in variants_by_key(stored).items()}
    problems = problems_by_key(stored) | problems_by_key(wanted)
    listed = [(label,) for label in config_order]
    variant_order = _in_order(list(variants_by_key(stored)), list(variants_by_key(wanted)), listed)
    sweep = _merged_sweep(stored, wanted)
    if sweep:
        variant_order.sort(key=lambda key: _place_in_grid(variants[key], sweep))
    elif listed:  # the first is compared with the rest, even in a folder with labels that the config lacks
        variant_order.sort(key=lambda key: key != listed[0])
    problem_order = _in_order(list(problems_by_key(stored)), list(problems_by_key(wanted)))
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


def with_sizes_of(other: Manifest, variant: Manifest) -> Manifest:
    """A variant's entry, with the `first_sizes` that another entry has for it on other problems."""
    if "first_sizes" not in other or not same_variant(variant, other):
        return variant
    return {**variant, "first_sizes": other["first_sizes"] | variant.get("first_sizes", {})}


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


def _merged_sweep(stored: Manifest, wanted: Manifest) -> list[dict[str, Any]] | None:
    if not wanted["sweep"] or swept_axes(stored) != swept_axes(wanted):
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
