"""Scalable functions with one basin. Those that take no constants can be called on a slice."""

import numpy as np

from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.simd import LANES, Pack, fma, head, load, spread, sum_lanes
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.padding import padded

_EXPONENT_BITS = 7


def elliptic_weights(dim: int) -> Vector:
    """Weights that rise geometrically from 1 to 1e6."""
    return np.logspace(0.0, 6.0, dim)


@inline(exact=True)
def weighted_squares(x: Vector, weights: Vector) -> float:
    sums = waiting = spread(0.0)  # they take turns, so that neither waits for its own last addition
    for i in range(0, len(x), LANES):
        v = load(x, i)
        sums, waiting = waiting, fma(load(weights, i) * v, v, sums)
    return sum_lanes(sums + waiting)


@inline
def squares(x: Vector) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * x[i]
    return total


@kernel
def sphere(x: Vector, p: Instance) -> float:
    return squares(x)


@kernel(exact=True)
def weighted_sphere(x: Vector, p: Instance) -> float:
    """The constants are the weights."""
    return weighted_squares(x, p.constants)


@kernel
def quartic(x: Vector, p: Instance) -> float:
    """The constants are the weights."""
    weights = p.constants
    total = 0.0
    for i in range(len(x)):
        total += weights[i] * (x[i] * x[i]) ** 2
    return total


@kernel
def noisy_quartic(x: Vector, p: Instance) -> float:
    return quartic(x, p) + p.rng.random()


@kernel
def noisy_terms_quartic(x: Vector, p: Instance) -> float:
    total = quartic(x, p)
    for _ in range(len(x)):
        total += p.rng.random()
    return total


@inline
def _small_power(base: float, exponent: int) -> float:
    """Square and multiply, for a fixed number of rounds, so that the caller's loop vectorises."""
    power = 1.0
    for bit in range(_EXPONENT_BITS):
        power *= base if exponent & (1 << bit) else 1.0
        base *= base
    return power


@inline
def _rising_powers(x: Vector, first_exponent: int) -> float:
    small = min(len(x), (1 << _EXPONENT_BITS) - first_exponent)
    total = 0.0
    for i in range(padded(small)):
        if i < small:
            total += _small_power(abs(x[i]), first_exponent + i)
    for i in range(small, len(x)):
        total += abs(x[i]) ** (first_exponent + i)
    return total


@kernel
def powers_from_one(x: Vector, p: Instance) -> float:
    return _rising_powers(x, 1)


@kernel
def powers_from_two(x: Vector, p: Instance) -> float:
    return _rising_powers(x, 2)


@kernel
def schwefel_1_2(x: Vector, p: Instance) -> float:
    prefix = total = 0.0
    for i in range(len(x)):
        prefix += x[i]
        total += prefix * prefix
    return total


@kernel
def schwefel_2_21(x: Vector, p: Instance) -> float:
    # Magnitudes are ordered as their bits are, and a maximum vectorises only over integers.
    largest = np.int64(0)
    for i in range(len(x)):
        largest = max(largest, np.float64(abs(x[i])).view(np.int64))
    return float(np.int64(largest).view(np.float64))


@kernel
def schwefel_2_22(x: Vector, p: Instance) -> float:
    total, product = 0.0, 1.0
    for i in range(len(x)):
        total += abs(x[i])
        product *= abs(x[i])
    return total + product


@kernel
def step(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(len(x)):
        total += np.floor(x[i] + 0.5) ** 2
    return total


@inline(exact=True)
def rosenbrock_term(v: Pack, following: Pack) -> Pack:
    valley = fma(-v, v, following)
    return fma(100.0 * valley, valley, (v - 1.0) ** 2)


@kernel(exact=True)
def rosenbrock(x: Vector, p: Instance) -> float:
    sums, pairs = spread(0.0), len(x) - 1
    for i in range(0, pairs, LANES):
        sums += head(rosenbrock_term(load(x, i), load(x, i + 1)), pairs - i)
    return sum_lanes(sums)


@kernel(exact=True)
def zakharov(x: Vector, p: Instance) -> float:
    """The constants are i / 2."""
    sums = weighted = spread(0.0)
    for i in range(0, len(x), LANES):
        v = load(x, i)
        sums, weighted = sums + v * v, weighted + load(p.constants, i) * v
    square = sum_lanes(weighted) ** 2
    return sum_lanes(sums) + square + square * square


@kernel
def neumaier_3(x: Vector, p: Instance) -> float:
    total = (x[-1] - 1.0) ** 2
    for i in range(len(x) - 1):
        total += (x[i] - 1.0) ** 2 - x[i] * x[i + 1]
    return total
