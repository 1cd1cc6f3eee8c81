"""Add runs to an experiment's folder: one writer at a time, append-only, nothing deleted."""

import errno
import os
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO, Self

from abcx import disk
from abcx._version import __version__
from abcx.errors import AbcxError, InputError
from abcx.store.data_files import DATA_FILES, DataFile, changed_among, read_data_files, write_data_files
from abcx.store.lock import LOCK_FILES, locked
from abcx.store.manifest import (
    MANIFEST,
    CellKey,
    DamagedManifestError,
    environment,
    holds_experiment,
    new_manifest,
    planned_runs,
    read_manifest,
    unplanned,
    write_manifest,
)
from abcx.store.merge import merge
from abcx.store.records import RUNS, RecordFile, encode_record, key_of
from abcx.store.stale import conflicts, ways_out
from abcx.store.timings import TIMINGS

SET_ASIDE = "set-aside"
SOURCE = "source"
JOURNALS, WORK = "journals", "work"  # workers write these
_RELEASED_DRAFT = "manifest.json.new"  # an earlier release leaves it if killed
_IGNORED = {*LOCK_FILES, _RELEASED_DRAFT, ".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "lost+found"}
_MOST_CONFLICTS_LISTED = 6
_SYNC_SECONDS = 5.0  # what a power cut can cost; a killed process loses nothing that was appended


class Writer:
    """Entering takes the lock and checks the request against what is stored. Only `begin` changes anything.

    `description` holds the manifest's fields for the runs that are wanted. If a flag narrowed the config,
    `config_order` holds the labels of all its variants, so that its first stays first. `digest_of` gives
    that of a data file as it is now, by its stored path.
    """

    def __init__(
        self,
        folder: Path,
        description: Mapping[str, Any],
        *,
        fresh: bool = False,
        config_order: Sequence[str] = (),
        digest_of: Callable[[str], str] | None = None,
    ) -> None:
        self.folder = Path(folder)
        self.source = self.folder / SOURCE
        self.finished: dict[CellKey, set[int]] = {}  # failed runs are left out, so that they are tried again
        self.other_versions: list[str] = []  # of abcx, among those that wrote here before
        self.set_aside: Path | None = None
        self.manifest = new_manifest(description)
        self._config_order = config_order
        self._digest_of = digest_of
        self._data_files: set[DataFile] = set()
        self._checked: set[DataFile] = set()  # found unchanged, or read by this command's runs
        self._written_by_runs: set[str] = set()
        self.fresh = fresh
        self._intact = 0  # bytes of runs.jsonl before a torn last line
        self._created: list[Path] = []
        self._exits = ExitStack()
        self._log: BinaryIO | None = None
        self._timings: BinaryIO | None = None
        self._synced = time.monotonic()

    def __enter__(self) -> Self:
        with ExitStack() as exits:
            exits.callback(self._remove_if_unused)
            self._lock(exits)
            if holds_experiment(self.folder):
                self._read_stored()
            self._exits = exits.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        with self._exits:
            if self._log:
                with self._writing(), self._log:
                    os.fsync(self._log.fileno())

    def inspect(self) -> None:
        """Check the request as entering does, but take no lock and write nothing."""
        try:
            self._refuse_foreign_folder()
            nearest = next(path for path in (self.folder, *self.folder.parents) if path.exists())
        except OSError as error:
            raise self._unwritable(error.strerror) from None
        if not nearest.is_dir():
            raise self._unwritable(os.strerror(errno.ENOTDIR))
        if not os.access(nearest, os.W_OK):
            raise self._unwritable(os.strerror(errno.EACCES))
        if holds_experiment(self.folder):
            self._read_stored()

    def begin(self, *, computing: bool = True) -> None:
        """Store the manifest and open the log. With `computing`, note this machine and its versions."""
        environments = self.manifest["environments"]
        now = environment()
        if computing and not (environments and {**environments[-1], "date": now["date"]} == now):
            environments.append(now)
        with self._writing():
            if self.fresh and (holds_experiment(self.folder) or (self.folder / JOURNALS).exists()):
                self._move_aside()
            write_manifest(self.folder, self.manifest)
            self._log = log = (self.folder / RUNS).open("a+b", buffering=0)
            if log.seek(0, os.SEEK_END) > self._intact:
                log.truncate(self._intact)
            log.seek(max(self._intact - 1, 0))
            if log.read(1) not in (b"", b"\n"):
                log.write(b"\n")
            disk.sync(self.folder, *(path.parent for path in self._created))

    def extend(self, description: Mapping[str, Any]) -> None:
        """After `begin`, ask for more variants or problems, which are checked as the first were."""
        wanted = new_manifest(description)
        self._refuse_conflicts(self.manifest, wanted)
        merged = merge(self.manifest, wanted, self._config_order)
        if merged != self.manifest:
            self.manifest = merged
            with self._writing():
                write_manifest(self.folder, merged)

    def write_source(self, files: Mapping[Path, bytes]) -> None:
        """Write files below `source`, each whole or not at all."""
        with self._writing():
            for path, data in files.items():
                if not (path.is_file() and path.read_bytes() == data):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    disk.write_whole(path, data, durable=True)

    def append(self, records: bytes, timings: bytes = b"", data_files: Set[DataFile] = frozenset()) -> None:
        """Add whole lines from `encode_record` and `encode_timing`, and the files that those runs read."""
        assert self._log, "begin() comes first"
        with self._writing():
            rest = memoryview(records)
            while rest:
                rest = rest[self._log.write(rest) :]
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._log.fileno())
                self._synced = time.monotonic()
            if timings:
                self._append_timings(timings)
            if data_files:
                self._keep_data_files(data_files)

    def _keep_data_files(self, files: Set[DataFile]) -> None:
        self._written_by_runs |= {file.path for file in files if file.digest is None}
        kept = {file for file in self._data_files | files if file.path not in self._written_by_runs}
        self._checked |= kept & files
        if kept != self._data_files:
            self._data_files = kept
            write_data_files(self.folder, kept)

    def _append_timings(self, lines: bytes) -> None:
        if not self._timings:
            self._timings = self._exits.enter_context((self.folder / TIMINGS).open("ab", buffering=0))
            if self._timings.tell():
                lines = b"\n" + lines  # the last line may be torn
        self._timings.write(lines)

    def _lock(self, exits: ExitStack) -> None:
        try:
            self._refuse_foreign_folder()
            self._created = [path for path in (self.folder, *self.folder.parents) if not path.exists()]
            self.folder.mkdir(parents=True, exist_ok=True)
            exits.enter_context(locked(self.folder))
        except InputError:
            self._created = []  # the folder is another command's
            raise
        except OSError as error:
            raise self._unwritable(error.strerror) from None

    def _unwritable(self, cause: str | None) -> InputError:
        return InputError(f"cannot write to {self.folder}: {cause}. Choose another folder with --out.")

    def _refuse_foreign_folder(self) -> None:
        if not self.folder.exists():
            return
        if not self.folder.is_dir():
            raise InputError(f"{self.folder} is a file. Name a folder with --out.")
        names = set(os.listdir(self.folder)) - _IGNORED - {SET_ASIDE, JOURNALS}
        strangers = sorted(name for name in names if not name.startswith(disk.DRAFT_PREFIX))
        if strangers and not holds_experiment(self.folder):
            raise InputError(
                f"{self.folder} is not an abcx experiment and holds other files, such as {strangers[0]}. "
                "Choose a new or empty folder with --out."
            )

    def _read_stored(self) -> None:
        """Note the finished runs, refuse a request that contradicts them, and merge the manifests."""
        if self.fresh:
            with suppress(DamagedManifestError):
                read_manifest(self.folder)  # a newer format may have files that we would leave behind
            return
        stored = read_manifest(self.folder)
        if "imported" in stored or "imported" in self.manifest:
            held = "imported results" if "imported" in stored else "an experiment"
            raise InputError(
                f"{self.folder} holds {held} already, and an import has a folder to itself. Choose another "
                "with --out, and name both to `abcx report`; or add --fresh to move the old results aside."
            )
        planned, log = planned_runs(stored), RecordFile(self.folder, points=True, traces=True)
        for line, record in log:
            key = key_of(record)
            if fault := unplanned(key, planned):
                raise log.damage(line, fault)
            if record["status"] == "ok":
                self.finished.setdefault(key[:3], set()).add(key[3])
        self._intact = log.intact
        self._data_files = read_data_files(self.folder) if self.finished else set()
        self._refuse_conflicts(stored, self.manifest)
        if self._intact:  # a request that never stored a line leaves nothing to account for
            self.manifest = merge(stored, self.manifest, self._config_order)
            versions = {str(entry["versions"].get("abcx")) for entry in stored["environments"]}
            self.other_versions = sorted(versions - {__version__})

    def _refuse_conflicts(self, stored: Mapping[str, Any], wanted: Mapping[str, Any]) -> None:
        finished, files = self.finished.keys(), self._changed_files(wanted)
        if found := conflicts(stored, wanted, finished, files):
            if len(found) > _MOST_CONFLICTS_LISTED:
                found[_MOST_CONFLICTS_LISTED:] = [f"and {len(found) - _MOST_CONFLICTS_LISTED} more"]
            advice = ways_out(stored, wanted, finished, files)
            if files:
                listing = self.folder / DATA_FILES
                advice += f"\nIf a file has no bearing on the values, delete its lines in {listing}."
            raise InputError(
                f"{self.folder} holds runs made with other settings:\n  " + "\n  ".join(found) + f"\n{advice}"
            )

    def _changed_files(self, wanted: Mapping[str, Any]) -> list[DataFile]:
        labels = {(kind, entry["label"]) for kind in ("variant", "problem") for entry in wanted[f"{kind}s"]}
        files = {file for file in self._data_files - self._checked if (file.kind, file.label) in labels}
        self._checked |= files
        return changed_among(files, self._digest_of) if self._digest_of else []

    def _move_aside(self) -> None:
        stamp = f"{datetime.now(UTC):%Y-%m-%d-%H%M%S}"
        names = (self.folder / SET_ASIDE / (f"{stamp}-{n}" if n > 1 else stamp) for n in count(1))
        self.set_aside = next(name for name in names if not name.exists())
        self.set_aside.mkdir(parents=True)
        # In this order, the runs have their own manifest beside them at every moment.
        with suppress(FileNotFoundError):
            shutil.copy2(self.folder / MANIFEST, self.set_aside)
        disk.sync(self.set_aside / MANIFEST, self.set_aside, self.set_aside.parent)
        for name in (TIMINGS, SOURCE, JOURNALS, WORK, RUNS, DATA_FILES):
            if (self.folder / name).exists():
                disk.replace(self.folder / name, self.set_aside / name)

    def _remove_if_unused(self) -> None:
        """A command that was refused leaves behind no folder that it created."""
        if self._created and not holds_experiment(self.folder):
            with suppress(OSError):
                for name in LOCK_FILES:
                    (self.folder / name).unlink(missing_ok=True)
                for path in self._created:
                    path.rmdir()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise AbcxError(
                f"cannot write to {self.folder}: {error.strerror}. The runs stored so far are intact. "
                "Make room or mend the fault, then run again to compute the rest."
            ) from None


def write_experiment(
    folder: Path,
    description: Mapping[str, Any],
    records: Iterable[Mapping[str, object]],
    *,
    fresh: bool = False,
) -> Path:
    """Store ready-made records, as an import does."""
    with Writer(folder, description, fresh=fresh) as writer:
        writer.begin(computing="imported" not in description)
        for record in records:
            writer.append(encode_record(record))
    return writer.folder
