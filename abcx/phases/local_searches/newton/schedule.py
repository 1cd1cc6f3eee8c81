"""When the quasi-Newton search runs, and from where."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import inlined
from abcx.engine.run import Task
from abcx.phases.local_searches.newton.iteration import Iteration
from abcx.phases.outputs import room_for_outputs
from abcx.phases.parameter import probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.turns import Turns

# In evaluations for each variable:
_OPENING, _LONGEST_DESCENT, _POLISH = 200, 300, 30
_LATER_SHARE = 0.03
_TURN = 200  # evaluations in one cycle


class Schedule(Settings):
    newton_share: float = probability(
        0.4, "The share of the first 200 D evaluations in which descents may start"
    )
    constrained_share: float = probability(0.8, "The same where there are constraints")
    polish_share: float = probability(
        0.12, "The end of the run, up to 30 D evaluations, that polishes the best"
    )
    iteration: Iteration
    turns: Turns
    opening: float  # evaluations
    explores: bool  # whether descents from new points are worth their cost
    polishing: bool
    descents: int
    spent: int
    spent_at_start: int
    left_violation: float  # the best score when the last descent ended
    left_value: float

    def prepare(self, colony: Colony, task: Task) -> None:
        self.iteration = Iteration(colony, room_for_outputs(colony, task))
        n = self.iteration.model.span.size
        share = self.constrained_share if task.constrained else self.newton_share
        self.opening = share * min(colony.budget, _OPENING * n)
        self.explores = share > 0 and not colony.stepped  # a descent cannot move a stepped variable
        self.turns.polish_due = colony.budget - int(min(self.polish_share * colony.budget, _POLISH * n))
        self.left_violation = self.left_value = math.inf


@inlined
def _begin(colony: Colony, p: Schedule) -> bool:
    """Begin a descent, if one is due."""
    x, constrained = colony.candidate, p.iteration.model.outputs.size > 1
    unpolished = Score(colony.best_violation, colony.best_value) < Score(p.left_violation, p.left_value)
    closing = colony.evals >= p.turns.polish_due
    affordable = p.spent < p.opening + _LATER_SHARE * colony.evals and not closing
    copy(x, colony.best)
    p.polishing = unpolished and (
        closing or (constrained and affordable and (p.descents > 0 or not p.explores))
    )
    if not p.polishing:
        if not (p.explores and affordable):
            return False
        for j in range(colony.dim):
            x[j] = colony.random_value(j) if p.descents else 0.0
            if not p.descents:  # the colony's centre
                for i in range(colony.size):
                    x[j] += colony.sources[i, j] / colony.size
    p.descents, p.spent_at_start = p.descents + 1, p.spent
    p.iteration.begin(colony, x, 0.05 if p.polishing else 1.0)
    return True


@part(Kind.LOCAL_SEARCH, "quasi-newton", needs_constraints=True)
def quasi_newton(colony: Colony, p: Schedule) -> None:
    """Descents by BFGS on finite differences; with constraints, by sequential quadratic programming.

    It opens the run, restarts from random points, and polishes the best point at the end. If the first
    descent finds the objective rugged, noisy or flat, only the polish is left. It moves only continuous
    variables, and does nothing if there are more than 100.
    """
    iteration, n, first = p.iteration, p.iteration.model.span.size, colony.evals
    if n == 0 or p.turns.cycle_taken == colony.cycle:
        return
    while colony.evals < first + _TURN and not colony.done:
        before = colony.evals
        if iteration.going:
            iteration.advance(colony)
            if iteration.is_rugged() and not p.polishing and p.descents == 1:
                p.explores = False
                iteration.going &= iteration.model.count > 1  # it may still find a feasible point
            iteration.going &= p.spent - p.spent_at_start < _LONGEST_DESCENT * n
        elif not _begin(colony, p):
            break
        p.spent += colony.evals - before
        p.turns.cycle_taken = colony.cycle
        if (
            not iteration.going
            and (
                p.polishing or iteration.model.outputs[0] <= colony.best_value + 1e-6 * abs(colony.best_value)
            )
            and (p.polishing or p.explores)
        ):
            p.left_violation, p.left_value = colony.best_violation, colony.best_value
