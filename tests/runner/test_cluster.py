"""--scheduler, against a real Dask scheduler and workers on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys

import pytest

import abcx
from abcx.errors import AbcxError, InputError
from abcx.runner import cluster, dask_worker

pytest.importorskip("distributed")

SMALL = {"variants": "abc", "problems": [{"name": "sphere", "dim": 2}], "runs": 2, "budget": 100}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def dask(lab, *arguments):
    """Start a Dask process in an empty folder, where it cannot import the user's files."""
    (lab.folder / "elsewhere").mkdir(exist_ok=True)
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(lab.folder / "elsewhere")}
    return lab.spawn(
        "-m", "dask", *arguments, *LOOPBACK, cwd=lab.folder / "elsewhere", env=environment, **silent
    )


def start_scheduler(lab):
    file = lab.folder / "scheduler.json"
    process = dask(lab, "scheduler", "--port", "0", "--scheduler-file", file)
    lab.wait_for(lambda: file.exists() and file.read_text().endswith("}"))
    return process, json.loads(file.read_text())["address"]


def start_workers(lab, address, *options):
    from distributed import Client

    workers = [dask(lab, "worker", address, "--nthreads", "1", *extra) for extra in options]
    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(len(workers), timeout=120)
    return workers


def test_a_worker_killed_in_mid_run_changes_no_record(lab):
    config = lab.config("slow", {"name": "rastrigin", "dim": 5, "budget": 500}, runs=20)
    abcx.run(config, lab.folder / "local", jobs=1, progress=False)
    for file in lab.folder.glob("*.pid"):
        file.unlink()
    _, address = start_scheduler(lab)
    victim, survivor = start_workers(lab, address, ["--no-nanny"], ["--nanny"])

    lab.write("hold", "")
    process = lab.start("--scheduler", address)
    lab.wait_for((lab.folder / "out" / "manifest.json").exists)
    for name in ("model.py", "shape.py"):  # from here on they exist only in the batches
        (lab.folder / name).unlink()
    held = lab.held_workers(2)
    assert {os.getsid(pid) for pid in held} == {victim.pid, survivor.pid}
    victim.kill()
    lab.wait_for(lambda: not lab.survivors(victim))
    lab.release()

    status, _, err = lab.finish(process)
    assert status == 0 and "Traceback" not in err, err
    assert sorted(lab.log()) == sorted(lab.log("local"))
    lab.wait_for(lambda: set(held).isdisjoint(lab.survivors(survivor)))


def test_a_costly_run_on_a_cluster_shows_its_progress_and_keeps_its_journal(lab):
    entry = {"function": "model.py:slow", "bounds": [[-5, 5], [0, 1]], "budget": 120}
    lab.config(entry | {"journal": True, "timeout": 900, "workdir": "private"}, runs=1)
    _, address = start_scheduler(lab)
    start_workers(lab, address, ["--no-nanny"])
    lab.write("hold", "")
    hasty = "import abcx.runner.progress as p; p._Lines._due = p._LONGEST_SILENCE_SECONDS = 1; "
    command = lab.spawn("-c", f"{hasty}import abcx; abcx.run('study.yaml', 'out', scheduler={address!r})")
    assert any("run 1: 99 of 120 evaluations" in line for line in command.stderr)
    lab.release()
    assert lab.finish(command)[0] == 0
    assert (lab.folder / "out/journals/abc/slow-d2/run-1.jsonl").read_bytes().count(b"\n") == 1 + 120


def test_faults_on_a_cluster(lab, monkeypatch):
    scheduler, address = start_scheduler(lab)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="has no workers"):
        patch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.2)
        abcx.run(SMALL, lab.folder / "out", scheduler=address)

    (worker,) = start_workers(lab, address, ["--no-nanny"])
    with (
        monkeypatch.context() as patch,
        pytest.raises(InputError, match=r"worker .* this command is abcx 9\.9"),
    ):
        patch.setattr(cluster, "__version__", "9.9")
        abcx.run(SMALL, lab.folder / "out", scheduler=address)
    assert not (lab.folder / "out").exists()

    # An objective that ends its process fails its own run, and the only Dask worker lives on.
    lab.write("fatal.py", "import os\ndef cost(x):\n    os._exit(3)\n")
    config = lab.config(
        {"function": "fatal.py:cost", "bounds": [[0, 1]], "budget": 5}, *SMALL["problems"], runs=1
    )
    with pytest.warns(RuntimeWarning, match="abc on cost .* run 1: .*exit code 3"):
        runs = abcx.run(config, lab.folder / "crash", scheduler=address, progress=False)
    assert list(runs["status"]) == ["failed", "ok"]

    # Ctrl-C reaches the run that is under way on the worker.
    lab.config("slow")
    lab.write("hold", "")
    process = lab.start("--scheduler", address)
    (held,) = lab.held_workers(1)
    os.killpg(process.pid, signal.SIGINT)
    status, _, err = lab.finish(process)
    assert status == 130 and "Traceback" not in err, err
    lab.wait_for(lambda: held not in lab.survivors(worker))

    process = lab.start("--scheduler", address, "--runs", "9")
    lab.held_workers(2)
    scheduler.kill()
    status, _, err = lab.finish(process)
    assert status == 2 and "lost the Dask scheduler" in err and "Traceback" not in err, err
    assert 2 < len(abcx.load(lab.folder / "out")) < 9


def test_an_unreachable_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound but not listening, so the port is certainly nobody else's
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            abcx.run(SMALL, tmp_path / "out", scheduler=address)
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port"])
def test_an_address_without_a_port_is_refused_before_connecting(tmp_path, address):
    with pytest.raises(InputError, match=r"such as tcp://127\.0\.0\.1:8786"):
        abcx.run(SMALL, tmp_path / "out", scheduler=address)


def test_a_pair_that_cannot_run_is_refused_before_connecting(tmp_path):
    with pytest.raises(InputError, match=r"config\['variants'\]: .*groups"):
        abcx.run(SMALL | {"variants": "decc-g-star"}, tmp_path / "out", scheduler="")


def test_a_missing_extra_names_its_install_command(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*\[cluster\]"):
        abcx.run(SMALL, tmp_path / "out", scheduler="")


def test_a_late_worker_of_another_version_refuses_its_batch():
    with pytest.raises(AbcxError, match=r"this command is abcx 9\.9"):
        dask_worker.compute("9.9", "experiment", b"")
