"""Axes for evaluations, and for values of any size and sign."""

from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator

from abcx.analysis.measures import CASE
from abcx.report.captions import Case
from abcx.report.study import Study
from abcx.report.table import MINUS

Placing = Callable[[np.ndarray], np.ndarray]  # from values to their heights in a panel
Ticks = dict[float, str]  # labels by height

_RAISED = str.maketrans("-0123456789", "\u207b\u2070\xb9\xb2\xb3\u2074\u2075\u2076\u2077\u2078\u2079")
_BREAK = "\N{VERTICAL ELLIPSIS}"
_LEAST_BREAK = 50  # powers of ten
_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_MARGIN = 0.05  # of an axis's length, at each end
_CLOSEST = 0.1  # of an axis's length: from one number to the next
_APART = 0.16  # of an axis's length: from 0 or infinity to the nearest other value


def thousands() -> EngFormatter:
    """Evaluations as 50k or 3M."""
    return EngFormatter(sep="")


def evaluations_axis(panel: Axes, first: float, last: float, *, logarithmic: bool) -> None:
    panel.update_datalim([(first, 0), (last, 0)], updatey=False)
    if logarithmic:
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=[1, 3] if last < 100 * first else [1], numticks=6))
        panel.minorticks_off()
    else:
        panel.xaxis.set_major_locator(MaxNLocator(4, steps=_ROUND_STEPS, integer=True))
    panel.autoscale(axis="x")
    panel.xaxis.set_major_formatter(thousands())


def excuse(panel: Axes, reason: str) -> None:
    """In place of the axes, why a panel has nothing to show."""
    panel.text(0.5, 0.5, reason, ha="center", va="center", transform=panel.transAxes)
    panel.set(xticks=[], yticks=[])


def label_outcomes(study: Study, cases: Sequence[Case], panels: Sequence[Axes]) -> str:
    """The label that the panels share. If some show errors and some values, each gets its own instead."""
    on_error = study.problems.set_index(CASE)["on_error"]
    labels = ["Error" if on_error[case] else "Objective value" for case in cases]
    if len(set(labels)) == 1:
        return labels[0]
    for panel, label in zip(panels, labels, strict=True):
        panel.set_ylabel(label)
    return ""


def value_axis(panel: Axes, values: np.ndarray, *, decades: int = 2) -> Placing:
    """Scale and label the upright axis for `values`, and return the function that places them on it.

    Matplotlib's scales overflow near the ends of the floats, and its logarithmic one has no place for 0.
    Here values that span so many `decades` are placed by their logarithms; 0 and infinity get own ticks.
    """
    finite = values[np.isfinite(values)]
    place: Placing
    if not len(finite):
        place, ticks, low, high = np.asarray, Ticks(), -1.0, 1.0
    elif _spans(finite, decades):
        place, ticks, low, high = _logarithmic(finite)
    else:
        place, ticks, low, high = _linear(finite)
    bottom, top = low - _APART * (high - low), high + _APART * (high - low)
    if (values == -np.inf).any():
        low, ticks[bottom] = bottom, f"{MINUS}\N{INFINITY}"
    if (values == np.inf).any():
        high, ticks[top] = top, "\N{INFINITY}"
    panel.set_yticks(list(ticks), list(ticks.values()))
    panel.set_ylim(low - _MARGIN * (high - low), high + _MARGIN * (high - low))
    return lambda drawn: np.clip(place(drawn), bottom, top)


def _spans(values: np.ndarray, least_decades: int) -> bool:
    decades = np.log10(abs(values[values != 0]))
    if not len(decades):
        return False
    if values.min() < 0 < values.max():  # a line that merely crosses 0 has a few small values
        return decades.max() - np.quantile(decades, 0.1, method="lower") >= 4
    return np.ptp(decades) >= least_decades


