"""Worker processes on this machine."""

import os
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue

from abcx.processes.parent import Crash
from abcx.runner.batches import Batch, BatchResult, Status
from abcx.runner.worker_process import WorkerProcess

_spares: list[tuple[WorkerProcess, dict[str, str]]] = []


@contextmanager
def spare_worker() -> Iterator[None]:
    """Start a process now, for a pool to take within the block."""
    _spares.append((WorkerProcess(), dict(os.environ)))
    try:
        yield
    finally:
        while _spares:
            _spares.pop()[0].kill()


class WorkerProcesses:
    """One experiment's processes: started when a thread brings work, and kept for more."""

    def __init__(self) -> None:
        # A user's file may have set a variable since, and all workers must see the same.
        usable = _spares and _spares[-1][1] == os.environ
        self._idle: list[WorkerProcess] = [_spares.pop()[0]] if usable else []
        self._busy: set[WorkerProcess] = set()
        self._lock = threading.Lock()
        self._dismissed = threading.Event()

    def compute(self, batch: bytes) -> BatchResult | Crash:
        with self._lock:
            self._idle = [process for process in self._idle if process.alive]
            waiting = self._idle.pop() if self._idle else None
        process = waiting or WorkerProcess()
        self._busy.add(process)
        try:
            ending = process.compute(batch, self._dismissed)
        finally:
            self._busy.remove(process)
        with self._lock:
            self._idle.append(process)
        if self._dismissed.is_set():
            self.dismiss()
        return ending

    def statuses(self) -> list[Status]:
        return [status for process in self._busy.copy() if (status := process.status)]

    def dismiss(self) -> None:
        """End the idle processes. Each busy one is killed by the thread that waits for it."""
        self._dismissed.set()
        with self._lock:
            idle, self._idle = self._idle, []
        for process in idle:
            process.release()
        for process in idle:
            process.join()


class Pool:
    """A thread for each busy process, as on a Dask worker. Windows lets one thread wait on only 63 pipes."""

    def __init__(self, size: int) -> None:
        self.size, self.busy = size, 0
        self._processes = WorkerProcesses()
        self._threads = ThreadPoolExecutor(size)
        self._ended: SimpleQueue[tuple[Batch, Future[BatchResult | Crash]]] = SimpleQueue()

    def submit(self, batch: Batch) -> None:
        future = self._threads.submit(self._processes.compute, batch.pickled())
        future.add_done_callback(lambda _: self._ended.put((batch, future)))
        self.busy += 1

    def collect(self, timeout: float) -> list[tuple[Batch, BatchResult | Crash]]:
        try:
            batch, future = self._ended.get(timeout=timeout)
        except Empty:
            return []
        self.busy -= 1
        return [(batch, future.result())]

    def statuses(self) -> list[Status]:
        return self._processes.statuses()

    def close(self) -> None:
        self._processes.dismiss()
        self._threads.shutdown()
