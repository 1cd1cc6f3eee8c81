"""`workers` and `vectorized` give the sequential run."""

import math
import os
import signal
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import numba
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, NonlinearConstraint

import abcx
from abcx.calling.callers import executor

from ..hive import Recorder, sphere, whole_result

BOX = [(-5, 5)] * 4
RUN = {"variant": "abc", "budget": 300, "seed": 1}


def run(function, **options):
    return whole_result(abcx.minimize(function, **{"bounds": BOX, **RUN, **options}))


def simulate(x):
    return {"value": sphere(x), "constraints": [1 - x[0]], "equalities": [], "shape": x[:2]}


@pytest.mark.parametrize(
    "options",
    [
        {"maximize": True},
        {"constraints": lambda x: 1 - x[0], "equalities": lambda x: x[1] - x[2], "variant": "l-shade"},
        {"integrality": True, "skip_repeats": True, "x0": [1, 2, 3, 4]},
        {"integrality": True, "init": [[1, 1, 1, 1]] * 3},
        {"target": 2.0},
        {"patience": 40},
        {"callback": lambda so_far: so_far.nit == 2},
        {"cycles": 3, "budget": None},
        {"noisy": True},
    ],
    ids=lambda options: next(iter(options)),
)
def test_each_option_gives_the_same_run_and_few_unused_calls(shuffled, options):
    calls, pool = Recorder(), shuffled(8)
    found = abcx.minimize(calls, BOX, **RUN | options, workers=pool)
    assert whole_result(found) == run(sphere, **options)
    assert pool.submitted == found.nfev + found.unused
    assert found.unused < 30
    assert pool.most_at_once == 8


@pytest.mark.slow
def test_an_error_counts_only_at_a_point_that_the_run_needs(shuffled):
    needed = Recorder()
    expected = run(needed, variant="meabc", budget=2000)
    known = {x.tobytes() for x in needed.points}

    def picky(x):
        return sphere(x) if x.tobytes() in known else 1 / 0

    found = abcx.minimize(picky, BOX, variant="meabc", budget=2000, seed=1, workers=shuffled(8))
    assert (whole_result(found), found.unused > 0) == (expected, True)
    known.remove(needed.points[-1].tobytes())
    with pytest.raises(ZeroDivisionError):
        abcx.minimize(picky, BOX, variant="meabc", budget=2000, seed=1, workers=shuffled(8))


def test_one_slow_evaluation_holds_up_no_other():
    calls, others_done = Recorder(), threading.Event()

    def first_is_slow(x):
        if x[0] == 5:
            assert others_done.wait(600)
        elif len(calls.points) == 15:
            others_done.set()
        return calls(x)

    with ThreadPoolExecutor(2) as pool:
        assert run(first_is_slow, x0=[5, 0, 0, 0], workers=pool) == run(sphere, x0=[5, 0, 0, 0])


def test_python_in_a_variant_goes_one_point_at_a_time_with_a_note(shuffled, caplog):
    pool = shuffled(8)
    assert run(sphere, variant="scipy-de", workers=pool) == run(sphere, variant="scipy-de")
    assert (pool.most_at_once, ["one point at a time" in note for note in caplog.messages]) == (1, [True])


def test_a_noisy_built_in_problem_keeps_its_run(caplog):
    noisy = abcx.problem("noisy-quartic", dim=3)
    assert run(noisy, bounds=None, workers=8) == run(noisy, bounds=None)
    assert "one point at a time" in caplog.text


def test_a_journal_keeps_what_was_evaluated_ahead_for_any_number_of_workers(shuffled, tmp_path):
    calls, journal = Recorder(), tmp_path / "run.jsonl"
    with pytest.raises(KeyboardInterrupt):
        run(calls, journal=journal, workers=shuffled(8, interrupt_after=150))
    assert b'"ahead"' in journal.read_bytes()
    assert run(calls, journal=journal) == run(sphere)
    assert len(calls.points) == 300


def columns(function):
    return lambda x: np.array([function(column) for column in x.T]).T


def test_vectorized_l_shade_gets_whole_generations():
    sizes, after_cycles = [], [0, 72]

    def many(x):
        sizes.append(x.shape[1])
        return columns(sphere)(x)

    options = {"variant": "l-shade", "budget": 700}
    expected = run(sphere, callback=lambda so_far: after_cycles.append(so_far.nfev), **options)
    assert run(many, vectorized=True, **options) == expected
    assert sizes == np.diff([*after_cycles, 700]).tolist()


def test_vectorized_constraints_and_dicts_are_as_point_by_point():
    def both(x):
        return {"value": columns(sphere)(x), "constraints": [1 - x[0]], "equalities": [], "shape": x[:2]}

    def positive_only(x):
        assert (x[1] >= 0).all()
        return both(x)

    limits = [
        LinearConstraint(np.ones((1, 4)), 2, 9),
        NonlinearConstraint(lambda x: x[1:3], 0, 5, keep_feasible=True),
    ]
    assert run(positive_only, constraints=limits, vectorized=True) == run(simulate, constraints=limits)


def test_a_vectorized_error_counts_only_at_a_point_that_the_run_needs():
    needed = Recorder()
    expected = run(needed, target=5.0)
    known = {x.tobytes() for x in needed.points}
    picky = columns(lambda x: sphere(x) if x.tobytes() in known else 1 / 0)
    assert run(picky, target=5.0, vectorized=True) == expected
    with pytest.raises(ZeroDivisionError):
        run(picky, vectorized=True)


