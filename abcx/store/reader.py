"""Find stored experiments and read them into tables. Reading takes no lock and writes nothing."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abcx.store.manifest import CellKey, holds_experiment, planned_runs, read_manifest, unplanned
from abcx.store.records import RecordFile, RunKey, key_of
from abcx.store.timings import TIMES, read_timings
from abcx.store.writer import SET_ASIDE

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = (
    *("variant", "problem", "dim", "run", "status", "message", "evals", "cycles", "best", "error"),
    *("violation", "success", "success_evals", "success_cycle", "best_evals", "stop", "checkpoints"),
    *("timeouts", "nans"),
)
_REAL = ("best", "error", "violation", "success_evals", "success_cycle", "timeouts", "nans")
_WHOLE = ("dim", "run", "evals", "cycles", "best_evals")


@dataclass(frozen=True, eq=False)
class Experiment:
    """`runs` has one row per stored run, failed ones too, ordered by variant, problem and run.

    `planned` gives the runs asked of each (variant, problem, dim). A cell never asked for is absent.
    """

    folder: Path
    manifest: dict[str, Any]
    runs: "pd.DataFrame"
    planned: dict[CellKey, int]


def open_experiment(
    folder: str | os.PathLike[str], *, points: bool = True, traces: bool = True, timings: bool = False
) -> Experiment:
    """Read one experiment. `points` adds the column `x`, `traces` adds `trace` and `logs`, and `timings` the
    columns `seconds`, `t0` and `t1`.
    """
    folder = Path(folder).expanduser()
    imported = "imported" in read_manifest(folder)  # which refuses a newer format before its records are read
    log = RecordFile(folder, points=points, traces=traces, imported=imported)
    columns = list(_COLUMNS)
    if points:
        columns.append("x")
    if traces:
        columns += ["trace", "logs"]
    rows: dict[RunKey, tuple] = {}
    lines: dict[RunKey, int] = {}
    status = columns.index("status")
    outputs: dict[RunKey, dict[str, Any]] = {}
    constrained: set[tuple[str, int]] = set()  # by the dicts that their functions returned
    for line, record in log:
        key = key_of(record)
        if key not in rows or rows[key][status] == "failed":  # a failed run gives way to its next attempt
            _pack(record)
            rows[key], lines[key] = tuple(map(record.get, columns)), line
            if record.get("outputs"):
                outputs[key] = record["outputs"]
            if record["constrained"]:
                constrained.add(key[1:3])

    # A writer extends the manifest before it appends, so this later copy covers every record just read.
    manifest = read_manifest(folder)
    for problem in manifest["problems"]:
        problem["constrained"] |= (problem["label"], problem["dim"]) in constrained
    planned = planned_runs(manifest)
    for key, line in lines.items():
        if fault := unplanned(key, planned):
            raise log.damage(line, fault)
    variants = {variant["label"]: i for i, variant in enumerate(manifest["variants"])}
    problems = {(problem["label"], problem["dim"]): i for i, problem in enumerate(manifest["problems"])}
    order = sorted(rows, key=lambda key: (variants[key[0]], problems[key[1:3]], key[3]))
    table = _table([rows[key] for key in order], columns)
    if outputs:
        table["outputs"] = [outputs.get(key, {}) for key in order]
    if timings:
        timed = read_timings(folder)
        for name in TIMES:
            table[name] = np.array([timed[key][name] if key in timed else None for key in order], dtype=float)
    return Experiment(folder, manifest, table, planned)


def load(folder: str | os.PathLike[str], *, points: bool = True, traces: bool = True) -> "pd.DataFrame":
    """The runs stored in `folder`, one row per run.

    Failed runs are there too, with `status` "failed" and NaN for their results. `points=False` leaves out
    the best points (`x`) and `traces=False` the traces and logs, which take most of the time and memory.
    """
    return open_experiment(folder, points=points, traces=traces).runs


def find_experiments(path: str | os.PathLike[str]) -> list[Path]:
    """`path` if it is an experiment, or else every experiment below it but for those set aside."""
    path = Path(path).expanduser()
    if holds_experiment(path):
        return [path]
    found, seen = [], set()
    for folder, children, _ in os.walk(path, followlinks=True):
        real = os.path.realpath(folder)
        if real in seen:  # a link back to a folder already visited
            children.clear()
            continue
        seen.add(real)
        children[:] = sorted(name for name in children if name != SET_ASIDE and not name.startswith("."))
        if holds_experiment(Path(folder)):
            found.append(Path(folder))
    return found


def error_of(best: ArrayLike, violation: ArrayLike, optimum: float | None, maximize: bool) -> NDArray:
    """How far `best` falls short of the optimum. An infeasible point gains nothing by passing it."""
    target = np.nan if optimum is None else optimum
    shortfall = (np.asarray(best, dtype=float) - target) * (-1.0 if maximize else 1.0)
    return np.where(np.asarray(violation) > 0, np.abs(shortfall), np.maximum(shortfall, 0.0) + 0.0)


def _pack(record: dict[str, Any]) -> None:
    """Lists of numbers become arrays, which take a quarter of the memory."""
    if record.get("x") is not None:
        record["x"] = np.array(record["x"], dtype=float)
    if trace := record.get("trace"):
        record["trace"] = _as_arrays(trace)
    if logs := record.get("logs"):
        record["logs"] = {name: _as_arrays(log) for name, log in logs.items()}


def _as_arrays(lists: dict[str, list | None]) -> dict[str, NDArray]:
    return {
        name: np.array(values, dtype=np.int64 if name in ("evals", "cycle") else float)
        for name, values in lists.items()
        if values is not None
    }


def _table(rows: list[tuple], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd

    table: dict[str, Any] = {}
    for index, name in enumerate(columns):
        values = [row[index] for row in rows]
        if name in _REAL or name in _WHOLE:
            table[name] = np.array(values, dtype=float if name in _REAL or None in values else np.int64)
        elif name == "success":
            table[name] = np.array(values, dtype=bool)
        else:
            table[name] = np.fromiter(values, dtype=object, count=len(values))
    return pd.DataFrame(table)
