"""What an evaluation costs over the whole of cec2017 at D=30, against minionpy's C++ runner.

Usage: cec.py [VARIANT ...]. Each reading is a process of its own, which runs every function once on one core.
Its time is CPU time, after imports and compiling, and includes the search and the setting up of each run.
"""

import os
import sys
import time
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

DIM = 30
BUDGET = 100_000  # a third of the protocol's, and the same on both sides
COUNTERPARTS = {"abc": "ABC", "l-shade": "LSHADE", "jso": "jSO", "pso": "PSO"}  # any other meets ABC


def time_abcx(variant: str) -> float:
    import abcx
    from abcx.problems import suite

    run = partial(abcx.minimize, variant=variant, seed=1)
    problems = [abcx.problem(name, DIM) for name in suite("cec2017")]
    for problem in problems:
        run(problem, budget=1000)
    start = time.process_time()
    evaluations = sum(run(problem, budget=BUDGET).nfev for problem in problems)
    return (time.process_time() - start) / evaluations


def time_minionpy(algorithm: str) -> float:
    """It also runs the withdrawn f2, which is cheaper than its mean."""
    from minionpy import run_benchmark

    start = time.process_time()
    found = run_benchmark(
        "cec", dimension=DIM, algo=algorithm, year=2017, max_evals=BUDGET, dump_results=False
    )
    return (time.process_time() - start) / (len(found.results[0]) * BUDGET)


def main(variants: list[str]) -> None:
    from measure import show, watch

    def reading(side: str, name: str) -> tuple[float, float]:
        with TemporaryDirectory() as folder:
            answer = Path(folder, "seconds")
            _, megabytes = watch([sys.executable, __file__, "--time", side, name, answer])
            return float(answer.read_text()) * 1e9, megabytes

    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads spin on CPU time
    rows = []
    for variant in variants:
        counterpart = COUNTERPARTS.get(variant, "ABC")
        before = reading("abcx", variant)
        theirs, their_memory = reading("minionpy", counterpart)
        after = reading("abcx", variant)
        ours, our_memory = (before[0] + after[0]) / 2, max(before[1], after[1])
        rows.append([variant, ours, counterpart, theirs, theirs / ours, our_memory, their_memory])
    headers = ["variant", "ns", "minionpy's", "its ns", "times as fast", "peak MB", "its peak MB"]
    show(f"An evaluation over cec2017, D={DIM}, {BUDGET:,} on each function", headers, rows)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--time"]:
        side, name, answer = sys.argv[2:]
        Path(answer).write_text(str({"abcx": time_abcx, "minionpy": time_minionpy}[side](name)))
    else:
        main(sys.argv[1:] or ["abc", "l-shade"])
