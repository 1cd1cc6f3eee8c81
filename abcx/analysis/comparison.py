"""Variants against each other, from their cells: the papers' rules, rates, indices and points."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from abcx.analysis.measures import CASE

WEIGHTINGS = ("SR", "AFE", "ME")
# The CEC competitions award Formula One points.
POINTS = (25, 18, 15, 12, 10, 8, 6, 4, 2, 1)
# In binary, the means of (0.1, 0.2) and of (0, 0.3) differ in their last bit.
_LAST_BITS = 2 * np.finfo(float).eps


def against(cells: pd.DataFrame, subject: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The subject's cells and its rivals', aligned row for row on the problems that both have."""
    own = cells["variant"] == subject
    rivals = cells[~own].merge(cells.loc[own, CASE], on=CASE)
    return rivals[CASE].merge(cells[own], on=CASE, how="left"), rivals


def shared(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells that count across problems: where every variant has one, unless the problem is withdrawn."""
    present = cells.groupby(CASE)["variant"].transform("size")
    return cells[(present == cells["variant"].nunique()) & ~withdrawn(cells)]


def withdrawn(cells: pd.DataFrame) -> pd.Series:
    """Whether each cell is on a function that its competition withdrew."""
    return cells.reindex(columns=["withdrawn"])["withdrawn"].eq(True)


def means_tie(one: ArrayLike, other: ArrayLike, rounding: ArrayLike) -> np.ndarray:
    """The rule of every rank, test and bold figure: means tie if the coarser rounding hides their gap."""
    with np.errstate(invalid="ignore", over="ignore"):
        gap = np.abs(np.subtract(one, other))
    hidden = np.add(rounding, _LAST_BITS * np.maximum(np.abs(one), np.abs(other)))
    return np.equal(one, other) | (np.isfinite(gap) & (gap <= hidden))


def mean_gaps(own: pd.DataFrame, other: pd.DataFrame) -> np.ndarray:
    """By how much each `own` mean beats the `other` in its row: 0 if they tie, and NaN if either has none."""
    ours, theirs = own["mean"].to_numpy(float), other["mean"].to_numpy(float)
    with np.errstate(invalid="ignore", over="ignore"):
        gap = own["sign"].to_numpy(float) * (theirs - ours)
    return np.where(means_tie(ours, theirs, np.maximum(rounding(own), rounding(other))), 0.0, gap)


def rounding(cells: pd.DataFrame) -> np.ndarray:
    """How far each quoted mean may be from the true one. It is 0 for a mean of runs."""
    return cells.reindex(columns=["rounding"])["rounding"].astype(float).fillna(0).to_numpy()


def signs(advantage: np.ndarray) -> np.ndarray:
    return np.select([advantage > 0, advantage < 0], ["+", "-"], "=")


def papers_rule(cells: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Each rival's cells, with `sign` + where the subject is better by SR, then AFE, then ME."""

    def costs(frame: pd.DataFrame) -> list[pd.Series]:
        # With no success AFE is only the budget, or a paper's overshoot of it.
        return [-frame["sr"], frame["afe"].where(frame["sr"] > 0), *_feasibility(frame)]

    own, rivals = against(cells, subject)
    return rivals[[*CASE, "variant"]].assign(sign=signs(_advantage(own, rivals, costs)))


def differences(cells: pd.DataFrame, subject: str) -> pd.DataFrame:
    """The `gap` by which the subject's mean beats each rival's, on each problem that both have.

    A mean covers only feasible runs. So where one side is the more feasible, the gap is infinite.
    """
    own, rivals = against(cells[~withdrawn(cells)], subject)
    feasibility = _first_gap(list(map(_relative_gap, _feasibility(own), _feasibility(rivals))))
    gap = np.where(feasibility == 0, mean_gaps(own, rivals), np.copysign(np.inf, feasibility))
    return rivals[[*CASE, "variant"]].assign(gap=gap).fillna({"gap": 0.0})


def advantages(cells: pd.DataFrame) -> pd.DataFrame:
    """By how much each `variant` beats each `rival` on each problem that all share; negative if it loses.

    Cells are ordered by feasibility, then by ERT where all runs are raced and counted, then by their mean.
    The `advantage` is the relative gap in the first of these that differs, so no problem's scale dominates.
    """
    cells = shared(cells).reset_index(drop=True)
    ert = cells["ert"].where(cells.get("raced", cells["stop_at_target"]).astype(bool))
    ert = ert.where(ert.notna().groupby([cells["problem"], cells["dim"]]).transform("all"))
    cells = cells.assign(ert=ert)
    keys = cells[[*CASE, "variant"]].reset_index(names="row")
    pairs = keys.merge(keys.rename(columns={"variant": "rival", "row": "rival_row"}), on=CASE)
    own, other = cells.iloc[pairs["row"]], cells.iloc[pairs["rival_row"]]
    advantage = _advantage(own, other, lambda frame: [*_feasibility(frame), frame["ert"]])
    return pairs[[*CASE, "variant", "rival"]].assign(advantage=advantage)


def ranks(cells: pd.DataFrame) -> pd.DataFrame:
    """Each variant's `rank` on each shared problem, from 1, with the number `tied` there, itself included."""
    pairs = advantages(cells)
    counts = pairs.assign(beaten=pairs["advantage"] < 0, tied=pairs["advantage"] == 0)
    counts = counts.groupby([*CASE, "variant"], sort=False)[["beaten", "tied"]].sum().reset_index()
    return counts.assign(rank=counts["beaten"] + (counts["tied"] + 1) / 2)


def mean_ranks(cells: pd.DataFrame) -> pd.Series:
    """Mean rank by variant, best first."""
    return ranks(cells).groupby("variant", sort=False)["rank"].mean().sort_values(kind="stable")


def points(cells: pd.DataFrame) -> pd.DataFrame:
    """Each variant's `points` on each shared problem. Tied variants share those of the places they fill."""
    places = ranks(cells)
    awards = np.concatenate([[0], POINTS, np.zeros(cells["variant"].nunique())]).cumsum()
    earned = awards[places["beaten"] + places["tied"]] - awards[places["beaten"]]
    return places[[*CASE, "variant"]].assign(points=earned / places["tied"])


def acceleration(cells: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Each rival's AFE over the subject's, as `rate` (Jadon et al. 2016, Eq. 12)."""
    own, rivals = against(cells[cells["afe"].notna()], subject)
    return rivals[[*CASE, "variant"]].assign(rate=rivals["afe"] / own["afe"])


def saving(cells: pd.DataFrame, subject: str, measure: str) -> pd.DataFrame:
    """Sharma and Pant's acceleration rate: the `percent` of a rival's effort that the subject saves."""
    own, rivals = against(cells[np.isfinite(cells[measure].astype(float))], subject)
    effort = rivals[measure].where(rivals[measure] > 0)
    percent = (100 * (1 - own[measure] / effort)).mask(own[measure] == rivals[measure], 0.0)
    return rivals[[*CASE, "variant"]].assign(percent=percent).dropna()


def performance_index(cells: pd.DataFrame, weights: np.ndarray) -> pd.DataFrame:
    """Deep and Thakur's `index` of each variant, when the `varied` measure has each `weight`."""
    cells = shared(cells[cells["sr"].notna()])
    terms = pd.DataFrame(
        {
            "SR": cells["sr"] / 100,
            "AFE": _share_of_least(cells, cells["afe"].where(cells["sr"] > 0)),
            "ME": _share_of_least(cells, cells["mean"]) * cells["feasible_rate"] / 100,
        }
    )
    means = terms.groupby(cells["variant"], sort=False).mean()
    rows = [
        (
            varied,
            weight,
            variant,
            weight * term[varied] + (1 - weight) / 2 * (sum(term.values()) - term[varied]),
        )
        for variant, term in means.to_dict("index").items()
        for varied in WEIGHTINGS
        for weight in weights
    ]
    return pd.DataFrame(rows, columns=["varied", "weight", "variant", "index"])


def efficiency(cells: pd.DataFrame) -> pd.Series:
    """Sharma and Pant's P_j by variant: the least mean evaluations of successes over its own, averaged."""
    cells = shared(cells[cells["sr"].notna()])
    return _share_of_least(cells, cells["mean_evals"]).groupby(cells["variant"], sort=False).mean()


def _share_of_least(cells: pd.DataFrame, cost: pd.Series) -> pd.Series:
    """The least cost on the problem over each cost: 1 for the least, even if that is 0; 0 for none."""
    cost = cost.where(cost < np.inf)
    least = cost.groupby([cells["problem"], cells["dim"]]).transform("min")
    return (least / cost.where(cost != least)).mask(cost == least, 1.0).fillna(0.0)


def _feasibility(cells: pd.DataFrame) -> list[pd.Series]:
    return [-cells["feasible_rate"], cells["violation"].where(cells["feasible_rate"] == 0)]


def _advantage(
    own: pd.DataFrame, other: pd.DataFrame, costs: Callable[[pd.DataFrame], list[pd.Series]]
) -> np.ndarray:
    """Row by row, the relative gap in the first of the `costs` that differs, or else in the mean."""
    in_means = _relative_gap(own["sign"] * own["mean"], other["sign"] * other["mean"])
    in_means[mean_gaps(own, other) == 0] = 0
    return _first_gap([*map(_relative_gap, costs(own), costs(other)), in_means])


def _relative_gap(own: pd.Series, other: pd.Series) -> np.ndarray:
    """By what share of the larger cost `own` is the lower. NaN on either side is a tie."""
    ours, theirs = own.to_numpy(float), other.to_numpy(float)
    direction = (ours < theirs).astype(float) - (ours > theirs)
    with np.errstate(invalid="ignore", over="ignore"):
        gap = (theirs - ours) / np.maximum(abs(ours), abs(theirs))
    return np.where(np.isfinite(gap), gap, direction)


def _first_gap(gaps: list[np.ndarray]) -> np.ndarray:
    """In each row, the first of the gaps that is not 0."""
    return np.select([gap != 0 for gap in gaps], gaps, 0.0)
