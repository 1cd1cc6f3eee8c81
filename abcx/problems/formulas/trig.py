"""Sine, cosine, exp and log without a branch or a library call, so that a loop over them vectorises.

All but `sin` and `cos` take packs too. Each is within two units in the last place of 1; `exp` and `log` are
within two of their own results. The reductions are `exact`, because reassociation would cancel them. The
trigonometric polynomials are Chebyshev fits made at 60 digits.
"""

import math

import numpy as np

from abcx.engine.native.compiler import inline
from abcx.engine.native.simd import exponent, fma, polynomial, power_of_two

TURNS_PER_RADIAN = 0.5 / math.pi

# Coefficients run from the highest power down.
# fmt: off
_COS_TURNS = (  # cos(2 pi r) in r^2, for |r| <= 1/4
    0.2730491551892733, -1.7134856385866277, 7.903488624557531, -26.4262553864964, 60.24464134967237,
    -85.45681720652034, 64.93939402266777, -19.739208802178716, 1.0,
)
_SIN_TURNS = (  # sin(2 pi r) / r in r^2, for |r| <= 1/4
    0.10089695501646812, -0.7177337921413454, 3.8199280942271643, -15.0946416761179, 42.058693925428685,
    -76.70585975282492, 81.60524927607362, -41.341702240399755, 6.283185307179586,
)
_SIN_RADIANS = (  # sin(r) / r in r^2, for |r| <= pi/2
    2.7314447669863995e-15, -7.643970296798572e-13, 1.6058977312464087e-10, -2.5052107616996182e-08,
    2.7557319219163234e-06, -0.00019841269841254974, 0.008333333333333316, -0.16666666666666666, 1.0,
)
# fmt: on

# These series are long, so each is summed as two halves that do not wait for each other.
_EXP = [1.0 / math.factorial(n) for n in range(13, 1, -1)]  # (exp(r) - 1 - r) / r^2, for |r| <= ln(2) / 2
_LOG = [2.0 / n for n in range(21, 1, -2)]  # (2 atanh(s) - 2 s) / s^3 in s^2, for |s| <= 0.172
_EXP_ODD, _EXP_EVEN, _LOG_ODD, _LOG_EVEN = (tuple(series[k::2]) for series in (_EXP, _LOG) for k in (0, 1))

# Cody and Waite's reduction: the leading parts have few bits, so that their multiples are exact.
_PI_HIGH, _PI_MIDDLE, _PI_LOW = 3.1415926218032837, 3.1786509424591713e-08, 1.2246467991473532e-16
_LN2_HIGH, _LN2_LOW = 0.6931471803691238, 1.9082149292705877e-10


@inline(exact=True)
def cos2pi(t: float) -> float:
    """cos(2 pi t) for any t. It is exactly 1 at and very near a whole t, and never above 1."""
    turn = abs(t - np.rint(t))
    r = min(turn, 0.5 - turn)
    return math.copysign(polynomial(r * r, _COS_TURNS), 0.25 - turn)


@inline(exact=True)
def sin2pi(t: float) -> float:
    """sin(2 pi t) for any t. It is exactly 0 at every half turn."""
    turn = t - np.rint(t)
    r = math.copysign(min(abs(turn), 0.5 - abs(turn)), turn)
    return r * polynomial(r * r, _SIN_TURNS)


@inline(exact=True)
def _sin_beyond(x: float, half_turns: float) -> float:
    """sin(x - pi half_turns), where that angle is within pi/2 of zero."""
    r = x - half_turns * _PI_HIGH - half_turns * _PI_MIDDLE - half_turns * _PI_LOW
    return r * polynomial(r * r, _SIN_RADIANS)


@inline(exact=True)
def _negated_if_odd(value: float, whole: float) -> float:
    return value if 0.5 * whole == np.rint(0.5 * whole) else -value


@inline(exact=True)
def sin(x: float) -> float:
    """sin(x), for |x| up to 1e8. Beyond that the error is that of rounding x."""
    half_turns = np.rint(x * (1.0 / math.pi))
    return _negated_if_odd(_sin_beyond(x, half_turns), half_turns)


@inline(exact=True)
def cos(x: float) -> float:
    """cos(x), over the range of `sin`."""
    half_turns = np.rint(x * (1.0 / math.pi) + 0.5)
    return _negated_if_odd(_sin_beyond(x, half_turns - 0.5), half_turns)


@inline(exact=True)
def exp(x: float) -> float:
    """exp(x), for x up to 709. Below -708 it stays at exp(-708), which is about 3e-308."""
    x = max(x, -708.0)
    doublings = np.rint(x * (1.0 / math.log(2.0)))
    r = fma(doublings, -_LN2_LOW, fma(doublings, -_LN2_HIGH, x))
    square = r * r
    rest = fma(polynomial(square, _EXP_ODD), r, polynomial(square, _EXP_EVEN))
    return (1.0 + fma(rest, square, r)) * power_of_two(doublings)


@inline(exact=True)
def log(x: float) -> float:
    """log(x), for x from 1e-307 to 1e307. Below that, down to 0, it is between -714 and -706."""
    doublings = exponent(x * math.sqrt(2.0))
    near_one = x * power_of_two(-doublings)
    s = (near_one - 1.0) / (near_one + 1.0)
    square = s * s
    rest = fma(polynomial(square * square, _LOG_ODD), square, polynomial(square * square, _LOG_EVEN))
    return fma(doublings, _LN2_HIGH, fma(rest, s * square, fma(doublings, _LN2_LOW, s + s)))
