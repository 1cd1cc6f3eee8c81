"""`abcx.minimize`: one run, with SciPy's calling conventions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from abcx import problems, scalars, solver
from abcx.engine.colony import Colony
from abcx.engine.run import NEVER, NoNumberError
from abcx.errors import InputError, unknown
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE

DEFAULT_VARIANT = "meabc"
_EVALS_PER_DIMENSION = 10_000
_MESSAGES = {
    "budget": "The evaluation budget is spent.",
    "target": "The target was reached.",
    "cycles": "The limit on cycles was reached.",
    "stalled": "The variant stopped evaluating points.",
    "returned": "The optimiser returned before its budget was spent.",
    "callback": "The callback stopped the run.",
}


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

    The result has `x`, `fun`, `nfev`, `nit`, `maxcv`, `success` and `message`. `success` means that x is
    feasible, that it meets the target if there is one, and that the callback did not stop the run.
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
        if x0 is not None and np.size(getattr(bounds, "lb", ())) == np.size(getattr(bounds, "ub", ())) == 1:
            bounds = [(bounds.lb.item(), bounds.ub.item())] * np.size(x0)  # SciPy stretches them to fit x0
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
    if target is not None:
        problem = replace(problem, optimum=scalars.real(target, "target"), acceptable_error=0.0)
    if "rng" in parameters:  # SciPy's newer name
        if seed is not None:
            raise InputError("seed and rng are two names for one thing. Give only one.")
        seed = parameters.pop("rng")  # type: ignore[assignment]
    if budget is None:
        budget = _EVALS_PER_DIMENSION * problem.dim if cycles is None else NEVER
    spec = _variant(variant, parameters)
    budget = _positive(budget, "budget")
    solver.check(spec, problem, budget)
    watcher = _Watcher(callback) if callback else None
    try:
        record = solver.solve(
            spec,
            problem,
            seed=seed_sequence(seed),
            budget=budget,
            cycles=None if cycles is None else _positive(cycles, "cycles"),
            stop_at_target=target is not None,
            x0=None if x0 is None else _starting_point(x0, problem),
            after_cycle=watcher,
        )
    except NoNumberError as error:
        nowhere = np.full(problem.dim, np.nan)
        return OptimizeResult(
            x=nowhere, fun=np.nan, nfev=error.evals, nit=0, maxcv=np.nan, success=False, message=str(error)
        )
    return _result(record, problem, target is not None, stopped=bool(watcher and watcher.stopped))


def _variant(name: object, parameters: dict[str, object]) -> solver.VariantSpec:
    """A stray keyword may be a slip for one of `minimize`'s own, as well as for one of the variant's."""
    spec = solver.resolve(name, shared=parameters)
    for key in parameters.keys() - spec.settings.keys():
        own = list(signature(minimize).parameters)[:-1]
        raise unknown(f"parameter of {spec.name}", key, [*spec.settings, *own], key)
    return spec


def _result(
    record: dict[str, Any], problem: problems.Problem, has_target: bool, stopped: bool
) -> OptimizeResult:
    stop = "callback" if stopped and record["stop"] != "target" else record["stop"]
    faults = ""
    if record["violation"] > 0:
        faults = " No feasible point was found: x is the least infeasible."
    elif record["best"] == (-np.inf if problem.maximize else np.inf):
        faults = " The objective was infinite at every point."
    elif has_target and not record["success"]:
        faults = " The target was not reached."
    return OptimizeResult(
        x=np.array(record["x"]),
        fun=record["best"],
        nfev=record["evals"],
        nit=record["cycles"],
        maxcv=record["violation"],
        success=not faults and stop not in ("callback", "stalled"),
        message=_MESSAGES[stop] + faults,
    )


class _Watcher:
    """Hands the result so far to a user's callback, and remembers whether that stopped the run."""

    def __init__(self, callback: Callable[..., object]) -> None:
        if not callable(callback):
            raise InputError(f"callback must be a function of one argument, not {callback!r}.")
        self.callback, self.stopped = callback, False

    def __call__(self, colony: Colony) -> bool:
        so_far = OptimizeResult(
            x=colony.result.copy(),
            fun=colony.sign * colony.result_value,
            nfev=colony.evals,
            nit=colony.cycle,
            maxcv=colony.result_violation,
        )
        try:
            self.stopped = bool(self.callback(so_far))
        except StopIteration:
            self.stopped = True
        return self.stopped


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


def _starting_point(x0: ArrayLike, problem: problems.Problem) -> np.ndarray:
    try:
        point = np.array(x0, dtype=np.float64).reshape(problem.dim)
    except (TypeError, ValueError):
        raise InputError(f"x0 must be {problem.dim} numbers, one for each variable.", "x0") from None
    outside = np.flatnonzero(~((problem.lower <= point) & (point <= problem.upper)))
    if outside.size:
        j = outside[0]
        bounds = f"[{problem.lower[j]:g}, {problem.upper[j]:g}]"
        raise InputError(f"x0[{j}] is {point[j]:g}, outside its bounds {bounds}. Move it inside.", "x0")
    return point
