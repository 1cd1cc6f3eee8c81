import json
import math
import os
import shutil
import signal

import numpy as np
import psutil
import pytest

import abcx
from abcx.solver.registry import VARIANTS

from ..hive import Recorder, sphere

BOX = [(-5, 5)] * 3


@pytest.fixture
def path(tmp_path):
    return tmp_path / "kept" / "run.jsonl"


def run(function, path, **options):
    found = abcx.minimize(function, **{"bounds": BOX, "budget": 400, "seed": 1, "journal": path, **options})
    return {key: np.asarray(item).tolist() for key, item in found.items()}


def patchy(x):
    return math.nan if x[0] > 4 else math.inf if x[0] < -4 else sphere(x)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"variant": "cma-es", "maximize": True},
        {"variant": "l-shade", "constraints": lambda x: 1 - x[1], "x0": [1, 1, 1]},
        {"variant": "scipy-de", "integrality": True, "skip_repeats": True},
    ],
)
def test_ctrl_c_at_evaluation_350_of_400_leaves_51_calls(path, options):
    calls = []

    def objective(x):
        calls.append(x)
        if len(calls) == 350:
            raise KeyboardInterrupt
        return patchy(x)

    with pytest.raises(KeyboardInterrupt):
        run(objective, path, **options)
    assert run(objective, path, **options) == run(objective, path, **options) == run(patchy, None, **options)
    assert len(calls) == 401


@pytest.mark.slow
@pytest.mark.parametrize("variant", [name for name in VARIANTS if name != "decc-g-star"])  # it needs groups
def test_every_variant_continues_from_half_its_journal_and_repeats_no_point(path, variant):
    options = {"variant": variant, "steps": 0.125, "skip_repeats": True, "init": [[1, 2, 3], [3, 2, 1]]}
    calls = Recorder()
    whole = run(calls, path, **options)
    assert len({tuple(x) for x in calls.points}) == len(calls.points) == whole["nfev"]
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[: 1 + whole["nfev"] // 2]))
    again = Recorder()
    assert run(again, path, **options) == whole
    assert np.array_equal(again.points, calls.points[whole["nfev"] // 2 :])


def test_a_run_with_no_seed_takes_its_journals_and_a_larger_budget_extends_it(path):
    calls = Recorder()
    run(calls, path, seed=None, variant="abc", budget=100)
    assert run(calls, path, seed=None, variant="abc", budget=150)["nfev"] == len(calls.points) == 150
    rows = [json.loads(line) for line in path.read_text().splitlines()[1:]]
    assert [(row["x"], row["value"]) for row in rows] == [(x.tolist(), sphere(x)) for x in calls.points]


def test_a_journal_cut_at_any_byte_continues(path):
    whole, text = run(sphere, path, budget=30), path.read_bytes()
    for length in [0, 5, 40, *np.random.default_rng(1).integers(len(text), size=12), len(text) - 1]:
        path.write_bytes(text[:length])
        assert run(sphere, path, budget=30) == whole
        assert path.read_bytes().count(b"\n") == 31


def test_a_noisy_built_in_problem_continues(path):
    noisy = {"function": abcx.problem("noisy-quartic", dim=3), "bounds": None, "variant": "abc"}
    run(path=path, budget=100, **noisy)
    assert run(path=path, **noisy) == run(path=None, **noisy)


def test_max_time_counts_the_time_in_the_journal(path):
    run(sphere, path, budget=50, variant="abc")
    *lines, last = path.read_text().splitlines()
    path.write_text("\n".join([*lines, json.dumps(json.loads(last) | {"seconds": 5000}), ""]))
    assert run(sphere, path, variant="abc", max_time=4000)["nfev"] == 50
    assert run(sphere, path, variant="abc", max_time=9000)["nfev"] == 400


def lifted(by):
    return lambda x, more=0: sphere(x) + by + more


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"seed": 2}, "evaluation 1 is at another point, as this run differs in seed"),
        ({"variant": "abc"}, "differs in variant"),
        ({"food_sources": 7}, "differs in food_sources"),
        ({"bounds": [(-5, 6)] * 3}, "differs in bounds"),
        ({"maximize": True}, "differs in maximize"),
        ({"function": lifted(1)}, r"objective has changed \(by\), and gives"),
        ({"function": lambda x: abs(x).sum()}, "objective has changed"),
        ({"args": (2,)}, r"objective has changed \(args\[0\]\)"),
        ({"constraints": [lambda x: 1.0]}, "with the violation 1.0"),
    ],
)
def test_a_journal_of_another_run_is_refused_and_kept(path, changes, says):
    run(lifted(0), path)
    before = path.read_bytes()
    with pytest.raises(abcx.AbcxError, match=says):
        run(**{"function": lifted(0), "path": path, **changes})
    assert path.read_bytes() == before


def test_an_edit_that_keeps_the_values_costs_one_call_once(path, caplog):
    run(lifted(0), path, variant="abc", budget=100)
    mended = Recorder()
    for budget in (200, 300):
        run(mended, path, variant="abc", budget=budget)
    assert len(mended.points) == 201
    assert ["same value" in message for message in caplog.messages] == [True]


