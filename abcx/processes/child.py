"""What every process of ours does first, and how its programs are ended."""

import io
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from types import ModuleType

import psutil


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
    if sys.platform == "linux":
        import fcntl

        # The kernel kills the group, even while a compiled loop keeps `watch` waiting.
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


def print_to_standard_error() -> None:
    """A command's standard output is for tables, so whatever an objective prints goes beside it."""
    with suppress(OSError):
        os.dup2(2, 1)
    if isinstance(sys.stderr, io.TextIOWrapper) and not sys.stderr.isatty():
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.stdout = sys.stderr
