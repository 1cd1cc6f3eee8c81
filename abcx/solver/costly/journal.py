"""A run's evaluations, a line each, from which the run can be made again without calling the objective.

A line is right for any run of the same objective that asks for the same point. So points decide whether a
journal matches, and the settings in its heading only explain a refusal.
"""

import logging
import math
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic_core import SchemaValidator, ValidationError, from_json, to_json
from pydantic_core import core_schema as core

from abcx.errors import InputError

Entry = dict[str, Any]

_HEADING = b'{"journal":"abcx","version":1,'
_SYNC_SECONDS = 1.0  # what a power cut can cost; a killed process loses nothing that was appended
_MOST_NAMED = 5


def _line_of(required: int, **fields: core.CoreSchema) -> SchemaValidator:
    typed = {k: core.typed_dict_field(v, required=n < required) for n, (k, v) in enumerate(fields.items())}
    return SchemaValidator(core.typed_dict_schema(typed))


_NUMBER, _MAPPING = core.float_schema(), core.dict_schema()
_HEADING_LINE = _line_of(2, run=_MAPPING, objective=_MAPPING)
_ENTRY_LINE = _line_of(
    4,
    x=core.list_schema(_NUMBER),
    value=_NUMBER,
    violation=_NUMBER,
    seconds=_NUMBER,
    timeout=_NUMBER,
    draws=core.int_schema(),
    generators=_MAPPING,
)