def test_an_edit_that_mends_a_nan_names_the_line_to_go_back_to(path):
    def model(floor):
        return lambda x: math.nan if x[0] < floor else sphere(x)

    start = {"init": [[0, 0, 0], [1, 1, 1], [-4, 0, 0]], "variant": "abc"}
    run(model(-3), path, **start)
    with pytest.raises(abcx.AbcxError, match=r"gives 16\.0 where it gave nan\. Delete line 4 and"):
        run(model(-9), path, **start)
    path.write_bytes(b"".join(path.read_bytes().splitlines(keepends=True)[:3]))
    assert run(model(-9), path, **start) == run(model(-9), False, **start)


def test_an_edit_to_a_noisy_objective_cannot_be_checked_and_says_so(path, caplog):
    rng = np.random.default_rng(1)
    run(lambda x: sphere(x) + rng.random(), path, variant="abc", budget=100)
    assert run(lambda x: rng.random() + sphere(x), path, variant="abc")["nfev"] == 400
    assert "noisy" in caplog.text


def test_a_damaged_line_or_another_file_or_a_second_run_is_refused(path):
    def nested(x):
        return run(sphere, path)["fun"]

    with pytest.raises(abcx.AbcxError, match="another run is using"):
        run(nested, path)
    run(sphere, path, budget=5)
    lines = path.read_bytes().splitlines(keepends=True)
    for text, says in [
        (b"".join([*lines[:2], b"{}\n", *lines[3:]]), "line 3 is damaged"),
        (b"a,b", "not a journal"),
    ]:
        path.write_bytes(text)
        with pytest.raises(abcx.AbcxError, match=says):
            run(sphere, path)
        assert path.read_bytes() == text
    with pytest.raises(abcx.AbcxError, match="cannot write the journal"):
        run(sphere, path.parent)


def test_a_run_that_gave_no_number_names_the_journal_that_would_repeat_it(path):
    assert f"Then delete {path}" in run(lambda x: math.nan, path, budget=5)["message"]
    assert "delete" not in run(lambda x: math.nan, False, budget=5)["message"]


def test_a_configs_journal_is_refused_by_minimize(tmp_path):
    entry = {"name": "sphere", "dim": 3, "journal": True}
    abcx.run({"variants": "abc", "problems": [entry], "runs": 1, "budget": 5}, tmp_path)
    with pytest.raises(abcx.AbcxError, match="is of another run"):
        run(sphere, next(tmp_path.glob("journals/*/*/*")), seed=None)


def test_an_edit_to_a_noisy_objective_that_noise_cannot_explain_is_refused(path):
    rng = np.random.default_rng(1)
    run(lambda x: sphere(x) + rng.random(), path, variant="abc", budget=100)
    with pytest.raises(abcx.AbcxError, match="objective has changed"):
        run(lambda x: sphere(x) + rng.random() + 100, path, variant="abc")


def test_an_objective_that_reads_a_file_is_checked_although_its_code_is_the_same(path, tmp_path):
    data = tmp_path / "offset.txt"

    def from_a_file(x):
        return sphere(x) + float(data.read_text())

    data.write_text("0")
    assert run(from_a_file, path, budget=30) == run(from_a_file, path, budget=30)
    data.write_text("100")
    with pytest.raises(abcx.AbcxError, match="a file that it reads"):
        run(from_a_file, path, budget=30)


def test_an_evaluation_during_which_ctrl_c_came_is_not_kept(path):
    def simulator(x):
        try:
            if path.read_bytes().count(b"\n") == 1 + 5:
                signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return math.nan
        return sphere(x)

    with pytest.raises(KeyboardInterrupt):
        run(simulator, path)
    assert (path.read_bytes().count(b"\n"), b"NaN" in path.read_bytes()) == (1 + 5, False)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_where_ctrl_c_is_the_parents_to_act_on_the_evaluation_is_made_again(path):
    calls = Recorder(lambda x: sphere(x) if len(calls.points) != 5 else signal.raise_signal(2) or math.nan)
    usual = signal.signal(signal.SIGINT, lambda *_: None)  # as in a worker
    try:
        assert run(calls, path, budget=30) == run(sphere, None, budget=30)
    finally:
        signal.signal(signal.SIGINT, usual)
    assert len(calls.points) == 31


@pytest.mark.parametrize(("before", "after"), [({}, {"shift": True}), ({"rotate": True}, {})])
@pytest.mark.parametrize("name", ["sphere", "noisy-quartic"])
def test_a_key_on_either_side_makes_another_built_in_problem(tmp_path, name, before, after):
    def config(keys):
        entry = {"name": name, "label": "p", "dim": 3, "journal": True, **keys}
        return {"variants": "abc", "problems": [entry], "runs": 1, "budget": 50}

    abcx.run(config(before), tmp_path / "old")
    shutil.copytree(tmp_path / "old/journals", tmp_path / "new/journals")
    with pytest.warns(RuntimeWarning, match="1 of 1 runs failed"):
        abcx.run(config(after), tmp_path / "new")
    (message,) = abcx.load(tmp_path / "new")["message"]
    assert f"the objective has changed ({next(iter(before | after))}" in message


@pytest.mark.skipif(not hasattr(os, "fork"), reason="only a fork inherits the lock")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_does_not_hold_the_journal(path):
    def forking(x):
        if not (child := os.fork()):
            held = psutil.Process().open_files()
            os._exit(sum(file.path == str(path) for file in held))
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

    assert run(forking, path, budget=1)["fun"] == 0
