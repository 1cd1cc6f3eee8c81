"""Where compiled code is kept between commands."""

import hashlib
import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[2]


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first imports its whole compiler, a quarter of a short command. Loading needs none."""
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except OSError:  # another process is writing it
            return None


def keep_on_disk(dispatcher: Any) -> None:
    """Cache one of our own functions. A user's code never is: there is no telling what it depends on."""
    package, _, module = (dispatcher.py_func.__module__ or "").partition(".")
    if package == "abcx" and (folder := _folder_for(module.partition(".")[0])):
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher._cache = _Cache(dispatcher.py_func)
        finally:
            numba.config.CACHE_DIR = usual


@cache
def _folder_for(subpackage: str) -> Path | None:
    """The cache folder for one subpackage's code, or None where nothing is writable.

    Numba misses edits to a callee in another file. Compiled code calls only into its own subpackage and the
    engine, so the folder is named by a hash of those two.
    """
    digest = hashlib.sha256()
    for name in sorted({"engine", subpackage}):
        for source in sorted((_PACKAGE / name).rglob("*.py")):
            digest.update(source.read_bytes())
    try:
        root = Path(os.environ.get("ABCX_CACHE_DIR") or platformdirs.user_cache_dir("abcx", appauthor=False))
        if not root.is_absolute() and root.parts[:1] == ("~",):  # no home folder to expand to
            return None
        folder = root.absolute() / f"{subpackage}-{digest.hexdigest()[:16]}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder
