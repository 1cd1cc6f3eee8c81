"""cma-abc on what its parts are for. The contract suite has the rest."""

import numpy as np
import pytest

import abcx
from abcx.phases.local_searches.covariance import distribution
from abcx.phases.part import Kind

from ...hive import Hive, Recorder

NO_BEES = {"move": "none", "onlookers": "none", "scout": "none", "local_search": "covariance"}


def best(*problem, **options):
    return abcx.minimize(*problem, variant="cma-abc", seed=1, **options)


def test_it_learns_a_rotated_valley_that_bees_alone_cannot_follow():
    valley = abcx.problem("elliptic", dim=10, shift=True, rotate=True)
    assert best(valley, budget=8000).fun < 1e-8
    assert best(valley, budget=8000, local_search="none").fun > 1


def test_the_bees_solve_a_separable_landscape_that_the_search_alone_cannot():
    bumps = abcx.problem("rastrigin", dim=20, shift=True)
    assert best(bumps, budget=8000).fun < 1e-8
    assert best(bumps, budget=8000, **NO_BEES).fun > 1


@pytest.mark.parametrize(("function", "ended"), [(lambda x: x @ x, False), (lambda x: x.sum() ** 2, True)])
def test_the_axis_search_ends_when_variables_interact(function, ended):
    hive = Hive([[1, 2, 3], [4, 5, 6]], function)
    move = hive.part(Kind.MOVE, "axes", axis_rate=0)
    for _ in range(4):
        move.run_on(hive.colony, 1)
    assert move.ended == ended
    assert ended or hive.colony.values[0] == pytest.approx(0, abs=1e-20)


def test_uneven_ranges_fixed_variables_integers_and_an_optimum_at_a_bound():
    bounds = [(0, 1e-6), (3, 3), (-1e6, 1e6), (-50, 50), (-50, 50), (0, 1)]
    calls = Recorder(
        lambda x: (
            (1e7 * x[0] - 4 + x[2] / 1e5) ** 2
            + (x[2] / 1e5 - 1) ** 2
            + abs(x[3] - 7)
            + abs(x[3] + x[4])
            - x[5]
        )
    )
    result = best(calls, bounds, integrality=[0, 0, 0, 1, 1, 0], budget=6000, **NO_BEES)
    assert result.fun == pytest.approx(-1, abs=1e-9)
    assert {point[1] for point in calls.points} == {3}


def test_every_variable_may_be_fixed():
    assert best(lambda x: x.sum(), [(0.5, 1.5), (2, 2)], integrality=[1, 0], budget=300).fun == 3


def test_past_its_limit_it_learns_scales_alone():
    valley = abcx.problem("elliptic", dim=distribution.MOST_CORRELATED + 1, shift=True)
    assert best(valley, budget=40_000, **NO_BEES).fun < 1e-8


def test_it_finds_a_constrained_optimum():
    problem = abcx.problem("cec2006/g07")
    assert best(problem, budget=200_000, target=problem.optimum + 1e-4).success


def test_the_search_improves_another_recipe():
    valley = abcx.problem("rosenbrock", dim=5)
    assert abcx.minimize(valley, variant="gabc", local_search="covariance", budget=8000, seed=1).fun < 1e-8


def test_the_fold_is_smooth_stays_in_the_box_and_can_be_undone():
    line = np.linspace(-3, 3, 6001)
    folded = np.array([distribution._folded(place) for place in line])
    assert 0 <= folded.min() < 1e-9 < 1 - 1e-9 < folded.max() <= 1
    assert np.abs(np.diff(folded, 2)).max() < 2e-5
    places = [0.0, 0.01, 0.5, 0.99, 1.0]
    assert [distribution._folded(distribution.unfolded(place)) for place in places] == pytest.approx(places)
