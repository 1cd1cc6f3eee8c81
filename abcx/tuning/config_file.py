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
_PER_CASE = ("suite", "problems", "budget", "cycles", "checkpoints", "stop_at_target")


class _TextDumper(yaml.SafeDumper):
    """A config's scalars are all text until their key says otherwise, so only a null needs quotes."""

    yaml_implicit_resolvers: ClassVar = {  # type: ignore[misc]
        first: [rule for rule in rules if rule[0].endswith(":null")]
        for first, rules in yaml.SafeDumper.yaml_implicit_resolvers.items()
    }


class _Quoted(str):
    """Text among a function's `args`, where a bare number is a number."""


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
    return heading + dumped(head, False) + dumped(_protocol(tuning.loaded), None)


def _variant(entrant: Entrant) -> dict[str, Any]:
    given = {key: value for key, value in entrant.spec.settings.items() if key in entrant.places}
    return {"name": entrant.spec.name, "label": entrant.label, **given}


def _protocol(loaded: LoadedConfig) -> dict[str, Any]:
    """The config's other keys. If options changed its problems, each is written out."""
    keys = {
        key: node.plain() for key, node in (loaded.written | loaded.forced).items() if key not in _LEFT_OUT
    }
    entries, cases = _entries(loaded), loaded.plan.cases
    if len(entries) == len(cases) and loaded.forced.keys() <= {"name", "runs", "seed"}:
        return keys
    stops = list(map(_stops, cases))
    shared = {key: value for key, value in stops[0].items() if all(own.get(key) == value for own in stops)}
    items = [
        entries[case.problem.label, case.problem.dim] | {k: v for k, v in own.items() if k not in shared}
        for case, own in zip(cases, stops, strict=True)
    ]
    return {
        "problems": items,
        **shared,
        **{key: value for key, value in keys.items() if key not in _PER_CASE},
    }


def _entries(loaded: LoadedConfig) -> dict[tuple[str, int], dict[str, Any]]:
    """For each case of the config as written, an item that stands for it alone."""
    config = {key: node for key, node in loaded.written.items() if key != "suite"}
    found = {}
    for item, entry, _ in problem_list.entries(loaded.written):
        alone = Node([Node(entry, item.where)], item.where)
        cases = problem_list.read_cases(config | {"problems": alone}, loaded.forced, loaded.plan.base)
        kept = {key: node.plain() for key, node in entry.items() if key not in (*_PER_CASE, *loaded.forced)}
        for spec in (case.problem for case in cases):
            found[spec.label, spec.dim] = kept | ({"dim": spec.dim} if "dim" in kept or cases[1:] else {})
    return found


def _stops(case: Case) -> dict[str, Any]:
    """An empty rule is left out, unless a competition's would take its place."""
    rules = {key: getattr(case, key) for key in _PER_CASE[2:]}
    return {k: v for k, v in rules.items() if v or (v is not None and problems.protocol(case.problem))}


def _as_text(value: Any, moved: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {
            k: _as_args(item) if k == "args" else _as_text(item, {} if k == "label" else moved)
            for k, item in value.items()
            if item is not None
        }
    if isinstance(value, list | tuple):
        return [_as_text(item, moved) for item in value]
    return None if value is None else moved.get(written(value).strip(), written(value))


def _as_args(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_args(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_args, value))
    return _Quoted(value) if isinstance(value, str) else None if value is None else repr(value)


def _moved(reference: str, code: Snapshot, base: Path, folder: Path) -> str:
    """A path is relative if the folder lies below the config's, since the two then move together."""
    place, _, name = reference.rpartition(":")
    if not place.strip().lower().endswith(".py"):
        if Path(code.root) != base:
            return reference
        if "/" in code.files[code.module][0] and _linked(code, folder):
            return reference
    file = Path(code.root, code.files[code.module][0])
    near = folder.is_relative_to(base) and file.is_relative_to(base)
    return f"{Path(os.path.relpath(file, folder) if near else file).as_posix()}:{name.strip()}"


def _linked(code: Snapshot, folder: Path) -> bool:
    """A package imports itself by name, which no path can say. So it gets a link beside the new config."""
    tops = {path.partition("/")[0] for path, _ in code.files.values()}
    for top in tops:
        with suppress(OSError, ValueError):
            target = Path(code.root, top)
            (folder / top).symlink_to(os.path.relpath(target, folder), target.is_dir())
    return all((folder / top).exists() for top in tops)
