"""A lower triangular matrix L, as the factor of L L', and the two ways to solve with it."""

import math

from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Matrix, Struct, Vector
from abcx.engine.vectors import add_multiple, dot


class Triangle(Struct):
    """Only its first `size` rows count in a solve, so it can grow row by row."""

    rows: Matrix

    @compiled
    def factor_row(self, i: int, least: float) -> None:
        """Turn row i of a symmetric matrix into that of its factor. The squared pivot is at least `least`."""
        row = self.rows[i]
        self.solve(row, i)
        square = row[i] - dot(row[:i], row[:i])
        row[i] = math.sqrt(square if square > least else least)

    @compiled
    def solve(self, vector: Vector, size: int) -> None:
        """Replace the vector v with the x for which L x = v."""
        for i in range(size):
            vector[i] = (vector[i] - dot(self.rows[i, :i], vector[:i])) / self.rows[i, i]

    @compiled
    def solve_transposed(self, vector: Vector, size: int) -> None:
        """The same for L' x = v."""
        for i in range(size - 1, -1, -1):
            vector[i] /= self.rows[i, i]
            add_multiple(vector, -vector[i], self.rows[i, :i])
