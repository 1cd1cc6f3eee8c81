"""Journalled runs, killed at seeded random moments. ABCX_TEST_KILLS=200 makes the test a long one."""

import json
import os
import signal

import psutil

from abcx.processes import child

KILLS = int(os.environ.get("ABCX_TEST_KILLS", "18"))

# Each call leaves a byte in `calls`. The noise needs the global generators to continue too.
MODEL = """
import os, random, time
import numpy as np
import abcx

HERE = os.path.dirname(__file__)

def cost(x):
    with open(f"{HERE}/calls", "ab") as calls:
        calls.write(b".")
    time.sleep(0.0002)
    return float(x @ x) + np.random.normal() + random.random()

def limit(x):
    return 1 - x[0]

@abcx.optimizer
def outside(f, lower, upper, budget, rng, p):
    import scipy.optimize
    while True:
        scipy.optimize.dual_annealing(f, list(zip(lower, upper)), rng=rng)
"""
# A worker is forked for each attempt, which spares it the start of a Python.
KILLER = """
import json, os, pathlib, random, signal, sys, time
import scipy.optimize
from abcx.config.loading import load_plan
from abcx.runner.batches import Batch
from abcx.runner.execution import cells_of
from abcx.runner.worker import Worker

draw, worker, calls, found = random.Random(16), Worker(), pathlib.Path("calls"), []
os.mkdir("out")
cells = cells_of(load_plan("study.yaml"), pathlib.Path("out"))
plain = cells_of(load_plan("plain.yaml"), pathlib.Path("out"))

def attempt(batch):
    if not (pid := os.fork()):
        pathlib.Path("record").write_bytes(worker.compute(batch).lines)
        os._exit(0)
    return pid

while len(found) < len(cells) or sum(row["kills"] for row in found) < int(sys.argv[1]):
    run, n = divmod(len(found), len(cells))
    batch = Batch(cells[n], (run + 1,), 1.0)
    unbroken = worker.compute(Batch(plain[n], (run + 1,), 1.0)).lines
    calls.write_bytes(b"")
    kills = 0
    while True:
        # One kill in four comes before any new call: in the start, or in the replay.
        due = calls.stat().st_size + (draw.random() > 0.25) * draw.randint(1, 150)
        delay, pid, ended = draw.expovariate(500), attempt(batch), (0, 0)
        while calls.stat().st_size < due and not (ended := os.waitpid(pid, os.WNOHANG))[0]:
            time.sleep(0.0005)
        if not ended[0]:
            time.sleep(delay)
            os.kill(pid, signal.SIGKILL)
            ended = os.waitpid(pid, 0)
        if ended[1] != signal.SIGKILL:
            break
        kills += 1
    record, unbroken = json.loads(pathlib.Path("record").read_bytes()), json.loads(unbroken)
    found.append({"kills": kills, "calls": calls.stat().st_size, "record": record, "unbroken": unbroken})
print(json.dumps(found))
"""
ENTRY = {
    "function": "model.py:cost",
    "constraints": "model.py:limit",
    "bounds": [-5, 5],
    "dim": 3,
    "budget": 400,
}


def test_killed_runs_end_as_unbroken_ones_and_each_kill_costs_at_most_one_call_and_one_check(lab):
    lab.write("model.py", MODEL)
    variants = ["meabc", "l-shade", "model.py:outside"]
    lab.config(ENTRY, variants=variants).rename(lab.folder / "plain.yaml")
    lab.config(ENTRY | {"journal": True}, variants=variants)
    status, out, err = lab.finish(lab.spawn("-c", KILLER, str(KILLS)))
    assert status == 0, err
    runs = json.loads(out)
    print(f"{sum(run['kills'] for run in runs)} kills in {len(runs)} runs repeated", end=" ")
    print(f"{sum(run['calls'] - 400 for run in runs)} calls")
    for run in runs:
        assert run["record"] == run["unbroken"]
        assert run["record"]["evals"] == 400 <= run["calls"] <= 400 + 2 * run["kills"]


def test_a_worker_that_is_being_ended_cannot_journal_the_death_of_its_program(lab):
    worker = psutil.Process(lab.spawn("-c", "import os; os.system('sleep 900')").pid)
    (program, *_) = lab.wait_for(worker.children)
    child.kill_programs(worker.pid)
    lab.wait_for(lambda: not program.is_running() or program.status() == psutil.STATUS_ZOMBIE)
    lab.wait_for(lambda: worker.status() in (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE))
    assert worker.status() == psutil.STATUS_STOPPED


def test_a_killed_command_continues_from_its_journal(lab):
    entry = {"function": "model.py:slow", "bounds": [[-5, 5], [0, 1]], "budget": 120, "journal": True}
    lab.config(entry, runs=1)
    lab.write("hold", "")
    command = lab.start()
    lab.held_workers(1)
    command.send_signal(signal.SIGKILL)
    lab.wait_for(lambda: not lab.survivors(command))
    journal = lab.folder / "out/journals/abc/slow-d2/run-1.jsonl"
    assert journal.read_bytes().count(b"\n") == 1 + 99
    assert lab.run()[0] == 0  # it would be held again at its own 100th call

    lab.release()
    resumed, kept = lab.log(), journal.read_bytes()
    lab.config(entry | {"journal": False}, runs=1)
    assert lab.run("--fresh")[0] == 0
    assert lab.log() == resumed
    assert [path.read_bytes() for path in lab.folder.glob("out/set-aside/*/journals/*/*/*")] == [kept]
