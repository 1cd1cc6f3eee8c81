"""Figures of progress over evaluations: convergence curves and the ECDF."""

from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from abcx.analysis import comparison, curves
from abcx.analysis.measures import CASE, CELL
from abcx.report.captions import Case
from abcx.report.figures import canvas, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid, add_legend
from abcx.report.figures.parts import (
    CURVE_COLUMNS,
    MOST_CURVE_PANELS,
    ProblemPanels,
    cells_note,
    equal_parts,
    not_shown,
    problem_panels,
)
from abcx.report.study import Study, require
from abcx.report.tables.comparisons import SHARED

_POINTS = 120


def convergence(study: Study) -> Iterator[Drawing]:
    note = "Bands span the quartiles of all runs."
    return _convergence(
        study, "convergence", "convergence of the median run", note, ["median_run", "q1", "q3"]
    )


def convergence_mean(study: Study) -> Iterator[Drawing]:
    note = "Bands span the best and worst runs."
    return _convergence(study, "convergence-mean", "mean convergence", note, ["mean", "best", "worst"])


def _convergence(study: Study, name: str, title: str, note: str, levels: list[str]) -> Iterator[Drawing]:
    """`levels` name the line and the two edges of its band, among the columns of `curves.convergence`."""
    traced = study.runs[study.runs["trace"].notna()]
    require(len(traced) > 0, "runs with a trace")
    by_case = dict(iter(traced.groupby(CASE)))
    variants = set(traced["variant"])
    named = canvas.featured(study, variants)
    constrained = study.problems.set_index(CASE)["constrained"]
    method = []
    if traced["stop_at_target"].any():
        method.append("In convergence curves, a run that has stopped keeps its last value.")
    for part in problem_panels(study, title, by_case, MOST_CURVE_PANELS, CURVE_COLUMNS):
        grid = part.curve_grid()
        first, start_note = _start([by_case[case] for case in part.whole])
        drawn = {
            case: _panel(panel, study, by_case[case], named, levels, first)
            for case, panel in zip(part.cases, grid.panels, strict=True)
        }
        shown = set().union(*drawn.values())
        ylabel = scales.label_outcomes(study, part.cases, grid.panels)
        figure = grid.finish("Evaluations", ylabel, canvas.legend(study, named, shown))
        notes = [note, start_note]
        if constrained[part.cases].any():
            notes.append("A line starts once it is feasible.")
        notes += not_shown(study, variants, "convergence data")
        notes += _omissions(study, part, drawn, variants, averaged="mean" in levels)
        yield Drawing(name, part.title, notes, figure, [v for v in named if v in shown], part.cases, method)


def _start(panels: list[pd.DataFrame]) -> tuple[int, str]:
    """Where the logarithmic axes start, given each panel's runs, and the sentence that says so.

    An axis is logarithmic where runs stop at the target, as their lengths then differ by orders of magnitude.
    It starts at a power of ten, well before the short runs end.
    """
    short = [runs["evals"].quantile(0.1) for runs in panels if runs["stop_at_target"].iloc[0]]
    first = 10 ** int(np.log10(max(min(short, default=1) / 30, 1)))
    if first == 1:
        return first, "Curves start at the first evaluation."
    where = "Curves" if len(short) == len(panels) else "Curves over a logarithmic axis"
    return first, f"{where} start at {first:,} evaluations."


def _omissions(
    study: Study, part: ProblemPanels, drawn: dict[Case, set[str]], traced: Collection[str], *, averaged: bool
) -> list[str]:
    """Sentences on the variants that have no line in a panel, and on the runs that a mean leaves out."""
    absent, partial = [], []
    for cell in study.cells.itertuples():
        if (case := (cell.problem, cell.dim)) in drawn and cell.variant in traced:
            place = f"{cell.variant} on {part.names[case]}"
            if cell.variant not in drawn[case]:
                absent.append(place)
            elif averaged and cell.infeasible:
                partial.append(f"{place}: {cell.infeasible} of {cell.runs:.0f}")
    return [
        *cells_note("Infeasible runs left out", partial),
        *cells_note("No line, for lack of a feasible and finite value", absent),
    ]


