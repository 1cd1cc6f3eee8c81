"""A user's text file, however an editor or a spreadsheet saved it."""

import codecs
import re
from pathlib import Path

from abcx.errors import InputError

WINDOWS = "cp1252"
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{4}")  # unassigned, or a whole word
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


class NotTextError(ValueError):
    def __init__(self, line: int) -> None:
        super().__init__("this is not text in UTF-8, UTF-16 or Windows-1252")
        self.line = line


def head(path: Path, size: int) -> bytes:
    """At most `size` bytes, so that a huge or endless file can be refused."""
    try:
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None


def decoded(data: bytes, comment: bytes = b"") -> tuple[str, str]:
    """The text and its encoding: UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1252.

    No mark tells that code page from the others, so lines must look Western outside the pattern `comment`.
    """
    encoding = _encoding(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise NotTextError(data.count(b"\n", 0, error.start) + 1) from None
    for number, line in enumerate(data.splitlines(), 1):
        values = re.sub(comment, b"", line) if comment else line
        partly_utf8 = not values.decode(errors="ignore").isascii()
        if partly_utf8 or _NOT_WESTERN.search(values):
            raise NotTextError(number)
    return data.decode(WINDOWS, errors="replace"), WINDOWS


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, the zero bytes of the first character give the encoding away (YAML 1.2, section 5.2).
    if data[:3] == b"\0\0\0":
        return "utf-32-be"
    if data[1:4] == b"\0\0\0":
        return "utf-32-le"
    if data[:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8"
