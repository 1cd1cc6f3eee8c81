"""The folder that an export is written to."""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from abcx.errors import InputError

_MARKER = ".abcx-export"


def claim(folder: Path, own_files: Iterable[str]) -> None:
    """Make the folder ours and remove the files that match these patterns. Those that others added stay."""
    marker = folder / _MARKER
    if folder.exists() and not marker.is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(
            f"{folder} exists and is not an earlier export. Give a new or empty folder with --out."
        )
    folder.mkdir(parents=True, exist_ok=True)
    marker.write_text("abcx export may replace the files that it wrote in this folder.\n", encoding="ascii")
    for path in [path for pattern in own_files for path in folder.glob(pattern)]:
        path.unlink()
        with suppress(OSError):  # unless it is empty
            for parent in path.relative_to(folder).parents[:-1]:
                (folder / parent).rmdir()
