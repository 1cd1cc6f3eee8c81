"""Dicts from the objective, ends by patience, noise, progress, and what a result holds."""

import itertools
import math
import threading

import numba
import numpy as np
import pytest

import abcx
from abcx.optimize import display

from ..hive import Recorder, sphere, whole_result

BOX = [(-5, 5)] * 3
RUN = {"variant": "abc", "budget": 300, "seed": 1}


def simulate(x):
    return {"value": sphere(x), "constraints": [1 - x[0], x[1]], "equalities": x[2] - 1, "half": x / 2}


def test_one_simulation_gives_the_value_the_constraints_and_outputs():
    calls, loose = Recorder(simulate), RUN | {"equality_tolerance": 0.5}
    found = abcx.minimize(calls, BOX, **loose)
    apart = abcx.minimize(
        sphere, BOX, constraints=lambda x: [1 - x[0], x[1]], equalities=lambda x: x[2] - 1, **loose
    )
    assert len(calls.points) == found.nfev == 300
    assert whole_result(found) == whole_result(apart) | {"outputs": {"half": (found.x / 2).tolist()}}


@pytest.mark.parametrize("options", [{}, {"integrality": True, "skip_repeats": True}, {"maximize": True}])
def test_outputs_are_the_best_points_also_from_a_journal(tmp_path, options):
    def with_failures(x):
        return math.nan if x[0] > 4 else {"value": sphere(x), "at": x, "gap": math.inf}

    for _ in range(2):
        found = abcx.minimize(with_failures, BOX, **RUN, **options, journal=tmp_path / "run.jsonl")
        assert found.outputs == {"at": found.x.tolist(), "gap": math.inf}


@pytest.mark.parametrize(
    ("returned", "says"),
    [
        ({"mass": 1.0}, r"keys \['mass'\].*under 'value'"),
        ({"value": 1.0, "constraint": [1.0]}, "Write 'constraints'"),
        ({"value": 1.0, "Equalities": [1.0]}, "Write 'equalities'"),
        ({"value": 1.0, "constraints": [True]}, "under 'constraints'"),
        ({"value": 1.0, "mesh": object()}, "under 'mesh'.*give its name"),
        ((1.0, [0.5]), "use a dict"),
    ],
)
def test_a_dict_that_cannot_be_read_is_refused(returned, says):
    with pytest.raises(abcx.AbcxError, match=says):
        abcx.minimize(lambda x: returned, BOX)


def test_a_best_point_that_escaped_the_constraints_gets_a_warning(caplog):
    abcx.minimize(lambda x: 1e9 if x[0] > 0 else {"value": 1.0, "constraints": [1.0]}, BOX, **RUN)
    assert "none at the best" in caplog.text


def test_a_compiled_constraint_that_is_listed_twice_is_called_once(capfd):
    @numba.njit
    def limit(x):
        print("called")
        return 1.0

    found = abcx.minimize(numba.njit(lambda x: x[0]), BOX, constraints=[limit, limit], **RUN | {"budget": 5})
    assert (capfd.readouterr().out.count("called"), found.maxcv) == (5, 2.0)


@pytest.mark.parametrize("variant", ["abc", "l-shade", "scipy-de"])
@pytest.mark.parametrize(("patience", "tol"), [(50, None), (50, 0.5), (None, 1e-3)])
def test_a_run_ends_when_patience_evaluations_have_gained_no_more_than_tol(variant, patience, tol):
    calls = Recorder(lambda x: 1 + sphere(x))
    found = abcx.minimize(calls, BOX, variant=variant, seed=1, patience=patience, tol=tol)
    best = np.minimum.accumulate(calls.values)
    last_gain = 0
    for n, value in enumerate(best):
        assert n - last_gain <= (patience or 1000)
        if best[last_gain] - value > (tol or 0) * value:
            last_gain = n
    assert found.nfev == len(best) == last_gain + 1 + (patience or 1000)
    assert (found.success, found.message) == (True, "The best value has stopped improving.")


def test_a_falling_violation_counts_as_a_gain():
    found = abcx.minimize(lambda x: 1.0, BOX, constraints=lambda x: sphere(x) - 1e-4, patience=300, seed=1)
    assert (found.success, found.nfev > 300) == (True, True)


def test_a_point_on_a_grid_shows_zero_as_zero_and_the_search_is_unchanged():
    calls = Recorder()
    found = abcx.minimize(calls, [(-0.3, 0.3)] * 2, steps=0.1, **RUN)
    assert found.x.tolist() == found.population[0].tolist() == [0, 0]
    assert min(calls.values) == 2 * (-0.3 + 3 * 0.1) ** 2 > 0


