"""`abcx.colony`: a colony made by hand, on which a unit test calls a part."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from abcx import problems, scalars
from abcx.engine.colony import Colony
from abcx.engine.driver import Phase
from abcx.engine.native.struct import numba_type
from abcx.engine.rows import Rows
from abcx.engine.run import Limits, new_colony
from abcx.errors import InputError, unknown
from abcx.optimize.request import seed_sequence
from abcx.phases import bees
from abcx.phases.part import Kind
from abcx.phases.user.faults import placing_faults
from abcx.phases.user.guard import FEWEST_SOURCES
from abcx.phases.user.part import UserPart
from abcx.phases.user.plain import PlainColony, PlainSettings
from abcx.solver import sizes
from abcx.solver.registry import MOST_SOURCES, MOST_VALUES
from abcx.solver.spec import check_states

_VISIT = tuple(map(numba_type, (Colony, int, Phase)))


def colony(
    fun: Callable[..., float] | problems.Problem,
    bounds: Any = None,
    *,
    sources: ArrayLike = 10,
    seed: Any = 0,
    budget: float = 1_000_000,
    constraints: Any = (),
) -> Any:
    """A colony in its first cycle, with the members that parts use. Call a part on it: `p = move(colony, i)`.

    `sources` is a row for each source, or a number of random ones. They are evaluated, and count in `evals`.
    """
    if isinstance(fun, problems.Problem):
        task = fun
    elif bounds is None:
        raise InputError("colony needs bounds: one (low, high) pair for each variable.")
    else:
        task = problems.from_callable(fun, bounds, constraints=constraints)
    points = _points(sources, task, seed_sequence(seed))
    rows = Rows(FEWEST_SOURCES, max(min(MOST_SOURCES, MOST_VALUES // task.dim**2), len(points) + 1))
    made = new_colony(task, Limits(scalars.whole(budget, "budget")), seed_sequence(seed), len(points), rows)
    hand = _HandColony(made, task)
    for i, point in enumerate(points):
        hand.store(i, point, hand.evaluate(point))
    made.cycle = 1
    return hand


def _points(sources: Any, task: problems.Problem, seed: np.random.SeedSequence) -> np.ndarray:
    with suppress(TypeError, ValueError):
        if np.ndim(sources) == 0 and FEWEST_SOURCES <= sources <= MOST_SOURCES:
            return np.random.default_rng(seed).uniform(task.lower, task.upper, (sources, task.dim))
        points = np.array(sources, dtype=np.float64)
        if points.shape[1:] == (task.dim,) and len(points) >= FEWEST_SOURCES:
            return points
    raise InputError(
        f"sources takes {FEWEST_SOURCES} or more rows of {task.dim} numbers, or how many to draw."
    )


class _HandColony(PlainColony):
    def __init__(self, made: Colony, task: problems.Problem) -> None:
        super().__init__(made)
        vars(self).update(_task=task, _declared=set())

    @property
    def logs(self) -> dict[str, dict[str, Any]]:
        return self._colony.logs.as_stored()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "cycle":
            self._colony.cycle = scalars.whole(value, name)
        else:
            super().__setattr__(name, value)

    def _run(self, part: UserPart, source: tuple[int, ...], values: dict[str, Any]) -> PlainSettings:
        """State lasts from call to call, and is shared by name, as in a run."""
        made, parameters = self._colony, part.settings.parameters
        if part.kind == Kind.OPTIMIZER:
            raise InputError(part.at_def("takes no colony. Test it with abcx.minimize(..., variant=it)"))
        if len(source) != len(part.source_types) or not all(0 <= i < made.size for i in source):
            wanted = f"(colony, i), with i from 0 to {made.size - 1}" if part.source_types else "(colony)"
            raise InputError(part.at_def(f"is called with {wanted}. Give parameters and state as keywords"))
        values = {
            key if key in part.settings._states else key.lower(): value for key, value in values.items()
        }
        for key in values.keys() - parameters.keys() - part.settings._states.keys():
            raise unknown(f"parameter or state of {part.name}", key, [*parameters, *part.settings._states])
        settings = {key: p.read(key, values.get(key, p.default)) for key, p in parameters.items()}
        known = {key: p for other in self._declared for key, p in other.settings.parameters.items()}
        check_states([*self._declared, part], known | parameters)
        settings = {key: p.default for key, p in known.items()} | settings
        sizes.rows_for([part], settings, made.size, made.dim)  # refuses a state that is too large
        self._declared.add(part)
        p = part.settings(made, self._task, settings)
        view = PlainSettings(p)
        for key in values.keys() - parameters.keys():
            setattr(view, key, values[key])
        phase = part.around(p, made, self._task)
        with placing_faults({part.function.__code__.co_filename}):
            if part.kind == Kind.MOVE:
                bees.visit.entry(_VISIT)(made, int(source[0]), phase)  # type: ignore[attr-defined]
            elif source:
                phase.run_on(made, int(source[0]))
            else:
                phase.run(made)
        return view
