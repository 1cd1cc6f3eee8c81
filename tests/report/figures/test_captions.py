"""What a caption says of its figure."""

from types import SimpleNamespace

import pandas as pd
import pytest

from abcx.analysis.significance import cliques
from abcx.report.figures import draw, drawings
from abcx.report.figures.parts import not_shown
from abcx.report.figures.ranks import _diagram, unjoined_note
from tests.report.synthetic import problem, runs_of, store, study_of


def titles(drawing):
    return [panel.get_title().replace("\xa0", " ") for panel in drawing.figure.axes]


def test_convergence_says_its_suite_dimension_and_start_and_no_folder(tmp_path):
    case = problem("cec2017/f1", dim=10, budget=100_000, acceptable_error=1e-30)
    study = study_of(store(tmp_path / "folder", ["a"], [case], runs=1))
    (drawing,), (picture,) = drawings(study, "convergence"), draw(study, "convergence", "svg")
    assert picture.title == "Convergence of the median run (CEC 2017, D = 10)"
    assert "Curves start at 1,000 evaluations." in picture.note
    assert (titles(drawing), drawing.figure.axes[0].lines[0].get_xdata()[0]) == (["F1"], 1000)


def test_the_parts_of_a_figure_start_alike(tmp_path):
    cases = [problem(f"p{n}", budget=100_000) for n in range(16)]
    ends = [{"best": 0.0, "hit": 500}] + [1.0] * 15
    records = [run for case, end in zip(cases, ends, strict=True) for run in runs_of(case, a=[end])]
    parts = drawings(study_of(store(tmp_path / "x", ["a"], cases, records, runs=1)), "convergence")
    assert [part.figure.axes[-1].lines[0].get_xdata()[0] for part in parts] == [10, 10]


def test_quoted_results_without_curves_are_not_listed_one_by_one():
    study = SimpleNamespace(variants=["a", "b", "q", "r"], quoted=["q", "r"])
    assert not_shown(study, ["a"], "data") == [
        "Quoted results have no data.",
        "Not shown, for lack of data: b.",
    ]
    assert not_shown(study, ["a", "b", "q"], "data") == ["Not shown, for lack of data: r."]


def test_a_panel_has_its_dimension_where_the_caption_cannot(tmp_path):
    cases = [problem("p", stop_at_target=False), problem("q", dim=3, stop_at_target=False)]
    (drawing,) = drawings(study_of(store(tmp_path / "x", ["a"], cases, runs=1)), "convergence")
    assert titles(drawing) == ["p (D = 2)", "q (D = 3)"]
    assert "Curves start at the first evaluation." in drawing.notes


@pytest.mark.parametrize(
    ("apart", "named"),
    [
        (["ad"], []),
        (["bc"], ["These do not differ either, though no bar joins them: a and each of c and d; b and d."]),
        (["ac", "ad", "cd"], ["These do not differ either, though no bar joins them: b and d."]),
    ],
)
def test_a_pair_that_does_not_differ_has_a_bar_or_is_named(apart, named):
    order = list("abcd")
    rows = [(a, b, "+" if a + b in apart or b + a in apart else "=") for a in order for b in order if a != b]
    tests = pd.DataFrame(rows, columns=["variant", "rival", "sign"])
    assert unjoined_note(order, tests, cliques(order, tests)) == named


def test_a_bar_touches_no_line_but_its_members(tmp_path):
    study = study_of(store(tmp_path / "x", list("abcd"), ["p"], runs=1))
    ranks = pd.Series([1.95, 2.0, 3.0, 3.05], list("abcd"))
    (bar,) = (
        line for line in _diagram(study, ranks, [(1, 2)], 9.0).axes[0].lines if line.get_marker() == "o"
    )
    start, *_, end = bar.get_xdata()
    assert 1.95 < start < 2 and 3 < end < 3.05
