"""CEC 2006 against values recorded from pygmo 2.20.0."""

import csv
from pathlib import Path

import numpy as np
import pytest

from abcx.problems import problem
from abcx.problems.suites.cec2006 import MEMBERS


def rows(name):
    lines = (Path(__file__).parents[2] / "data" / name).read_text().splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


META = {row["function"]: row for row in rows("cec2006_meta.csv")}
VALUES = rows("cec2006_values.csv")


@pytest.mark.parametrize("name", META)
def test_matches_the_recorded_values(name):
    p, meta = problem(f"cec2006/{name}"), META[name]
    lower, upper, best = (np.array(meta[key].split(), float) for key in ("lower", "upper", "best_x"))
    np.testing.assert_array_equal([p.lower, p.upper, MEMBERS[name].best_point(p.dim)], [lower, upper, best])
    assert (p.optimum, p.acceptable_error, p.constrained) == (float(meta["best_objective"]), 1e-4, True)
    assert (MEMBERS[name].inequalities, MEMBERS[name].equalities) == (int(meta["n_ineq"]), int(meta["n_eq"]))
    recorded = [row for row in VALUES if row["function"] == name]
    assert len(recorded) == 4
    for row in recorded:
        x = best
        if row["point"] != "best":
            t = np.arange(1, p.dim + 1) * 0.6180339887498949 + int(row["point"]) * 0.37
            x = lower + (upper - lower) * (t - np.floor(t))
        assert p(x) == pytest.approx(float(row["objective"]), rel=1e-9)
        assert p.violation(x) == pytest.approx(float(row["violation"]), rel=1e-9, abs=1e-11)


@pytest.mark.slow
@pytest.mark.parametrize("name", META)
def test_matches_pygmo_on_both_sides_of_the_constraints(name):
    pygmo = pytest.importorskip("pygmo")
    reference = pygmo.problem(pygmo.cec2006(int(name[1:])))
    p, best = problem(f"cec2006/{name}"), MEMBERS[name].best_point(reference.get_nx())
    rng = np.random.default_rng(1)
    for share in [*np.logspace(-6, 0, 200), *np.ones(200)]:
        x = best + share * (rng.uniform(p.lower, p.upper) - best)
        value, h, g = np.split(reference.fitness(x), [1, 1 + reference.get_nec()])
        violation = np.maximum(g, 0).sum() + np.maximum(abs(h) - 1e-4, 0).sum()
        assert (p(x), p.violation(x)) == pytest.approx((value[0], violation), rel=1e-9, abs=1e-9)


def test_the_equality_tolerance_can_be_set():
    x = [0.5, 0.251]
    assert problem("cec2006/g11").violation(x) == pytest.approx(9e-4)
    assert problem("cec2006/g11", equality_tolerance="1e-2").violation(x) == 0
    assert problem("cec2006/g11", equality_tolerance=0).violation(x) == pytest.approx(1e-3)


def test_g14_is_continuous_on_its_lower_bounds():
    p = problem("cec2006/g14")
    assert p([0, *[1] * 9]) == pytest.approx(p([1e-300, *[1] * 9]))


def test_an_undefined_constraint_is_not_met():
    assert problem("cec2006/g20").violation(np.zeros(24)) == np.inf


@pytest.mark.parametrize("name", MEMBERS)
def test_each_constraint_is_noted_and_they_add_up_to_the_violation(name):
    p, known = problem(f"cec2006/{name}"), MEMBERS[name]
    instance = p._instance()
    instance.keep_constraints()
    for x in np.random.default_rng(1).uniform(p.lower, p.upper, (2, p.dim)):
        answer = instance.answer(x)
        assert (len(answer.inequalities), len(answer.equalities)) == (known.inequalities, known.equalities)
        excesses = [*answer.inequalities, *(np.abs(answer.equalities) - 1e-4)]
        assert answer.violation == pytest.approx(np.maximum(excesses, 0).sum(), rel=1e-12)
