"""A problem's `workers`, and dicts from its function."""

import json
import shutil

import pytest

import abcx
from abcx.config.loading import load_plan
from abcx.runner import execution
from abcx.runner.batches import BatchResult
from abcx.runner.schedule import RunSchedule
from abcx.runner.session import Session

BOX = {"bounds": [[-5, 5], [0, 1]], "budget": 60}
SIMULATOR = """
import pathlib, time

def simulate(x):
    pathlib.Path("design.txt").write_text(repr(float(x @ x)))
    time.sleep(900 if x[0] == 5 and x[1] == 1 else 0.001)
    value = float(pathlib.Path("design.txt").read_text())
    return {"value": value, "constraints": [1 - x[0]], "equalities": [x[1] - 0.5], "width": x[0]}
"""


def test_workers_give_the_same_record_with_private_folders_a_timeout_and_a_journal(lab):
    lab.write("model.py", SIMULATOR)
    entry = {"function": "model.py:simulate", **BOX, "workdir": "private", "timeout": 2, "x0": [5, 1]}
    entry |= {"journal": True, "equality_tolerance": 0.25}
    lab.config(entry | {"workers": 3}, runs=1)
    status, _, err = lab.run()
    assert (status, "several workers" in err) == (0, False)
    (parallel,) = lab.log()
    assert len(list(lab.folder.glob("out/work/*/*/run-1/worker-*/design.txt"))) == 3
    assert "workers: 3" in (lab.folder / "out/source/config.yaml").read_text()

    (run,) = abcx.load(lab.folder / "out").itertuples()
    assert (run.outputs, run.timeouts, run.violation) == ({"width": run.x[0]}, 1, 0)
    assert 1e-4 < abs(run.x[1] - 0.5) <= 0.25
    assert abcx.store.open_experiment(lab.folder / "out").manifest["problems"][0]["constrained"]

    lab.config(entry | {"equality_tolerance": 0.1}, runs=1)
    assert "equality_tolerance was 0.25" in lab.run_here()[2]
    lab.config(entry, runs=1)
    assert lab.run_here("--fresh")[0] == 0
    assert lab.log() == [parallel]


def test_workers_of_one_run_that_share_a_file_get_a_warning(lab):
    lab.write("model.py", "def cost(x):\n    with open('design.txt', 'w'):\n        return 1.0")
    lab.config({"function": "model.py:cost", **BOX, "workers": 2}, runs=1)
    assert lab.finish(lab.start())[2].count("'workdir: private'") == 1


@pytest.mark.parametrize(("jobs", "most"), [(8, 2), (5, 1), (2, 1)])
def test_workers_share_the_cores_with_jobs(tmp_path, jobs, most):
    (tmp_path / "model.py").write_text("def cost(x):\n    return 1.0")
    entry = {"function": f"{tmp_path}/model.py:cost", **BOX, "workers": 4}
    (cell,) = execution.cells_of(load_plan({"variants": "abc", "problems": [entry]}), tmp_path)
    running, at_once = [], []

    class Jobs:
        size, submit, statuses = jobs, running.append, list
        busy = property(lambda _: len(running))

        def collect(self, timeout):
            at_once.append(len(running))
            batch = running.pop()
            return [(batch, BatchResult(b"", len(batch.runs), 10.0, {}))]

    Session(jobs, None, False)._drive(
        RunSchedule([(cell, range(6))]), Jobs(), lambda *_: None, lambda _: None
    )
    assert (max(at_once), len(at_once)) == (most, 6)


FROM_A_FILE = """
import pathlib
import numpy as np

def cost(x):
    offset = float((pathlib.Path(__file__).parent / "data").read_text())
    return float(x @ x) + np.random.normal() + offset
"""


def test_a_journal_notices_a_changed_data_file_even_under_seeded_noise(lab):
    lab.write("model.py", FROM_A_FILE)
    lab.write("data", "0")
    lab.config({"function": "model.py:cost", **BOX, "journal": True}, runs=1)
    assert lab.run_here()[0] == 0
    unbroken = lab.log()
    for offset, status in (("0", 0), ("100", 1)):
        (lab.folder / "out").rename(lab.folder / offset)
        shutil.copytree(lab.folder / offset / "journals", lab.folder / "out/journals")
        lab.write("data", offset)
        assert lab.run_here()[0] == status
        assert lab.log() == unbroken or "a file that it reads" in json.loads(lab.log()[0])["message"]


def test_a_timeout_works_where_the_temporary_folder_has_a_long_name(lab, monkeypatch):
    (long := lab.folder / ("t" * 100)).mkdir()
    monkeypatch.setenv("TMPDIR", str(long))
    lab.write("model.py", "def cost(x):\n    return 1.0")
    lab.config({"function": "model.py:cost", **BOX, "timeout": 900}, runs=1)
    status, _, err = lab.finish(lab.start())
    assert status == 0, err


def test_patience_is_a_key_of_a_config_or_of_one_problem(tmp_path):
    entries = [{"name": "step", "dim": 2}, {"name": "step", "dim": 3, "patience": 70}]
    runs = abcx.run({"variants": "abc", "problems": entries, "runs": 1, "patience": 50}, tmp_path)
    assert runs["stop"].tolist() == ["patience"] * 2
    assert (runs["evals"] - runs["best_evals"]).tolist() == [50, 70]


def test_model_abc_follows_the_constraints_in_a_dict(lab):
    lab.write("model.py", "def simulate(x):\n    return {'value': x.sum(), 'constraints': [x @ x - 2]}\n")
    entry = {"function": "model.py:simulate", "bounds": [[-5, 5], [-3, 2]], "budget": 100}
    lab.config(entry, runs=1, variants=["model-abc"])
    assert lab.run()[0] == 0
    (run,) = abcx.load(lab.folder / "out").itertuples()
    assert (run.best, run.violation) == (pytest.approx(-2, abs=1e-6), 0)
