"""Runs on demand: read from a results folder where it has them, and else computed into it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from abcx.config.plan import Entrant, Plan
from abcx.config.source_folder import source_files
from abcx.runner.batches import Cell
from abcx.runner.execution import cells_of, description_of, writer_for
from abcx.runner.schedule import RunSchedule
from abcx.runner.session import Session
from abcx.store import Writer
from abcx.store.data_files import DataFile
from abcx.store.records import RecordFile, RunKey, key_of
from abcx.store.schema import record_validator
from abcx.tuning.progress import TuningProgress
from abcx.tuning.score import CaseRun, RunQuality, quality_of


class RunCache:
    """The runs of one of a tuning's two folders."""

    def __init__(self, plan: Plan, store: Writer, session: Session, progress: TuningProgress) -> None:
        self.plan, self.store, self._session, self._progress = plan, store, session, progress
        self._cases = {(case.problem.label, case.problem.dim): case for case in plan.cases}
        self._validator = record_validator(points=False, traces=True)
        self._known: dict[RunKey, RunQuality] = {}
        for _, record in RecordFile(store.folder, traces=True):
            if record["status"] == "ok":  # as everywhere, a failed run is tried again
                self._note(record)
        self._write_source()

    def check(self, entrant: Entrant) -> None:
        """Raise InputError if it cannot run on every problem."""
        self._session.check(cells_of(replace(self.plan, entrants=(entrant,)), self.store.folder))

    def add_variants(self, entrants: Sequence[Entrant]) -> None:
        """List them in the folder's manifest and its source, which must come before their runs."""
        self.store.extend(description_of(replace(self.plan, entrants=tuple(entrants))))
        self._write_source()

    def results(
        self, entrants: Sequence[Entrant], case_runs: Sequence[CaseRun]
    ) -> dict[str, dict[CaseRun, RunQuality]]:
        """These runs of these variants, by label."""
        runs: dict[int, list[int]] = {}
        for case, run in case_runs:
            runs.setdefault(case, []).append(run)
        cells = [(case, cell) for case in runs for cell in self._cells(entrants, case)]
        schedule = RunSchedule(
            (cell, [run for run in runs[case] if (*cell.key, run) not in self._known]) for case, cell in cells
        )
        self._progress.reused += len(entrants) * len(case_runs) - schedule.unfinished
        self._session.prepare(schedule.cells)
        self._progress.update()
        self._session.compute(schedule, self._keep, lambda _: self._progress.update())
        found: dict[str, dict[CaseRun, RunQuality]] = {entrant.label: {} for entrant in entrants}
        for case, cell in cells:
            found[cell.entrant.label] |= {(case, run): self._known[*cell.key, run] for run in runs[case]}
        return found

    def _cells(self, entrants: Sequence[Entrant], case: int) -> list[Cell]:
        plan = replace(self.plan, entrants=tuple(entrants), cases=(self.plan.cases[case],))
        return cells_of(plan, self.store.folder)

    def _write_source(self) -> None:
        self.store.write_source(source_files(self.store.manifest, self.plan, self.store.source))

    def _keep(self, lines: bytes, timings: bytes, data_files: frozenset[DataFile]) -> None:
        self.store.append(lines, timings, data_files)
        for line in lines.splitlines():
            self._note(self._validator.validate_json(line))

    def _note(self, record: Mapping[str, Any]) -> None:
        if case := self._cases.get((record["problem"], record["dim"])):
            self._known[key_of(record)] = quality_of(record, case)


@contextmanager
def opened(plan: Plan, folder: Path, fresh: bool = False) -> Iterator[Writer]:
    """The folder, locked and ready for the plan's runs."""
    with writer_for(plan, folder, fresh) as store:
        store.begin()
        yield store
