"""What a user who comes from SciPy writes."""

import math
import warnings
from dataclasses import dataclass, field

import numpy as np
import pytest
import scipy.optimize
from pytest import approx
from scipy.optimize import Bounds, NonlinearConstraint

import abcx

from ..hive import Recorder, sphere

BOX = [(-5, 5)] * 2


def test_an_objective_of_one_variable_may_return_its_array():
    assert abcx.minimize(lambda x: (x - 2) ** 2, [(-5, 5)], budget=2000, seed=1).x == approx([2], abs=1e-4)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("variant", ["abc", "scipy-de"])
def test_the_objective_is_not_called_where_a_constraint_must_be_kept(variant, sign):
    domain = NonlinearConstraint(lambda x: [x[0] - 4, x[1]], 0, np.inf, keep_feasible=[True, False])
    calls = Recorder(lambda x: sign * (math.sqrt(x[0] - 4) + x[1]))
    options = {"variant": variant, "budget": 3000, "seed": 1, "maximize": sign < 0}
    result = abcx.minimize(calls, BOX, constraints=domain, **options)
    assert result.success
    assert result.x == approx([4, 0], abs=0.02)
    assert any(point[1] < 0 for point in calls.points)


def test_each_function_is_called_once_an_evaluation():
    cost, mixed, twice = Recorder(), Recorder(lambda x: x), Recorder(lambda x: x[0])
    constraints = [NonlinearConstraint(mixed, [0, 1], [2, 1], keep_feasible=False), twice]
    constraints += [NonlinearConstraint(twice, -1, 1), NonlinearConstraint(cost, 0, 9)]
    abcx.minimize(cost, BOX, constraints=constraints, equalities=twice, budget=40)
    assert [len(function.points) for function in (cost, mixed, twice)] == [40] * 3


@dataclass
class AtLeast:
    """Its `==` raises if the arrays are two, and overlooks `least` if they are one."""

    weights: np.ndarray
    least: float = field(compare=False)

    def __call__(self, x):
        return self.least - self.weights @ x


def test_constraints_are_told_apart_by_identity():
    first, second = np.eye(2)
    constraints = [AtLeast(first, 1), AtLeast(first, 2), AtLeast(second, 3)]
    assert (abcx.minimize(sphere, BOX, constraints=constraints, budget=500, seed=1).x >= [2, 3]).all()
    calls = Recorder()
    abcx.minimize(sphere, BOX, constraints=calls.__call__, equalities=calls.__call__, budget=40)
    assert len(calls.points) == 40


@pytest.mark.parametrize(
    "bounds", [(np.array([0, 1]), np.array([5, 10])), [[0, 1], [5, 10]], np.array([[0, 1], [5, 10]])]
)
def test_two_rows_that_could_be_lows_and_highs_are_pairs_with_a_warning(bounds):
    with pytest.warns(UserWarning, match=r"x\[1\] in \[5, 10\].*Bounds\(lows, highs\)") as caught:
        assert abcx.minimize(sphere, bounds, budget=50).x[1] >= 5
    assert caught[0].filename == __file__


@pytest.mark.parametrize("bounds", [[(0, 1), (5, 10)], [[0, 9], [0, 10]], Bounds([0, 1], [5, 10]), [[0, 1]]])
def test_bounds_with_one_reading_give_no_warning(bounds):
    with warnings.catch_warnings(action="error"):
        assert abcx.minimize(sphere, bounds, budget=50).nfev == 50


@pytest.mark.parametrize(
    ("option", "hint"),
    [
        ({"n_jobs": -1}, "Did you mean 'workers'.$"),
        ({"ftol": 1e-8}, "Did you mean 'tol'.$"),
        ({"verbose": True}, "Did you mean 'disp'.$"),
        ({"bounds": [(1e-6, 10, "log"), (0, 1)]}, r"Search the exponent.*in the function\.$"),
        ({"bounds": [(1, 10, int)]}, "integrality"),
    ],
)
def test_another_librarys_way_gets_a_hint_that_fits(option, hint):
    with pytest.raises(abcx.AbcxError, match=hint):
        abcx.minimize(sphere, **{"bounds": BOX, **option})


def test_minimize_is_a_method_of_scipys():
    points, results = [], []
    for callback in (points.append, lambda intermediate_result: results.append(intermediate_result)):
        result = scipy.optimize.minimize(
            lambda x, lift: (sphere(x) + lift, 2 * x),
            [3, 3],
            args=(7,),
            jac=True,
            method=abcx.minimize,
            bounds=Bounds(-5, 5),
            constraints={"type": "ineq", "fun": lambda x, least: x[0] - least, "args": (1,)},
            callback=callback,
            options={"variant": "abc", "budget": 3000, "seed": 1},
        )
        assert (result.fun, result.nfev) == (approx(8, abs=0.01), 3000)
    assert points[-1].tolist() == results[-1].x.tolist() == result.x.tolist()
    with pytest.raises(abcx.AbcxError, match="needs bounds"):
        scipy.optimize.minimize(sphere, [3, 3], method=abcx.minimize)
