"""The scores of the CEC 2017 and 2022 competitions."""

import numpy as np
import pandas as pd

from abcx.competitions import FLOOR

WEIGHTS_2017 = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}


def score_2017(cells: pd.DataFrame) -> pd.DataFrame:
    """By variant, the weighted sums `se` of mean errors and `sr` of their ranks, and the scores from them."""
    weight = cells["dim"].map(WEIGHTS_2017)
    rank = cells.groupby(["problem", "dim"])["mean"].rank()
    sums = pd.DataFrame({"se": weight * cells["mean"], "sr": weight * rank}).groupby(cells["variant"]).sum()
    halves = (50 * sums.min() / sums).mask(sums == sums.min(), 50.0)
    return sums.assign(score1=halves["se"], score2=halves["sr"], score=halves.sum(axis=1))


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
