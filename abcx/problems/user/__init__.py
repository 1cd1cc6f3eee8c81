"""A user's own problem, from a config's entry or from a Python call."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from abcx import scalars, usercode
from abcx.calling.functions import Functions, PythonObjective
from abcx.calling.returns import name_of
from abcx.engine.objective import PythonInstance
from abcx.errors import InputError
from abcx.problems import box
from abcx.problems import entry as entries
from abcx.problems.entry import ProblemEntry
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.user.compiled import compiled_factory
from abcx.problems.user.constraints import function_of_x, is_scipys, split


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
    may_hang: bool = False,
    as_python: bool = False,
) -> Problem:
    """The problem of `function(x, *args)`, feasible where every g(x) <= 0 and every |h(x)| <= tolerance.

    Compiled functions get a trial call here, unless they `may_hang`. `as_python` calls them from Python.
    """
    rebuild = partial(from_callable, **locals())
    entry = entries.given(
        {"optimum": optimum, "acceptable_error": acceptable_error, "equality_tolerance": equality_tolerance}
    )
    lower, upper = box.read_bounds(bounds, None)
    integers = box.read_integrality(False if integrality is None else integrality, len(lower))
    lower, upper, steps = box.on_grid(lower, upper, integers, steps)
    below, level = split(constraints, equalities)
    args = args if isinstance(args, tuple) else (args,)  # as in SciPy
    functions = Functions(function_of_x(function, "function"), args, below, level)
    maximize = scalars.flag(maximize, "maximize")
    tolerance = entries.read_tolerance(entry)
    optimum, acceptable_error = entries.read_target(entry)
    middle = None if may_hang else (lower + upper) / 2
    compiled = None if as_python else compiled_factory(functions, len(lower), tolerance, middle)
    python = PythonObjective(functions, tolerance, -np.inf if maximize else np.inf)
    return Problem(
        name=name_of(function),
        title=name_of(function),
        lower=lower,
        upper=upper,
        steps=steps,
        optimum=optimum,
        acceptable_error=acceptable_error,
        maximize=maximize,
        constrained=bool(below or level),
        _instance=compiled or partial(PythonInstance, len(lower), python.at, tolerance),
        _python=None if compiled else python,
        _rebuild=rebuild,
    )


def resolve(entry: ProblemEntry, base: Path) -> list[ProblemSpec]:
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
    if "args" in entry:
        args = entry["args"]
        if usercode.is_adopted(args):
            usercode.fingerprint(args, base)  # so that its snapshot goes to the workers
        shared["args"] = (
            args if usercode.is_adopted(args) else list(args if isinstance(args, list | tuple) else [args])
        )
    tolerance = entries.read_tolerance(entry)
    if lists["equalities"] or any(is_scipys(usercode.load(name, base)) for name in lists["constraints"]):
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
        constrained = any(lists.values())
        specs.append(
            ProblemSpec(
                label, len(lower), function, *target, maximize, constrained, None, definition, tolerance
            )
        )
    return specs


def _fingerprint(reference: str, base: Path, key: str) -> str:
    """The code is also loaded here, so that a fault in it is refused before any run starts."""
    try:
        fingerprint = usercode.fingerprint(reference, base)
        loaded = usercode.load(reference, base)
    except InputError as error:
        raise InputError(str(error), key) from None
    if not callable(loaded) and (key == "function" or not is_scipys(loaded)):
        raise InputError(f"{reference} is a {type(loaded).__name__}. Name a function of x.", key)
    return fingerprint


def build(spec: ProblemSpec, base: Path) -> Problem:
    definition = spec.definition
    loaded: dict[str, Any] = {reference: usercode.load(reference, base) for reference in definition["code"]}
    args: Any = definition.get("args", ())
    return from_callable(
        loaded[definition["function"]],
        np.broadcast_to(definition["bounds"], (spec.dim, 2)),
        constraints=[loaded[reference] for reference in definition["constraints"]],
        equalities=[loaded[reference] for reference in definition["equalities"]],
        args=tuple(usercode.load(args, base) if isinstance(args, str) else args),  # type: ignore[arg-type]
        steps=definition["steps"],
        maximize=spec.maximize,
        may_hang="timeout" in definition,
        equality_tolerance=spec.equality_tolerance,
    )
