"""The papers' result tables. docs/reference/published.md describes their sources and their columns."""

from __future__ import annotations

from decimal import Decimal
from importlib.resources import files
from typing import TYPE_CHECKING

from abcx.errors import unknown
from abcx.published.papers import PAPERS, QUOTED, ROUNDED_OPTIMA, UNREACHABLE, Paper

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["PAPERS", "QUOTED", "ROUNDED_OPTIMA", "UNREACHABLE", "Paper", "table"]


def table(paper: str) -> pd.DataFrame:
    """One row per problem, dimension, variant and budget, with the figures as the paper prints them.

    A run was limited to `evals` evaluations or `cycles` cycles; a limit that the paper does not set is NaN,
    and so is an illegible figure. The `resolution` of a `mean` or `me` is one unit of its last printed digit.
    """
    import pandas as pd  # Not at the top: checking a config's `paper` needs PAPERS alone.

    if paper not in PAPERS:
        raise unknown("paper", paper, PAPERS, key="paper")
    with (files(__name__) / f"{paper}.csv").open(encoding="utf-8") as file:
        rows = pd.read_csv(file, comment="#", dtype={"mean": str, "me": str})
    for mean in rows.columns.intersection(["mean", "me"]):
        resolutions = rows[mean].map(_resolution, na_action="ignore")
        rows["resolution"] = resolutions.fillna(resolutions.max())
        rows[mean] = rows[mean].map(float)
    for limit in ("evals", "cycles"):
        if limit not in rows:
            rows[limit] = float("nan")
    rows["note"] = rows["note"].fillna("") if "note" in rows else ""
    return rows


def _resolution(printed: str) -> float:
    """0 is exact. Another whole number, such as -15, has lost its zeros and takes its table's coarsest."""
    if printed.lstrip("-").isdigit():
        return 0.0 if printed == "0" else float("nan")
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)
