"""A variant with its settings, on one problem: its colony, its phases, and its loop."""

import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from abcx.calling.look_ahead import Shadow
from abcx.calling.stand_in import Ended
from abcx.engine.colony import Colony
from abcx.engine.driver import Cycle, Phase
from abcx.engine.rows import Rows
from abcx.engine.run import ENDLESS, Limits, Task, new_colony
from abcx.errors import InputError
from abcx.phases import bees
from abcx.phases.user.faults import from_objective, placing_faults
from abcx.phases.user.part import UserPart
from abcx.solver import external, sizes
from abcx.solver.given import Evaluated, Given, admit, fill
from abcx.solver.registry import COLONY_PARAMETERS, CONSTRAINT_PARAMETERS
from abcx.solver.spec import NONE, SAME, VariantSpec, find_part, find_variant, parts_of
from abcx.variants.variant import Baseline, Variant


class Search:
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

    @property
    def runs_as_python(self) -> bool:
        return isinstance(self.variant, Baseline) or any(part.runs_as_python for part in self._users_parts)

    @property
    def _users_parts(self) -> list[UserPart]:
        return [part for part in self.parts if isinstance(part, UserPart)]

    @property
    def _users_files(self) -> set[str]:
        return {part.function.__code__.co_filename for part in self._users_parts}

    def run(self, colony: Colony, given: Given, after_cycle: Callable[[Colony], bool] | None) -> str | None:
        """Search to the end, and give its reason: None for a limit of the colony's, or `after_cycle`."""
        try:
            with placing_faults(self._users_files):
                return None if self._search(colony, given, after_cycle) else "returned"
            return None  # a user's part went on after the end, and was cut off
        except Ended as ending:
            stop = str(ending)
        except StopIteration as error:  # a compiled objective leaves no frame in the traceback
            raised_in = {frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__)}
            if raised_in & self._users_files and not from_objective(error):
                raise
            stop = "objective"
        # A move tries its point in place of the source. One that was cut off has left it there, with the
        # source's old value, so that row is marked as having no value.
        colony.violations[(colony.sources == colony.objective.scratch).all(axis=1)] = np.inf
        return stop

    def shadow(self, limits: Limits, seed: np.random.SeedSequence, given: Given) -> Shadow:
        """A second copy of a compiled recipe's run, to be played ahead of it."""
        colony = self.colony(Limits(limits.budget, limits.cycles), seed)
        start, phases = self.phases(colony)
        cycle, files = Cycle(phases, in_python=False), self._users_files

        def advance(last_cycle: int) -> None:
            with placing_faults(files):
                if not (colony.evals or colony.cycle):
                    self._begin(colony, given, given.evaluated(colony), start)
                cycle.repeat(colony, last_cycle)

        may_draw = not all(part.is_built_in for part in self._users_parts)
        return Shadow(colony, [start, cycle, *phases], advance, may_draw)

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
        repeat = Cycle(phases, self.runs_as_python).repeat  # looking this up compiles it
        self._begin(colony, given, evaluated, start)
        while not colony.done:
            repeat(colony, colony.cycle + 1 if after_cycle else colony.cycle_limit)
            if should_stop():
                break
        return True

    def _begin(self, colony: Colony, given: Given, evaluated: Evaluated, start: Phase) -> None:
        """Place the first sources. A user's start runs even under `init`, as it may also set their state."""
        run_start = start.run  # looking this up compiles it
        users_start = isinstance(find_part("start", self.settings["start"], self.base), UserPart)
        if given.init is not None and not users_start:
            fill(colony, evaluated)
        else:
            if not colony.done:
                run_start(colony)
            admit(colony, evaluated)
        best = colony.best_violation, colony.best_value
        colony.given_leads = any(score <= best for _, score in evaluated)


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
