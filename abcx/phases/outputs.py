"""All that one evaluation gives, as a vector for models to fit: the value, then each constraint as c <= 0."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import ConstraintRule, Score
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Vector

_MOST_OUTPUTS = 200


def room_for_outputs(colony: Colony) -> int:
    """Any objective may turn out to return constraints. Under a penalty, the penalised value stands alone."""
    return _MOST_OUTPUTS if colony.constraint_rule == ConstraintRule.DEB else 1


@compact
def gave_constraints(colony: Colony) -> bool:
    """Whether the last evaluation did. Of an objective that returns a dict, nothing else can tell."""
    return colony.objective.inequality_count + colony.objective.equality_count > 0


@compact
def read_outputs(colony: Colony, score: Score, outputs: Vector) -> int:
    """Fill `outputs` from the evaluation that gave `score`. How many there are, or 0 if one is not finite.

    An equality becomes h - tolerance and -h - tolerance. Constraints for which there is no room share the
    last place, which holds their largest.
    """
    objective, last = colony.objective, outputs.size - 1
    inequalities = objective.inequality_count
    constraints = inequalities + 2 * objective.equality_count if last else 0
    outputs[0], total = score.value, score.violation + score.value
    for k in range(constraints):
        if k < inequalities:
            c = objective.inequalities[k]
        else:
            h = objective.equalities[(k - inequalities) // 2]
            c = (-h if (k - inequalities) % 2 else h) - objective.tolerance
        if k < last or c > outputs[last]:
            outputs[min(k + 1, last)] = c
        total += c
    return min(constraints, last) + 1 if math.isfinite(total) else 0
