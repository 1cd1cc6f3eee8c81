"""The box plots of final errors, read from their axes."""

import numpy as np
import pytest

from abcx.report.figures import canvas, draw, drawings
from abcx.report.study import UnsuitedError
from tests.report.synthetic import failure, problem, runs_of, store, study_of, variant

F1 = problem("cec2017/f1", dim=10)
QUOTED = {"variant": "q", "problem": F1["label"], "dim": 10, "of": "error", "mean": 3.0, "rounding": 0.5}
QUOTED |= dict.fromkeys(["runs", "best", "median", "worst", "sd"])
IMPORTED = {"format_version": 2, "imported": ["means.csv"], "summaries": [QUOTED]}
PLANNED = [{"variant": "a", "problem": F1["label"], "dim": 10, "runs": 1}]


def medians(panel):
    return {round(ends[:, 0].mean()): ends[0, 1] for ends in panel.collections[2].get_segments()}


def ticks(panel):
    return {label.get_text(): label.get_position()[1] for label in panel.get_yticklabels()}


def test_a_box_has_the_quartiles_and_whiskers_reach_the_ends(tmp_path):
    study = study_of(store(tmp_path / "x", ["a"], [F1], runs_of(F1, a=[1.0, 2.0, 3.0, 4.0, 10.0])))
    (drawing,) = drawings(study, "error-box-plot")
    (panel,) = drawing.figure.axes
    boxes, whiskers, _ = panel.collections
    assert set(boxes.get_paths()[0].vertices[:, 1]) == {2, 4}
    assert set(np.concatenate(whiskers.get_segments())[:, 1]) == {1, 2, 4, 10}
    assert (medians(panel), list(panel.lines[0].get_ydata())) == ({0: 3}, [4])


def test_zeros_errors_under_the_floor_and_infinity_stand_at_their_own_ticks(tmp_path):
    ends = {"zero": [0.0], "floored": [5e-9], "small": [1e-6], "huge": [1e300], "lost": [float("inf")]}
    study = study_of(store(tmp_path / "x", list(ends), [F1], runs_of(F1, **ends), runs=1))
    (drawing,) = drawings(study, "error-box-plot")
    (panel,) = drawing.figure.axes
    zero, small, huge, infinity = (ticks(panel)[label] for label in ("0", "10⁻⁶", "10³⁰⁰", "∞"))
    assert medians(panel) == pytest.approx(dict(enumerate([zero, zero, small, huge, infinity])))


def test_failed_and_infeasible_runs_are_left_out_and_counted(tmp_path):
    case, out = problem("walled", constrained=True), {"best": 0.0, "violation": 1.0}
    records = [*runs_of(case, a=[1.0, 3.0, out], b=[out] * 3, c=[5.0, 7.0]), failure("c", case, 3)]
    study = study_of(store(tmp_path / "x", list("abc"), [case], records, runs=3))
    (drawing,), (picture,) = drawings(study, "error-box-plot"), draw(study, "error-box-plot", "svg")
    assert medians(drawing.figure.axes[0]) == {0: 2, 2: 6}
    assert "(a on walled: 1 of 3; b on walled: 3 of 3)" in picture.note
    assert "Failed runs" in picture.note


def test_a_panel_says_so_if_no_run_is_feasible(tmp_path):
    case = problem("walled", constrained=True)
    records = runs_of(case, a=[{"best": 0.0, "violation": 1.0}])
    (drawing,) = drawings(study_of(store(tmp_path / "x", ["a"], [case], records, runs=1)), "error-box-plot")
    assert [text.get_text() for text in drawing.figure.axes[0].texts] == ["infeasible"]


def test_a_quoted_column_has_its_mean_and_no_box(tmp_path):
    quoted = variant("q", name="quoted")
    folder = store(tmp_path / "x", ["a", quoted], [F1], runs_of(F1, a=[1.0]), planned=PLANNED, **IMPORTED)
    study = study_of(folder)
    (drawing,) = drawings(study, "error-box-plot")
    (panel,) = drawing.figure.axes
    assert (medians(panel), list(panel.lines[0].get_ydata())) == ({0: 1}, [1, 3])
    assert "Quoted results show only the mean." in drawing.notes
    with pytest.raises(UnsuitedError, match="quoted"):
        draw(
            study_of(store(tmp_path / "y", [quoted], [F1], [], planned=[], **IMPORTED)),
            "error-box-plot",
            "svg",
        )


@pytest.mark.slow
def test_a_competition_takes_one_page_for_each_dimension(tmp_path):
    numbers = [1, *range(3, 31)]
    cases = [problem(f"cec2017/f{number}", dim=dim) for number in numbers for dim in (10, 30)]
    study = study_of(store(tmp_path / "x", ["LSHADE_SPACMA", *"abcde"], cases, runs=2))
    with canvas.house_style():
        parts = list(drawings(study, "error-box-plot"))
    for dim, drawing in zip((10, 30), parts, strict=True):
        assert study.scope(drawing.cases).dim == dim
        assert [panel.get_title() for panel in drawing.figure.axes] == [f"F{number}" for number in numbers]
        assert drawing.figure.get_figheight() < 8.2
