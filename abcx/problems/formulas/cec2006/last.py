"""CEC 2006, g16 to g24 (Liang et al., 2006), in the report's notation. All are minimised."""

import math

import numpy as np

from abcx.engine.native.compiler import kernel
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.constraints import above_zero, excess, off_zero
from abcx.problems.formulas.trig import cos, sin

# fmt: off
_G16_LIMITS = np.array([  # of y1 to y17
    [213.1, 405.23], [17.505, 1053.6667], [11.275, 35.03], [214.228, 665.585], [7.458, 584.463],
    [0.961, 265.916], [1.612, 7.046], [0.146, 0.222], [107.99, 273.366], [922.693, 1286.105],
    [926.832, 1444.046], [18.766, 537.141], [1072.163, 3247.039], [8961.448, 26844.086], [0.063, 0.386],
    [71084.33, 140000], [2802713, 12146108],
])
_G19_A = np.array([  # row j holds a_1j to a_10j
    [-16, 0, -3.5, 0, 0, 2, -1, -1, 1, 1],
    [2, -2, 0, -2, -9, 0, -1, -2, 2, 1],
    [0, 0, 2, 0, -2, -4, -1, -3, 3, 1],
    [1, 0.4, 0, -4, 1, 0, -1, -2, 4, 1],
    [0, 2, 0, -1, -2.8, 0, -1, -1, 5, 1],
])
_G19_B = np.array([-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1])
_G19_C = np.array([
    [30, -20, -10, 32, -10], [-20, 39, -6, -31, 32], [-10, -6, 10, -6, -10], [32, -31, -6, 39, -20],
    [-10, 32, -10, -20, 30.0],
])
_G19_D = np.array([4, 8, 10, 6, 2.0])
_G19_E = np.array([-15, -27, -36, -18, -12.0])
# In g20, variables i and i + 12 share their a and b.
_G20_A = np.array([0.0693, 0.0577, 0.05, 0.2, 0.26, 0.55, 0.06, 0.1, 0.12, 0.18, 0.1, 0.09])
_G20_B = np.array([44.094, 58.12, 58.12, 137.4, 120.9, 170.9, 62.501, 84.94, 133.425, 82.507, 46.07, 60.097])
_G20_C = np.array([123.7, 31.7, 45.7, 14.7, 84.7, 27.7, 49.7, 7.1, 2.1, 17.7, 0.85, 0.64])
_G20_D = np.array([31.244, 36.12, 34.784, 92.7, 82.7, 91.6, 56.708, 82.7, 80.8, 64.517, 49.4, 49.1])
_G20_E = ((0, 0.1), (1, 0.3), (2, 0.4), (6, 0.3), (7, 0.6), (8, 0.3))  # the variable's index, and e
# fmt: on


