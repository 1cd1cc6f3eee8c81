"""From a benchmark and a config's entry to a spec, and from that spec to a problem."""

from functools import partial

import numpy as np

from abcx import scalars
from abcx.engine.objective import Instance
from abcx.errors import InputError
from abcx.problems import entry as entries
from abcx.problems.benchmark import Benchmark, at_dim
from abcx.problems.box import as_pairs, read_bounds, read_dims
from abcx.problems.entry import ProblemEntry
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.transform import MOST_ROTATED_DIMENSIONS, drawn_optimum, rotation, transformed


def resolve(name: str, benchmark: Benchmark, entry: ProblemEntry) -> list[ProblemSpec]:
    entries.allow_only(entry, ("bounds", *entries.TRANSFORM_KEYS), name)
    if "bounds" in entry and any(benchmark.steps):
        raise InputError(f"{name} has steps that are counted from its own bounds. Remove `bounds`.", "bounds")
    transform = _read_transform(name, benchmark, entry)
    tolerance = entries.read_tolerance(entry)
    words = []
    if "shift" in transform and not benchmark.shift:
        words.append("shifted")
    if "rotate" in transform:
        words.append("rotated")
    title = f"{benchmark.title}, {' and '.join(words)}" if words else benchmark.title
    if transform.get("instance", 1) > 1:
        words.append(f"i{transform['instance']}")

    specs = []
    for dim in read_dims(entry.get("dim", benchmark.dims)):
        _check_dim(name, benchmark, dim, "rotate" in transform)
        lower, upper = read_bounds(entry["bounds"], dim) if "bounds" in entry else benchmark.box(dim)
        definition = {"name": name, "bounds": as_pairs(lower, upper), **transform}
        if benchmark.equalities:
            definition["equality_tolerance"] = tolerance
        known = _optimum_within(benchmark, lower, upper, "shift" in transform)
        optimum, acceptable_error = entries.read_target(entry, known, benchmark.acceptable_error)
        specs.append(
            ProblemSpec(
                label=entries.read_text(entry, "label", "-".join([name, *words])),
                dim=dim,
                title=title,
                optimum=optimum,
                acceptable_error=acceptable_error,
                maximize=benchmark.maximize,
                constrained=benchmark.inequalities + benchmark.equalities > 0,
                category=None,
                definition=definition,
            )
        )
    return specs


def _read_transform(name: str, benchmark: Benchmark, entry: ProblemEntry) -> dict[str, int]:
    """The transforms that are drawn from a seed, and the instance that picks the seed."""
    shift = scalars.flag(entry.get("shift", bool(benchmark.shift)), "shift")
    rotate = scalars.flag(entry.get("rotate", False), "rotate")
    if benchmark.shift and not shift:
        raise InputError(f"{name} is shifted by definition. Use the catalogue's function instead.", "shift")
    drawn = {"shift": shift and not isinstance(benchmark.shift, tuple), "rotate": rotate}
    transform: dict[str, int] = {key: True for key, wanted in drawn.items() if wanted}
    if transform and benchmark.confined:
        key = next(iter(transform))
        reason = "is not scalable" if benchmark.least_dim is None else "may have lower values outside its box"
        raise InputError(
            f"{name} cannot take `{key}`: it {reason}, so its optimum might not stay the best. "
            f"Remove `{key}`, or choose another function.",
            key,
        )
    if transform:
        transform["instance"] = entries.read_instance(entry)
    elif "instance" in entry:
        raise InputError(
            f"instance picks a random shift or rotation, and {name} has none. Remove it.", "instance"
        )
    return transform


def _check_dim(name: str, benchmark: Benchmark, dim: int, rotated: bool) -> None:
    if benchmark.least_dim is None and dim not in benchmark.dims:
        raise InputError(f"{name} has {benchmark.dims[0]} variables, not {dim}. Remove `dim`.", "dim")
    if dim < (benchmark.least_dim or 1):
        raise InputError(f"{name} needs dim {benchmark.least_dim} or more, not {dim}.", "dim")
    if rotated and dim > MOST_ROTATED_DIMENSIONS:
        raise InputError(
            f"a rotated function can have dim {MOST_ROTATED_DIMENSIONS:,} at most, not {dim:,}.", "dim"
        )


def _own_place(benchmark: Benchmark, dim: int) -> np.ndarray:
    """Where the optimum lies unless a shift is drawn."""
    return np.array(benchmark.shift) if isinstance(benchmark.shift, tuple) else benchmark.best_point(dim)


def _optimum_within(benchmark: Benchmark, lower: np.ndarray, upper: np.ndarray, drawn: bool) -> float | None:
    """The optimum, or None if this box leaves it out or may let in something better."""
    dim = len(lower)
    place = _own_place(benchmark, dim)
    own_lower, own_upper = benchmark.box(dim)
    left_out = not drawn and ((place < lower) | (place > upper)).any()
    widened = benchmark.confined and ((lower < own_lower) | (upper > own_upper)).any()
    return None if left_out or widened else at_dim(benchmark.optimum, dim) + benchmark.bias


def build(benchmark: Benchmark, spec: ProblemSpec) -> Problem:
    definition, dim = spec.definition, spec.dim
    lower, upper = read_bounds(definition["bounds"], dim)
    constants = np.array(at_dim(benchmark.constants, dim), dtype=np.float64)
    plain = partial(
        Instance, benchmark.kernel, constants=constants, tolerance=definition.get("equality_tolerance", 0.0)
    )
    if not benchmark.shift and "instance" not in definition:
        return Problem(
            name=spec.label,
            title=spec.title,
            lower=lower,
            upper=upper,
            steps=np.array(benchmark.steps),
            _instance=plain,
        )

    minimiser, instance = benchmark.best_point(dim), definition.get("instance", 1)
    place = drawn_optimum(lower, upper, instance) if "shift" in definition else _own_place(benchmark, dim)
    turn = rotation(dim, instance) if "rotate" in definition else None
    return Problem(
        name=spec.label,
        title=spec.title,
        lower=lower,
        upper=upper,
        _instance=lambda: transformed(plain(), minimiser, place, turn, benchmark.bias),
    )
