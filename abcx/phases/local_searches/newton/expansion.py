"""A Taylor expansion about one point: each output's slopes, and the curvature of the Lagrangian.

Steps and slopes are in units of each variable's range. Only the continuous variables that are not fixed move.
"""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector
from abcx.engine.vectors import add_multiple, dot
from abcx.phases.cholesky import Triangle
from abcx.phases.outputs import read_outputs

_MOST_VARIABLES = 100  # an iteration takes their cube in time
_LONGEST_PROBE = 0.01
_DAMPING, _CONSTRAINED_DAMPING = 1e-8, 1e-3  # curvature that is always there, over the slope


class Expansion(Struct):
    free: Indices
    span: Vector
    point: Vector
    outputs: Vector  # at the point: the value, then the constraints
    count: int  # of those
    slopes: Matrix  # a row for each output
    steepness: Vector  # the length of each row
    grains: Vector  # the rounding that each output shows
    hessian: Matrix
    factor: Triangle  # of the Hessian

    probes: Triangle  # the displacements that the slopes were measured along
    trial: Vector  # the point evaluated last
    trial_outputs: Vector
    work: Vector

    def __init__(self, colony: Colony, outputs: int) -> None:
        free = np.flatnonzero((colony.lower < colony.upper) & (colony.steps == 0))
        free = free if len(free) <= _MOST_VARIABLES else free[:0]
        n = len(free)
        super().__init__(free=free, span=(colony.upper - colony.lower)[free], slopes=np.zeros((outputs, n)))
        self.point, self.trial = np.zeros((2, colony.dim))
        self.outputs, self.trial_outputs, self.steepness, self.grains = np.zeros((4, outputs))
        self.hessian, self.work = np.zeros((n, n)), np.zeros(n)
        self.factor, self.probes = Triangle(rows=np.zeros((n, n))), Triangle(rows=np.zeros((n, n)))

    @compact
    def evaluate(self, colony: Colony, step: Vector, length: float) -> bool:
        """Make `trial` the point plus length x step, within the box. Whether its outputs can be used."""
        copy(self.trial, self.point)
        for j in range(step.size):
            self.trial[self.free[j]] += length * step[j] * self.span[j]
        count = read_outputs(colony, colony.evaluate(self.trial), self.trial_outputs)
        self.count = self.count or count
        return count == self.count > 0

    @compact
    def offset(self, point: Vector, j: int) -> float:
        return (point[self.free[j]] - self.point[self.free[j]]) / self.span[j]

    @compact
    def reset_curvature(self, curvature: float) -> None:
        for j in range(self.span.size):
            for k in range(self.span.size):
                self.hessian[j, k] = self.factor.rows[j, k] = 0.0
            self.hessian[j, j], self.factor.rows[j, j] = curvature, math.sqrt(curvature)

    @compact
    def measure_slopes(
        self, colony: Colony, reach: float, shortest: float, longest: float, sides: int
    ) -> bool:
        """Probe on one or two sides along conjugate directions. False if a probe's outputs cannot be used.

        A probe goes as far as makes the curvature add reach^2 / 2 to the value, so a steep direction gets a
        short one and a flat direction a long one. Probe i moves no variable after i, even when the box cuts
        it short, so the probes always determine the slopes.
        """
        n, direction, usable = self.span.size, self.work, True
        for k in range(self.count):
            self.grains[k] = math.inf
        for i in range(n):
            for j in range(n):
                direction[j] = 1.0 if j == i else 0.0
            self.factor.solve_transposed(direction, i + 1)
            size, at = math.sqrt(dot(direction, direction)), self.free[i]
            # A round length could make a linear output look rounded.
            length = (
                min(max(reach * size, shortest), longest, _LONGEST_PROBE) * colony.uniform(0.9, 1.0) / size
            )
            length = max(length, 1e-15 * abs(self.point[at]) / (self.span[i] * direction[i]))
            if self.point[at] + length * direction[i] * self.span[i] > colony.upper[at]:
                length = -length
            usable &= self.evaluate(colony, direction, length)
            for j in range(i + 1):
                self.probes.rows[i, j] = self.offset(self.trial, j)
            for k in range(self.count):
                self.slopes[k, i] = self.trial_outputs[k] - self.outputs[k]
                self.grains[k] = min(self.grains[k], grain(self.trial_outputs[k]))
            if sides == 2:
                usable &= self.evaluate(colony, direction, -length)
                for j in range(i + 1):
                    self.probes.rows[i, j] -= self.offset(self.trial, j)
                for k in range(self.count):
                    self.slopes[k, i] -= self.trial_outputs[k] - self.outputs[k]
        colony.await_values()
        for k in range(self.count):
            self.probes.solve(self.slopes[k], n)
            self.steepness[k] = norm(self.slopes[k])
            usable &= math.isfinite(self.steepness[k])
        return usable

    @compact
    def learn_curvature(self, step: Vector, change: Vector) -> None:
        """The BFGS update for a `change` in the slopes over a step, damped as by Powell 1978.

        BFGS is slow to correct too high a curvature, so such a matrix is first scaled down as a whole.
        """
        n, pushed, constrained = step.size, self.work, self.count > 1
        for j in range(n):
            pushed[j] = dot(self.hessian[j], step)
        expected, seen, scale = dot(step, pushed), dot(step, change), 1.0
        if seen < expected and (seen > 0.0 or constrained):
            scale = max(seen / expected, 0.1 if constrained else 0.01)
        expected *= scale
        least = (0.2 if constrained or seen <= 0.0 else 1e-3) * expected
        trust = 1.0 if seen >= least else (expected - least) / (expected - seen)
        for j in range(n):
            pushed[j] *= scale
            change[j] = trust * change[j] + (1.0 - trust) * pushed[j]
        if expected > 0.0:
            for j in range(n):
                row = self.hessian[j]
                for k in range(n):
                    row[k] *= scale
                add_multiple(row, change[j] / max(seen, least), change)
                add_multiple(row, -pushed[j] / expected, pushed)

    @compact
    def factorise(self) -> None:
        """Damped, since where all is linear the curvature vanishes, and steps would be lost in rounding."""
        damping = (_CONSTRAINED_DAMPING if self.count > 1 else _DAMPING) * self.steepness[0]
        for j in range(self.span.size):
            copy(self.factor.rows[j], self.hessian[j])
            self.factor.rows[j, j] += damping
            self.factor.factor_row(j, 1e-15 * abs(self.hessian[j, j]))


@compact
def norm(vector: Vector) -> float:
    """The length, even where the squares would overflow or vanish."""
    length = 0.0
    for entry in vector:
        length = math.hypot(length, entry)
    return length


@compact
def grain(value: float) -> float:
    """The largest power of 2 or 10 that a value is a multiple of: how it was rounded, if it was."""
    coarsest = 0.0
    for base, finest in ((2.0, 2e-16), (10.0, 1e-9)):
        unit = base ** np.floor(math.log(abs(value) * finest) / math.log(base))
        while abs(value / unit - np.rint(value / unit)) < 1e-5 and unit <= abs(value):
            coarsest, unit = max(coarsest, unit), unit * base
    return coarsest
