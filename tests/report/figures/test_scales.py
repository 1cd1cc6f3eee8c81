"""A value of any size has its place in a panel, and the ticks say truly where that is."""

import re
import unicodedata

import numpy as np
import pytest
from matplotlib.figure import Figure

from abcx.report.figures.scales import value_axis

INF = float("inf")
EXTREMES = [0, 1, -1, 2.5, 1e300, -1e300, 3e300, 1.7e308, -1.7e308, 1e-300, 3e-300, 5e-324, INF, -INF]


def number(label):
    plain = unicodedata.normalize("NFKC", re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "1e", label))
    return float(
        plain.replace("\N{MINUS SIGN}", "-").replace("\N{MULTIPLICATION SIGN}1", "").replace("∞", "inf")
    )


def samples():
    rng = np.random.default_rng(1)
    yield from ([value] for value in EXTREMES)
    yield [-30665.538672, -30665.538679]
    yield [1, 1 + 1e-15]
    yield from (np.array([1.1, 12]) * unit for unit in (1e-9, 0.1, 1, -1, 1e5))
    for _ in range(25):
        yield rng.choice(EXTREMES, rng.integers(2, 5))
        yield rng.normal(rng.choice([0, 50]), size=6) * 10.0 ** rng.integers(-12, 12)
        yield 10 ** rng.uniform(0, rng.uniform(1, 9), 4)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("decades", [1, 2])
def test_every_value_is_in_view_and_in_order_with_the_ticks(decades):
    panel = Figure().add_subplot()
    for sample in samples():
        values = np.sort(np.array(sample, float))
        place = value_axis(panel, np.append(values, np.nan), decades=decades)
        (low, high), heights = panel.get_ylim(), place(values)
        assert low < heights[0] and heights[-1] < high and (np.diff(heights) >= 0).all(), sample
        assert np.isnan(place(np.array([np.nan]))).all()
        ticks = [(t.get_position()[1], t.get_text()) for t in panel.get_yticklabels() if t.get_text() != "⋮"]
        labels = [label for _, label in ticks]
        assert (np.diff(sorted(tick for tick, _ in ticks)) > 0.06 * (high - low)).all(), sample
        assert len(set(labels)) == len(labels) >= min(len(set(values)), 2), (sample, labels)
        for tick, label in ticks:
            if 1e-320 < abs(number(label)) < INF or label in ("0", "∞"):  # others are not floats
                assert abs(place(np.array(number(label))) - tick) < 1e-4 * (high - low), (sample, label)


@pytest.mark.parametrize("far", [1e300, 1e-300, -1e300])
def test_one_far_value_leaves_room_for_the_rest_beyond_a_break(far):
    panel, values = Figure().add_subplot(), np.array([far, 1.0, 1000.0])
    _, one, thousand = value_axis(panel, values)(values)
    assert thousand - one > 0.15 * np.ptp(panel.get_ylim())
    assert "⋮" in [label.get_text() for label in panel.get_yticklabels()]
    assert ("0" in [label.get_text() for label in panel.get_yticklabels()]) == (far < 0)
