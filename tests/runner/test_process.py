"""A worker process: what an objective finds in it, and what is left when it ends."""

import json
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import closing
from dataclasses import replace
from pathlib import PureWindowsPath

import psutil
import pytest

import abcx
from abcx.config.loading import load_plan
from abcx.errors import AbcxError
from abcx.processes.cores import usable_cores
from abcx.processes.parent import Crash
from abcx.runner import execution, pool, worker_process
from abcx.runner.batches import Batch, BatchResult

# `cost` starts programs and leaves their ids in `programs`. Then it does `{then}`.
SIMULATOR = """\
import ctypes, os, pathlib, subprocess, time

def cost(x):
    os.system("trap '' TERM INT HUP; /bin/sleep 600 & echo $! > ids")
    apart = subprocess.Popen(["/bin/sleep", "600"], process_group={group})
    with open("ids", "a") as ids:
        print(apart.pid, file=ids)
    os.replace("ids", "programs")
    {then}
"""
HOLD_THE_INTERPRETER = "ctypes.PyDLL(None).sleep(600)"

SURROUNDINGS = """\
import json, multiprocessing, os, sys
import numba

def probe(_):
    return "joblib" in sys.modules

def cost(x):
    found = {"default": multiprocessing.get_start_method(), "threads": numba.config.NUMBA_NUM_THREADS}
    for method in ("fork", "spawn", "forkserver"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            found[method] = pool.map(probe, [0])[0]
    with open("found.json", "w") as file:
        json.dump(found | dict(os.environ), file)
    return 0.0
"""


def study(lab, text):
    lab.write("own.py", text)
    return lab.config({"function": "own.py:cost", "bounds": [[0, 1]], "budget": 1}, runs=1)


@pytest.mark.parametrize(
    ("number", "group"), [(signal.SIGTERM, 0), (getattr(signal, "SIGKILL", None), None)], ids=["term", "kill"]
)
def test_no_program_outlives_a_stopped_command_even_without_pgrep(lab, number, group):
    if number != signal.SIGTERM and sys.platform != "linux":
        pytest.skip("only Linux can end a worker whose interpreter is held")
    study(lab, SIMULATOR.format(group=group, then=HOLD_THE_INTERPRETER))
    command = lab.start(env=os.environ | {"PATH": str(lab.folder)})
    lab.wait_for((lab.folder / "programs").exists)
    assert set(map(int, (lab.folder / "programs").read_text().split())) < set(lab.survivors(command))
    command.send_signal(number)
    status, _, err = lab.finish(command)
    assert status in (130, -9) and "Traceback" not in err and "Warning" not in err, err
    lab.wait_for(lambda: not lab.survivors(command))


def test_a_crash_is_noticed_while_its_programs_live_and_ends_them(lab):
    study(lab, SIMULATOR.format(group=None, then="os._exit(3)"))
    command = lab.start()
    status, _, err = lab.finish(command)
    assert status == 1 and "exit code 3" in err
    lab.wait_for(lambda: not lab.survivors(command))


def test_a_worker_killed_in_mid_answer_is_replaced(lab):
    half_an_answer = """\
import os
from multiprocessing.connection import Connection

def half(pipe, data):
    os.write(pipe.fileno(), data[: len(data) // 2])
    os.kill(os.getpid(), 9)

def cost(x):
    if not os.path.exists("tried"):
        open("tried", "w").close()
        Connection._send = half
    return 1.0
"""
    study(lab, half_an_answer)
    assert lab.run_here()[0] == 0
    assert list(abcx.load(lab.folder / "out")["best"]) == [1.0]


def test_an_objective_finds_the_usual_multiprocessing_and_one_thread(lab):
    study(lab, SURROUNDINGS)
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_THREADS")}
    status, _, err = lab.finish(lab.start(env=environment | {"OMP_NUM_THREADS": "3"}))
    assert status == 0, err
    found = json.loads((lab.folder / "found.json").read_text())
    assert found["default"] == multiprocessing.get_all_start_methods()[0]
    assert found["fork"] and not found["spawn"] and not found["forkserver"]
    assert found["threads"] == 1
    assert [found[f"{name}_NUM_THREADS"] for name in ("OMP", "BLIS", "NUMEXPR")] == ["3", "1", "1"]


@pytest.mark.slow
def test_a_batch_that_a_worker_cannot_load_gives_the_workers_own_error():
    before = psutil.Process().children()
    with pytest.raises(AbcxError, match="ModuleNotFoundError: No module named 'not_installed'"):
        pool.WorkerProcesses().compute(b"cnot_installed\nThing\n.")
    started = set(psutil.Process().children()) - set(before)
    assert all("resource_tracker" in " ".join(child.cmdline()) for child in started)


def test_a_worker_that_ended_before_taking_its_batch_blames_no_run():
    worker = worker_process.WorkerProcess()
    worker._process.terminate()
    assert worker.compute(b"", threading.Event()) == Crash()


def test_a_batch_from_windows_runs_here_and_names_no_class_of_pathlib(lab):
    (cell,) = execution.cells_of(load_plan(study(lab, "def cost(x):\n    return 7.0\n")), lab.folder)
    base = PureWindowsPath(r"C:\Users\me")
    code = {reference: replace(snapshot, root=str(base)) for reference, snapshot in cell.code.items()}
    message = Batch(replace(cell, base=base, code=code), (1,), 0.5).pickled()
    assert b"pathlib" not in message  # whose classes moved in Python 3.13
    processes = pool.WorkerProcesses()
    assert json.loads(processes.compute(message).lines)["best"] == 7.0
    processes.dismiss()


def test_a_pool_waits_on_each_process_apart_so_windows_limit_of_63_is_never_met(monkeypatch):
    all_busy = threading.Barrier(70)

    class Process:
        alive = False

        def compute(self, batch, dismissed):
            all_busy.wait(180)
            return BatchResult(b"", 1, 0.0, {})

        release = join = lambda self: None

    monkeypatch.setattr(pool, "WorkerProcess", Process)
    with closing(pool.Pool(70)) as workers:
        for run in range(70):
            workers.submit(Batch(None, (run,), 0.5))
        assert {workers.collect(180)[0][0].runs[0] for _ in range(70)} == set(range(70))


@pytest.mark.parametrize(
    ("given", "cores"),
    [
        ({"SLURM_CPUS_PER_TASK": "4", "SLURM_CPUS_ON_NODE": "16"}, 4),
        ({"NSLOTS": "2"}, 2),
        ({"SLURM_CPUS_PER_TASK": "128"}, 64),
        ({"SLURM_CPUS_PER_TASK": "many", "NCPUS": "0"}, 64),
    ],
)
def test_a_batch_systems_share_of_the_cores_is_heeded(monkeypatch, given, cores):
    monkeypatch.setattr("joblib.cpu_count", lambda: 64)
    monkeypatch.setattr(os, "environ", given)
    assert usable_cores() == cores
