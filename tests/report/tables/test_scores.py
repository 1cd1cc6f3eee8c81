"""The competitions' scores and COCO's targets, on results small enough to score on paper."""

import numpy as np
import pytest

from abcx import report as api
from abcx.analysis import targets
from abcx.report.figures.targets import targets as curves
from tests.report.synthetic import problem, runs_of, store, study_of


def cec(label, dim=10):
    return problem(label, dim=dim, acceptable_error=1e-8)


def stored(folder, ends, runs):
    records = [run for case, by_variant in ends for run in runs_of(case, **by_variant)]
    return store(folder, list(ends[0][1]), [case for case, _ in ends], records, runs=runs)


def figures(rows, heading):
    return [float(row[heading]) for row in rows]


def test_the_score_of_2017(tmp_path, sheet, report):
    ends = [
        (cec("cec2017/f1"), {"a": [{"best": 9e-9, "hit": 900}], "b": [{"best": 1e-12, "hit": 5}]}),
        (cec("cec2017/f3"), {"a": [10.0], "b": [40.0]}),
        (cec("cec2017/f3", 30), {"a": [20.0], "b": [10.0]}),
    ]
    folder = stored(tmp_path / "x", ends, 1)
    rows = sheet("score", folder)
    assert figures(rows, "SE") == pytest.approx([5, 6])
    assert figures(rows, "SR") == pytest.approx([0.65, 0.55])
    assert figures(rows, "Score") == pytest.approx([50 + 50 * 0.55 / 0.65, 50 * 5 / 6 + 50])
    for text in (report(folder).out, api.summary(folder)):
        assert "rules of CEC 2017" in text and "3 of its 116 problems" in text


def test_the_score_of_2022(tmp_path, sheet):
    def hit(evals):
        return {"best": 5e-9, "hit": evals}

    ends = [
        (cec("cec2022/f1"), {"a": [hit(10), 3.0], "b": [hit(20), hit(30)], "c": [3.0, 4.0]}),
        (cec("cec2022/f1", 20), {"a": [1.0, 2.0], "b": [3.0, 4.0], "c": [5.0, 6.0]}),
    ]
    rows = sheet("score", stored(tmp_path / "x", ends, 2))
    assert (figures(rows, "D=10"), figures(rows, "Score")) == ([5.5, 6, 0.5], [13.5, 10, 0.5])


def test_an_error_reaches_the_targets_at_or_above_it():
    errors = np.array([np.inf, 101, 100, 1, 1.01e-8, 1e-8, 0])
    assert 51 * targets.reached(errors) == pytest.approx([0, 0, 1, 11, 50, 51, 51])


def test_targets_by_dimension_and_their_curve(tmp_path, sheet):
    ends = [
        (cec("p", 5), {"a": [0.0, 1.0], "b": [{"best": 0.0, "violation": 1.0}] * 2}),
        (cec("q", 5), {"a": [100.0], "b": [1.0]}),
        (cec("p", 10), {"a": [1.0], "b": [0.0]}),
    ]
    folder = stored(tmp_path / "x", ends, 2)
    rows = sheet("targets", folder, "--floor", "10")
    assert figures(rows, "D=5") == pytest.approx([16 / 51, 5.5 / 51])
    assert figures(rows, "Mean") == pytest.approx([13.5 / 51, 28.25 / 51])
    (drawing,) = curves(study_of(folder))
    for panel, heading in zip(drawing.figure.axes, ("D=5", "D=10"), strict=True):
        assert [line.get_ydata()[-1] for line in panel.lines] == pytest.approx(figures(rows, heading))
        assert panel.lines[0].get_ydata()[0] == 0
