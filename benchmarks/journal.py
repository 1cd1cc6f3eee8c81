"""Whether a journal's time and memory grow any faster than its evaluations."""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from measure import show

import abcx

SIZES = (10_000, 100_000)


def sphere(x: np.ndarray) -> float:
    return float(x @ x)


def run(budget: int, journal: Path | None) -> float:
    """The CPU seconds of one call."""
    start = time.process_time()
    abcx.minimize(sphere, [(-5, 5)] * 10, variant="abc", budget=budget, seed=1, journal=journal)
    return time.process_time() - start


def peak_kilobytes(budget: int, journal: Path | None) -> float:
    tracemalloc.start()
    run(budget, journal)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e3


def main(scratch: Path) -> None:
    run(100, scratch / "first.jsonl")
    found: dict[str, list[float]] = {}
    for size in SIZES:
        timed, traced = scratch / f"timed-{size}.jsonl", scratch / f"traced-{size}.jsonl"
        for name, reading in {
            "no journal, CPU seconds": run(size, None),
            "writing, CPU seconds": run(size, timed),
            "replaying, CPU seconds": run(size, timed),
            "writing, peak kB allocated": peak_kilobytes(size, traced),
            "replaying, peak kB allocated": peak_kilobytes(size, traced),
            "file, kB": timed.stat().st_size / 1e3,
        }.items():
            found.setdefault(name, []).append(reading)
    rows = [[name, small, large, large / small] for name, (small, large) in found.items()]
    headers = ["", *(f"{size:,} evaluations" for size in SIZES), "ratio"]
    show("A journal of abc on a Python sphere of 10 variables", headers, rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
