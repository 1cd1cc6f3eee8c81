"""One worker process, from its parent's side. This file alone reaches below joblib's public names.

The process is joblib's (loky's), which neither forks the parent's state nor imports its main script. It has a
pipe of its own rather than a loky executor's queues: an executor waits for ever on a worker that dies in
mid-answer or leaves a program running, and gives an exit code only within a message.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from joblib import ParallelBackendBase
from joblib.externals.loky.backend import get_context, resource_tracker

from abcx.errors import AbcxError
from abcx.runner import child
from abcx.runner.batches import Crash, Result, Status

_POLL_SECONDS = 0.1
_GRACE_SECONDS = 0.7  # for an idle worker to run the exit handlers of a user's code
_starting = threading.Lock()


class Process:
    """Runs `serve(pipe, lifeline)`, which first calls `child.settle_in`. A `launcher` replaces loky's."""

    def __init__(self, launcher: Callable[..., Any] | None, serve: Callable[..., None]) -> None:
        # One thread whatever --jobs is: the number of threads can change the order of a sum.
        limits = {name: os.environ.get(name, "1") for name in ParallelBackendBase.MAX_NUM_THREADS_VARS}
        launcher = launcher or partial(get_context("loky").Process, env=limits)
        try:
            self.pipe, pipe = multiprocessing.Pipe()
            lifeline, self._lifeline = multiprocessing.Pipe(duplex=False)
            self._process = launcher(target=serve, args=(pipe, lifeline), daemon=True)
            with pipe, lifeline, _starting, _allowed_children(), _safe_path(), _deaf_to_ctrl_c():
                self._process.start()
        except OSError as error:
            raise AbcxError(f"cannot start a worker process: {error.strerror}. Try fewer --jobs.") from None

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def release(self) -> None:
        """Let an idle process end by itself. `join` comes next."""
        self.pipe.close()

    def join(self) -> None:
        self._process.join(_GRACE_SECONDS)
        if self.alive:
            self.kill()
        self._lifeline.close()

    def exit_code(self) -> int:
        """Of a process that has closed its pipe, which it may do a moment before it has one."""
        self._process.join(_GRACE_SECONDS)
        return self.kill()

    def kill(self) -> int:
        """End the process and every program that its objective started, and give its exit code."""
        if self.alive:
            child.kill_programs(self._process.pid)
            if sys.platform == "win32":
                self._process.terminate()
            else:
                with suppress(ProcessLookupError):
                    os.kill(self._process.pid, signal.SIGKILL)
        if sys.platform != "win32":
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.join()
        self.pipe.close()
        self._lifeline.close()
        with _starting:  # starting a process reaps dead ones, so another thread may be noting this code
            return self._process.exitcode


class WorkerProcess(Process):
    """Computes one batch at a time, for one thread at a time. Any thread may read its `status`."""

    def __init__(self) -> None:
        super().__init__(None, child.serve)
        self._started = False
        self.status: Status | None = None

    def compute(self, batch: bytes, dismissed: threading.Event) -> Result | Crash:
        """Wait until a pickled batch ends or is `dismissed`. Only a Result leaves the process alive."""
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
        if isinstance(answer, Result):
            return answer
        code = self.kill() if dismissed.is_set() else self.exit_code()
        if answer:
            raise answer
        if not self._started and code > 0 and not dismissed.is_set():
            raise AbcxError(f"a worker process could not start (exit code {code}). Its own error is above.")
        return Crash.of(code) if taken else Crash()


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
