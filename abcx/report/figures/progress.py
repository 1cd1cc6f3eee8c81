"""Figures of progress over evaluations: convergence curves and the ECDF."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from abcx.analysis import comparison, curves
from abcx.analysis.measures import CASE, CELL
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study, require
from abcx.report.tables.comparisons import SHARED
from abcx.report.words import abridged, count

_PANELS = 12
_POINTS = 120


def convergence(study: Study) -> Iterator[Drawing]:
    note = "Each line is the median run, in a band between the quartiles of all runs."
    return _convergence(
        study, "convergence", "convergence of the median run", note, "median_run", ("q1", "q3")
    )


def convergence_mean(study: Study) -> Iterator[Drawing]:
    runs = "the runs that end feasible" if study.cells["infeasible"].any() else "all runs"
    note = f"Each line is the mean of {runs}, in a band from the best to the worst."
    return _convergence(study, "convergence-mean", "mean convergence", note, "mean", ("best", "worst"))


def _convergence(
    study: Study, name: str, title: str, note: str, line: str, band: tuple[str, str]
) -> Iterator[Drawing]:
    traced = study.runs[study.runs["trace"].notna()]
    require(len(traced) > 0, "runs with a trace")
    by_case = dict(iter(traced.groupby(CASE)))
    named = canvas.featured(study)
    note += " A run that has stopped keeps its last value." * bool(study.problems["stop_at_target"].any())
    note += " A line starts once it is feasible." * bool(study.problems["constrained"].any())
    parts = canvas.pages([case for case in study.cases if case in by_case], _PANELS, row=3)
    for number, cases in enumerate(parts, 1):
        columns = 2 if len(cases) in (2, 4) else 3
        figure, axes = canvas.panels(len(cases), columns, 3.0 if len(cases) == 1 else 5.4 / columns)
        drawn = {}
        for index, (case, panel) in enumerate(zip(cases, axes, strict=True)):
            drawn[case] = _panel(panel, study, by_case[case], named, line, band)
            panel.set_title(canvas.text(study.case_name(*case), 66 // columns))
            on_value = not by_case[case]["on_error"].all()
            if on_value or index % columns == 0 or axes[index - 1].get_ylabel() == "objective value":
                panel.set_ylabel("objective value" if on_value else "error")
        if shown := [v for v in named if any(v in variants for variants in drawn.values())]:
            canvas.variant_legend(figure, study, shown)
        canvas.arrange(figure, axes, "evaluations")
        caption = note + canvas.featured_note(study) + _omissions(study, drawn, averaged=line == "mean")
        yield Drawing(name, title + canvas.part(number, len(parts)), caption, figure, shown)


def _omissions(study: Study, drawn: dict[tuple[str, int], set[str]], *, averaged: bool) -> str:
    """Sentences on the variants that have no line in a panel, and on the runs that a mean leaves out."""
    absent, partial = [], []
    traced = set(study.runs.loc[study.runs["trace"].notna(), "variant"].unique())
    for cell in study.cells.itertuples():
        if (case := (cell.problem, cell.dim)) in drawn and cell.variant in traced:
            place = f"{cell.variant} on {study.case_name(*case)}"
            if cell.variant not in drawn[case]:
                absent.append(place)
            elif averaged and cell.infeasible:
                partial.append(f"{place}: {cell.infeasible} of {cell.runs}")
    found = {"Infeasible runs left out": partial, "No line, for lack of a feasible and finite value": absent}
    return "".join(f" {heading} ({abridged(cells, 'cell')})." for heading, cells in found.items() if cells)


def _panel(
    panel: Axes, study: Study, runs: pd.DataFrame, named: list[str], line: str, band: tuple[str, str]
) -> set[str]:
    """Draws one problem, and returns the variants that got a line."""
    # Runs that stop at the target differ in length by orders of magnitude.
    logarithmic = bool(runs["stop_at_target"].iloc[0])
    last = max(runs["evals"].max(), 2)
    first = max(1, runs["evals"].quantile(0.1) / 30)
    grid = np.geomspace(first, last, _POINTS) if logarithmic else np.linspace(1, last, _POINTS)
    frame = curves.convergence(runs, grid)
    heights = frame[[line, *band]]
    heights = heights.where(np.isfinite(heights))
    # The scale must come from what is drawn: a band needs both of its edges, and a named variant.
    heights.loc[heights[list(band)].isna().any(axis=1) | ~frame["variant"].isin(named), list(band)] = np.nan
    if heights[line].isna().all():
        reason = "infeasible" if (runs["violation"] > 0).any() else "no finite value"
        panel.text(0.5, 0.5, reason, ha="center", transform=panel.transAxes)
        panel.set(xticks=[], yticks=[])
        return set()
    least, most = heights.min(axis=None), heights.max(axis=None)
    if (runs["optimum"].notna().all() and most > 0) or 0 < least < most / 100:
        heights = _as_decades(panel, heights)
    else:
        heights = heights.clip(-1e300, 1e300)
    bands, shades = [], []
    by_variant = heights.to_numpy().reshape(-1, len(grid), 3).transpose(0, 2, 1)
    for variant, (middle, *edges) in zip(frame["variant"].unique(), by_variant, strict=True):
        if variant not in named:
            panel.plot(grid, middle, **canvas.FAINT)
            continue
        look = canvas.style(study, variant)
        markers = canvas.spaced_markers(named.index(variant), len(named))
        if (drawn := ~np.isnan(middle)).any():
            panel.plot(grid[drawn], middle[drawn], markevery=markers if drawn.sum() > 1 else None, **look)
        if (drawn := ~np.isnan(edges[0])).any():
            lower, upper = (np.column_stack([grid, edge])[drawn] for edge in edges)
            bands.append(np.concatenate([lower, upper[::-1]]))
            shades.append((look["color"], 0.2 if len(named) <= 3 else 0.1))
    panel.add_collection(PolyCollection(bands, facecolors=shades, linewidths=0))
    panel.update_datalim([(grid[0], 0), (last, 0)], updatey=False)
    if logarithmic:
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=[1, 3] if last < 100 * first else [1]))
        panel.minorticks_off()
    else:
        panel.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10], integer=True))
    panel.xaxis.set_major_formatter(canvas.thousands())
    panel.grid()
    return set(frame.loc[heights[line].notna(), "variant"])


def _as_decades(panel: Axes, heights: pd.DataFrame) -> pd.DataFrame:
    """Heights as powers of ten, with a tick of its own for 0, which a log axis has no place for.

    Heights that span less than two powers of ten stay as they are.
    """
    decades = np.log10(heights.where(heights > 0))
    low, high = decades.min(axis=None), decades.max(axis=None)
    if high - low < 2:
        panel.ticklabel_format(axis="y", scilimits=(-3, 5))
        return heights
    ticks = [t for t in MaxNLocator(5, integer=True).tick_values(np.floor(low), np.ceil(high)) if t % 1 == 0]
    zero = None
    if (heights == 0).any(axis=None):
        gap = max((high - low) / 8, 0.5)
        zero = low - gap
        ticks = [zero, *(tick for tick in ticks if tick >= zero + 0.8 * gap)]
    panel.set_yticks([tick for tick in ticks if tick == zero or low - 1 <= tick <= high + 1])
    panel.yaxis.set_major_formatter(
        FuncFormatter(lambda y, _: "0" if y == zero else canvas.power_of_ten(round(y)))
    )
    return decades.mask(heights == 0, zero) if zero is not None else decades


def ecdf(study: Study) -> Iterator[Drawing]:
    shared = comparison.shared(study.counted)
    require(len(shared) > 0, SHARED)
    runs = study.runs.merge(study.counted[CELL])
    require(runs["success"].any(), "a run that reaches its target")
    grid = np.geomspace(max(runs["spent"].min() / 2, 0.5), runs["spent"].max(), 300)
    shares = dict(iter(curves.ecdf(runs, grid).groupby("variant")["share"]))
    groups = canvas.pages([variant for variant in study.variants if variant in shares], canvas.MOST_LINES)
    figure, axes = canvas.panels(len(groups), 1, 2.6, sharey=True)
    for group, panel in zip(groups, axes, strict=True):
        for variant, share in shares.items():
            look = canvas.FAINT
            if variant in group:
                markers = canvas.spaced_markers(group.index(variant), len(group), 0.12)
                look = canvas.style(study, variant) | {"markevery": markers}
            panel.plot(grid, 100 * share, **look)
        panel.set(xscale="log", xlabel="evaluations", ylabel="runs at the target (%)")
        panel.xaxis.set_major_locator(LogLocator(subs=[1, 3] if grid[-1] < 100 * grid[0] else [1]))
        panel.xaxis.set_major_formatter(canvas.thousands())
        panel.minorticks_off()
        panel.grid()
        entries = {variant: canvas.style(study, variant) for variant in group}
        canvas.legend(panel, entries, loc="center left", bbox_to_anchor=(1, 0.5))
    problems = count(len(shared[CASE].drop_duplicates()), "problem")
    note = f"The share of runs that have reached the target, over {problems}, each counting equally."
    yield Drawing("ecdf", "distribution of evaluations to the target", note, figure)
