"""Signals and kills, on real commands. ABCX_KILLS=50 gives the long version of the first test."""

import os
import random
import signal
import time

import pytest
from typer.testing import CliRunner

import abcx
from abcx.cli.app import app
from abcx.errors import InputError

KILLS = int(os.environ.get("ABCX_KILLS", "4"))
BLOWS = [
    (os.kill, signal.SIGKILL),
    (os.killpg, signal.SIGINT),  # as a terminal sends Ctrl-C
    (os.kill, signal.SIGTERM),
    (os.killpg, signal.SIGKILL),
]


def test_kills_at_random_moments_lose_nothing(lab):
    config = lab.config("slow", {"name": "rastrigin", "dim": 10, "budget": 100_000}, runs=60)
    start = time.monotonic()
    assert lab.run(out="unbroken")[0] == 0
    lifetime, unbroken = time.monotonic() - start, sorted(lab.log("unbroken"))

    rng, landed, folders = random.Random(1), 0, 0
    while landed < KILLS:
        out = f"out-{folders}"
        before = lab.log(out)
        in_parent = ["--problems", "rastrigin", "--jobs", "1"] if rng.random() < 0.3 else []
        process = lab.start(*in_parent, out=out)
        if rng.random() < 0.25:
            time.sleep(rng.uniform(0, lifetime / 2))
        else:  # most moments are taken from the time when runs are being stored
            lab.wait_for(lambda: len(lab.log(out)) > len(before) or process.poll() is not None)  # noqa: B023
            time.sleep(rng.uniform(0, 0.3))
        if process.poll() is None:
            send, number = BLOWS[landed % len(BLOWS)]
            send(process.pid, number)
        status, _, err = lab.finish(process)
        assert status in (0, 130) or status < 0, err
        lab.wait_for(lambda: not lab.survivors(process))  # noqa: B023

        after = lab.log(out)
        assert after[: len(before)] == before and set(after) <= set(unbroken)
        if len(after) == len(unbroken):
            assert sorted(after) == unbroken
            folders += 1
            continue
        landed += status != 0
        if after and rng.random() < 0.5:
            log = lab.folder / out / "runs.jsonl"
            os.truncate(log, log.stat().st_size - rng.randint(2, 100))

    abcx.run(config, lab.folder / f"out-{folders}", jobs=1, progress=False)
    assert sorted(lab.log(f"out-{folders}")) == unbroken


@pytest.mark.parametrize(("send", "number"), BLOWS[:3])
def test_no_worker_outlives_the_parent_even_in_an_endless_run(lab, send, number):
    lab.config("slow", runs=20)
    lab.write("hold", "")
    process = lab.start("--jobs", "2")
    lab.held_workers(2)
    send(process.pid, number)
    status, _, err = lab.finish(process)
    lab.wait_for(lambda: not lab.survivors(process))
    assert "Traceback" not in err and "Warning" not in err
    if number != signal.SIGKILL:
        assert status == 130 and "abcx run study.yaml --out out --jobs 2" in err
    assert set(abcx.load(lab.folder / "out")["status"]) == {"ok"}


def test_sigterm_stops_an_endless_compiled_run_in_the_parent(lab):
    lab.config({"name": "sphere", "dim": 2, "budget": 1e12}, runs=1)
    process = lab.start("--jobs", "1")
    lab.wait_for((lab.folder / "out" / "runs.jsonl").exists)
    process.terminate()
    assert lab.finish(process)[0] == 130
    assert lab.log() == []


def test_a_run_in_progress_survives_a_killed_worker_an_edit_and_a_second_command(lab):
    config = lab.config("slow", runs=20)
    abcx.run(config, lab.folder / "unbroken", jobs=1, progress=False)
    for file in lab.folder.glob("*.pid"):
        file.unlink()
    lab.write("hold", "")
    process = lab.start("--jobs", "2")
    victim, _ = lab.held_workers(2)

    with pytest.raises(InputError, match="another abcx command is writing"):
        abcx.run(config, lab.folder / "out")
    report = CliRunner().invoke(app, ["report", str(lab.folder / "out")])
    assert report.exit_code == 0 and "mine" in report.stdout

    lab.write("shape.py", "def bowl(x):\n    return -1.0\n")
    os.kill(victim, signal.SIGKILL)
    lab.held_workers(3)  # its replacement, which starts after the edit
    lab.release()
    assert lab.finish(process)[0] == 0
    assert sorted(lab.log()) == sorted(lab.log("unbroken"))
    with pytest.raises(InputError, match=r"problem mine: model\.py, or a file that it imports, has changed"):
        abcx.run(config, lab.folder / "out")
