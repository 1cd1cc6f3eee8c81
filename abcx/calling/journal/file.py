"""A journal on disk: its lock, its replay, and its new lines.

A line is right for any run of the same objective that asks for the same point. So points decide whether a
journal matches, and the settings in its heading only explain a refusal.
"""

import logging
import math
import os
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic_core import ValidationError, from_json

from abcx import digests
from abcx.answer import Answer
from abcx.calling.call import Call, CallId
from abcx.calling.journal import check, edits, lines
from abcx.calling.journal.lines import AHEAD, ASKED, HEADING, USED, Line
from abcx.errors import InputError

_SYNC_SECONDS = 1.0  # what a power cut can cost; a killed process loses nothing that was appended
_MOST_NAMED = 5

_locked: set[int] = set()  # the descriptors of this process's journals


def _drop_locks_in_child() -> None:
    """A forked child, such as a ProcessPoolExecutor's, may outlive a killed run, and would keep its lock."""
    while _locked:
        with open(os.devnull, "r+b") as nothing:
            os.dup2(nothing.fileno(), _locked.pop(), inheritable=False)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_drop_locks_in_child)


class Journal:
    """Entering locks and reads the file. Nothing in it changes until the run has gone past its last line.

    `describe()` tells what the objective is made of. `generators` has the `state` of the random generators
    that it may draw from, which a replay must move as the calls did.
    """

    def __init__(
        self,
        path: Path,
        run: Mapping[str, Any],
        describe: Callable[[], edits.Description],
        *,
        maximize: bool = False,
        generators: Any = None,
        timeout: float | None = None,
    ) -> None:
        self.path, self.run = path.absolute(), dict(run)  # an objective may change the working folder
        self.seconds = 0.0  # that the run had taken at the line last replayed
        self._describe, self._generators, self._timeout = describe, generators, timeout
        self._heading: Line = {"run": {}, "objective": {}}
        self._samples = check.Samples(maximize)
        self._unordered: dict[CallId, Call] = {}  # from the lines with `ahead` or `asked`
        self._stored = self._replayed = self._intact = 0
        self._synced = -math.inf
        self._appending = self._checked = False

    def __enter__(self) -> Self:
        from filelock import lock_descriptor, unlock_descriptor  # a slow import

        self._state = self._generators.state if self._generators else {}
        with ExitStack() as exits, self._using():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = file = exits.enter_context(self.path.open("a+b"))
            with suppress(OSError):  # a file system without locks
                if not lock_descriptor(file.fileno(), blocking=False):
                    raise InputError(f"another run is using the journal {self.path}. Give each its own.")
                exits.callback(unlock_descriptor, file.fileno())
                _locked.add(file.fileno())
                exits.callback(_locked.discard, file.fileno())
            self._survey()
            self._exits = exits.pop_all()
        self._to_replay = (line for line in self._lines() if USED in line)
        self._objective = self._describe()
        self._new_heading = not (self._stored or self._unordered)
        return self

    def __exit__(self, *exception: object) -> None:
        with self._using(), self._exits:
            os.fsync(self._file.fileno())

    @property
    def stored_run(self) -> dict[str, Any]:
        return self._heading["run"]

    @property
    def unordered(self) -> list[Call]:
        """The calls that were made ahead of the run, or handed out by `ask`."""
        return list(self._unordered.values())

    def not_yet_used(self) -> list[Call]:
        """Those of them that the replay will not give. Ask before it begins."""
        if not self._unordered:
            return []
        used = Counter(np.array(line[USED]).tobytes() for line in self._lines() if USED in line)
        return [call for (point, occurrence), call in self._unordered.items() if occurrence >= used[point]]

    def replay(self, x: np.ndarray, make: Callable[[Call], Answer]) -> Call | None:
        """The next stored evaluation, which must be of x. None once all are used. `make` serves the check."""
        line = next(self._to_replay) if self._replayed < self._stored else None
        if line:
            self._replayed += 1
            if line[USED] != x.tolist():
                raise self._at_another_point(self._replayed)
            if line.get("timeout", self._timeout) != self._timeout:
                limit = line["timeout"]
                raise self._refusal(f"evaluation {self._replayed:,} was ended by a timeout of {limit:g} s")
        if not self._checked:
            self._checked = True
            if self._objective.user_evaluates:
                self._check_search(x)
            elif not self._new_heading:
                self._check_objective(self._objective, make)
        if not line:
            return None
        if self._generators and "generators" in line:
            self._generators.state = self._state = lines.changed_state(self._state, line["generators"])
        self.seconds = line["seconds"]
        return lines.call_of(line)

    def append(self, kind: str, call: Call, seconds: float) -> None:
        text, line = b"", lines.line_of(kind, call, seconds)
        if self._new_heading:
            heading = {"run": self.run, **edits.heading_of(self._objective, self._describe())}
            text, self._new_heading = HEADING + lines.encode(heading)[1:], False
        if kind == USED and self._generators:
            state = self._generators.state
            if changes := lines.state_changes(self._state, state):
                line["generators"], self._state = changes, state
        with self._using():
            if not self._appending:
                self._file.truncate(self._intact)
                self._appending = True
            self._file.write(text + lines.encode(line))
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def _survey(self) -> None:
        self._file.seek(0)
        if not HEADING.startswith(self._file.read(len(HEADING))):
            raise InputError(
                f"{self.path} is not a journal that this abcx can read. Name a new file.", "journal"
            )
        state = self._state
        for number, line in enumerate(self._lines(), start=1):
            self._intact = self._file.tell()
            if USED in line:
                self._stored += 1
            elif AHEAD not in line and ASKED not in line:
                self._heading = line
            elif line.get("timeout", self._timeout) == self._timeout:
                call = lines.call_of(line)
                self._unordered[call.id] = call
            has_answer = "value" in line and "timeout" not in line
            if has_answer and self._samples.wants(line["value"], line["violation"]):
                call = lines.call_of(line)
                assert call.answer
                self._samples.keep(check.Sample(call.x, call.answer, number, state))
            if "generators" in line:
                state = lines.changed_state(state, line["generators"])

    def _lines(self) -> Iterator[Line]:
        """All but a torn last one."""
        self._file.seek(0)
        for number, text in enumerate(self._file, start=1):
            if not text.endswith(b"\n"):
                return
            try:
                yield lines.parse(text)
            except ValidationError:
                raise InputError(
                    f"{self.path}, line {number} is damaged. Delete it and the lines after it, "
                    "and the run continues from those before."
                ) from None

    def _check_search(self, first: np.ndarray) -> None:
        """Refuse before any value is told. The lines hold violations, so constraints may not change."""
        asked_first = next(iter(self._unordered), None)
        if not self._stored and asked_first and asked_first != (first.tobytes(), 0):
            raise self._at_another_point(1)
        if not self._new_heading and (changed := edits.edited(self._heading, self._objective)):
            raise self._refusal(f"the constraints have changed ({_named(changed)})")

    def _check_objective(self, now: edits.Description, make: Callable[[Call], Answer]) -> None:
        changed = edits.edited(self._heading, now)
        if not changed:
            # The digests of 0.2.0 missed some edits.
            released = edits.is_released(self._heading) and now.as_released is not None
            doubtful = now.in_doubt or self._heading.get("doubtful") or released
            if doubtful and self._samples.best:
                cause = "the objective has changed, perhaps by a file that it reads"
                if self._is_noisy_at(self._samples.best[0], make, cause, steady_after=3):
                    logging.getLogger("abcx").warning(
                        f"The objective is noisy, so {self.path} was checked only roughly."
                    )
            self._new_heading = released
            return
        edit = f"the objective has changed ({_named(changed)})"
        if not now.may_be_edited:
            raise self._refusal(edit)
        if not self._samples.best:
            raise self._refusal(f"{edit}, and gave no number before")
        found = "Its best point has the same value"
        for sample in filter(None, [*self._samples.best, self._samples.first_nan]):
            if self._is_noisy_at(sample, make, edit, steady_after=2):
                found = "It is noisy, so its values can be checked only roughly"
        logging.getLogger("abcx").warning(
            f"Since {self.path} was written, {edit}. {found}; the run continues."
        )
        self._new_heading = True

    def _is_noisy_at(
        self, sample: check.Sample, make: Callable[[Call], Answer], cause: str, steady_after: int
    ) -> bool:
        """Evaluate a stored point again, and refuse the journal if noise cannot explain the difference."""
        if self._generators:
            self._generators.state = sample.generators
        finding = check.compare(sample, make, steady_after)
        if self._generators:
            self._generators.state = self._state
        if finding.differs:
            now, before = check.shown(finding.differs), check.shown(sample.answer)
            first_wrong = sample.line if sample is self._samples.first_nan else None
            raise self._refusal(f"{cause}, and gives {now} where it gave {before}", first_wrong)
        return finding.noisy

    def _at_another_point(self, evaluation: int) -> InputError:
        run = from_json(lines.encode(self.run))
        other = [
            key for key in run | self.stored_run if not digests.agree(run.get(key), self.stored_run.get(key))
        ]
        cause = f"differs in {_named(other)}" if other else "has other code, libraries or random numbers"
        return self._refusal(f"evaluation {evaluation:,} is at another point, as this run {cause}")

    def _refusal(self, cause: str, first_wrong: int | None = None) -> InputError:
        fix = f"Delete line {first_wrong} and those after it" if first_wrong else "Undo the change"
        return InputError(
            f"the journal {self.path} is of another run: {cause}. "
            f"{fix} to continue from it, or move it away to start anew.",
            "journal",
        )

    @contextmanager
    def _using(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"cannot write the journal {self.path}: {error.strerror}. What it holds is intact.", "journal"
            ) from None


def evaluations_in(path: Path) -> int:
    """How many a journal's run has used, without a check or a lock."""
    with suppress(OSError), path.open("rb") as file:
        return sum(text.endswith(b"\n") and lines.is_used(text) for text in file)
    return 0


def _named(names: list[str]) -> str:
    shown = names[:_MOST_NAMED]
    return ", ".join(shown if shown == names else [*shown, "..."])
