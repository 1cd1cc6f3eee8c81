"""Shift and rotation: f(R (x - o) + x*) + bias, which moves the optimum from x* to o."""

import zlib
from functools import lru_cache

import numpy as np

from abcx.engine.native.compiler import kernel
from abcx.engine.native.simd import LANES, aligned_zeros, load, load_whole, rounded_up, store
from abcx.engine.native.struct import Matrix, Vector
from abcx.engine.objective import Instance
from abcx.problems.linear import Affine, in_packs, orthonormal

MOST_ROTATED_DIMENSIONS = 2_000  # the matrix is then 32 MB

_MARGIN = 0.1  # a drawn optimum keeps this share of the range away from each bound


def _stream(purpose: str, dim: int, instance: int) -> np.random.RandomState:
    # Unlike Generator, RandomState promises the same numbers in every version of NumPy.
    return np.random.RandomState([zlib.crc32(purpose.encode()), dim, instance])


def drawn_optimum(lower: Vector, upper: Vector, instance: int) -> Vector:
    return lower + (upper - lower) * _stream("shift", len(lower), instance).uniform(
        _MARGIN, 1 - _MARGIN, len(lower)
    )


def drawn_rotation(dim: int, instance: int) -> Matrix:
    """An orthogonal matrix from the uniform (Haar) distribution."""
    return orthonormal(_stream("rotate", dim, instance).standard_normal((dim, dim)))


@lru_cache(maxsize=4)
def rotation(dim: int, instance: int) -> Affine:
    return Affine(drawn_rotation(dim, instance), np.zeros(dim))


class _Moved(Instance):
    """`shift` is o and `constants` is x*, both in whole packs."""

    affine: Affine
    z: Vector  # the start of `scratch`, without its padding
    offset: Vector


@kernel(exact=True)
def _shifted(x: Vector, p: _Moved) -> float:
    z, place, minimiser = p.scratch, p.shift, p.constants
    for j in range(0, len(x), LANES):
        store(z, j, load(x, j) - load_whole(place, j, LANES) + load_whole(minimiser, j, LANES))
    return p.inner.value(p.z) + p.bias


@kernel(exact=True)
def _rotated(x: Vector, p: _Moved) -> float:
    z, offset, place, minimiser = p.scratch, p.offset, p.shift, p.constants
    for j in range(0, len(x), LANES):
        store(offset, j, load(x, j) - load_whole(place, j, LANES))
    p.affine.apply(offset, z)
    for j in range(0, len(x), LANES):
        store(z, j, load_whole(z, j, LANES) + load_whole(minimiser, j, LANES))
    return p.inner.value(p.z) + p.bias


def transformed(
    inner: Instance, minimiser: Vector, place: Vector, turn: Affine | None, bias: float
) -> Instance:
    """The bias is added here, and not in the report, because selection by fitness depends on it."""
    dim = len(place)
    scratch = aligned_zeros(len(turn.offset) if turn else rounded_up(dim))
    fields = {"inner": inner, "constants": in_packs(minimiser), "shift": in_packs(place), "bias": bias}
    fields |= {"scratch": scratch, "z": scratch[:dim]}
    if turn is None:
        return _Moved(_shifted, **fields)
    return _Moved(_rotated, affine=turn, offset=aligned_zeros(rounded_up(dim)), **fields)
