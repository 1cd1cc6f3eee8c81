"""Where compiled code is kept between commands.

An entry is one file, written whole and checked by its digest. Numba's own cache pairs an index with data
files, which two writers can mismatch, and it trusts whatever it reads.
"""

import hashlib
import os
import pickle
import re
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from abcx import disk
from abcx.engine.native.fingerprint import fingerprint

_PACKAGE = Path(__file__).parents[2]
MOST_BYTES = 256 * 2**20
_DIGEST_BYTES = 32
_ENTRY_NAME = re.compile(r"[0-9a-f]{32}")
_CODE_SETTINGS = ("OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "USING_SVML")


class CompileCache(NullCache):
    """The entries of one function, which `key` must identify. `area` is the subpackage that it calls into."""

    _bytes_until_pruning = 0  # so a process prunes before its first entry, and then now and again

    def __init__(self, area: str, key: str) -> None:
        self._area, self._key = area, key

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Any damage is a miss. Unlike Numba's, this imports no compiler: a quarter of a short command."""
        try:
            file = self._file(signature)
            stored = file.read_bytes()
        except OSError:
            return None
        if hashlib.sha256(stored[_DIGEST_BYTES:]).digest() != stored[:_DIGEST_BYTES]:
            return None
        with suppress(OSError):  # a read-only cache
            os.utime(file)  # by which `prune` knows that it is in use
        rtsys.initialize(context)
        return CompileResult._rebuild(context, *pickle.loads(stored[_DIGEST_BYTES:]))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals or result.lifted:  # it holds addresses of this process
            return
        payload = serialize.dumps(result._reduce())
        with suppress(OSError):  # nowhere writable, or a full disk
            CompileCache._bytes_until_pruning -= len(payload)
            if CompileCache._bytes_until_pruning < 0:
                CompileCache._bytes_until_pruning = MOST_BYTES // 16
                prune(_root(), MOST_BYTES - CompileCache._bytes_until_pruning - len(payload))
            file = self._file(signature)
            file.parent.mkdir(parents=True, exist_ok=True)
            disk.write_whole(file, hashlib.sha256(payload).digest() + payload)

    def _file(self, signature: Any) -> Path:
        return _root() / _machine() / _source(self._area) / _digest(self._key, signature, length=32)


def prune(root: Path, most_bytes: int) -> None:
    """Delete the entries that were used longest ago, until the rest fit. Any other file is left alone."""
    entries = []
    for file in root.glob("*-numba-*/*/*"):
        if _ENTRY_NAME.fullmatch(file.name) or file.name.startswith(disk.DRAFT_PREFIX):
            with suppress(OSError):  # another process is pruning too
                status = file.stat()
                entries.append((status.st_mtime, status.st_size, file))
    kept = 0
    for _, size, file in sorted(entries, reverse=True):
        kept += size
        if kept > most_bytes:
            with suppress(OSError):  # a folder that is not yet empty
                file.unlink()
                file.parent.rmdir()
                file.parent.parent.rmdir()


def _root() -> Path:
    root = Path(os.environ.get("ABCX_CACHE_DIR") or platformdirs.user_cache_dir("abcx", appauthor=False))
    if root.parts[:1] == ("~",):
        raise FileNotFoundError("there is no home folder")
    return root


def cache_of(function: Any) -> NullCache:
    """The cache of one of abcx's own functions."""
    package, _, module = (function.__module__ or "").partition(".")
    if package != "abcx":
        return NullCache()
    closure = fingerprint(tuple(cell.cell_contents for cell in function.__closure__ or ())).lasting
    place = (module, function.__qualname__, function.__code__.co_firstlineno)
    return CompileCache(module.partition(".")[0], _digest(place, closure)) if closure else NullCache()


def _digest(*facts: object, length: int = 16) -> str:
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:length]


@cache
def _machine() -> str:
    """A folder for each kind of CPU and each compiler, since a cluster's machines share their home folder."""
    cpu = cpu_target.target_context.codegen().magic_tuple()
    settings = [getattr(numba.config, name) for name in _CODE_SETTINGS]
    versions = (sys.implementation.cache_tag, llvmlite.__version__, np.__version__)
    return f"{cpu[1] or 'generic'}-numba-{numba.__version__}-{_digest(cpu, settings, versions, length=8)}"


@cache
def _source(area: str) -> str:
    """Compiled code calls only into its own subpackage and the engine, so those two name its folder."""
    files = [file for name in sorted({"engine", area}) for file in sorted((_PACKAGE / name).rglob("*.py"))]
    return f"{area}-{hashlib.sha256(b''.join(map(Path.read_bytes, files))).hexdigest()[:16]}"
