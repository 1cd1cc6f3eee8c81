"""Calls through a user's `concurrent.futures.Executor`, which is used as given and left running."""

import os
import pickle
import threading
import time
import uuid
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from abcx.answer import Answer
from abcx.calling import remote
from abcx.calling.call import Call, Caller
from abcx.errors import AbcxError, InputError

_SIZE_IF_UNKNOWN = 32
_RECOUNT_SECONDS = 2.0  # a cluster may grow and shrink


class ExecutorCalls(Caller):
    def __init__(self, executor: Executor, loaded: remote.Loaded, seed: np.random.SeedSequence) -> None:
        self._executor, self._job = executor, _ExecutorJob(loaded, seed)
        self._calls: dict[Future[Answer | bytes], Call] = {}
        self._size, self._counted = _size_of(executor), time.monotonic()

    @property
    def room(self) -> int:
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            self._size, self._counted = _size_of(self._executor), time.monotonic()
        return max(self._size - len(self._calls), 0)

    def start(self, call: Call) -> None:
        try:
            future = self._executor.submit(self._job, call.x, call.occurrence)
        except Exception as error:
            if isinstance(error.__cause__, InputError):  # Dask wraps the fault of an unpicklable objective
                raise error.__cause__ from None
            raise
        self._calls[future] = call

    def collect(self) -> list[Call]:
        finished = []
        # `wait` does not count a future that a shutdown has cancelled as done.
        done = wait(self._calls, _RECOUNT_SECONDS, FIRST_COMPLETED).done
        for future in done or [future for future in self._calls if future.cancelled()]:
            call = self._calls.pop(future)
            if future.cancelled():
                call.error = AbcxError("the executor cancelled an evaluation. Keep it open until the end.")
            elif error := future.exception():
                call.error = error
            elif isinstance(answer := future.result(), bytes):
                call.error = pickle.loads(answer)
            else:
                call.answer = answer
            finished.append(call)
        return finished

    def close(self) -> None:
        for future in self._calls:
            future.cancel()


def _size_of(executor: Any) -> int:
    """The interface has no size. These are the names under which the usual executors keep theirs."""
    for name in ("max_workers", "_max_workers", "num_workers"):
        if isinstance(size := getattr(executor, name, None), int):
            return max(size, 1)
    if hasattr(getattr(executor, "_client", None), "nthreads"):  # Dask's
        return max(sum(executor._client.nthreads().values()), 1)
    return _SIZE_IF_UNKNOWN


# By process and token. An executor may pickle a job only to run it in a thread of this process.
_originals: WeakValueDictionary[tuple[int, str], "_ExecutorJob"] = WeakValueDictionary()
_copies = threading.local()


class _ExecutorJob:
    """In this process it calls the user's own objects. It is pickled only if the executor does that."""

    def __init__(self, loaded: remote.Loaded, seed: np.random.SeedSequence) -> None:
        self._loaded, self._seed, self._token = loaded, seed, uuid.uuid4().hex
        _originals[os.getpid(), self._token] = self

    def __call__(self, x: np.ndarray, occurrence: int) -> Answer | bytes:
        try:
            return remote.as_answer(self._loaded[0](x.copy()))
        except StopIteration as stop:  # which a future that is awaited cannot hold
            return pickle.dumps(stop)

    def __reduce__(self) -> tuple[object, ...]:
        return _arrived, (self._token, self._parcel)

    @cached_property
    def _parcel(self) -> remote.Parcel:
        return remote.parcel_of(self._loaded, self._seed)


def _arrived(token: str, parcel: remote.Parcel) -> Any:
    return _originals.get((os.getpid(), token)) or _Copy(token, parcel)


class _Copy:
    """Each thread of a worker loads the objective once for a run."""

    def __init__(self, token: str, parcel: remote.Parcel) -> None:
        self._token, self._parcel = token, parcel

    def __call__(self, x: np.ndarray, occurrence: int) -> Answer | bytes:
        if getattr(_copies, "token", None) != self._token:
            _copies.objective, _copies.token = remote.RemoteObjective(self._parcel), self._token
        return _copies.objective.answer(x, occurrence)
