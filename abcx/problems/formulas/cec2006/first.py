"""CEC 2006, g01 to g15 (Liang et al., 2006), in the report's notation. All are minimised."""

import math

import numpy as np

from abcx.engine.native.compiler import kernel
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.constraints import above_zero, excess, off_zero, outside
from abcx.problems.formulas.trig import cos, sin, sin2pi
from abcx.problems.formulas.unimodal import squares

_G14_ENERGIES = (-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179)


@kernel(exact=True)
def g01(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13 = x
    p.violation = (
        above_zero(p, (2 * (x1 + x2) + x10 + x11 - 10, 2 * (x1 + x3) + x10 + x12 - 10))
        + excess(p, 2 * (x2 + x3) + x11 + x12 - 10)
        + above_zero(p, (x10 - 8 * x1, x11 - 8 * x2, x12 - 8 * x3))
        + above_zero(p, (x10 - 2 * x4 - x5, x11 - 2 * x6 - x7, x12 - 2 * x8 - x9))
    )
    concave = x1 - x1**2 + x2 - x2**2 + x3 - x3**2 + x4 - x4**2
    return 5 * concave - (x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13)


@kernel(exact=True)  # reordered, its five reductions gave different last bits from one compile to the next
def g02(x: Vector, p: Instance) -> float:
    fourths = weighted = total = 0.0
    cosines = product = 1.0
    for i in range(len(x)):
        square = cos(x[i]) ** 2
        fourths += square**2
        cosines *= square
        weighted += (i + 1) * x[i] ** 2
        total += x[i]
        product *= x[i]
    p.violation = above_zero(p, (0.75 - product, total - 7.5 * len(x)))
    return -abs(fourths - 2 * cosines) / math.sqrt(weighted)


@kernel(exact=True)
def g03(x: Vector, p: Instance) -> float:
    product = 1.0
    for value in x:
        product *= math.sqrt(len(x)) * value
    p.violation = off_zero(p, (squares(x) - 1,))
    return -product


@kernel(exact=True)
def g04(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5 = x
    p.violation = (
        outside(p, 0.0, 85.334407 + 0.0056858 * x2 * x5 + 0.0006262 * x1 * x4 - 0.0022053 * x3 * x5, 92.0)
        + outside(p, 90.0, 80.51249 + 0.0071317 * x2 * x5 + 0.0029955 * x1 * x2 + 0.0021813 * x3**2, 110.0)
        + outside(p, 20.0, 9.300961 + 0.0047026 * x3 * x5 + 0.0012547 * x1 * x3 + 0.0019085 * x3 * x4, 25.0)
    )
    return 5.3578547 * x3**2 + 0.8356891 * x1 * x5 + 37.293239 * x1 - 40792.141


@kernel(exact=True)
def g05(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4 = x
    h1 = 1000 * (sin(-x3 - 0.25) + sin(-x4 - 0.25)) + 894.8 - x1
    h2 = 1000 * (sin(x3 - 0.25) + sin(x3 - x4 - 0.25)) + 894.8 - x2
    h3 = 1000 * (sin(x4 - 0.25) + sin(x4 - x3 - 0.25)) + 1294.8
    p.violation = outside(p, -0.55, x3 - x4, 0.55) + off_zero(p, (h1, h2, h3))
    return 3 * x1 + 1e-6 * x1**3 + 2 * x2 + 2e-6 / 3 * x2**3


@kernel(exact=True)
def g06(x: Vector, p: Instance) -> float:
    x1, x2 = x
    p.violation = above_zero(p, (100 - (x1 - 5) ** 2 - (x2 - 5) ** 2, (x1 - 6) ** 2 + (x2 - 5) ** 2 - 82.81))
    return (x1 - 10) ** 3 + (x2 - 20) ** 3


@kernel(exact=True)
def g07(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    p.violation = above_zero(
        p,
        (
            4 * x1 + 5 * x2 - 3 * x7 + 9 * x8 - 105,
            10 * x1 - 8 * x2 - 17 * x7 + 2 * x8,
            -8 * x1 + 2 * x2 + 5 * x9 - 2 * x10 - 12,
            3 * (x1 - 2) ** 2 + 4 * (x2 - 3) ** 2 + 2 * x3**2 - 7 * x4 - 120,
            5 * x1**2 + 8 * x2 + (x3 - 6) ** 2 - 2 * x4 - 40,
            x1**2 + 2 * (x2 - 2) ** 2 - 2 * x1 * x2 + 14 * x5 - 6 * x6,
            0.5 * (x1 - 8) ** 2 + 2 * (x2 - 4) ** 2 + 3 * x5**2 - x6 - 30,
            -3 * x1 + 6 * x2 + 12 * (x9 - 8) ** 2 - 7 * x10,
        ),
    )
    value = x1**2 + x2**2 + x1 * x2 - 14 * x1 - 16 * x2 + (x3 - 10) ** 2 + 4 * (x4 - 5) ** 2 + (x5 - 3) ** 2
    value += 2 * (x6 - 1) ** 2 + 5 * x7**2 + 7 * (x8 - 11) ** 2 + 2 * (x9 - 10) ** 2 + (x10 - 7) ** 2
    return value + 45


@kernel(exact=True)
def g08(x: Vector, p: Instance) -> float:
    x1, x2 = x
    p.violation = above_zero(p, (x1**2 - x2 + 1, 1 - x1 + (x2 - 4) ** 2))
    return -(sin2pi(x1) ** 3) * sin2pi(x2) / (x1**3 * (x1 + x2))


@kernel(exact=True)
def g09(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7 = x
    p.violation = above_zero(
        p,
        (
            2 * x1**2 + 3 * x2**4 + x3 + 4 * x4**2 + 5 * x5 - 127,
            7 * x1 + 3 * x2 + 10 * x3**2 + x4 - x5 - 282,
            23 * x1 + x2**2 + 6 * x6**2 - 8 * x7 - 196,
            4 * x1**2 + x2**2 - 3 * x1 * x2 + 2 * x3**2 + 5 * x6 - 11 * x7,
        ),
    )
    value = (x1 - 10) ** 2 + 5 * (x2 - 12) ** 2 + x3**4 + 3 * (x4 - 11) ** 2 + 10 * x5**6
    return value + 7 * x6**2 + x7**4 - 4 * x6 * x7 - 10 * x6 - 8 * x7


@kernel(exact=True)
def g10(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8 = x
    p.violation = above_zero(
        p,
        (
            0.0025 * (x4 + x6) - 1,
            0.0025 * (x5 + x7 - x4) - 1,
            0.01 * (x8 - x5) - 1,
            -x1 * x6 + 833.33252 * x4 + 100 * x1 - 83333.333,
            -x2 * x7 + 1250 * x5 + x2 * x4 - 1250 * x4,
            -x3 * x8 + 1250000 + x3 * x5 - 2500 * x5,
        ),
    )
    return x1 + x2 + x3


@kernel(exact=True)
def g11(x: Vector, p: Instance) -> float:
    x1, x2 = x
    p.violation = off_zero(p, (x2 - x1**2,))
    return x1**2 + (x2 - 1) ** 2


@kernel(exact=True)
def g12(x: Vector, p: Instance) -> float:
    # The feasible set is 729 balls on a grid, and the nearest one is found coordinate by coordinate.
    to_ball = to_centre = 0.0
    for value in x:
        to_ball += (value - min(max(np.rint(value), 1.0), 9.0)) ** 2
        to_centre += (value - 5) ** 2
    p.violation = excess(p, to_ball - 0.0625)
    return (to_centre - 100) / 100


@kernel(exact=True)
def g13(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5 = x
    p.violation = off_zero(p, (squares(x) - 10, x2 * x3 - 5 * x4 * x5, x1**3 + x2**3 + 1))
    return math.exp(x1 * x2 * x3 * x4 * x5)


@kernel(exact=True)
def g14(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10 = x
    balances = (x1 + 2 * (x2 + x3) + x6 + x10 - 2, x4 + 2 * x5 + x6 + x7 - 1, x3 + x7 + x8 + 2 * x9 + x10 - 1)
    p.violation = off_zero(p, balances)
    total = x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10
    energy = 0.0
    for i in range(len(x)):
        if x[i] != 0:  # x ln(x) tends to 0, and a clipped move lands exactly there
            energy += x[i] * (_G14_ENERGIES[i] + math.log(x[i]) - math.log(total))
    return energy


@kernel(exact=True)
def g15(x: Vector, p: Instance) -> float:
    x1, x2, x3 = x
    p.violation = off_zero(p, (squares(x) - 25, 8 * x1 + 14 * x2 + 7 * x3 - 56))
    return 1000 - x1**2 - 2 * x2**2 - x3**2 - x1 * (x2 + x3)
