"""A process that computes batches of runs: the parent's side of its pipe, and then its own."""

import gc
import pickle
import threading
import time
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection

from abcx.errors import AbcxError
from abcx.processes import child
from abcx.processes.parent import Crash, Process
from abcx.runner.batches import BatchResult, Status

_POLL_SECONDS = 0.1
_REPORT_SECONDS = 1.0
_IDLE_SECONDS = 20.0  # on a cluster, a runner that was killed cannot say that its experiment is over


class WorkerProcess(Process):
    """Computes one batch at a time, for one thread at a time. Any thread may read its `status`."""

    def __init__(self) -> None:
        super().__init__(_serve)
        self._started = False
        self.status: Status | None = None

    def compute(self, batch: bytes, dismissed: threading.Event) -> BatchResult | Crash:
        """Wait until a pickled batch ends or is `dismissed`. Only a BatchResult leaves the process alive."""
        taken, answer = False, None
        with suppress(EOFError, OSError):
            self.pipe.send_bytes(batch)
            while answer is None and not dismissed.is_set():
                if self.pipe.poll(_POLL_SECONDS):
                    answer = self.pipe.recv()
                    taken = self._started = True
                    if isinstance(answer, Status):
                        self.status, answer = answer, None
                elif not self.alive:
                    break
        self.status = None
        if isinstance(answer, BatchResult):
            return answer
        code = self.kill() if dismissed.is_set() else self.exit_code()
        if answer:
            raise answer
        if not self._started and code > 0 and not dismissed.is_set():
            raise AbcxError(f"a worker process could not start (exit code {code}). Its own error is above.")
        return Crash.of(code) if taken else Crash()


def _serve(pipe: Connection, lifeline: Connection) -> None:
    """Answer each batch with None when it arrives, then with a status now and then, and with its result."""
    child.settle_in(pipe, lifeline)
    child.print_to_standard_error()
    worker, sending = None, threading.Lock()

    def report() -> None:
        with suppress(OSError):
            while True:
                time.sleep(_REPORT_SECONDS)
                with sending:
                    attempt = worker.attempt if worker else None
                    if attempt and (status := attempt.status()).began_ago > _REPORT_SECONDS:
                        pipe.send(status)

    threading.Thread(target=report, daemon=True).start()
    with suppress(Exception):  # while the parent may still be busy; the first batch meets a fault again
        import_module("abcx.runner.worker")
    gc.freeze()  # or collecting all that was imported takes most of the exit, which the parent waits for
    with pipe, suppress(EOFError, ConnectionError):
        while pipe.poll(_IDLE_SECONDS):
            message = pipe.recv_bytes()
            pipe.send(None)
            try:
                from abcx.runner.worker import Worker

                worker, batch = worker or Worker(), pickle.loads(message)
            except Exception as error:
                pipe.send(AbcxError(f"a worker could not load its runs ({type(error).__name__}: {error})."))
            else:
                result = worker.compute(batch)
                with sending:
                    pipe.send(result)
