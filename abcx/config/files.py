"""Find a config by path or shipped name, and decode it however an editor saved it."""

import codecs
import os
import re
from pathlib import Path

from abcx.config import limits
from abcx.errors import InputError, unknown

_PACKAGE = Path(__file__).resolve().parent.parent
_SUFFIXES = (".yaml", ".yml")
_COMMENT = re.compile(rb"(^|\s)#.*")
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x9f\xa1-\xff]{4}")  # unassigned, or a whole word
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def shipped_configs() -> dict[str, Path]:
    """The configs that come with abcx: inside the package in a wheel, beside it in a checkout."""
    folder = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"), key=lambda path: path.stem)}


def locate(config: str | os.PathLike[str]) -> Path:
    """The file that `config` means. A file of that name comes before a shipped config."""
    name = os.fspath(config)
    path = Path(os.path.expanduser(name))
    if os.path.exists(path) and not os.path.isdir(path):
        return path
    shipped = shipped_configs()
    if name.lower() in shipped:
        return shipped[name.lower()]
    if name and os.path.isdir(path):
        raise InputError(f"{name} is a folder. Give a YAML file, or a name from 'abcx list configs'.")
    nearby = [str(file) for suffix in _SUFFIXES for file in _files(path.parent, suffix)]
    if path.stem.lower() in shipped:
        advice = f"For the shipped config of that name, write just '{path.stem.lower()}'."
        raise InputError(f"there is no file {name}. {advice}")
    if path.suffix or len(path.parts) > 1:
        advice = f"That folder has: {', '.join(nearby[:8])}." if nearby else "'abcx init' writes a config."
        raise InputError(f"there is no file {name}. {advice}")
    raise unknown("config", name, [*nearby, *shipped])


def _files(folder: Path, suffix: str) -> list[Path]:
    return sorted(folder.glob(f"*{suffix}")) if os.path.isdir(folder) else []


def read_text(path: Path) -> str:
    """The file's text: UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1252."""
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}.") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"{path} is over {limits.FILE_BYTES:,} bytes, the limit for a config.")
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8":
            return _as_windows_1252(data, path)
        raise _unreadable(path, data.count(b"\n", 0, error.start) + 1) from None


def _as_windows_1252(data: bytes, path: Path) -> str:
    """No mark tells this code page from the others, so refuse values that do not look Western."""
    for number, line in enumerate(data.splitlines(), 1):
        values = _COMMENT.sub(b"", line)
        partly_utf8 = not values.decode(errors="ignore").isascii()
        if partly_utf8 or _NOT_WESTERN.search(values):
            raise _unreadable(path, number)
    return data.decode("cp1252", errors="replace")


def _unreadable(path: Path, line: int) -> InputError:
    return InputError(
        f"{path}, line {line}: this is not text in UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
    )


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
