"""The keys of a problem's entry that are about its runs: how they begin, and what they may spend."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from abcx import problems, scalars, solver
from abcx.config.nodes import Node
from abcx.config.plan import Case
from abcx.errors import unknown

# These decide a result, so they join the problem's definition where they are given.
DECIDING_KEYS = ("x0", "init", "skip_repeats", "max_time", "timeout")
KEYS = (*DECIDING_KEYS, "journal", "workdir")
_WORKDIRS = ("private", "shared")


def applied(case: Case, entry: Mapping[str, Node], base: Path) -> Case:
    """The case under those keys of its entry."""
    spec = case.problem
    for key in ("timeout", "workdir"):
        if key in entry and "function" not in spec.definition:
            raise entry[key].error(
                f"{spec.label} does not take `{key}`, which is for your own `function`. Remove it."
            )
    found: dict[str, Any] = {key: _seconds(entry[key]) for key in ("max_time", "timeout") if key in entry}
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
    return replace(case, problem=spec, journal=journal, workdir=_workdir(entry.get("workdir")))


def _seconds(node: Node) -> float:
    return _read(node, scalars.seconds)


def _numbers(node: Node, key: str = "") -> Any:
    if isinstance(node.value, list):
        return [_numbers(item, key or node.key) for item in node.value]
    return _read(replace(node, key=key or node.key), scalars.real)


def _read(node: Node, reader: Callable[[object, str], float]) -> float:
    value = node.scalar()
    with node.blamed():
        return reader(value, node.key)


def _workdir(node: Node | None) -> str | None:
    name = scalars.folded(node.text()) if node else None
    if node and name not in _WORKDIRS:
        raise node.error(str(unknown("workdir", node.text(), _WORKDIRS)))
    return name
