"""Scalable functions with many local minima. Those that take no constants can be called on a slice.

The papers report errors of exactly 0, because the printed formulas round a tiny term away. The `exact`
helpers keep that order of operations.
"""

import math

import numpy as np

from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.simd import LANES, fma, head, load, multiply_lanes, spread, sum_lanes
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.padding import padded
from abcx.problems.formulas.trig import TURNS_PER_RADIAN, cos2pi, exp, sin, sin2pi
from abcx.problems.formulas.unimodal import squares

_SCHWEFEL_PEAK = 418.9828872724337  # the maximum of x sin(sqrt(x)) on [0, 500]
_WEIERSTRASS_WEIGHT = 2.0 - 0.5**20  # the sum of 0.5^k for k = 0..20


@inline(exact=True)
def _rastrigin_term(v: float) -> float:
    return v * v - 10.0 * cos2pi(v) + 10.0


@kernel(exact=True)
def rastrigin(x: Vector, p: Instance) -> float:
    sums = spread(0.0)
    for i in range(0, len(x), LANES):
        sums += _rastrigin_term(load(x, i))
    return sum_lanes(sums)


@kernel
def noncontinuous_rastrigin(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(len(x)):
        v = abs(x[i])
        total += _rastrigin_term(v if v < 0.5 else 0.5 * np.floor(2.0 * v + 0.5))
    return total


@kernel(exact=True)
def griewank(x: Vector, p: Instance) -> float:
    """The constants are 1 / (2 pi sqrt(i))."""
    sums, cosines = spread(0.0), spread(1.0)
    for i in range(0, len(x), LANES):
        v = load(x, i)
        sums = fma(v, v, sums)
        cosines *= cos2pi(v * load(p.constants, i))
    return sum_lanes(sums) * (1.0 / 4000.0) - multiply_lanes(cosines) + 1.0


@kernel(exact=True)
def ackley(x: Vector, p: Instance) -> float:
    sums = cosines = spread(0.0)
    for i in range(0, len(x), LANES):
        v = load(x, i)
        sums = fma(v, v, sums)
        cosines += head(cos2pi(v), len(x) - i)
    radius, mean_cosine = math.sqrt(sum_lanes(sums) / len(x)), sum_lanes(cosines) / len(x)
    return 20.0 * (1.0 - math.exp(-0.2 * radius)) + (math.e - math.exp(mean_cosine))


@kernel
def schwefel(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(padded(len(x))):
        if i < len(x):
            total += _SCHWEFEL_PEAK - x[i] * sin(math.sqrt(abs(x[i])))
    return total


@kernel
def salomon(x: Vector, p: Instance) -> float:
    radius = math.sqrt(squares(x))
    return 1.0 - cos2pi(radius) + 0.1 * radius


@kernel
def schaffer(x: Vector, p: Instance) -> float:
    total = squares(x)
    return 0.5 + (sin2pi(math.sqrt(total) * TURNS_PER_RADIAN) ** 2 - 0.5) / (1.0 + 0.001 * total) ** 2


@kernel
def inverted_cosine_wave(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(len(x) - 1):
        q = x[i] * x[i] + x[i + 1] * x[i + 1] + 0.5 * x[i] * x[i + 1]
        total -= exp(-0.125 * q) * cos2pi(4.0 * TURNS_PER_RADIAN * math.sqrt(q))
    return total


@inline
def _levy_chain(x: Vector, centre: float, turns: float, ripple: float) -> float:
    """The sum of d_i^2 (1 + ripple sin^2(2 pi turns d_(i+1))) over i < D, where d = x - centre."""
    total = 0.0
    for i in range(len(x) - 1):
        total += (x[i] - centre) ** 2 * (1.0 + ripple * sin2pi(turns * (x[i + 1] - centre)) ** 2)
    return total


@kernel
def levy_montalvo_1(x: Vector, p: Instance) -> float:
    # With y = 1 + (x + 1) / 4: (y - 1)^2 = (x + 1)^2 / 16 and sin^2(pi y) = sin^2(2 pi (x + 1) / 8).
    first = 10.0 * sin2pi(0.125 * (x[0] + 1.0)) ** 2
    return math.pi / len(x) * (first + (_levy_chain(x, -1.0, 0.125, 10.0) + (x[-1] + 1.0) ** 2) / 16.0)


@kernel
def levy_montalvo_2(x: Vector, p: Instance) -> float:
    last = (x[-1] - 1.0) ** 2 * (1.0 + sin2pi(x[-1]) ** 2)
    return 0.1 * (sin2pi(1.5 * (x[0] - 1.0)) ** 2 + _levy_chain(x, 1.0, 1.5, 1.0) + last)


@kernel
def levy(x: Vector, p: Instance) -> float:
    last = abs(x[-1] - 1.0) * (1.0 + sin2pi(1.5 * (x[-1] - 1.0)) ** 2)
    return sin2pi(1.5 * (x[0] - 1.0)) ** 2 + _levy_chain(x, 1.0, 1.5, 1.0) + last


@inline
def _wall(x: Vector, edge: float) -> float:
    """The sum of u(x_i, edge, 100, 4)."""
    total = 0.0
    for i in range(len(x)):
        total += max(abs(x[i]) - edge, 0.0) ** 4
    return 100.0 * total


@kernel
def penalized_1(x: Vector, p: Instance) -> float:
    return levy_montalvo_1(x, p) + _wall(x, 10.0)


@kernel
def penalized_2(x: Vector, p: Instance) -> float:
    return levy_montalvo_2(x, p) + _wall(x, 5.0)


@kernel
def alpine(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(padded(len(x))):
        if i < len(x):
            total += abs(x[i] * (sin(x[i]) + 0.1))
    return total


@inline(exact=True)
def _seven_harmonics(t: float) -> float:
    """The sum of 0.5^k sin^2(2 pi 3^k t) for k = 0..6. Longer runs of the recurrence lose accuracy."""
    square = sin2pi(t) ** 2
    sums, weight = square, 1.0
    for _ in range(6):
        square *= fma(square, -4.0, 3.0) ** 2  # the triple-angle formula
        weight *= 0.5
        sums = fma(weight, square, sums)
    return sums


@inline(exact=True)
def _weierstrass_term(v: float) -> float:
    # 3^k is odd, so cos(2 pi 3^k (v + 0.5)) = 2 sin^2(pi 3^k v) - 1.
    sines = _seven_harmonics(0.5 * v)
    sines += 0.5**7 * _seven_harmonics(0.5 * 3.0**7 * v) + 0.5**14 * _seven_harmonics(0.5 * 3.0**14 * v)
    return 2.0 * sines - _WEIERSTRASS_WEIGHT


@kernel(exact=True)
def weierstrass(x: Vector, p: Instance) -> float:
    sums = spread(0.0)
    for i in range(0, len(x), LANES):
        sums += head(_weierstrass_term(load(x, i)), len(x) - i)
    return sum_lanes(sums) + len(x) * _WEIERSTRASS_WEIGHT


@kernel
def himmelblau(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(len(x)):
        total += x[i] * (x[i] * (x[i] * x[i] - 16.0) + 5.0)
    return total / len(x)


@kernel
def michalewicz(x: Vector, p: Instance) -> float:
    """The constants are i / (2 pi^2)."""
    turns = p.constants
    total = 0.0
    for i in range(len(x)):
        total -= sin2pi(x[i] * TURNS_PER_RADIAN) * sin2pi(turns[i] * x[i] * x[i]) ** 20
    return total


def michalewicz_minimiser(dim: int) -> Vector:
    """The function is separable. Term i is lowest in one of the lobes of sin(i x^2 / pi) nearest pi / 2."""
    i = np.arange(1.0, dim + 1.0)
    lobes = np.clip(i // 4 + np.array([[-1.0], [0.0], [1.0]]), 0.0, i - 1.0)
    low, high = np.pi * np.sqrt(lobes / i), np.pi * np.sqrt((lobes + 1.0) / i)
    for _ in range(60):  # bisection on the slope of the term's logarithm, which falls across a lobe
        x = 0.5 * (low + high)
        rising = 1.0 / np.tan(x) + 40.0 * i * x / np.pi / np.tan(i * x * x / np.pi) > 0.0
        low, high = np.where(rising, x, low), np.where(rising, high, x)
    depths = np.sin(low) * np.sin(i * low * low / np.pi) ** 20
    return low[depths.argmax(axis=0), np.arange(dim)]
