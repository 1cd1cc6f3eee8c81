"""The BBOB suite through ioh."""

import sys

import numpy as np
import pytest

import abcx
from abcx.errors import InputError
from abcx.problems import describe, problem
from abcx.problems.suites import bbob

ioh = pytest.importorskip("ioh")


@pytest.mark.parametrize("number", bbob.TITLES)
def test_the_problem_is_iohs(number):
    p, theirs = problem(f"bbob/f{number}", 5, instance=3), ioh.get_problem(number, 3, 5)
    x = np.linspace(-4, 3, 5)
    assert (p.name, p(x), p.optimum) == (f"bbob/f{number}-i3", theirs(x), theirs.optimum.y)
    assert p(theirs.optimum.x) == pytest.approx(p.optimum, abs=p.acceptable_error)
    assert (p.lower[0], p.upper[0]) == bbob.BOUNDS


def test_iohs_counter_and_best_agree_with_ours(monkeypatch):
    theirs = ioh.get_problem(15, 1, 5)
    monkeypatch.setattr(ioh, "get_problem", lambda *_: theirs)
    result = abcx.minimize(problem("bbob/f15", 5), variant="abc", budget=1003, seed=1)
    assert theirs.state.evaluations == result.nfev == 1003
    assert theirs.state.current_best.y == result.fun


@pytest.mark.parametrize("settings", [{"dim": 1}, {"dim": 1000}, {"instance": 0}, {"rotate": True}])
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError) as caught:
        problem("bbob/f1", **settings)
    assert [caught.value.key] == list(settings)


def test_without_ioh_the_suite_is_described_and_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "ioh", None)
    assert "Katsuura" in describe("bbob")
    with pytest.raises(InputError, match=r"pip install .*\[ioh\]"):
        problem("bbob/f1")
