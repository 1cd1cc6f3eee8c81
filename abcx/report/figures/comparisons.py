"""Figures that compare variants over all problems: box plots, the performance index, acceleration."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from abcx.analysis import comparison
from abcx.analysis.measures import CASE, CELL
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study, require
from abcx.report.tables.comparisons import PAIRED, SHARED
from abcx.report.words import count

_MOST_BARS = 42
_MOST_SPOKES = 30


def box_plot(study: Study) -> Iterator[Drawing]:
    cells = comparison.shared(study.counted)
    require(len(cells) > 0, SHARED)
    problems = len(cells[CASE].drop_duplicates())
    if problems > 1:
        samples = cells.groupby("variant")["afe"]
        measure, source = "AFE", f"a variant's AFE on {count(problems, 'problem')}"
    else:
        samples = study.runs.merge(cells[CELL]).groupby("variant")["spent"]
        measure, source = "evaluations to the target", "a variant's runs"
    variants = [variant for variant in study.variants if variant in samples.groups]
    figure, (panel,) = canvas.panels(1, 1, 0.3 * len(variants) + 0.2)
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
    panel.set_yticks(range(len(variants)), map(canvas.text, variants))
    panel.set(xlabel=measure, xlim=(0, None), ylim=(len(variants) - 0.4, -0.6))
    panel.xaxis.set_major_formatter(canvas.thousands())
    panel.grid(axis="x")
    note = f"Each box spans the quartiles of {source}, with the median; whiskers reach at most 1.5 IQR."
    yield Drawing("box-plot", f"box plots of {measure}", note, figure)


def performance_index(study: Study) -> Iterator[Drawing]:
    require(study.rivals and len(comparison.shared(study.counted)), SHARED)
    index = comparison.performance_index(study.counted, np.linspace(0, 1, 11))
    named = [variant for variant in canvas.featured(study) if variant in set(index["variant"])]
    figure, axes = canvas.panels(3, 3, 2.3, sharey=True)
    for varied, panel in zip(comparison.WEIGHTINGS, axes, strict=True):
        for variant, line in index[index["varied"] == varied].groupby("variant", sort=False):
            look = canvas.style(study, variant) if variant in named else canvas.FAINT
            panel.plot(line["weight"], line["index"], **look)
        panel.set(xlabel=f"weight of {varied}", ylim=(-0.02, 1.02))
        panel.grid()
    axes[0].set_ylabel("performance index")
    canvas.variant_legend(figure, study, named)
    note = "The other two of SR, AFE and ME share the remaining weight. Higher is better."
    yield Drawing("performance-index", "performance index", note + canvas.featured_note(study), figure)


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
        for rivals in canvas.pages(list(table.columns), 4)
        for cases in canvas.pages(list(table.index), _MOST_BARS)
    ]
    for number, rates in enumerate(parts, 1):
        figure, axes = canvas.panels(rates.shape[1], 4, 0.15 * len(rates) + 0.4)
        for (rival, bars), panel in zip(rates.items(), axes, strict=True):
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
            panel.set(title=canvas.text(rival, 20), xlim=limits, ylim=(len(bars) - 0.4, -0.6), yticks=[])
            panel.grid(axis="x")
        axes[0].set_yticks(
            range(len(rates)), [canvas.text(study.case_name(*case), 40) for case in rates.index]
        )
        canvas.arrange(figure, axes, "acceleration rate")
        note = f"Each variant's AFE over that of {study.subject}, which is faster where a bar points right."
        title = f"acceleration rate of {study.subject}{canvas.part(number, len(parts))}"
        yield Drawing("acceleration", title, note, figure)


def acceleration_radar(study: Study) -> Iterator[Drawing]:
    table = _doublings(study)
    require(len(table) >= 3, "three problems or more with a target")
    ticks, labels, (low, high) = _scale(table, 4)
    parts = [
        table.loc[list(cases), list(rivals)]
        for rivals in canvas.pages(list(table.columns), 9)
        for cases in canvas.pages(list(table.index), _MOST_SPOKES)
    ]
    suites = {problem.rpartition("/")[0] for problem, _ in table.index}
    for number, rates in enumerate(parts, 1):
        names = [study.case_name(*case).replace(" (D=", " (") for case in rates.index]
        if len(suites) == 1:
            names = [name.rpartition("/")[2] for name in names]
        columns = 3 if rates.shape[1] > 4 and max(map(len, names)) <= 5 else 2
        columns = min(columns, rates.shape[1])
        width, height, rows = (
            canvas.WIDTH / columns,
            2.4 if columns == 3 else 3.0,
            -(-rates.shape[1] // columns),
        )
        # One plain panel, measured in inches, holds all the charts: polar axes take seconds to draw.
        figure = Figure(figsize=(canvas.WIDTH, rows * height))
        panel = figure.add_axes((0, 0, 1, 1), xlim=(0, canvas.WIDTH), ylim=(rows * height, 0), frameon=False)
        panel.set_axis_off()
        radius = min(height / 2 - 0.35, width / 2 - 0.1 - 0.055 * min(max(map(len, names)), 16))
        span = [low - (high - low) / 4, high], [0, radius]
        rings = dict(zip(labels, np.interp(ticks, *span).tolist(), strict=True))
        for index, (rival, spokes) in enumerate(rates.items()):
            centre = np.array([(index % columns + 0.5) * width, (index // columns + 0.5) * height + 0.1])
            lengths = np.where(spokes.isna(), np.nan, np.interp(spokes, *span))
            _radar(
                panel,
                centre,
                radius,
                rings,
                dict(zip(names, lengths, strict=True)),
                canvas.style(study, rival),
            )
            panel.text(
                centre[0], centre[1] - height / 2, canvas.text(rival), ha="center", va="top", fontsize=8
            )
        note = f"Each variant's AFE over that of {study.subject}, which is faster outside the dark circle."
        title = f"acceleration rate of {study.subject}, as radar charts{canvas.part(number, len(parts))}"
        yield Drawing("acceleration-radar", title, note, figure)


def _radar(
    panel: Axes,
    centre: np.ndarray,
    radius: float,
    rings: dict[str, float],
    spokes: dict[str, float],
    look: dict,
) -> None:
    """One chart, clockwise from the top. The ring labelled 1 is dark."""

    def points(turns: np.ndarray, lengths: np.ndarray | float) -> np.ndarray:
        angles = 2 * np.pi * turns
        return centre + np.column_stack([np.sin(angles) * lengths, -np.cos(angles) * lengths])

    circle, turns = np.linspace(0, 1, 73), np.arange(len(spokes) + 1) / len(spokes)
    web = [points(circle, length) for length in (*rings.values(), radius)]
    web += [np.array([centre, end]) for end in points(turns, radius)]
    panel.add_collection(LineCollection(web, colors="0.85", linewidths=0.5, zorder=1))
    panel.plot(*points(circle, rings["1"]).T, color="0.35", linewidth=0.9)
    panel.plot(*points(turns, np.resize(list(spokes.values()), len(turns))).T, **look)
    for name, (x, y) in zip(spokes, points(turns, radius + 0.08), strict=False):
        side = "center" if abs(x - centre[0]) < 0.3 * radius else "left" if x > centre[0] else "right"
        panel.text(x, y, canvas.text(name, 16), ha=side, va="center", fontsize=6)
    for label, (x, y) in zip(rings, points(turns[1:2] / 2, np.array(list(rings.values()))), strict=True):
        panel.text(x, y, label, va="center", fontsize=6, color="0.3")
