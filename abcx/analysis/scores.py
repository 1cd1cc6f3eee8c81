"""The scores of the CEC 2017 and 2022 competitions, and their measure of complexity."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from abcx.analysis import comparison
from abcx.competitions import FLOOR, TIMED_EVALUATIONS, Competition

TENTHS_2017 = {10: 1, 30: 2, 50: 3, 100: 4}  # each dimension's weight, whole so that equal sums stay equal


def score_2017(cells: pd.DataFrame) -> pd.DataFrame:
    """By variant, the weighted sums `se` of mean errors and `sr` of their ranks, and the scores from them.

    Means tie as they do in every ranking, and so do sums that differ by no more than their rounding.
    """
    se, sr = _weighted(cells, "mean"), _weighted(comparison.ranks(cells.assign(raced=False)), "rank")
    rounding = _weighted(cells.assign(rounding=comparison.rounding(cells)), "rounding")
    least = comparison.means_tie(se, se.min(), rounding.clip(lower=rounding[se == se.min()].max()))
    score1, score2 = (50 * se.min() / se).mask(least, 50.0), 50 * sr.min() / sr
    return pd.DataFrame({"se": se, "sr": sr, "score1": score1, "score2": score2, "score": score1 + score2})


def _weighted(cells: pd.DataFrame, measure: str) -> pd.Series:
    return (cells["dim"].map(TENTHS_2017) * cells[measure]).groupby(cells["variant"]).agg(math.fsum) / 10


def score_2022(runs: pd.DataFrame) -> pd.DataFrame:
    """Each variant's score, with a column for each dimension: the pairs of runs that it wins, ties half."""
    solved = runs["error"] <= FLOOR
    keys = runs[["problem", "dim"]].assign(
        unsolved=~solved, amount=np.where(solved, runs["success_evals"], runs["error"])
    )
    order = keys.groupby(list(keys)).ngroup()
    ranks = order.groupby([runs["problem"], runs["dim"]]).rank(ascending=False)
    sums = ranks.groupby([runs["variant"], runs["dim"], runs["problem"]]).agg(["sum", "size"])
    return (sums["sum"] - sums["size"] * (sums["size"] + 1) / 2).groupby(["variant", "dim"]).sum().unstack()


def has_other_target(runs: pd.DataFrame, problem: Mapping[str, Any], competition: Competition) -> bool:
    """Whether an acceptable error other than 1e-8 cost these runs a figure that the rules need.

    It did if it stopped a run early, or if the rules count the evaluations to 1e-8 and a run got there.
    """
    solved = runs["error"] <= FLOOR
    lenient = (runs["success"] & ~solved).any()
    if lenient and problem["stop_at_target"]:
        return True
    stated = problem["acceptable_error"]
    other = stated != FLOOR if pd.notna(stated) else lenient
    return bool(other and competition.counts and solved.any())


def complexity(runs: pd.DataFrame) -> pd.DataFrame:
    """By variant, `t0`, `t1`, `t2` and the `ratio` (T2 - T1) / T0, from timed runs on one problem.

    T0 and T1 time fixed work, which other load can only slow, so each is the least of its timings.
    """
    sums = runs.groupby("variant")[["seconds", "evals"]].sum()
    t0, t1, t2 = runs["t0"].min(), runs["t1"].min(), TIMED_EVALUATIONS * sums["seconds"] / sums["evals"]
    return pd.DataFrame({"t0": t0, "t1": t1, "t2": t2, "ratio": (t2 - t1) / t0})
