"""From runs to cells: every measure of one variant on one problem."""

import statistics
from collections.abc import Iterator
from decimal import Decimal

import numpy as np
import pandas as pd

from abcx import competitions

CASE = ["problem", "dim"]
CELL = [*CASE, "variant"]

SPREAD = ["best", "q1", "median", "q3", "worst", "mean", "sd"]
EFFORT = [
    "sr",
    "afe",
    "ert",
    "best_evals",
    "worst_evals",
    "mean_evals",
    "success_performance",
    "target_cycles",
]
MEASURES = ["runs", "infeasible", "feasible_rate", "violation", "sign", *SPREAD]
_OF_PROBLEM = ["stop_at_target", "raced", "withdrawn"]  # what a cell takes from its problem


def protocol(problems: list[dict]) -> pd.DataFrame:
    """One row per problem of a manifest: what is known of it, and the rules that ended its runs.

    Results are judged `on_error` if there is an optimum, or if they were imported as errors. An error at or
    under the `floor` counts as 0; there is none where it is NaN.
    """
    frame = pd.DataFrame([_rules(problem) | problem for problem in problems])
    numbers = dict.fromkeys(["optimum", "acceptable_error", "cycles", "floor"], float)
    frame = frame.rename(columns={"label": "problem"}).astype(numbers | {"maximize": bool})
    return frame.assign(
        stop_at_target=frame["stop_at_target"].astype(bool) & frame["targeted"],
        floor=frame["floor"].where(frame["on_error"] & (frame["floor"] > 0)),
    )


def _rules(problem: dict) -> dict[str, object]:
    has = problem.get("definition", {}).get("has", ())
    known = pd.notna(problem["optimum"])
    competition, function = competitions.member(problem) or (None, None)
    on_error = known or "error" in has
    return {
        "on_error": on_error,
        "targeted": (on_error and pd.notna(problem["acceptable_error"])) or "success" in has,
        "competition": competition and competition.name,
        "function": function,
        "withdrawn": competitions.is_withdrawn(problem),
        "floor": competition and competitions.FLOOR,
    }


def prepare(runs: pd.DataFrame, problems: pd.DataFrame) -> pd.DataFrame:
    """The runs that did not fail, each with its problem's protocol and `spent`, its cost in evaluations.

    A success costs the evaluations up to its first success, and any other run the budget. Under a limit in
    cycles the budget need not bind, so there such a run costs what it used. Without counts, the cost is NaN.

    Runs are `raced` if they stop at the target, unless the floor makes all their successes equal.
    """
    names = ["optimum", "maximize", "on_error", "floor", "targeted", "stop_at_target", "withdrawn"]
    budget = problems["budget"].astype(float).where(problems["cycles"].isna())
    rules = problems[[*CASE, *names]].assign(budget=budget)
    numbers = ["evals", "best", "error", "violation", "success_evals", "success_cycle"]
    kept = runs[runs["status"] == "ok"]
    kept = kept.astype({**dict.fromkeys(numbers, float), "success": bool, "problem": str, "variant": str})
    kept = kept.astype({"dim": int}).fillna({"violation": 0.0}).merge(rules, on=CASE)
    allowance = kept["budget"].fillna(kept["evals"]).where(kept["evals"].notna())
    apart = kept["floor"].isna() | (kept["success"] & (kept["error"] > kept["floor"]))
    return kept.assign(
        spent=kept["success_evals"].where(kept["success"], allowance),
        raced=kept["stop_at_target"] & apart.groupby([kept["problem"], kept["dim"]]).transform("any"),
    )


def outcomes(runs: pd.DataFrame, *, values: bool = False) -> tuple[np.ndarray, np.ndarray]:
    """What each run is judged on, and the sign that makes lower better.

    That is the error where it is known. Elsewhere, or with `values`, it is the objective value.
    """
    on_value = ~runs["on_error"].to_numpy(bool) | values
    floored = runs["error"] <= runs["floor"]
    best = runs["best"].mask(floored & runs["optimum"].notna(), runs["optimum"])
    outcome = np.where(on_value, best, runs["error"].mask(floored, 0.0))
    return outcome, np.where(on_value & runs["maximize"], -1.0, 1.0)


