"""The keys of a problem's entry that are about its runs: how they begin, and what they may spend."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from abcx import problems, scalars, solver
from abcx.config.nodes import Node
from abcx.config.plan import Case
from abcx.errors import unknown
from abcx.processes import cores

# These decide a result, so they join the problem's definition where they are given.
DECIDING_KEYS = ("x0", "init", "skip_repeats", "max_time", "timeout", "patience", "tol")
HANDLING_KEYS = ("journal", "workdir", "workers")  # these may change between commands
KEYS = (*DECIDING_KEYS, *HANDLING_KEYS)
FUNCTION_KEYS = ("timeout", "workdir", "workers")  # not for built-in problems
FOR_EVERY_PROBLEM = ("patience", "tol")  # if they stand at the top of a config
_WORKDIRS = ("private", "shared")
Number = TypeVar("Number", int, float)


def applied(case: Case, entry: Mapping[str, Node], base: Path) -> Case:
    """The case under those keys of its entry."""
    spec = case.problem
    for key in FUNCTION_KEYS:
        if key in entry and "function" not in spec.definition:
            raise entry[key].error(
                f"{spec.label} does not take `{key}`, which is for your own `function`. Remove it."
            )
    found: dict[str, Any] = {key: _seconds(entry[key]) for key in ("max_time", "timeout") if key in entry}
    for key, reader in (("patience", scalars.positive), ("tol", scalars.not_negative)):
        if key in entry:
            found[key] = _read(entry[key], reader)
    if "skip_repeats" in entry and entry["skip_repeats"].flag():
        found["skip_repeats"] = True
    spec = replace(spec, definition=spec.definition | found)
    if points := {key: entry[key] for key in ("x0", "init") if key in entry and entry[key].value != []}:
        if "init" in points and not isinstance(points["init"].value, list):
            raise points["init"].error("init takes a row for each source, as in init: [[0, 1], [2, 3]].")
        found = {key: _numbers(node) for key, node in points.items()}
        problem = problems.build(spec, base)
        with next(iter(points.values())).blamed(points):
            given = solver.Given.read(found.get("x0"), found.get("init"), problem)
        spec = replace(
            spec, definition=spec.definition | {key: getattr(given, key).tolist() for key in points}
        )
    journal = "journal" in entry and entry["journal"].flag()
    workers = _read(entry["workers"], cores.read_workers) if "workers" in entry else 1
    return replace(
        case, problem=spec, journal=journal, workdir=_workdir(entry.get("workdir")), workers=workers
    )


def _seconds(node: Node) -> float:
    return _read(node, scalars.seconds)


def _numbers(node: Node, key: str = "") -> Any:
    if isinstance(node.value, list):
        return [_numbers(item, key or node.key) for item in node.value]
    return _read(replace(node, key=key or node.key), scalars.real)


def _read(node: Node, reader: Callable[[object, str], Number]) -> Number:
    value = node.scalar()
    with node.blamed():
        return reader(value, node.key)


def _workdir(node: Node | None) -> str | None:
    name = scalars.folded(node.text()) if node else None
    if node and name not in _WORKDIRS:
        raise node.error(str(unknown("workdir", node.text(), _WORKDIRS)))
    return name
