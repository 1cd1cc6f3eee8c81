"""A slip in a user's part gets a message with its file and line, and harms nothing."""

import sys

import pytest

import abcx

from ...hive import Recorder

HEAD = """import abcx, numba, numba.extending, numpy as np
TABLE = np.zeros(3)
read, see = (mark(lambda x: x[5]) for mark in (numba.njit, numba.extending.register_jitable))
"""
ARGUMENTS = {"move": "colony, i, p", "scout": "colony, i, p", "optimizer": "f, lower, upper, budget, rng, p"}
BODY = 7  # the line


def refusal(folder, body, slot="local_search", declared="", plain=False, **settings):
    mode = "@abcx.plain" if plain else "# compiled"
    head = f"{HEAD}@abcx.{slot}({declared})\n{mode}\ndef mine({ARGUMENTS.get(slot, 'colony, p')}):\n"
    (folder / "parts.py").write_text(head + "".join(f"    {line}\n" for line in body.split("\n")))
    key, calls = "variant" if slot == "optimizer" else slot, Recorder()
    options = {"variant": "abc", "budget": 200, key: f"{folder}/parts.py:mine"} | settings
    with pytest.raises(abcx.AbcxError) as caught:
        abcx.minimize(calls, [(0, 1)] * 2, seed=1, **options)
    assert len(calls.values) <= 200
    return str(caught.value)


@pytest.mark.slow
@pytest.mark.parametrize("plain", [False, True], ids=["compiled", "plain"])
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("colony.size += 1", "colony.size is read-only"),
        ("colony.evals = 0", "colony.evals is read-only"),
        ("colony.values[0] = 0", "read-only"),
        ("colony.evaluate(np.zeros(3))", "one value for each coordinate"),
        ("colony.evaluate(colony.sources)", "point"),
        ("colony.propose(0, colony.sources[colony.size, 0])", "out of bounds"),
        ("while True: colony.remove(0)", "fewer than the 4 sources"),
        ("colony.log('', 1)", "name has 1 to 40"),
    ],
)
def test_a_slip_names_its_line(tmp_path, body, words, plain):
    message = refusal(tmp_path, body, plain=plain)
    assert f"parts.py, line {BODY}: " in message
    assert words in message


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("colony.sources.mean(axis=0)", "axis"),
        ("if colony.evaluate(colony.best) < colony.values[0]: pass", "colony.score(i)"),
        ("TABLE[0] = 1", "global TABLE. Declare it as an abcx.state"),
        ("colony.objective.value(colony.best)", "no member 'objective'"),
        ("p.code = 0", "code"),
        ("return colony.best", "returns a value"),
    ],
)
def test_what_does_not_compile_says_why(tmp_path, body, words):
    message = refusal(tmp_path, body)
    assert f"parts.py, line {BODY}: 'mine' does not compile" in message
    assert words in message
    assert "@abcx.plain" in message


@pytest.mark.parametrize("helper", ["read", "see"])
def test_indices_are_checked_in_helpers(tmp_path, helper):
    assert "parts.py, line 3: index is out of bounds" in refusal(tmp_path, f"{helper}(colony.best)")


@pytest.mark.parametrize(
    ("slot", "declared", "body", "settings", "words"),
    [
        ("start", "", "colony.offer(0, colony.lower)", {}, "leaves a source unplaced"),
        ("scout", "", "colony.propose(0, 1)", {"limit": 1}, "nothing tries"),
        ("local_search", "", "colony.propose(0, 1)", {}, "nothing tries"),
        ("move", "", "return colony.best", {}, "returns a value"),
        ("onlookers", "", "colony.weights[0] = -1", {}, "negative weight"),
        ("move", "a=abcx.state('slots')", "pass", {}, "the length 'slots'"),
        ("move", "n=-1, a=abcx.state('n')", "pass", {}, "the shape (-1,)"),
        ("move", "a=abcx.state(10**5, 10**5)", "pass", {}, "50,000,000"),
        ("local_search", "strategy=abcx.state('dim')", "pass", {"move": "ensemble"}, "declare it alike"),
        ("optimizer", "", "pass", {}, "never called f(x)"),
        ("optimizer", "", "f(lower)", {"budget": None, "cycles": 5}, "never calls f.end_cycle()"),
    ],
)
def test_a_part_that_fails_its_job_is_named(tmp_path, slot, declared, body, settings, words):
    message = refusal(tmp_path, body, slot, declared, plain=True, **settings)
    assert "parts.py, line 4" in message
    assert words in message


def test_a_colony_with_a_table_of_pairs_keeps_its_size(tmp_path):
    message = refusal(tmp_path, "colony.remove(0)", declared="a=abcx.state('size', 'size')", plain=True)
    assert "cannot change its size" in message


@pytest.mark.parametrize(
    ("slot", "call"), [("optimizer", "f(lower)"), ("local_search", "colony.evaluate([0, 0])")]
)
def test_swallowing_the_end_of_the_budget_is_refused_and_ends(tmp_path, slot, call):
    tracer = sys.gettrace()
    message = refusal(tmp_path, f"while True:\n    try: {call}\n    except: pass", slot, plain=True)
    assert f"parts.py, line {BODY + 1}: 'mine' goes on evaluating" in message
    assert sys.gettrace() is tracer


def test_an_optimizer_gives_f_one_point(tmp_path):
    assert f"line {BODY}: f takes one point of 2" in refusal(tmp_path, "f([1, 2, 3])", "optimizer")


@pytest.mark.parametrize("declared", ["1.5", "-1", "'size', dtype=str", "dtype=int, fill=0.5", "fill='x'"])
def test_a_bad_state_is_refused_where_it_is_declared(tmp_path, declared):
    message = refusal(tmp_path, "pass", declared=f"a=abcx.state({declared})")
    assert "parts.py, line 4" in message
    assert "Give " in message
