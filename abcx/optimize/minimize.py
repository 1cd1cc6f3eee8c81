"""`abcx.minimize`: one run, with SciPy's calling conventions."""

import logging
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from inspect import signature
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from abcx import problems
from abcx.errors import InputError
from abcx.optimize import conventions, display, request, results
from abcx.optimize.workers import caller_for, workers_from
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE


@conventions.also_scipys_method
def minimize(
    fun: Callable[..., Any] | problems.Problem,
    bounds: Any = None,
    *,
    variant: Any = request.DEFAULT_VARIANT,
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
    workers: int | Executor | None = None,
    vectorized: bool | None = None,
    patience: int | None = None,
    tol: float | None = None,
    disp: bool | None = None,
    noisy: bool | None = None,
    **parameters: object,
) -> OptimizeResult:
    """Minimise `fun(x, *args)` within `bounds`, or a problem from `abcx.problem`.

    fun          returns a number, or a dict with "value" and any of "constraints", "equalities" and outputs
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
    workers      processes that evaluate at once, -1 for one on each core, or an Executor; the run is the same
    vectorized   `fun` takes x of shape (D, S), a column for each point, and gives S values
    patience     stop once so many evaluations have improved the best by no more than `tol` times its size
    disp         show progress on standard error
    noisy        keep a fifth of the budget to measure the best points again; the result gains `fun_error`

    The result has `x`, `fun`, `nfev`, `nit`, `maxcv`, `success`, `message`, `outputs`, `unused`, `population`
    and `population_energies`. `success` means that x is feasible, that it meets the target if there is one,
    and that neither the callback nor `fun` stopped the run. After Ctrl-C, the KeyboardInterrupt has the
    result so far as its `result`.
    """
    seed = request.read_seed(seed, parameters)
    options: dict[str, Any] = {"init": init, "max_time": max_time, "skip_repeats": skip_repeats}
    options |= {"journal": journal, "workers": workers, "vectorized": vectorized}
    options |= {"patience": patience, "tol": tol, "disp": disp, "noisy": noisy}
    spec, own = request.read_variant(variant, parameters, options, _KEYWORDS, _NOT_KEYWORDS)
    vectorized = own.get("vectorized", False)
    workers = workers_from(own.get("workers", 1), vectorized)
    if isinstance(fun, problems.Problem):
        described = maximize or any((constraints, equalities, args))
        if described or any(given is not None for given in (bounds, integrality, steps, equality_tolerance)):
            raise InputError(f"{fun.name} has its own bounds and constraints. Pass the problem alone.")
        if vectorized:
            raise InputError(f"{fun.name} takes one point at a time. Remove vectorized.", "vectorized")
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
            as_python=vectorized,
        )
        conventions.warn_if_ambiguous(bounds, stacklevel=4)
    code = {"fun": fun, "args": args, "constraints": constraints, "equalities": equalities}
    code["equality_tolerance"] = equality_tolerance
    asked = request.Request(
        problem, spec, own, code, budget=budget, cycles=cycles, seed=seed, x0=x0, target=target
    )
    if "max_time" in own and budget is None and cycles is None:
        logging.getLogger("abcx").warning(
            f"abcx: the budget is {asked.budget:,} evaluations by default, and some variants plan by it. "
            "With max_time, give as budget the evaluations that you expect."
        )
    watcher = results.Watcher(callback, journalled="journal" in own)
    new_caller = partial(caller_for, problem, code, workers, vectorized)
    if not own.get("disp"):
        return asked.run(watcher, new_caller)
    return display.with_progress(partial(asked.run, watcher, new_caller), watcher, asked.budget)


_KEYWORDS = list(signature(minimize).parameters)[:-1]
_NOT_KEYWORDS = {
    "timeout": "is a key of a problem given to abcx.run. minimize has max_time, for the whole run.",
    "workdir": "is a key of a problem given to abcx.run.",
    "updating": "is not needed: with workers or vectorized, the run is still the sequential one. Remove it.",
}
