"""A change of units, of the values or of the variables, costs no quality."""

import numpy as np
import pytest

import abcx


def distance_from_optimum(variant, factor, budget):
    result = abcx.minimize(
        lambda x: factor * np.sum((x - 1) ** 2), [(-5, 5)] * 2, variant=variant, budget=budget, seed=1
    )
    return np.abs(result.x - 1).max()


@pytest.mark.parametrize("factor", [1e-100, 1e-13, 1e13])
@pytest.mark.parametrize("variant", ["cma-es", "scipy-de", "cma-abc", "l-shade", "jso"])
def test_the_scale_of_the_values_does_not_matter(variant, factor):
    assert distance_from_optimum(variant, factor, 600 if variant == "cma-es" else 2000) < 1e-5


@pytest.mark.parametrize("factor", [1e200, -1e200])
def test_values_too_large_for_an_outside_optimiser_are_warned_of(factor):
    with pytest.warns(RuntimeWarning, match=r"beyond 1e\+60"):
        distance_from_optimum("scipy-de", factor, 100)


def test_pso_takes_the_same_steps_in_a_box_whose_squares_overflow():
    def best(unit):
        box = [(-unit, 2 * unit)] * 3
        return abcx.minimize(lambda x: np.abs(x / unit - 1).sum(), box, variant="pso", budget=800, seed=1).fun

    assert best(1e200) == pytest.approx(best(1.0), rel=1e-6)
