"""Renames that outlast a power cut, and that wait for a reader on Windows."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

# Windows renames no file that is open, as it is while a report or a virus scanner reads it.
_READER_SECONDS = 30.0 if sys.platform == "win32" else 0.0


def replace(source: Path, target: Path) -> None:
    """Rename `source` to `target` in one step, and put the new name on the disk."""
    deadline = time.monotonic() + _READER_SECONDS
    while True:
        try:
            os.replace(source, target)
            break
        except PermissionError:
            if time.monotonic() >= deadline:
                raise
            time.sleep(0.05)
    sync(*dict.fromkeys([target.parent, source.parent]))


def sync(*paths: Path) -> None:
    """Flush these files, or these folders' lists of names, where the system can. Windows cannot."""
    for path in paths:
        with suppress(OSError):
            descriptor = os.open(path, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
