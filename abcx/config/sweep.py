"""A config and its --param options -> a plan with one entrant for each point of the grid."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from abcx.config import assignments, files, limits, ranges, variant_list
from abcx.config.loading import KEYS, ConfigSource, load_config
from abcx.config.nodes import Node
from abcx.config.plan import Entrant, Plan
from abcx.config.variant_list import VariantEntry
from abcx.errors import InputError
from abcx.store import in_numeric_order, read_manifest

DEFAULT_CONFIG = "meabc-pr"
DEFAULT_PARAM = "pr=0.1:1.0"


@dataclass(frozen=True)
class _SweptSetting:
    label: str
    name: str
    values: list[str]
    option: Node


def load_sweep(config: ConfigSource | None, params: Sequence[str], **options: Any) -> Plan:
    """The plan of a sweep, with the options of `load_plan`. No config means the MeABC paper's p_r study."""
    if config in (None, DEFAULT_CONFIG):
        params = params or [DEFAULT_PARAM]
    if not params:
        raise InputError("say what to sweep, as in --param limit=100:1000 or --param move=basic,gbest.")
    loaded = load_config(files.shipped_configs()[DEFAULT_CONFIG] if config is None else config, **options)
    axes = _axes(params, loaded.entries)
    grids = [(entry, [axis for axis in axes if axis.label == entry.label]) for entry in loaded.entries]
    grids = [(entry, grid) for entry, grid in grids if grid]
    points = sum(math.prod(len(axis.values) for axis in grid) for _, grid in grids)
    if points > limits.SWEEP_POINTS:
        raise axes[-1].option.error(
            f"the grid has {points:,} points, over the limit of {limits.SWEEP_POINTS:,}. Take fewer values."
        )
    swept = [a.name if a.label == loaded.first_label else f"{a.label}.{a.name}" for a in axes]
    plan = replace(
        loaded.plan,
        name=f"{loaded.plan.name}-sweep-{'+'.join(swept)}",
        entrants=tuple(entrant for entry, grid in grids for entrant in _entrants(entry, grid)),
        sweep=[{"label": axis.label, "name": axis.name, "values": axis.values} for axis in axes],
    )
    return loaded.checked(plan)


def in_stored_spelling(plan: Plan, folder: Path) -> Plan:
    """The plan with each swept value written as `folder` has it, so that 1 and 1.0 stay one value."""
    if not plan.sweep:
        return plan
    try:
        stored = read_manifest(folder)["variants"]
    except InputError:
        return plan  # there is nothing to extend, or the writer will say what is wrong
    as_stored: dict[tuple[str | None, str, str], str] = {}  # by variant, setting and the repr of its value
    stored_texts = set()
    for variant in stored:
        for name, text in variant["swept"].items():
            as_stored.setdefault((variant["base_label"], name, repr(variant["settings"].get(name))), text)
            stored_texts.add((variant["base_label"], name, text))
    spelling = {}  # by variant, setting and text as typed
    for entrant in plan.entrants:
        settings = entrant.spec.stored()["settings"]
        for name, text in entrant.swept.items():
            typed = (entrant.base_label, name, text)
            by_value = (entrant.base_label, name, repr(settings.get(name)))
            # A folder that has both spellings keeps both.
            spelling[typed] = text if typed in stored_texts else as_stored.get(by_value, text)

    def respelled(entrant: Entrant) -> Entrant:
        swept = {name: spelling[entrant.base_label, name, text] for name, text in entrant.swept.items()}
        return replace(entrant, label=f"{entrant.base_label} {_point(swept)}", swept=swept)

    axes = [{**a, "values": [spelling[a["label"], a["name"], v] for v in a["values"]]} for a in plan.sweep]
    return replace(plan, entrants=tuple(map(respelled, plan.entrants)), sweep=axes)


def _point(swept: Mapping[str, str]) -> str:
    return " ".join(f"{name}={value}" for name, value in swept.items())


def varied(
    params: Sequence[str], entries: Sequence[VariantEntry], done: str = "swept"
) -> Iterator[tuple[VariantEntry, str, Node]]:
    """The variant and the setting that each --param names, with the option. `done` is for messages."""
    seen: dict[tuple[str, str], Node] = {}
    for text in params:
        param = assignments.split(text, "--param", DEFAULT_PARAM)
        option = param.node
        if param.key in KEYS:
            raise option.error(
                f"only a variant's settings can be {done}, and {param.key} is a key of the config. "
                "Run the config once for each value, each with its own --out."
            )
        entry = variant_list.find(entries, param.label, option) if param.label else entries[0]
        if other := seen.get((entry.label, param.key)):
            raise option.error(f"{param.key} is {done} twice, also by {other.where}. Keep one.")
        seen[entry.label, param.key] = option
        yield entry, param.key, option


def _axes(params: Sequence[str], entries: Sequence[VariantEntry]) -> list[_SweptSetting]:
    axes = []
    for entry, key, option in varied(params, entries):
        if fixed := entry.set_for_this.get(key) or entry.set_for_all.get(key):
            raise option.error(f"{key} is swept, but {fixed.where} fixes it. Keep one.")
        axes.append(_SweptSetting(entry.label, key, in_numeric_order(ranges.values(option)), option))
    return axes


def _entrants(entry: VariantEntry, grid: Sequence[_SweptSetting]) -> Iterator[Entrant]:
    seen: dict[str, str] = {}
    for values in product(*(axis.values for axis in grid)):
        swept = {axis.name: value for axis, value in zip(grid, values, strict=True)}
        point = _point(swept)
        nodes = {a.name: assignments.as_value(replace(a.option, value=swept[a.name])) for a in grid}
        try:
            spec = entry.resolve(nodes)
        except InputError as error:
            raise _with_step_advice(error, grid) from None
        settings = repr(spec.settings)
        if settings in seen:
            raise grid[-1].option.error(f"{point} is the same as {seen[settings]}. Give each value once.")
        seen[settings] = point
        yield Entrant(f"{entry.label} {point}", spec, swept, entry.label, entry.written_at(nodes))


def _with_step_advice(error: InputError, grid: Sequence[_SweptSetting]) -> InputError:
    """Ten even steps from one whole number to another are seldom whole."""
    for axis in grid:
        text = axis.option.value
        if (
            ranges.is_stepless(text)
            and str(error).startswith(axis.option.where)
            and "whole number" in str(error)
        ):
            return InputError(f"{error} LO:HI alone is ten even steps: add a whole STEP, as in {text}:1.")
    return error
