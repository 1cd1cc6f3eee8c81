"""Objectives that work through files, draw noise, or hang."""

import json
import os
import shutil
from dataclasses import replace

import psutil
import pytest

import abcx
from abcx import report
from abcx.config.loading import load_plan
from abcx.runner import advice, execution
from abcx.runner.batches import Batch, Status
from abcx.runner.worker import Worker

BOX = {"bounds": [[-5, 5], [0, 1]]}

# No run starts before two workers have come, so both take part.
THROUGH_FILES = """
import os, pathlib, subprocess, tempfile, time
HERE = pathlib.Path(__file__).parent

def meet():
    (HERE / f"{os.getpid()}.pid").touch()
    while len(list(HERE.glob("*.pid"))) < 2:
        time.sleep(0.01)

def simulated(x):
    meet()
    pathlib.Path("design.txt").write_text(repr(float(x @ x)))
    subprocess.run("cp design.txt answer.txt", shell=True)
    return float(pathlib.Path("answer.txt").read_text() or 0)

def by_shell(x):
    meet()
    return float(subprocess.getoutput(f"echo {x @ x} >answer.txt; cat answer.txt") or 0)

def tidy(x):
    meet()
    with tempfile.NamedTemporaryFile(dir="."), open("log.txt", "a"), open(os.devnull, "w"), open(__file__):
        return float(x @ x)
"""


@pytest.mark.parametrize(("function", "warned"), [("simulated", True), ("by_shell", True), ("tidy", False)])
def test_workers_that_share_a_file_get_a_warning(lab, function, warned):
    lab.write("model.py", THROUGH_FILES)
    lab.config({"function": f"model.py:{function}", **BOX}, budget=5, runs=2)
    err = lab.run_here("--jobs", "2")[2]
    assert err.count("'workdir: private'") == err.count("--jobs 1") == warned


def test_one_problems_files_are_not_laid_to_another(lab):
    lab.write("model.py", "def cost(x, name):\n    with open(name, 'w'):\n        return 1.0")
    files = [str(lab.folder / name) for name in "ab"]
    entries = [{"function": "model.py:cost", "label": file[-1], "args": [file], **BOX} for file in files]
    worker, cells = Worker(), execution.cells_of(load_plan(lab.config(*entries, budget=5)), lab.folder)
    used = [worker.compute(Batch(cell, (1,), 1)).status.files for cell in cells]
    assert [file in found for found in used for file in files] == [True, False, False, True]


def test_a_run_that_another_worker_tries_again_does_not_share_its_folder(lab, capsys):
    (cell,) = execution.cells_of(load_plan(lab.config("slow")), lab.folder)
    adviser = advice.Adviser(print)
    for file, warned in (("work/abc/slow-d2/run-1/design.txt", False), ("design.txt", True)):
        for pid in (1, 2):
            used = frozenset([str(lab.folder / file)])
            adviser.hear(cell, Status(cell.key, 1, 1.0, 3, 0.5, True, False, used, "", "", pid), 2)
        assert ("several workers" in capsys.readouterr().err) == warned


def test_an_input_that_a_private_folder_lacks_is_explained(lab):
    lab.write("model.py", "def cost(x):\n    return float(open('model.py').read(0) or 1)")
    entry = {"function": "model.py:cost", "workdir": "private", **BOX}
    lab.config(entry, entry | {"label": "timed", "timeout": 900}, runs=1)
    assert lab.run_here("--jobs", "1")[0] == 1
    assert [json.loads(line)["message"].count("Path(__file__)") for line in lab.log()] == [1, 1]


FRAGILE = """
import os
calls = 0

def cost(x):
    global calls
    with open(os.path.dirname(__file__) + "/calls", "a") as log:
        log.write(".")
    if (calls := calls + 1) == 60:
        raise ValueError
    return float(x @ x)
"""


