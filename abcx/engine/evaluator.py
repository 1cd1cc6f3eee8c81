"""The one evaluator. Every call of an objective, by any variant, goes through `Evaluator.measure`."""

import math
from enum import Enum
from typing import NamedTuple

import numpy as np

from abcx.engine.native.calls import call_python
from abcx.engine.native.compiler import compiled, inlined, unsigned
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.objective import Instance
from abcx.engine.random import Random

# The trace keeps the last improvement of each span of evaluations. Spans grow by a fifth, up to a fortieth
# of the budget, so a curve has detail on a logarithmic axis and on a linear one.
TRACE_GROWTH = 1.2
TRACE_SPANS = 40
TRACE_LENGTH = 160


class Score(NamedTuple):
    """A point's quality, lower being better. As tuples compare, `a < b` is exactly Deb's three rules."""

    violation: float
    value: float


class ConstraintRule(Enum):
    DEB = 0
    CONSTANT_PENALTY = 1
    LINEAR_PENALTY = 2


class Evaluator(Random):
    """Owns the count, the budget, the target, the best point, NaN, bounds, steps, checkpoints and the trace.

    It always minimises: `sign` is -1 for a maximised objective. Once the run is `done` it gives the worst
    score without calling the objective, so phases need no checks of their own and the count is exact.
    """

    objective: Instance
    sign: float
    dim: int
    lower: Vector
    upper: Vector
    steps: Vector
    stepped: bool
    constraint_rule: ConstraintRule
    penalty: float

    evals: int
    budget: int
    done: bool
    next_event: int  # the next count at which a checkpoint, a pause, the budget or the end of patience falls
    next_pause: int
    pause: int  # id() of a Python function that returns the evaluations until the next pause

    # The best point by the search's own scores, which under a penalty may be infeasible.
    best: Vector
    best_violation: float
    best_value: float

    # The run's result: the best point by Deb's rules, whatever rule the search follows.
    result: Vector
    result_violation: float
    result_value: float
    result_evals: int
    to_beat: float  # the result's value once it is feasible; until then NaN, which no value reaches
    nans: int

    optimum: float
    acceptable_error: float  # NaN where there is no target
    stop_at_target: bool
    success_evals: int
    success_cycle: int
    cycle: int  # the cycle under way; the start is cycle 0

    # The run ends `patience` evaluations after the result last gained more than `tol` times its size.
    patience: int
    tol: float
    patience_end: int
    gained_violation: float  # the result's score at that last gain
    gained_value: float

    checkpoints: Indices  # ascending, closed by one that is never reached
    checkpoint_scores: Matrix
    checkpoints_passed: int
    trace: Matrix  # rows of evaluations, violation, value
    trace_length: int
    trace_span_end: float

    @inlined
    def repair(self, j: int, value: float) -> float:
        """The nearest value that coordinate j may take. NaN becomes the lower bound."""
        low, high = self.lower[unsigned(j)], self.upper[unsigned(j)]
        if self.stepped and self.steps[j] > 0.0:
            value = low + np.rint((value - low) / self.steps[j]) * self.steps[j]
        value = value if value > low else low
        return value if value < high else high

    @compiled
    def evaluate(self, x: Vector) -> Score:
        """Move x into the box and onto its steps, in place, and score it."""
        if x.size != self.dim:
            raise ValueError("evaluate() needs a point with one value for each coordinate")
        for j in range(x.size):
            x[j] = self.repair(j, x[j])
        return self.measure(x)

    @inlined
    def measure(self, x: Vector) -> Score:
        """Score a point that is already repaired."""
        if self.done:
            return Score(math.inf, math.inf)
        objective = self.objective
        value = self.sign * objective.value(x)
        self.evals += 1
        if objective.violation == 0.0 and value >= self.to_beat and self.evals < self.next_event:
            return Score(0.0, value)
        return self._account(x, objective.violation, value)

    @compiled
    def _account(self, x: Vector, violation: float, value: float) -> Score:
        """The rare part of a measurement: an improvement, a violation, NaN, or an event."""
        if math.isnan(value) or math.isnan(violation):
            violation = value = math.inf
            self.nans += 1
        first = self.evals == 1
        if first or (violation, value) < (self.result_violation, self.result_value):
            self._keep_result(x, violation, value)

        if 0.0 < violation < math.inf and self.constraint_rule != ConstraintRule.DEB:
            linear = self.constraint_rule == ConstraintRule.LINEAR_PENALTY
            value += self.penalty * (violation if linear else 1.0)
            violation = 0.0
        if first or (violation, value) < (self.best_violation, self.best_value):
            self.best_violation, self.best_value = violation, value
            copy(self.best, x)

        if self.evals >= self.next_event:
            self._pass_event()
        return Score(violation, value)

    @inlined
    def _keep_result(self, x: Vector, violation: float, value: float) -> None:
        copy(self.result, x)
        self.result_violation, self.result_value, self.result_evals = violation, value, self.evals
        if violation == 0.0:
            self.to_beat = value
            if self.success_evals == 0 and value - self.optimum <= self.acceptable_error:
                self.success_evals, self.success_cycle = self.evals, self.cycle
                self.done = self.stop_at_target

        old, new = self.gained_value, value
        if violation != self.gained_violation:
            old, new = self.gained_violation, violation
        if self.evals == 1 or old - new > self.tol * abs(new):
            self.gained_violation, self.gained_value = violation, value
            self.patience_end = self.evals + self.patience

        if self.evals > self.trace_span_end and self.trace_length < TRACE_LENGTH:
            self.trace_length += 1
            self.trace_span_end = span_end(self.evals, self.budget)
        row = self.trace[self.trace_length - 1]
        row[0], row[1], row[2] = self.evals, violation, value

    @inlined
    def _pass_event(self) -> None:
        if self.evals == self.checkpoints[self.checkpoints_passed]:
            row = self.checkpoint_scores[self.checkpoints_passed]
            row[0], row[1] = self.result_violation, self.result_value
            self.checkpoints_passed += 1
        end = min(self.budget, self.patience_end)
        if self.evals >= end:
            self.done = True
        if self.evals >= self.next_pause:
            self.next_pause = self.evals + int(call_python(self.pause))
        self.next_event = min(self.checkpoints[self.checkpoints_passed], end, self.next_pause)


@inlined
def copy(target: Vector, source: Vector) -> None:
    """`target[:] = source`, without the broadcasting code that takes Numba seconds to compile."""
    for j in range(source.size):
        target[j] = source[j]


@inlined
def span_end(evals: int, budget: int) -> float:
    return evals + min(evals * (TRACE_GROWTH - 1.0), budget / TRACE_SPANS)
