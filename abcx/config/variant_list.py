"""A config's variants, with the settings that `params`, --set and --param lay over them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from abcx import scalars, solver
from abcx.config.assignments import Assignment
from abcx.config.nodes import Node, filled, normal_key
from abcx.config.problem_list import refuse_problem_key
from abcx.errors import InputError, unknown
from abcx.solver import VariantSpec
from abcx.solver.registry import SLOTS

Fields = Mapping[str, Node]


@dataclass(frozen=True)
class VariantEntry:
    """One item of `variants`. Its layers of settings stand in rising order of precedence."""

    name: Node
    label: str
    base: Path
    params: Fields
    own: Fields
    set_for_all: Fields = field(default_factory=dict)
    set_for_this: Fields = field(default_factory=dict)

    def resolve(self, swept: Fields | None = None) -> VariantSpec:
        written = {**filled(self.params), **filled(self.own)}
        required = {**self.set_for_this, **(swept or {})}
        spec = self._spec({**written, **self.set_for_all, **required})
        _require(required, spec)
        if not self.own.keys() <= spec.settings.keys():
            # An option may swap out a part and its parameters with it. Any other stray key is an error.
            _require(self.own, self._spec(written))
        return spec

    def written_at(self, swept: Fields | None = None) -> dict[str, str]:
        """Where its name, and each setting that was given, is written."""
        fields = {**filled(self.params), **filled(self.own), **self.set_for_all, **self.set_for_this}
        return {key: node.where for key, node in {**fields, **(swept or {}), "name": self.name}.items()}

    def _spec(self, fields: Fields) -> VariantSpec:
        """The variant with those of `fields` that it has."""
        name = self.name.text()
        values = {key: _value(key, node) for key, node in filled(fields).items()}
        with self.name.blamed(fields):
            return solver.resolve(name, {}, values, self.base)


def _value(key: str, node: Node) -> object:
    return [item.text() for item in node.items()] if key == "local_search" else node.scalar()


def _require(fields: Fields, spec: VariantSpec) -> None:
    for key, node in fields.items():
        if key not in spec.settings:
            refuse_problem_key(node)
            raise node.error(str(unknown(f"setting of {spec.name}", node.key, spec.settings)))


def _refuse_null_parts(fields: Fields) -> None:
    for key, node in fields.items():
        if key in SLOTS and node.null:
            raise node.error(
                f"null is ambiguous here. Write '{key}: none' to do without, or remove it for the default."
            )


def read_entries(listed: Node, params: Node | None, base: Path) -> list[VariantEntry]:
    """The config's variants, each under a label of its own."""
    shared = params.fields() if params else {}
    _refuse_null_parts(shared)
    entries: dict[str, VariantEntry] = {}
    for item in listed.items():
        own = item.entry("{name: abc, limit: 100}")
        if "name" not in own:
            raise item.error("this variant has no name. Write it as {name: abc, limit: 100}.")
        name = own.pop("name")
        _refuse_null_parts(own)
        given = filled(own).get("label")
        own.pop("label", None)
        label = given.label() if given else scalars.folded(name.label().rpartition(":")[2])
        if first := entries.get(label.casefold()):
            raise item.error(
                f"two variants have the label '{label}' (the first is at {first.name.where}). "
                f"Give one another, as in {{name: {name.text()}, label: {label}-2}}."
            )
        entries[label.casefold()] = VariantEntry(name, label, base, shared, own)
    if not entries:
        raise listed.error(f"{listed.key} is empty. Name at least one; 'abcx list variants' shows them.")
    return list(entries.values())


def find(entries: Sequence[VariantEntry], label: str, option: Node) -> VariantEntry:
    """The entry that an option names by its label."""
    for fold in (str.casefold, normal_key):
        for entry in entries:
            if fold(entry.label) == fold(label.strip()):
                return entry
    refuse_problem_key(option)  # as in --set sphere.dim=10
    raise option.error(str(unknown("variant label", label, [entry.label for entry in entries])))


def narrow(entries: Sequence[VariantEntry], wanted: Node | None) -> list[VariantEntry]:
    """The entries that --variants names, in the config's order."""
    if wanted is None:
        return list(entries)
    whole = isinstance(wanted.value, str) and any(entry.label == wanted.value for entry in entries)
    labels = {find(entries, item.label(), wanted).label for item in ([wanted] if whole else wanted.items())}
    if not labels:
        raise wanted.error(f"name at least one of: {', '.join(entry.label for entry in entries)}.")
    return [entry for entry in entries if entry.label in labels]


def with_settings(entries: Sequence[VariantEntry], settings: Sequence[Assignment]) -> list[VariantEntry]:
    """The entries with every --set laid over them."""
    for_all: dict[str, Node] = {}
    for_one: dict[str, dict[str, Node]] = {entry.label: {} for entry in entries}
    for setting in settings:
        layer = for_one[find(entries, setting.label, setting.node).label] if setting.label else for_all
        if setting.key in layer:
            raise setting.node.error(f"{setting.key} is set twice, also by {layer[setting.key].where}.")
        layer[setting.key] = setting.node
    return [replace(entry, set_for_all=for_all, set_for_this=for_one[entry.label]) for entry in entries]


def check_used(fields: Fields, specs: Sequence[VariantSpec], listed: Sequence[VariantEntry] = ()) -> None:
    """Refuse a setting that none of `specs` has, nor any `listed` variant that --variants left out."""
    known = {key for spec in specs for key in spec.settings}
    for key, node in fields.items():
        if key in known or any(key in spec.settings for spec in _resolvable(listed)):
            continue
        refuse_problem_key(node)
        known.update(name for spec in _resolvable(listed) for name in spec.settings)
        advice = unknown("setting", node.key, sorted(known))
        raise node.error(f"no variant in this experiment has '{node.key}': {advice}")


def has_setting(config: Fields, key: str, base: Path) -> bool:
    """Whether a variant of this config, which may have faults of its own, has the setting."""
    try:
        entries = read_entries(config["variants"], config.get("params"), base) if "variants" in config else []
    except InputError:
        return False
    return any(key in spec.settings for spec in _resolvable(entries))


def _resolvable(entries: Sequence[VariantEntry]) -> Iterator[VariantSpec]:
    for entry in entries:
        # A variant that was left out may be one whose extra is not installed.
        with suppress(InputError):
            yield entry.resolve()
