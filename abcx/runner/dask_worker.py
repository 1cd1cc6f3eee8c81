"""What runs on a Dask worker: it passes each batch to a worker process of ours.

So an objective that crashes takes no Dask worker with it, a worker with several threads uses several cores,
and no user's module stays imported from one experiment to the next.
"""

import threading

from abcx._version import __version__
from abcx.errors import AbcxError
from abcx.processes.parent import Crash
from abcx.runner.batches import BatchResult, Status
from abcx.runner.pool import WorkerProcesses

_processes: dict[str, WorkerProcesses] = {}  # a dismissed one stays, to end a batch that comes late


def mismatch(machine: str, found: str | None, wanted: str) -> str:
    """The message for a machine of the cluster with another abcx, or none."""
    return (
        f"{machine} has {f'abcx {found}' if found else 'no abcx'}, but this command is abcx {wanted}. "
        "Install the same version there, and restart it."
    )


def compute(version: str, experiment: str, batch: bytes) -> BatchResult | Crash:
    """Compute a pickled batch."""
    if version != __version__:  # this worker joined after the runner had checked them all
        raise AbcxError(mismatch("a Dask worker", __version__, version))
    return _processes.setdefault(experiment, WorkerProcesses()).compute(batch)


def statuses(experiment: str) -> list[Status]:
    return _processes[experiment].statuses() if experiment in _processes else []


def dismiss(experiment: str) -> None:
    """End an experiment's processes, busy or idle, without holding up the Dask worker's event loop."""
    threading.Thread(target=_processes.setdefault(experiment, WorkerProcesses()).dismiss).start()
