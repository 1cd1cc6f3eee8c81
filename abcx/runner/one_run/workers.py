"""The processes in which a config's objective is evaluated, under `workers` or `timeout`."""

import os
from functools import partial
from pathlib import Path

import numpy as np

from abcx import problems, usercode
from abcx.calling.callers.processes import LocalProcesses
from abcx.calling.remote import Loaded, Parcel
from abcx.calling.timed_process import TimedProcess
from abcx.errors import AbcxError
from abcx.runner.batches import Cell
from abcx.runner.one_run import folders

_IF_SHARED = (
    "To keep them apart, name the file without its folder, and give the problem 'workdir: private'. Then add "
    "--fresh, to compute those runs again. If sharing the file is safe, 'workdir: shared' ends this warning."
)


def processes_for(
    cell: Cell, seed: np.random.SeedSequence, generators: usercode.Generators, home: str, files: set[str]
) -> LocalProcesses:
    """The user's files are loaded in `home`.

    A single process goes on with the run's `generators`. Several are seeded for each call instead.
    """
    case, here = cell.case, Path.cwd()
    several = case.workers > 1
    parcel = Parcel(partial(_load, cell, home), seed if several else None, partial(_explained, cell))

    def new_process(number: int) -> TimedProcess:
        folder = here / f"worker-{number}" if several and case.workdir == "private" else here
        folder.mkdir(exist_ok=True)
        timeout = case.problem.definition.get("timeout")
        return TimedProcess(parcel, [__name__], timeout, folder, None if several else generators)

    return LocalProcesses(case.workers, new_process, None if case.workdir == "shared" else _IF_SHARED, files)


def _load(cell: Cell, home: str) -> Loaded:
    with usercode.pinned(cell.code):
        os.chdir(home)
        return problems.build(cell.case.problem, cell.base)._answer, cell.loaded()


def _explained(cell: Cell, error: BaseException) -> BaseException:
    return error if isinstance(error, StopIteration) else AbcxError(folders.describe_fault(cell, error))
