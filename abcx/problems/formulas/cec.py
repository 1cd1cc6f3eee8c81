"""The base functions that only CEC 2017 and CEC 2022 use, as the organisers' programs compute them.

Each takes a point that is already shifted, rotated and scaled. In a ring the last variable's neighbour is the
first, which the point repeats at its end.
"""

import math

import numpy as np

from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.simd import LANES, fma, head, load, multiply_lanes, spread, sum_lanes, where
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.trig import TURNS_PER_RADIAN, cos2pi, exp, log, sin2pi
from abcx.problems.formulas.unimodal import rosenbrock_term

_SCHWEFEL_PEAK = 418.9828872724338
_NEAR_FUNNEL = 2.5  # Lunacek's mu_0


@kernel(exact=True)
def folded_schwefel(z: Vector, p: Instance) -> float:
    """Schwefel 2.26, which beyond +-500 folds back and gains a quadratic penalty."""
    sums, penalty = spread(0.0), 1e-4 / len(z)
    for i in range(0, len(z), LANES):
        v = load(z, i)
        size = abs(v)
        beyond = max(size - 500.0, 0.0)
        folded = where(beyond > 0.0, abs(fma(np.floor(size * 0.002), 500.0, 500.0 - size)), size)
        wave = sin2pi(math.sqrt(folded) * TURNS_PER_RADIAN)
        sums += fma(math.copysign(folded, -v), wave, penalty * beyond * beyond)
    return sum_lanes(sums) + _SCHWEFEL_PEAK * len(z)


@kernel(exact=True)
def levy(u: Vector, p: Instance) -> float:
    """In u = w - 1. It is not the catalogue's `levy`."""
    sums, inner = spread(0.0), u[:-1]
    for i in range(0, len(inner), LANES):
        v = load(inner, i)
        sums = fma(v * v, fma(cos2pi(v + 1.0 / math.pi), -5.0, 6.0), sums)  # 1 + 10 sin^2(pi w + 1)
    return sin2pi(0.5 * u[0]) ** 2 + sum_lanes(sums) + u[-1] ** 2 * (1.0 + sin2pi(u[-1]) ** 2)


@kernel(exact=True)
def lunacek(z: Vector, p: Instance) -> float:
    """The first half of z places the two funnels, and the second half has Rastrigin's ripples."""
    n = len(z) // 2
    plain, turned = z[:n], z[n:]
    width = 1.0 - 1.0 / (2.0 * math.sqrt(n + 20.0) - 8.2)
    gap = _NEAR_FUNNEL + math.sqrt((_NEAR_FUNNEL**2 - 1.0) / width)
    near = far = ripples = spread(0.0)
    for i in range(0, n, LANES):
        v = load(plain, i)
        near = fma(v, v, near)
        far += head((v + gap) ** 2, n - i)
        ripples += 1.0 - cos2pi(load(turned, i))
    return min(sum_lanes(near), n + width * sum_lanes(far)) + 10.0 * sum_lanes(ripples)


@kernel(exact=True)
def schaffer_f7(z: Vector, p: Instance) -> float:
    sums, pairs = spread(0.0), len(z) - 1
    for i in range(0, pairs, LANES):
        a, b = load(z, i), load(z, i + 1)
        tenth = exp(0.05 * log(fma(a, a, b * b)))  # s^0.1, where s is the pair's length
        fifth = tenth * tenth
        ripple = fma(cos2pi(100.0 * TURNS_PER_RADIAN * fifth), -0.5, 1.5)  # 1 + sin^2(50 s^0.2)
        sums += head(fifth * fifth * tenth * ripple, pairs - i)
    return (sum_lanes(sums) / pairs) ** 2


@kernel(exact=True)
def schaffer_f6_ring(z: Vector, p: Instance) -> float:
    sums, pairs = spread(0.0), len(z) - 1
    for i in range(0, pairs, LANES):
        a, b = load(z, i), load(z, i + 1)
        square = fma(a, a, b * b)
        damping = 0.5 / fma(square, 0.001, 1.0) ** 2
        wave = cos2pi(2.0 * TURNS_PER_RADIAN * math.sqrt(square))  # 1 - 2 sin^2
        sums += head(fma(wave, -damping, 0.5), pairs - i)
    return sum_lanes(sums)


@kernel(exact=True)
def griewank_rosenbrock_ring(z: Vector, p: Instance) -> float:
    sums, pairs = spread(0.0), len(z) - 1
    for i in range(0, pairs, LANES):
        t = rosenbrock_term(load(z, i), load(z, i + 1))
        sums += head(fma(t * t, 1.0 / 4000.0, 1.0) - cos2pi(t * TURNS_PER_RADIAN), pairs - i)
    return sum_lanes(sums)


@kernel(exact=True)
def katsuura(z: Vector, p: Instance) -> float:
    """The constants are i. The power is taken of the whole product, which 100 variables do not overflow."""
    n, factors = len(z), spread(1.0)
    for i in range(0, n, LANES):
        v, scale = load(z, i), 1.0
        sums = waiting = spread(0.0)  # they take turns, so that neither waits for its own last addition
        for _ in range(32):
            v, scale = v + v, 0.5 * scale
            sums, waiting = waiting, fma(abs(v - np.rint(v)), scale, sums)
        factors *= fma(load(p.constants, i), sums + waiting, 1.0)
    return 10.0 / (n * n) * (multiply_lanes(factors) ** (10.0 / n**1.2) - 1.0)


@inline(exact=True)
def _moments(z: Vector) -> tuple[float, float, float]:
    """The sum of z, the sum of its squares, and the bowl that HappyCat and HGBat share."""
    sums = squares = spread(0.0)
    for i in range(0, len(z), LANES):
        v = load(z, i)
        sums, squares = sums + v, fma(v, v, squares)
    first, second = sum_lanes(sums), sum_lanes(squares)
    return first, second, (0.5 * second + first) / len(z) + 0.5


@kernel(exact=True)
def happy_cat(z: Vector, p: Instance) -> float:
    _, squares, bowl = _moments(z)
    return math.sqrt(math.sqrt(abs(squares - len(z)))) + bowl


@kernel(exact=True)
def hgbat(z: Vector, p: Instance) -> float:
    summed, squares, bowl = _moments(z)
    return math.sqrt(abs(squares * squares - summed * summed)) + bowl
