"""What a user's code reads in this process: data, programs, and modules outside its snapshot.

A file that has been written since the process began to listen is a work file, and does not count.
"""

import os
import re
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.util import source_from_cache
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from abcx import digests
from abcx.usercode import walk
from abcx.usercode.importer import is_from_snapshot
from abcx.usercode.libraries import is_library, library_folders
from abcx.usercode.snapshot import Snapshot
from abcx.usercode.syntax import syntax_digest

_EVENTS = {"open", "os.rename", "import", "ctypes.dlopen", "sqlite3.connect", "subprocess.Popen", "os.system"}
_SYSTEM_FOLDERS = ("/bin", "/dev", "/etc", "/lib", "/proc", "/sys", "/usr", sys.prefix, sys.base_prefix)


class Access(NamedTuple):
    module: str  # of the user's
    path: str
    writes: bool


_new_accesses: set[Access] = set()
_readers: dict[Path, set[str]] = {}  # of each data file


@cache
def listen() -> float:
    """Begin to note what is read, before the user's code is loaded. Gives the time of the first call."""
    sys.addaudithook(_hear)
    return time.time()


def take_accesses() -> set[Access]:
    """What was opened since the last call."""
    return {_new_accesses.pop() for _ in range(len(_new_accesses))}


def add_accesses(accesses: set[Access]) -> None:
    """Count what another process has opened for this one."""
    if listen.cache_info().currsize:  # or nobody will ask
        _new_accesses.update(accesses)


def read_by(snapshot: Snapshot, base: Path) -> dict[str, str | None]:
    """The digest of each data file that this code may have read, by its path, from `base` if inside it.

    A file that was written since the last call has None. It may have passed for data, as a cache does.
    """
    base, found = base.resolve(), dict[Path, str | None]()
    for module, name, writes in take_accesses():
        with suppress(OSError, ValueError):
            path = Path(source_from_cache(name) if "__pycache__" in name else name).resolve()
            if writes and path.is_file():
                found[path] = None
            elif _is_data(path, base) and _first_digest(path):
                _readers.setdefault(path, set()).add(module)
    for path, modules in _readers.items():
        if any(module in snapshot.files or not is_from_snapshot(module) for module in modules):
            found.setdefault(path, _first_digest(path))
    return {
        (path.relative_to(base) if path.is_relative_to(base) else path).as_posix(): digest
        for path, digest in found.items()
    }


def digest_of(path: Path) -> str:
    """Comments and layout have no part in that of a Python file."""
    if path.suffix == ".py":
        return syntax_digest(path.read_bytes(), with_docstrings=False).hex()[:16]
    return digests.of_file(path)[:16]


_first_digest = cache(digest_of)


def words_of(command: Any) -> list[str]:
    """Those of a program's command that may name a file, but for one that it appends to."""
    parts = [os.fsdecode(part) for part in (command if isinstance(command, list | tuple) else [command])]
    return [*parts, *re.findall(r"""[^\s<>|&;='"()]+""", re.sub(r">>\s*\S+", "", " ".join(parts)))]


def _hear(event: str, details: tuple[Any, ...]) -> None:
    if event in _EVENTS and (module := _calling_module()):
        with suppress(OSError, TypeError, ValueError):  # as for a file that is opened by its number
            writes = event == "os.rename" or (event == "open" and bool(details[2] & os.O_WRONLY))
            _new_accesses.update(
                Access(module, os.path.abspath(name), writes) for name in _names_in(event, details)
            )


def _names_in(event: str, details: tuple[Any, ...]) -> list[str]:
    if event == "os.system":
        return words_of(details[0])
    if event == "subprocess.Popen":
        return [os.path.join(os.fsdecode(details[2] or ""), word) for word in words_of(details[1])]
    return [os.fsdecode(details[1] if event in ("import", "os.rename") else details[0])]


def _calling_module() -> str | None:
    """The user's module that abcx called into. None if abcx or Numba is reading for itself."""
    module = None
    frame: FrameType | None = sys._getframe(1).f_back  # beyond `_hear`
    while frame:
        name = str(frame.f_globals.get("__name__"))
        if name == walk.__name__:  # it makes a function's imports before the function does
            return module or name
        if name.partition(".")[0] in ("abcx", "numba"):
            break
        if not is_library(name):
            module = name
        frame = frame.f_back
    return module


def _is_data(path: Path, base: Path) -> bool:
    """Libraries read files of their own: the system's, their packages', and caches such as ~/.cache."""
    foreign = [*library_folders(), Path(__file__).resolve().parents[1]]
    if not path.is_relative_to(base):
        foreign += [Path(folder).resolve() for folder in _SYSTEM_FOLDERS]
        foreign += [
            folder for folder in path.parents if folder.name[:1] == "." and folder not in base.parents
        ]
    if any(map(path.is_relative_to, foreign)) or not path.is_file():
        return False
    return max(path.stat().st_mtime, path.stat().st_ctime) < listen()
