"""COCO's measure of a run: the share of 51 targets that its error reaches."""

import numpy as np
import pandas as pd

from abcx.analysis.curves import costs_at
from abcx.analysis.measures import CELL, exact_mean

TARGETS = np.array([10.0 ** (fifths / 5) for fifths in range(-40, 11)])


def reached(errors: np.ndarray) -> np.ndarray:
    """The share of the targets that each error is at or under."""
    return 1 - np.searchsorted(TARGETS, errors) / len(TARGETS)


def final(runs: pd.DataFrame) -> pd.DataFrame:
    """The mean share by variant, with a column for each dimension. Each problem counts equally."""
    shares = runs[CELL].assign(share=reached(runs["error"].mask(runs["violation"] > 0, np.inf).to_numpy()))
    return shares.groupby(CELL)["share"].agg(exact_mean).groupby(["variant", "dim"]).agg(exact_mean).unstack()


def curve(runs: pd.DataFrame, grid: np.ndarray) -> np.ndarray:
    """The mean share of one variant's runs at the evaluations of `grid`. Each problem counts equally."""
    by_problem = [reached(costs_at(cell, grid)).mean(axis=0) for _, cell in runs.groupby(CELL)]
    return np.mean(by_problem, axis=0)
