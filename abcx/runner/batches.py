"""What passes between the runner and a worker: a batch of runs one way, a result or a crash the other."""

import io
import pickle
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any, Protocol

from abcx import usercode
from abcx.config.plan import Case, Entrant
from abcx.processes.parent import Crash
from abcx.store import encode_record
from abcx.store.data_files import DataFile


@dataclass(frozen=True)
class Cell:
    """One variant on one problem, with all that a worker on another machine needs to run it."""

    entrant: Entrant
    case: Case
    seed: int
    base: Path
    code: Mapping[str, usercode.Snapshot]  # users' files, by the references that name them
    folder: Path  # of the results, in full

    @property
    def key(self) -> tuple[str, str, int]:
        return self.entrant.label, self.case.problem.label, self.case.problem.dim

    def loaded(self) -> dict[str, object]:
        """What each of the references names."""
        with usercode.pinned(self.code):
            return {reference: usercode.load(reference, self.base) for reference in self.code}

    def record(self, run: int, result: Mapping[str, object]) -> bytes:
        """The stored line of a run that ended with this result."""
        variant, problem, dim = self.key
        names = {"variant": variant, "problem": problem, "dim": dim, "run": run}
        return encode_record({**names, "status": "ok", "message": None, **result})

    def failure(self, run: int, message: str) -> bytes:
        """The stored line of a run that failed."""
        return self.record(run, {"status": "failed", "message": message})


@dataclass(frozen=True)
class Batch:
    """Runs of one cell. After `seconds`, a worker starts no more of them and reports what it has."""

    cell: Cell
    runs: tuple[int, ...]
    seconds: float

    def pickled(self) -> bytes:
        """In a form that loads on any system and any version of Python."""
        _PortablePickler(stream := io.BytesIO(), protocol=5).dump(self)
        return stream.getvalue()


class _PortablePickler(pickle.Pickler):
    """A path's own pickle names a class that only its system has, in a module that only its Python has."""

    def reducer_override(self, thing: object) -> Any:
        return (_path, (thing.as_posix(),)) if isinstance(thing, PurePath) else NotImplemented


def _path(text: str) -> Path:
    return Path(text)


@dataclass(frozen=True)
class Status:
    """A worker's report on one run. `files` are all that its problem has worked through in that worker."""

    cell: tuple[str, str, int]
    run: int
    began_ago: float
    evals: int
    best: float | None
    feasible: bool
    slow: bool
    files: frozenset[str]
    folder: str  # the worker's working folder
    machine: str
    pid: int


@dataclass(frozen=True)
class BatchResult:
    """The first `count` runs of a batch, ready to append, the time that they took, and the last's status."""

    lines: bytes
    count: int
    seconds: float
    failures: Mapping[int, str]
    status: Status | None = None
    timings: bytes = b""  # a line for each run that did not fail
    data_files: frozenset[DataFile] = frozenset()


class Workers(Protocol):
    """Whatever computes batches, `size` at a time."""

    @property
    def size(self) -> int: ...

    @property
    def busy(self) -> int: ...

    def submit(self, batch: Batch) -> None: ...

    def collect(self, timeout: float) -> list[tuple[Batch, BatchResult | Crash]]:
        """The batches that have ended, waiting up to `timeout` seconds for the first."""

    def statuses(self) -> list[Status]:
        """The latest report on each run that has lasted a while."""

    def close(self) -> None:
        """Stop at once, and leave no process behind."""
