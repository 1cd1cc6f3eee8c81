"""A user's own problem, from a config's entry or from a Python call."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from abcx import scalars, usercode
from abcx.errors import InputError
from abcx.problems import box
from abcx.problems import entry as entries
from abcx.problems.entry import Entry
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.user.compiled import compiled_factory
from abcx.problems.user.python import Functions, name_of, python_factory


def from_callable(
    function: Callable[..., Any],
    bounds: Any,
    *,
    args: Any = (),
    constraints: Any = (),
    equalities: Any = (),
    integrality: Any = None,
    steps: Any = None,
    maximize: bool = False,
    optimum: float | None = None,
    acceptable_error: float | None = None,
    equality_tolerance: float = EQUALITY_TOLERANCE,
) -> Problem:
    """The problem of `function(x, *args)`, feasible where every g(x) <= 0 and every |h(x)| <= tolerance."""
    rebuild = partial(from_callable, **locals())
    entry = entries.given(
        {"optimum": optimum, "acceptable_error": acceptable_error, "equality_tolerance": equality_tolerance}
    )
    lower, upper = box.read_bounds(bounds, None)
    integers = box.read_integrality(False if integrality is None else integrality, len(lower))
    lower, upper, steps = box.on_grid(lower, upper, integers, steps)
    below, level = _split_constraints([] if constraints is None else box.items(constraints))
    level += [] if equalities is None else box.items(equalities)
    functions = Functions(
        _callable(function, "function"),
        args if isinstance(args, tuple) else (args,),  # as in SciPy
        tuple(_callable(g, "constraints") for g in below),
        tuple(_callable(h, "equalities") for h in level),
    )
    tolerance = entries.read_tolerance(entry)
    optimum, acceptable_error = entries.read_target(entry)
    compiled = compiled_factory(functions, (lower + upper) / 2)
    return Problem(
        name=name_of(function),
        title=name_of(function),
        lower=lower,
        upper=upper,
        steps=steps,
        optimum=optimum,
        acceptable_error=acceptable_error,
        maximize=scalars.flag(maximize, "maximize"),
        constrained=bool(below or level),
        _instance=partial(compiled or python_factory(functions), len(lower), tolerance),
        _rebuild=rebuild,
    )


def _callable(function: Any, key: str) -> Callable[..., Any]:
    if not callable(function):
        rule = " A point is feasible where g(x) <= 0." if key == "constraints" else ""
        raise InputError(f"{key} takes a function of x, not a {type(function).__name__}.{rule}", key)
    return function


def _split_constraints(constraints: Sequence[Any]) -> tuple[list[Any], list[Any]]:
    """Inequalities and equalities, with SciPy's LinearConstraint and NonlinearConstraint taken apart."""
    below, level = [], []
    for constraint in constraints:
        if hasattr(constraint, "lb") and (hasattr(constraint, "fun") or hasattr(constraint, "A")):
            equal = np.equal(constraint.lb, constraint.ub)
            below += [] if equal.all() else [partial(_beyond_limits, constraint)]
            level += [partial(_off_level, constraint)] if equal.any() else []
        else:
            below.append(constraint)
    return below, level


def _with_limits(constraint: Any, x: np.ndarray) -> Sequence[np.ndarray]:
    values = constraint.fun(x) if hasattr(constraint, "fun") else constraint.A @ x
    return np.broadcast_arrays(np.ravel(values), constraint.lb, constraint.ub)


def _beyond_limits(constraint: Any, x: np.ndarray) -> np.ndarray:
    values, low, high = _with_limits(constraint, x)
    return np.fmax(low - values, values - high)[low != high]


def _off_level(constraint: Any, x: np.ndarray) -> np.ndarray:
    values, low, high = _with_limits(constraint, x)
    return (values - low)[low == high]


def resolve(entry: Entry, base: Path) -> list[ProblemSpec]:
    entries.allow_only(entry, ("bounds", *entries.USER_KEYS), "a problem with its own function")
    function = entries.read_text(entry, "function")
    if "bounds" not in entry:
        raise InputError(f"{function} needs `bounds`, such as [[-5, 5], [0, 1]].", "function")
    lists = {
        key: [str(item).strip() for item in box.items(entry.get(key, ()))]
        for key in ("constraints", "equalities")
    }
    code = {
        reference: _fingerprint(reference, base, key)
        for key, references in {"function": [function], **lists}.items()
        for reference in references
    }
    shared: dict[str, Any] = {"function": function, **lists, "code": code}
    tolerance = entries.read_tolerance(entry)
    if lists["equalities"]:
        shared["equality_tolerance"] = tolerance
    label = entries.read_text(
        entry, "label", entries.read_text(entry, "name", function.rpartition(":")[2].strip())
    )
    target = entries.read_target(entry)
    maximize = scalars.flag(entry.get("maximize", False), "maximize")

    specs = []
    for dim in box.read_dims(entry["dim"]) if "dim" in entry else [0]:
        lower, upper = box.read_bounds(entry["bounds"], dim or None)
        integers = box.read_integers(entry.get("integers", False), len(lower))
        lower, upper, steps = box.on_grid(lower, upper, integers, entry.get("steps"))
        definition = shared | {
            "bounds": box.as_pairs(lower, upper),
            "steps": steps.tolist() if steps.any() else None,
        }
        specs.append(
            ProblemSpec(label, len(lower), function, *target, maximize, any(lists.values()), None, definition)
        )
    return specs


def _fingerprint(reference: str, base: Path, key: str) -> str:
    """The code is also loaded here, so that a fault in it is refused before any run starts."""
    try:
        fingerprint = usercode.fingerprint(reference, base)
        loaded = usercode.load(reference, base)
    except InputError as error:
        raise InputError(str(error), key) from None
    if not callable(loaded):
        raise InputError(f"{reference} is a {type(loaded).__name__}. Name a function of x.", key)
    return fingerprint


def build(spec: ProblemSpec, base: Path) -> Problem:
    definition = spec.definition
    loaded: dict[str, Any] = {reference: usercode.load(reference, base) for reference in definition["code"]}
    return from_callable(
        loaded[definition["function"]],
        np.broadcast_to(definition["bounds"], (spec.dim, 2)),
        constraints=[loaded[reference] for reference in definition["constraints"]],
        equalities=[loaded[reference] for reference in definition["equalities"]],
        steps=definition["steps"],
        equality_tolerance=definition.get("equality_tolerance", EQUALITY_TOLERANCE),
    )
