import numpy as np
import pytest

import abcx
from abcx.report.figures import canvas, drawings
from tests.release.pins import command
from tests.report.synthetic import problem, runs_of, store, study_of

PARTS = """import abcx
@abcx.local_search
@abcx.plain
def note(colony, p):
    colony.log("$best_<b>", colony.best_value)
    colony.log("gap", float("nan") if colony.cycle > 1 else 2)
"""


@pytest.mark.slow
def test_logs_are_stored_loaded_and_drawn(tmp_path):
    (tmp_path / "parts.py").write_text(PARTS)
    mine = {"name": "abc", "label": "mine", "local_search": f"{tmp_path}/parts.py:note"}
    config = {"variants": [mine, "gabc"], "problems": "sphere", "runs": 2, "budget": 500}
    runs = abcx.run(config, tmp_path / "out", jobs=1, progress=False)
    assert runs["logs"].isna().tolist() == [False, False, True, True]
    log = runs["logs"][0]["$best_<b>"]
    assert (log["evals"][:2].tolist(), log["cycle"][:2].tolist()) == ([75, 125], [1, 2])
    assert log["value"][-1] >= runs["best"][0]

    page = tmp_path / "report.html"
    assert command("report", tmp_path / "out", "--figure", "logs", "--out", page)[0] == 0
    assert "Log of $best_&lt;b&gt;" in page.read_text()
    assert "Log of gap" in page.read_text()
    for figure, draws_gabc in (("logs", False), ("convergence", True)):
        command("report", tmp_path / "out", "--figure", figure, "--out", tmp_path / "page.md")
        assert ("gabc was reconstructed" in (tmp_path / "page.md").read_text()) == draws_gabc


def logged(folder, *runs):
    case = problem("p")
    records = runs_of(case, a=[1.0] * len(runs))
    for record, values in zip(records, runs, strict=True):
        steps = list(range(1, len(values) + 1))
        record["logs"] = {"x": {"evals": steps, "cycle": steps, "value": values}}
    (drawing,) = drawings(study_of(store(folder, ["a"], [case], records, runs=len(runs))), "logs")
    canvas.saved(drawing.figure, "svg")
    return drawing


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("odd", [1e300, -1.7e308, 1e-300, -5.0, np.inf, -np.inf])
def test_an_extreme_value_is_drawn_with_the_rest(tmp_path, odd):
    values = [1.0, odd, 2.0, 3.0]
    (panel,) = logged(tmp_path / "x", values, values).figure.axes
    heights, (low, high) = panel.lines[0].get_ydata(), panel.get_ylim()
    assert ((low < heights) & (heights < high)).all()
    assert list(np.argsort(heights)) == list(np.argsort(values))


def test_the_median_passes_over_nan_and_runs_that_have_ended(tmp_path):
    drawing = logged(tmp_path / "x", [1.0, np.nan, 5.0], [3.0, 4.0], [8.0, 6.0])
    assert list(drawing.figure.axes[0].lines[0].get_ydata()) == [3, 5, 5]
    assert "Values of NaN are left out." in drawing.notes


def test_a_value_between_gaps_is_marked_and_a_panel_of_nan_says_so(tmp_path):
    (line,) = logged(tmp_path / "x", [1.0, 2.0, np.nan, 3.0, np.nan]).figure.axes[0].lines
    assert line.get_markevery() == [3]
    (panel,) = logged(tmp_path / "y", [np.nan]).figure.axes
    assert [text.get_text() for text in panel.texts] == ["only NaN"]