@kernel(exact=True)
def g16(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5 = x
    y1 = x2 + x3 + 41.6
    y2 = 12.5 / (0.024 * x4 - 4.62) + 12
    y3 = x1 * (0.0003535 * x1 + 0.5311 + 0.08705 * y2) / (0.052 * x1 + 78 + 0.002377 * y2 * x1)
    y4 = 19 * y3
    c4 = 0.04782 * (x1 - y3) + 0.1956 * (x1 - y3) ** 2 / x2 + 0.6376 * y4 + 1.594 * y3
    y5 = (x1 - y3 - y4) * (0.95 - c4 / (100 * x2))
    y6 = x1 - y5 - y4 - y3
    c8 = 0.995 * (y5 + y4)
    y7, y8 = c8 / y1, c8 / 3798
    y9 = 96.82 / (y7 - 0.0663 * y7 / y8 - 0.3153) + 0.321 * y1
    y10 = 1.29 * y5 + 1.258 * y4 + 2.29 * y3 + 1.71 * y6
    y11 = 1.71 * x1 - 0.452 * y4 + 0.58 * y3
    c12 = 0.995 * y10 + 1998
    y12 = x1 * (12.3 / 752.3 + 1.75 * 0.995 * y2 / c12)
    y13 = c12 - 1.75 * y2
    y14 = 3623 + 64.4 * x2 + 58.4 * x3 + 146312 / (y9 + x5)
    y15 = y13 / (0.995 * y10 + 60.8 * x2 + 48 * x4 - 0.1121 * y14 - 5095)
    y16 = 148000 - 331000 * y15 + 40 * y13 - 61 * y15 * y13
    y17 = 14130000 - 1328 * y10 - 531 * y11 + (2324 * y10 - 28740000 * y2) / c12

    violation = above_zero(
        p, (0.28 / 0.72 * y5 - y4, x3 - 1.5 * x2, 3496 * y2 / c12 - 21, 110.6 + y1 - 62212 / (y9 + x5))
    )
    for i, y in enumerate((y1, y2, y3, y4, y5, y6, y7, y8, y9, y10, y11, y12, y13, y14, y15, y16, y17)):
        violation += above_zero(p, (_G16_LIMITS[i, 0] - y, y - _G16_LIMITS[i, 1]))
    p.violation = violation

    cost = 0.1365 + 0.004324 * y5 + 0.0321 * y12 + 2.358e-5 * y13 + 1.17e-4 * y14 + 1.502e-6 * y16
    cost += 1e-4 * (y13 / y15 - y13 / 0.52) / (1.104 - 0.72 * y15) + 37.48 * y2 / c12
    return cost - 5.843e-7 * y17


@kernel(exact=True)
def g17(x: Vector, p: Instance) -> float:
    """As in pygmo, the rates apply to the x1 and x2 that would meet h1 and h2."""
    x1, x2, x3, x4, x5, x6 = x
    mutual, own3, own4 = x3 * x4 / 131.078, 0.90798 * x3**2 / 131.078, 0.90798 * x4**2 / 131.078
    needed1 = 300 - mutual * cos(1.48477 - x6) + own3 * math.cos(1.47588)
    needed2 = -mutual * cos(1.48477 + x6) + own4 * math.cos(1.47588)
    h3 = -x5 - mutual * sin(1.48477 + x6) + own4 * math.sin(1.47588)
    h4 = 200 - mutual * sin(1.48477 - x6) + own3 * math.sin(1.47588)
    p.violation = off_zero(p, (needed1 - x1, needed2 - x2, h3, h4))
    return (30 if x1 < 300 else 31) * needed1 + (28 if x2 < 100 else 29 if x2 < 200 else 30) * needed2


@kernel(exact=True)
def g18(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    areas = (x1 * x4 - x2 * x3, x3 * x9, -x5 * x9, x5 * x8 - x6 * x7)
    violation = value = 0.0
    for across, up in (  # the hexagon's diagonals, each at most 1 long
        (x3, x4),
        (0.0, x9),
        (x5, x6),
        (x1, x2 - x9),
        (x1 - x5, x2 - x6),
        (x1 - x7, x2 - x8),
        (x3 - x5, x4 - x6),
        (x3 - x7, x4 - x8),
        (x7, x8 - x9),
    ):
        violation += excess(p, across**2 + up**2 - 1)
    for area in areas:
        violation += excess(p, -area)
        value -= 0.5 * area
    p.violation = violation
    return value


@kernel(exact=True)
def g19(x: Vector, p: Instance) -> float:
    violation = value = 0.0
    for i in range(10):
        value -= _G19_B[i] * x[i]
    for j in range(5):
        own = x[10 + j]
        coupled = linear = 0.0
        for i in range(5):
            coupled += _G19_C[j, i] * x[10 + i]
        for i in range(10):
            linear += _G19_A[j, i] * x[i]
        value += coupled * own + 2 * _G19_D[j] * own**3
        violation += excess(p, linear - 2 * coupled - 3 * _G19_D[j] * own**2 - _G19_E[j])
    p.violation = violation
    return value


@kernel(exact=True)
def g20(x: Vector, p: Instance) -> float:
    value = total = first_moles = second_moles = volume = 0.0
    for i in range(12):
        value += _G20_A[i] * (x[i] + x[i + 12])
        total += x[i] + x[i + 12]
        first_moles += x[i] / _G20_B[i]
        second_moles += x[i + 12] / _G20_B[i]
        volume += x[i] / _G20_D[i]
    violation = off_zero(p, (total - 1, volume + 0.7302 * 530 * 14.7 / 40 * second_moles - 1.671))
    for i in range(12):
        h = (x[i + 12] / second_moles - _G20_C[i] * x[i] / (40 * first_moles)) / _G20_B[i]
        violation += off_zero(p, (h,))
    for i, e in _G20_E:
        violation += excess(p, (x[i] + x[i + 12]) / (total + e))
    p.violation = violation
    return value


@kernel(exact=True)
def g21(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7 = x
    equalities = (
        (x4 - 300) * (x3 - 25 * (x5 - x6)),
        (100 - x4) * (x2 + 25 * x7 - 155.365),
        math.log(900 - x4) - x5,
        math.log(x4 + 300) - x6,
        math.log(700 - 2 * x4) - x7,
    )
    p.violation = excess(p, 35 * (x2**0.6 + x3**0.6) - x1) + off_zero(p, equalities)
    return x1


@kernel(exact=True)
def g22(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22 = x
    equalities = (
        x5 - 1e5 * x8 + 1e7,
        x6 + 1e5 * x8 - 1e5 * x9,
        x7 + 1e5 * x9 - 5e7,
        x5 + 1e5 * x10 - 3.3e7,
        x6 + 1e5 * x11 - 4.4e7,
        x7 + 1e5 * x12 - 6.6e7,
        x5 - 120 * x2 * x13,
        x6 - 80 * x3 * x14,
        x7 - 40 * x4 * x15,
        x8 - x11 + x16,
        x9 - x12 + x17,
        math.log(x10 - 100) - x18,
        math.log(300 - x8) - x19,
        math.log(x16) - x20,
        math.log(400 - x9) - x21,
        math.log(x17) - x22,
        400 - x8 - x10 + x13 * (x18 - x19),
        400 + x8 - x9 - x11 + x14 * (x20 - x21),
        100 + x9 - x12 + x15 * (x22 - 4.60517),
    )
    p.violation = excess(p, x2**0.6 + x3**0.6 + x4**0.6 - x1) + off_zero(p, equalities)
    return x1


@kernel(exact=True)
def g23(x: Vector, p: Instance) -> float:
    x1, x2, x3, x4, x5, x6, x7, x8, x9 = x
    balances = (x1 + x2 - x3 - x4, 0.03 * x1 + 0.01 * x2 - x9 * (x3 + x4), x3 + x6 - x5, x4 + x7 - x8)
    qualities = (x9 * x3 + 0.02 * x6 - 0.025 * x5, x9 * x4 + 0.02 * x7 - 0.015 * x8)
    p.violation = above_zero(p, qualities) + off_zero(p, balances)
    return 6 * x1 + 16 * x2 + 10 * (x6 + x7) - 9 * x5 - 15 * x8


@kernel(exact=True)
def g24(x: Vector, p: Instance) -> float:
    x1, x2 = x
    p.violation = above_zero(p, (x2 - 2 - 2 * (x1 * (x1 - 2)) ** 2, x2 - 4 * ((x1 - 1) * (x1 - 3)) ** 2))
    return -x1 - x2
