"""One writing command at a time. Readers take no lock."""

import errno
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from abcx.errors import InputError

_LOCK, _MARKER, _HOLDER = LOCK_FILES = (".abcx.lock", ".abcx-marker.lock", ".abcx-holder.lock")
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or refuse with the name of its holder."""
    from filelock import FileLock, SoftFileLock, Timeout  # a slow import

    try:
        try:
            # The operating system holds this lock, and frees it however its process ends.
            held = FileLock(folder / _LOCK, fallback_to_soft=False).acquire(timeout=0)
        except OSError as error:
            if error.errno not in _NO_LOCKS:
                raise
            # Here the file itself is the lock. The wait lets filelock clear one whose process has gone,
            # which it can tell only on that process's own machine.
            held = SoftFileLock(folder / _MARKER).acquire(timeout=0.2)
    except Timeout as refusal:
        raise InputError(
            f"another abcx command is writing to {folder}{_holder(folder)}. "
            "Wait for it to finish, or choose another folder with --out.\n"
            f"If it has ended, as a job killed on another machine may have, delete {refusal.lock_file} "
            "and run again."
        ) from None
    with held:
        note = f"process {os.getpid()} on {platform.node()}, since {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
        try:
            with suppress(OSError):  # the note only improves a message
                (folder / _HOLDER).write_text(note, encoding="utf-8")
            yield
        finally:
            with suppress(OSError):
                (folder / _HOLDER).unlink()


def _holder(folder: Path) -> str:
    try:
        return f" ({(folder / _HOLDER).read_text(encoding='utf-8', errors='replace')})"
    except OSError:
        return ""
