"""Packs against NumPy."""

import math

import numpy as np

from abcx.engine.native import simd
from abcx.engine.native.compiler import compiled
from abcx.engine.native.simd import LANES, head, load, load_whole, store

A, B = np.random.default_rng(1).normal(0, 5, (2, LANES))
REVERSED = simd.picking(range(LANES)[::-1])


def test_each_operation_is_numpys_on_every_lane():
    @compiled
    def apply(first, second, out):
        a, b = load(first, 0), load(second, 0)
        results = (
            (a + b) * 2 - 1.5 / a,
            min(a, b) ** 2 + max(-a, 0.0),
            np.rint(a) + np.floor(b),
            math.copysign(math.sqrt(abs(a)), b),
            simd.where(a < b, a, 7.0) + simd.where(a > 0, 1.0, b) + simd.where(a == first[2], 9, 0),
            simd.fma(a, 4.0, b),
            simd.power_of_two(np.rint(a)) + simd.exponent(abs(b)),
            head(REVERSED(a), 3),
            simd.spread(simd.sum_lanes(a) * simd.multiply_lanes(b)),
            simd.polynomial(a, (2.0, 0.0, 3.0)),
        )
        for n, result in enumerate(results):
            store(out, n * LANES, result)

    expected = [
        (A + B) * 2 - 1.5 / A,
        np.minimum(A, B) ** 2 + np.maximum(-A, 0),
        np.rint(A) + np.floor(B),
        np.copysign(np.sqrt(abs(A)), B),
        np.where(A < B, A, 7) + np.where(A > 0, 1, B) + 9 * (np.arange(LANES) == 2),
        4 * A + B,
        2 ** np.rint(A) + np.floor(np.log2(abs(B))),
        A[::-1] * (np.arange(LANES) < 3),
        np.full(LANES, A.sum() * B.prod()),
        2 * A**2 + 3,
    ]
    out = np.empty_like(expected)
    apply(A, B, out)
    np.testing.assert_allclose(out, expected, rtol=1e-14)


def test_a_load_gives_zeros_past_the_end_and_a_whole_one_has_any_width():
    @compiled
    def copy(source, start, out):
        store(out, 0, load(source, start))
        store(out, LANES, load_whole(out, 0, 2))

    numbers, out = np.arange(1.0, 21.0), np.empty(LANES + 2)
    for start in range(13):
        copy(numbers[:12], start, out)
        expected = np.pad(numbers[:12], (0, LANES))[start : start + LANES]
        assert out.tolist() == [*expected, *expected[:2]]


def test_aligned_zeros_start_on_a_cache_line():
    for size in range(1, 20):
        zeros = simd.aligned_zeros(size)
        assert (zeros.ctypes.data % 64, zeros.tolist()) == (0, [0] * size)
