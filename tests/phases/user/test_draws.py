"""A part whose random numbers do not follow from the run's seed is warned of, with the line."""

import warnings

import pytest

import abcx

PART = """import random, types, abcx, numba, numpy as np
from numpy.random import normal
RNG = np.random.default_rng(1)
HELD = types.SimpleNamespace(rng=RNG, seed=1)
helper = lambda: random.random()
@abcx.move
@abcx.plain
def step(colony, i, p):
    {}
"""


def warned_lines(body):
    exec(compile(PART.format(body), "moves.py", "exec"), scope := {"__name__": "__main__"})
    with warnings.catch_warnings(record=True, action="always") as caught:
        abcx.minimize(lambda x: x[0], [(0, 1)], variant="abc", move=scope["step"], budget=1)
    return [(warning.filename, warning.lineno) for warning in caught]


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ("np.random.rand()", 9),
        ("random.gauss(0, 1)", 9),
        ("random.random()", 9),
        ("normal()", 9),
        ("RNG.normal()", 9),
        ("HELD.rng.normal(HELD.seed)", 9),
        ("np.random.default_rng().normal()", 9),
        ("[np.random.rand() for _ in range(2)]", 9),
        ("import random as r\n    r.random()", 10),
        ("from random import uniform\n    uniform(0, 1)", 9),
        ("helper()", 5),
        ("np.random.Generator(np.random.PCG64()).normal()", 9),
        ("random.seed()\n    random.random()", 9),
        ("from scipy.stats import cauchy\n    cauchy.rvs()", 10),
    ],
)
def test_a_draw_from_elsewhere_is_warned_of(body, line):
    assert warned_lines(body) == [("moves.py", line)]


@pytest.mark.parametrize(
    "body",
    [
        "colony.propose(0, colony.random() + colony.normal())",
        "np.random.default_rng(colony.below(1000)).normal()",
        "from scipy.stats import cauchy\n    cauchy.rvs(random_state=colony.below(1000))",
        "np.random.seed(colony.below(1000))\n    np.random.rand()",
    ],
)
def test_a_draw_that_follows_from_the_seed_is_not(body):
    assert warned_lines(body) == []
