"""model-abc on what its parts are for. The contract suite has the rest."""

import math

import numpy as np
import pytest

import abcx
from abcx.phases.part import Kind

from ...hive import Hive, Recorder

BOX = [(-5, 5)] * 6
TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]
SEARCHES = ["quasi-newton", "screened-covariance"]


def best(*problem, **options):
    return abcx.minimize(*problem, **{"variant": "model-abc", "seed": 1, **options})


def valley(x):
    return float(np.logspace(0, 4, 6) @ (TURN @ (x - 1)) ** 2)


def beam(x):
    width, height = x
    return {"value": width * height, "constraints": [60 / (width * height**2) - 1, height - 3 * width]}


BEAM_BOX, LIGHTEST_BEAM = [(1, 5), (1, 10)], 3 * (60 / 9) ** (2 / 3)


def test_descents_solve_a_smooth_valley_on_a_small_budget():
    assert best(valley, BOX, budget=400).fun < 1e-8
    assert best(valley, BOX, budget=400, variant="cma-abc").fun > 1e-2


def test_screening_pays_where_there_are_no_slopes():
    def terraces(x):
        return math.ceil(4 * math.log(valley(x)))

    assert best(terraces, BOX, budget=900).fun < best(terraces, BOX, budget=900, screened=0).fun - 8


def test_the_bees_solve_a_separable_landscape_that_the_searches_alone_cannot():
    bumps = abcx.problem("rastrigin", dim=10, shift=True)
    assert best(bumps, budget=2000).fun < 1e-8
    assert best(bumps, budget=2000, move="none", onlookers="none", scout="none").fun > 1


def test_no_parabola_through_the_bounds_finds_an_optimum_at_the_centre():
    hive = Hive([[1, 2, 3], [4, 5, 6]], lambda x: float(np.sqrt(abs(x)).sum()))
    move = hive.part(Kind.MOVE, "all-axes")
    for _ in range(6):
        move.run_on(hive.colony, 1)
    assert not move.axes.ended
    assert np.abs(hive.calls.points).min() > 1e-3


def test_constraints_in_a_dict_give_the_same_run_as_functions_do():
    whole = best(beam, BEAM_BOX, budget=100)
    apart = best(
        lambda x: beam(x)["value"], BEAM_BOX, constraints=lambda x: beam(x)["constraints"], budget=100
    )
    search = abcx.search(BEAM_BOX, variant="model-abc", budget=100, seed=1)
    while not search.done:
        for x in search.ask(8):
            search.tell(x, beam(x))
    assert whole.maxcv == 0
    assert whole.fun == apart.fun == search.result.fun == pytest.approx(LIGHTEST_BEAM, rel=1e-6)


@pytest.mark.parametrize("name", ["g05", "g07", "g10"])
def test_it_solves_constrained_problems_in_100_evaluations_a_variable(name):
    problem = abcx.problem(f"cec2006/{name}")
    assert best(problem, budget=100 * problem.dim, target=problem.optimum * 1.0001).success


@pytest.mark.parametrize(
    "habit",
    [
        lambda x: float(f"{1 + valley(x):.6g}") - 1,
        lambda x: math.nan if x[0] + x[1] < 0.5 else valley(x),
        lambda x: valley(np.round(x, 2)),
    ],
    ids=["six digits", "nan", "plateaus"],
)
def test_it_copes_with_a_simulators_habits(habit):
    assert best(habit, BOX, budget=1800).fun < 1e-2


def test_integers_fixed_variables_and_uneven_ranges():
    unit = np.array([1, 1, 1e-6, 1e6, 1, 1])
    bounds = [(-5, 5), (1, 1), (-5e-6, 5e-6), (-5e6, 5e6), (-5, 5), (-5, 5)]
    calls = Recorder(lambda x: valley(x / unit))
    assert best(calls, bounds, integrality=[1, 0, 0, 0, 0, 0], budget=1500).fun < 1e-8
    assert all(x[0] == round(x[0]) and x[1] == 1 for x in calls.points)


def test_past_100_variables_it_goes_on_without_models():
    assert best(abcx.problem("sphere", dim=150, shift=True), budget=2000).fun < 1e-8


@pytest.mark.parametrize("search", SEARCHES)
def test_a_search_holds_its_turn_in_short_cycles_in_any_recipe(search):
    counts = []
    options = {"variant": "gabc", "food_sources": 5, "local_search": search, "budget": 1500}
    result = best(valley, BOX, callback=lambda so_far: counts.append(so_far.nfev), **options)
    assert result.fun < 1e-6
    assert np.median(np.diff(counts[:20])) < 30


def test_it_asks_for_its_points_in_groups_and_wastes_few():
    sizes = []

    def rosenbrock(x):
        sizes.append(x.shape[1])
        return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2, axis=0)

    result = best(rosenbrock, [(-5, 5)] * 10, budget=1000, vectorized=True)
    assert 1000 / sum(math.ceil(size / 8) for size in sizes) > 3.5
    assert result.unused < 50


def test_restarts_hop_between_integers_under_constraints():
    def process(x):  # each choice of the three switches fixes the two flows
        a, b, p, q, r = x
        return {
            "value": 2 * a + 3 * b + 1.5 * p + 2 * q - 0.5 * r,
            "constraints": [a + p - 1.6, 1.333 * b + q - 3, r - p - q],
            "equalities": [a * a + p - 1.25, b**1.5 + 1.5 * q - 3],
        }

    bounds, switches = [(0, 1.6), (0, 3), (0, 1), (0, 1), (0, 1)], [0, 0, 1, 1, 1]
    for seed in range(3):
        assert best(process, bounds, integrality=switches, budget=1000, seed=seed, target=7.668).success


def test_a_constraint_that_is_far_at_first_is_not_free_to_break():
    def cantilever(x):
        return {"value": 0.0624 * x.sum(), "constraints": [np.array([61, 37, 19, 7, 1]) @ x**-3 - 1]}

    for seed in range(5):
        assert best(cantilever, [(0.01, 100)] * 5, budget=500, seed=seed, target=1.341).success


def test_descents_leave_an_edge_without_slopes_to_the_other_search():
    def bowl(x):
        return float(((x - 1) ** 2).sum())

    for seed in range(3):
        options = {"bounds": [(-5, 5)] * 3, "budget": 300, "seed": seed}
        assert best(lambda x: math.nan if x.sum() > 1 else bowl(x), **options).fun < 1.5
        assert best(bowl, constraints=lambda x: float(x.sum() > 1), **options).fun < 3


def test_the_first_descent_starts_from_a_good_x0():
    def narrow_well(x):
        return -math.exp(-valley(x) / 50) + 1e-4 * float((x + 3) @ (x + 3))

    assert best(narrow_well, BOX, budget=200, x0=[1.05] * 6).fun < -0.98
    assert best(narrow_well, BOX, budget=200).fun > -0.5
