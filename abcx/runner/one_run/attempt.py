"""An attempt at one run, and its status while it lasts."""

import math
import os
import platform
import time
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from abcx import problems, solver
from abcx.calling import used_files
from abcx.calling.pace import Pace
from abcx.calling.stand_in import CallOptions
from abcx.engine.colony import Colony
from abcx.runner.batches import Cell, Status
from abcx.runner.one_run import folders, workers
from abcx.usercode.generators import Generators


class Attempt:
    """Another thread may ask for its `status` while it runs."""

    def __init__(self, cell: Cell, run: int) -> None:
        self._cell, self._run = cell, run
        self._began, self._pace = time.monotonic(), Pace()
        self._home = os.getcwd() if cell.code else ""
        self._colony: Colony | None = None
        self._files: set[str] = set()

    def solve(
        self, problem: problems.Problem, seed: np.random.SeedSequence, generators: Generators | None
    ) -> dict[str, Any]:
        cell, case, definition = self._cell, self._cell.case, self._cell.case.problem.definition
        with ExitStack() as exits:
            exits.callback(setattr, self, "_colony", None)  # the colony refers to this attempt
            journal = caller = None
            if generators:
                generators.seed(seed)
            if case.journal:
                journal = exits.enter_context(folders.journal_of(cell, self._run, generators))
            if case.workdir == "private":
                exits.enter_context(folders.private_folder(cell, self._run))
            if "function" in definition:
                self._files = used_files.watch(case.problem.label)
            if generators and (case.workers > 1 or "timeout" in definition):
                caller = workers.processes_for(cell, seed, generators, self._home, self._files)
                exits.enter_context(closing(caller))
            record = solver.solve(
                cell.entrant.spec,
                problem,
                seed=seed,
                budget=case.budget,
                cycles=case.cycles,
                checkpoints=case.checkpoints,
                stop_at_target=case.stop_at_target,
                patience=definition.get("patience"),
                tol=definition.get("tol"),
                base=cell.base,
                given=given_to(cell, problem),
                options=CallOptions(
                    max_time=definition.get("max_time"),
                    skip_repeats=definition.get("skip_repeats", False),
                    journal=journal,
                    timeout=definition.get("timeout"),
                    caller=caller,
                    parallel=case.workers > 1,
                ),
                on_pause=self._pause,
            )
        record.pop("unused", None)
        if "function" not in definition:  # a benchmark's formula may be undefined on a bound
            record.pop("nans", None)
        return record

    def status(self) -> Status:
        colony = self._colony
        return Status(
            cell=self._cell.key,
            run=self._run,
            began_ago=time.monotonic() - self._began,
            evals=colony.evals if colony else 0,
            best=colony.sign * colony.result_value if colony and math.isfinite(colony.result_value) else None,
            feasible=bool(colony and colony.result_violation == 0),
            slow=self._pace.slow,
            files=frozenset(self._files),
            folder=self._home,
            machine=platform.node(),
            pid=os.getpid(),
        )

    def _pause(self, colony: Colony) -> None:
        self._colony = colony
        self._pace.note(colony.evals)


def given_to(cell: Cell, problem: problems.Problem) -> solver.Given:
    definition = cell.case.problem.definition
    return solver.Given.read(definition.get("x0"), definition.get("init"), problem)
