"""The way from any problem's entry to its specs, and from a spec to the problem."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from abcx.errors import InputError
from abcx.problems import builtin, user
from abcx.problems import entry as entries
from abcx.problems.benchmark import Benchmark
from abcx.problems.box import read_dims
from abcx.problems.entry import Entry
from abcx.problems.names import PROBLEMS, problem_name
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.suites import bbob

CEC2010_DIM = 1000


def resolve(entry: Mapping[str, object], base: Path) -> list[ProblemSpec]:
    """One spec for each dimension of a config's entry. Paths in it are relative to `base`."""
    entry = entries.given(entry)
    if "function" in entry:
        return user.resolve(entry, base)
    if "name" not in entry:
        raise InputError("a problem needs a `name`, such as rastrigin, or your own `function`.", "name")
    name = problem_name(entries.read_text(entry, "name"))
    found = PROBLEMS[name]
    if isinstance(found, Benchmark):
        return builtin.resolve(name, found, entry)
    return (
        bbob.resolve(name, found, entry) if name.startswith("bbob/") else _resolve_cec2010(name, found, entry)
    )


def _resolve_cec2010(name: str, number: int, entry: Entry) -> list[ProblemSpec]:
    from abcx.problems.suites.cec2010 import CATEGORIES, TITLES

    entries.allow_only(entry, (), name)
    if read_dims(entry.get("dim", CEC2010_DIM)) != [CEC2010_DIM]:
        raise InputError(f"{name} is defined for {CEC2010_DIM} variables only. Remove `dim`.", "dim")
    label, target = entries.read_text(entry, "label", name), entries.read_target(entry, 0.0)
    return [
        ProblemSpec(
            label, CEC2010_DIM, TITLES[number], *target, False, False, CATEGORIES[number], {"name": name}
        )
    ]


def build(spec: ProblemSpec, base: Path) -> Problem:
    return replace(
        _objective_in_box(spec, base),
        name=spec.label,
        optimum=spec.optimum,
        acceptable_error=spec.acceptable_error,
        maximize=spec.maximize,
        constrained=spec.constrained,
        _rebuild=partial(build, spec, base),
    )


def _objective_in_box(spec: ProblemSpec, base: Path) -> Problem:
    if "function" in spec.definition:
        return user.build(spec, base)
    name = spec.definition["name"]
    found = PROBLEMS[name]
    if isinstance(found, Benchmark):
        return builtin.build(found, spec)
    if name.startswith("bbob/"):
        return bbob.build(found, spec)
    from abcx.problems.suites import cec2010

    return cec2010.build(found)


def problem(name: str, dim: int | None = None, **settings: object) -> Problem:
    """A built-in problem, such as "rastrigin" or "cec2006/g06". `abcx list problems` names them all.

    `dim` defaults to the suite's first dimension, or to 30. The settings are those of a config's entry:
    `bounds`, `shift`, `rotate`, `instance`, `optimum`, `acceptable_error` and `equality_tolerance`.
    """
    if dim is not None and len(read_dims(dim)) != 1:
        raise InputError(f"dim must be one number, not {dim!r}.", "dim")
    return build(resolve({"name": name, "dim": dim, **settings}, Path())[0], Path())
