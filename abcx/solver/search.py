"""One run of a variant on a problem."""

import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.driver import Cycle, Phase
from abcx.engine.rows import Rows
from abcx.engine.run import ENDLESS, Limits, Task, new_colony, result_of
from abcx.errors import InputError
from abcx.phases import bees
from abcx.phases.user.faults import from_objective, placing_faults
from abcx.phases.user.part import UserPart
from abcx.solver import external, sizes
from abcx.solver.costly.meter import Costs, Ended, FruitlessError, Meter
from abcx.solver.given import Given, admit, fill
from abcx.solver.registry import COLONY_PARAMETERS, CONSTRAINT_PARAMETERS
from abcx.solver.spec import NONE, SAME, VariantSpec, find_part, find_variant, parts_of
from abcx.variants.variant import Baseline, Variant


class Search:
    """A variant with its settings, on one problem."""

    def __init__(self, spec: VariantSpec, task: Task, base: Path = Path()) -> None:
        self.settings, self.task, self.base = spec.settings, task, base
        self.variant = variant = find_variant(spec.name, base)
        self.parts = [variant.optimizer] if isinstance(variant, Baseline) else parts_of(spec.settings, base)

    def colony(self, limits: Limits, seed: np.random.SeedSequence) -> Colony:
        """An empty colony."""
        settings = self.settings
        parameters = CONSTRAINT_PARAMETERS | (COLONY_PARAMETERS if isinstance(self.variant, Variant) else {})
        rules = {key: p.to_field(settings[key]) for key, p in parameters.items() if key != "food_sources"}
        colony = new_colony(self.task, limits, seed, *self.sizes(limits.budget), **rules)
        if any(part.needs_constraints for part in self.parts):
            colony.objective.keep_constraints()
        return colony

    def sizes(self, budget: int) -> tuple[int, Rows]:
        dim = len(self.task.lower)
        size = sizes.first_size(self.variant, self.settings, dim, budget)
        return size, sizes.rows_for(self.parts, self.settings, size, dim)

    def phases(self, colony: Colony) -> tuple[Phase, list[Phase]]:
        """A recipe's start, and the phases of its cycle."""
        settings, task = self.settings, self.task

        def build(slot: str, name: str | None = None) -> Phase:
            return find_part(slot, name or settings[slot], self.base).build(colony, task, settings)

        stages = {"local_search": [build("local_search", name) for name in settings["local_search"]]}
        move = build("move") if settings["move"] != NONE else None
        if move:
            stages["employed"] = [bees.employed.build(colony, task, settings, move=move)]
        if settings["onlookers"] != NONE:
            move = move if settings["onlooker_move"] == SAME else build("onlooker_move")
            stages["onlookers"] = [
                bees.onlookers.build(colony, task, settings, move=move, rule=build("onlookers"))
            ]
        if settings["scout"] != NONE:
            stages["scout"] = [bees.scouting.build(colony, task, settings, move=build("scout"))]
        order = self.variant.order if isinstance(self.variant, Variant) else ()
        return build("start"), [phase for stage in order for phase in stages.get(stage, [])]

    def run(self, colony: Colony, given: Given, after_cycle: Callable[[Colony], bool] | None) -> str | None:
        """Search until something ends it. If that is no limit of the colony's, nor `after_cycle`: what?"""
        files = {part.function.__code__.co_filename for part in self.parts if isinstance(part, UserPart)}
        try:
            with placing_faults(files):
                return None if self._search(colony, given, after_cycle) else "returned"
        except Ended as ending:
            return str(ending)
        except StopIteration as error:  # a compiled objective leaves no frame in the traceback
            raised_in = {frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__)}
            if raised_in & files and not from_objective(error):
                raise
            return "objective"

    def _search(self, colony: Colony, given: Given, after_cycle: Callable[[Colony], bool] | None) -> bool:
        """False if an optimiser returns before the end."""

        def should_stop() -> bool:
            return (
                bool(after_cycle and after_cycle(colony)) or colony.done or colony.cycle >= colony.cycle_limit
            )

        evaluated = given.evaluated(colony)
        if isinstance(self.variant, Baseline):
            p = self.variant.optimizer.settings(colony, self.task, self.settings)
            return external.optimise(self.variant.optimizer, colony, p, should_stop)
        start, phases = self.phases(colony)
        in_python = any(isinstance(part, UserPart) and part.runs_as_python for part in self.parts)
        begin, repeat = start.run, Cycle(phases, in_python).repeat  # looking these up compiles them
        # A user's start may also set the state that their other parts need.
        if given.init is not None and not isinstance(
            find_part("start", self.settings["start"], self.base), UserPart
        ):
            fill(colony, evaluated)
        else:
            if not colony.done:
                begin(colony)
            admit(colony, evaluated)
        while not colony.done:
            repeat(colony, colony.cycle + 1 if after_cycle else colony.cycle_limit)
            if should_stop():
                break
        return True


def check(spec: VariantSpec, problem: Any, budget: int, base: Path = Path()) -> None:
    """Refuse a pair that cannot run. Users' parts take up globals that have changed since their last use."""
    search = Search(spec, problem, base)
    search.sizes(budget)
    for part in search.parts:
        if isinstance(part, UserPart):
            part.refresh()
    if not problem.groups and any(part.needs_groups for part in search.parts):
        raise InputError(
            f"{spec.name} takes its groups of variables from the problem, and {problem.name} has none. "
            "Use it on the cec2010 suite, or use decc-g, which draws its own.",
            "name",
        )
    if isinstance(search.variant, Baseline) and budget >= ENDLESS:
        external.require_cycles(search.variant.optimizer)


def prepare(spec: VariantSpec, problem: Task, base: Path = Path(), given: Given | None = None) -> None:
    """Compile all that a run needs, without calling the objective."""
    search = Search(spec, problem, base)
    colony = search.colony(Limits(budget=1), np.random.SeedSequence(0))
    colony.done = True
    search.run(colony, given or Given(), None)


def solve(
    spec: VariantSpec,
    problem: Task,
    *,
    seed: np.random.SeedSequence,
    budget: int,
    cycles: int | None = None,
    checkpoints: Sequence[int] = (),
    stop_at_target: bool = False,
    base: Path = Path(),
    given: Given | None = None,
    costs: Costs | None = None,
    after_cycle: Callable[[Colony], bool] | None = None,
    on_pause: Callable[[Colony], None] | None = None,
) -> dict[str, Any]:
    """The result fields of a record. A true `after_cycle` ends the run. `on_pause` only watches it."""

    def pause(colony: Colony) -> None:
        if on_pause:
            on_pause(colony)
        meter.pause()

    search, costs = Search(spec, problem, base), costs or Costs()
    colony = search.colony(Limits(budget, cycles, checkpoints, stop_at_target, pause), seed)
    meter = Meter(colony, costs, spec.settings.get("limit"))
    stop = search.run(colony, given or Given(), after_cycle)
    if not colony.gave_number:
        raise FruitlessError(colony.evals, meter.timeouts, costs)
    record = result_of(colony, problem) | ({"stop": stop} if stop else {})
    if nans := colony.nans - meter.timeouts:
        record["nans"] = nans
    return record | ({"timeouts": meter.timeouts} if costs.timeout else {})