@pytest.mark.parametrize("variant", ["abc", "l-shade", "pso", "scipy-de"])
@pytest.mark.parametrize("cut_at", [3, 90, None])
def test_each_member_of_the_population_has_its_energy(variant, cut_at):
    def objective(x):
        if len(calls.points) == cut_at:
            raise StopIteration
        return calls(x)

    calls = Recorder()
    found = abcx.minimize(objective, BOX, **RUN | {"variant": variant}, maximize=True)
    energies = found.population_energies.tolist()
    assert energies == [sphere(x) for x in found.population] == sorted(energies, reverse=True)
    assert energies[0] <= found.fun


def test_progress_comes_by_the_clock_within_a_cycle(monkeypatch, capsys):
    shown = threading.Event()
    line = display.progress_line
    monkeypatch.setattr(display, "_SHORTEST_SECONDS", 0.001)
    monkeypatch.setattr(display, "progress_line", lambda *fields: (line(*fields), shown.set())[0])
    calls = Recorder(lambda x: float(len(calls.points) == 1 or shown.wait(600)))
    abcx.minimize(calls, BOX, **RUN, disp=True)
    out, err = capsys.readouterr()
    assert (out, err.splitlines()[0].endswith("1 of 300 evaluations, best 1")) == ("", True)
    assert err.endswith("300 of 300 evaluations, best 1. The evaluation budget is spent.\n")


def noisy_run(seed, **options):
    rng = np.random.default_rng(seed)
    calls = Recorder(lambda x: sphere(x) + rng.normal())
    return abcx.minimize(calls, BOX, **RUN | {"seed": seed} | options, noisy=True), calls


def test_under_noise_fun_is_within_three_standard_errors_in_95_runs_of_100():
    results = [noisy_run(seed)[0] for seed in range(100)]
    assert sum(abs(found.fun - sphere(found.x)) <= 3 * found.fun_error for found in results) >= 95


@pytest.mark.parametrize(
    "options", [{}, {"budget": 20}, {"variant": "scipy-de"}, {"maximize": True}, {"integrality": True}]
)
def test_under_noise_fun_is_the_mean_of_the_last_evaluations_alone(options):
    found, calls = noisy_run(1, **options)
    assert found.nfev == len(calls.points) == (RUN | options)["budget"]
    means = {n: np.mean(calls.values[-n:]) for n in range(10, 61)}
    (count, *_) = (n for n, mean in means.items() if math.isclose(mean, found.fun, rel_tol=1e-12))
    assert np.array_equal(calls.points[-count:], [found.x] * count)
    assert found.fun_error == pytest.approx(np.std(calls.values[-count:], ddof=1) / math.sqrt(count))


def test_under_noise_an_early_end_is_measured_again_unless_the_user_stopped_it():
    found, _ = noisy_run(1, budget=10**6, patience=100)
    assert found.nfev < 2000
    assert 0 < found.fun_error < 1
    found, _ = noisy_run(1, callback=lambda so_far: True)
    assert (math.isnan(found.fun_error), "luckiest" in found.message) == (True, True)
    for options, says in [({"budget": 19}, "20 or more"), ({"skip_repeats": True}, "Give only one")]:
        with pytest.raises(abcx.AbcxError, match=says):
            noisy_run(1, **options)


@pytest.mark.parametrize(
    ("now_and_then", "says"),
    [
        ({"value": math.inf}, "x gave an infinite value"),
        ({"value": 0, "constraints": [1]}, "infeasible at least once"),
    ],
)
def test_under_noise_a_fault_in_the_measurements_is_not_laid_on_the_search(now_and_then, says):
    turns = itertools.cycle([{}, {}, now_and_then])
    found = abcx.minimize(
        lambda x: {"value": sphere(x), "constraints": [0]} | next(turns), BOX, **RUN, noisy=True
    )
    assert (found.success, says in found.message) == (False, True)


def test_under_noise_outputs_are_those_of_x_even_if_the_last_measurement_fails():
    calls = Recorder(lambda x: math.nan if len(calls.points) == 300 else {"value": sphere(x), "at": x})
    for options in ({}, {"callback": lambda so_far: so_far.outputs["at"] == so_far.x.tolist()}):
        found = abcx.minimize(calls, BOX, **RUN, **options, noisy=True)
        assert found.outputs == {"at": found.x.tolist()}
    assert found.nit == 1
