"""A paper's published figures as cells, so that they go through the same analysis as measured ones."""

import numpy as np
import pandas as pd

from abcx.analysis.measures import CASE, CELL, EFFORT, MEASURES

_VALUES = ["best", "median", "worst", "mean"]


def as_cells(published: pd.DataFrame, problems: pd.DataFrame, *, values: bool = False) -> pd.DataFrame:
    """The rows of a published table that are on `problems`, with their `evals` and `cycles`.

    The papers print ME as an error and the rest as objective values, which become errors unless `values`.
    """
    columns = [*CELL, "evals", "cycles", *MEASURES, *EFFORT, "me", "resolution"]
    cells = (
        published.rename(columns={"mean_error": "me"})
        .reindex(columns=columns)
        .merge(problems[[*CASE, "optimum", "maximize", "stop_at_target"]], on=CASE)
    )
    on_value = cells["optimum"].isna() | values
    direction = np.where(cells["maximize"], -1.0, 1.0)
    for name in _VALUES:
        cells[name] = cells[name].where(
            on_value, (direction * (cells[name] - cells["optimum"])).clip(lower=0)
        )
    return cells.assign(
        mean=cells["mean"].fillna(cells["me"].where(~on_value)),
        sign=np.where(on_value, direction, 1.0),
        rounding=cells["resolution"].fillna(0) / 2,
        infeasible=0,
        feasible_rate=cells["feasible_rate"].fillna(100),
        ert=100 * cells["afe"] / cells["sr"],
    ).drop(columns=["me", "resolution", "optimum", "maximize"])
