"""The critical-difference diagram: mean ranks, with bars from pairwise tests."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from abcx.analysis import comparison, significance
from abcx.report.figures import canvas, lettering
from abcx.report.figures.canvas import Drawing
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid
from abcx.report.study import Study, require
from abcx.report.tables.cells import left_out
from abcx.report.tables.comparisons import ordering, ranked_view
from abcx.report.tables.significance import too_few_problems
from abcx.report.words import count, listed

# Lengths are in inches. Heights run downwards from the axis.
_LONGEST_LINE = 2.0
_AXIS_IN_A_COLUMN = 1.3  # the least, beside the labels
_RANK_IN_A_COLUMN = 0.14  # the least from one rank to the next
_BAR_PITCH = 0.075
_RULER = -0.3
# Dots say who is on a bar where lines lie close together.
_BAR: dict[str, Any] = {"color": "black", "linewidth": 1.8, "marker": "o", "markersize": 2.8, "zorder": 5}


def critical_difference(study: Study) -> Iterator[Drawing]:
    view = ranked_view(study)
    problems = int(significance.friedman(view.cells)["problems"])
    require(problems > 1, "two problems or more")
    ranks = comparison.mean_ranks(view.cells)
    pairwise = significance.relative_signed_rank(view.cells)
    bars = significance.cliques(list(ranks.index), pairwise)
    shared = comparison.shared(view.cells)
    notes = [
        f"Mean ranks over {count(problems, 'problem')}; lower is better.",
        "Algorithms joined by a bar do not differ by the relative signed-rank test "
        f"(at {significance.ALPHA}, with Holm's correction).",
        *unjoined_note(list(ranks.index), pairwise, bars),
        "CD is Nemenyi's critical difference.",
        *too_few_problems(pairwise),
        *left_out(view.cells, shared),
        *view.notes,
    ]
    yield Drawing(
        "critical-difference",
        "critical-difference diagram",
        notes,
        _diagram(study, ranks, bars, significance.critical_difference(len(ranks), problems)),
        cases=list(zip(shared["problem"], shared["dim"], strict=True)),
        method=[ordering(study)],
    )


def unjoined_note(order: list[str], tests: pd.DataFrame, bars: list[tuple[int, int]]) -> list[str]:
    """A sentence on the pairs that do not differ, but whose bar would also cover a pair that does."""
    alike = set(tests.loc[tests["sign"] == "=", ["variant", "rival"]].itertuples(index=False, name=None))
    phrases = []
    for index, variant in enumerate(order):
        reach = max((last for first, last in bars if first <= index <= last), default=index)
        if rivals := [rival for rival in order[reach + 1 :] if (variant, rival) in alike]:
            phrases.append(f"{variant} and {'each of ' if len(rivals) > 1 else ''}{listed(rivals)}")
    return [f"These do not differ either, though no bar joins them: {'; '.join(phrases)}."] if phrases else []


def _diagram(study: Study, ranks: pd.Series, bars: list[tuple[int, int]], difference: float) -> Figure:
    """The better half of the variants is named on the left, and the rest on the right."""
    places, half = len(ranks), (len(ranks) + 1) // 2
    labels = [lettering.wrapped(variant, _LONGEST_LINE) for variant in ranks.index]
    indent = lettering.inches(f"{places:.2f}") + 0.15  # from a line's end to its name, past the rank
    margins = max(map(lettering.width, labels[:half])) + max(map(lettering.width, labels[half:])) + 2 * indent
    narrow = COLUMN - margins >= max(_AXIS_IN_A_COLUMN, _RANK_IN_A_COLUMN * places)
    pitch = max(map(lettering.height, labels)) + 0.04
    first_label = _BAR_PITCH * len(bars) + 0.1 + pitch / 2
    depth = first_label + pitch * (half - 0.5)
    grid = PanelGrid(1, 1, depth - _RULER, width=COLUMN if narrow else PAGE)
    (panel,) = grid.panels
    overhang = 0.04 * (places - 1)
    for index, ((variant, rank), label) in enumerate(zip(ranks.items(), labels, strict=True)):
        if index < half:
            row, end, outwards, side = index, 1 - overhang, -1, "right"
        else:
            row, end, outwards, side = places - 1 - index, places + overhang, 1, "left"
        y = first_label + pitch * row
        colour = canvas.style(study, variant)["color"] if variant in study.variants else "0.5"
        panel.plot([rank, rank, end], [0, y, y], color=colour, linewidth=0.8)
        _write(panel, f"{rank:.2f}", (end, y), (0.04 * outwards, 0), ha=side, va="center", style="italic")
        _write(panel, label, (end, y), (indent * outwards, 0), ha=side, va="center")
    gaps = np.diff(ranks, prepend=-np.inf, append=np.inf)
    for level, (first, last) in enumerate(bars):
        members = ranks.iloc[first : last + 1].to_numpy()
        # A bar passes its outer members, lest it shrink to a dot, but stops short of the next line.
        before, after = np.minimum(overhang, gaps[[first, last + 1]] / 3)
        stops = [members[0] - before, *members, members[-1] + after]
        panel.plot(stops, [0.09 + _BAR_PITCH * level] * len(stops), markevery=slice(1, -1), **_BAR)
    panel.set(xlim=(1 - overhang, places + overhang), ylim=(depth, _RULER), yticks=[])
    _rank_axis(panel, places, difference)
    return grid.finish()


def _rank_axis(panel: Axes, places: int, difference: float) -> None:
    """The axis of ranks, under a ruler as long as the critical difference, if the axis is that long."""
    if 1 + difference <= places:
        panel.plot([1, 1 + difference], [_RULER] * 2, "|-", color="black", linewidth=0.8, clip_on=False)
    _write(panel, f"CD = {difference:.2f}", (1, _RULER), (0, 0.07))
    ticks = MaxNLocator(20, integer=True).tick_values(1, places)
    panel.set_xticks([tick for tick in ticks if 1 <= tick <= places])
    panel.xaxis.tick_top()
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set(visible=True, bounds=(1, places), position=("data", 0))


def _write(panel: Axes, text: str, at: tuple[float, float], inches: tuple[float, float], **look: Any) -> None:
    """Text at some inches from a point, even one that a rounding error puts outside the panel."""
    offset = 72 * inches[0], 72 * inches[1]
    panel.annotate(text, at, offset, textcoords="offset points", annotation_clip=False, **look)
