"""The quadratic program for a step: the expansion's minimum, within its linear constraints and the box.

In coordinates in which the Hessian is the identity, that is the nearest allowed point to the Newton step. Its
multipliers solve a least-squares problem with no negative unknown, by Lawson and Hanson's active sets.
"""

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector
from abcx.engine.vectors import add_multiple, dot
from abcx.phases.cholesky import Triangle
from abcx.phases.local_searches.newton.expansion import Expansion, norm

# A row yields by this times its multiplier, so there is always a solution.
_GIVE, _GIVE_AT_BOUND = 1e-12, 1e-14


class Program(Struct):
    """Its rows are the value, the constraints, and then each variable's upper and lower bound."""

    rows: Matrix  # of unit length
    lengths: Vector  # what they had
    outputs: int
    excess: Vector  # of each row at the Newton step
    multipliers: Vector
    active: Indices
    size: int  # how many rows are active
    factor: Triangle  # of the active rows' products
    aim: Vector  # multipliers that would meet all the active rows

    def __init__(self, n: int, outputs: int) -> None:
        rows, most_active = outputs + 2 * n, outputs + n if n else 0
        super().__init__(rows=np.zeros((rows, n)), active=np.zeros(most_active, np.int64))
        self.lengths, self.excess, self.multipliers, self.aim = np.zeros((4, rows))
        self.factor = Triangle(rows=np.zeros((most_active, most_active)))

    @compact
    def pose(self, model: Expansion) -> None:
        n = model.span.size
        self.outputs = model.count
        for k in range(model.count + 2 * n):
            row, bound = self.rows[k], k - model.count
            for j in range(n):
                row[j] = model.slopes[k, j] if bound < 0 else 0.0
            if bound >= 0:
                row[bound // 2] = -1.0 if bound % 2 else 1.0
            model.factor.solve(row, n)
            self.lengths[k] = norm(row) or 1.0
            for j in range(n):
                row[j] /= self.lengths[k]

    @compact
    def solve(self, colony: Colony, model: Expansion, levels: Vector, pull: float, step: Vector) -> None:
        """The step that meets each constraint k, which is now at levels[k]. With `pull` 0, the shortest."""
        n, rows, multipliers = step.size, self.outputs + 2 * step.size, self.multipliers
        multipliers[0], self.size = pull * self.lengths[0], 0
        for k in range(1, rows):
            bound = k - self.outputs
            if bound < 0:
                level = levels[k] if model.steepness[k] > 0.0 else 0.0  # no step changes a flat one
            elif bound % 2:
                level = model.offset(colony.lower, bound // 2)
            else:
                level = -model.offset(colony.upper, bound // 2)
            self.excess[k] = level / self.lengths[k] - multipliers[0] * dot(self.rows[k], self.rows[0])
            multipliers[k] = 0.0
        for _ in range(3 * rows):
            most, worst = 0.0, 0
            for j in range(n):
                step[j] = 0.0
            for k in self.active[: self.size]:
                add_multiple(step, -multipliers[k], self.rows[k])
                most = max(most, 1e-13 * multipliers[k])
            for k in range(1, rows):
                excess = self.excess[k] + dot(self.rows[k], step)
                if excess > most and multipliers[k] == 0.0:
                    most, worst = excess, k
            if worst == 0 or self.size == self.active.size or not self._activate(worst):
                break
        add_multiple(step, -multipliers[0], self.rows[0])
        model.factor.solve_transposed(step, n)
        for j in range(n):
            step[j] = min(max(step[j], model.offset(colony.lower, j)), model.offset(colony.upper, j))

    @compact
    def _activate(self, new: int) -> bool:
        """Add a row, and drop those whose multipliers fall to 0 on the way. False if it is itself dropped."""
        active, multipliers, aim, factored = self.active, self.multipliers, self.aim, self.size
        active[self.size] = new
        self.size += 1
        while True:
            for i in range(factored, self.size):
                for other in range(i + 1):
                    self.factor.rows[i, other] = dot(self.rows[active[i]], self.rows[active[other]])
                give = _GIVE if active[i] < self.outputs else _GIVE_AT_BOUND
                self.factor.rows[i, i] += give
                self.factor.factor_row(i, give)
            for i in range(self.size):
                aim[i] = self.excess[active[i]]
            self.factor.solve(aim, self.size)
            self.factor.solve_transposed(aim, self.size)
            share, leaving = 1.0, -1
            for i in range(self.size):
                now = multipliers[active[i]]
                if aim[i] < 0.0 and now / (now - aim[i]) < share:
                    share, leaving = now / (now - aim[i]), i
            for i in range(self.size):
                multipliers[active[i]] += share * (aim[i] - multipliers[active[i]])
            if leaving < 0:
                return multipliers[new] > 0.0
            multipliers[active[leaving]] = 0.0
            self.size -= 1
            active[leaving], factored = active[self.size], leaving

    @compact
    def multiplier(self, k: int) -> float:
        """Constraint k's, in its own units."""
        return self.multipliers[k] / self.lengths[k]
