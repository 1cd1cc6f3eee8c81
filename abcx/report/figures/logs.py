"""Figures of the numbers that parts log during a run."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from abcx.analysis.measures import CASE
from abcx.report.figures import canvas, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.parts import CURVE_COLUMNS, MOST_CURVE_PANELS, problem_panels
from abcx.report.study import Study, require

Log = Mapping[str, np.ndarray]

_NOTE = "Lines show the median of the runs that are still going, and bands the quartiles."


def logs(study: Study) -> Iterator[Drawing]:
    """One figure for each name, with a panel for each problem."""
    logged = study.runs[study.runs["logs"].notna()]
    require(len(logged) > 0, "a part that calls colony.log")
    for name in dict.fromkeys(name for found in logged["logs"] for name in found):
        runs = logged[[name in found for found in logged["logs"]]]
        runs = runs.assign(log=[found[name] for found in runs["logs"]])
        by_case = dict(iter(runs.groupby(CASE)))
        drawn = set(runs["variant"])
        named = canvas.featured(study, drawn)
        for part in problem_panels(study, f"log of {name}", by_case, MOST_CURVE_PANELS, CURVE_COLUMNS):
            grid = part.curve_grid()
            for case, panel in zip(part.cases, grid.panels, strict=True):
                _panel(panel, study, by_case[case], named)
            notes = [_NOTE]
            if any(np.isnan(log["value"]).any() for case in part.cases for log in by_case[case]["log"]):
                notes.append("Values of NaN are left out.")
            figure = grid.finish("Evaluations", name, canvas.legend(study, named, drawn))
            yield Drawing("logs", part.title, notes, figure, named, part.cases)


def _panel(panel: Axes, study: Study, runs: pd.DataFrame, named: list[str]) -> None:
    curves = {variant: _quartiles(list(own["log"])) for variant, own in runs.groupby("variant", sort=False)}
    every = np.hstack([levels for _, levels in curves.values()])
    if np.isnan(every).all():
        scales.excuse(panel, "only NaN")
        return
    place = scales.value_axis(panel, every)
    for variant, (evals, levels) in curves.items():
        low, median, high = place(levels)
        look = canvas.line_style(study, variant, named)
        if len(evals) == 1 or np.isnan(median).any():  # a value between two gaps has no line to show it
            look = look | {"markevery": _lone_points(median) or [int(np.isnan(median).argmin())]}
        panel.plot(evals, median, **look)
        if variant in named:
            panel.fill_between(evals, low, high, color=look["color"], alpha=0.15, linewidth=0)
    scales.evaluations_axis(panel, 0, max(evals[-1] for evals, _ in curves.values()), logarithmic=False)
    panel.grid()


def _lone_points(line: np.ndarray) -> list[int]:
    there = np.pad(~np.isnan(line), 1)
    return np.flatnonzero(there[1:-1] & ~there[:-2] & ~there[2:]).tolist()


def _quartiles(found: list[Log]) -> tuple[np.ndarray, np.ndarray]:
    """Evaluations, and the lower quartile, median and upper quartile of the values last logged by then.

    Nothing is interpolated, since a line from 1 to 1e300 or to infinity passes through no logged value.
    """
    longest = max(found, key=lambda log: log["evals"][-1])
    evals = np.union1d(longest["evals"], [log["evals"][end] for log in found for end in (0, -1)])
    values = np.full((len(found), len(evals)), np.nan)
    for row, log in zip(values, found, strict=True):
        going = (evals >= log["evals"][0]) & (evals <= log["evals"][-1])
        row[going] = log["value"][np.searchsorted(log["evals"], evals[going], "right") - 1]
    last = np.maximum((~np.isnan(values)).sum(axis=0) - 1, 0)  # NaN sorts after it
    places = np.array([last // 4, last // 2, last - last // 2, last - last // 4])
    low, below, above, high = np.take_along_axis(np.sort(values, axis=0), places, axis=0)
    with np.errstate(invalid="ignore"):
        median = np.where(below == above, below, below / 2 + above / 2)
    return evals, np.array([low, median, high])
