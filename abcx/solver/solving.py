"""One run, from its seed to the fields of its record."""

import logging
import weakref
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from abcx.answer import Answer
from abcx.calling.outputs import BestOutputs
from abcx.calling.stand_in import CallOptions, Clock, StandIn
from abcx.engine.colony import Colony
from abcx.engine.objective import PythonInstance
from abcx.engine.run import Limits, NoNumberError, Task, result_of
from abcx.solver import noise
from abcx.solver.given import Given
from abcx.solver.search import Search
from abcx.solver.spec import VariantSpec

_LEAST_PATIENCE, _PATIENCE_PER_VARIABLE = 1_000, 100  # where `tol` alone is given


class FruitlessError(NoNumberError):
    """A run that gave no number, with the part that a timeout or a journal has in that."""

    def __init__(self, evals: int, timeouts: int, options: CallOptions) -> None:
        super().__init__(evals)
        self._text = super().__str__()
        if timeouts:
            self._text = (
                f"no evaluation gave a number, and {timeouts:,} of {evals:,} took longer than the "
                f"timeout of {options.timeout:g} s. Raise it."
            )
        if options.journal and evals:
            self._text += f" Then delete {options.journal.path}, which holds these evaluations."

    def __str__(self) -> str:
        return self._text


def solve(
    spec: VariantSpec,
    problem: Task,
    *,
    seed: np.random.SeedSequence,
    budget: int,
    cycles: int | None = None,
    checkpoints: Sequence[int] = (),
    stop_at_target: bool = False,
    patience: int | None = None,
    tol: float | None = None,
    base: Path = Path(),
    given: Given | None = None,
    options: CallOptions | None = None,
    after_cycle: Callable[[Colony], bool] | None = None,
    on_pause: Callable[[Colony], None] | None = None,
    outputs: BestOutputs | None = None,
) -> dict[str, Any]:
    """The result fields of a record. A true `after_cycle` ends the run. `on_pause` only watches it.

    Give `outputs` to read the best point's outputs during the run.
    With a caller there is also `unused`, which depends on timing and so belongs in no stored record.
    """
    search, options, given = Search(spec, problem, base), options or CallOptions(), given or Given()
    clock, stop = Clock(options.max_time), None

    def pause(colony: Colony) -> None:
        nonlocal stop
        if on_pause:
            on_pause(colony)
        if not (stand_in or colony.done or clock.in_time()):  # a compiled objective is timed only here
            colony.done, stop = True, "time"

    def end_of_cycle(colony: Colony) -> bool:
        nonlocal stop
        if after_cycle and after_cycle(colony):
            stop = "callback"
        return stop is not None

    if patience is None and tol is not None:
        patience = max(_LEAST_PATIENCE, _PATIENCE_PER_VARIABLE * len(problem.lower))
    for_search = noise.share_for_search(budget, clock) if options.noisy else budget
    limits = Limits(for_search, cycles, checkpoints, stop_at_target, pause, patience, tol or 0.0)
    colony = search.colony(limits, seed)
    stand_in = None
    if options.need_a_stand_in(colony):
        stand_in = StandIn(
            colony,
            options,
            clock,
            limit=spec.settings.get("limit"),
            shadow=search.shadow(limits, seed, given) if _looks_ahead(search, spec, options) else None,
            may_end_early=bool(stop_at_target or patience or after_cycle),
        )
    outputs = outputs or BestOutputs()
    candidates = noise.Candidates(colony) if options.noisy else None
    if isinstance(colony.objective, PythonInstance):
        colony.objective.listener = _listener(weakref.proxy(colony), outputs, candidates)

    with stand_in or nullcontext():
        clock.seconds = 0.0
        stop = search.run(colony, given, end_of_cycle if after_cycle else None) or stop
        timeouts = stand_in.timeouts if stand_in else 0
        if colony.evals == colony.nans:
            raise FruitlessError(colony.evals, timeouts, options)
        record = result_of(colony, problem)
        if stop and record["stop"] != "target":
            record["stop"] = stop
        record |= _from_dicts(outputs.of_result(colony), outputs.constrained)
        if candidates and stand_in and stop not in ("callback", "objective"):
            clock.limit = None
            record |= noise.measured_again(colony, candidates, budget, stand_in.expect)
    if nans := colony.nans - timeouts:
        record["nans"] = nans
    if options.timeout:
        record["timeouts"] = timeouts
    if stand_in and options.caller:
        record["unused"] = stand_in.unused
    return record


def _listener(
    colony: Colony, outputs: BestOutputs, candidates: noise.Candidates | None
) -> Callable[[Answer], None]:
    def hear(answer: Answer) -> None:
        outputs.hear(colony, answer)
        if candidates:
            candidates.hear(answer)

    return hear


def _looks_ahead(search: Search, spec: VariantSpec, options: CallOptions) -> bool:
    if options.parallel and search.runs_as_python:
        logging.getLogger("abcx").warning(
            f"abcx: {spec.name.partition(' at ')[0]} evaluates one point at a time here, since its Python "
            "code cannot be played ahead. A compiled variant, such as model-abc, gives many at once."
        )
    return options.parallel and not search.runs_as_python


def _from_dicts(best: Answer | None, constrained: bool) -> dict[str, Any]:
    """The fields of a run whose objective returned dicts."""
    fields: dict[str, Any] = {"constrained": True} if constrained else {}
    if best and best.outputs:
        fields["outputs"] = best.outputs
    if constrained and not (best and (best.inequalities or best.equalities)):
        logging.getLogger("abcx").warning(
            "abcx: the objective gave constraints at some points, but none at the best, which therefore "
            "counts as feasible. For a simulation that has failed, return NaN."
        )
    return fields
