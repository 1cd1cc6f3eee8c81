"""One problem, called from several threads."""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import abcx
from abcx.answer import Answer
from abcx.engine.objective import PythonInstance
from abcx.problems import Problem


@pytest.fixture
def eager_switching():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(usual)


def yielding(x):
    time.sleep(0)
    return Answer(x[0], abs(x[1]))


def python_problem():
    box = {"lower": -np.ones(2), "upper": np.ones(2)}
    return Problem(name="own", title="own", **box, _instance=lambda: PythonInstance(2, yielding))


@pytest.mark.parametrize("name", ["bbob/f1", "cec2006/g05", "cec2017/f21", "meabc/f14", "python"])
def test_threads_get_their_own_values_and_violations(name, eager_switching):
    problem = python_problem() if name == "python" else abcx.problem(name)
    points = np.random.default_rng(1).uniform(problem.lower, problem.upper, (4, 1500, problem.dim))

    def measured(own):
        return [(problem(x), problem.violation(x)) for x in own], problem._threads.instance

    expected = [measured(own)[0] for own in points]
    with ThreadPoolExecutor(4) as pool:
        found, instances = zip(*pool.map(measured, points), strict=True)
    assert list(found) == expected
    assert problem._threads.instance not in instances  # a race is rare, so its cause is checked too
