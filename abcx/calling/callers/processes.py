"""Calls in processes on this machine, for `workers=N` and for `timeout`."""

import logging
import sys
import time
from collections.abc import Callable
from multiprocessing.connection import wait

from abcx.calling.call import Call, Caller
from abcx.calling.timed_process import TimedProcess

_LONGEST_WAIT_SECONDS = 1e6  # what every system's poll can count
_MOST_ON_WINDOWS = 60  # a thread there waits on at most 63 pipes


class LocalProcesses(Caller):
    """`new_process(n)` makes each when it is first needed. The `files` that they use are added to that set.

    `if_shared` is the advice for two of them that use one file, or None if that is known to be safe.
    """

    def __init__(
        self,
        size: int,
        new_process: Callable[[int], TimedProcess],
        if_shared: str | None,
        files: set[str] | None = None,
    ) -> None:
        self._size = min(size, _MOST_ON_WINDOWS) if sys.platform == "win32" else size
        self._new_process, self._if_shared = new_process, if_shared
        self._files = set() if files is None else files
        self._processes: list[TimedProcess] = []
        self._first_users: dict[str, TimedProcess] = {}

    @property
    def room(self) -> int:
        return self._size - sum(process.call is not None for process in self._processes)

    def start(self, call: Call) -> None:
        idle = next((process for process in self._processes if not process.call), None)
        if idle is None:
            idle = self._new_process(len(self._processes) + 1)
            self._processes.append(idle)
        idle.start(call)

    def collect(self) -> list[Call]:
        finished: list[Call] = []
        while not finished:
            busy = [process for process in self._processes if process.call]
            soonest = min(process.deadline for process in busy) - time.monotonic()
            ready = wait([process.pipe for process in busy], min(max(soonest, 0), _LONGEST_WAIT_SECONDS))
            for process in busy:
                due = process.pipe in ready or process.deadline <= time.monotonic()
                if due and (call := process.finished()):
                    finished.append(call)
                    self._note_files(process)
        return finished

    def close(self) -> None:
        for process in self._processes:
            process.release()
        for process in self._processes:
            process.close()

    def _note_files(self, process: TimedProcess) -> None:
        self._files |= process.files
        for file in sorted(process.files):
            if self._first_users.setdefault(file, process) is not process and self._if_shared:
                logging.getLogger("abcx").warning(
                    f"Warning: several workers use {file}. They can read each other's values, so the results "
                    f"may be wrong.\n{self._if_shared}"
                )
                self._if_shared = None
