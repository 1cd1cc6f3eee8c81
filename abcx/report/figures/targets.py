"""COCO's curve: the share of targets reached against evaluations."""

from collections.abc import Iterator

import numpy as np

from abcx.analysis.targets import curve
from abcx.report.figures import canvas, scales
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid
from abcx.report.figures.parts import equal_parts, not_shown, numbered
from abcx.report.study import Study, require
from abcx.report.tables.scores import target_runs

_POINTS = 150
_PANELS = 9
_METHOD = (
    "Curves of targets come from a sample of each run's improvements, so a rise may be drawn a little late."
)


def targets(study: Study) -> Iterator[Drawing]:
    traced = study.runs[study.runs["trace"].notna()]
    require(len(traced) > 0, "runs with a trace")
    runs, notes = target_runs(study, traced)
    drawn = set(runs["variant"])
    named = canvas.featured(study, drawn)
    notes += not_shown(study, drawn, "convergence data")
    parts = equal_parts(list(runs.groupby("dim", sort=False)), _PANELS, row=3)
    for number, part in enumerate(parts, 1):
        width = PAGE if len(part) > 1 else COLUMN
        grid = PanelGrid(len(part), 2 if len(part) == 4 else 3, 1.9, width=width, sharey=True)
        for (dim, at_dim), panel in zip(part, grid.panels, strict=True):
            last = max(at_dim["evals"].max(), 2)
            evals = np.geomspace(min(dim, last / 10), last, _POINTS)
            for variant, own in at_dim.groupby("variant", sort=False):
                panel.plot(evals / dim, curve(own, evals), **canvas.line_style(study, variant, named))
            scales.evaluations_axis(panel, evals[0] / dim, last / dim, logarithmic=True)
            panel.set_title(f"D = {dim}")
            panel.grid()
        grid.panels[0].set_ylim(0, None)
        figure = grid.finish(
            "Evaluations / D", "Share of targets reached", canvas.legend(study, named, drawn)
        )
        yield Drawing(
            "targets",
            numbered("share of targets reached", number, len(parts)),
            notes,
            figure,
            named,
            method=[_METHOD],
        )
