"""Variants against each other, from their cells: the papers' rules, rates, indices and points."""

import numpy as np
import pandas as pd

from abcx.analysis.measures import CASE

WEIGHTINGS = ("SR", "AFE", "ME")
# The CEC competitions award Formula One points.
POINTS = (25, 18, 15, 12, 10, 8, 6, 4, 2, 1)


def against(cells: pd.DataFrame, subject: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The subject's cells and its rivals', aligned row for row on the problems that both have."""
    own = cells["variant"] == subject
    rivals = cells[~own].merge(cells.loc[own, CASE], on=CASE)
    return rivals[CASE].merge(cells[own], on=CASE, how="left"), rivals


def shared(cells: pd.DataFrame) -> pd.DataFrame:
    """The cells of the problems on which every variant has one."""
    present = cells.groupby(CASE)["variant"].transform("size")
    return cells[present == cells["variant"].nunique()]


def signs(advantage: np.ndarray) -> np.ndarray:
    return np.select([advantage > 0, advantage < 0], ["+", "-"], "=")


def papers_rule(cells: pd.DataFrame, subject: str) -> pd.DataFrame:
    """Each rival's cells, with `sign` + where the subject is better by SR, then AFE, then ME."""

    def criteria(frame: pd.DataFrame) -> np.ndarray:
        # With no success AFE is only the budget, or a paper's overshoot of it.
        afe = frame["afe"].where(frame["sr"] > 0)
        return np.column_stack([-frame["sr"], afe, *_feasibility(frame), frame["sign"] * frame["mean"]])

    own, rivals = against(cells, subject)
    return rivals[[*CASE, "variant"]].assign(sign=signs(_advantage(criteria(own), criteria(rivals))))


def advantages(cells: pd.DataFrame) -> pd.DataFrame:
    """By how much each `variant` beats each `rival` on each problem that all share; negative if it loses.

    Cells are ordered by feasibility, then by ERT where all runs are raced and counted, then by their mean.
    The `advantage` is the relative gap in the first of these that differs, so no problem's scale dominates.
    """
    cells = shared(cells).reset_index(drop=True)
    ert = cells["ert"].where(cells.get("raced", cells["stop_at_target"]).astype(bool))
    ert = ert.where(ert.notna().groupby([cells["problem"], cells["dim"]]).transform("all"))
    criteria = np.column_stack([*_feasibility(cells), ert, cells["sign"] * cells["mean"]])
    keys = cells[[*CASE, "variant"]].reset_index(names="row")
    pairs = keys.merge(keys.rename(columns={"variant": "rival", "row": "rival_row"}), on=CASE)
    advantage = _advantage(criteria[pairs["row"]], criteria[pairs["rival_row"]])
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


def _advantage(own: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The relative gap in the first column where two rows of costs differ. NaN on either side is a tie."""
    own, other = own.astype(float), other.astype(float)
    direction = (own < other).astype(float) - (own > other)
    with np.errstate(invalid="ignore", over="ignore"):
        gap = (other - own) / np.maximum(np.abs(own), np.abs(other))
    gap = np.where(np.isfinite(gap), gap, direction)
    return gap[np.arange(len(gap)), (direction != 0).argmax(axis=1)]
