"""timings.jsonl: how long each run took. Times never repeat, so they are kept apart from the records."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from pydantic_core import ValidationError

from abcx.store.records import RunKey, key_of
from abcx.store.schema import TIMING, strict_json

TIMINGS = "timings.jsonl"
TIMES = ("seconds", "t0", "t1")


def encode_timing(key: RunKey, times: Mapping[str, float]) -> bytes:
    names = dict(zip(("variant", "problem", "dim", "run"), key, strict=True))
    return strict_json(names | {name: float(f"{time:.4g}") for name, time in times.items()}) + b"\n"


def read_timings(folder: Path) -> dict[RunKey, dict]:
    """The last timing of each run. No result depends on one, so a damaged line only loses its time."""
    found = {}
    with suppress(OSError), (folder / TIMINGS).open("rb") as lines:
        for line in lines:
            try:
                timing = TIMING.validate_json(line)
            except ValidationError:
                continue
            found[key_of(timing)] = timing
    return found
