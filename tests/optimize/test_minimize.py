import math
import signal
import threading

import numba
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, OptimizeResult

import abcx

from ..hive import Recorder, sphere

BOX = [(-5, 5)] * 3


def test_a_closure_with_args_and_scipys_bounds():
    centre = np.array([1.0, -2.0, 0.5])
    result = abcx.minimize(
        lambda x, lift: sphere(x - centre) + lift, Bounds([-5] * 3, [5] * 3), args=(7,), seed=1
    )
    assert isinstance(result, OptimizeResult)
    assert result.x == approx(centre, abs=1e-6)
    assert (result.fun, result.nfev, result.success, result.maxcv) == (approx(7), 30_000, True, 0)


def test_constraints_integers_and_maximising():
    result = abcx.minimize(
        lambda x: 3 * x[0] + x[1],
        [(0, 10), (0, 10)],
        constraints=[lambda x: 2 * x[0] + x[1] - 7.5],
        integrality=[True, False],
        maximize=True,
        seed=1,
    )
    assert (result.x[0], result.fun) == (3, approx(10.5, abs=1e-3))


@pytest.mark.parametrize("variant", ["abc", "scipy-de"])
def test_the_starting_point_is_evaluated_first(variant):
    calls = Recorder()
    result = abcx.minimize(calls, BOX, x0=[0, 0, 0.001], budget=5, variant=variant)
    assert calls.points[0].tolist() == result.x.tolist() == [0, 0, 0.001]
    assert len(calls.points) == 5


def test_the_starting_point_joins_the_colony():
    calls = Recorder()
    abcx.minimize(calls, BOX, x0=[0, 0, 1e-3], budget=51, variant="abc", seed=1)
    assert any(np.count_nonzero(point != [0, 0, 1e-3]) == 1 for point in calls.points)


def test_a_target_stops_the_run_and_missing_it_is_no_success():
    met, missed = (abcx.minimize(sphere, BOX, target=target, budget=5000, seed=1) for target in (1e-3, -1))
    assert (met.success, met.fun <= 1e-3, met.nfev < 5000) == (True, True, True)
    assert (missed.success, missed.nfev) == (False, 5000)
    assert "not reached" in missed.message


def raise_stop(so_far):
    if so_far.nit == 3:
        raise StopIteration


@pytest.mark.parametrize("variant", ["abc", "cma-es"])
@pytest.mark.parametrize("callback", [lambda so_far: so_far.nit == 3, raise_stop])
def test_a_callback_can_stop_the_run(callback, variant):
    result = abcx.minimize(sphere, BOX, callback=callback, variant=variant)
    assert (result.nit, result.success, result.message) == (3, False, "The callback stopped the run.")


def test_a_callback_sees_the_best_so_far_and_changes_nothing():
    seen = []
    watched = abcx.minimize(sphere, BOX, budget=1000, seed=1, callback=seen.append)
    assert watched.fun == seen[-1].fun == abcx.minimize(sphere, BOX, budget=1000, seed=1).fun
    assert [so_far.nit for so_far in seen] == list(range(1, watched.nit + 1))
    assert all(so_far.fun == sphere(so_far.x) for so_far in seen)


def test_no_feasible_point_and_no_number_are_failures_that_say_why():
    infeasible = abcx.minimize(sphere, BOX, constraints=[lambda x: 1.0], budget=100)
    assert (infeasible.success, infeasible.maxcv, "No feasible" in infeasible.message) == (False, 1, True)
    undefined = abcx.minimize(lambda x: math.nan, BOX, budget=100)
    assert (undefined.success, undefined.nfev, "NaN" in undefined.message) == (False, 100, True)


def test_an_objective_that_is_infinite_everywhere_is_no_success():
    assert not abcx.minimize(lambda x: math.inf, BOX, budget=100).success


def test_scalar_bounds_stretch_to_the_starting_point():
    assert abcx.minimize(sphere, Bounds(-5, 5), x0=[1, 2, 3], budget=50).x.shape == (3,)


def test_a_compiled_objective_that_reads_past_its_bounds_is_refused():
    with pytest.raises(abcx.AbcxError, match="past the end of an array when x has 3 values"):
        abcx.minimize(numba.njit(lambda x: x[0] + x[3]), BOX)


def test_a_limit_in_cycles_lifts_the_default_budget():
    result = abcx.minimize(abcx.problem("sphere", dim=2), variant="abc", cycles=1000)
    assert (result.nit, result.nfev > 50_000) == (1000, True)


def test_ctrl_c_ends_a_compiled_run_that_would_last_for_years():
    problem = abcx.problem("rastrigin")
    abcx.minimize(problem, variant="abc", budget=100)
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        abcx.minimize(problem, variant="abc", budget=1e15)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bounds": None}, "needs bounds"),
        ({"budget": 0}, "1 or more"),
        ({"budget": 2.5}, "whole number"),
        ({"seed": -1}, "0 or more"),
        ({"x0": [1, 2]}, "3 numbers"),
        ({"x0": [1, 2, 9]}, r"x0\[2\] is 9"),
        ({"bounds": [[-5, -5], [5, 5]]}, "fix every variable"),
        ({"maximise": True}, "Did you mean 'maximize'"),
        ({"maxiter": 10}, "Did you mean 'cycles'"),
        ({"pop_size": 10}, "Did you mean 'food_sources'"),
        ({"init": "latinhypercube"}, "rows of 3 numbers.*`start`"),
        ({"init": [[0, 0, 0], [0, 9, 0]]}, r"init\[1\]\[1\] is 9"),
        ({"max_time": 0}, "seconds above 0"),
        ({"journal": True}, "path of a file"),
        ({"timeout": 30}, "a problem given to abcx.run"),
        ({"callback": 3}, "must be a function"),
        ({"variant": "abc", "pr": 0.5}, "unknown parameter of abc 'pr'"),
    ],
)
def test_bad_input_is_refused_before_any_call(options, words):
    calls = Recorder()
    with pytest.raises(abcx.AbcxError, match=words):
        abcx.minimize(calls, **{"bounds": BOX, **options})
    assert not calls.points
