"""Evaluations under a time limit, in a process of their own: only killing one ends every kind of hang."""

import multiprocessing
import os
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import numpy as np

from abcx import problems, usercode
from abcx.errors import AbcxError
from abcx.runner import child
from abcx.runner.batches import Cell, Crash
from abcx.runner.costly import files, places
from abcx.runner.process import Process
from abcx.usercode.generators import Generators

_LONGEST_WAIT_SECONDS = 1e6  # what every system's poll can count


class TimedObjective:
    """One run's objective. Its process starts at the first call, and again after each that is too slow.

    The user's files are loaded in `home`, and called in the working folder.
    """

    def __init__(self, cell: Cell, seconds: float, generators: Generators, home: str) -> None:
        self._cell, self._generators, self._home = cell, generators, home
        self._seconds = min(seconds, _LONGEST_WAIT_SECONDS)
        self._process: Process | None = None

    def __call__(self, x: np.ndarray) -> tuple[float, float] | None:
        if not self._process:
            self._process = Process(_launcher(), _serve)
            self._ask(self._process, (self._cell, self._home, os.getcwd()), None)  # loading is not timed
        reply = self._ask(self._process, (x, self._generators.state), self._seconds)
        if reply is None:
            self._process.kill()
            self._process = None
            return None
        answer, self._generators.state, used = reply
        files.watch(self._cell.case.problem.label).update(used)
        return answer

    def close(self) -> None:
        if self._process:
            self._process.release()
            self._process.join()

    def _ask(self, process: Process, question: object, seconds: float | None) -> Any:
        try:
            process.pipe.send(question)
            reply = process.pipe.recv() if process.pipe.poll(seconds) else None
        except (EOFError, OSError):
            self._process = None
            raise AbcxError(Crash.of(process.exit_code()).cause) from None
        if isinstance(reply, Exception):
            raise reply
        return reply


def _launcher() -> Callable[..., Any] | None:
    """A fork server has imported abcx, which is most of a start, and none of the user's code."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return None
    multiprocessing.set_forkserver_preload([__name__])
    return multiprocessing.get_context("forkserver").Process


def _serve(pipe: Connection, lifeline: Connection) -> None:
    child.settle_in(pipe, lifeline)
    with pipe, suppress(EOFError, ConnectionError):
        cell, home, folder = pipe.recv()
        try:
            with usercode.pinned(cell.code):
                os.chdir(home)
                objective = problems.build(cell.case.problem, cell.base)._instance()
                value, generators = objective.value, Generators(cell.loaded())
            os.chdir(folder)
        except Exception as error:
            return pipe.send(AbcxError(usercode.describe_fault(error)))
        used = files.watch(cell.case.problem.label)
        pipe.send(True)
        while True:
            x, generators.state = pipe.recv()
            try:
                reply: object = (value(x), objective.violation), generators.state, used
            except StopIteration:
                reply = StopIteration()
            except (Exception, SystemExit) as error:
                reply = AbcxError(places.describe_fault(cell, error))
            pipe.send(reply)
