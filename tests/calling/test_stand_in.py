"""Repeats, limits on time, first sources and early ends, under each kind of variant."""

import itertools
import logging
import random
import time

import numba
import numpy as np
import pytest

import abcx
from abcx.calling import pace, stand_in
from abcx.optimize import results

from ..hive import Recorder, sphere, whole_result

BOX = [(-5, 5)] * 3


@abcx.optimizer
def stubborn(f, lower, upper, budget, rng, p):
    while True:
        try:
            list(map(f, rng.uniform(lower, upper, (10, len(lower)))))
        except Exception:
            continue


@abcx.local_search
@abcx.plain
def polish(colony, p):
    for _ in range(40):
        colony.offer(0, colony.best + colony.normal())


KINDS = {
    "abc": {"variant": "abc"},
    "rival": {"variant": "l-shade"},
    "plain part": {"variant": "abc", "local_search": polish},
    "scipy-de": {"variant": "scipy-de"},
    "optimiser": {"variant": stubborn},
}
every_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


@pytest.fixture
def clock(monkeypatch):
    """A clock that only the test moves."""

    class Clock:
        now = 0.0

        def monotonic(self):
            return self.now

        def slow(self, x):
            self.now += 1
            return sphere(x)

    made = Clock()
    for module in (stand_in, pace):
        monkeypatch.setattr(module, "time", made)
    return made


def raising(error, after):
    calls = Recorder()

    def objective(x):
        if len(calls.points) == after:
            raise error
        return calls(x)

    return objective, calls


@every_kind
@pytest.mark.parametrize("after", [1, 90])
def test_stop_iteration_from_the_objective_gives_the_result_so_far(kind, after):
    objective, calls = raising(StopIteration, after)
    result = abcx.minimize(objective, BOX, **kind)
    assert (result.nfev, result.fun, result.success) == (after, min(map(sphere, calls.points)), False)
    assert result.message == "The objective stopped the run."


def test_stop_iteration_at_once_or_from_compiled_code_or_from_a_part():
    assert "before it had given any" in abcx.minimize(raising(StopIteration, 0)[0], BOX).message

    @numba.njit
    def until_good(x):
        if x[0] ** 2 < 1e-8:
            raise StopIteration
        return x[0] ** 2

    assert "objective stopped" in abcx.minimize(until_good, BOX, variant="abc", seed=1).message
    with pytest.raises(StopIteration):
        abcx.minimize(
            sphere, BOX, variant=abcx.optimizer(lambda f, lower, upper, budget, rng, p: next(iter(())))
        )


@every_kind
def test_ctrl_c_still_interrupts_and_keeps_the_best_point(kind):
    objective, calls = raising(KeyboardInterrupt, 90)
    with pytest.raises(KeyboardInterrupt) as caught:
        abcx.minimize(objective, BOX, **kind)
    best, result = min(calls.points, key=sphere).tolist(), caught.value.result
    assert (result.x.tolist(), result.nfev, result.success) == (best, 90, False)
    assert str(best) in caught.value.__notes__[0]


@every_kind
def test_max_time_ends_a_run_after_the_evaluation_in_hand(kind, clock):
    calls = Recorder(lambda x: sphere(x) if len(calls.points) < 500 else clock.slow(x))
    result = abcx.minimize(calls, BOX, max_time=9.5, **kind)
    assert (clock.now, result.nfev, result.success) == (10, len(calls.points), True)
    assert (result.fun, result.message) == (min(map(sphere, calls.points)), "The limit on time was reached.")


def test_a_noisy_search_that_time_has_ended_replays_to_the_same_end(clock, tmp_path):
    def slow_callback(so_far):
        clock.now += 100

    options = {"variant": "abc", "budget": 10**4, "noisy": True, "max_time": 200, "seed": 1}
    options |= {"journal": tmp_path / "run.jsonl"}
    first = abcx.minimize(sphere, BOX, **options, callback=slow_callback)
    again = abcx.minimize(sphere, BOX, **options)
    assert (whole_result(again), first.message) == (whole_result(first), "The limit on time was reached.")
    with pytest.raises(abcx.AbcxError, match="differs in max_time"):
        abcx.minimize(sphere, BOX, **options | {"max_time": 900})


def test_max_time_ends_a_compiled_run_that_would_last_for_years():
    result = abcx.minimize(abcx.problem("rastrigin"), variant="abc", budget=1e15, max_time=0.05)
    assert result.message == "The limit on time was reached."


def test_a_compiled_objective_stays_compiled_under_max_time(monkeypatch):
    monkeypatch.setattr(stand_in.StandIn, "__init__", None)
    assert abcx.minimize(abcx.problem("sphere"), variant="abc", budget=500, max_time=1e6).nfev == 500


