"""Worker processes on this machine."""

import pickle
from multiprocessing.connection import wait

from abcx.runner.batches import Batch, Crash, Result
from abcx.runner.process import WorkerProcess


class Pool:
    """Up to `size` processes, started when there is work for them and replaced when they die."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._idle: list[WorkerProcess] = []
        self._busy: dict[WorkerProcess, Batch] = {}

    @property
    def busy(self) -> int:
        return len(self._busy)

    def submit(self, batch: Batch) -> None:
        self._idle = [process for process in self._idle if process.alive]
        process = self._idle.pop() if self._idle else WorkerProcess()
        self._busy[process] = batch
        process.send(pickle.dumps(batch))

    def collect(self, timeout: float) -> list[tuple[Batch, Result | Crash]]:
        ready = wait([process.pipe for process in self._busy], timeout)
        ended = []
        # With nothing to read, look at them all: a dead worker's own children may be holding its pipe open.
        for process in [process for process in self._busy if not ready or process.pipe in ready]:
            if ending := process.receive():
                self._idle.append(process)
                ended.append((self._busy.pop(process), ending))
        return ended

    def close(self) -> None:
        processes = [*self._busy, *self._idle]
        for process in processes:
            process.stop()
        for process in processes:
            process.join()
