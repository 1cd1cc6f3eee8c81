"""`abcx.minimize`: one run, with SciPy's calling conventions."""

import os
import re
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from inspect import signature
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from abcx import problems, scalars, solver, usercode
from abcx.engine.run import NEVER, NoNumberError
from abcx.errors import InputError, unknown
from abcx.optimize import conventions, results
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE
from abcx.solver.costly import Costs, Journal

DEFAULT_VARIANT = "meabc"
_EVALS_PER_DIMENSION = 10_000


@conventions.also_scipys_method
def minimize(
    fun: Callable[..., float] | problems.Problem,
    bounds: Any = None,
    *,
    variant: Any = DEFAULT_VARIANT,
    budget: float | None = None,
    seed: int | np.random.SeedSequence | np.random.Generator | None = None,
    args: Sequence[object] = (),
    x0: ArrayLike | None = None,
    target: float | None = None,
    callback: Callable[..., object] | None = None,
    cycles: int | None = None,
    constraints: Any = (),
    equalities: Any = (),
    integrality: Any = None,
    steps: Any = None,
    maximize: bool = False,
    equality_tolerance: float | None = None,
    init: ArrayLike | None = None,
    max_time: float | None = None,
    skip_repeats: bool | None = None,
    journal: str | os.PathLike[str] | None = None,
    **parameters: object,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within `bounds`, or a problem from `abcx.problem`.

    bounds       (low, high) pairs, or `scipy.optimize.Bounds`
    variant      a name from `abcx list variants`, or an `abcx.optimizer`; further keywords are its settings
    budget       evaluations; 10,000 per dimension by default, unless `cycles` limits the run
    x0           a point that is evaluated first and joins the colony
    target       stop at a feasible value this good
    callback     called after each cycle with the result so far; True or StopIteration stops the run
    constraints  functions that are <= 0 where x is feasible; `equalities` are 0 there, within the tolerance
    integrality  True for each integer variable; `steps` gives any other spacing, from the lower bound
    init         the first sources, a row each
    max_time     seconds, after which the run ends with its best point
    skip_repeats answer a point that was already evaluated from memory, at no cost to the budget
    journal      a file that keeps every evaluation; the same call then continues an interrupted run

    The result has `x`, `fun`, `nfev`, `nit`, `maxcv`, `success` and `message`. `success` means that x is
    feasible, that it meets the target if there is one, and that neither the callback nor `fun` stopped the
    run. After Ctrl-C, the KeyboardInterrupt has the result so far as its `result`.
    """
    if isinstance(fun, problems.Problem):
        described = (constraints, equalities, args)
        if (
            maximize
            or any(described)
            or any(given is not None for given in (bounds, integrality, steps, equality_tolerance))
        ):
            raise InputError(f"{fun.name} has its own bounds and constraints. Pass the problem alone.")
        problem = fun
    elif bounds is None:
        raise InputError("minimize needs bounds: one (low, high) pair for each variable.")
    else:
        bounds = conventions.stretched(bounds, x0)
        problem = problems.from_callable(
            fun,
            bounds,
            args=args,
            constraints=constraints,
            equalities=equalities,
            integrality=integrality,
            steps=steps,
            maximize=maximize,
            equality_tolerance=EQUALITY_TOLERANCE if equality_tolerance is None else equality_tolerance,
        )
        conventions.warn_if_ambiguous(bounds)
    if target is not None:
        problem = replace(problem, optimum=scalars.real(target, "target"), acceptable_error=0.0)
    if "rng" in parameters:  # SciPy's newer name
        if seed is not None:
            raise InputError("seed and rng are two names for one thing. Give only one.")
        seed = parameters.pop("rng")  # type: ignore[assignment]
    if budget is None:
        budget = _EVALS_PER_DIMENSION * problem.dim if cycles is None else NEVER
    newer = {"init": init, "max_time": max_time, "skip_repeats": skip_repeats, "journal": journal}
    spec, own = _variant(variant, parameters, newer)
    budget = _positive(budget, "budget")
    cycles = None if cycles is None else _positive(cycles, "cycles")
    solver.check(spec, problem, budget)
    given, sequence = solver.Given.read(x0, own.get("init"), problem), seed_sequence(seed)
    costs = Costs(
        max_time=scalars.seconds(own["max_time"], "max_time") if "max_time" in own else None,
        skip_repeats=scalars.flag(own.get("skip_repeats", False), "skip_repeats"),
    )
    watcher = results.Watcher(callback, journalled="journal" in own)
    with ExitStack() as exits:
        if "journal" in own:
            run = {"budget": budget, "cycles": cycles, "x0": given.x0, "init": given.init}
            objective = {"fun": fun, "args": args, "constraints": constraints, "equalities": equalities}
            objective["equality_tolerance"] = equality_tolerance
            run["skip_repeats"] = costs.skip_repeats
            kept = exits.enter_context(_journal(own["journal"], spec, problem, run, objective))
            if seed is None and isinstance(kept.stored_run.get("seed"), dict):  # a config's is a number
                sequence = np.random.SeedSequence(**kept.stored_run["seed"])
            kept.run["seed"] = {"entropy": sequence.entropy, "spawn_key": sequence.spawn_key}
            costs = replace(costs, journal=kept)
        try:
            if costs.max_time:
                solver.prepare(spec, problem, given=given)  # compiling is not the run's time
            record = solver.solve(
                spec,
                problem,
                seed=sequence,
                budget=budget,
                cycles=cycles,
                stop_at_target=target is not None,
                given=given,
                costs=costs,
                after_cycle=watcher.after_cycle if callback else None,
                on_pause=watcher.pause,
            )
        except NoNumberError as error:
            return results.of_no_number(error, problem.dim)
        except KeyboardInterrupt as interrupt:
            watcher.attach_result(interrupt)
            raise
        finally:
            watcher.colony = None  # the colony refers to the watcher
    if watcher.stopped and record["stop"] != "target":
        record["stop"] = "callback"
    return results.of_record(record, problem, target is not None)


def _variant(
    name: object, parameters: dict[str, object], newer: dict[str, Any]
) -> tuple[solver.VariantSpec, dict[str, Any]]:
    """The variant, and those `newer` keywords that are given and that no user's part takes."""
    newer = {key: value for key, value in newer.items() if value is not None}
    spec = solver.resolve(name, shared=parameters | newer)
    for key in (key for key in parameters if key.lower() not in spec.settings):
        if key in ("timeout", "workdir"):
            instead = " minimize has max_time, for the whole run." * (key == "timeout")
            raise InputError(
                f"{key} needs a worker process, so it is a key of a problem given to abcx.run.{instead}", key
            )
        own = list(signature(minimize).parameters)[:-1]  # it may be a slip for one of these too
        raise unknown(f"parameter of {spec.name}", key, [*spec.settings, *own], key)
    if newer.get("journal") is False:  # as in a config
        del newer["journal"]
    return spec, {key: value for key, value in newer.items() if key not in spec.settings}


def _journal(
    path: object,
    spec: solver.VariantSpec,
    problem: problems.Problem,
    run: dict[str, Any],
    objective: dict[str, object],
) -> Journal:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"journal takes the path of a file, such as 'run.jsonl', not {path!r}.", "journal")
    named = {"variant": spec.name, **spec.settings}  # a part that came as an object has its id in its name
    settings = {key: re.sub(r" at \d+", "", str(value)) for key, value in named.items()}
    box = {"bounds": [problem.lower, problem.upper], "steps": problem.steps, "maximize": problem.maximize}
    return Journal(
        Path(path).expanduser(),
        settings | box | run,
        lambda: usercode.Contents(objective).digests(),
        maximize=problem.maximize,
    )


def _positive(value: object, key: str) -> int:
    number = scalars.whole(value, key)
    if number < 1:
        raise InputError(f"{key} is {value}. Give 1 or more.", key)
    return number


def seed_sequence(seed: Any) -> np.random.SeedSequence:
    if isinstance(seed, np.random.SeedSequence):
        return seed
    if isinstance(seed, np.random.Generator):
        return np.random.SeedSequence(seed.integers(2**63, size=4))
    if seed is not None and scalars.whole(seed, "seed") < 0:
        raise InputError(f"seed is {seed}. Give 0 or more.", "seed")
    return np.random.SeedSequence(None if seed is None else scalars.whole(seed, "seed"))
