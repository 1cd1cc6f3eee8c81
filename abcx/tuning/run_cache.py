"""Runs on demand: read from a results folder where it has them, and else computed into it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from abcx.config.plan import Entrant, Plan
from abcx.runner.execution import cells_of, description_of
from abcx.runner.schedule import Schedule
from abcx.runner.session import Session
from abcx.store import Writer
from abcx.store.records import RecordFile, RunKey, key_of
from abcx.store.schema import record_validator
from abcx.tuning.score import CaseRun, RunQuality, quality_of


class RunCache:
    def __init__(self, plan: Plan, store: Writer, session: Session, show: Callable[[int], None]) -> None:
        """`show` is told how many runs each request found stored, and 0 as the others are computed."""
        self.plan, self.store, self._session, self._show = plan, store, session, show
        self._cases = {(case.problem.label, case.problem.dim): case for case in plan.cases}
        self._validator = record_validator(points=False, traces=True)
        self._known: dict[RunKey, RunQuality] = {}
        for _, record in RecordFile(store.folder, traces=True):
            if record["status"] == "ok":  # as everywhere, a failed run is tried again
                self._note(record)

    def check(self, entrant: Entrant) -> None:
        """Raise InputError if it cannot run on every problem."""
        self._session.check(cells_of(replace(self.plan, entrants=(entrant,)), self.store.folder))

    def enter(self, entrants: Sequence[Entrant]) -> None:
        self.store.extend(description_of(replace(self.plan, entrants=tuple(entrants))))

    def results(
        self, entrants: Sequence[Entrant], case_runs: Sequence[CaseRun]
    ) -> dict[str, dict[CaseRun, RunQuality]]:
        """The runs of entered variants, by label."""
        runs: dict[int, list[int]] = {}
        for case, run in case_runs:
            runs.setdefault(case, []).append(run)
        cells = [
            (case, cell)
            for case in runs
            for cell in cells_of(
                replace(self.plan, entrants=tuple(entrants), cases=(self.plan.cases[case],)),
                self.store.folder,
            )
        ]
        schedule = Schedule(
            (cell, [run for run in runs[case] if (*cell.key, run) not in self._known]) for case, cell in cells
        )
        self._show(len(entrants) * len(case_runs) - schedule.unfinished)
        self._session.prepare(schedule.cells)
        self._session.compute(schedule, self._keep, lambda _: self._show(0))
        found: dict[str, dict[CaseRun, RunQuality]] = {entrant.label: {} for entrant in entrants}
        for case, cell in cells:
            found[cell.entrant.label] |= {(case, run): self._known[*cell.key, run] for run in runs[case]}
        return found

    def _keep(self, lines: bytes) -> None:
        self.store.append(lines)
        for line in lines.splitlines():
            self._note(self._validator.validate_json(line))

    def _note(self, record: Mapping[str, Any]) -> None:
        if case := self._cases.get((record["problem"], record["dim"])):
            self._known[key_of(record)] = quality_of(record, case)


@contextmanager
def opened(plan: Plan, folder: Path, fresh: bool = False) -> Iterator[Writer]:
    """The folder, locked and ready for the plan's runs."""
    with Writer(folder, description_of(plan), fresh=fresh, config_order=plan.listed) as store:
        store.begin()
        yield store
