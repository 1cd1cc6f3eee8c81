"""What a worker process does from its start to its end. process.py is the other side of its pipes."""

import gc
import io
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from types import ModuleType

import psutil

from abcx.errors import AbcxError

_REPORT_SECONDS = 1.0
_IDLE_SECONDS = 20.0  # on a cluster, a runner that was killed cannot say that its experiment is over


def serve(pipe: Connection, lifeline: Connection) -> None:
    """Answer each batch with None when it arrives, then with a status now and then, and with its result."""
    settle_in(pipe, lifeline)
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


def settle_in(pipe: Connection, lifeline: Connection) -> None:
    """The first thing that any process of ours does."""
    _end_with_parent(lifeline)
    _look_like_any_process(pipe)


def kill_programs(worker: int) -> None:
    """Kill what descends from a live process, even a program that has left its process group.

    The process is stopped first, or it could journal its program's death as a failed evaluation.
    """
    with suppress(psutil.Error):
        if worker != os.getpid():
            psutil.Process(worker).suspend()
        for program in psutil.Process(worker).children(recursive=True):
            with suppress(psutil.Error):
                program.kill()


def _end_with_parent(lifeline: Connection) -> None:
    """The lifeline closes however the parent ends, SIGKILL included. This process and its programs follow."""
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C may reach this process too; the parent acts on it
    if sys.platform != "win32":
        os.setpgid(0, 0)  # a group still names the objective's programs once this process has died
        os.set_inheritable(lifeline.fileno(), False)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        for number in (signal.SIGTTIN, signal.SIGTTOU):  # or touching the terminal would suspend the group
            signal.signal(number, signal.SIG_IGN)
    if (
        sys.platform == "linux"
    ):  # the kernel kills the group, even while a compiled loop keeps `watch` waiting
        import fcntl

        fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        with suppress(OSError):
            lifeline.poll(None)
        kill_programs(os.getpid())
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _look_like_any_process(pipe: Connection) -> None:
    """An objective may start programs and processes of its own, and should find things as usual."""
    os.environ.pop("PYTHONSAFEPATH", None)
    multiprocessing.current_process().daemon = False
    multiprocessing.set_start_method(None, force=True)  # the platform's own, and not loky's
    sys.modules["__main__"] = ModuleType("__main__")  # or each spawned process would import joblib first
    if sys.platform != "win32":  # only this process may hold the pipe, so that its death closes it
        os.set_inheritable(pipe.fileno(), False)
        os.register_at_fork(after_in_child=pipe.close)
    with suppress(OSError), open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)  # standard output is for tables, so whatever an objective prints goes beside it
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout = sys.stderr
