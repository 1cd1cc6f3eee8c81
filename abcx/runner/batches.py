"""What passes between the runner and a worker: a batch of runs one way, a result or a crash the other."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from abcx.config.plan import Case, Entrant
from abcx.store import encode_record
from abcx.usercode import Snapshot


@dataclass(frozen=True)
class Cell:
    """One variant on one problem, with all that a worker on another machine needs to run it."""

    entrant: Entrant
    case: Case
    seed: int
    base: Path
    code: Mapping[str, Snapshot]  # users' files, by the references that name them

    @property
    def key(self) -> tuple[str, str, int]:
        return self.entrant.label, self.case.problem.label, self.case.problem.dim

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


@dataclass(frozen=True)
class Result:
    """The first `count` runs of a batch, ready to append, and the time that they took."""

    lines: bytes
    count: int
    seconds: float
    failures: Mapping[int, str]


@dataclass(frozen=True)
class Crash:
    """A worker ended in the middle of a batch. `exit_code` is negative for a signal, and None if unknown."""

    exit_code: int | None


class Workers(Protocol):
    """Whatever computes batches, `size` at a time."""

    @property
    def size(self) -> int: ...

    @property
    def busy(self) -> int: ...

    def submit(self, batch: Batch) -> None: ...

    def collect(self, timeout: float) -> list[tuple[Batch, Result | Crash]]:
        """The batches that have ended, waiting up to `timeout` seconds for the first."""

    def close(self) -> None:
        """Stop at once, and leave no process behind."""
