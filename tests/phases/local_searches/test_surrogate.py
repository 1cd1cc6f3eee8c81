"""The model that screens CMA-ES's samples, on hand-made points."""

import math

import numpy as np
import pytest

from abcx.phases.local_searches.covariance.distribution import Distribution
from abcx.phases.local_searches.covariance.surrogate import Surrogate

from ...hive import Hive

PLACES = 0.5 + 0.1 * np.random.default_rng(1).normal(size=(60, 3))


def fitted(outputs, places=PLACES[:40]):
    normal = Distribution(Hive(np.zeros((2, 3))).colony)
    normal.begin(np.zeros(3), 0.1, 6)
    model = Surrogate(3, 2)
    for place in places:
        row = np.array(outputs(place))
        model.add(place, row, len(row) if np.isfinite(row).all() else 0)
    model.fit(normal, True)
    return model, normal


def predicted(model, normal, place):
    point = np.zeros(3)
    model.whiten(normal, place, point)
    return model.predict(point)


def valley(x):
    return 10 * (x[0] - x[1]) ** 2 + (x.sum() - 1.4) ** 2


def test_distances_are_mahalanobis_distances():
    model, normal = fitted(lambda x: [valley(x)])
    correlation = np.array([[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]])
    normal.factor[:], normal.scales[:] = np.linalg.cholesky(correlation).T, [1, 2, 3]
    away = (PLACES[0] - 0.5) / (0.1 * normal.scales)
    expected = away @ np.linalg.solve(correlation, away) / 3
    assert model.whiten(normal, PLACES[0], np.zeros(3)) == pytest.approx(expected)


def test_the_kernel_is_quadratic_plus_matern():
    model, _ = fitted(lambda x: [valley(x)], PLACES[:5])
    z, factor = model.whitened[:5], np.tril(model.factor.rows[:5, :5])
    r, squares = np.linalg.norm(z[:, None] - z, axis=2), (z**2).sum(axis=1)
    kernel = (1 + z @ z.T) ** 2 + np.outer(squares, squares) + (1 + r + r**2 / 3) * np.exp(-r)
    assert factor @ factor.T == pytest.approx(kernel, rel=1e-5)


def test_it_predicts_the_value_and_a_constraint_at_new_points():
    model, normal = fitted(lambda x: [valley(x), x[0] - 0.5])
    for place in PLACES[40:]:
        violation, value = predicted(model, normal, place)
        assert violation == pytest.approx(max(place[0] - 0.5, 0), abs=2e-3)
        assert value == pytest.approx(model.warped(valley(place)), rel=0.05, abs=0.05)


def test_the_warp_is_logarithmic_only_where_values_explode():
    assert fitted(lambda x: [valley(x)])[0].knee == 1e3
    model, _ = fitted(lambda x: [math.exp(30 * x.sum())])
    assert model.knee < 1e3
    assert model.warped(model.lowest + 5 * model.typical) == pytest.approx(
        model.knee * math.log(1 + 5 / model.knee)
    )


def test_nan_counts_as_the_worst_value():
    model, normal = fitted(lambda x: [math.nan if x[2] == PLACES[7, 2] else valley(x)])
    worst = max(map(valley, np.delete(PLACES[:40], 7, axis=0)))
    assert predicted(model, normal, PLACES[7])[1] == pytest.approx(model.warped(worst), rel=0.1)


def test_it_remembers_only_the_latest_points():
    model, _ = fitted(lambda x: [valley(x)], PLACES)
    assert (model.first, model.size) == (20, 40)
