"""A matrix times a vector, and orthonormal rows. Neither uses BLAS, whose sums depend on its threads."""

import math

import numpy as np
from numpy.typing import ArrayLike

from abcx.engine.native.compiler import compiled, inlined, unsigned
from abcx.engine.native.simd import LANES, aligned_zeros, fma, load_whole, rounded_up, store
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector
from abcx.engine.vectors import dot

_TALL = 4 * LANES
_TALL_COST = 2.5  # of a column in a tall panel, against one in a short panel
_CACHED_ROWS = 16


def in_packs(numbers: ArrayLike) -> np.ndarray:
    """An aligned copy of a vector or a matrix, with zeros that fill each row up to whole packs."""
    *rows, length = np.shape(numbers)
    padded = aligned_zeros(math.prod(rows) * rounded_up(length)).reshape(*rows, -1)
    padded[..., :length] = numbers
    return padded


class Affine(Struct):
    """z = matrix d + offset, with the matrix cut into panels of rows, each without its columns of zeros.

    So a sparse matrix is fastest with like rows together. It is only read, and runs may share it.
    """

    heights: Indices
    ends: Indices  # of each panel's stretch of `columns`
    columns: Indices
    entries: Vector  # panel by panel, and in each column by column
    offset: Vector  # as long as z must be

    def __init__(self, matrix: Matrix, offset: Vector) -> None:
        panels, row = [], 0
        while row < len(matrix):
            panels.append(matrix[row : row + _best_height(matrix[row : row + _TALL])])
            row += len(panels[-1])
        columns = [np.flatnonzero(panel.any(axis=0)) for panel in panels]
        heights = [LANES if len(panel) <= LANES else _TALL for panel in panels]
        counts = [len(used) for used in columns]
        super().__init__(
            heights=heights,
            ends=np.cumsum(counts),
            columns=np.concatenate(columns),
            entries=aligned_zeros(sum(np.multiply(heights, counts))),
            offset=aligned_zeros(sum(heights)),
        )
        self.offset[: len(offset)] = offset
        rest = self.entries
        for panel, used, height in zip(panels, columns, heights, strict=True):
            own, rest = np.split(rest, [height * len(used)])
            own.reshape(-1, height)[:, : len(panel)] = panel[:, used].T

    @inlined
    def apply(self, d: Vector, z: Vector) -> None:
        heights, ends, columns, entries = self.heights, self.ends, self.columns, self.entries
        offset, row, entry, k = self.offset, 0, 0, 0
        for panel in range(len(ends)):
            end = ends[panel]
            if heights[panel] == LANES:
                short = load_whole(offset, row, LANES)
                while k < end:
                    short = fma(load_whole(entries, entry, LANES), d[unsigned(columns[unsigned(k)])], short)
                    k, entry = k + 1, entry + LANES
                store(z, row, short)
            else:
                tall = load_whole(offset, row, _TALL)
                while k < end:
                    tall = fma(load_whole(entries, entry, _TALL), d[unsigned(columns[unsigned(k)])], tall)
                    k, entry = k + 1, entry + _TALL
                store(z, row, tall)
            row += heights[panel]


def _best_height(rows: Matrix) -> int:
    """Tall where the rows' short panels would each have most of their columns."""
    counts = [rows[start : start + LANES].any(axis=0).sum() for start in range(0, len(rows), LANES)]
    union = rows.any(axis=0).sum()
    return _TALL if _TALL_COST * union < min(sum(counts), len(counts) * counts[0]) else LANES


@compiled
def _gram_schmidt(rows: Matrix) -> None:
    """The modified method, on a few rows at a time so that they stay in the cache."""
    for first in range(0, len(rows), _CACHED_ROWS):
        end = min(first + _CACHED_ROWS, len(rows))
        for k in range(end):
            unit = rows[k]
            if k >= first:
                length = math.sqrt(dot(unit, unit, fused=True))
                for i in range(0, len(unit), LANES):
                    store(unit, i, load_whole(unit, i, LANES) / length)
            for later in range(max(first, k + 1), end):
                row = rows[later]
                along = dot(row, unit, fused=True)
                for i in range(0, len(row), LANES):
                    store(row, i, fma(load_whole(unit, i, LANES), -along, load_whole(row, i, LANES)))


def orthonormal(square: Matrix) -> Matrix:
    """Q of the factors Q R in which R's diagonal is positive."""
    rows = in_packs(square.T)
    for _ in range(2):  # one pass is orthogonal only to rounding times the condition number
        _gram_schmidt(rows)
    return rows[:, : len(square)].T
