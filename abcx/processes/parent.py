"""One process, from its parent's side. This file alone reaches below joblib's public names.

The process neither forks the parent's state nor imports its main script. It has a pipe of its own rather than
an executor's queues: an executor waits for ever on a process that dies in mid-answer or leaves a program
running, and gives an exit code only within a message.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from types import ModuleType
from typing import Any, Self

from abcx.errors import AbcxError
from abcx.processes import child

Serve = Callable[[Connection, Connection], None]

_GRACE_SECONDS = 0.7  # for an idle process to run the exit handlers of a user's code
_KILLED_FROM_OUTSIDE = ("SIGKILL", "SIGTERM", "SIGHUP")
_THREAD_LIMITS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS", "NUMEXPR_NUM_THREADS"),
)
_starting = threading.Lock()


@dataclass(frozen=True)
class Crash:
    """A process ended in mid-work. If it was `killed` from outside, the work may be innocent."""

    cause: str = "its worker process was killed"
    killed: bool = True

    @classmethod
    def of(cls, exit_code: int) -> Self:
        """Read an exit code, which only the process's own system can."""
        if sys.platform == "win32":  # whoever kills a process there chooses its code
            return cls(f"its worker process ended with exit code {exit_code}")
        if exit_code >= 0:
            return cls(f"the run ended its worker process with exit code {exit_code}", killed=False)
        name = next((known.name for known in signal.Signals if known == -exit_code), f"signal {-exit_code}")
        if name in _KILLED_FROM_OUTSIDE:
            return cls(f"its worker process was killed by {name}")
        return cls(f"the run crashed its worker process, which was ended by {name}", killed=False)


def thread_limits() -> dict[str, str]:
    """One thread, unless the user has said otherwise: the number of threads can change the order of a sum."""
    return {name: os.environ.get(name, "1") for name in _THREAD_LIMITS}


class Process:
    """Runs `serve(pipe, lifeline)`, which first calls `child.settle_in`.

    It is a new Python, started by joblib's loky. With `preload`, it is forked where possible from a server
    that has imported those modules, which takes milliseconds.
    """

    def __init__(self, serve: Serve, preload: list[str] | None = None) -> None:
        try:
            self.pipe, pipe = multiprocessing.Pipe()
            lifeline, self._lifeline = multiprocessing.Pipe(duplex=False)
            arguments = {"target": serve, "args": (pipe, lifeline), "daemon": True}
            # The safe path keeps a random.py in the working folder from passing for the standard one.
            environment = {"PYTHONSAFEPATH": "1", **thread_limits()}
            with pipe, lifeline, _starting, _allowed_children(), _defaults_in_environment(environment):
                self._process = (preload and _forked(arguments, preload)) or _started_anew(arguments)
        except OSError as error:
            cause = error.strerror or error
            raise AbcxError(f"cannot start a worker process: {cause}. Try fewer jobs or workers.") from None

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


def _started_anew(arguments: Mapping[str, Any]) -> Any:
    from joblib.externals.loky.backend import get_context, resource_tracker  # a slow import

    process = get_context("loky").Process(**arguments)
    with _deaf_to_ctrl_c(resource_tracker.ensure_running):
        process.start()
    return process


def _forked(arguments: Mapping[str, Any], preload: list[str]) -> Any:
    """None where there is no fork server: on Windows, or if TMPDIR is too long for its socket's name."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return None
    from multiprocessing import forkserver

    multiprocessing.set_forkserver_preload(preload)
    process = multiprocessing.get_context("forkserver").Process(**arguments)
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")  # or it would run again
    try:
        with _deaf_to_ctrl_c(forkserver.ensure_running):
            process.start()
    except OSError:
        return None
    finally:
        sys.modules["__main__"] = script
    return process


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
def _defaults_in_environment(defaults: Mapping[str, str]) -> Iterator[None]:
    unset = [name for name in defaults if not os.environ.get(name)]
    os.environ.update({name: defaults[name] for name in unset})
    try:
        yield
    finally:
        for name in unset:
            del os.environ[name]


@contextmanager
def _deaf_to_ctrl_c(start_helper: Callable[[], None]) -> Iterator[None]:
    """A child started in this block prints no traceback if Ctrl-C comes while it is still importing."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing.resource_tracker import ensure_running

    ensure_running()  # starting a resource tracker within the block would clear the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        start_helper()
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