def _logarithmic(values: np.ndarray) -> tuple[Placing, Ticks, float, float]:
    """A positive value stands at its logarithm, and 0 a little below the least. Negative ones mirror them."""
    stretches = _stretches(np.log10(abs(values[values != 0])))
    lengths = np.diff(stretches).ravel()
    sides = len(set(np.sign(values)) - {0})
    gap = _APART * max(lengths.sum(), 1) * sides
    starts = stretches[0, 0] + np.cumsum([0, *(lengths[:-1] + 2 * gap)])
    zero = starts[0] - gap

    def height(decades: np.ndarray) -> np.ndarray:
        ends = np.column_stack([starts, starts + lengths])
        within = np.clip(decades, stretches.min(), stretches.max())
        return np.interp(within, stretches.ravel(), ends.ravel()) + decades - within

    def place(drawn: np.ndarray) -> np.ndarray:
        return zero + np.sign(drawn) * (height(np.log10(np.where(drawn == 0, 1, abs(drawn)))) - zero)

    upper = {
        float(height(np.array(decade))): label
        for (least, most), length in zip(stretches, lengths, strict=True)
        for decade, label in _logarithmic_ticks(least, most, length / max(lengths.sum(), 1) / sides).items()
        if least - gap / 5 <= decade <= most + gap / 5
    }
    numbers = upper | {2 * zero - y: MINUS + label for y, label in upper.items()}
    low, high = place(values).min(), place(values).max()
    if len(stretches) > 1:  # these end at whole powers of ten, whose ticks must be in view
        low = max((y for y in numbers if low - 1 < y <= low), default=low)
        high = min((y for y in numbers if high <= y < high + 1), default=high)
    ticks = {zero: "0"} | numbers
    for y in starts[1:] - gap:
        ticks |= {y: _BREAK, 2 * zero - y: _BREAK}
    return place, _within(ticks, low, high), low, high


def _logarithmic_ticks(least: float, most: float, share: float) -> Ticks:
    """Labels by logarithm, for a stretch that takes this `share` of the axis."""
    if share == 1 and most - least < 2:
        exponents = range(int(np.floor(least)), int(np.ceil(most)) + 1)
        plain = least > -3 and most < 5
        return {
            exponent + np.log10(digit): (
                _number(Decimal(digit).scaleb(exponent), 0) if plain else _number(Decimal(digit), exponent)
            )
            for exponent in exponents
            for digit in (1, 3)
        }
    powers = MaxNLocator(max(round(5 * share), 1), integer=True).tick_values(least, max(most, least + 1))
    return {power: _power_of_ten(round(power)) for power in powers}


def _stretches(decades: np.ndarray) -> np.ndarray:
    """Rows of the least and most of `decades`. The axis skips the vast and empty gaps between the rows.

    One penalty of 1e300 would otherwise flatten all else.
    """
    ordered = np.unique(decades)
    vast = np.diff(ordered) > max(_LEAST_BREAK, np.ptp(ordered) / 3)
    stretches = np.array([(group[0], group[-1]) for group in np.split(ordered, np.flatnonzero(vast) + 1)])
    if vast.any():
        return np.column_stack([np.floor(stretches[:, 0]), np.ceil(stretches[:, 1])])
    return stretches


def _linear(values: np.ndarray) -> tuple[Placing, Ticks, float, float]:
    """Very large and very small values are placed in units of a power of ten."""
    largest = abs(values).max()
    exponent = 0 if largest == 0 or 1e-3 <= largest < 1e5 else max(int(np.log10(largest)), -307)

    def place(drawn: np.ndarray) -> np.ndarray:
        return drawn / 10.0**exponent

    low, high = float(place(values).min()), float(place(values).max())
    if largest == 0:
        return place, {0.0: "0"}, -0.1, 1.0
    if high - low < 1e-9 * abs(high):  # no label of a sensible length would tell them apart
        low, high = low - 0.1 * abs(low), high + 0.1 * abs(high)
    heights = MaxNLocator(4, steps=_ROUND_STEPS).tick_values(low, high)
    last_place = int(np.floor(np.log10(heights[1] - heights[0]))) - 2
    ticks = {height: _number(round(Decimal(height), -last_place), exponent) for height in heights}
    return place, _within(ticks, low, high), low, high


def _within(ticks: Ticks, low: float, high: float) -> Ticks:
    """The ticks in view, but for a number that would touch an earlier one."""
    slack = (high - low) * _MARGIN / 2
    kept: Ticks = {}
    for height, label in ticks.items():
        crowded = label != _BREAK and any(abs(height - other) < _CLOSEST * (high - low) for other in kept)
        if low - slack <= height <= high + slack and not crowded:
            kept[height] = label
    return kept


def _number(height: Decimal, exponent: int) -> str:
    if not height:
        return "0"
    if not exponent:
        return f"{height.normalize():f}".replace("-", MINUS)
    mantissa = height.scaleb(-height.adjusted())
    return f"{_number(mantissa, 0)}\N{MULTIPLICATION SIGN}{_power_of_ten(exponent + height.adjusted())}"


def _power_of_ten(exponent: int) -> str:
    """In Unicode, as Matplotlib's mathematics is slow to set."""
    return "10" + str(exponent).translate(_RAISED)
