"""One run in a worker, with all that its problem's entry asks for around it."""

import os
import platform
import time
from contextlib import ExitStack, closing
from typing import Any

import numpy as np

from abcx import problems, solver
from abcx.engine.colony import Colony
from abcx.runner.batches import Cell, Status
from abcx.runner.costly import files, places
from abcx.solver.costly import Costs, Pace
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
            exits.callback(setattr, self, "_colony", None)  # which refers back to this
            journal = timed = None
            if generators:
                generators.seed(seed)
            if case.journal:
                journal = exits.enter_context(places.journal_of(cell, self._run, generators))
            if case.workdir == "private":
                exits.enter_context(places.private_folder(cell, self._run))
            if "function" in definition:
                self._files = files.watch(case.problem.label)
            if generators and (timeout := definition.get("timeout")):
                from abcx.runner.costly.timeouts import TimedObjective  # imports joblib

                timed = exits.enter_context(closing(TimedObjective(cell, timeout, generators, self._home)))
            skip_repeats = definition.get("skip_repeats", False)
            record = solver.solve(
                cell.entrant.spec,
                problem,
                seed=seed,
                budget=case.budget,
                cycles=case.cycles,
                checkpoints=case.checkpoints,
                stop_at_target=case.stop_at_target,
                base=cell.base,
                given=given_to(cell, problem),
                costs=Costs(
                    definition.get("max_time"), skip_repeats, journal, definition.get("timeout"), timed
                ),
                on_pause=self._pause,
            )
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
            best=colony.sign * colony.result_value if colony and colony.gave_number else None,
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
