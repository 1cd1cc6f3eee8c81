"""Standard streams that survive a closed pipe and any terminal, and that are UTF-8 when redirected."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TextIO

_READER_GONE = (errno.EPIPE, errno.EINVAL)  # Windows reports a closed pipe as EINVAL
_UNENCODABLE = "backslashreplace"


class _PipeTolerantFile(io.FileIO):
    """Drops its output once the reader has gone, so that `abcx run ... | head` still finishes its work."""

    broken = False

    def write(self, data: Any) -> int:
        if not self.broken:
            try:
                return super().write(data)
            except OSError as error:
                self.broken = True
                if error.errno not in _READER_GONE:
                    raise OSError(error.errno, f"cannot write the output: {error.strerror}") from None
        return len(data)


@contextmanager
def forgiving_streams() -> Iterator[None]:
    """Use such streams as `sys.stdout` and `sys.stderr` for a while."""
    before = sys.stdout, sys.stderr
    sys.stdout = _forgiving(sys.stdout, line_buffering=False)
    sys.stderr = _forgiving(sys.stderr, line_buffering=True)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = before


def _forgiving(stream: TextIO | None, *, line_buffering: bool) -> TextIO:
    if stream is None:
        return open(os.devnull, "w", encoding="utf-8", errors=_UNENCODABLE)
    if not isinstance(stream, io.TextIOWrapper) or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    if stream.isatty():
        stream.reconfigure(errors=_UNENCODABLE)
        return stream
    stream.flush()
    outlet = io.BufferedWriter(_PipeTolerantFile(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(outlet, "utf-8", _UNENCODABLE, line_buffering=line_buffering)
