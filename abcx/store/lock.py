"""One writing command at a time. Readers take no lock."""

import errno
import os
import platform
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from abcx.errors import InputError

_LOCK, _MARKER, _HOLDER = LOCK_FILES = (".abcx.lock", ".abcx-marker.lock", ".abcx-holder.lock")
_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)
_BY_SYSTEM = "\nwith flock"


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or refuse with the name of its holder.

    Machines that share a folder may differ in having locks, so there are three files:

    - _LOCK is locked through the operating system, where that is possible.
    - _MARKER is a lock by its mere presence, and every writer takes it. One that holds _LOCK gives it up
      again once _HOLDER says so. If that writer is killed, no marker is left in the next one's way.
    - _HOLDER names the writer, and says whether it holds _LOCK, for machines that cannot see that.
    """
    from filelock import FileLock, SoftFileLock, Timeout  # a slow import

    with ExitStack() as held:
        marker, by_system = SoftFileLock(folder / _MARKER), True
        try:
            try:
                # The operating system holds this lock, and frees it however its process ends.
                held.enter_context(FileLock(folder / _LOCK, fallback_to_soft=False).acquire(timeout=0))
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
                by_system = False
            # Here the file itself is the lock. The wait lets filelock clear one whose process has gone,
            # which it can tell only on that process's own machine.
            held.enter_context(marker.acquire(timeout=0.2))
        except Timeout as refusal:
            raise _taken(folder, refusal.lock_file) from None
        if not by_system and _note(folder).endswith(_BY_SYSTEM):
            raise _taken(folder, folder / _HOLDER)
        note = f"process {os.getpid()} on {platform.node()}, since {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
        if by_system:
            note += _BY_SYSTEM
        try:
            with suppress(OSError):  # without a note, the marker stays
                (folder / _HOLDER).write_text(note, encoding="utf-8")
                if by_system:
                    marker.release()
            yield
        finally:
            with suppress(OSError):
                (folder / _HOLDER).unlink()


def _taken(folder: Path, obstacle: object) -> InputError:
    holder = _note(folder).removesuffix(_BY_SYSTEM)
    place = f"{folder} ({holder})" if holder else folder
    return InputError(
        f"another abcx command is writing to {place}. "
        "Wait for it to finish, or choose another folder with --out.\n"
        f"If it has ended, as a job killed on another machine may have, delete {obstacle} and run again."
    )


def _note(folder: Path) -> str:
    try:
        return (folder / _HOLDER).read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
