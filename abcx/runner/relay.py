"""What runs on a Dask worker: it passes each batch to a worker process of ours.

So an objective that crashes takes no Dask worker with it, a worker with several threads uses several cores,
and no user's module stays imported from one experiment to the next.
"""

import threading

from abcx._version import __version__
from abcx.errors import AbcxError
from abcx.runner.batches import Crash, Result
from abcx.runner.process import WorkerProcess

_IDLE_SECONDS = 20.0
_POLL_SECONDS = 0.1

_lock = threading.Lock()
_idle: dict[WorkerProcess, tuple[str, threading.Timer]] = {}
_busy: dict[threading.Event, str] = {}


def mismatch(machine: str, found: str | None, wanted: str) -> str:
    """The message for a machine of the cluster with another abcx, or none."""
    return (
        f"{machine} has {f'abcx {found}' if found else 'no abcx'}, but this command is abcx {wanted}. "
        "Install the same version there, and restart it."
    )


def compute(version: str, experiment: str, batch: bytes) -> Result | Crash:
    """Compute a pickled batch."""
    if version != __version__:  # this worker joined after the runner had checked them all
        raise AbcxError(mismatch("a Dask worker", __version__, version))
    dismissed = threading.Event()
    with _lock:
        _busy[dismissed] = experiment
    process = _take_idle(experiment) or WorkerProcess()
    try:
        process.send(batch)
        while not dismissed.is_set():
            process.pipe.poll(_POLL_SECONDS)
            if ending := process.receive():
                return ending
        return Crash(None)
    finally:
        with _lock:
            del _busy[dismissed]
        if process.busy or dismissed.is_set():
            _end(process)
        else:
            _keep(process, experiment)


def dismiss(experiment: str) -> None:
    """End an experiment's processes, busy or idle."""
    with _lock:
        for dismissed in (event for event, owner in _busy.items() if owner == experiment):
            dismissed.set()
    while process := _take_idle(experiment):
        threading.Thread(target=_end, args=(process,)).start()  # this call is on the worker's event loop


def _take_idle(experiment: str) -> WorkerProcess | None:
    with _lock:
        for process in [process for process, (owner, _) in _idle.items() if owner == experiment]:
            _idle.pop(process)[1].cancel()
            if process.alive:
                return process
    return None


def _keep(process: WorkerProcess, experiment: str) -> None:
    """Keep a process for the next batch, but not for ever: the runner may have been killed."""

    def expire() -> None:
        with _lock:
            expired = _idle.pop(process, None)
        if expired:
            _end(process)

    timer = threading.Timer(_IDLE_SECONDS, expire)
    timer.daemon = True
    with _lock:
        _idle[process] = (experiment, timer)
    timer.start()


def _end(process: WorkerProcess) -> None:
    process.stop()
    process.join()
