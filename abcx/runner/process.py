"""One worker process, from both sides of its pipe.

The processes are joblib's (loky's), which neither fork the parent's state nor import its main script. Each
has a pipe of its own rather than a place in `joblib.Parallel`'s shared queue. So when one dies we know which
batch it held, the others carry on, and a half-written answer cannot block the parent.
"""

import ctypes
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from queue import SimpleQueue

from joblib.externals.loky.backend import get_context, resource_tracker
from joblib.externals.loky.backend.utils import kill_process_tree

from abcx.errors import AbcxError
from abcx.runner.batches import Crash, Result

_THREAD_LIMITS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_GRACE_SECONDS = 0.7  # for an idle worker to run the exit handlers of a user's code
_PR_SET_PDEATHSIG = 1
_starting = threading.Lock()


class WorkerProcess:
    """The parent's side. The process holds one batch at a time."""

    def __init__(self) -> None:
        self.pipe, far_end = multiprocessing.Pipe()
        self.busy = False
        self._ready = False
        # The cores are shared out among workers already.
        environment = {name: os.environ.get(name, "1") for name in _THREAD_LIMITS}
        self._process = get_context("loky").Process(target=_serve, args=(far_end,), env=environment)
        self._process.daemon = True
        try:
            with _starting, _allowed_children(), _safe_path(), _deaf_to_ctrl_c():
                self._process.start()
        except OSError as error:
            raise AbcxError(f"cannot start a worker process: {error.strerror}. Try fewer --jobs.") from None
        finally:
            far_end.close()
        self._unsent = b""

    @property
    def alive(self) -> bool:
        return not self.pipe.closed and self._process.is_alive()

    def send(self, batch: bytes) -> None:
        """Hand over a pickled batch. It is held back until the process has started, so this never blocks."""
        self.busy, self._unsent = True, batch
        self._flush()

    def receive(self) -> Result | Crash | None:
        """How the batch ended, or None if it has not."""
        try:
            while self.pipe.poll():
                if answer := self.pipe.recv_bytes():
                    self.busy = False
                    return pickle.loads(answer)
                self._ready = True
                self._flush()
            if self.alive:
                return None
        except (EOFError, OSError):
            pass
        self.busy = False
        self.stop()
        self.join()
        code = self._process.exitcode
        if not self._ready and code > 0:
            raise AbcxError(f"a worker process could not start (exit code {code}). Its own error is above.")
        return Crash(code)

    def stop(self) -> None:
        """Tell the process to end. One in mid-run is killed, with any programs that its objective started."""
        if self.alive and (self.busy or not self._ready):
            kill_process_tree(self._process)
        self.pipe.close()

    def join(self) -> None:
        self._process.join(_GRACE_SECONDS)
        if self._process.is_alive():
            kill_process_tree(self._process)

    def _flush(self) -> None:
        if self._ready and self._unsent:
            with suppress(OSError):  # it has died, which `receive` reports
                self.pipe.send_bytes(self._unsent)
            self._unsent = b""


@contextmanager
def _allowed_children() -> Iterator[None]:
    """Python denies children to a daemon, such as a Dask worker, for fear of orphans. Ours leave none."""
    this = multiprocessing.current_process()
    daemon, this.daemon = this.daemon, False
    try:
        yield
    finally:
        this.daemon = daemon


@contextmanager
def _safe_path() -> Iterator[None]:
    """A Python started in this block does not take a random.py in the working folder for the standard one."""
    usual = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = usual or "1"
    try:
        yield
    finally:
        if not usual:
            del os.environ["PYTHONSAFEPATH"]


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A child started in this block prints no traceback if Ctrl-C comes while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing.resource_tracker import ensure_running

    ensure_running()  # starting either tracker would clear the mask
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    """The child's side: say that it is ready, then answer batches until the pipe closes."""
    _settle_in(pipe)
    batches: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, batches), daemon=True).start()
    from abcx.runner.worker import Worker

    worker = Worker()
    with suppress(ConnectionError):
        pipe.send_bytes(b"")
        while batch := batches.get():
            pipe.send(worker.compute(pickle.loads(batch)))


def _listen(pipe: Connection, batches: SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, SIGKILL included, and this process then ends too."""
    with suppress(EOFError, OSError):
        while True:
            batches.put(pipe.recv_bytes())
    batches.put(b"")
    time.sleep(_GRACE_SECONDS)
    os._exit(0)


def _settle_in(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the whole terminal; the parent acts on it
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        os.set_inheritable(pipe.fileno(), False)
    if sys.platform == "linux":  # works even while a user's compiled loop keeps `_listen` from running
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # An objective may start programs and processes of its own, and should find things as usual.
    os.environ.pop("PYTHONSAFEPATH", None)
    multiprocessing.current_process().daemon = False
    with suppress(OSError):
        os.dup2(2, 1)  # standard output is for tables, so whatever an objective prints goes beside it
    sys.stdout = sys.stderr
