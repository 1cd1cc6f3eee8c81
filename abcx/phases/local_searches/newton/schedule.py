"""When the quasi-Newton search runs, and from where."""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Vector
from abcx.engine.run import Task
from abcx.phases.local_searches.newton.iteration import Iteration
from abcx.phases.outputs import gave_constraints, room_for_outputs
from abcx.phases.parameter import count, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.starts import mean_source
from abcx.phases.turns import Turns

_LONGEST_DESCENT = 300  # evaluations for each variable
_MOST_SHARE = 0.8  # of the run, for the opening
_HOP_RATE = 0.2  # the chance that a hop draws a variable afresh
_MOST_STEPS = 10  # of a variable. Past this, CMA-ES finds the right ones sooner than restarts do.
_TURN = 300  # evaluations, after which the bees go on


class Schedule(Settings):
    newton_evals: int = count(
        50,
        "Evaluations for each variable in which descents restart: three times that with constraints, "
        f"and none if a variable has over {_MOST_STEPS} steps",
        low=0,
    )
    hops: float = probability(0.6, "Chance that a restart keeps most variables of the best point")
    newton_share: float = probability(0.1, "The share of the later run in which descents go on restarting")
    iteration: Iteration
    turns: Turns
    constrained: bool
    turn_ends: int  # the count at which the bees go on
    explores: bool  # whether descents from new points are worth their cost
    polishing: bool  # whether this descent began at the best point
    descents: int
    spent: int
    spent_at_start: int
    polished_violation: float  # the best score that a descent has reached or begun from
    polished_value: float

    def prepare(self, colony: Colony, task: Task) -> None:
        self.iteration = Iteration(colony, room_for_outputs(colony))
        if np.any((colony.steps > 0) & (colony.upper - colony.lower > _MOST_STEPS * colony.steps)):
            self.newton_evals = 0
        self.explores = self.newton_evals > 0
        self.polished_violation = self.polished_value = math.inf


@compact
def _step_aside(colony: Colony, x: Vector) -> None:
    """Move a stepped variable, which no descent can: mostly by one step, and now and then by many."""
    j = colony.random_coordinate()
    while colony.steps[j] == 0.0:
        j = colony.random_coordinate()
    low, high, step = colony.lower[j], colony.upper[j], colony.steps[j]
    stride = step * math.floor(((high - low) / step + 1.0) ** colony.random() ** 3.0)
    stride = stride if colony.random() < 0.5 else -stride
    x[j] += stride if low <= x[j] + stride <= high else -stride


@compact
def _new_start(colony: Colony, p: Schedule, x: Vector) -> None:
    """First the colony's mean, unless the user has given a better start. x is the best point.

    Later, x with stepped variables moved, or with some or all drawn afresh.
    """
    if not p.descents:
        if not colony.given_leads:
            mean_source(colony, x)
        return
    if colony.stepped:
        for _ in range(1 + colony.below(2)):
            _step_aside(colony, x)
        return
    rate = _HOP_RATE if colony.random() < p.hops else 1.0
    forced = colony.random_coordinate()
    for j in range(colony.dim):
        if colony.random() < rate or j == forced:
            x[j] = colony.random_value(j)


@compact
def _begin(colony: Colony, p: Schedule) -> bool:
    """Begin a descent, if one is due."""
    x, n = colony.candidate, p.iteration.model.span.size
    opening = min(p.newton_evals * n * (3.0 if p.constrained else 1.0), _MOST_SHARE * colony.budget)
    p.explores &= p.constrained or not colony.stepped  # on a grid, only constraints make restarts pay
    if p.spent >= opening + p.newton_share * colony.evals:
        return False
    # The other parts near a constraint slowly, so with constraints a descent polishes each of their finds.
    found = Score(colony.best_violation, colony.best_value) < Score(p.polished_violation, p.polished_value)
    p.polishing = found and p.constrained and (p.descents > 0 or not p.explores)
    copy(x, colony.best)
    if not p.polishing:
        if not p.explores:
            return False
        _new_start(colony, p, x)
    p.descents, p.spent_at_start = p.descents + 1, p.spent
    p.iteration.may_give_up = p.descents > 1
    p.iteration.begin(colony, x, 0.05 if p.polishing else 1.0)
    return True


@part(Kind.LOCAL_SEARCH, "quasi-newton", needs_constraints=True)
def quasi_newton(colony: Colony, p: Schedule) -> None:
    """Descents by BFGS on finite differences; with constraints, by sequential quadratic programming.

    It opens the run, and restarts unless the first descent finds the objective rugged, noisy or flat. With
    constraints, it also polishes each new best point. A descent moves only continuous variables, and there
    is none past 100 of them. Each iteration is a cycle.
    """
    iteration, n = p.iteration, p.iteration.model.span.size
    if n == 0 or p.turns.cycle_taken == colony.cycle:
        return
    before, best_before = colony.evals, Score(colony.best_violation, colony.best_value)
    p.constrained |= gave_constraints(colony) and iteration.model.outputs.size > 1
    if not colony.holds_turn:
        p.turn_ends = before + _TURN
    if iteration.going:
        iteration.advance(colony)
    elif not _begin(colony, p):
        colony.holds_turn = False
        return
    p.spent += colony.evals - before
    p.turns.cycle_taken, colony.holds_turn = colony.cycle, colony.evals < p.turn_ends
    if iteration.is_rugged() and p.descents == 1 and not p.polishing:
        p.explores = False
        iteration.going &= iteration.model.count > 1  # it may still find a feasible point
    iteration.going &= p.spent - p.spent_at_start < _LONGEST_DESCENT * n
    best = Score(colony.best_violation, colony.best_value)
    if p.polishing or (p.explores and best < best_before):
        p.polished_violation, p.polished_value = best
