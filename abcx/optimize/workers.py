"""From `minimize`'s `workers` and `vectorized` to a caller."""

import logging
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from abcx.calling import remote
from abcx.calling.call import Caller
from abcx.calling.callers.executor import ExecutorCalls
from abcx.calling.callers.here import Vectorized
from abcx.calling.callers.processes import LocalProcesses
from abcx.calling.timed_process import TimedProcess
from abcx.errors import InputError
from abcx.problems import Problem
from abcx.processes.cores import read_workers

_IF_SHARED = "Let each call work in a folder of its own, such as a tempfile.TemporaryDirectory()."


def workers_from(workers: Any, vectorized: bool) -> int | Executor:
    if isinstance(workers, type) and hasattr(workers, "submit"):
        raise InputError(f"workers is the class {workers.__name__}. Make an instance of it.", "workers")
    if hasattr(workers, "get_executor"):  # a Dask client
        workers = workers.get_executor()
    if not hasattr(workers, "submit"):
        if callable(workers) or hasattr(workers, "map"):
            raise InputError(
                "workers takes a number, or a concurrent.futures.Executor. A pool or a map would make every "
                "worker wait for the slowest. Pass the executor itself, or a number such as 8.",
                "workers",
            )
        workers = read_workers(workers, "workers")
    if vectorized and workers != 1:
        raise InputError("vectorized and workers are two ways to evaluate many points. Give one.", "workers")
    return workers


def caller_for(
    problem: Problem,
    code: Mapping[str, object],
    workers: int | Executor,
    vectorized: bool,
    seed: np.random.SeedSequence,
) -> Caller | None:
    """None for one point at a time, in this process. `code` has the user's objects."""
    python = problem._python
    if vectorized:
        assert python
        return Vectorized(python, problem.dim)
    if workers == 1:
        return None
    if code["fun"] is problem and _is_noisy(problem):
        logging.getLogger("abcx").warning(
            f"abcx: {problem.name} draws its noise from the run's own stream, so it goes one point at a time."
        )
        return None
    loaded = (python.at if python else problem._answer, code)
    if not isinstance(workers, int):
        return ExecutorCalls(workers, loaded, seed)
    parcel, folder = remote.parcel_of(loaded, seed), Path.cwd()
    preload = ["cloudpickle"] if python else ["abcx.problems"]  # only a compiled objective needs Numba
    return LocalProcesses(workers, lambda _: TimedProcess(parcel, preload, None, folder, None), _IF_SHARED)


def _is_noisy(built_in: Problem) -> bool:
    middle = (built_in.lower + built_in.upper) / 2
    return not np.array_equal(built_in(middle), built_in(middle), equal_nan=True)
