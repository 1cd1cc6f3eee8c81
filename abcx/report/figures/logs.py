"""Figures of the numbers that parts log during a run."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from abcx.analysis.measures import CASE
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study, require

_PANELS = 12
_POINTS = 120
_NOTE = "Each line is the median over the runs that are still going, in a band between the quartiles."


def logs(study: Study) -> Iterator[Drawing]:
    """One figure for each name, with a panel for each problem."""
    logged = study.runs[study.runs["logs"].notna()]
    require(len(logged) > 0, "a part that calls colony.log")
    for name in dict.fromkeys(name for found in logged["logs"] for name in found):
        runs = logged[[name in found for found in logged["logs"]]]
        by_case = dict(iter(runs.groupby(CASE)))
        variants = [variant for variant in study.variants if (runs["variant"] == variant).any()]
        parts = canvas.pages([case for case in study.cases if case in by_case], _PANELS, row=3)
        for number, cases in enumerate(parts, 1):
            columns = 2 if len(cases) in (2, 4) else 3
            figure, axes = canvas.panels(len(cases), columns, 3.0 if len(cases) == 1 else 5.4 / columns)
            for case, panel in zip(cases, axes, strict=True):
                _panel(panel, study, by_case[case], name, variants)
                panel.set_title(canvas.text(study.case_name(*case)))
            figure.supxlabel("evaluations")
            figure.supylabel(canvas.text(name, 60))
            canvas.legend(figure, {variant: canvas.style(study, variant) for variant in variants})
            yield Drawing("logs", f"log of {name}{canvas.part(number, len(parts))}", _NOTE, figure, variants)


def _panel(panel: Axes, study: Study, runs: pd.DataFrame, name: str, variants: list[str]) -> None:
    heights = []
    for variant, own in runs.groupby("variant", sort=False):
        found = [logs[name] for logs in own["logs"]]
        grid = np.linspace(
            min(log["evals"][0] for log in found), max(log["evals"][-1] for log in found), _POINTS
        )
        values = pd.DataFrame([np.interp(grid, log["evals"], log["value"], np.nan, np.nan) for log in found])
        low, median, high = values.where(values.abs() < 1e300).quantile([0.25, 0.5, 0.75]).to_numpy()
        look = canvas.style(study, variant)
        markers = canvas.spaced_markers(variants.index(variant), len(variants)) if np.ptp(grid) else None
        panel.plot(grid, median, markevery=markers if np.isfinite(median).any() else None, **look)
        panel.fill_between(grid, low, high, color=look["color"], alpha=0.15, linewidth=0)
        heights += [low, high]
    drawn = pd.Series(np.concatenate(heights))
    if 0 < drawn.min() < drawn.max() / 1000:
        panel.set_yscale("log")
    panel.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], integer=True))
    panel.xaxis.set_major_formatter(canvas.thousands())
    panel.grid()
