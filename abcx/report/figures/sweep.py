"""Figures of a sweep: curves over all problems and on each, and a heat map for two parameters."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.transforms import blended_transform_factory

from abcx.analysis import comparison
from abcx.analysis.measures import CASE, CELL
from abcx.report.figures import canvas, lettering, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid, inches_from
from abcx.report.figures.parts import problem_panels
from abcx.report.study import Study
from abcx.report.sweeps import Sweep, sweeps
from abcx.report.words import listed

_NAMES = {"sr": "SR (%)", "afe": "AFE", "rank": "Rank (1 is best)", "mean": "Mean error"}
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
_MOST_IN_HALF_A_PAGE = 5  # columns of a heat map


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


def _setting_axis(grid: PanelGrid, panel: Axes, values: list[str], most: int) -> None:
    """Values stand evenly spaced and as typed, since they need not be numbers."""
    grid.name_ticks(panel, values, every=-(-len(values) // most))


def _measure_axis(panel: Axes, measure: str) -> None:
    if measure == "sr":
        panel.set_ylim(_PERCENT_RANGE)
    elif measure == "afe":
        panel.yaxis.set_major_formatter(scales.thousands())
    panel.grid()


def _overview(sweep: Sweep, cells: pd.DataFrame, parameter: str, measures: list[str]) -> Drawing:
    values = sweep.axes[parameter]
    best = sweep.settings.loc[sweep.scores["best"] & ~sweep.scores["best"].all(), parameter].unique()
    grid = PanelGrid(len(measures), 2, 2.0, width=PAGE if len(measures) > 1 else COLUMN)
    for measure, panel in zip(measures, grid.panels, strict=True):
        lines = _along(sweep, cells, parameter, measure)
        mean = lines.mean(axis=1)
        panel.plot(lines.to_numpy(), **canvas.FAINT)
        panel.plot(mean.to_numpy(), **_LINE)
        panel.plot([values.index(value) for value in best], mean[best].to_numpy(), **_BEST)
        grid.label(panel, xlabel=parameter)
        panel.set_ylabel(_NAMES[measure])
        _setting_axis(grid, panel, values, 10)
        _measure_axis(panel, measure)
    figure = grid.finish(
        legend={"one problem": canvas.FAINT, "mean over problems": _LINE, "best setting": _BEST}
    )
    notes = [sweep.verdict]
    if len(sweep.axes) > 1:
        notes.append("Each point is a mean over the other swept parameters.")
    return Drawing("sweep-curves", f"effect of {parameter} on {sweep.label}", notes, figure)


def _each_problem(study: Study, sweep: Sweep, cells: pd.DataFrame, measure: str) -> Iterator[Drawing]:
    """`measure` is the mean, or AFE, which shares its panels with SR."""
    (parameter,) = sweep.axes
    lines, rates = (_along(sweep, cells, parameter, name) for name in (measure, "sr"))
    unknown = ~study.problems["on_error"]
    name = "Mean error or objective value" if measure == "mean" and unknown.any() else _NAMES[measure]
    title = f"effect of {parameter} on {sweep.label}, by problem"
    for part in problem_panels(study, title, set(lines.columns), 24, _COLUMNS):
        cases = part.cases
        grid = part.grid(_COLUMNS, 0.8 if len(cases) > _COLUMNS else 1.3)
        for place, (case, panel) in enumerate(zip(cases, grid.panels, strict=True), 1):
            heights = lines[case].to_numpy()
            if measure == "afe":
                panel.set_ylim(np.array(_PERCENT_RANGE) / 100 * _HEADROOM * lines[case].max())
                _success_rate(panel, rates[case], labelled=place % _COLUMNS == 0 or place == len(cases))
            else:
                heights = scales.value_axis(panel, heights)(heights)
            panel.plot(heights, **_ON_PROBLEM)
            _setting_axis(grid, panel, sweep.axes[parameter], 5)
            _measure_axis(panel, measure)
        notes, legend = [], None
        if measure == "afe":
            legend = {"AFE (left axis)": _ON_PROBLEM, "SR (right axis)": _RATE}
            notes = ["Lower AFE and higher SR are better. Each problem has its own scale of AFE."]
        yield Drawing("sweep-problems", part.title, notes, grid.finish(parameter, name, legend), cases=cases)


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
    every = -(-len(rows) // 15)
    labels = [lettering.wrapped(value, 1.0) for value in rows[::every]]
    height = max(2.2, len(labels) * max(map(lettering.height, labels)))
    if len(columns) > _MOST_IN_HALF_A_PAGE:
        grid = PanelGrid(len(measures), 1, height)
    else:
        grid = PanelGrid(len(measures), 2, height, width=PAGE if len(measures) > 1 else COLUMN)
    for measure, panel in zip(measures, grid.panels, strict=True):
        numbers = scores[measure].unstack().reindex(index=rows, columns=columns).to_numpy()
        # Lighter is better in every panel, in colour and in grey.
        colours = "cividis" if measure == "sr" else "cividis_r"
        image = panel.imshow(numbers, cmap=colours, origin="lower", aspect="auto")
        panel.figure.colorbar(
            image, _strip_beside(panel), format=scales.thousands() if measure == "afe" else None
        )
        for (row, column), number in np.ndenumerate(numbers):
            if np.isnan(number):
                continue
            ink = "black" if sum(image.cmap(image.norm(number))[:3]) > 1.5 else "white"
            if max(numbers.shape) <= _MOST_ANNOTATED:
                short = f"{number / 1000:.0f}k" if number >= 1e4 else f"{number:.{int(measure == 'rank')}f}"
                panel.text(column, row, short, ha="center", va="center", color=ink)
            if scores.loc[(rows[row], columns[column]), "best"] and not scores["best"].all():
                corners = np.array([[-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1]]) * 0.46
                panel.plot(column + corners[0], row + corners[1], color=ink, linewidth=1.4)
        panel.set_yticks(range(0, len(rows), every), labels)
        _setting_axis(grid, panel, columns, 8)
        grid.label(panel, xlabel=across)
        panel.set(ylabel=lettering.wrapped(down, height), title=_NAMES[measure])
    notes = ["Means over the problems. Lighter is better, and the best setting is boxed.", sweep.verdict]
    return Drawing(
        "sweep-heat-map", f"effect of {listed([across, down])} on {sweep.label}", notes, grid.finish()
    )


def _strip_beside(panel: Axes) -> Axes:
    """The place of a colour bar, whose width in inches does not change with the panel's."""
    inches_after = inches_from(panel, 1, 0)
    return panel.inset_axes(
        (0.08, 0, 0.1, 1), transform=blended_transform_factory(inches_after, panel.transAxes)
    )
