"""A config and the options that change it -> a checked Plan. Nothing is written and nothing runs."""

import os
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from abcx import scalars
from abcx.config import assignments, files, limits, problem_list, run_options, variant_list
from abcx.config.assignments import Assignment
from abcx.config.nodes import Node, filled, from_python
from abcx.config.plan import Entrant, Plan
from abcx.config.variant_list import VariantEntry
from abcx.config.yaml import reader
from abcx.errors import InputError, unknown
from abcx.published import PAPERS
from abcx.report.names import TABLE_NAMES

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]
Names = str | Sequence[str] | None

DEFAULT_RUNS = 30
DEFAULT_SEED = 1
_SETTABLE = ("name", "runs", "seed", *problem_list.STOP_KEYS, "equality_tolerance")
KEYS = (
    "variants",
    "params",
    "suite",
    "problems",
    *_SETTABLE,
    *run_options.FOR_EVERY_PROBLEM,
    "paper",
    "tables",
)
_SYNONYMS = {"variant": "variants", "suites": "suite", "problem": "problems"}
_SMALLEST = "The smallest config is two lines: 'variants: abc' and 'problems: sphere'."


@dataclass(frozen=True)
class LoadedConfig:
    """A plan, with what a sweep or a tuning needs to make other variants from the same config."""

    plan: Plan
    entries: list[VariantEntry]
    first_label: str  # of the config as written, before --variants
    runs: Node  # where to point if the plan is too large
    written: dict[str, Node]  # the config's keys
    forced: dict[str, Node]  # and those that options replace

    def checked(self, plan: Plan) -> Plan:
        """The plan, unless it is too large."""
        if plan.total_runs > limits.PLANNED_RUNS:
            raise self.runs.error(
                f"{len(plan.entrants):,} variants x {len(plan.cases):,} problems x {plan.runs:,} runs is "
                f"over the limit of {limits.PLANNED_RUNS:,} planned runs. Lower runs, or split it up."
            )
        return plan


def load_plan(config: ConfigSource, **options: Any) -> Plan:
    """The plan of a config: a path, a shipped name or a mapping. The options are those of `load_config`."""
    loaded = load_config(config, **options)
    return loaded.checked(loaded.plan)


def load_config(
    config: ConfigSource,
    *,
    runs: object = None,
    budget: object = None,
    seed: object = None,
    variants: Names = None,
    problems: Names = None,
    settings: Sequence[str] = (),
) -> LoadedConfig:
    """Read a config under the options of `abcx run`. `settings` are the texts of --set."""
    root, stem, base = _read(config)
    written = _top_level(root, base)
    forced, variant_settings = _options({"runs": runs, "budget": budget, "seed": seed}, settings)
    fields = {**written, **forced}

    if "variants" not in fields:
        raise root.error(f"the config names no variant. {_SMALLEST}")
    listed = variant_list.read_entries(fields["variants"], fields.get("params"), base)
    entries = variant_list.narrow(listed, _option("variants", variants))
    entries = variant_list.with_settings(entries, variant_settings)
    specs = [entry.resolve() for entry in entries]
    variant_list.check_used(entries[0].params, specs, listed)
    variant_list.check_used(entries[0].set_for_all, specs)

    if tolerance := fields.get("equality_tolerance"):
        _check_tolerance(tolerance)
    cases = problem_list.read_cases(written, forced, base)
    if not cases:
        raise root.error(f"the config names no suite or problem. {_SMALLEST}")
    cases = problem_list.narrow(cases, _option("problems", problems))
    cases, dropped = problem_list.trim_checkpoints(cases)
    notes = list(problem_list.notes(cases, dropped))
    if files.means_shipped_config(config):
        notes.insert(0, f"There is no {config} here, so this is the shipped config of that name.")

    plan = Plan(
        name=fields["name"].label() if "name" in fields else stem,
        entrants=tuple(
            Entrant(e.label, spec, written_at=e.written_at()) for e, spec in zip(entries, specs, strict=True)
        ),
        cases=tuple(cases),
        runs=fields["runs"].whole(1, limits.PLANNED_RUNS) if "runs" in fields else DEFAULT_RUNS,
        seed=fields["seed"].whole(0, limits.SEED) if "seed" in fields else DEFAULT_SEED,
        base=base,
        paper=_one_of(fields["paper"], "paper", PAPERS) if "paper" in fields else None,
        tables=_tables(fields["tables"]) if "tables" in fields else (),
        notes=tuple(notes),
        listed=tuple(entry.label for entry in listed),
    )
    return LoadedConfig(plan, entries, listed[0].label, fields.get("runs", root), written, forced)


