"""A folder of configs and objectives, and real abcx commands run in it."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress

import psutil
import pytest

from abcx.cli import main

PATIENCE_SECONDS = 180  # reached only by a hang; a first compile on a busy machine takes a good part of it

# `slow` leaves its process id in a file, and while the file `hold` exists it waits at its 100th call.
MODEL = """\
import os, pathlib, time
import shape

HERE = pathlib.Path({folder!r})
calls = 0

def slow(x):
    global calls
    calls += 1
    if calls == 100:
        (HERE / f"{{os.getpid()}}.pid").touch()
        while (HERE / "hold").exists():
            time.sleep(0.01)
    time.sleep(0.0005)
    return shape.bowl(x)
"""
SLOW = {"name": "mine", "function": "model.py:slow", "bounds": [[-5, 5], [0, 1]], "budget": 40}


class Lab:
    def __init__(self, folder):
        self.folder = folder
        self._started = []
        self.write("model.py", MODEL.format(folder=str(folder)))
        self.write("shape.py", "def bowl(x):\n    return float(x @ x)\n")

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def config(self, *problems, **keys):
        """Write study.yaml. A problem is an entry, or "slow"."""
        entries = [SLOW if problem == "slow" else problem for problem in problems]
        self.write("study.yaml", json.dumps({"variants": ["abc"], "problems": entries, "runs": 4, **keys}))
        return self.folder / "study.yaml"

    def spawn(self, *arguments, **options):
        """Start Python in a session of its own, so that everything it starts can be found."""
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder} | options
        process = subprocess.Popen([sys.executable, *arguments], text=True, start_new_session=True, **streams)
        self._started.append(process)
        return process

    def start(self, *options, out="out", **streams):
        return self.spawn("-m", "abcx", "run", "study.yaml", "--out", out, *options, **streams)

    def finish(self, process):
        """The exit status, standard output and standard error."""
        out, err = process.communicate(timeout=PATIENCE_SECONDS)
        return process.returncode, out, err

    def run(self, *options, out="out"):
        return self.finish(self.start(*options, out=out))

    def run_here(self, *options):
        """As `run`, but the command is this process, which saves its imports. Its workers are real."""
        with (
            chdir(self.folder),
            redirect_stdout(out := io.StringIO()),
            redirect_stderr(err := io.StringIO()),
            pytest.raises(SystemExit) as stop,
        ):
            main(["run", "study.yaml", "--out", "out", *options])
        return stop.value.code, out.getvalue(), err.getvalue()

    def log(self, out="out"):
        """The whole lines of a log, in the order written."""
        path = self.folder / out / "runs.jsonl"
        return path.read_bytes().split(b"\n")[:-1] if path.exists() else []

    def wait_for(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not (found := condition()):
            assert time.monotonic() < deadline
            time.sleep(0.01)
        return found

    def held_workers(self, count):
        """The ids of the workers that have reached the wait in `slow`, once there are `count` of them."""
        self.wait_for(lambda: len(list(self.folder.glob("*.pid"))) >= count)
        return [int(file.stem) for file in self.folder.glob("*.pid")]

    def release(self):
        (self.folder / "hold").unlink()

    def survivors(self, process):
        """The live processes of a command's session."""
        found = []
        for pid in psutil.pids():
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == process.pid and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                    found.append(pid)
        return found

    def close(self):
        for process in self._started:
            for pid in self.survivors(process):
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
            with process:
                pass


@pytest.fixture
def lab(tmp_path):
    if sys.platform == "win32":
        pytest.skip("these tests send POSIX signals")
    lab = Lab(tmp_path)
    yield lab
    lab.close()
