"""data-files.jsonl: the files that the code of each variant and problem read, with their digests."""

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pydantic_core import ValidationError

from abcx import disk
from abcx.errors import InputError
from abcx.store.schema import DATA_FILE, first_fault, strict_json

DATA_FILES = "data-files.jsonl"


class DataFile(NamedTuple):
    kind: str  # "variant" or "problem"
    label: str
    path: str
    digest: str | None  # None if a run wrote the file, which is then not stored


def read_data_files(folder: Path) -> set[DataFile]:
    lines, found = [], set()
    with suppress(FileNotFoundError):
        lines = (folder / DATA_FILES).read_bytes().splitlines()
    for number, line in enumerate(lines, start=1):
        try:
            if line.strip():
                found.add(DataFile(**DATA_FILE.validate_json(line)))
        except ValidationError as error:
            raise InputError(
                f"{folder / DATA_FILES}, line {number} is damaged: {first_fault(error)}. Delete that line."
            ) from None
    return found


def write_data_files(folder: Path, files: Iterable[DataFile]) -> None:
    lines = (strict_json(file._asdict()) + b"\n" for file in sorted(files))
    disk.write_whole(folder / DATA_FILES, b"".join(lines), durable=True)


def changed_among(files: Iterable[DataFile], digest_of: Callable[[str], str]) -> list[DataFile]:
    """A file that is gone may have been a cache, or lie on a cluster, so it only gets a warning."""
    changed, gone, now = [], set[str](), dict[str, str]()
    for file in sorted(files):
        try:
            now[file.path] = now.get(file.path) or digest_of(file.path)
        except OSError:
            gone.add(file.path)
        else:
            if now[file.path] != file.digest:
                changed.append(file)
    if gone:
        more = f" and {len(gone) - 1:,} more" if len(gone) > 1 else ""
        logging.getLogger("abcx").warning(
            f"Warning: the stored runs read {min(gone)}{more}, which cannot be read here. "
            "If the data have changed, those runs are out of date: add --fresh."
        )
    return changed