def test_a_mended_objective_keeps_its_journals_after_another_run_has_finished(lab, capsys):
    lab.write("model.py", FRAGILE)
    config = lab.config({"function": "model.py:cost", "journal": True, **BOX}, budget=40, runs=2)
    assert lab.run_here("--jobs", "1")[0] == 1
    assert "so 1 to compute; journals hold 19 evaluations" in lab.run_here("--dry-run")[1]
    assert "journals" not in lab.run_here("--dry-run", "--fresh")[1]
    lab.write("model.py", FRAGILE.replace("== 60", "== 0"))
    for flags in ([], ["--dry-run"]):
        status, _, err = lab.run_here(*flags)
        assert (status, "copy that folder into a new one" in err) == (2, True)
    shutil.copytree(lab.folder / "out/journals", lab.folder / "new/journals")
    assert abcx.run(config, lab.folder / "new", jobs=1)["evals"].tolist() == [40, 40]
    assert "unfinished runs hold 59 evaluations" in capsys.readouterr().err
    assert (lab.folder / "calls").stat().st_size == 80 + 1 + 2  # the call that raised, and a check a run

    shutil.copytree(lab.folder / "out/journals", lab.folder / "anew/journals")
    abcx.run(config, lab.folder / "anew", jobs=1, fresh=True)
    assert "unfinished runs hold" not in capsys.readouterr().err
    assert (lab.folder / "calls").stat().st_size == 83 + 80
    assert len(list(lab.folder.glob("anew/set-aside/*/journals"))) == 1


def test_a_users_nans_are_counted_and_shown(lab):
    lab.write("model.py", "def cost(x):\n    return float('nan') if x[0] == 5 else 1.0")
    edge = {"name": "cec2006/g08", "x0": [0, 0]}  # where its formula is 0 / 0
    lab.config({"function": "model.py:cost", "init": [[5, 0], [5, 1]], **BOX}, edge, budget=5, runs=1)
    assert "gave NaN, which scores worst: 2." in lab.run_here()[1]
    assert abcx.load(lab.folder / "out")["nans"].fillna(0).tolist() == [2, 0]


def test_private_folders_keep_the_runs_apart(lab):
    lab.write("model.py", THROUGH_FILES)
    lab.config({"function": "model.py:simulated", "workdir": "private", **BOX}, budget=30)
    stale = lab.folder / "out/work/abc/simulated-d2/run-1/stale.txt"
    lab.write("empty.yaml", "{variants: abc, problems: sphere, runs: 1, budget: 1}")
    abcx.run(lab.folder / "empty.yaml", lab.folder / "out")
    stale.parent.mkdir(parents=True)
    stale.touch()
    status, _, err = lab.run_here("--jobs", "2")
    assert (status, "several workers" in err) == (0, False)
    runs = abcx.load(lab.folder / "out").query("problem == 'simulated'")
    assert runs["best"].tolist() == [float(x @ x) for x in runs["x"]]
    assert sorted(os.listdir(stale.parent)) == ["answer.txt", "design.txt"]
    assert not (lab.folder / "design.txt").exists()


NOISY = """
import random
import numba
import numpy as np

np.random.seed(7)
random.seed(7)
OWN = [np.random.default_rng(7), np.random.Generator(np.random.MT19937(7))]
OWN += [np.random.RandomState(7), random.Random(7)]

@numba.njit
def compiled():
    return np.random.normal() + random.gauss(0, 1)

def cost(x):
    return np.random.normal() + random.gauss(0, 1) + compiled() + sum(own.random() for own in OWN)
"""
ORDERS = """
import json, os, pathlib
from abcx.config.loading import load_plan
from abcx.runner.batches import Batch
from abcx.runner.execution import cells_of
from abcx.runner.worker import Worker

def best(runs, **keys):
    entry = {"function": "model.py:cost", "bounds": [[0, 1]], "budget": 31, **keys}
    (cell,) = cells_of(load_plan({"variants": "abc", "problems": [entry]}), pathlib.Path())
    return [json.loads(line)["trace"] for line in Worker().compute(Batch(cell, runs, 1e9)).lines.splitlines()]

first, second = best((1, 2))
best((2,), journal=True, budget=3)
print(first != second, [second] == best((2,)) == best((2,), journal=True) == best((2,), timeout=1000))
"""


def test_noise_depends_on_the_run_and_on_nothing_before_or_around_it(lab):
    lab.write("model.py", NOISY)
    _, out, err = lab.finish(lab.spawn("-c", ORDERS))
    assert out.split() == ["True", "True"], err


