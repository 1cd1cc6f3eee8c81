"""How much each setting explains of the candidates' scores, by a model that adds one curve for each.

Optuna's PED-ANOVA looks only at where the best candidates lie, which the search itself has skewed. It gives
little to a setting that was settled early, and shares out 100% even where nothing matters.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from abcx.tuning.space import Axis

_KNOTS = 4
_RIDGE = 2.0  # in candidates. With less, a lone one at the end of a range bends its curve


def importances(
    axes: Sequence[Axis], settings: Sequence[Mapping[str, Any]], scores: Sequence[float]
) -> dict[str, float]:
    """The share of the scores' variance that is no longer predicted once a setting is hidden."""
    columns = {axis.name: _columns(axis, [one.get(axis.name) for one in settings]) for axis in axes}
    target = np.array(scores) - np.mean(scores)
    whole, spread = _misfit(list(columns.values()), target), _misfit([], target)
    losses = {
        key: _misfit([c for other, c in columns.items() if other != key], target) - whole for key in columns
    }
    return {key: min(max(loss / spread, 0.0), 1.0) if spread else 0.0 for key, loss in losses.items()}


def _columns(axis: Axis, values: Sequence[Any]) -> np.ndarray:
    """A broken line over numbers, or a level for each choice. They are 0 where the setting is absent."""
    places = axis.places(values)
    present = ~np.isnan(places)
    ends = np.array(axis.values if axis.span else [0, len(axis.values) - 1], dtype=float)
    if axis.log:
        places, ends = np.log(places), np.log(ends)
    knots = np.linspace(ends[0], ends[1], _KNOTS if axis.ordered else len(axis.values))
    columns = np.column_stack([np.interp(places, knots, peak) for peak in np.eye(len(knots))])
    middle = columns[present].mean(axis=0) if present.any() else 0.0
    return np.where(present[:, None], columns - middle, 0.0)


def _misfit(blocks: Sequence[np.ndarray], target: np.ndarray) -> float:
    """The mean squared error of ridge regression on each candidate, when it is left out of the fit."""
    x = np.column_stack([np.ones(len(target)), *blocks])
    solved = np.linalg.solve(x.T @ x + _RIDGE * np.eye(x.shape[1]), x.T)
    leverage = (x * solved.T).sum(axis=1)
    return float(np.mean(((target - x @ (solved @ target)) / (1 - leverage)) ** 2))
