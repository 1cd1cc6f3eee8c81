"""Figures that compare variants over all problems: box plots, the performance index, acceleration."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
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
        figure, axes = canvas.panels(rates.shape[1], 4, 0.15 * len(rates) + 0.4, sharey=True)
        for (rival, bars), panel in zip(rates.items(), axes, strict=True):
            panel.barh(range(len(bars)), bars, height=0.7, color=canvas.style(study, rival)["color"])
            panel.axvline(0, color="black", linewidth=0.6)
            panel.set_xticks(ticks, labels)
            panel.set(title=canvas.text(rival, 20), xlim=limits, ylim=(len(bars) - 0.4, -0.6))
            panel.grid()
        axes[0].set_yticks(
            range(len(rates)), [canvas.text(study.case_name(*case), 40) for case in rates.index]
        )
        figure.supxlabel("acceleration rate")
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
        height = 2.3 if columns == 3 else 2.9
        figure, axes = canvas.panels(rates.shape[1], columns, height, subplot_kw={"projection": "polar"})
        angles = np.linspace(0, 2 * np.pi, len(rates) + 1)
        for (rival, spokes), panel in zip(rates.items(), axes, strict=True):
            panel.set(theta_offset=np.pi / 2, theta_direction=-1, rlabel_position=180 / len(rates))
            panel.plot(np.linspace(0, 2 * np.pi, 100), np.zeros(100), color="0.35", linewidth=0.9)
            panel.plot(angles, [*spokes, spokes.iloc[0]], **canvas.style(study, rival))
            panel.set_xticks(angles[:-1], [canvas.text(name, 16) for name in names], fontsize=6)
            panel.set_yticks(ticks, labels, fontsize=6, color="0.3")
            panel.tick_params(axis="x", pad=-1 if columns == 3 else 4)
            panel.set(title=canvas.text(rival), ylim=(low - (high - low) / 4, high))
            panel.spines["polar"].set_color("0.8")
        note = f"Each variant's AFE over that of {study.subject}, which is faster outside the dark circle."
        title = f"acceleration rate of {study.subject}, as radar charts{canvas.part(number, len(parts))}"
        yield Drawing("acceleration-radar", title, note, figure)
