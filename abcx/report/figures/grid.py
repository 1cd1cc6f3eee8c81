"""The layout of every figure: panels of a fixed height, in margins that come from their measured text.

Matplotlib's constrained layout keeps the figure's size instead, so long labels squeeze the panels and are
then cut.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.ticker import FixedLocator
from matplotlib.transforms import Bbox, ScaledTranslation, Transform

from abcx.report.figures import lettering

Looks = dict[str, dict[str, Any]]  # the keywords of a line, by its label in the legend

# All lengths are in inches.
PAGE, COLUMN = 6.7, 3.3  # the width of a journal's text, and of one of its two columns
_PAD = 0.05
_USUAL_MARGIN = 0.55  # what a panel's ticks and label take beside it
_NARROWEST = 0.6
_LEGEND_LABEL = 2.0
_LEGEND_HANDLE = 0.6  # a legend's sample of a line, with the gaps on both sides


class PanelGrid:
    """`count` panels in rows of `columns`. Draw on `panels`, and call `finish` for the figure."""

    def __init__(
        self, count: int, columns: int, height: float, *, width: float = PAGE, sharey: bool = False
    ) -> None:
        self.columns = min(columns, count)
        self._rows = -(-count // self.columns)
        self._width, self._height = width, height
        self._panel_width = width / self.columns - _USUAL_MARGIN
        self._figure = Figure(figsize=(width, height))
        self._labels: dict[Axes, dict[str, str]] = {}
        self._tick_names: dict[Axes, dict[int, str]] = {}
        self.panels: list[Axes] = []
        for index in range(count):
            first = self.panels[0] if sharey and index else None
            panel = self._figure.add_axes((0, 0, self._panel_width / width, 1), sharey=first)
            if sharey and index % self.columns:
                panel.tick_params(labelleft=False)
            self.panels.append(panel)

    def label(self, panel: Axes, **labels: str) -> None:
        """Give a panel a `title` or an `xlabel` with a user's text, in lines that suit its final width."""
        self._labels[panel] = labels

    def name_ticks(self, panel: Axes, names: Sequence[str], *, every: int = 1) -> None:
        """Users' names along the bottom of a panel, at 0, 1, 2...; on end unless they fit side by side."""
        self._tick_names[panel] = {place: names[place] for place in range(0, len(names), every)}

    def finish(self, xlabel: str = "", ylabel: str = "", legend: Looks | None = None) -> Figure:
        """Place the panels, with labels that all share and a legend above them. The figure grows to fit."""
        figure = self._figure
        ylabel = lettering.wrapped(ylabel, max(self._rows * self._height, 1.6))
        start = _PAD + (lettering.height(ylabel) if ylabel else 0)
        before, below, after, above = self._fitted_margins(self._width - start)
        widths = before + self._panel_width + after
        heights = above + self._height + below
        lefts = start + np.cumsum(widths) - after - self._panel_width
        width = max(self._width, start + widths.sum())

        xlabel = lettering.wrapped(xlabel, lefts[-1] + self._panel_width - lefts[0])
        foot = _PAD + (lettering.height(xlabel) if xlabel else 0)
        bottoms = foot + heights.sum() - np.cumsum(heights) + below
        height = foot + heights.sum()
        if legend:
            height += self._legend_above(legend).get_window_extent().height / figure.dpi + _PAD

        figure.set_size_inches(width, height)
        for index, panel in enumerate(self.panels):
            row, column = divmod(index, self.columns)
            place = np.array([lefts[column], bottoms[row], self._panel_width, self._height])
            panel.set_position(Bbox.from_bounds(*place / (width, height, width, height)))
        if xlabel:
            middle = (lefts[0] + lefts[-1] + self._panel_width) / 2
            figure.text(middle / width, _PAD / height, xlabel, ha="center", va="bottom")
        if ylabel:
            middle = (bottoms[0] + bottoms[-1] + self._height) / 2
            figure.text(_PAD / width, middle / height, ylabel, rotation=90, ha="left", va="center")
        return figure

    def _fitted_margins(self, room: float) -> tuple[np.ndarray, ...]:
        """The margins, with the panels made as wide as these leave of `room`.

        Text hangs less far over a wider panel. So panels may grow once they are measured, but never shrink.
        """

        def width_left(margins: tuple[np.ndarray, ...]) -> float:
            before, _, after, _ = margins
            return (room - before.sum() - after.sum()) / self.columns

        margins = self._margins()
        if width_left(margins) < self._panel_width:
            self._panel_width = max(0.9 * width_left(margins), _NARROWEST)
            margins = self._margins()
        self._panel_width = max(width_left(margins), self._panel_width)
        return margins

    def _margins(self) -> tuple[np.ndarray, ...]:
        """How far text reaches before each column, below each row, after each column and above each row."""
        reach = np.zeros((self._rows, self.columns, 4))
        for index, panel in enumerate(self.panels):
            panel.set_position((0, 0, self._panel_width / self._width, 1))
            for kind, label in self._labels.get(panel, {}).items():
                panel.set(**{kind: lettering.wrapped(label, self._panel_width + 0.2)})
            if names := self._tick_names.get(panel):
                _set_tick_names(panel, names, self._panel_width / len(names))
            # A wider panel would otherwise get more ticks than were measured.
            panel.xaxis.set_major_locator(FixedLocator(list(panel.get_xticks())))
            with_twin = panel.get_shared_x_axes().get_siblings(panel)
            whole = Bbox.union([axes.get_tightbbox() or axes.bbox for axes in with_twin])
            reach[divmod(index, self.columns)] = abs(np.subtract(whole.extents, panel.bbox.extents))
        reach /= self._figure.dpi
        # Above an empty place in the last row, text may hang down into that place.
        for column in range(len(self.panels) % self.columns or self.columns, self.columns):
            reach[-1, column, 1] = max(reach[-2, column, 1] - self._height, 0)
            reach[-2, column, 1] = 0
        by_column, by_row = reach.max(axis=0) + _PAD, reach.max(axis=1) + _PAD
        return by_column[:, 0], by_row[:, 1], by_column[:, 2], by_row[:, 3]

    def _legend_above(self, looks: Looks) -> Legend:
        """In the fewest rows that fit the figure's width."""
        widths = [lettering.width(lettering.wrapped(name, _LEGEND_LABEL)) + _LEGEND_HANDLE for name in looks]
        for rows in range(1, len(looks) + 1):
            columns = -(-len(looks) // rows)
            if sum(column.max() for column in np.array_split(widths, columns)) < self._width - _PAD:
                break
        return add_legend(self._figure, looks, loc="upper center", ncols=columns, borderaxespad=0.2)


def inches_from(panel: Axes, x: float, y: float) -> Transform:
    """Coordinates in inches from a point of the panel, which is given in shares of its width and height."""
    return panel.figure.dpi_scale_trans + ScaledTranslation(x, y, panel.transAxes)  # type: ignore[arg-type]


def add_legend(owner: Figure | Axes, looks: Looks, **options: Any) -> Legend:
    legend = owner.legend([Line2D([], [], **look) for look in looks.values()], ["x"] * len(looks), **options)
    # Set afterwards, as Matplotlib drops a label that starts with an underscore.
    for entry, label in zip(legend.get_texts(), looks, strict=True):
        entry.set_text(lettering.wrapped(label, _LEGEND_LABEL))
    return legend


def _set_tick_names(panel: Axes, names: dict[int, str], room: float) -> None:
    """Each name has `room` along the axis. On end, that limits its lines, so a long name gets long ones."""
    labels = [lettering.wrapped(name, max(room - _PAD, 0.7)) for name in names.values()]
    widths = np.array([lettering.width(label) for label in labels])
    if max(map(lettering.height, labels)) < 3 * lettering.LINE and all(
        widths[1:] + widths[:-1] < 2 * room - _PAD
    ):
        panel.set_xticks(list(names), labels)
        return
    length = 1.1
    while True:
        labels = [lettering.wrapped(name, length) for name in names.values()]
        if max(map(lettering.height, labels)) <= max(room, lettering.LINE):
            break
        length *= 1.25
    panel.set_xticks(list(names), labels, rotation=90, ha="right", va="center", rotation_mode="anchor")
