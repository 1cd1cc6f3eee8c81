"""The way from any problem's entry to its specs, and from a spec to the problem."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from abcx.competitions import COMPETITIONS, Competition
from abcx.errors import InputError
from abcx.problems import builtin, user
from abcx.problems import entry as entries
from abcx.problems.benchmark import Benchmark
from abcx.problems.box import read_dims
from abcx.problems.names import PROBLEMS, module_of, problem_name
from abcx.problems.problem import Problem, ProblemSpec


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
    return module_of(name).resolve(name, found, entry)


def protocol(spec: ProblemSpec) -> Competition | None:
    """The rules of the competition that a problem comes from, if they are its defaults."""
    name = "" if "function" in spec.definition else spec.definition["name"]
    return COMPETITIONS.get(name.partition("/")[0])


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
    return module_of(name).build(found, spec)


def problem(name: str, dim: int | None = None, **settings: object) -> Problem:
    """A built-in problem, such as "rastrigin" or "cec2006/g06". `abcx list problems` names them all.

    `dim` defaults to the suite's first dimension, or to 30. The settings are those of a config's entry:
    `bounds`, `shift`, `rotate`, `instance`, `optimum`, `acceptable_error` and `equality_tolerance`.
    """
    if dim is not None and len(read_dims(dim)) != 1:
        raise InputError(f"dim must be one number, not {dim!r}.", "dim")
    return build(resolve({"name": name, "dim": dim, **settings}, Path())[0], Path())