def test_after_an_array_has_failed_each_of_its_points_is_tried_only_once_more(caplog):
    needed = Recorder()
    run(needed)
    calls = Recorder()
    with pytest.raises(ZeroDivisionError):
        run(columns(lambda x: calls(x) / (x.tolist() != needed.points[20].tolist())), vectorized=True)
    assert (len(calls.points), "one at a time" in caplog.text) == (2 * 21, True)


@pytest.mark.parametrize("reshape", [np.squeeze, np.atleast_2d, np.vstack])
def test_vectorized_values_may_have_the_shapes_that_scipy_takes(reshape):
    found = run(lambda x: reshape(columns(sphere)(x)), variant="meabc", vectorized=True)
    assert found == run(sphere, variant="meabc")


def test_ctrl_c_that_a_vectorized_objective_swallows_still_interrupts():
    def swallowing(x):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return np.full(x.shape[1], math.nan)

    with pytest.raises(KeyboardInterrupt):
        run(swallowing, vectorized=True)


def test_an_evaluation_that_the_executor_cancels_is_an_error_and_no_hang(monkeypatch):
    class ShuttingDown(Executor):
        def submit(self, *_):
            future = Future()
            future.cancel()
            return future

    monkeypatch.setattr(executor, "_RECOUNT_SECONDS", 0)
    with pytest.raises(abcx.AbcxError, match="cancelled an evaluation"):
        run(sphere, workers=ShuttingDown())


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"function": lambda x: np.sum(x**2), "vectorized": True}, "axis=0"),
        ({"function": lambda x: np.sum(x**2, axis=1), "vectorized": True}, r"shape \(4,\) for \d+ points"),
        ({"function": lambda x: np.sum(x**2, axis=1), "vectorized": True, "budget": 4}, "for 3 points"),
        ({"vectorized": True, "workers": 2}, "Give one"),
        ({"workers": ThreadPoolExecutor}, "Make an instance"),
        ({"workers": True}, "-1 for one on each core"),
        ({"workers": 2, "updating": "deferred"}, "not needed"),
        ({"workers": map}, "Pass the executor itself"),
        ({"workers": 0}, "-1 for one on each core"),
        ({"function": lambda x, lock=threading.Lock(): 0.0, "workers": 2}, "lock.*use threads"),  # noqa: B008
    ],
)
def test_bad_input_is_refused(options, says):
    with pytest.raises(abcx.AbcxError, match=says):
        run(**{"function": sphere, **options})


class SolverError(Exception):
    def __init__(self, code, text):
        super().__init__(f"{code}: {text}")
        self.code = code


@pytest.mark.slow
def test_processes_take_lambdas_and_compiled_functions_and_give_errors_back():
    assert run(lambda x: simulate(x), workers=3) == run(simulate)
    compiled = numba.njit(lambda x: x[0] ** 2 + x[1] ** 2)
    assert run(compiled, workers=2, budget=60) == run(compiled, budget=60)

    def failing(x):
        raise SolverError(3, "no licence")

    with pytest.raises(SolverError, match="3: no licence") as caught:
        run(failing, workers=2)
    assert (caught.value.code, "in failing" in caught.value.__notes__[0]) == (3, True)
    with pytest.raises(abcx.AbcxError, match=r"exit code 7\nIt was evaluating x = \["):
        run(lambda x: os._exit(7), workers=2)

    class Unloadable:
        def __reduce__(self):
            return int, ("no number",)

    with pytest.raises(abcx.AbcxError, match=r"no number.*use threads"):
        run(lambda x, model: 0.0, args=Unloadable(), workers=2)


@pytest.mark.slow
def test_noise_differs_from_call_to_call_and_repeats_for_any_processes():
    rng = np.random.default_rng(1)

    def noise(x):
        return rng.normal() + np.random.normal()

    options = {"budget": 25, "init": [[0, 0, 0, 0]] * 25}
    found = run(noise, workers=2, **options)
    assert len(set(found["population_energies"])) == 25
    with ProcessPoolExecutor(3) as pool:
        assert run(noise, workers=pool, **options) == found


@pytest.mark.slow
def test_processes_that_share_a_file_get_a_warning(tmp_path, caplog):
    def through_a_file(x):
        (tmp_path / f"{os.getpid()}.pid").touch()
        (tmp_path / "design.txt").write_text("x")
        return math.nan if x[0] > 4 else sphere(x)

    run(through_a_file, workers=2, budget=25)
    assert ["several workers use" in note and "design.txt" in note for note in caplog.messages] == [True]


@pytest.mark.slow
def test_a_dask_client_is_used_as_given():
    distributed = pytest.importorskip("distributed")
    settings = {"n_workers": 1, "threads_per_worker": 4, "dashboard_address": None, "host": "127.0.0.1"}
    with distributed.LocalCluster(**settings) as cluster, distributed.Client(cluster) as client:
        found = run(lambda x: {"value": float(x @ x), "pid": os.getpid()}, budget=60, workers=client)
        assert found.pop("outputs")["pid"] != os.getpid()
        assert found | {"outputs": {}} == run(sphere, budget=60)
        with pytest.raises(abcx.AbcxError, match="use threads"):
            run(lambda x, lock: 0.0, args=threading.Lock(), workers=client)
