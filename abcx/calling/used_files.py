"""Which files an objective works through, so that the runner can tell when two workers use the same.

They are the files that it opens to write, and those that it reads, or names to a program, after something
has rewritten them. A file that it only appends to is a log.
"""

import os
import stat
import sys
import time
from contextlib import suppress
from functools import cache
from types import FrameType
from typing import Any

from abcx.calling import functions
from abcx.usercode.data_files import words_of

_EVENTS = ("open", "subprocess.Popen", "os.system")
_MOST_FILES = 200
_NOT_FILES = ("/dev/", "/proc/", "/sys/")
_CLOCK_SLACK_SECONDS = 2.0

_by_problem: dict[str, set[str]] = {}
_used: set[str] = set()  # by the problem in hand


def watch(problem: str) -> set[str]:
    """The files that a problem has used in this process. The set grows until another problem is watched."""
    global _used
    _listen()
    _used = _by_problem.setdefault(problem, set())
    return _used


@cache
def _listen() -> None:
    since = time.time()

    def hear(event: str, details: tuple[Any, ...]) -> None:
        if event in _EVENTS and len(_used) < _MOST_FILES and _in_objective():
            with suppress(OSError, TypeError, ValueError):
                if event != "open":
                    command, folder = (details[0], None) if event == "os.system" else details[1:3]
                    for word in words_of(command):
                        _note(os.path.join(os.fsdecode(folder or ""), word), False, since)
                elif not details[2] & os.O_APPEND:
                    _note(os.fsdecode(details[0]), bool(details[2] & (os.O_WRONLY | os.O_RDWR)), since)

    sys.addaudithook(hear)


def _in_objective() -> bool:
    """An import within the objective, which may write caches, does not count."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_filename != functions.__file__:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return frame is not None


def _note(name: str, writing: bool, since: float) -> None:
    path = os.path.abspath(name)
    try:
        found = os.stat(path)
    except OSError:
        counts = writing
    else:
        rewritten = since <= found.st_mtime <= time.time() + _CLOCK_SLACK_SECONDS
        counts = stat.S_ISREG(found.st_mode) and (writing or rewritten)
    if counts and not path.startswith(_NOT_FILES):
        _used.add(path)
