"""What every figure shares: the look, each variant's style, and saving."""

import io
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from abcx.analysis import comparison
from abcx.report.captions import Case
from abcx.report.figures import lettering
from abcx.report.figures.grid import Looks
from abcx.report.study import Study

MOST_LINES = 8
FAINT: dict[str, Any] = {"color": "0.78", "linewidth": 0.6, "zorder": 1}

# Okabe and Ito's palette without its yellow, and Tol's wine. Dashes and markers carry a line in greyscale.
# The three lengths share no factor, so no two of 440 variants look alike.
_COLOURS = ("#000000", "#E69F00", "#0072B2", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#882255")
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1)), (0, (8, 1.5)))
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "h")
_LOOK: dict[str, Any] = {
    "font.size": lettering.SIZE,
    "axes.titlesize": lettering.SIZE,
    "axes.titlepad": 4,
    "axes.titley": 1.0,  # left to choose, Matplotlib measures every label of the panel
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "text.hinting": "no_hinting",  # hinted text has another width at each resolution
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 3.0,
    "legend.handletextpad": 0.6,
    "legend.columnspacing": 1.5,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "abcx",
    "savefig.dpi": 200,
}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@dataclass(frozen=True)
class Drawing:
    """`notes` are the sentences of its caption, and `method` those that a report needs to say only once.

    `variants` and `cases` are those that it shows, if not all.
    """

    name: str
    title: str
    notes: Sequence[str]
    figure: Figure
    variants: Sequence[str] | None = None
    cases: Sequence[Case] | None = None
    method: Sequence[str] = ()


@dataclass(frozen=True)
class Picture:
    """A saved figure. `name` is ours, never a user's label. One that is not `wide` fits a column."""

    name: str
    title: str
    note: str
    format: str
    data: bytes
    variants: Sequence[str]
    wide: bool
    method: Sequence[str]

    @property
    def file_name(self) -> str:
        return f"{self.name}.{self.format}"


@contextmanager
def house_style() -> Iterator[None]:
    """Our look, whatever the user's matplotlibrc says."""
    with matplotlib.style.context(["default", _LOOK]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def saved(figure: Figure, format: str) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=format, metadata=_UNDATED[format])
    return data.getvalue()


def style(study: Study, variant: str) -> dict[str, Any]:
    index = study.style_order.index(variant)
    marker = _MARKERS[index % len(_MARKERS)]
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "marker": marker,
        "markersize": {"o": 4, "s": 3.6, "D": 3.6, "*": 7}.get(marker, 5),
        "markeredgewidth": 0,
        "linewidth": 1.3 if variant == study.subject else 1.0,
        "zorder": 4 if variant == study.subject else 3,
    }


def line_style(study: Study, variant: str, named: Sequence[str], gap: float = 0.25) -> dict[str, Any]:
    """Faint unless it is `named`. Markers are `gap` apart, and staggered so that lines that coincide show."""
    if variant not in named:
        return FAINT
    return style(study, variant) | {"markevery": (gap * (named.index(variant) + 0.5) / len(named), gap)}


def featured(study: Study, variants: Collection[str]) -> list[str]:
    """Those of `variants` that get a line of their own: all, or the subject and the best ranked."""
    chosen = [variant for variant in study.variants if variant in variants]
    if len(chosen) <= MOST_LINES:
        return chosen
    ranked = [study.subject, *comparison.mean_ranks(study.cells).index, *chosen]
    best = [variant for variant in dict.fromkeys(ranked) if variant in chosen][:MOST_LINES]
    return [variant for variant in chosen if variant in best]


def legend(study: Study, named: Sequence[str], drawn: Collection[str]) -> Looks:
    """The legend of a figure with lines for the variants `drawn`, of which those not `named` are faint."""
    looks = {variant: style(study, variant) for variant in named if variant in drawn}
    if len(looks) < len(drawn):
        looks["others, ranked lower"] = FAINT
    return looks
