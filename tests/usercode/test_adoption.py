"""Functions from a notebook, in a config."""

import threading

import pytest

import abcx
from abcx.config.loading import load_plan

CELL = """
import numba
import numpy as np
from scipy.optimize import Bounds, NonlinearConstraint
import abcx

CENTRE = np.array([1.0, 0.5])
last = None

class Bowl:
    depth = 2.0
    def at(self, x):
        return self.depth * squares(x - CENTRE)

@numba.njit
def squares(x):
    return x[0] ** 2 + x[1] ** 2

def cost(x, weights):
    global last
    last = x[0]
    return Bowl().at(x) * weights[0]

@abcx.optimizer(spread=1.0)
def guess(f, lower, upper, budget, rng, p):
    while True:
        f(rng.uniform(lower, upper) * p.spread)

@abcx.move(c=0.5, tries=abcx.state("size", dtype=int))
@abcx.plain
def nudge(colony, i, p):
    p.tries[i] += 1
    colony.propose(0, colony.sources[i, 0] + p.c * colony.normal())

entry = {"function": cost, "args": (np.ones(2),), "bounds": Bounds([-5, 0], [5, 1])}
entry["constraints"] = [lambda x: 2 - last, NonlinearConstraint(lambda x: x[1], 0.6, 1)]
config = {"variants": [{"name": "abc", "move": nudge}, guess], "problems": [entry], "runs": 1, "budget": 200}
"""


def notebook(text, session=1):
    """A session differs from the last in its files' names and its lines' numbers."""
    scope = {"__name__": "__main__"}
    exec(compile("\n" * session + text, f"/tmp/ipykernel_{session}/cell.py", "exec"), scope)
    return scope["config"]


@pytest.mark.slow
def test_a_notebooks_functions_run_and_resume_while_their_code_is_the_same(tmp_path):
    runs = abcx.run(notebook(CELL), tmp_path, jobs=1)
    assert runs[["variant", "problem", "violation"]].values.tolist() == [
        ["abc", "cost", 0],
        ["guess", "cost", 0],
    ]
    assert all(x[0] >= 2 and x[1] >= 0.6 for x in runs["x"])
    assert runs["best"].tolist() == pytest.approx([2 * ((x - [1, 0.5]) ** 2).sum() for x in runs["x"]])
    stored = (tmp_path / "runs.jsonl").read_bytes()
    abcx.run(notebook(CELL + "array = plain = normal = 3  # names of attributes", session=2), tmp_path)
    assert (tmp_path / "runs.jsonl").read_bytes() == stored

    edits = {"1.0, 0.5": "1.5, 0.5", "depth = 2": "depth = 3", "x[1] ** 2": "x[1] ** 4", "ones": "zeros"}
    edits |= {"2 - last": "3 - last", "0.6, 1": "0.7, 1", "* p.spread": "/ p.spread", "+= 1": "+= 2"}
    for old, new in edits.items():
        with pytest.raises(abcx.AbcxError, match=r"other settings:\n.*a function or value that it uses"):
            abcx.run(notebook(CELL.replace(old, new)), tmp_path)


def test_what_cannot_reach_a_worker_is_refused():
    lock = threading.Lock()
    entry = {"function": lambda x: lock.locked(), "bounds": [[0, 1]]}
    with pytest.raises(abcx.AbcxError, match=r"cannot be sent to a worker.*lock"):
        load_plan({"variants": "abc", "problems": [entry]})
