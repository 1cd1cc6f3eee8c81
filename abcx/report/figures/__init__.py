"""Every figure by name, and which of them suit a study."""

from collections.abc import Iterator
from importlib import import_module

from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing, Picture
from abcx.report.figures.grid import COLUMN, PAGE
from abcx.report.names import FIGURE_NAMES
from abcx.report.study import Study

# A figure is drawn by the function of its name. Modules load on first use, as one brings in SciPy.
_MODULES = {
    "progress": ("convergence", "convergence-mean", "ecdf"),
    "comparisons": ("box-plot", "performance-index", "acceleration", "acceleration-radar"),
    "errors": ("error-box-plot",),
    "targets": ("targets",),
    "ranks": ("critical-difference",),
    "sweep": ("sweep",),
    "logs": ("logs",),
}


def drawings(study: Study, name: str) -> Iterator[Drawing]:
    """The figure of that name, in one part or more. Raises UnsuitedError if the study lacks its data."""
    (module,) = (module for module, names in _MODULES.items() if name in names)
    return getattr(import_module(f"{__name__}.{module}"), name.replace("-", "_"))(study)


def draw(study: Study, name: str, format: str) -> list[Picture]:
    """Its `drawings`, saved in that format."""
    with canvas.house_style():
        return [
            Picture(
                drawing.name,
                study.scope(drawing.cases).caption(drawing.title),
                " ".join([*drawing.notes, *study.warnings]),
                format,
                canvas.saved(drawing.figure, format),
                study.variants if drawing.variants is None else drawing.variants,
                wide=drawing.figure.get_figwidth() > (COLUMN + PAGE) / 2,
                method=drawing.method,
            )
            for drawing in drawings(study, name)
        ]


def suited(study: Study) -> list[str]:
    """One kind of convergence curve is enough: the mean for CEC'2010, else the median run."""
    if study.manifest["sweep"]:
        return ["sweep"]
    if study.problems["competition"].notna().all():  # few runs reach its target, so AFE says little
        return ["convergence", "error-box-plot", "targets", "critical-difference", "logs"]
    unsuited = {"error-box-plot"}
    unsuited.add("convergence" if study.problems["category"].notna().all() else "convergence-mean")
    if not study.problems["stored_label"].str.startswith("bbob/").all():
        unsuited.add("targets")
    return [name for name in FIGURE_NAMES if name not in unsuited]