class Journal:
    """Entering locks and reads the file. Nothing in it changes until the run has gone past its last line.

    `objective()` gives digests of what the objective is made of. `generators` has the `state` of the random
    generators that it may draw from, which a replay must move as the calls did.
    """

    def __init__(
        self,
        path: Path,
        run: Mapping[str, Any],
        objective: Callable[[], dict[str, str]],
        *,
        maximize: bool = False,
        generators: Any = None,
    ) -> None:
        self.path, self.run = path.absolute(), dict(run)  # an objective may change the working folder
        self.stored_run: dict[str, Any] = {}
        self._objective, self._generators, self._sign = objective, generators, -1 if maximize else 1
        self._stored_objective: dict[str, str] = {}
        self._samples: dict[bool, Entry] = {}  # the best feasible evaluation, and the best infeasible one
        self._first_nan: list[Entry] = []  # if there is one, with its line
        self._stored = self._replayed = self._intact = 0
        self._synced = -math.inf
        self._appending = False

    def __enter__(self) -> Self:
        from filelock import lock_descriptor, unlock_descriptor  # a slow import

        with ExitStack() as exits, self._using():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = file = exits.enter_context(self.path.open("a+b"))
            with suppress(OSError):  # a file system without locks
                if not lock_descriptor(file.fileno(), blocking=False):
                    raise InputError(f"another run is using the journal {self.path}. Give each its own.")
                exits.callback(unlock_descriptor, file.fileno())
            self._survey()
            self._exits = exits.pop_all()
        self._entries = (line for line in self._lines() if "x" in line)
        self._digests = self._objective()
        self._new_heading = not self._stored
        self._state = self._generators.state if self._generators else {}
        return self

    def __exit__(self, *exception: object) -> None:
        with self._using(), self._exits:
            os.fsync(self._file.fileno())

    def replay(
        self, x: np.ndarray, timeout: float | None, call: Callable[[np.ndarray], Entry]
    ) -> Entry | None:
        """The next stored evaluation, which must be of x. None once all are used."""
        if self._replayed == self._stored:
            return None
        entry = next(self._entries)
        self._replayed += 1
        if entry["x"] != x.tolist():
            run = from_json(_json(self.run))
            other = [key for key in run if run[key] != self.stored_run.get(key)]
            cause = f"differs in {_named(other)}" if other else "has other code, libraries or random numbers"
            raise self._refusal(f"evaluation {self._replayed:,} is at another point, as this run {cause}")
        if entry.get("timeout", timeout) != timeout:
            raise self._refusal(
                f"evaluation {self._replayed:,} was ended by a timeout of {entry['timeout']:g} s"
            )
        if self._replayed == 1:
            self._check_objective(call)
        if self._generators and "generators" in entry:
            self._generators.state = self._state = _merged(self._state, entry["generators"])
        return entry

    def append(self, x: np.ndarray, entry: Entry) -> None:
        lines = b""
        if self._new_heading:
            # What a call changes, such as a count of calls, is the objective's state and not its definition.
            lasting = {k: digest for k, digest in self._objective().items() if self._digests.get(k) == digest}
            lines, self._new_heading = _HEADING + _json({"run": self.run, "objective": lasting})[1:], False
        if self._generators and (changes := _changes(self._state, state := self._generators.state)):
            entry, self._state = entry | {"generators": changes}, state
        with self._using():
            if not self._appending:
                self._file.truncate(self._intact)
                self._appending = True
            self._file.write(lines + _json({"x": x.tolist(), **entry}))
            self._file.flush()
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()

    def _survey(self) -> None:
        self._file.seek(0)
        if not _HEADING.startswith(self._file.read(len(_HEADING))):
            raise InputError(
                f"{self.path} is not a journal that this abcx can read. Name a new file.", "journal"
            )
        for number, line in enumerate(self._lines(), start=1):
            self._intact = self._file.tell()
            if "x" not in line:
                self.stored_run, self._stored_objective = line["run"], line["objective"]
                continue
            self._stored += 1
            if math.isfinite(line["value"]):
                best = self._samples.setdefault(line["violation"] > 0, line)
                if self._sign * line["value"] < self._sign * best["value"]:
                    self._samples[line["violation"] > 0] = line
            elif math.isnan(line["value"]) and "timeout" not in line and not self._first_nan:
                self._first_nan.append(line | {"line": number})

    def _lines(self) -> Iterator[dict[str, Any]]:
        """All but a torn last one."""
        self._file.seek(0)
        for number, line in enumerate(self._file, start=1):
            if not line.endswith(b"\n"):
                return
            try:
                yield (_HEADING_LINE if line.startswith(_HEADING) else _ENTRY_LINE).validate_json(line)
            except ValidationError:
                raise InputError(
                    f"{self.path}, line {number} is damaged. Delete it and the lines after it, "
                    "and the run continues from those before."
                ) from None

    def _check_objective(self, call: Callable[[np.ndarray], Entry]) -> None:
        """An edit may have mended a crash, or changed every value. A call tells which."""
        changed = [key for key, digest in self._stored_objective.items() if self._digests.get(key) != digest]
        if not changed:
            return
        edit, found = f"the objective has changed ({_named(changed)})", "Its best point has the same value"
        if not self._samples:
            raise self._refusal(f"{edit}, and gave no number before")
        for sample in [*self._samples.values(), *self._first_nan]:
            now = call(np.array(sample["x"]))
            if not _agree(now, sample):
                if _agree(now, call(np.array(sample["x"]))):
                    cause = f"{edit}, and gives {_shown(now)} where it gave {_shown(sample)}"
                    raise self._refusal(cause, sample.get("line"))
                found = "It is noisy, so its values cannot be checked"
        logging.getLogger("abcx").warning(
            f"Since {self.path} was written, {edit}. {found}; the run continues."
        )
        self._new_heading = True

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
    """How many a journal holds, without a check or a lock."""
    with suppress(OSError), path.open("rb") as file:
        return sum(line.endswith(b"\n") and not line.startswith(_HEADING) for line in file)
    return 0


def _json(line: Mapping[str, Any]) -> bytes:
    return to_json(line, inf_nan_mode="strings", fallback=lambda item: item.tolist()) + b"\n"


def _named(names: list[str]) -> str:
    return ", ".join(names[:_MOST_NAMED]) + ", ..." * (len(names) > _MOST_NAMED)


def _agree(one: Entry, other: Entry) -> bool:
    numbers = [[entry["value"], entry["violation"]] for entry in (one, other)]
    return np.allclose(numbers[0], numbers[1], rtol=1e-12, atol=0, equal_nan=True)


def _shown(entry: Entry) -> str:
    return repr(entry["value"]) + f" with the violation {entry['violation']!r}" * (entry["violation"] > 0)


def _changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, Any]:
    """A twister's 624 words change only once in 624 draws."""
    return {
        key: _changes(old[key], value) if isinstance(value, dict) else value
        for key, value in new.items()
        if value != old[key]
    }


def _merged(old: Any, changes: Any) -> Any:
    if not isinstance(old, dict):
        return changes
    return {key: _merged(value, changes[key]) if key in changes else value for key, value in old.items()}
