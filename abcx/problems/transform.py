"""Shift and rotation: f(R (x - o) + x*) + bias, which moves the optimum from x* to o."""

import zlib
from functools import lru_cache

import numpy as np

from abcx.engine.native.compiler import kernel
from abcx.engine.native.struct import Matrix, Vector
from abcx.engine.objective import Instance

MOST_ROTATED_DIMENSIONS = 2_000  # the matrix is then 32 MB

_MARGIN = 0.1  # a drawn optimum keeps this share of the range away from each bound


def _stream(purpose: str, dim: int, instance: int) -> np.random.RandomState:
    # Unlike Generator, RandomState promises the same numbers in every version of NumPy.
    return np.random.RandomState([zlib.crc32(purpose.encode()), dim, instance])


def drawn_optimum(lower: Vector, upper: Vector, instance: int) -> Vector:
    return lower + (upper - lower) * _stream("shift", len(lower), instance).uniform(
        _MARGIN, 1 - _MARGIN, len(lower)
    )


@lru_cache(maxsize=4)
def drawn_rotation(dim: int, instance: int) -> Matrix:
    """An orthogonal matrix from the uniform (Haar) distribution."""
    q, r = np.linalg.qr(_stream("rotate", dim, instance).standard_normal((dim, dim)))
    return np.ascontiguousarray(q * np.sign(np.diag(r)))


@kernel(exact=True)
def _shifted(x: Vector, p: Instance) -> float:
    z, place, minimiser = p.scratch, p.shift, p.constants
    for j in range(len(x)):
        z[j] = x[j] - place[j] + minimiser[j]
    return p.inner.value(z) + p.bias


@kernel
def _rotated(x: Vector, p: Instance) -> float:
    dim = len(x)
    z, offset = p.scratch[:dim], p.scratch[dim:]
    place, minimiser, rotation = p.shift, p.constants, p.rotation
    for j in range(dim):
        offset[j] = x[j] - place[j]
    for i in range(dim):
        total = 0.0
        for j in range(dim):
            total += rotation[i, j] * offset[j]
        z[i] = total + minimiser[i]
    return p.inner.value(z) + p.bias


def transformed(
    inner: Instance, minimiser: Vector, place: Vector, rotation: Matrix | None, bias: float
) -> Instance:
    """The bias is added here, and not in the report, because selection by fitness depends on it."""
    fields = {"inner": inner, "constants": minimiser, "shift": place, "bias": bias}
    if rotation is None:
        return Instance(_shifted, scratch=np.empty(len(place)), **fields)
    return Instance(_rotated, scratch=np.empty(2 * len(place)), rotation=rotation, **fields)
