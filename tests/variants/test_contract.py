"""What every variant and baseline must do, whatever its recipe."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import abcx
from abcx import problems, solver
from abcx.calling.callers.executor import ExecutorCalls
from abcx.calling.stand_in import CallOptions
from abcx.errors import AbcxError, InputError
from abcx.phases import bees
from abcx.solver.registry import VARIANTS
from abcx.variants.variant import Variant

from ..hive import Recorder, assembled, sphere
from .own import OWN

SN = 6
BOX = [(-5.0, 3.0), (0.5, 2.0), (-1.0, 10.0), (-4.0, -2.0)]
# Small and restless, so that scouts and every local search run within a few hundred evaluations.
RESTLESS = {
    "food_sources": SN,
    "limit": 3,
    "generations": 3,
    "group_size": 2,
    "pattern_interval": 1,
    "ratio": 0.5,
    "jump_rate": 0.5,
    "tau3": 0.3,
    "tau4": 0.6,
    "chaos_steps": 20,
    "popsize": 3,
}
RECIPES = [name for name, variant in VARIANTS.items() if isinstance(variant, Variant)]
every_variant = pytest.mark.parametrize("name", [*VARIANTS, *OWN])
every_recipe = pytest.mark.parametrize("name", RECIPES)


def bumpy(x):
    return float(np.sum((x - 0.7) ** 2 + np.sin(5 * x)))


def task_of(function, bounds=BOX, **options):
    task = problems.from_callable(function, bounds, **options)
    return replace(task, groups=tuple(np.array_split(np.arange(task.dim), min(task.dim, 2))))


def solve(name, task, budget=600, seed=1, settings=None, **limits):
    variant, parts = OWN.get(name, (name, {}))
    spec = solver.resolve(variant, parts, RESTLESS | (settings or {}))
    return solver.solve(spec, task, seed=np.random.SeedSequence(seed), budget=budget, **limits)


@every_variant
@pytest.mark.parametrize("budget", [1, SN - 1, SN, SN + 1, 1003])
def test_the_objective_is_called_exactly_budget_times(name, budget):
    calls = Recorder(bumpy)
    result = solve(name, task_of(calls), budget)
    assert len(calls.values) == result["evals"] == budget
    assert result["stop"] == "budget"


@pytest.mark.slow
@every_variant
@pytest.mark.parametrize(
    "constraints", [(), lambda x: [x[0] + x[2] - 1, 1 - x[1]]], ids=["free", "constrained"]
)
def test_the_record_is_the_same_for_1_2_and_8_workers(name, constraints, shuffled, caplog):
    task = task_of(bumpy, constraints=constraints)
    sequential = solve(name, task, 300)
    for workers in (1, 2, 8):
        pool = shuffled(workers, seed=workers)
        caller = ExecutorCalls(pool, (task._python.at, {}), np.random.SeedSequence(1))
        record = solve(name, task, 300, options=CallOptions(caller=caller, parallel=True))
        assert record.pop("unused") == pool.submitted - record["evals"] < 30
        assert record == sequential
    assert "depends on more than its seed" not in caplog.text
    assert (pool.most_at_once > 1) != ("one point at a time" in caplog.text)


@every_variant
def test_the_best_of_all_calls_survives_every_scout(name):
    calls = Recorder(bumpy)
    result = solve(name, task_of(calls), settings={"limit": 1})
    assert result["best"] == min(calls.values) == bumpy(np.array(result["x"]))
    assert result["best_evals"] == 1 + int(np.argmin(calls.values))


@every_recipe
def test_stored_values_match_stored_points_after_every_phase(name):
    colony, start, phases = assembled(name, task_of(bumpy), 10**6, **RESTLESS)
    for cycle, phase in [(0, start), *((cycle, phase) for cycle in range(1, 25) for phase in phases)]:
        colony.cycle = cycle
        phase.run(colony)
        assert colony.values.tolist() == [bumpy(x) for x in colony.sources]


def having(slot, *parts):
    """The recipes whose slot is filled, with one of `parts` if any are given."""
    filled = {name: VARIANTS[name].recipe.get(slot) for name in RECIPES}
    return pytest.mark.parametrize(
        "name", [n for n, part in filled.items() if part in (parts or [part]) and part]
    )


def started(name, loop, function=bumpy, **settings):
    """A started colony, the phase that runs one loop of bees, and the calls from here on."""
    calls = Recorder(function)
    colony, start, phases = assembled(name, task_of(calls), 10**6, **RESTLESS | settings)
    start.run(colony)
    calls.clear()
    return colony, next(phase for phase in phases if phase.code == loop.code), calls


@having("onlookers")
@pytest.mark.parametrize("values", [[-10, -5, -1], [-1, 1, 5]])
def test_negative_objectives_give_finite_weights_that_fall(name, values):
    colony, onlookers, _ = started(name, bees.onlookers)
    colony.values[:] = [*values, 6, 7, 8]
    onlookers.rule.run(colony)
    weighed = 1 if name == "dfs-abc-elite" else SN - 1  # it weighs the elite alone
    assert np.all(np.diff(colony.weights[: weighed + 1]) < 0)
    assert 0 < colony.weights[weighed - 1] <= colony.weights[0] <= 1


@having("onlookers")
def test_there_are_exactly_sn_onlookers_and_each_failure_counts_once(name):
    colony, onlookers, calls = started(name, bees.onlookers, limit_in="moves")
    colony.values[:] = -100 - np.arange(SN)  # out of every move's reach
    onlookers.run(colony)
    assert len(calls.values) == SN
    assert colony.trials.sum() == SN
    if name != "quick-abc":  # whose onlookers move on to a neighbour
        assert colony.trials.tolist() == np.bincount(onlookers.visits[:SN], minlength=SN).tolist()


@having("scout")
def test_of_two_exhausted_sources_one_is_replaced_in_a_cycle(name):
    colony, scout, calls = started(name, bees.scouting)
    colony.trials[:] = [0, 9, 0, 9, 0, 0]
    scout.run(colony)
    assert (len(calls.values), colony.trials.tolist()) == (1, [0, 0, 0, 9, 0, 0])


@having("move", "basic", "gbest")
def test_with_two_sources_a_bee_moves_one_coordinate_by_the_other(name):
    two = {"food_sources": 2, "c": 0, "scout": "none", "onlookers": "none"}
    colony, employed, calls = started(name, bees.employed, lambda x: 1.0, **two)
    for _ in range(20):
        employed.run(colony)
    moved = np.reshape(calls.points, (20, 2, -1)) != colony.sources  # its own partner, a bee would stay put
    assert (moved.sum(axis=2) == 1).all()


@every_variant
def test_no_point_leaves_an_uneven_box_with_the_optimum_in_a_corner(name):
    lower, upper = np.transpose(BOX)

    def guarded(x):
        assert np.all((lower <= x) & (x <= upper))
        return float(x[0] - x[1] + x[2] - x[3])

    assert solve(name, task_of(guarded), 1003)["best"] < -2  # the corner has -6, and the centre 5.25


@every_variant
def test_integers_are_whole_and_reach_both_ends(name):
    seen = set()
    for sign in (1, -1):
        calls = Recorder(lambda x, sign=sign: sign * x[0] + (x[1] - 1) ** 2)
        solve(name, task_of(calls, [(-2, 2), (0, 3)], integrality=[True, False]), 300)
        seen |= {point[0] for point in calls.points}
    assert {-2, 2} <= seen <= {-2, -1, 0, 1, 2}


@every_variant
def test_steps_count_from_the_lower_bound(name):
    calls = Recorder(bumpy)
    solve(name, task_of(calls, [(0.125, 1.2), (0, 3)], steps=[0.25, 0]), 200)
    assert {point[0] for point in calls.points} <= {0.125, 0.375, 0.625, 0.875, 1.125}


@every_variant
@pytest.mark.parametrize("bad", [math.nan, math.inf])
def test_a_hole_in_half_the_box_leaves_a_finite_best(name, bad):
    calls = Recorder(lambda x: bad if x[0] > -1 else bumpy(x))
    result = solve(name, task_of(calls))
    assert result["best"] == np.nanmin(calls.values) < math.inf


@every_variant
def test_a_run_of_nothing_but_nan_ends_and_fails(name):
    calls = Recorder(lambda x: math.nan)
    with pytest.raises(AbcxError, match="NaN at all 300 points"):
        solve(name, task_of(calls, optimum=0, acceptable_error=1), 300)
    assert len(calls.values) == 300


@every_variant
@pytest.mark.parametrize("value", [0.0, -math.inf, math.inf, -1e308])
@pytest.mark.filterwarnings("ignore:To this variant, all values beyond")
def test_a_flat_objective_spends_its_budget(name, value):
    result = solve(name, task_of(lambda x: value), 300)
    assert (result["evals"], result["best"]) == (300, value)


@every_variant
def test_maximising_f_is_minimising_minus_f_point_for_point(name):
    up, down = Recorder(lambda x: -bumpy(x)), Recorder(bumpy)
    highest, lowest = solve(name, task_of(up, maximize=True), 300), solve(name, task_of(down), 300)
    assert np.array_equal(up.points, down.points)
    assert highest["best"] == -lowest["best"] == max(up.values)


@every_variant
def test_a_seed_repeats_and_global_random_state_is_untouched(name):
    before = random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]
    first, again, other = (solve(name, task_of(bumpy), 200, seed) for seed in (1, 1, 2))
    assert first == again != other
    assert before == (random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2])


@every_variant
def test_changing_the_given_array_changes_nothing(name):
    def vandal(x):
        value = bumpy(x)
        x[:] = 1e9
        return value

    assert solve(name, task_of(vandal), 200) == solve(name, task_of(bumpy), 200)


@every_variant
def test_the_run_stops_at_the_first_success(name):
    calls = Recorder(sphere)
    task = task_of(calls, [(-1, 1)] * 2, optimum=0, acceptable_error=0.01)
    result = solve(name, task, 5000, stop_at_target=True)
    assert result["success_evals"] == result["evals"] == len(calls.values)
    assert calls.values[-1] <= 0.01 < min(calls.values[:-1])
    assert result["stop"] == "target"


@every_variant
def test_checkpoints_and_trace_hold_the_best_so_far(name):
    calls = Recorder(bumpy)
    result = solve(name, task_of(calls), 500, checkpoints=(1, 77, 500))
    so_far = np.minimum.accumulate(calls.values)
    assert [point["best"] for point in result["checkpoints"]] == so_far[[0, 76, 499]].tolist()
    evals = result["trace"]["evals"]
    assert result["trace"]["best"] == so_far[np.array(evals) - 1].tolist()
    assert (evals[0], evals[-1]) == (1, result["best_evals"])


@every_variant
def test_a_limit_in_cycles_ends_the_run(name):
    result = solve(name, task_of(bumpy), 10**6, cycles=3)
    assert (result["cycles"], result["stop"]) == (3, "cycles")


@every_variant
@pytest.mark.parametrize("rule", ["deb", "constant-penalty", "linear-penalty"])
def test_the_result_is_the_best_feasible_call_under_every_rule(name, rule):
    calls = Recorder(sphere)
    task = task_of(calls, [(-2, 2)] * 3, constraints=[lambda x: 1 - x[0]])
    # The penalty is too weak on purpose: the search then prefers infeasible points, and the result must not.
    result = solve(name, task, settings={"constraint_rule": rule, "penalty": 0.5})
    feasible = [value for point, value in zip(calls.points, calls.values, strict=True) if point[0] >= 1]
    assert (result["best"], result["violation"], len(calls.values)) == (min(feasible), 0, 600)


@every_variant
def test_an_infeasible_best_says_so_and_is_no_success(name):
    calls = Recorder(sphere)
    task = task_of(calls, [(-2, 2)] * 2, constraints=[lambda x: 3 - x[0]], optimum=0, acceptable_error=100)
    result = solve(name, task, 300)
    assert result["violation"] == min(3 - point[0] for point in calls.points) > 0
    assert result["success"] is False


@every_variant
def test_one_dimension_works(name):
    assert solve(name, task_of(sphere, [(-1, 2)]), 400)["best"] < 0.01


@every_variant
def test_an_exception_in_the_objective_propagates(name):
    calls = Recorder(lambda x: math.sqrt(3 - len(calls.values)))
    with pytest.raises(ValueError, match="math domain"):
        solve(name, task_of(calls))


@every_recipe
def test_the_smallest_colony_runs_and_a_smaller_one_is_refused_by_name(name):
    for size in range(1, 5):
        try:
            assert solve(name, task_of(bumpy), 300, settings={"food_sources": size})["evals"] == 300
        except InputError as error:
            assert f"of {name} needs at least" in str(error)
            assert size < 4


@pytest.mark.parametrize("name", sorted(set(RECIPES) - {"random-search"}))
def test_each_search_beats_random_sampling_on_shifted_rastrigin(name):
    problem = abcx.problem("rastrigin", dim=10, shift=True)
    problem = replace(problem, groups=(np.arange(5), np.arange(5, 10)))
    errors = [
        solver.solve(solver.resolve(variant), problem, seed=np.random.SeedSequence(1), budget=100_000)[
            "error"
        ]
        for variant in (name, "random-search")
    ]
    assert errors[0] < errors[1] / 2


def test_cma_es_keeps_its_population_bounded_on_a_plateau():
    result = abcx.minimize(lambda x: 1.0, [(0, 1)] * 2, variant="cma-es", cycles=30, seed=1)
    assert 30 * 6 < result.nfev <= 30 * 32 * 6


def test_an_optimizer_that_returns_early_says_so():
    once = abcx.optimizer(lambda f, lower, upper, budget, rng, p: f(lower))
    result = abcx.minimize(sphere, BOX, variant=once)
    assert (result.nfev, result.success) == (1, True)
    assert "returned before" in result.message
