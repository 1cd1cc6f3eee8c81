"""How many runs `abcx tune` takes to mend a badly set gabc, against grids over the same ranges.

Each method picks settings once for each of the seeds 1 to 5. Every pick is then judged by its share of COCO's
targets on runs of seed 0, which no method has seen. A tuning is charged for its held-back test too.
"""

import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measure import show

import abcx
from abcx.analysis.targets import reached
from abcx.config.loading import load_plan
from abcx.runner.execution import execute
from abcx.tuning.execution import tune
from abcx.tuning.request import load_tuning

BAD = {"c": 6, "limit": 5, "food_sources": 100}
RANGES = {"c": (0, 6), "limit": (5, 2000), "food_sources": (4, 100)}
PROBLEMS = [{"name": name, "dim": 10} for name in ("sphere", "rastrigin", "rosenbrock", "griewank")]
RUNS, JUDGING_RUNS, BUDGET = 10, 50, 10_000
SEEDS = range(1, 6)
TUNINGS = (200, 400)  # --max-runs
LEVELS = range(2, 6)  # of each setting in a grid
GRID_RUNS = (RUNS, 3, 1)  # on each problem: the config's, and fewer
JOBS = int(sys.argv[1]) if sys.argv[1:] else None


def config(points: list[dict], seed: int, runs: int) -> dict:
    variants = [{"name": "gabc", "label": str(number), **point} for number, point in enumerate(points)]
    return {"variants": variants, "problems": PROBLEMS, "budget": BUDGET, "runs": runs, "seed": seed}


def shares(points: list[dict], seed: int, runs: int) -> pd.DataFrame:
    """The mean share of targets, with a row for each point and a column for each run."""
    with TemporaryDirectory() as folder:
        execute(load_plan(config(points, seed, runs)), Path(folder), jobs=JOBS, progress=False)
        found = abcx.load(folder, points=False, traces=False)
    found = found.assign(point=found["variant"].astype(int), share=reached(found["error"].to_numpy()))
    return found.pivot_table(index="point", columns="run", values="share")


def grid(levels: int) -> list[dict]:
    """Spaced as the tuning samples: evenly for c, and in logarithm for the two counts."""
    axes = [np.linspace(*RANGES["c"], levels)]
    axes += [np.geomspace(*RANGES[key], levels).round() for key in ("limit", "food_sources")]
    return [dict(zip(RANGES, point, strict=True)) for point in product(*axes)]


def tuned(max_runs: int, seed: int) -> dict:
    params = [f"{key}={low}:{high}" for key, (low, high) in RANGES.items()]
    with TemporaryDirectory() as folder:
        tune(
            load_tuning(config([BAD], seed, RUNS), params, max_runs), Path(folder), jobs=JOBS, progress=False
        )
        settings = load_plan(Path(folder, "tuned.yaml")).entrants[0].spec.settings
    return {key: settings[key] for key in RANGES}


def picks() -> dict[tuple[str, int], list[dict]]:
    """Each method, with its runs, and what it picked under each seed."""
    found = {("badly set", 0): [BAD], ("gabc's defaults", 0): [{}]}
    for max_runs in TUNINGS:
        found["abcx tune", max_runs] = [tuned(max_runs, seed) for seed in SEEDS]
    for levels, seed in product(LEVELS, SEEDS):
        points = grid(levels)
        table = shares(points, seed, RUNS)
        for runs in GRID_RUNS:
            method = f"grid of {levels}^3, runs: {runs}", len(points) * len(PROBLEMS) * runs
            found.setdefault(method, []).append(points[table.iloc[:, :runs].mean(axis=1).idxmax()])
    return found


def main() -> None:
    picked = picks()
    points = list({str(point): point for chosen in picked.values() for point in chosen}.values())
    judged = dict(zip(map(str, points), shares(points, 0, JUDGING_RUNS).mean(axis=1), strict=True))
    scores = {method: np.array([judged[str(point)] for point in chosen]) for method, chosen in picked.items()}
    rows = [[*method, found.mean(), found.min(), found.max()] for method, found in scores.items()]
    show("Share of targets on unseen runs", ["method", "runs", "mean", "worst seed", "best seed"], rows)

    rows = []
    for max_runs in TUNINGS:
        row: list[object] = [max_runs]
        for kind in (f"runs: {RUNS}", ""):
            grids = {
                key: found for key, found in scores.items() if "grid" in key[0] and key[0].endswith(kind)
            }
            equal = [
                key[1] for key, found in grids.items() if found.mean() >= scores["abcx tune", max_runs].mean()
            ]
            cost = min(equal, default=max(runs for _, runs in grids))
            row.append(f"{'' if equal else 'over '}{cost / max_runs:.1f}")
        rows.append(row)
    headers = ["runs of the tuning", "grid at the config's runs", "grid at any runs"]
    show("The cheapest grid with as good a mean, in multiples of the tuning's runs", headers, rows)


if __name__ == "__main__":
    main()
