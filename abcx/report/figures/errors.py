"""Box plots of the runs' final errors, with a panel for each problem."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from abcx.analysis import measures
from abcx.analysis.measures import CASE
from abcx.report.captions import Case
from abcx.report.figures import canvas, lettering, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import PAGE, PanelGrid
from abcx.report.figures.parts import ProblemPanels, cells_note, problem_panels
from abcx.report.study import Study, require

_LEVELS = ["best", "q1", "median", "q3", "worst", "mean"]
_MEAN: dict[str, Any] = {
    "linestyle": "none",
    "marker": "D",
    "markersize": 2.4,
    "markerfacecolor": "white",
    "markeredgecolor": "black",
    "markeredgewidth": 0.5,
    "zorder": 3,
}
_ROWS, _MOST_COLUMNS = 6, 5
_HALF_BOX = 0.34
_TICK_LABELS = 0.5  # inches beside a panel


def error_box_plot(study: Study) -> Iterator[Drawing]:
    require(len(study.runs) > 0, "runs (a quoted summary has none)")
    # With each run's outcome in the tables' terms, a box shows the figures that they print.
    boxes = measures.summarise(study.runs[study.runs["violation"] <= 0])
    quoted = study.cells[study.cells["variant"].isin(study.quoted)]
    columns = int(np.clip(PAGE // (len(study.variants) * lettering.LINE + _TICK_LABELS), 1, _MOST_COLUMNS))
    cases = set(study.runs.groupby(CASE).groups)
    measure = "errors" if study.runs["on_error"].all() else "results"
    for part in problem_panels(study, f"box plots of the final {measure}", cases, _ROWS * columns, columns):
        grid = _grid(part, columns)
        notes = [
            "Boxes show the median and quartiles, whiskers the best and worst runs, and diamonds the mean."
        ]
        for index, (case, panel) in enumerate(zip(part.cases, grid.panels, strict=True)):
            _panel(panel, study, _levels(study, case, boxes, quoted))
            if index + grid.columns >= len(grid.panels):
                grid.name_ticks(panel, study.variants)
            else:
                panel.set_xticks([])
        if len(quoted.merge(pd.DataFrame(part.cases, columns=CASE))):
            notes.append("Quoted results show only the mean.")
        infeasible = [
            f"{cell.variant} on {part.names[cell.problem, cell.dim]}: {cell.infeasible} of {cell.runs:.0f}"
            for cell in study.cells[study.cells["infeasible"] > 0].itertuples()
            if (cell.problem, cell.dim) in part.names
        ]
        notes += cells_note("Infeasible runs left out", infeasible)
        figure = grid.finish(ylabel=scales.label_outcomes(study, part.cases, grid.panels))
        yield Drawing("error-box-plot", part.title, notes, figure, cases=part.cases)


def _grid(part: ProblemPanels, most_columns: int) -> PanelGrid:
    rows = -(-len(part.cases) // most_columns)
    return part.grid(-(-len(part.cases) // rows), 1.5 if rows <= 2 else 0.85)


def _levels(study: Study, case: Case, boxes: pd.DataFrame, quoted: pd.DataFrame) -> np.ndarray:
    """A row of `_LEVELS` for each of the study's variants, with NaN for what it lacks."""
    own, others = (
        cells[(cells[CASE] == list(case)).all(axis=1)].set_index("variant") for cells in (boxes, quoted)
    )
    levels = own[_LEVELS].reindex(study.variants).astype(float)
    levels.loc[others.index, "mean"] = others["mean"]
    return levels.to_numpy()


def _panel(panel: Axes, study: Study, levels: np.ndarray) -> None:
    panel.set_xlim(-0.6, len(levels) - 0.4)
    if np.isnan(levels).all():
        scales.excuse(panel, "infeasible")
        return
    heights = scales.value_axis(panel, levels)(levels)
    boxes, shades, medians = [], [], []
    whiskers: list[list[tuple[float, float]]] = []
    for x, (best, q1, median, q3, worst, _) in enumerate(heights):
        if np.isnan(median):
            continue
        left, right = x - _HALF_BOX, x + _HALF_BOX
        boxes.append([(left, q1), (right, q1), (right, q3), (left, q3)])
        shades.append((canvas.style(study, study.variants[x])["color"], 0.35))
        medians.append([(left, median), (right, median)])
        for quartile, end in ((q1, best), (q3, worst)):
            whiskers += [[(x, quartile), (x, end)], [(x - _HALF_BOX / 2, end), (x + _HALF_BOX / 2, end)]]
    panel.add_collection(PolyCollection(boxes, facecolors=shades, edgecolors="black", linewidths=0.5))
    panel.add_collection(LineCollection(whiskers, colors="black", linewidths=0.5))
    panel.add_collection(LineCollection(medians, colors="black", linewidths=1.2))
    panel.plot(heights[:, -1], **_MEAN)
    if len(boxes) < len(levels):  # without its box, a place is hard to follow down to its name
        panel.vlines(range(len(levels)), *panel.get_ylim(), color="0.9", linewidth=0.5, zorder=0)
    panel.grid(axis="y")
