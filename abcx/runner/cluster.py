"""Workers on a Dask cluster."""

import logging
import re
import time
import uuid
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from contextlib import ExitStack, suppress
from pkgutil import resolve_name
from typing import Any

from abcx._version import __version__
from abcx.errors import AbcxError, InputError, missing_extra
from abcx.processes.parent import Crash
from abcx.runner import dask_worker
from abcx.runner.batches import Batch, BatchResult, Status
from abcx.runner.progress import tell

CONNECT_SECONDS = 5.0
FIRST_WORKER_SECONDS = 10.0
_RECOUNT_SECONDS = 2.0
_CLOSE_SECONDS = 1.0


class Cluster:
    """One batch for each thread of the cluster, or `jobs` if that is fewer. Workers may come and go."""

    def __init__(self, address: str, jobs: int | None) -> None:
        self._address, self._jobs = address, jobs
        self._experiment = uuid.uuid4().hex
        self._pending: dict[Future, Batch] = {}
        self._threads, self._counted = 0, 0.0
        self._statuses: list[Status] = []
        self._asked = time.monotonic()
        with ExitStack() as exits:
            self._client = _connect(address, exits)
            self._await_first_worker()
            self._check_versions()
            self._executor = self._client.get_executor(pure=False)
            exits.callback(self._dismiss)
            self._exits = exits.pop_all()

    @property
    def size(self) -> int:
        # One batch stays queued while there are no workers, which is what makes an adaptive cluster grow.
        return max(min(self._threads, self._jobs or self._threads), 1)

    @property
    def busy(self) -> int:
        return len(self._pending)

    def submit(self, batch: Batch) -> None:
        future = self._executor.submit(dask_worker.compute, __version__, self._experiment, batch.pickled())
        self._pending[future] = batch

    def collect(self, timeout: float) -> list[tuple[Batch, BatchResult | Crash]]:
        done, _ = wait(self._pending, timeout, FIRST_COMPLETED)
        if not done and self._client.status != "running":
            raise self._lost()
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            before = self._threads
            if not self._count_threads() and before:
                tell("The cluster has no workers left. Waiting for one to join; Ctrl-C stops.")
        return [(self._pending.pop(future), self._ending(future)) for future in done]

    def statuses(self) -> list[Status]:
        if time.monotonic() - self._asked > _RECOUNT_SECONDS:
            with suppress(Exception):  # a worker that does not answer only leaves the display behind
                found = self._client.run(
                    dask_worker.statuses, self._experiment, callback_timeout=_CLOSE_SECONDS
                )
                self._statuses = [status for own in found.values() for status in own]
            self._asked = time.monotonic()
        return self._statuses

    def close(self) -> None:
        self._exits.close()

    def _ending(self, future: Future) -> BatchResult | Crash:
        from distributed import KilledWorker

        try:
            return future.result()
        except (KilledWorker, CancelledError):  # a restart of the cluster cancels, and so does its end
            self._count_threads()
            return Crash()
        except AbcxError as error:
            raise AbcxError(f"on the cluster: {error}") from None
        except Exception as error:
            raise AbcxError(
                f"a Dask worker could not run abcx ({type(error).__name__}: {error}). "
                f"Every worker needs abcx {__version__} installed."
            ) from None

    def _count_threads(self) -> int:
        try:
            self._threads = sum(self._client.nthreads().values())
        except (OSError, AttributeError, RuntimeError):  # a client that has lost its scheduler raises these
            raise self._lost() from None
        self._counted = time.monotonic()
        return self._threads

    def _await_first_worker(self) -> None:
        deadline = time.monotonic() + FIRST_WORKER_SECONDS
        while not self._count_threads():
            if time.monotonic() > deadline:
                raise InputError(
                    f"the Dask scheduler at {self._address} has no workers after {FIRST_WORKER_SECONDS:g} s. "
                    f"Start some with `dask worker {self._address}`, or wait for your queued jobs to begin."
                )
            time.sleep(0.1)

    def _check_versions(self) -> None:
        """The code is asked, since pip's record of an editable install keeps its first version."""
        question = (resolve_name, "abcx._version:__version__")
        workers = self._client.run(*question, on_error="return")
        machines = {f"the Dask worker {name}": found for name, found in workers.items()}
        try:
            machines["the Dask scheduler"] = self._client.run_on_scheduler(*question)
        except ImportError:
            machines["the Dask scheduler"] = None
        for name, found in machines.items():
            if found != __version__:
                version = found if isinstance(found, str) else None  # or it is the import's error
                raise InputError(dask_worker.mismatch(name, version, __version__))

    def _dismiss(self) -> None:
        """End this experiment's processes on the workers. Those not reached end themselves when idle."""
        if self._client.status == "running":
            with suppress(Exception):
                self._client.run(dask_worker.dismiss, self._experiment, callback_timeout=_CLOSE_SECONDS)

    def _lost(self) -> AbcxError:
        return AbcxError(
            f"lost the Dask scheduler at {self._address}. The runs stored so far are intact; "
            "run again to compute the rest."
        )


def _connect(address: str, exits: ExitStack) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    if not re.fullmatch(r"\S+:\d{1,5}/?|inproc://\S+", address.strip()):
        raise InputError(
            f"the scheduler's address '{address}' needs a host and a port, such as tcp://127.0.0.1:8786."
        )
    # Dask logs a traceback for each fault that we go on to report in a sentence.
    logger = logging.getLogger("distributed.client")
    exits.callback(logger.setLevel, logger.level)
    logger.setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address.strip(" /"), timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, RuntimeError, ValueError, TypeError) as error:
        cause = f"no answer in {CONNECT_SECONDS:g} s" if isinstance(error, OSError) else error
        raise InputError(
            f"cannot reach a Dask scheduler at {address} ({cause}). "
            "Check that `dask scheduler` is running, and give the address that it prints, "
            "such as tcp://127.0.0.1:8786."
        ) from None

    def disconnect() -> None:
        with suppress(Exception):
            client.close(timeout=_CLOSE_SECONDS)

    exits.callback(disconnect)
    return client
