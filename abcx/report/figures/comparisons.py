"""Figures that compare variants over all problems: box plots, the performance index, acceleration."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.ticker import MaxNLocator

from abcx.analysis import comparison
from abcx.analysis.measures import CASE, CELL
from abcx.report.figures import canvas, lettering, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid, inches_from
from abcx.report.figures.parts import equal_parts, not_shown, numbered
from abcx.report.study import Study, require
from abcx.report.tables.comparisons import PAIRED, SHARED
from abcx.report.words import count

_MOST_BARS = 42
_MOST_SPOKES = 30
_SPOKE_SIZE = 0.8  # of the usual lettering


def box_plot(study: Study) -> Iterator[Drawing]:
    cells = comparison.shared(study.counted)
    require(len(cells) > 0, SHARED)
    problems = len(cells[CASE].drop_duplicates())
    if problems > 1:
        samples = cells.groupby("variant")["afe"]
        measure, source = "AFE", count(problems, "problem")
    else:
        samples = study.runs.merge(cells[CELL]).groupby("variant")["spent"]
        measure, source = "evaluations to the target", "the runs"
    variants = [variant for variant in study.variants if variant in samples.groups]
    labels = [lettering.wrapped(variant, 1.3) for variant in variants]
    grid = PanelGrid(1, 1, (max(map(lettering.height, labels)) + 0.12) * len(variants) + 0.1, width=COLUMN)
    (panel,) = grid.panels
    for row, variant in enumerate(variants):
        look = canvas.style(study, variant)
        panel.boxplot(
            samples.get_group(variant).to_numpy(),
            positions=[row],
            orientation="horizontal",
            widths=0.6,
            patch_artist=True,
            boxprops={"facecolor": (look["color"], 0.3), "edgecolor": look["color"]},
            medianprops={"color": "black", "linewidth": 1.6},
            flierprops={"marker": look["marker"], "markersize": 3, "markeredgecolor": look["color"]},
        )
    panel.set_yticks(range(len(variants)), labels)
    scales.evaluations_axis(panel, 0, panel.dataLim.x1, logarithmic=False)
    panel.set(xlim=(0, None), ylim=(len(variants) - 0.4, -0.6))
    panel.grid(axis="x")
    notes = [
        f"Boxes show the median and quartiles over {source}; whiskers reach at most 1.5 IQR.",
        *not_shown(study, variants, "counts of evaluations"),
    ]
    figure = grid.finish(measure[0].upper() + measure[1:])
    yield Drawing("box-plot", f"box plots of {measure}", notes, figure, variants)


def performance_index(study: Study) -> Iterator[Drawing]:
    require(study.rivals and len(comparison.shared(study.counted)), SHARED)
    index = comparison.performance_index(study.counted, np.linspace(0, 1, 11))
    drawn = set(index["variant"])
    named = canvas.featured(study, drawn)
    grid = PanelGrid(3, 3, 1.8, sharey=True)
    for varied, panel in zip(comparison.WEIGHTINGS, grid.panels, strict=True):
        for variant, line in index[index["varied"] == varied].groupby("variant", sort=False):
            look = canvas.style(study, variant) if variant in named else canvas.FAINT
            panel.plot(line["weight"], line["index"], **look)
        panel.set(xlabel=f"Weight of {varied}", ylim=(-0.02, 1.02))
        panel.grid()
    figure = grid.finish(ylabel="Performance index", legend=canvas.legend(study, named, drawn))
    notes = [
        "The other two of SR, AFE and ME share the remaining weight. Higher is better.",
        *not_shown(study, drawn, "counts of evaluations"),
    ]
    yield Drawing("performance-index", "performance index", notes, figure, named)


def _doublings(study: Study) -> pd.DataFrame:
    """The acceleration rates as powers of two, with a row for each problem and a column for each rival."""
    rivals = study.rivals
    rates = comparison.acceleration(study.targeted, study.subject)
    require(len(rates) > 0, PAIRED)
    table = np.log2(rates.pivot(index=CASE, columns="variant", values="rate"))
    return table.loc[[case for case in study.cases if case in table.index], [v for v in rivals if v in table]]


def _scale(table: pd.DataFrame, most: int) -> tuple[list[float], list[str], tuple[float, float]]:
    low, high = min(table.min(axis=None), -1) - 0.2, max(table.max(axis=None), 1) + 0.2
    ticks = [tick for tick in MaxNLocator(most, integer=True).tick_values(low, high) if low <= tick <= high]
    return ticks, [f"{2**tick:.0f}" if tick >= 0 else f"1/{2**-tick:.0f}" for tick in ticks], (low, high)


def acceleration(study: Study) -> Iterator[Drawing]:
    table = _doublings(study)
    ticks, labels, limits = _scale(table, 5)
    parts = [
        table.loc[list(cases), list(rivals)]
        for rivals in equal_parts(list(table.columns), 4)
        for cases in equal_parts(list(table.index), _MOST_BARS)
    ]
    for number, rates in enumerate(parts, 1):
        names = [lettering.wrapped(study.case_name(*case), 1.8) for case in rates.index]
        height = (max(map(lettering.height, names)) + 0.02) * len(rates) + 0.1
        grid = PanelGrid(rates.shape[1], 4, height, width=PAGE if rates.shape[1] > 1 else COLUMN)
        for (rival, bars), panel in zip(rates.items(), grid.panels, strict=True):
            boxes = [
                [(0, y - 0.35), (x, y - 0.35), (x, y + 0.35), (0, y + 0.35)]
                for y, x in enumerate(bars.fillna(0))
            ]
            panel.add_collection(
                PolyCollection(boxes, color=canvas.style(study, rival)["color"], linewidths=0)
            )
            panel.hlines(range(len(bars)), *limits, color="0.9", linewidth=0.5, zorder=0)
            panel.axvline(0, color="black", linewidth=0.6)
            panel.set_xticks(ticks, labels)
            grid.label(panel, title=str(rival))
            panel.set(xlim=limits, ylim=(len(bars) - 0.4, -0.6), yticks=[])
            panel.grid(axis="x")
        grid.panels[0].set_yticks(range(len(rates)), names)
        notes = [
            f"Each algorithm's AFE over that of {study.subject}, which is faster where a bar points right.",
            *not_shown(study, [study.subject, *table], "counts of evaluations"),
        ]
        title = numbered(f"acceleration rate of {study.subject}", number, len(parts))
        yield Drawing("acceleration", title, notes, grid.finish("Acceleration rate"))


def acceleration_radar(study: Study) -> Iterator[Drawing]:
    table = _doublings(study)
    require(len(table) >= 3, "three problems or more with a target")
    ticks, labels, (low, high) = _scale(table, 4)
    parts = [
        table.loc[list(cases), list(rivals)]
        for rivals in equal_parts(list(table.columns), 9)
        for cases in equal_parts(list(table.index), _MOST_SPOKES)
    ]
    for number, rates in enumerate(parts, 1):
        names = [lettering.wrapped(study.case_name(*case), 1.0) for case in rates.index]
        across = _SPOKE_SIZE * max(map(lettering.width, names))
        columns = 3 if rates.shape[1] > 4 and across < 0.3 else 2
        radius = min(PAGE / columns / 2 - across - 0.2, 1.1)
        height = 2 * radius + 0.16 + _SPOKE_SIZE * max(map(lettering.height, names))
        grid = PanelGrid(rates.shape[1], columns, height, width=PAGE if rates.shape[1] > 1 else COLUMN)
        span = [low - (high - low) / 4, high], [0, radius]
        rings = dict(zip(labels, np.interp(ticks, *span).tolist(), strict=True))
        for (rival, spokes), panel in zip(rates.items(), grid.panels, strict=True):
            lengths = np.where(spokes.isna(), np.nan, np.interp(spokes, *span))
            _radar(panel, radius, rings, names, lengths, canvas.style(study, rival))
            grid.label(panel, title=str(rival))
        notes = [
            f"Each algorithm's AFE over that of {study.subject}, which is faster outside the dark circle.",
            *not_shown(study, [study.subject, *table], "counts of evaluations"),
        ]
        title = numbered(f"acceleration rate of {study.subject}, as radar charts", number, len(parts))
        yield Drawing("acceleration-radar", title, notes, grid.finish())


def _radar(
    panel: Axes, radius: float, rings: dict[str, float], names: list[str], lengths: np.ndarray, look: dict
) -> None:
    """One chart, clockwise from the top, in inches from the panel's middle. The ring labelled 1 is dark.

    The panel is a plain one, since polar axes take seconds to draw.
    """

    def points(turns: np.ndarray, lengths: np.ndarray | float) -> np.ndarray:
        angles = 2 * np.pi * turns
        return np.column_stack([np.sin(angles) * lengths, np.cos(angles) * lengths])

    panel.set_axis_off()
    inches = inches_from(panel, 0.5, 0.5)
    lines: dict[str, Any] = {"transform": inches, "clip_on": False, "in_layout": False}
    words: dict[str, Any] = {"transform": inches, "va": "center", "fontsize": _SPOKE_SIZE * lettering.SIZE}
    circle, turns = np.linspace(0, 1, 73), np.arange(len(names) + 1) / len(names)
    web = [points(circle, length) for length in (*rings.values(), radius)]
    web += [np.array([(0, 0), end]) for end in points(turns, radius)]
    panel.add_collection(LineCollection(web, colors="0.85", linewidths=0.5, zorder=1, **lines), autolim=False)
    panel.plot(*points(circle, rings["1"]).T, color="0.35", linewidth=0.9, **lines)
    panel.plot(*points(turns, np.resize(lengths, len(turns))).T, **look, **lines)
    for name, (x, y) in zip(names, points(turns[:-1], radius + 0.08), strict=True):
        side = "center" if abs(x) < 0.1 * radius else "left" if x > 0 else "right"
        panel.text(x, y, name, ha=side, **words)
    for label, (x, y) in zip(rings, points(turns[1:2] / 2, np.array(list(rings.values()))), strict=True):
        panel.text(x, y, label, color="0.3", **words)