def _panel(
    panel: Axes, study: Study, runs: pd.DataFrame, named: list[str], levels: list[str], first: int
) -> set[str]:
    """Draws one problem, and returns the variants that got a line."""
    logarithmic = bool(runs["stop_at_target"].iloc[0])
    last = max(runs["evals"].max(), 2)
    evals = np.geomspace(first, last, _POINTS) if logarithmic else np.linspace(1, last, _POINTS)
    frame = curves.convergence(runs, evals)
    line, *band = levels
    values = frame[levels].where(np.isfinite(frame[levels]))
    # The scale must come from what is drawn: a band needs both of its edges, and a named variant.
    values.loc[values[band].isna().any(axis=1) | ~frame["variant"].isin(named), band] = np.nan
    if values[line].isna().all():
        scales.excuse(panel, "infeasible" if (runs["violation"] > 0).any() else "no finite value")
        return set()
    heights = scales.value_axis(panel, values.to_numpy(), decades=1)(values.to_numpy())
    bands, shades = [], []
    by_variant = heights.reshape(-1, len(evals), len(levels)).transpose(0, 2, 1)
    for variant, (middle, *edges) in zip(frame["variant"].unique(), by_variant, strict=True):
        look = canvas.line_style(study, variant, named)
        if (drawn := ~np.isnan(middle)).any():
            panel.plot(
                evals[drawn], middle[drawn], **(look if drawn.sum() > 1 else look | {"markevery": None})
            )
        if (drawn := ~np.isnan(edges[0])).any():
            lower, upper = (np.column_stack([evals, edge])[drawn] for edge in edges)
            bands.append(np.concatenate([lower, upper[::-1]]))
            shades.append((look["color"], 0.2 if len(named) <= 3 else 0.1))
    panel.add_collection(PolyCollection(bands, facecolors=shades, linewidths=0))
    scales.evaluations_axis(panel, evals[0], last, logarithmic=logarithmic)
    panel.grid()
    return set(frame.loc[values[line].notna(), "variant"])


def ecdf(study: Study) -> Iterator[Drawing]:
    shared = comparison.shared(study.counted)
    require(len(shared) > 0, SHARED)
    runs = study.runs.merge(study.counted[CELL])
    require(runs["success"].any(), "a run that reaches its target")
    evals = np.geomspace(max(runs["spent"].min() / 2, 0.5), runs["spent"].max(), 300)
    shares = dict(iter(curves.ecdf(runs, evals).groupby("variant")["share"]))
    variants = [variant for variant in study.variants if variant in shares]
    groups = equal_parts(variants, canvas.MOST_LINES)
    grid = PanelGrid(len(groups), 1, 2.0, width=COLUMN if len(groups) == 1 else PAGE)
    for group, panel in zip(groups, grid.panels, strict=True):
        for variant, share in shares.items():
            panel.plot(evals, 100 * share, **canvas.line_style(study, variant, group, gap=0.15))
        scales.evaluations_axis(panel, evals[0], evals[-1], logarithmic=True)
        panel.grid()
        if len(groups) > 1:
            add_legend(panel, canvas.legend(study, group, group), loc="center left", bbox_to_anchor=(1, 0.5))
    legend = canvas.legend(study, variants, variants) if len(groups) == 1 else None
    figure = grid.finish("Evaluations", "Runs at the target (%)", legend)
    cases = list(shared.groupby(CASE, sort=False).groups)
    notes = [f"All {len(cases)} problems count equally."] if len(cases) > 1 else []
    notes += not_shown(study, variants, "counts of evaluations")
    yield Drawing("ecdf", "share of runs that have reached the target", notes, figure, variants, cases)
