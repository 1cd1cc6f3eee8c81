"""The quasi-Newton search's equations, on hand-made quadratics."""

import numpy as np
import pytest
import scipy.optimize

from abcx.phases.cholesky import Triangle
from abcx.phases.local_searches.newton.expansion import grain, norm
from abcx.phases.outputs import read_outputs
from abcx.phases.part import Kind

from ...hive import Hive

HESSIAN = np.array([[4.0, 1.0, 0.5], [1.0, 3.0, -1.0], [0.5, -1.0, 2.0]])
CENTRE, START = np.array([0.1, -0.2, 0.3]), np.array([0.3, 0.2, -0.1])


def bowl(x):
    return float(0.5 * (x - CENTRE) @ HESSIAN @ (x - CENTRE))


def descent(function=bowl, **problem):
    """Begun at START, in a box whose ranges are 1."""
    hive = Hive([START, -START], function, bound=0.5, problem=problem)
    hive.colony.objective.keep_constraints()
    search = hive.part(Kind.LOCAL_SEARCH, "quasi-newton")
    search.iteration.begin(hive.colony, START.copy(), 1.0)
    return hive, search.iteration


def test_a_triangle_factors_and_solves():
    triangle, vector = Triangle(rows=np.tril(HESSIAN)), np.array([1.0, 2.0, 3.0])
    for i in range(3):
        triangle.factor_row(i, 0.0)
    assert triangle.rows == pytest.approx(np.linalg.cholesky(HESSIAN))
    triangle.solve(vector, 3)
    triangle.solve_transposed(vector, 3)
    assert vector == pytest.approx(np.linalg.solve(HESSIAN, [1, 2, 3]))


def test_a_norm_survives_huge_entries():
    assert norm(np.array([3e200, 4e200])) == pytest.approx(5e200)


@pytest.mark.parametrize(("value", "rounding"), [(123.457, 1e-3), (-4.2e7, 1e6), (0.375, 0.125), (0.0, 0.0)])
def test_the_grain_is_how_a_value_was_rounded(value, rounding):
    assert grain(value) == pytest.approx(rounding)


def test_an_equality_is_two_inequalities_and_those_without_room_share_the_last_place():
    hive, _ = descent(constraints=[lambda x: -2.0], equalities=[lambda x: 0.5], equality_tolerance=0.1)
    score, roomy, tight = hive.colony.evaluate(CENTRE.copy()), np.zeros(5), np.zeros(2)
    assert read_outputs(hive.colony, score, roomy) == 4
    assert roomy[:4] == pytest.approx([0, -2, 0.4, -0.6])
    assert read_outputs(hive.colony, score, tight) == 2
    assert tight == pytest.approx([0, 0.4])


@pytest.mark.parametrize(("sides", "error"), [(1, 1e-3), (2, 1e-9)])
def test_probes_along_conjugate_directions_give_the_slopes_of_each_output(sides, error):
    hive, iteration = descent(constraints=[lambda x: x @ [1.0, -2.0, 3.0]])
    model = iteration.model
    model.hessian[:] = HESSIAN
    model.factorise()
    hive.calls.clear()
    assert model.measure_slopes(hive.colony, 1e-4, 0.0, 1.0, sides)
    assert len(hive.calls.points) == 3 * sides
    assert model.slopes[0] == pytest.approx(HESSIAN @ (START - CENTRE), abs=error)
    assert model.slopes[1] == pytest.approx([1, -2, 3])
    products = model.probes.rows @ HESSIAN @ model.probes.rows.T
    assert products == pytest.approx(np.diag(np.diag(products)), abs=1e-16)


def test_the_curvature_follows_bfgs():
    _, iteration = descent()
    step = np.array([0.1, 0.2, -0.1])
    change = HESSIAN @ step
    iteration.model.learn_curvature(step, change.copy())
    expected = np.eye(3) - np.outer(step, step) / (step @ step) + np.outer(change, change) / (step @ change)
    assert iteration.model.hessian == pytest.approx(expected)


def test_negative_curvature_is_damped_to_a_fifth_of_the_expected():
    _, iteration = descent()
    step = np.array([0.1, 0.2, -0.1])
    iteration.model.learn_curvature(step, -step)
    assert step @ iteration.model.hessian @ step == pytest.approx(0.2 * step @ step)
    assert np.linalg.eigvalsh(iteration.model.hessian).min() > 0


@pytest.mark.parametrize("seed", range(8))
def test_the_program_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    rows, slope, levels = rng.normal(size=(4, 3)), 3 * rng.normal(size=3), -0.3 * rng.random(4)
    hive, iteration = descent(constraints=[lambda x: rows @ x])
    model, program, step = iteration.model, iteration.program, np.zeros(3)
    model.hessian[:] = HESSIAN
    model.factorise()
    model.slopes[:5], model.steepness[:5] = [slope, *rows], 1.0
    program.pose(model)
    program.solve(hive.colony, model, np.array([0, *levels]), 1.0, step)
    expected = scipy.optimize.minimize(
        lambda d: slope @ d + 0.5 * d @ HESSIAN @ d,
        np.zeros(3),
        bounds=scipy.optimize.Bounds(-0.5 - START, 0.5 - START),
        constraints={"type": "ineq", "fun": lambda d: -levels - rows @ d},
        tol=1e-12,
    )
    assert step == pytest.approx(expected.x, abs=1e-5)


def test_a_descent_ends_on_a_curved_constraint_with_its_multiplier():
    hive, iteration = descent(lambda x: float(x.sum()), constraints=[lambda x: x @ x - 0.12])
    while iteration.going:
        iteration.advance(hive.colony)
    assert hive.colony.best_violation == 0
    assert hive.colony.best == pytest.approx([-0.2] * 3, abs=1e-4)
    assert iteration.multipliers[1] == pytest.approx(2.5, rel=1e-2)
    assert hive.colony.evals < 100


@pytest.mark.parametrize(("ripple", "rugged"), [(0.0, False), (0.05, True)])
def test_the_first_steps_tell_a_rugged_objective(ripple, rugged):
    hive, iteration = descent(lambda x: bowl(x) + ripple * np.sin(900 * x).sum())
    for _ in range(6):
        iteration.advance(hive.colony)
    assert iteration.is_rugged() == rugged
