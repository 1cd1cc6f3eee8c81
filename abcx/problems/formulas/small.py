"""Test functions of two to four variables. They are `exact`, as some have targets of a few roundings."""

import math

from abcx.engine.native.compiler import kernel
from abcx.engine.native.struct import Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.trig import cos

_KOWALIK_RATES = (0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246)
_KOWALIK_INPUTS = tuple(1.0 / u for u in (0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16))
_MEYER_ROTH_SAMPLES = (  # t, v, y
    (1.0, 1.0, 0.126),
    (2.0, 1.0, 0.219),
    (1.0, 2.0, 0.076),
    (2.0, 2.0, 0.126),
    (0.1, 0.0, 0.186),
)


@kernel(exact=True)
def beale(x: Vector, p: Instance) -> float:
    a, b = x[0], x[1]
    return (1.5 - a * (1 - b)) ** 2 + (2.25 - a * (1 - b**2)) ** 2 + (2.625 - a * (1 - b**3)) ** 2


@kernel(exact=True)
def branin(x: Vector, p: Instance) -> float:
    a, b = x[0], x[1]
    valley = b - 5.1 / (4 * math.pi**2) * a**2 + 5 / math.pi * a - 6
    return valley**2 + 10 * (1 - 1 / (8 * math.pi)) * cos(a) + 10


@kernel(exact=True)
def colville(x: Vector, p: Instance) -> float:
    a, b, c, d = x[0], x[1], x[2], x[3]
    valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


@kernel(exact=True)
def easom(x: Vector, p: Instance) -> float:
    a, b = x[0], x[1]
    return -cos(a) * cos(b) * math.exp(-((a - math.pi) ** 2) - (b - math.pi) ** 2)


@kernel(exact=True)
def goldstein_price(x: Vector, p: Instance) -> float:
    a, b = x[0], x[1]
    first = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2)
    second = 30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2)
    return first * second


@kernel(exact=True)
def kowalik(x: Vector, p: Instance) -> float:
    total = 0.0
    for i in range(len(_KOWALIK_RATES)):
        b = _KOWALIK_INPUTS[i]
        total += (_KOWALIK_RATES[i] - x[0] * (b * b + b * x[1]) / (b * b + b * x[2] + x[3])) ** 2
    return total


@kernel(exact=True)
def meyer_roth(x: Vector, p: Instance) -> float:
    total = 0.0
    for t, v, y in _MEYER_ROTH_SAMPLES:
        total += (x[0] * x[2] * t / (1 + x[0] * t + x[1] * v) - y) ** 2
    return total


@kernel(exact=True)
def shubert(x: Vector, p: Instance) -> float:
    first = second = 0.0
    for i in range(1, 6):
        first += i * cos((i + 1) * x[0] + i)
        second += i * cos((i + 1) * x[1] + i)
    return first * second


@kernel(exact=True)
def six_hump_camel(x: Vector, p: Instance) -> float:
    a, b = x[0], x[1]
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2


@kernel(exact=True)
def tripod(x: Vector, p: Instance) -> float:
    right = 1.0 if x[0] >= 0 else 0.0
    top = 1.0 if x[1] >= 0 else 0.0
    return top * (1 + right) + abs(x[0] + 50 * top * (1 - 2 * right)) + abs(x[1] + 50 * (1 - 2 * top))
