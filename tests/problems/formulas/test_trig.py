"""The polynomial sine, cosine, exp and log against libm, inside a kernel that is free to reassociate."""

import math

import numpy as np
import pytest

from abcx.engine.native.compiler import kernel
from abcx.problems.formulas.trig import cos, cos2pi, exp, log, sin, sin2pi

ULP = math.ulp(1.0)
RNG = np.random.default_rng(1)


def over_array(function):
    @kernel
    def fill(x, out):
        for i in range(len(x)):
            out[i] = function(x[i])

    def apply(x):
        out = np.empty(len(x))
        fill(np.array(x, dtype=float), out)
        return out

    return apply


COS2PI, SIN2PI, COS, SIN, EXP, LOG = map(over_array, (cos2pi, sin2pi, cos, sin, exp, log))


@pytest.mark.parametrize("reach", [1e-3, 1, 600, 1e12])
def test_turns_agree_with_libm(reach):
    t = RNG.uniform(-reach, reach, 20_000)
    half_turns = np.rint(2 * t)
    angle, sign = 2 * np.pi * (t - half_turns / 2), (-1.0) ** half_turns
    assert abs(COS2PI(t) - sign * np.cos(angle)).max() <= 2 * ULP
    assert abs(SIN2PI(t) - sign * np.sin(angle)).max() <= 2 * ULP


@pytest.mark.parametrize("reach", [1e-3, 4, 1e3, 1e8])
def test_radians_agree_with_libm(reach):
    x = RNG.uniform(-reach, reach, 20_000)
    assert abs(COS(x) - [math.cos(v) for v in x]).max() <= 2 * ULP
    assert abs(SIN(x) - [math.sin(v) for v in x]).max() <= 2 * ULP


def test_exp_agrees_with_libm():
    x = np.concatenate([RNG.uniform(-700, 700, 10_000), RNG.uniform(-2, 0, 10_000)])
    np.testing.assert_allclose(EXP(x), [math.exp(v) for v in x], rtol=2 * ULP)
    assert EXP([0.0])[0] == 1
    assert EXP([-1e300, -np.inf]).max() < 1e-307


def test_log_agrees_with_libm():
    x = np.concatenate([10 ** RNG.uniform(-307, 307, 10_000), RNG.uniform(0.5, 2, 10_000)])
    np.testing.assert_allclose(LOG(x), [math.log(v) for v in x], rtol=2 * ULP)
    assert LOG([1.0])[0] == 0
    assert -714 < LOG([0.0])[0] < -706


def test_peaks_and_zeros_are_exact():
    whole = np.arange(-40.0, 41.0)
    assert (COS2PI(whole) == 1).all()
    assert (COS2PI(whole + 1e-9) == 1).all()
    assert (COS2PI(whole + 0.5) == -1).all()
    assert (SIN2PI(whole / 2) == 0).all()
    assert COS2PI(RNG.uniform(-1e-7, 1e-7, 10_000)).max() == 1
    assert SIN([0.0, 1e-200]).tolist() == [0.0, 1e-200]


@pytest.mark.parametrize("function", [COS2PI, SIN2PI, COS, SIN, EXP, LOG])
def test_nan_stays_nan(function):
    assert np.isnan(function([np.nan] * 40)).all()
