"""What every figure shares: the look, each variant's style, panels, legends and saving."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import matplotlib.style
import numpy as np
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
_LINE, _PAD = 0.14, 0.05  # inches
_RAISED = str.maketrans("-0123456789", "\u207b\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079")
_LOOK: dict[str, Any] = {
    "font.size": 7.5,
    "axes.titlesize": 8,
    "axes.titley": 1.0,  # left to choose, Matplotlib measures every label of the panel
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
    """`variants` are those that it names, if not all."""

    name: str
    title: str
    note: str
    figure: Figure
    variants: Sequence[str] | None = None


@dataclass(frozen=True)
class Picture:
    """A saved figure. `name` is ours, never a user's label."""

    name: str
    title: str
    note: str
    format: str
    data: bytes
    variants: Sequence[str]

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
    if engine := figure.get_layout_engine():  # left in place, it would have the figure drawn twice
        engine.execute(figure)
        figure.set_layout_engine(None)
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


def arrange(figure: Figure, axes: Sequence[Axes], bottom: str) -> None:
    """Lay out a grid of titled panels over a common label, from the lengths of their texts.

    Matplotlib's own layout measures each text several times, which takes longer than drawing a large grid.
    It is kept for a grid that is tight: one with a title wider than its panel, or a factor over an axis.
    """
    label = figure.supxlabel(bottom)
    rows, columns = axes[0].get_subplotspec().get_geometry()[:2]  # type: ignore[union-attr]
    numbers, margins = [], [0.0] * columns
    for index, panel in enumerate(axes):
        ticks = panel.yaxis.get_major_formatter().format_ticks(list(panel.get_yticks()))
        numbers.append(max(map(_inches, ticks), default=0) + 2 * _PAD)
        margin = numbers[-1] + _LINE * bool(panel.get_ylabel()) + 3 * _PAD * (index % columns > 0) + _PAD
        margins[index % columns] = max(margins[index % columns], margin)
    width = (WIDTH - sum(margins) - 4 * _PAD) / columns
    if any(_inches(p.get_title()) > width or p.yaxis.get_major_formatter().get_offset() for p in axes):
        return
    figure.set_layout_engine(None)
    whole = np.array([WIDTH, figure.get_figheight()])
    label.set_y(_PAD / whole[1])
    title = _LINE * max(panel.get_title().count("\n") + 1 for panel in axes) + 2 * _PAD
    top = whole[1] - sum(box.get_window_extent().height / figure.dpi + 2 * _PAD for box in figure.legends)
    pitch, below = (top - _LINE - _PAD) / rows, 1.7 * _LINE
    for index, panel in enumerate(axes):
        row, column = divmod(index, columns)
        corner = sum(margins[: column + 1]) + column * width, top - (row + 1) * pitch + below
        panel.set_position((*(corner / whole), *((width, pitch - title - below) / whole)))
        panel.yaxis.set_label_coords(-numbers[index] / width, 0.5)
        panel.xaxis.set_label_coords(0.5, 0)


def _inches(words: str) -> float:
    """How wide a label may be in DejaVu Sans, whose capitals are wider than its digits."""
    return (
        _LOOK["font.size"]
        / 72
        * max(
            0.64 * len(line)
            + 0.2 * sum(c.isupper() + (c in "MWmw@%\N{MINUS SIGN}") + 2 * (c > "\u2e7f") for c in line)
            for line in words.split("\n")
        )
    )


def power_of_ten(exponent: int) -> str:
    """In Unicode, as Matplotlib's mathematics is slow to set."""
    return "10" + str(exponent).translate(_RAISED)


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
