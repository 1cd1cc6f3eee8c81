"""One run of a variant on a problem."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.driver import Cycle, Phase
from abcx.engine.evaluator import Score
from abcx.engine.run import Limits, Task, new_colony, result_of
from abcx.errors import InputError
from abcx.phases import bees
from abcx.solver.registry import COLONY_PARAMETERS, CONSTRAINT_PARAMETERS, VARIANTS
from abcx.solver.spec import NONE, SAME, VariantSpec, find_part
from abcx.variants.variant import Baseline, Variant

MOST_COLONY_VALUES = 50_000_000  # food sources x dimension: 400 MB


def check(spec: VariantSpec, problem: Any, base: Path = Path()) -> None:
    """Refuse a pair that cannot run."""
    size = spec.settings.get("food_sources", 1)
    if size * problem.dim > MOST_COLONY_VALUES:
        raise InputError(
            f"{size} food sources in {problem.dim} dimensions pass the limit of {MOST_COLONY_VALUES:,} "
            "values in a colony. Lower food_sources.",
            "food_sources",
        )
    searches = spec.settings.get("local_search", [])
    if not problem.groups and any(find_part("local_search", name, base).needs_groups for name in searches):
        raise InputError(
            f"{spec.name} takes its groups of variables from the problem, and {problem.name} has none. "
            "Use it on the cec2010 suite, or use decc-g, which draws its own.",
            "name",
        )


def prepare(spec: VariantSpec, problem: Task, base: Path = Path()) -> None:
    """Compile all that a run needs, without calling the objective."""
    colony = _colony_for(spec, problem, Limits(budget=1), np.random.SeedSequence(0))
    colony.done = True
    _search(spec, colony, problem, base, None, None)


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
    x0: np.ndarray | None = None,
    after_cycle: Callable[[Colony], bool] | None = None,
) -> dict[str, Any]:
    """The result fields of a record. `x0` is evaluated first; a true `after_cycle` ends the run."""
    colony = _colony_for(spec, problem, Limits(budget, cycles, checkpoints, stop_at_target), seed)
    _search(spec, colony, problem, base, x0, after_cycle)
    return result_of(colony, problem)


def _colony_for(spec: VariantSpec, task: Task, limits: Limits, seed: np.random.SeedSequence) -> Colony:
    parameters = COLONY_PARAMETERS | CONSTRAINT_PARAMETERS
    rules = {key: p.to_field(spec.settings[key]) for key, p in parameters.items() if key in spec.settings}
    return new_colony(task, limits, seed, rules.pop("food_sources", 1), **rules)


def _search(
    spec: VariantSpec,
    colony: Colony,
    task: Task,
    base: Path,
    x0: np.ndarray | None,
    after_cycle: Callable[[Colony], bool] | None,
) -> None:
    variant = VARIANTS[spec.name]

    def should_stop() -> bool:
        return bool(after_cycle and after_cycle(colony)) or colony.done or colony.cycle >= colony.cycle_limit

    def end_cycle() -> bool:
        stop = should_stop()
        colony.cycle += not stop
        return stop

    point = None if x0 is None else np.array(x0, dtype=np.float64)
    score = None if point is None else Score(*colony.evaluate(point))
    if isinstance(variant, Baseline):
        colony.cycle = 1
        variant.optimise(colony, spec.settings, end_cycle)
        return

    start, phases = assemble(variant, spec.settings, colony, task, base)
    start.run(colony)
    if point is not None and score is not None:
        colony.store(colony.worst_source(), point, score)
    cycle = Cycle(phases)
    if after_cycle is None:
        cycle.repeat(colony, colony.cycle_limit)
        return
    while not colony.done:
        cycle.repeat(colony, colony.cycle + 1)
        if should_stop():
            return


def assemble(
    variant: Variant, settings: Mapping[str, Any], colony: Colony, task: Task, base: Path
) -> tuple[Phase, list[Phase]]:
    """A recipe's start, and the phases of its cycle."""

    def build(slot: str, name: str | None = None) -> Phase:
        return find_part(slot, name or settings[slot], base).build(colony, task, settings)

    stages: dict[str, list[Phase]] = {
        "local_search": [build("local_search", n) for n in settings["local_search"]]
    }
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
    return build("start"), [phase for stage in variant.order for phase in stages.get(stage, [])]
