"""Products and orthonormal factors against NumPy's, and their freedom from BLAS's threads."""

import os
import subprocess
import sys

import numpy as np
import pytest

from abcx.problems.linear import Affine, orthonormal


@pytest.mark.parametrize("density", [0, 0.03, 0.3, 1])
@pytest.mark.parametrize("shape", [(1, 1), (8, 5), (9, 9), (30, 30), (33, 70), (100, 41)])
def test_a_product_is_numpys_at_any_shape_and_sparsity(shape, density):
    rng = np.random.default_rng(1)
    matrix = rng.normal(size=shape) * (rng.random(shape) < density)
    d, offset = rng.normal(size=shape[1]), rng.normal(size=shape[0])
    affine = Affine(matrix, offset)
    z = np.full(len(affine.offset) + 1, np.nan)
    affine.apply(d, z[:-1])
    np.testing.assert_allclose(z[: len(matrix)], matrix @ d + offset, atol=1e-13, rtol=0)
    assert np.isnan(z[-1])


@pytest.mark.parametrize("dim", [1, 2, 17, 300])
def test_the_orthonormal_factor_is_lapacks_to_rounding(dim):
    square = np.random.default_rng(dim).normal(size=(dim, dim))
    (q, r), ours = np.linalg.qr(square), orthonormal(square)
    np.testing.assert_allclose(ours, q * np.sign(np.diag(r)), atol=1e-12, rtol=0)
    np.testing.assert_allclose(ours.T @ ours, np.eye(dim), atol=3e-15, rtol=0)


@pytest.mark.slow
def test_a_rotated_function_is_the_same_whatever_threads_blas_has():
    script = "import abcx; p = abcx.problem('rastrigin', 300, rotate=True)\n"
    script += "print([p(p.upper * n / 9) for n in range(9)])"

    def values(threads):
        limits = {f"{library}_NUM_THREADS": threads for library in ("OMP", "OPENBLAS", "MKL")}
        return subprocess.check_output([sys.executable, "-c", script], env=os.environ | limits)

    assert values("1") == values("2")
