"""Figures of a sweep: curves over all problems and on each, and a heat map for two parameters."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from abcx.analysis import comparison
from abcx.analysis.measures import CASE, CELL
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study
from abcx.report.sweeps import Sweep, sweeps
from abcx.report.words import listed

_NAMES = {"sr": "SR (%)", "afe": "AFE", "rank": "rank (1 is best)", "mean": "mean error"}
_LINE: dict[str, Any] = {"color": "black", "marker": "o", "markersize": 3.5, "linewidth": 1.4, "zorder": 3}
_BEST: dict[str, Any] = {
    "color": "#D55E00",
    "marker": "*",
    "markersize": 11,
    "linestyle": "none",
    "zorder": 4,
}
_ON_PROBLEM: dict[str, Any] = _LINE | {"markersize": 2.5, "linewidth": 1}
_RATE: dict[str, Any] = {
    "color": "#0072B2",
    "linestyle": "--",
    "linewidth": 0.9,
    "marker": "s",
    "markersize": 3.5,
    "markerfacecolor": "none",
    "markeredgewidth": 0.6,
}
_PERCENT_RANGE = (-6, 106)
_HEADROOM = 1.15  # keeps the highest AFE clear of an SR of 100
_COLUMNS = 4
_MOST_ANNOTATED = 12


def sweep(study: Study) -> Iterator[Drawing]:
    for one in sweeps(study):
        cells = one.cells.merge(comparison.ranks(one.cells)[[*CELL, "rank"]], on=CELL)
        measures = ["sr", "afe"] if one.targeted and one.scores["sr"].any() else ["rank"]
        for parameter in one.axes:
            yield _overview(one, cells, parameter, measures)
        if len(one.axes) == 2:
            yield _heat_map(one, measures)
        elif len(one.axes) == 1 and len(cells) > len(one.scores):
            yield from _each_problem(study, one, cells, "afe" if "afe" in measures else "mean")


def _along(sweep: Sweep, cells: pd.DataFrame, parameter: str, measure: str) -> pd.DataFrame:
    """A row for each value of the parameter and a column for each problem, averaged over other parameters."""
    value = cells["variant"].map(sweep.settings[parameter]).rename("value")
    means = cells.groupby([value, *CASE])[measure].mean()
    return means.unstack(CASE).reindex(sweep.axes[parameter])


def _value_axis(panel: Axes, values: list[str], most: int) -> None:
    """Values stand evenly spaced and as typed, since they need not be numbers."""
    shown = range(0, len(values), -(-len(values) // most))
    slanted = sum(len(values[i]) + 1 for i in shown) > 4.6 * most
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    panel.set_xticks(shown, [canvas.text(values[i], 18) for i in shown], **slant)


def _measure_axis(panel: Axes, measure: str) -> None:
    if measure == "sr":
        panel.set_ylim(_PERCENT_RANGE)
    elif measure == "afe":
        panel.yaxis.set_major_formatter(canvas.thousands())
    panel.grid()


def _overview(sweep: Sweep, cells: pd.DataFrame, parameter: str, measures: list[str]) -> Drawing:
    values = sweep.axes[parameter]
    best = sweep.settings.loc[sweep.scores["best"] & ~sweep.scores["best"].all(), parameter].unique()
    figure, axes = canvas.panels(len(measures), 2, 2.5)
    for measure, panel in zip(measures, axes, strict=True):
        lines = _along(sweep, cells, parameter, measure)
        mean = lines.mean(axis=1)
        panel.plot(lines.to_numpy(), **canvas.FAINT)
        panel.plot(mean.to_numpy(), **_LINE)
        panel.plot([values.index(value) for value in best], mean[best].to_numpy(), **_BEST)
        panel.set(xlabel=canvas.text(parameter), ylabel=_NAMES[measure])
        _value_axis(panel, values, 10)
        _measure_axis(panel, measure)
    canvas.legend(figure, {"one problem": canvas.FAINT, "mean over problems": _LINE, "best setting": _BEST})
    note = sweep.verdict + " Each point is a mean over the other swept parameters." * (len(sweep.axes) > 1)
    return Drawing("sweep-curves", f"effect of {parameter} on {sweep.label}", note, figure)


def _each_problem(study: Study, sweep: Sweep, cells: pd.DataFrame, measure: str) -> Iterator[Drawing]:
    """`measure` is the mean, or AFE, which shares its panels with SR."""
    (parameter,) = sweep.axes
    lines, rates = (_along(sweep, cells, parameter, name) for name in (measure, "sr"))
    unknown = ~study.problems["on_error"]
    name = "mean error or objective value" if measure == "mean" and unknown.any() else _NAMES[measure]
    parts = canvas.pages([case for case in study.cases if case in lines], 24, row=_COLUMNS)
    for number, cases in enumerate(parts, 1):
        figure, axes = canvas.panels(len(cases), _COLUMNS, 1.2 if len(cases) > _COLUMNS else 1.6)
        for place, (case, panel) in enumerate(zip(cases, axes, strict=True), 1):
            heights = lines[case].where(np.isfinite(lines[case]))
            panel.plot(heights.to_numpy(), **_ON_PROBLEM)
            panel.set_title(canvas.text(study.case_name(*case), 22))
            if measure == "afe":
                panel.set_ylim(np.array(_PERCENT_RANGE) / 100 * _HEADROOM * heights.max())
                _success_rate(panel, rates[case], labelled=place % _COLUMNS == 0 or place == len(cases))
            elif 0 < heights.min() < heights.max() / 100:
                panel.set_yscale("log")
                panel.minorticks_off()
            _value_axis(panel, sweep.axes[parameter], 5)
            _measure_axis(panel, measure)
        figure.supxlabel(canvas.text(parameter))
        figure.supylabel(name)
        note = ""
        if measure == "afe":
            canvas.legend(figure, {"AFE (left axis)": _ON_PROBLEM, "SR (right axis)": _RATE})
            note = "Lower AFE and higher SR are better. Each problem has its own scale of AFE."
        title = f"effect of {parameter} on {sweep.label}, by problem{canvas.part(number, len(parts))}"
        yield Drawing("sweep-problems", title, note, figure)


def _success_rate(panel: Axes, rates: pd.Series, *, labelled: bool) -> None:
    """SR on an axis at the right. Its scale is the same in every panel, so one in a row is `labelled`."""
    twin = panel.twinx()
    twin.plot(rates.to_numpy(), **_RATE)
    twin.set_yticks([0, 50, 100], ["0%", "50%", "100%"])
    twin.set_ylim(_PERCENT_RANGE)
    twin.tick_params(axis="y", colors=_RATE["color"], labelright=labelled)
    twin.spines["right"].set(visible=True, color=_RATE["color"])


def _heat_map(sweep: Sweep, measures: list[str]) -> Drawing:
    across, down = sweep.axes
    scores = sweep.scores.set_axis(pd.MultiIndex.from_frame(sweep.settings[[down, across]]))
    columns, rows = sweep.axes[across], sweep.axes[down]
    figure, axes = canvas.panels(len(measures), 2, 2.6)
    for measure, panel in zip(measures, axes, strict=True):
        grid = scores[measure].unstack().reindex(index=rows, columns=columns).to_numpy()
        # Lighter is better in every panel, in colour and in grey.
        colours = "cividis" if measure == "sr" else "cividis_r"
        image = panel.imshow(grid, cmap=colours, origin="lower", aspect="auto")
        figure.colorbar(image, format=canvas.thousands() if measure == "afe" else None)
        for (row, column), number in np.ndenumerate(grid):
            if np.isnan(number):
                continue
            ink = "black" if sum(image.cmap(image.norm(number))[:3]) > 1.5 else "white"
            if max(grid.shape) <= _MOST_ANNOTATED:
                short = f"{number / 1000:.0f}k" if number >= 1e4 else f"{number:.{int(measure == 'rank')}f}"
                size = 7 if len(columns) <= 6 else 5
                panel.text(column, row, short, ha="center", va="center", color=ink, fontsize=size)
            if scores.loc[(rows[row], columns[column]), "best"] and not scores["best"].all():
                corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * 0.46
                panel.plot(column + corners[0], row + corners[1], color=ink, linewidth=1.4)
        shown = range(0, len(rows), -(-len(rows) // 15))
        panel.set_yticks(shown, [canvas.text(rows[i], 18) for i in shown])
        _value_axis(panel, columns, 8)
        panel.set(xlabel=canvas.text(across), ylabel=canvas.text(down), title=f"mean {_NAMES[measure]}")
    note = f"Lighter is better, and the best setting is boxed. {sweep.verdict}"
    return Drawing("sweep-heat-map", f"effect of {listed([across, down])} on {sweep.label}", note, figure)
