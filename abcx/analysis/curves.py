"""Progress over evaluations: convergence curves, and the distribution of evaluations to the target."""

import numpy as np
import pandas as pd

from abcx.analysis.comparison import shared
from abcx.analysis.measures import CASE, CELL, standing
from abcx.store import error_of


def convergence(runs: pd.DataFrame, grid: np.ndarray) -> pd.DataFrame:
    """For the runs on one problem, each variant's curves at the `evals` of `grid`.

    The columns are `median_run` (the run of middle standing, while it lasted), `mean`, `q1`, `q3`, `best` and
    `worst`, in the terms of `measures.outcomes`. A run that has stopped keeps its last value, and one that
    is still infeasible counts as infinitely bad. As in the tables, the mean covers the runs that end
    feasible; so do `best` and `worst`, which are its band.
    """
    sign = -1.0 if runs["maximize"].iloc[0] and not runs["on_error"].iloc[0] else 1.0
    every = costs_at(runs, grid)
    every[every <= runs["floor"].iloc[0]] = 0.0
    places, evals, violation = (
        standing(runs).to_numpy(),
        runs["evals"].to_numpy(),
        runs["violation"].to_numpy(),
    )
    curves = {}
    for variant, members in runs.groupby("variant", sort=False).indices.items():
        cell = members[np.argsort(places[members], kind="stable")]
        costs, middle = every[cell], (len(cell) - 1) // 2
        lasted = np.arange(len(grid)) <= np.searchsorted(grid, evals[cell[middle]])
        ordered = np.sort(costs, axis=0)
        quarter = (len(cell) - 1) // 4
        feasible = violation[cell] <= 0
        kept = costs[feasible] if feasible.any() else costs
        with np.errstate(invalid="ignore", over="ignore"):
            lines = {"median_run": np.where(lasted, costs[middle], np.nan), "mean": kept.mean(axis=0)}
        lines |= {
            "best": kept.min(axis=0),
            "q1": ordered[quarter],
            "q3": ordered[-1 - quarter],
            "worst": kept.max(axis=0),
        }
        curves[variant] = sign * np.column_stack(list(lines.values()))
    frame = pd.DataFrame(np.concatenate(list(curves.values())), columns=list(lines))
    return frame.assign(variant=np.repeat(list(curves), len(grid)), evals=np.tile(grid, len(curves)))


def costs_at(runs: pd.DataFrame, grid: np.ndarray) -> np.ndarray:
    """For runs on one problem, a row each of the error, or else the value to minimise, at each of `grid`."""
    optimum, maximize, traces = runs["optimum"].iloc[0], bool(runs["maximize"].iloc[0]), list(runs["trace"])
    best = np.concatenate([trace["best"] for trace in traces], dtype=float)
    violation = np.concatenate(
        [t["violation"] if "violation" in t else np.zeros(len(t["best"])) for t in traces]
    )
    costs = (
        (-best if maximize else best) if np.isnan(optimum) else error_of(best, violation, optimum, maximize)
    )
    costs = np.append(np.inf, np.where((violation > 0) | np.isnan(costs), np.inf, costs))
    steps = np.array([np.searchsorted(trace["evals"], grid, "right") for trace in traces])
    starts = np.cumsum([0, *(len(trace["best"]) for trace in traces[:-1])])
    return costs[np.where(steps > 0, starts[:, None] + steps, 0)]


def ecdf(runs: pd.DataFrame, grid: np.ndarray) -> pd.DataFrame:
    """The `share` of each variant's runs at the target by `evals`. Each shared problem counts equally."""
    runs = runs[runs["targeted"]]
    runs = runs.merge(shared(runs[[*CELL, "withdrawn"]].drop_duplicates())[CELL], on=CELL)
    weight = 1 / runs.groupby(CELL)["run"].transform("size") / len(runs[CASE].drop_duplicates())
    curves = []
    for variant, group in runs.assign(weight=weight).groupby("variant", sort=False):
        hits = group[group["success"]].sort_values("spent")
        reached = np.append(0, hits["weight"].cumsum())[np.searchsorted(hits["spent"], grid, side="right")]
        curves.append(pd.DataFrame({"variant": variant, "evals": grid, "share": reached}))
    return pd.concat(curves, ignore_index=True)
