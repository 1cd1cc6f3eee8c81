"""CEC 2017 and CEC 2022 against the official programs' values, and against minionpy's copy of them."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import abcx
from abcx import problems
from abcx.errors import InputError
from abcx.problems.suites import cec
from abcx.problems.suites.cec.assembly import official_data

ROOT = Path(__file__).parents[3]
DIMS = {"cec2017": (10, 30, 50, 100), "cec2022": (10, 20)}
VALUES = {suite: pd.read_csv(ROOT / f"tests/data/{suite}_values.csv", comment="#") for suite in DIMS}
each_function = pytest.mark.parametrize("name", [name for suite in DIMS for name in problems.suite(suite)])


def split(name):
    suite, number = name.split("/f")
    return suite, int(number)


def oracle_point(name, dim, point):
    if point == "near":
        return official_data(*split(name), dim).shifts[0] + 0.01
    return -100 + 200 * ((np.arange(1, dim + 1) * 0.6180339887498949 + 0.37 * int(point)) % 1)


@each_function
def test_values_match_the_official_program(name):
    suite, number = split(name)
    rows = VALUES[suite].query(f"function == 'f{number}'")
    assert len(rows) == 8
    values = [
        abcx.problem(name, row.dim)(oracle_point(name, row.dim, row.point)) for row in rows.itertuples()
    ]
    np.testing.assert_allclose(values, rows["value"], rtol=1e-9)


@pytest.mark.slow
@each_function
def test_values_match_minionpy_at_every_dimension_and_distance(name):
    """Near a shift, no steep part or other component hides the rest. Far away, weights underflow."""
    (suite, number), rng = split(name), np.random.default_rng(1)
    reference = getattr(pytest.importorskip("minionpy"), f"{suite.upper()}Functions")
    for dim in DIMS[suite]:
        shifts = official_data(suite, number, dim).shifts
        near = [shift + rng.normal(0, size, dim) for shift in shifts for size in (0, 1e-6, 1e-3, 0.1, 3)]
        points = np.vstack([near, rng.uniform(-100, 100, (20, dim)), np.zeros(dim), rng.normal(0, 1e4, dim)])
        values = list(map(abcx.problem(name, dim), points))
        np.testing.assert_allclose(values, reference(number, dim)(points.tolist()), rtol=1e-9)


@each_function
def test_the_optimum_is_reached_whatever_was_evaluated_before(name):
    suite, number = split(name)
    for dim in DIMS[suite]:
        problem, (shifts, rotations, _) = abcx.problem(name, dim), official_data(suite, number, dim)
        best = shifts[0] + (np.linalg.solve(rotations[0], np.ones(dim)) if name == "cec2017/f9" else 0)
        value = problem(best)
        assert value == pytest.approx(problem.optimum, abs=1e-9, rel=0)
        assert np.isnan(problem(np.full(dim, np.nan)))
        assert problem(best) == value


@pytest.mark.slow
def test_a_cpu_without_wide_vectors_gives_the_same_values():
    script = "import abcx\nfor n in (6, 21): print(abcx.problem(f'cec2017/f{n}', 30)(range(30)))"
    environment = os.environ | {"NUMBA_CPU_NAME": "generic"}  # which has its own folder in the cache
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    expected = [abcx.problem(f"cec2017/f{n}", 30)(range(30)) for n in (6, 21)]
    np.testing.assert_allclose(np.array(output.split(), float), expected, rtol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("suite", DIMS)
def test_the_script_rebuilds_the_shipped_data(suite):
    pytest.importorskip("minionpy")
    rebuilt = runpy.run_path(str(ROOT / "scripts/cec_data.py"))["arrays"](suite)
    with np.load(Path(cec.__file__).parent / "data" / f"{suite}.npz") as shipped:
        np.testing.assert_equal(dict(shipped), rebuilt)


@pytest.mark.parametrize(
    ("name", "settings", "says"),
    [
        ("cec2017/f1", {"dim": 20}, "dim 10, 30, 50 and 100, not 20"),
        ("cec2022/f1", {"dim": 30}, "dim 10 and 20, not 30"),
        ("CEC2017/F02", {}, "withdrew"),
        ("cec2022/f1", {"rotate": True}, "does not take `rotate`"),
    ],
)
def test_what_the_competitions_lack_is_refused(name, settings, says):
    with pytest.raises(InputError, match=says):
        abcx.problem(name, **settings)


def test_a_description_has_the_parts_and_the_protocol():
    assert "Zakharov of 20% + Rosenbrock of 40% + Rastrigin of 40%" in problems.describe("cec2017/f11")
    for name in ("cec2022", "cec2022/f9"):
        assert "200,000 at D=10, 1,000,000 at D=20" in problems.describe(name)
