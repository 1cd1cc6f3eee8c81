"""Compute batches of runs, in whichever process this is."""

import hashlib
import sys
import time
from collections.abc import Iterator
from contextlib import redirect_stdout

import numpy as np

from abcx import problems, solver, usercode
from abcx.errors import InputError
from abcx.processes.parent import Crash
from abcx.runner.batches import Batch, BatchResult, Cell, Status
from abcx.runner.complexity import reference_times
from abcx.runner.one_run.attempt import Attempt, given_to
from abcx.runner.one_run.folders import describe_fault
from abcx.store.data_files import DataFile
from abcx.store.timings import encode_timing
from abcx.usercode import data_files
from abcx.usercode.generators import Generators


def seed_of(seed: int, problem: str, dim: int, run: int) -> np.random.SeedSequence:
    """A run's seed. The variant is no part of it, so all variants start run n from the same random stream."""
    label = np.frombuffer(hashlib.sha256(problem.encode()).digest()[:16], dtype="<u4").tolist()
    return np.random.SeedSequence(seed, spawn_key=(*label, dim, run))


class Worker:
    """Serves one experiment, and builds each of its problems once."""

    def __init__(self) -> None:
        self._problems: dict[tuple[str, int], problems.Problem] = {}
        self._prepared: set[tuple[str, str, int]] = set()
        self._generators: dict[tuple[str, str, int], Generators] = {}
        self._reference_times: dict[tuple[str, int], dict[str, float]] = {}
        self.attempt: Attempt | None = None  # the latest of the batch in hand

    def check(self, cell: Cell) -> None:
        """Refuse a variant that cannot run on its problem, at the place in the config that is at fault."""
        with usercode.pinned(cell.code), redirect_stdout(sys.stderr):
            problem = self._problem(cell)
            try:
                solver.check(cell.entrant.spec, problem, cell.case.budget, cell.base)
            except InputError as error:
                written_at = cell.entrant.written_at
                place = written_at.get(error.key or "", written_at["name"])
                raise InputError(f"{place}: {error}") from None

    def prepare(self, cell: Cell) -> problems.Problem:
        """Build the cell's problem, and compile what the cell needs or load it from the cache."""
        if cell.key not in self._prepared:
            with usercode.pinned(cell.code), redirect_stdout(sys.stderr):
                problem = self._problem(cell)
                solver.prepare(cell.entrant.spec, problem, cell.base, given_to(cell, problem))
            self._prepared.add(cell.key)
        return self._problem(cell)

    def _problem(self, cell: Cell) -> problems.Problem:
        name = cell.key[1:]
        if name not in self._problems:
            self._problems[name] = problems.build(cell.case.problem, cell.base)
        return self._problems[name]

    def compute(self, batch: Batch) -> BatchResult:
        """Run the batch until it ends or its time is up. A run that raises becomes a failed record."""
        cell = batch.cell
        lines, timings, failures, seconds = [], [], {}, 0.0
        if cell.code:
            data_files.listen()
        with usercode.pinned(cell.code):
            for run in batch.runs:
                start = time.perf_counter()
                try:
                    problem = self.prepare(cell)
                    if cell.code and cell.key not in self._generators:
                        self._generators[cell.key] = Generators(cell.loaded())
                    if cell.key[1:] not in self._reference_times:
                        self._reference_times[cell.key[1:]] = reference_times(cell.case.problem, problem)
                    start = time.perf_counter()  # compiling is no part of a run's cost
                    self.attempt = Attempt(cell, run)
                    seed = seed_of(cell.seed, *cell.key[1:], run)
                    result = self.attempt.solve(problem, seed, self._generators.get(cell.key))
                    times = {"seconds": time.perf_counter() - start} | self._reference_times[cell.key[1:]]
                    lines.append(cell.record(run, result))
                    timings.append(encode_timing((*cell.key, run), times))
                except (Exception, SystemExit) as error:
                    failures[run] = describe_fault(cell, error)
                    lines.append(cell.failure(run, failures[run]))
                seconds += time.perf_counter() - start
                if seconds >= batch.seconds:
                    break
        last, self.attempt = self.attempt, None
        status = last.status() if last else None
        read = frozenset(_data_files(cell) if len(failures) < len(lines) else ())
        return BatchResult(b"".join(lines), len(lines), seconds, failures, status, b"".join(timings), read)


def _data_files(cell: Cell) -> Iterator[DataFile]:
    for reference, snapshot in cell.code.items():
        owner = ("variant", cell.key[0]) if reference in cell.entrant.spec.code else ("problem", cell.key[1])
        for path, digest in data_files.read_by(snapshot, cell.base).items():
            yield DataFile(*owner, path, digest)


class ThisProcess:
    """Workers without the cost of starting any: each batch is computed when it is collected."""

    size = 1

    def __init__(self, worker: Worker) -> None:
        self._worker = worker
        self._waiting: list[Batch] = []

    @property
    def busy(self) -> int:
        return len(self._waiting)

    def submit(self, batch: Batch) -> None:
        self._waiting.append(batch)

    def collect(self, timeout: float) -> list[tuple[Batch, BatchResult | Crash]]:
        batch = self._waiting.pop()
        return [(batch, self._worker.compute(batch))]

    def statuses(self) -> list[Status]:
        return []

    def close(self) -> None:
        self._waiting.clear()
