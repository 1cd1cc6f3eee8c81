"""The critical-difference diagram."""

from collections.abc import Iterator

from matplotlib.ticker import MaxNLocator

from abcx.analysis import comparison, significance
from abcx.report.figures import canvas
from abcx.report.figures.canvas import Drawing
from abcx.report.study import Study, require
from abcx.report.tables.cells import left_out
from abcx.report.tables.comparisons import ordering, ranked_view
from abcx.report.tables.significance import too_few_problems
from abcx.report.words import count


def critical_difference(study: Study) -> Iterator[Drawing]:
    view = ranked_view(study)
    test = significance.friedman(view.cells)
    require(test["problems"] > 1, "two problems or more")
    ranks = comparison.mean_ranks(view.cells)
    pairwise = significance.relative_signed_rank(view.cells)
    bars = significance.cliques(list(ranks.index), pairwise)
    places, half = len(ranks), (len(ranks) + 1) // 2
    labels = [canvas.text(f"{variant} ({rank:.2f})", 36) for variant, rank in ranks.items()]
    # Heights are in lines of text, downwards from the axis.
    pitch = max(label.count("\n") for label in labels) * 0.7 + 1
    first_label = 0.45 * len(bars) + 1.2
    depth = first_label + pitch * half
    figure, (panel,) = canvas.panels(1, 1, 0.17 * depth)
    margin = 0.04 * (places - 1)
    for index, ((variant, rank), label) in enumerate(zip(ranks.items(), labels, strict=True)):
        left = index < half
        y = first_label + pitch * (index if left else places - 1 - index)
        end = 1 - margin if left else places + margin
        look = canvas.style(study, variant) if variant in study.variants else canvas.FAINT
        look = look | {"linestyle": "-", "linewidth": 0.8, "markevery": [2]}
        panel.plot([rank, rank, end], [0, y, y], clip_on=False, **look)
        side = "right" if left else "left"
        panel.annotate(
            label, (end, y), (-5 if left else 5, 0), textcoords="offset points", ha=side, va="center"
        )
    for level, (first, last) in enumerate(bars):
        span = [ranks.iloc[first] - margin / 4, ranks.iloc[last] + margin / 4]
        panel.plot(span, [0.55 + 0.45 * level] * 2, color="black", linewidth=2.4, zorder=5)
    difference = significance.critical_difference(len(view.variants), int(test["problems"]))
    panel.plot([1, min(1 + difference, places)], [-2, -2], "|-", color="black", linewidth=0.8)
    panel.annotate(f"CD = {difference:.2f}", (1, -2), (0, 4), textcoords="offset points")
    panel.set(xlim=(1 - margin, places + margin), ylim=(depth, -3.2), yticks=[])
    ticks = MaxNLocator(20, integer=True).tick_values(1, places)
    panel.set_xticks([tick for tick in ticks if 1 <= tick <= places])
    panel.xaxis.tick_top()
    panel.spines[["left", "bottom"]].set_visible(False)
    panel.spines["top"].set(visible=True, bounds=(1, places), position=("data", 0))
    notes = [
        f"Mean ranks over {count(int(test['problems']), 'problem')}; the best is on the left.",
        ordering(study),
        "A bar joins variants that signed-rank tests with Holm's correction do not separate",
        f"at {significance.ALPHA}.",
        *too_few_problems(pairwise),
        "CD is Nemenyi's critical difference, for comparison.",
        *left_out(view.cells, comparison.shared(view.cells)),
        *view.notes,
    ]
    yield Drawing("critical-difference", "critical-difference diagram", " ".join(notes), figure)
