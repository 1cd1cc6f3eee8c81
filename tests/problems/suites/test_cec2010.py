"""The CEC'2010 suite against the official program's values, and against its definition in plain NumPy."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import abcx
from abcx.problems.suites.cec2010.functions import FUNCTIONS

DATA = Path(__file__).parents[2] / "data"
VALUES = pd.read_csv(DATA / "cec2010_values.csv", comment="#")
HEADS = pd.read_csv(DATA / "cec2010_instance_heads.csv", comment="#", index_col="function")
each_function = pytest.mark.parametrize("number", range(1, 21))

BASES = {
    "elliptic": lambda v: np.sum(1e6 ** np.linspace(0, 1, len(v)) * v**2),
    "Rastrigin": lambda v: np.sum(v**2 + 20 * np.sin(np.pi * v) ** 2),
    "Ackley": lambda v: (
        20 - 20 * np.exp(-0.2 * np.sqrt(np.mean(v**2))) + np.e - np.exp(np.mean(np.cos(2 * np.pi * v)))
    ),
    "Schwefel 1.2": lambda v: np.sum(np.cumsum(v) ** 2),
    "Rosenbrock": lambda v: np.sum(100 * (v[:-1] ** 2 - v[1:]) ** 2 + (v[:-1] - 1) ** 2),
}


def by_definition(number, x):
    function = FUNCTIONS[number]
    shift, order, rotation = function.data
    base, z = BASES[function.base.title], x - shift
    if not len(order):
        return base(z)
    grouped, rest = np.split(z[order], [50 * function.count])
    groups = grouped.reshape(-1, 50) @ (rotation[:, :50] if len(rotation) else np.eye(50))
    separable = (base(rest) if len(rotation) else np.sum(rest**2)) if len(rest) else 0
    return function.weight * sum(map(base, groups)) + separable


def minimiser(number):
    function = FUNCTIONS[number]
    point = function.data.shift.copy()
    if number in (8, 13, 18, 20):
        point[np.concatenate(function.groups()[: function.count])] += 1
    return point


def oracle_point(problem, name):
    if name == "zero":
        return np.zeros(1000)
    share = (np.arange(1, 1001) * 0.6180339887498949 + int(name) * 0.37) % 1
    return problem.lower + (problem.upper - problem.lower) * share


@each_function
def test_values_match_the_official_program(number):
    problem, expected = abcx.problem(f"cec2010/f{number}"), VALUES[VALUES["function"] == f"F{number}"]
    assert len(expected) == 4
    values = [problem(oracle_point(problem, name)) for name in expected["point"]]
    np.testing.assert_allclose(values, expected["value"], rtol=1e-11)


@each_function
def test_data_match_the_official_program(number):
    (shift, order, rotation), head = FUNCTIONS[number].data, HEADS.loc[f"F{number}"]
    np.testing.assert_allclose(shift[:3], head[["o0", "o1", "o2"]], rtol=0, atol=1e-12)
    assert list(order[:3]) == list(head[["p0", "p1", "p2"]].dropna())
    corner = rotation[[0, 0, 1], [0, 1, 0]] if len(rotation) else []
    np.testing.assert_allclose(corner, head[["m00", "m01", "m10"]].dropna(), rtol=0, atol=1e-10)


@each_function
def test_the_optimum_is_zero_and_in_the_box(number):
    problem, point = abcx.problem(f"cec2010/f{number}"), minimiser(number)
    assert 0 <= problem(point) < 1e-20
    assert ((problem.lower <= point) & (point <= problem.upper)).all()


@each_function
def test_each_variable_has_its_own_weight_and_place(number):
    """One variable at a time leaves the optimum, so that the heavy groups cannot hide a fault in the rest."""
    problem, best = abcx.problem(f"cec2010/f{number}"), minimiser(number)
    for j in np.random.default_rng(number).choice(1000, 60, replace=False):
        x = best.copy()
        x[j] += 0.3
        assert problem(x) == pytest.approx(by_definition(number, x), rel=1e-6)


@each_function
def test_groups_share_out_the_variables_and_do_not_interact(number):
    problem = abcx.problem(f"cec2010/f{number}")
    assert sorted(np.concatenate(problem.groups)) == list(range(1000))
    assert {len(group) for group in problem.groups} == ({1000} if number >= 19 else {50})
    if number >= 4 and len(problem.groups) > 1:
        best = minimiser(number)
        first, second = (np.isin(np.arange(1000), group) * 0.1 for group in problem.groups[:2])
        assert problem(best + first + second) == pytest.approx(problem(best + first) + problem(best + second))


@pytest.mark.parametrize("number", [4, 11, 15, 17, 20])
def test_a_call_leaves_nothing_behind(number):
    problem = abcx.problem(f"cec2010/f{number}")
    instance, x = problem._instance(), oracle_point(problem, 1)
    given, value = x.copy(), instance.value(x)
    assert np.isnan(instance.value(np.full(1000, np.nan)))
    assert instance.value(x) == value
    np.testing.assert_array_equal(x, given)


def test_classes_and_titles():
    classes = ["I"] * 3 + ["II"] * 5 + ["III"] * 5 + ["IV"] * 5 + ["V"] * 2
    assert [FUNCTIONS[number].category for number in range(1, 21)] == classes
    assert FUNCTIONS[10].title == "Shifted Rastrigin, 10 rotated groups of 50"
    assert len({function.title for function in FUNCTIONS.values()}) == 20


@pytest.mark.slow
def test_a_cpu_without_wide_vectors_gives_the_same_values():
    script = "import abcx\nfor n in (14, 17): print(abcx.problem(f'cec2010/f{n}')([0] * 1000))"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic"}  # which has its own folder in the cache
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    expected = VALUES[VALUES["function"].isin(["F14", "F17"]) & (VALUES["point"] == "zero")]["value"]
    np.testing.assert_allclose(np.array(output.split(), float), expected, rtol=1e-11)
