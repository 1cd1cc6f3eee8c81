"""Sums over vectors, in a fixed order. BLAS is not used, since its sums depend on its threads."""

from abcx.engine.native.compiler import inlined
from abcx.engine.native.simd import LANES, fma, load, spread, sum_lanes
from abcx.engine.native.struct import Vector


@inlined
def dot(a: Vector, b: Vector, fused: bool = False) -> float:
    """If `fused`, each product is added without being rounded. A change of that changes seeded results."""
    sums = spread(0.0)
    for j in range(0, a.size, LANES):
        left, right = load(a, j), load(b, j)
        sums = fma(left, right, sums) if fused else sums + left * right
    return sum_lanes(sums)


@inlined
def add_multiple(target: Vector, factor: float, source: Vector) -> None:
    for j in range(source.size):
        target[j] += factor * source[j]
