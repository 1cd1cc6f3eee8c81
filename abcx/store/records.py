"""The lines of runs.jsonl: one record per run."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic_core import ValidationError

from abcx.errors import InputError
from abcx.store.schema import first_fault, record_validator, strict_json

RUNS = "runs.jsonl"
RunKey = tuple[str, str, int, int]  # variant, problem, dim, run
_BYTE_ORDER_MARK = b"\xef\xbb\xbf"  # some editors put it first when a damaged line is deleted
_RESULT = ("evals", "best", "violation")


def encode_record(record: Mapping[str, object]) -> bytes:
    """One line of runs.jsonl."""
    return strict_json(record) + b"\n"


def key_of(record: Mapping[str, Any]) -> RunKey:
    return record["variant"], record["problem"], record["dim"], record["run"]


class RecordFile:
    """A pass over a folder's records. Afterwards `intact` is the file's length without a torn last line."""

    def __init__(
        self, folder: Path, *, points: bool = False, traces: bool = False, imported: bool = False
    ) -> None:
        self._imported = imported
        self.path = folder / RUNS
        self.intact = 0
        self._validator = record_validator(points=points, traces=traces)

    def __iter__(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Each record with its line number."""
        try:
            with self.path.open("rb", buffering=1 << 20) as lines:
                for number, line in enumerate(lines, start=1):
                    record, fault = self._parse(line) if not line.isspace() else (None, None)
                    whole = line.endswith(b"\n")
                    if fault and whole:
                        raise self.damage(number, fault)
                    if not fault:
                        self.intact += len(line)
                    if record:
                        yield number, record
                    if not whole:
                        return  # whatever follows is the rest of a line that is being written just now
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"cannot read {self.path}: {error.strerror}.") from None

    def damage(self, line: int, fault: str) -> InputError:
        return InputError(
            f"{self.path}, line {line} is damaged: {fault}. "
            "Delete that line and run the experiment again, which computes only what is missing."
        )

    def _parse(self, line: bytes) -> tuple[dict[str, Any] | None, str | None]:
        try:
            record = self._validator.validate_json(line.removeprefix(_BYTE_ORDER_MARK))
        except ValidationError as error:
            return None, first_fault(error)
        if record["status"] == "ok" and self._imported:
            if record["best"] is None and record["error"] is None:
                return None, "it has neither best nor error"
        elif record["status"] == "ok":
            for field in _RESULT:
                if record[field] is None:
                    return None, f"it has no {field}"
        for lists in (record.get("trace") or {}, *(record.get("logs") or {}).values()):
            if len({len(column) for column in lists.values() if column is not None}) > 1:
                return None, "the lists of its trace, or of a log, differ in length"
        return record, None
