"""`abcx.search`: `minimize`'s run, for values that come from elsewhere.

The run has a thread of its own, in which it waits for values. It and the user take turns, so only one of
them is ever at work.
"""

import os
import threading
import weakref
from collections.abc import Callable
from inspect import signature
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult

from abcx import problems, scalars
from abcx.calling.callers.handed_out import HandedOut
from abcx.errors import AbcxError, InputError
from abcx.optimize import conventions, request, results
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE

_by_journal: weakref.WeakValueDictionary[Path, "_WaitingRun"] = weakref.WeakValueDictionary()


def search(
    bounds: Any,
    *,
    variant: Any = request.DEFAULT_VARIANT,
    budget: float | None = None,
    seed: int | np.random.SeedSequence | np.random.Generator | None = None,
    x0: ArrayLike | None = None,
    target: float | None = None,
    cycles: int | None = None,
    constraints: Any = (),
    equalities: Any = (),
    integrality: Any = None,
    steps: Any = None,
    maximize: bool = False,
    equality_tolerance: float | None = None,
    init: ArrayLike | None = None,
    skip_repeats: bool | None = None,
    journal: str | os.PathLike[str] | None = None,
    patience: int | None = None,
    tol: float | None = None,
    noisy: bool | None = None,
    **parameters: object,
) -> "AskAndTell":
    """A run whose points you evaluate yourself. The keywords are those of `minimize`, and so is the run.

        search = abcx.search(bounds, budget=300, seed=1, journal="lab.jsonl")
        while not search.done:
            for x in search.ask(8):
                search.tell(x, f(x))
        search.result

    With a journal, the same call in a later process goes on, and offers again what was not told.
    """
    if callable(bounds):
        raise InputError("search takes no function: you evaluate the points. Give it the bounds first.")
    seed = request.read_seed(seed, parameters)
    options = {"init": init, "skip_repeats": skip_repeats, "journal": journal}
    options |= {"patience": patience, "tol": tol, "noisy": noisy}
    spec, own = request.read_variant(variant, parameters, options, _KEYWORDS, _NOT_KEYWORDS)
    bounds = conventions.stretched(bounds, x0)
    problem = problems.from_callable(
        _evaluated_by_the_user,
        bounds,
        constraints=constraints,
        equalities=equalities,
        integrality=integrality,
        steps=steps,
        maximize=maximize,
        equality_tolerance=EQUALITY_TOLERANCE if equality_tolerance is None else equality_tolerance,
    )
    conventions.warn_if_ambiguous(bounds, stacklevel=3)
    code = {"constraints": constraints, "equalities": equalities, "equality_tolerance": equality_tolerance}
    asked = request.Request(
        problem, spec, own, code, budget=budget, cycles=cycles, seed=seed, x0=x0, target=target
    )
    return AskAndTell(asked)


_KEYWORDS = list(signature(search).parameters)[:-1]
_NOT_KEYWORDS = {
    **dict.fromkeys(
        ("fun", "args", "workers", "vectorized", "timeout", "workdir"),
        "is not a keyword of search: you evaluate the points, and ask(8) gives several at once.",
    ),
    **dict.fromkeys(
        ("callback", "max_time", "disp"),
        "is not a keyword of search: your own loop can read search.result, and stop when it likes.",
    ),
}


def _evaluated_by_the_user(x: np.ndarray) -> float:
    raise AssertionError("a search hands every point out")


class AskAndTell:
    """What `abcx.search` gives. Any thread may use it."""

    def __init__(self, asked: request.Request) -> None:
        self._dim = asked.problem.dim
        journal = asked.journal_path and asked.journal_path.resolve()
        if journal and (earlier := _by_journal.get(journal)):  # as when a notebook's cell is run again
            earlier.abandon()
        self._run = _WaitingRun(asked)
        weakref.finalize(self, self._run.abandon)
        if journal:
            _by_journal[journal] = self._run
        self._run.between_turns(lambda: None)  # raises any refusal of the journal

    def __reduce__(self) -> NoReturn:
        raise InputError("a search cannot be pickled or copied. To go on later, give it a journal.")

    def ask(self, count: int = 1) -> list[np.ndarray]:
        """At most `count` points that are not yet out. Fewer, or none, if the search must wait for values."""
        wanted, points = scalars.positive(count, "the count of points"), self._run.points
        return self._run.take_turn(lambda: points.want(wanted), points.take)

    def tell(self, x: ArrayLike, value: Any) -> None:
        """Give the result at a point from `ask`: a number, a dict as an objective's, or NaN if it failed."""
        try:
            point = np.array(x, dtype=np.float64, ndmin=1)
        except (TypeError, ValueError):
            point = np.empty(0)
        if point.shape != (self._dim,):
            raise InputError(f"tell takes one point of {self._dim} numbers and its value, not {x!r}.")
        self._run.take_turn(lambda: self._run.points.tell(point, value), lambda: None)

    @property
    def pending(self) -> list[np.ndarray]:
        """The points that were asked for, and are not yet told."""
        return self._run.between_turns(self._run.points.pending)

    @property
    def done(self) -> bool:
        return self._run.between_turns(lambda: self._run.result is not None)

    @property
    def result(self) -> OptimizeResult:
        """As `minimize` gives it. Before the end, it is the best of the values that the search has used."""
        return self._run.between_turns(lambda: self._run.result or self._run.watcher.unfinished(self._dim))


class _Abandoned(BaseException):
    """Leaves the run's thread."""


class _WaitingRun:
    def __init__(self, asked: request.Request) -> None:
        assert asked.problem._python
        self.points = HandedOut(asked.problem._python, self._wait_for_the_user)
        self.watcher = results.Watcher(None, journalled=asked.journal_path is not None)
        self.result: OptimizeResult | None = None
        self._error: BaseException | None = None
        self._users_turn, self._runs_turn = threading.Event(), threading.Semaphore(0)
        self._one_user = threading.RLock()
        self._thread = threading.Thread(target=self._run, args=(asked,), daemon=True)
        self._thread.start()

    def between_turns(self, action: Callable[[], Any]) -> Any:
        """Do something while the run waits."""
        with self._one_user:
            self._users_turn.wait()
            if self._error:
                raise self._error
            return action()

    def take_turn(self, before: Callable[[], None], after: Callable[[], Any]) -> Any:
        """Let the run go as far as it can."""
        with self._one_user:
            self.between_turns(before)
            if self.result is None:
                self._users_turn.clear()
                self._runs_turn.release()
            return self.between_turns(after)

    def abandon(self) -> None:
        """End the thread, which frees the journal."""
        if not self._error:
            self._error = AbcxError("a later search has taken over this one's journal. Use that one.")
        self._runs_turn.release()
        if threading.current_thread() is not self._thread:  # a collection of garbage may happen in any thread
            self._thread.join()

    def _run(self, asked: request.Request) -> None:
        try:
            self.result = asked.run(self.watcher, lambda _: self.points)
        except _Abandoned:
            pass
        except BaseException as error:
            self._error = error
        finally:
            self._users_turn.set()

    def _wait_for_the_user(self) -> None:
        self._users_turn.set()
        self._runs_turn.acquire()
        if self._error:
            raise _Abandoned
