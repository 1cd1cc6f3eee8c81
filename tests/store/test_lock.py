"""The lock, on file systems that have none to give."""

import errno
import os
import platform
import re
import subprocess
import sys

import pytest

from abcx.errors import InputError
from abcx.store import load, write_experiment
from abcx.store.lock import locked

fcntl = pytest.importorskip("fcntl")

# A command on the named machine takes the lock and is killed.
KILLED = """\
import errno, fcntl, os, pathlib, platform, socket, sys
def flock(*_):
    raise OSError(errno.ENOSYS, "no locks")
fcntl.flock = flock
socket.gethostname = platform.node = lambda: sys.argv[2]
from abcx.store.lock import locked
with locked(pathlib.Path(sys.argv[1])):
    os._exit(9)
"""


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def lockless(stored, monkeypatch, request):
    def flock(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", flock)
    return stored


def test_writers_still_take_turns(lockless, description, record):
    with locked(lockless), pytest.raises(InputError, match=f"process {os.getpid()} on "):
        write_experiment(lockless, description(), [])
    assert len(load(write_experiment(lockless, description(runs=3), [record(run=3)]))) == 5


@pytest.mark.parametrize("lockless", [errno.ENOSYS], indirect=True)
def test_a_killed_holder_is_cleared_on_its_own_machine_and_named_on_another(lockless, description):
    assert subprocess.run([sys.executable, "-c", KILLED, lockless, platform.node()]).returncode == 9
    write_experiment(lockless, description(), [])

    subprocess.run([sys.executable, "-c", KILLED, lockless, "node17"])
    with pytest.raises(InputError, match=r"process \d+ on node17, since") as refusal:
        write_experiment(lockless, description(), [])
    os.remove(re.search(r"delete (.*) and run again", str(refusal.value))[1])
    write_experiment(lockless, description(), [])


def no_flock(*_):
    raise OSError(errno.ENOSYS, "no locks")


@pytest.mark.parametrize("order", [1, -1])
def test_writers_take_turns_when_only_one_has_locks(tmp_path, monkeypatch, order):
    first, second = [fcntl.flock, no_flock][::order]
    monkeypatch.setattr(fcntl, "flock", first)
    with locked(tmp_path), monkeypatch.context() as patch:
        patch.setattr(fcntl, "flock", second)
        for _ in range(2):
            with pytest.raises(InputError, match=rf"\(process {os.getpid()} on .* UTC\)"), locked(tmp_path):
                pass
    monkeypatch.setattr(fcntl, "flock", second)
    with locked(tmp_path):
        pass


def test_a_killed_holder_with_locks_holds_up_only_a_writer_without(stored, description, monkeypatch):
    command = [sys.executable, "-c", KILLED.replace("fcntl.flock = flock", ""), stored, "node17"]
    assert [subprocess.run(command).returncode for _ in range(2)] == [9, 9]
    monkeypatch.setattr(fcntl, "flock", no_flock)
    with pytest.raises(InputError, match="on node17") as refusal:
        write_experiment(stored, description(), [])
    os.remove(re.search(r"delete (.*) and run again", str(refusal.value))[1])
    write_experiment(stored, description(), [])