def standing(runs: pd.DataFrame) -> pd.Series:
    """Each run's rank among all runs on its problem; equal runs share one.

    Feasible runs come first, by outcome, then infeasible ones, by violation. Where runs are raced,
    the final error of a success is an accident of its last step, so successes lead, by evaluations.
    """
    outcome, sign = outcomes(runs)
    kinds = [runs["success"] & runs["raced"], runs["violation"] > 0]
    amount = np.select(kinds, [runs["spent"], runs["violation"]], sign * outcome)
    order = np.select(kinds, [0, 2], 1) * len(runs) + np.unique(amount, return_inverse=True)[1]
    return pd.Series(order, runs.index).groupby([runs["problem"], runs["dim"]]).rank(method="dense")


def summarise(runs: pd.DataFrame, *, values: bool = False) -> pd.DataFrame:
    """One row per cell of prepared runs: the spread of its outcomes, and the effort to reach its target."""
    names = ["success", "spent", "success_cycle", "targeted"]
    columns = [runs[name].to_numpy() for name in names]
    rows = [
        {**row, **_effort(*(column[members] for column in columns))}
        for members, row in _spreads(runs, CELL, values)
    ]
    cells = pd.DataFrame(rows, columns=[*CELL, *MEASURES, *EFFORT]).assign(rounding=0.0)
    return cells.merge(runs[[*CASE, *_OF_PROBLEM]].drop_duplicates(), on=CASE)


def from_summaries(summaries: list[dict], problems: pd.DataFrame, *, values: bool = False) -> pd.DataFrame:
    """Imported means and SDs as cells, each with the `rounding` that its printed mean may hide.

    The floor is for runs. It applies to the best, median and worst, but to a mean and SD only if every run
    behind them may be under it.
    """
    figures = ["runs", "rounding", "best", "median", "worst", "mean", "sd"]
    cells = pd.DataFrame(summaries, columns=[*CELL, "of", *figures]).astype(dict.fromkeys(figures, float))
    cells = cells.fillna({"rounding": 0.0}).merge(problems, on=CASE)
    errors = cells["on_error"] & (cells["of"] != "best")
    floor, direction = cells["floor"].where(errors), np.where(cells["maximize"], -1.0, 1.0)
    cells.loc[_all_runs_under(cells, floor), ["mean", "sd", "rounding"]] = 0.0
    for name in ("best", "median", "worst"):
        cells[name] = cells[name].mask(cells[name] <= floor, 0.0)
    for name in ("best", "median", "worst", "mean"):
        cells[name] = cells[name].mask(errors & values, cells["optimum"] + direction * cells[name])
    sign = np.where(errors & (not values), 1.0, direction)
    cells = cells.assign(sign=sign, infeasible=0, feasible_rate=100.0, raced=False)
    return cells.reindex(columns=[*CELL, *MEASURES, *EFFORT, "rounding", *_OF_PROBLEM])


def _all_runs_under(summaries: pd.DataFrame, floor: pd.Series) -> pd.Series:
    """Whether nothing in a summary shows a run above the floor.

    Without a worst run the SD tells: numbers from 0 to f with mean m have a variance of at most m (f - m).
    """
    mean, slack = summaries["mean"], summaries["rounding"]
    runs = summaries["runs"].fillna(2).clip(lower=2)
    widest = (mean + slack) * (floor - mean + slack) * runs / (runs - 1)
    too_wide = summaries["worst"].isna() & (summaries["sd"] ** 2 > widest)
    return (summaries[["mean", "median", "worst"]].max(axis=1) <= floor) & ~too_wide


def at_checkpoints(runs: pd.DataFrame) -> pd.DataFrame:
    """One row per cell and checkpoint, with the spread of the outcomes after that many `evals`."""
    long = runs[[*CELL, "optimum", "maximize", "on_error", "floor", "checkpoints"]].explode("checkpoints")
    long = long.dropna(subset="checkpoints").reset_index(drop=True)
    marks = pd.DataFrame(list(long["checkpoints"]), columns=["evals", "best", "error", "violation"])
    long = long.join(marks.astype(float).fillna({"violation": 0.0}))
    rows = [row for _, row in _spreads(long, [*CELL, "evals"], values=False)]
    return pd.DataFrame(rows, columns=[*CELL, "evals", *MEASURES])


