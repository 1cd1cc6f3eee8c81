"""The picture of a tuning: the candidates' scores against each setting, the most important first."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from abcx.report.figures import canvas
from abcx.report.figures.grid import PanelGrid
from abcx.tuning.findings import Findings
from abcx.tuning.search import Candidate
from abcx.tuning.space import Axis, written

_DOT: dict[str, Any] = {"linestyle": "none", "marker": "o", "markeredgewidth": 0}
_LOOKS: dict[str, dict[str, Any]] = {
    "dropped early": _DOT | {"color": "0.65", "markersize": 3},
    "made every run": _DOT | {"color": "#0072B2", "markersize": 4},
    "before": _DOT | {"color": "black", "marker": "s", "markersize": 5},
    "after": _DOT | {"color": "#D55E00", "marker": "*", "markersize": 11},
}
_START_LINE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.7, "zorder": 1}
_MOST_TICKS = 8


def picture(findings: Findings) -> bytes:
    """As PNG."""
    search, weights, standings = findings.search, findings.importances, findings.standings
    kinds: dict[str, list[Candidate]] = {kind: [] for kind in _LOOKS}
    for candidate in standings:
        if candidate is search.start:
            kind = "before"
        elif candidate.entrant.spec == findings.tuned.spec:
            kind = "after"
        elif len(candidate.tried) == len(search.case_runs):
            kind = "made every run"
        else:
            kind = "dropped early"
        kinds[kind].append(candidate)
    axes = sorted(findings.tuning.space.axes.values(), key=lambda axis: -weights.get(axis.name, 0))
    with canvas.house_style():
        grid = PanelGrid(len(axes), 2 if len(axes) == 4 else 3, 1.8, sharey=True)
        for panel, axis in zip(grid.panels, axes, strict=True):
            for kind, members in kinds.items():
                panel.plot(_places(axis, members), [standings[c] for c in members], **_LOOKS[kind])
            panel.axhline(standings[search.start], **_START_LINE)
            share = f": explains {weights[axis.name]:.0%}" if axis.name in weights else ""
            grid.label(panel, title=axis.name + share)
            panel.grid(axis="y")
            _scale(grid, panel, axis)
        legend = _LOOKS | {"before": _LOOKS["before"] | _START_LINE}
        figure = grid.finish(ylabel="Score (higher is better)", legend=legend)
        return canvas.saved(figure, "png")


def _places(axis: Axis, candidates: list[Candidate]) -> np.ndarray:
    """Listed values are spread a little, so that their dots stay apart."""
    places = axis.places([candidate.entrant.spec.settings.get(axis.name) for candidate in candidates])
    if axis.span or len(places) == 1:
        return places
    return places + np.random.default_rng(0).uniform(-0.2, 0.2, len(places))


def _scale(grid: PanelGrid, panel: Axes, axis: Axis) -> None:
    if axis.span:
        panel.update_datalim([(end, 0) for end in axis.values], updatey=False)
        panel.autoscale_view()
        if axis.log:
            panel.set_xscale("log")
            if axis.values[1] <= 100 * axis.values[0]:
                panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            panel.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            panel.xaxis.set_minor_formatter(NullFormatter())
        else:
            whole = isinstance(axis.values[0], int)
            panel.xaxis.set_major_locator(MaxNLocator(6, steps=(1, 2, 5, 10), integer=whole))
        return
    names = [written(value) for value in axis.values]
    grid.name_ticks(panel, names, every=-(-len(names) // _MOST_TICKS) if axis.ordered else 1)
    panel.set_xlim(-0.5, len(names) - 0.5)
