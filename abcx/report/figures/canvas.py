"""What every figure shares: the look, each variant's style, panels, legends and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter

from abcx.analysis import comparison
from abcx.report.formats import escape
from abcx.report.study import Study

Item = TypeVar("Item")

WIDTH = 6.7  # inches: the text width of a journal's page
MOST_LINES = 8
FAINT: dict[str, Any] = {"color": "0.78", "linewidth": 0.6, "zorder": 1}

# Okabe and Ito's palette without its yellow, and Tol's wine. Dashes and markers carry a line in greyscale.
# The three lengths share no factor, so no two of 440 variants look alike.
_COLOURS = ("#000000", "#E69F00", "#0072B2", "#009E73", "#D55E00", "#56B4E9", "#CC79A7", "#882255")
_DASHES = ("-", (0, (4, 1.5)), (0, (5, 1.2, 1, 1.2)), (0, (1, 1)), (0, (8, 1.5)))
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*", "<", ">", "h")
_LOOK = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "figure.labelsize": 8,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "0.9",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "abcx",
    "savefig.dpi": 200,
}
_UNDATED: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@dataclass(frozen=True)
class Drawing:
    name: str
    title: str
    note: str
    figure: Figure


@dataclass(frozen=True)
class Picture:
    """A saved figure. `name` is ours, never a user's label."""

    name: str
    title: str
    note: str
    format: str
    data: bytes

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


def text(label: str, width: int = 30) -> str:
    """A user's text for Matplotlib, which would read $...$ as mathematics."""
    lines = textwrap.wrap(escape.one_line(label), width, max_lines=3, placeholder="...")
    return "\n".join(lines).replace("$", r"\$")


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


def spaced_markers(position: int, count: int, gap: float = 0.25) -> tuple[float, float]:
    """Matplotlib's `markevery`, offset so that lines which coincide show each of their markers."""
    return gap * (position + 0.5) / count, gap


def featured(study: Study) -> list[str]:
    """The variants that get a line of their own: all, or the subject and the best ranked."""
    if len(study.variants) <= MOST_LINES:
        return study.variants
    ranked = [study.subject, *comparison.mean_ranks(study.cells).index, *study.variants]
    chosen = [variant for variant in dict.fromkeys(ranked) if variant in study.variants][:MOST_LINES]
    return [variant for variant in study.variants if variant in chosen]


def featured_note(study: Study) -> str:
    note = f" {study.subject} and the best-ranked others are named; the rest are grey."
    return note * (len(study.variants) > MOST_LINES)


def pages(items: Sequence[Item], most: int, row: int = 1) -> list[Sequence[Item]]:
    """`items` in the fewest parts of at most `most`, as equal as whole rows of `row` items allow."""
    parts = -(-len(items) // most)
    size = row * -(-len(items) // (parts * row))
    return [items[start : start + size] for start in range(0, len(items), size)]


def part(number: int, count: int) -> str:
    return f", {number} of {count}" if count > 1 else ""


def panels(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure of `count` panels, each `height` inches tall."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure = Figure(figsize=(WIDTH, rows * height + 0.6), layout="constrained")
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def legend(owner: Figure | Axes, entries: dict[str, dict[str, Any]], **options: Any) -> None:
    """A legend of line styles by label. On a figure it stands above the panels."""
    if isinstance(owner, Figure):
        longest = min(max(map(len, entries)), 30)
        options = {"loc": "outside upper center", "ncols": min(len(entries), 4, 100 // (longest + 10))}
    box = owner.legend([Line2D([], [], **look) for look in entries.values()], ["x"] * len(entries), **options)
    # Set afterwards, as Matplotlib drops a label that starts with an underscore.
    for entry, label in zip(box.get_texts(), entries, strict=True):
        entry.set_text(text(label))


def variant_legend(figure: Figure, study: Study, variants: Sequence[str]) -> None:
    others = {"other variants": FAINT} if len(study.variants) > MOST_LINES else {}
    legend(figure, {variant: style(study, variant) for variant in variants} | others)


def thousands() -> EngFormatter:
    """Evaluations as 50k or 3M."""
    return EngFormatter(sep="")
