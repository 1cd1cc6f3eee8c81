"""tuned.yaml: the tuned config, with its options written in and its paths set for its own folder."""

import os
import textwrap
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, ClassVar

import yaml

from abcx import problems
from abcx.config import problem_list
from abcx.config.loading import LoadedConfig
from abcx.config.nodes import Node
from abcx.config.plan import Case, Entrant
from abcx.report.formats.escape import one_line
from abcx.tuning.request import Tuning
from abcx.tuning.space import written
from abcx.usercode import Snapshot

_TEXT = "tag:yaml.org,2002:str"
_LEFT_OUT = ("name", "variants", "params", "paper", "tables")
_NOT_OF_PROBLEMS = {"name", "runs", "seed"}  # the options that leave the problems as they are
_STOP_RULES = ("budget", "cycles", "checkpoints", "stop_at_target")


class _TextDumper(yaml.SafeDumper):
    """A config's scalars are all text until their key says otherwise, so only a null needs quotes."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        first: [rule for rule in rules if rule[0].endswith(":null")]
        for first, rules in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


class _Quoted(str):
    """Text that must stay as it is, such as '3' among a function's `args`, where a bare 3 is a number."""


_TextDumper.add_representer(
    _Quoted, lambda dumper, text: dumper.represent_scalar(_TEXT, str(text), style='"')
)


def config_text(tuning: Tuning, entrants: Sequence[Entrant], comment: str, folder: Path) -> str:
    """The config of these variants, for a file in `folder`."""
    plan = tuning.loaded.plan
    moved = {name: _moved(name, code, plan.base, folder.resolve()) for name, code in tuning.code.items()}

    def dumped(value: Any, flow: bool | None) -> str:
        options: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": 110}
        return yaml.dump(_as_text(value, moved), Dumper=_TextDumper, default_flow_style=flow, **options)

    head = {"name": f"{plan.name[:90]}-tuned", "variants": list(map(_variant, entrants))}
    heading = "".join(f"# {line}\n" for line in textwrap.wrap(one_line(comment), 108))
    return heading + dumped(head, False) + dumped(_other_keys(tuning.loaded), None)


def _variant(entrant: Entrant) -> dict[str, Any]:
    given = {key: value for key, value in entrant.spec.settings.items() if key in entrant.written_at}
    return {"name": entrant.spec.name, "label": entrant.label, **given}


def _other_keys(loaded: LoadedConfig) -> dict[str, Any]:
    """All but the name and the variants. The problems stay as written unless options have changed them."""
    fields = loaded.written | loaded.forced
    keys = {key: node.plain() for key, node in fields.items() if key not in _LEFT_OUT}
    items, cases = _item_of_each_case(loaded), loaded.plan.cases
    if len(items) == len(cases) and loaded.forced.keys() <= _NOT_OF_PROBLEMS:
        return keys
    rules = [_stop_rules(case) for case in cases]
    shared = {key: value for key, value in rules[0].items() if all(own.get(key) == value for own in rules)}
    listed = []
    for case, own in zip(cases, rules, strict=True):
        unshared = {key: value for key, value in own.items() if key not in shared}
        listed.append(items[case.problem.label, case.problem.dim] | unshared)
    rest = {key: value for key, value in keys.items() if key not in ("suite", "problems", *_STOP_RULES)}
    return {"problems": listed, **shared, **rest}


def _item_of_each_case(loaded: LoadedConfig) -> dict[tuple[str, int], dict[str, Any]]:
    """For each problem and dimension of the config as written, an item that stands for it alone."""
    config = {key: node for key, node in loaded.written.items() if key != "suite"}
    replaced = {*_STOP_RULES, *(loaded.forced.keys() - _NOT_OF_PROBLEMS)}
    found = {}
    for item, entry, _ in problem_list.entries(loaded.written):
        alone = Node([Node(entry, item.where)], item.where)
        cases = problem_list.read_cases(config | {"problems": alone}, loaded.forced, loaded.plan.base)
        with_empty_keys = item.fields() | entry if isinstance(item.value, dict) else entry
        kept = {key: node.plain() for key, node in with_empty_keys.items() if key not in replaced}
        for case in cases:
            dim = {"dim": case.problem.dim} if "dim" in kept or len(cases) > 1 else {}
            found[case.problem.label, case.problem.dim] = kept | dim
    return found


def _stop_rules(case: Case) -> dict[str, Any]:
    """A rule that is off is left out, unless a competition's would then take its place."""
    rules = {key: getattr(case, key) for key in _STOP_RULES}
    if problems.protocol(case.problem):
        return {key: value for key, value in rules.items() if value is not None}
    return {key: value for key, value in rules.items() if value}


def _as_text(value: Any, moved: Mapping[str, str], key: str = "") -> Any:
    """A value with its scalars as a config spells them, and its references to users' code `moved`."""
    if key == "args":
        return _as_args(value)
    if isinstance(value, dict):
        return {name: _as_text(item, moved, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_text(item, moved) for item in value]
    if value is None:
        return None
    text = written(value)
    if key == "label":
        return text if text.isascii() else _Quoted(text)  # bare, it would lose curly quotes around it
    return moved.get(text.strip(), text)


def _as_args(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_args(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_args, value))
    if isinstance(value, str):
        return _Quoted(value)
    return None if value is None else repr(value)


def _moved(reference: str, code: Snapshot, base: Path, folder: Path) -> str:
    """A reference of a config in `base`, as one in `folder` must write it.

    Its path is relative if `folder` and the file both lie below `base`, since they then move together.
    """
    place, _, name = reference.rpartition(":")
    by_module_name = not place.strip().lower().endswith(".py")
    if by_module_name and Path(code.root) != base:  # Python finds it from anywhere
        return reference
    own_path = code.files[code.module][0]
    if by_module_name and "/" in own_path and _link_packages(code, folder):
        return reference
    file = Path(code.root, own_path)
    near = folder.is_relative_to(base) and file.is_relative_to(base)
    return f"{Path(os.path.relpath(file, folder) if near else file).as_posix()}:{name.strip()}"


def _link_packages(code: Snapshot, folder: Path) -> bool:
    """A package imports itself by name, so it needs a link beside the new config. Says if it has one."""
    tops = {path.partition("/")[0] for path, _ in code.files.values()}
    for top in tops:
        with suppress(OSError, ValueError):
            target = Path(code.root, top)
            (folder / top).symlink_to(os.path.relpath(target, folder), target.is_dir())
    return all((folder / top).exists() for top in tops)