# Each of the first three points hangs in its own way.
HANGING = """
import ctypes, os, subprocess, time

def cost(x):
    if x[0] == 1:
        subprocess.run("(sleep 900 & echo $! >orphan.pid); echo $$ >program.pid; sleep 900", shell=True)
    while x[0] == 2:
        try:
            time.sleep(900)
        except BaseException:
            pass
    if x[0] == 3:
        ctypes.PyDLL(None).sleep(900)
    if x[0] == 4:
        return 1 / 0
    if x[0] == 5:
        os._exit(3)
    return float(x @ x)
"""


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_timeout_ends_any_hang_with_its_programs_and_is_counted(lab):
    lab.write("model.py", HANGING)
    entry = {"function": "model.py:cost", **BOX, "timeout": 1, "budget": 20}
    entries = [
        entry | {"label": "hangs", "init": [[1, 0], [2, 0], [3, 0]], "journal": True},
        entry | {"label": "raises", "x0": [4, 0]},
        entry | {"label": "dies", "x0": [5, 0]},
        entry | {"label": "never", "x0": [2, 0], "budget": 1},
    ]
    lab.config(*entries, runs=1)
    command = lab.start("--jobs", "1")
    status, out, _ = lab.finish(command)
    records = {record["problem"]: record for record in map(json.loads, lab.log())}
    assert (status, records["hangs"]["evals"], records["hangs"]["timeouts"]) == (1, 20, 3)
    assert "timed out, and score as NaN does: 3" in out and "gave NaN" not in out
    assert records["raises"]["message"].endswith("division by zero (model.py, line 15)")
    assert "exit code 3" in records["dies"]["message"]
    assert "1 of 1 took longer than the timeout of 1 s" in records["never"]["message"]
    assert [alive(int(file.read_text())) for file in lab.folder.glob("*.pid")] == [False, False]
    lab.wait_for(lambda: not lab.survivors(command))

    cell = execution.cells_of(load_plan(lab.folder / "study.yaml"), lab.folder / "out")[0]
    assert json.loads(Worker().compute(Batch(cell, (1,), 1)).lines) == records["hangs"]
    lab.config(entries[0] | {"timeout": 2}, runs=1)
    (cell,) = execution.cells_of(load_plan(lab.folder / "study.yaml"), lab.folder / "out")
    assert "ended by a timeout of 1 s" in Worker().compute(Batch(cell, (1,), 1)).failures[1]


def test_a_timed_evaluation_ends_with_its_command(lab):
    lab.write("model.py", HANGING)
    lab.config({"function": "model.py:cost", **BOX, "timeout": 900, "x0": [1, 0]}, runs=1)
    command = lab.start()
    lab.wait_for((lab.folder / "program.pid").exists)
    command.kill()
    lab.wait_for(lambda: not lab.survivors(command))
    assert not alive(int((lab.folder / "orphan.pid").read_text()))


def test_progress_shows_the_evaluations_and_best_value_of_a_long_run(lab):
    lab.config({"function": "model.py:slow", **BOX, "budget": 120}, runs=1)
    lab.write("hold", "")
    hasty = "import abcx.runner.progress as p, abcx; p._Lines._due = 0; abcx.run('study.yaml')"
    command = lab.spawn("-c", hasty)
    line = next(line for line in command.stderr if ": 99 of" in line)
    assert line.startswith("  abc on slow (D=2), run 1: 99 of 120 evaluations, best 0.")


def test_advice_on_slow_and_stuck_evaluations_is_given_once(lab, monkeypatch):
    (cell,) = execution.cells_of(load_plan(lab.config("slow")), lab.folder)
    status, notes = Status(cell.key, 1, 1000.0, 30, 0.5, False, True, frozenset(), "", "", 1), []
    adviser = advice.Adviser(notes.append)
    adviser.hear(replace(cell, case=replace(cell.case, journal=True)), status, 1)
    assert not notes
    for now in (0, 900, 905):
        monkeypatch.setattr(advice, "time", type("Clock", (), {"monotonic": lambda now=now: now}))
        adviser.hear(cell, status, 1)
        lines = adviser.long_runs([(cell, status)])
    assert lines[0].endswith("30 of 40 evaluations, best 0.5 (infeasible); none for 15 min 05 s")
    assert ["'journal: true'" in notes[0], "'timeout: " in notes[1], len(notes)] == [True, True, 2]


@pytest.mark.slow
def test_runs_that_end_early_are_marked_in_the_tables(tmp_path):
    timed = {"name": "sphere", "max_time": 0.01, "budget": 1e12}
    small = {"name": "gear-train", "skip_repeats": True, "budget": 50, "x0": [16, 19, 43, 49]}
    runs = abcx.run({"variants": "abc", "problems": [timed, small], "runs": 1}, tmp_path)
    assert runs[["stop", "success"]].values.tolist()[1] == ["budget", True]
    assert runs["stop"][0] == "time"
    assert "Runs ended by max_time" in report.summary(tmp_path)
