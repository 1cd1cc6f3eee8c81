"""Sequential quadratic programming from one start: slopes, a step from the program, and a search along it.

Without constraints this is BFGS within the box. See Nocedal and Wright 2006, doi:10.1007/978-0-387-40065-5.
"""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Struct, Vector
from abcx.engine.vectors import add_multiple, dot
from abcx.phases.local_searches.newton.expansion import Expansion, grain, norm
from abcx.phases.local_searches.newton.program import Program

_FLAT = 1e-13  # a gain, relative to the value
_MARGIN = 1e-9  # of the box: steps aim this far inside each constraint
_PROBE = 3e-3  # of the last step
_TRIALS, _PAIRS = 7, 4  # in a line search, with constraints and without
_SHORTER, _LONGER = 0.4, 2.5  # the second length of a pair, over the first
_MOST_FAILURES = 2  # of line searches. The first makes probes two-sided, and the second widens them.
_MOST_BLOCKED = 3
_MOST_SLOW = 3  # iterations in a row
_TESTED_STEPS, _RUGGED = 5, 10.0  # the steps whose roughness counts, and the most that is smooth


class Iteration(Struct):
    model: Expansion
    program: Program
    going: bool
    may_give_up: bool  # once it gains too little to catch up with the best point
    steps: int  # taken since the start
    failures: int  # line searches that gained nothing
    slow: int  # iterations in a row that gained too little
    blocked: int  # line searches in a row that have met NaN
    met_nan: bool
    roughness: float  # the product of the factors by which the first steps' curvature passed a bowl's
    reach: float  # of the probes
    coarseness: float  # the worst rounding of an output, as a share of its change over the box
    radius: float  # the longest first trial

    margins: Vector  # for each output
    penalties: Vector
    multipliers: Vector
    levels: Vector  # of each constraint, as the program is told them
    step: Vector
    bend: Vector  # corrects the step for the constraints' curvature
    path: Vector  # of a trial: the step with its bend
    taken: Vector  # the last step
    has_taken: bool  # whether that step led here from where the slopes were last measured
    old_slope: Vector  # of the value
    change: Vector  # in the Lagrangian's slopes
    found: Vector  # the line search's best point
    found_outputs: Vector
    found_length: float  # as a share of the step
    found_merit: float

    def __init__(self, colony: Colony, outputs: int) -> None:
        super().__init__(model=Expansion(colony, outputs), found=np.zeros(colony.dim))
        n = self.model.span.size
        self.program = Program(n, outputs)
        self.margins, self.penalties, self.multipliers = np.zeros((3, outputs))
        self.levels, self.found_outputs = np.zeros((2, outputs))
        self.step, self.bend, self.path, self.taken, self.old_slope, self.change = np.zeros((6, n))

    @compact
    def is_rugged(self) -> bool:
        return self.roughness > _RUGGED

    @compact
    def begin(self, colony: Colony, point: Vector, radius: float) -> None:
        model = self.model
        copy(model.point, point)
        model.count, self.steps, self.failures, self.slow, self.has_taken = 0, 0, 0, 0, False
        self.going = model.evaluate(colony, self.step[:0], 0.0)  # no step: the point itself
        self._move_to(model.trial, model.trial_outputs)
        self.roughness, self.radius, self.coarseness, self.blocked = 1.0, radius, 0.0, 0
        for k in range(model.count):
            self.penalties[k] = 0.0
            if model.outputs[k]:
                rounding = grain(model.outputs[k]) / abs(model.outputs[k])
                self.coarseness = max(self.coarseness, min(rounding, 1e-6))
        model.reset_curvature(1.0)
        self.reach = max(math.sqrt(self.coarseness), 1e-6)

    @compact
    def _move_to(self, point: Vector, outputs: Vector) -> None:
        copy(self.model.point, point)
        copy(self.model.outputs, outputs)

    @compact
    def _merit(self, outputs: Vector) -> float:
        merit = outputs[0]
        for k in range(1, self.model.count):
            merit += self.penalties[k] * max(outputs[k] + self.margins[k], 0.0)
        return merit

    @compact
    def advance(self, colony: Colony) -> None:
        """One iteration."""
        model = self.model
        if not self._expand(colony):
            self.going = False
            if not self.steps:
                self.roughness = math.inf
            return
        if self._is_blind():
            self.going, self.roughness = False, math.inf
            return
        before, slope = self._plan(colony)
        self.met_nan = False
        self._search(colony, before, slope)
        length, after = self.found_length, self.found_merit
        self.blocked = self.blocked + 1 if self.met_nan else 0
        gain, flat = before - after, _FLAT * abs(before)
        self.has_taken = length > 0.0
        if self.has_taken:
            self._take(gain)
        resolution = max(10.0 * flat, 0.1 * model.grains[0])
        for k in range(1, model.count):  # what keeping the margins costs
            resolution += 3.0 * self.multipliers[k] * self.margins[k]
        converged = abs(slope) <= resolution
        lag = after - colony.best_value if self.may_give_up and colony.best_violation == 0.0 else 0.0
        hopeless = max(gain, -slope if length > 0.1 else 0.0) < 0.01 * lag
        self.slow = self.slow + 1 if hopeless or (model.count > 1 and length < 0.02) else 0
        if gain <= flat and not converged:
            self.failures += 1
            if self.failures > 1:
                self.reach *= 30.0
            if not self.steps:
                self.roughness = math.inf
        if gain <= flat or converged or self.slow >= _MOST_SLOW - 1:
            self._restore(colony)
        self.going = not converged and self.slow < _MOST_SLOW and self.failures <= _MOST_FAILURES

    @compact
    def _is_blind(self) -> bool:
        """At an edge that has no slopes: that of a NaN region, or of a constraint that passes or fails."""
        model = self.model
        for k in range(1, model.count):
            if model.outputs[k] > 0.0 and model.steepness[k] == 0.0:
                return True
        return model.count == 1 and self.blocked >= _MOST_BLOCKED

    @compact
    def _expand(self, colony: Colony) -> bool:
        """Measure the slopes at the point, and learn from how they have changed. False if there are none."""
        model, change = self.model, self.change
        shortest, longest = 0.0, 1.0
        if model.count > 1:  # the Lagrangian's curvature says nothing of a constraint's own
            shortest, longest = 300.0 * self.coarseness, max(3.0 * math.sqrt(self.coarseness), 1e-6)
        for j in range(change.size):
            change[j], self.old_slope[j] = 0.0, model.slopes[0, j]
        for k in range(model.count):
            add_multiple(change, -self.multipliers[k], model.slopes[k])
        if not model.measure_slopes(colony, self.reach, shortest, longest, 2 if self.failures else 1):
            return False
        self.coarseness = 0.0
        for k in range(model.count):
            add_multiple(change, self.multipliers[k], model.slopes[k])
            self.margins[k] = _MARGIN * model.steepness[k] + model.grains[k]
            if k > colony.objective.inequality_count:  # one side of an equality's narrow band
                self.margins[k] = min(self.margins[k], 0.5 * colony.objective.tolerance)
            if model.steepness[k] > 0.0:
                self.coarseness = max(self.coarseness, model.grains[k] / model.steepness[k])
        if self.has_taken:
            if self.steps <= _TESTED_STEPS:
                self._test_roughness(colony)
            model.learn_curvature(self.taken, change)
        elif not self.steps and not self.failures:
            first_step = self.radius if model.count > 1 else 0.5 * self.radius
            model.reset_curvature((model.steepness[0] or 1.0) / first_step)
        model.factorise()
        self.program.pose(model)
        return model.count > 1 or model.steepness[0] > 0.0

    @compact
    def _test_roughness(self, colony: Colony) -> None:
        """In a bowl, no direction curves more than n times as much as those to the colony's sources."""
        model, step, bowl = self.model, self.taken, 0.0
        for i in range(colony.size):
            for j in range(step.size):
                self.path[j] = model.offset(colony.sources[i], j)
            curvature = 2.0 * abs(colony.values[i] - model.outputs[0]) / dot(self.path, self.path)
            if bowl < curvature < math.inf:
                bowl = curvature
        curvature = abs(dot(step, model.slopes[0]) - dot(step, self.old_slope)) / dot(step, step)
        excess = curvature / (step.size * bowl)
        if excess > 1.0:
            self.roughness *= excess

    @compact
    def _plan(self, colony: Colony) -> tuple[float, float]:
        """Set the step and the penalties. Gives the merit now, and the change that the step promises."""
        model, program, levels = self.model, self.program, self.levels
        ends = self.found_outputs  # predicted for the full step; the line search then overwrites them
        for share in (1.0, 0.4, 0.16, 0.06, 0.02, 0.0):  # of each violation that the step is to remove
            for k in range(1, model.count):
                levels[k] = model.outputs[k] * (share if model.outputs[k] > 0.0 else 1.0) + self.margins[k]
            program.solve(colony, model, levels, 1.0, self.step)
            met = True
            for k in range(model.count):
                change = dot(model.slopes[k], self.step)
                ends[k] = model.outputs[k] + change
                if k and model.steepness[k] > 0.0:
                    met &= levels[k] + change <= 1e-6 * model.steepness[k]
            if met:
                break
        strongest, self.multipliers[0] = 0.3 * model.steepness[0], 1.0
        for k in range(1, model.count):
            self.multipliers[k] = program.multiplier(k)
            strongest = max(strongest, self.multipliers[k] * model.steepness[k])
        for k in range(1, model.count):
            needed = 1.5 * self.multipliers[k]
            # A constraint with no multiplier would otherwise be free to break.
            least = 0.3 * strongest / model.steepness[k] if model.steepness[k] > 0.0 else 0.0
            self.penalties[k] = max(needed, 0.5 * (self.penalties[k] + needed), least)
        merit = self._merit(model.outputs)
        return merit, self._merit(ends) - merit

    @compact
    def _search(self, colony: Colony, before: float, slope: float) -> None:
        """Look for a lower merit along the step. Without constraints it tries pairs, for workers to share."""
        step, constrained = self.step, self.model.count > 1
        length, other = 1.0, _LONGER if self.found_length > 1.0 else _SHORTER
        self.found_length, self.found_merit = 0.0, before
        if not slope < 0.0:
            return
        for j in range(step.size):
            length, self.bend[j] = min(length, self.radius / abs(step[j])), 0.0
        for trial in range(_TRIALS if constrained else _PAIRS):
            paired = not (constrained or self.found_length)
            merit = self._try(colony, length)
            if paired:
                second = self._try(colony, other * length)
                if self.found_length == other * length or (not self.found_length and other < 1.0):
                    length, merit = other * length, second
                other = _SHORTER
            colony.await_values()
            short_of_promise = before + 0.5 * slope < merit < math.inf
            if constrained and trial == 0 and length == 1.0 and short_of_promise and self._bend(colony):
                continue
            curve = merit - before - slope * length
            factor = -0.5 * slope * length / curve if curve > 0.0 else 4.0  # to the parabola's vertex
            if self.found_length and (trial or constrained or 0.5 < factor < 2.0):
                break
            length *= min(max(factor, 0.2 if constrained else 0.1), 4.0)

    @compact
    def _try(self, colony: Colony, length: float) -> float:
        """The merit at this share of the step. The lowest point is kept as `found`."""
        model = self.model
        for j in range(self.step.size):
            self.path[j] = self.step[j] + length * self.bend[j]
        merit = self._merit(model.trial_outputs) if model.evaluate(colony, self.path, length) else math.inf
        self.met_nan |= merit == math.inf
        if merit < self.found_merit:
            self.found_length, self.found_merit = length, merit
            copy(self.found, model.trial)
            copy(self.found_outputs, model.trial_outputs)
        return merit

    @compact
    def _bend(self, colony: Colony) -> bool:
        """Solve again with the constraints' errors at the full step: the second-order correction."""
        model, bend, broken = self.model, self.bend, False
        for k in range(1, model.count):
            self.levels[k] += model.trial_outputs[k] - model.outputs[k] - dot(model.slopes[k], self.step)
            broken |= model.trial_outputs[k] > 0.0
        self.program.solve(colony, model, self.levels, 1.0, bend)
        add_multiple(bend, -1.0, self.step)
        if broken and norm(bend) < norm(self.step):
            return True
        for j in range(bend.size):
            bend[j] = 0.0
        return False

    @compact
    def _take(self, gain: float) -> None:
        model, taken, longest, curving = self.model, self.taken, 0.0, 0.0
        for j in range(taken.size):
            taken[j] = model.offset(self.found, j)
            longest = max(longest, abs(taken[j]))
        for j in range(taken.size):
            curving += taken[j] * dot(model.hessian[j], taken)
        self._move_to(self.found, self.found_outputs)
        self.steps, self.radius = self.steps + 1, max(4.0 * longest, 0.5 * self.radius)
        clear_of_rounding = (120.0 if self.failures > 1 else 4.0) * math.sqrt(model.grains[0])
        self.reach = max(_PROBE * math.sqrt(min(abs(curving), 2.0 * gain)), clear_of_rounding)

    @compact
    def _restore(self, colony: Colony) -> None:
        """Steps near a constraint from outside. So when they stall, take the shortest way inside."""
        model = self.model
        for _ in range(5):
            for k in range(1, model.count):
                self.levels[k] = model.outputs[k] + 2.0 * self.margins[k]
            outside = self._distance_outside(model.outputs)
            if outside == 0.0:
                return
            self.program.solve(colony, model, self.levels, 0.0, self.step)
            if not (
                model.evaluate(colony, self.step, 1.0)
                and self._distance_outside(model.trial_outputs) < outside
            ):
                return
            self._move_to(model.trial, model.trial_outputs)
            self.has_taken = False

    @compact
    def _distance_outside(self, outputs: Vector) -> float:
        distance = 0.0
        for k in range(1, self.model.count):
            if outputs[k] > 0.0 and self.model.steepness[k] > 0.0:
                distance += outputs[k] / self.model.steepness[k]
        return distance
