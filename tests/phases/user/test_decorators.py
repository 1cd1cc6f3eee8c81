import re
from pathlib import Path

import pytest

import abcx
from abcx.errors import InputError

GBEST = """import abcx

@abcx.move(pull=1.5)
def step(colony, i, p):
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    phi, psi = colony.uniform(-1, 1), colony.uniform(0, p.pull)
    colony.propose(j, x[i, j] + phi * (x[i, j] - x[k, j]) + psi * (colony.best[j] - x[i, j]))
"""


def run(**settings):
    return abcx.minimize(abcx.problem("rosenbrock", dim=5), variant="abc", budget=2000, seed=1, **settings)


def saved(folder, text, name="step"):
    (folder / "parts.py").write_text(text)
    return f"{folder / 'parts.py'}:{name}"


def test_a_users_move_is_the_built_in_one_draw_for_draw_and_an_edit_shows(tmp_path):
    assert run(move=saved(tmp_path, GBEST), pull=0.5).fun == run(move="gbest", c=0.5).fun
    assert run(move=saved(tmp_path, GBEST.replace("1.5", "0.9"))).fun == run(move="gbest", c=0.9).fun


def test_minimize_takes_the_decorated_function_itself():
    @abcx.move
    def step(colony, i, p):
        x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
        colony.propose(j, x[i, j] + colony.uniform(-1, 1) * (x[i, j] - x[k, j]))

    assert run(move=step).fun == run().fun
    with pytest.raises(InputError, match=r"Put @abcx\.local_search above"):
        run(local_search=step)


@pytest.mark.slow
def test_the_examples_in_the_manual_run_and_are_counted():
    manual = (Path(__file__).parents[3] / "docs" / "extending.md").read_text(encoding="utf-8")
    text = "\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    exec(compile(text, "manual", "exec"), examples := {"__name__": "manual"})
    slots = {"move": "toward_best", "onlooker_move": "own_step", "start": "diagonal", "onlookers": "by_rank"}
    parts = {slot: examples[name] for slot, name in (slots | {"scout": "near_best"}).items()}
    result = run(**parts, local_search=[examples[name] for name in ("shrink", "simplex")], limit=5)
    assert result.nfev == 2000
    assert result.fun != run().fun
    examples["test_a_failure_shortens_the_step"]()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("    colony.propose(0, colony.bset[0])", "bset"),
        ("    colony.propose(0, p.push)", "push"),
        ("    colony.propose(0, undefined)", "undefined"),
        ("    colony.propose(0)", "propose"),
        ("    x[i, j] += 1.0", "read-only"),
    ],
)
def test_a_compile_error_points_at_the_users_line(tmp_path, line, cause):
    with pytest.raises(InputError, match=rf"parts\.py, line 8: 'step' does not compile: .*{cause}") as caught:
        run(move=saved(tmp_path, GBEST + line))
    assert line.strip() in str(caught.value)


@pytest.mark.parametrize(
    "line",
    [
        "    colony.propose(colony.dim, 0.0)",
        "    colony.propose(0, x[99, 0])",
        "    colony.attempt(-1)",
        "    colony.score(colony.size)",
    ],
)
def test_an_index_out_of_range_is_an_error_and_no_corruption(tmp_path, line):
    with pytest.raises(IndexError):
        run(move=saved(tmp_path, GBEST + line))


def test_a_move_that_never_proposes_stalls_instead_of_hanging(tmp_path):
    idle = "import abcx\n@abcx.move\ndef step(colony, i, p):\n    pass\n"
    result = run(move=saved(tmp_path, idle), onlookers="none", scout="none", food_sources=4)
    assert (result.nfev, result.success) == (4, False)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("@abcx.move(pull=1.5)", "", "Put @abcx.move above"),
        ("colony, i, p)", "colony, i)", r"function of \(colony, i, p\)"),
        ("pull=1.5", "pull='far'", "Give a number"),
        ("pull=1.5", "limit=1.5", "already uses"),
        ("pull=1.5", "code=1.5", "cannot name a parameter"),
    ],
)
def test_a_badly_declared_move_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        run(move=saved(tmp_path, GBEST.replace(old, new)))