def _read(config: ConfigSource) -> tuple[Node, str, Path]:
    """The config's nodes, its default name, and the folder that its paths start from."""
    if isinstance(config, Mapping):
        return from_python(config, "config"), "experiment", Path.cwd()
    if not isinstance(config, str | os.PathLike):
        raise InputError(f"a config is a path, a shipped name or a dict, not {type(config).__name__}.")
    path = files.locate(config)
    return reader.parse(files.read_text(path), str(path)), path.stem, path.parent.resolve()


def _top_level(root: Node, base: Path) -> dict[str, Node]:
    if root.value is None:
        raise root.error(f"the config is empty. {_SMALLEST}")
    if not isinstance(root.value, dict):
        raise root.error(f"a config is 'key: value' lines, with a space after each colon. {_SMALLEST}")
    fields: dict[str, Node] = {}
    for key, node in root.fields().items():
        key = _SYNONYMS.get(key, key)
        if key.startswith("x_"):  # a place to define anchors
            continue
        if key not in KEYS:
            raise _misplaced(key, node, root, base)
        if node.value in (None, ""):
            continue
        if key in fields:
            raise node.error(f"'{node.key}' repeats '{fields[key].key}' ({fields[key].where}). Keep one.")
        fields[key] = node
    return fields


def _misplaced(key: str, node: Node, root: Node, base: Path) -> InputError:
    problem_list.refuse_problem_key(node)
    config = {_SYNONYMS.get(name, name): field for name, field in filled(root.fields()).items()}
    if variant_list.has_setting(config, key, base):
        return node.error(
            f"'{node.key}' is a variant's setting, so it belongs under params, as in "
            f"params: {{{key}: {node.example()}}}, or in one variant's item."
        )
    if key == "label":
        return node.error("'label' belongs to one variant or problem. For the whole experiment, write name.")
    return node.error(f"{unknown('key', node.key, KEYS)} A variant's settings go under params.")


def _option(name: str, value: object) -> Node | None:
    if value is None:
        return None
    typed = ",".join(map(str, value)) if isinstance(value, list | tuple) else value
    return from_python(value, f"--{name} {typed}", name)


def _options(
    flags: Mapping[str, object], settings: Sequence[str]
) -> tuple[dict[str, Node], list[Assignment]]:
    """The config keys that options replace, and the --set options that are for variants."""
    forced = {key: node for key, value in flags.items() if (node := _option(key, value))}
    for_variants = []
    for setting in map(assignments.setting, [settings] if isinstance(settings, str) else settings):
        if setting.label or setting.key not in _SETTABLE:
            for_variants.append(setting)
        elif setting.key in forced:
            raise setting.node.error(f"{setting.key} is set twice, also by {forced[setting.key].where}.")
        else:
            forced[setting.key] = setting.node
    for node in forced.values():
        if node.value == "":
            raise node.error(f"{node.key} is empty. Give it a value.")
    return forced, for_variants


def _check_tolerance(node: Node) -> None:
    value = node.scalar()
    with node.blamed():
        if scalars.real(value, node.key) < 0:
            raise InputError(f"{node.key} is {value}, but must be 0 or more.")


def _one_of(node: Node, kind: str, names: Collection[str]) -> str:
    name = scalars.folded(node.text())
    if name not in names:
        raise node.error(str(unknown(kind, node.text(), names)))
    return name


def _tables(node: Node) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_one_of(item, "table", TABLE_NAMES) for item in node.items()))
