"""Write a file whole or not at all, and rename one so that the change outlasts a power cut."""

import os
import sys
import time
from contextlib import suppress
from pathlib import Path

DRAFT_PREFIX = ".abcx-draft-"  # of a file that is being written, or whose writer was killed
# Windows renames no file that is open, as it is while a report or a virus scanner reads it.
_READER_SECONDS = 30.0 if sys.platform == "win32" else 0.0


def write_whole(path: Path, data: bytes, *, durable: bool = False) -> None:
    """Write a draft beside `path` and rename it, so that a reader or a crash finds the old file or the new.

    Several processes may do so at once. A `durable` file is on the disk when this returns.
    """
    draft = path.with_name(DRAFT_PREFIX + os.urandom(6).hex())
    try:
        with draft.open("wb") as file:
            file.write(data)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        if durable:
            replace(draft, path)
        else:
            os.replace(draft, path)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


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