def best_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The run of each cell with the best point: least violation, then best objective value."""
    ordered = runs.assign(cost=runs["best"].where(~runs["maximize"], -runs["best"]))
    return ordered.sort_values(["violation", "cost"], kind="stable").drop_duplicates(CELL)


def beyond_optimum(runs: pd.DataFrame, problems: pd.DataFrame) -> pd.DataFrame:
    """The problems whose `optimum` cannot be right, each with the `best` feasible value, which beats it."""
    feasible = runs[(runs["violation"] <= 0) & runs["optimum"].notna()]
    gain = (feasible["optimum"] - feasible["best"]) * np.where(feasible["maximize"], -1, 1)
    leaders = feasible[[*CASE, "best"]].assign(gain=gain).sort_values("gain", ascending=False)
    found = problems.merge(leaders.drop_duplicates(CASE), on=CASE)
    slack = found["acceptable_error"].fillna(0) + found["optimum"].map(_rounding)
    return found.loc[found["gain"] > slack, [*CASE, "optimum", "best"]]


def _rounding(optimum: float) -> float:
    """How far a right optimum may be off: by its last decimal, up to 0.1%, and by floating-point error."""
    last_place = 0 if optimum.is_integer() else 10.0 ** int(Decimal(str(optimum)).as_tuple().exponent)
    return min(last_place, 1e-3 * abs(optimum)) + 1e-9 * max(abs(optimum), 1)


def _spreads(runs: pd.DataFrame, keys: list[str], values: bool) -> Iterator[tuple[np.ndarray, dict]]:
    outcome, sign = outcomes(runs, values=values)
    violation = runs["violation"].to_numpy()
    for key, members in runs.groupby(keys, sort=False).indices.items():
        spread = _spread(outcome[members], violation[members], sign[members[0]])
        yield members, dict(zip(keys, key, strict=True)) | spread


def _spread(outcome: np.ndarray, violation: np.ndarray, sign: float) -> dict[str, float]:
    """Mean and SD cover the feasible runs. An order statistic that falls on an infeasible run is NaN."""
    costs = np.sort(sign * outcome[violation <= 0])
    count, infeasible = len(outcome), len(outcome) - len(costs)
    ordered = np.concatenate([costs, np.full(infeasible, np.nan)])
    shares = zip(SPREAD, (0, 0.25, 0.5, 0.75, 1), strict=False)
    mean, sd = _moments(costs)
    return {
        "runs": count,
        "infeasible": infeasible,
        "feasible_rate": 100 * len(costs) / count,
        "violation": exact_mean(violation),
        "sign": sign,
        **{name: sign * _quantile(ordered, share) for name, share in shares},
        "mean": sign * mean,
        "sd": sd,
    }


def _quantile(ordered: np.ndarray, share: float) -> float:
    """NumPy's default quantile, which would itself turn two infinite neighbours into NaN."""
    index, part = divmod(share * (len(ordered) - 1), 1)
    low, high = float(ordered[int(index)]), float(ordered[int(index) + (part > 0)])
    return low if low == high else (1 - part) * low + part * high


def exact_mean(numbers: np.ndarray | pd.Series) -> float:
    """The mean, rounded once. It depends on neither the numbers' order nor how they split one sum."""
    return statistics.mean(numbers.tolist()) if numbers.any() else 0.0


def _moments(costs: np.ndarray) -> tuple[float, float]:
    """Mean and sample SD of sorted costs."""
    if not len(costs):
        return np.nan, np.nan
    if not np.isfinite(costs).all():
        return costs[-1] if np.isinf(costs[-1]) else costs[0], np.nan
    scale = np.abs(costs).max() or 1.0  # or the square of an error of 1e-170 would be 0
    return exact_mean(costs), scale * (costs / scale).std(ddof=1) if len(costs) > 1 else np.nan


def _effort(
    success: np.ndarray, spent: np.ndarray, cycle: np.ndarray, targeted: np.ndarray
) -> dict[str, float]:
    if not targeted[0]:
        return {}
    hits = spent[success]
    effort = {"sr": 100 * len(hits) / len(spent), "afe": spent.mean()}
    if not len(hits):
        return effort | dict.fromkeys(["ert", "success_performance", "target_cycles"], np.inf)
    return effort | {
        "ert": spent.sum() / len(hits),
        "best_evals": hits.min(),
        "worst_evals": hits.max(),
        "mean_evals": hits.mean(),
        "success_performance": hits.mean() * len(spent) / len(hits),
        "target_cycles": cycle[success].mean(),
    }
