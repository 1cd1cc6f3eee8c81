"""COCO's curve: the share of targets reached against evaluations."""

from collections.abc import Iterator

import numpy as np

from abcx.analysis.targets import curve
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study, require
from abcx.report.tables.scores import target_runs

_POINTS = 150
_PANELS = 9


def targets(study: Study) -> Iterator[Drawing]:
    traced = study.runs[study.runs["trace"].notna()]
    require(len(traced) > 0, "runs with a trace")
    runs, notes = target_runs(study, traced)
    named = [variant for variant in canvas.featured(study) if variant in set(runs["variant"])]
    notes.append("The curves come from the stored traces, so a rise can be drawn a little late.")
    parts = canvas.pages(list(runs.groupby("dim", sort=False)), _PANELS, row=3)
    for number, part in enumerate(parts, 1):
        figure, axes = canvas.panels(len(part), 2 if len(part) == 4 else 3, 2.3, sharey=True)
        for (dim, at_dim), panel in zip(part, axes, strict=True):
            last = max(at_dim["evals"].max(), 2)
            grid = np.geomspace(min(dim, last / 10), last, _POINTS)
            for variant, own in at_dim.groupby("variant", sort=False):
                look = canvas.FAINT
                if variant in named:
                    markers = canvas.spaced_markers(named.index(variant), len(named))
                    look = canvas.style(study, variant) | {"markevery": markers}
                panel.plot(grid / dim, curve(own, grid), **look)
            panel.set(title=f"D = {dim}", xscale="log")
            panel.xaxis.set_major_formatter(canvas.thousands())
            panel.xaxis.set_minor_formatter("")
            panel.grid()
        axes[0].set_ylim(0, None)
        figure.supxlabel("evaluations / D")
        figure.supylabel("share of targets reached")
        canvas.variant_legend(figure, study, named)
        title = f"share of targets reached{canvas.part(number, len(parts))}"
        yield Drawing("targets", title, " ".join(notes) + canvas.featured_note(study), figure)