@every_kind
def test_with_skip_repeats_every_call_is_a_new_point(kind):
    calls = Recorder()
    result = abcx.minimize(
        calls, [(0, 1)] * 20, integrality=True, budget=300, skip_repeats=True, seed=1, **kind
    )
    assert len({tuple(point) for point in calls.points}) == len(calls.points) == result.nfev == 300


@every_kind
def test_with_skip_repeats_a_run_ends_when_it_has_no_new_point(kind):
    calls = Recorder()
    result = abcx.minimize(calls, [(-1, 1)] * 2, integrality=True, skip_repeats=True, seed=1, **kind)
    assert sorted(map(tuple, calls.points)) == list(itertools.product([-1, 0, 1], repeat=2))
    assert (result.nfev, result.fun, result.success, result.message) == (
        9,
        0,
        True,
        "The search found no new point.",
    )


def test_a_search_that_only_repeats_itself_ends_and_a_repeat_keeps_its_violation():
    answers = set()

    @abcx.optimizer
    def stuck(f, lower, upper, budget, rng, p):
        while True:
            answers.update((f(lower), f(upper)))

    result = abcx.minimize(sphere, BOX, constraints=lambda x: x[0], variant=stuck, skip_repeats=True)
    assert (result.nfev, len(answers), result.x.tolist()) == (2, 2, [-5] * 3)


@every_kind
@pytest.mark.parametrize("rows", [1, 100])
def test_init_is_evaluated_first(kind, rows):
    calls, init = Recorder(), np.random.default_rng(1).uniform(-5, 5, (rows, 3))
    assert abcx.minimize(calls, BOX, init=init, budget=200, **kind).nfev == len(calls.points) == 200
    assert np.array_equal(calls.points[:rows], init)


@abcx.start
@abcx.plain
def corner(colony, p):
    for i in range(colony.size):
        colony.store(i, colony.upper, colony.evaluate(colony.upper))


@pytest.mark.parametrize(
    ("rows", "start", "evals"), [(2, "uniform", 4), (4, "opposition", 4), (6, "uniform", 6), (2, corner, 6)]
)
def test_init_gives_the_first_sources(rows, start, evals):
    init, seen = [[n / 2, 0, 0] for n in range(rows, 0, -1)], []

    @abcx.local_search
    @abcx.plain
    def look(colony, p):
        seen.append((colony.evals, colony.sources.tolist()))

    idle = {"move": "none", "onlookers": "none", "scout": "none", "local_search": look}
    abcx.minimize(sphere, BOX, variant="abc", init=init, start=start, food_sources=4, cycles=1, **idle)
    assert seen[0][0] == evals
    assert all(row in seen[0][1] for row in init[-4:])


def test_a_parts_parameter_keeps_its_name(tmp_path, monkeypatch):
    seen = []

    @abcx.optimizer(init=0, journal=False, timeout=0.0, max_time=0, skip_repeats=False, workers=1)
    def named(f, lower, upper, budget, rng, p):
        seen.extend([p.init, p.journal, p.timeout, p.max_time, p.skip_repeats, p.workers, f(lower), f(lower)])

    monkeypatch.chdir(tmp_path)
    given = {"init": 3, "journal": True, "timeout": 0.5, "max_time": -1, "skip_repeats": True, "workers": 2}
    assert abcx.minimize(sphere, BOX, variant=named, **given).nfev == 2
    assert (seen[:6], list(tmp_path.iterdir())) == (list(given.values()), [])


def test_slow_evaluations_without_a_journal_get_one_note(clock, caplog, tmp_path):
    results._suggest_journal.cache_clear()

    def slow(x):
        time.sleep(0.021)  # longer than the time between pauses, so that each evaluation has one
        return clock.slow(x)

    with caplog.at_level(logging.WARNING):
        abcx.minimize(sphere, BOX, budget=100)
        abcx.minimize(slow, BOX, budget=15, journal=tmp_path / "run.jsonl")
        assert not caplog.messages
        for _ in range(2):
            abcx.minimize(slow, BOX, budget=15)
    assert ["journal=" in message for message in caplog.messages] == [True]


def test_minimize_leaves_the_global_generators_alone(tmp_path):
    before = random.getstate(), np.random.get_state()[1].tolist()
    abcx.minimize(sphere, BOX, budget=50, journal=tmp_path / "run.jsonl")
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


@pytest.mark.parametrize("skip_repeats", [False, True])
def test_minimize_counts_the_calls_that_gave_nan(skip_repeats):
    calls = Recorder(lambda x: np.nan if x[0] > 0 else sphere(x))
    found = abcx.minimize(calls, BOX, integrality=True, skip_repeats=skip_repeats, budget=300, seed=1)
    failed = sum(x[0] > 0 for x in calls.points)
    assert found.message.endswith(f" {failed} of {len(calls.points)} evaluations gave NaN.")
