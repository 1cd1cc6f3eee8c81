"""What the figures show, read from their axes."""

import os
import subprocess
import sys

import pytest

from abcx.report.figures.progress import convergence_mean
from abcx.report.figures.sweep import sweep
from tests.report.synthetic import problem, runs_of, store, study_of, swept

WALLED = problem("walled", constrained=True, stop_at_target=False)
OUT = {"best": 0.0, "violation": 1.0}


def labelled_ticks(axis):
    low, high = axis.get_view_interval()
    return [tick for tick in axis.get_majorticklocs() if low <= tick <= high]


def test_the_mean_curve_covers_the_feasible_runs_and_says_what_it_lacks(tmp_path):
    ends = {"once": [1.0, 3.0, OUT], "never": [OUT] * 3}
    folder = store(tmp_path / "x", list(ends), [WALLED], runs_of(WALLED, **ends), runs=3)
    (drawing,) = convergence_mean(study_of(folder))
    (line,) = drawing.figure.axes[0].lines
    assert 10 ** line.get_ydata()[-1] == pytest.approx(2)
    assert [text.get_text() for text in drawing.figure.legends[0].get_texts()] == ["once"]
    assert "left out (once on walled: 1 of 3)" in " ".join(drawing.notes)
    assert "(never on walled)" in " ".join(drawing.notes)


def test_a_panel_is_scaled_to_what_it_draws(tmp_path):
    case = problem("p")
    records = runs_of(case, a=[{"best": 0.0, "hit": 600}, 7.0], b=[1e-30, float("inf")])
    for record, end in zip(records, (5.0, 7.0, 1e-30, float("inf")), strict=True):
        record["trace"] = {"evals": [1], "best": [end]}
    (drawing,) = convergence_mean(study_of(store(tmp_path / "x", ["a", "b"], [case], records, runs=2)))
    (panel,) = drawing.figure.axes
    assert min(len(labelled_ticks(axis)) for axis in (panel.xaxis, panel.yaxis)) >= 2


def test_a_sweep_shows_afe_beside_sr_on_each_problem(tmp_path):
    cases = [problem("p"), problem("q")]
    ends = {"1": [{"best": 0.0, "hit": 100}], "2": [{"best": 0.0, "hit": 300}]}
    records = [run for case in cases for run in runs_of(case, **ends)]
    _, drawing = sweep(study_of(swept(tmp_path / "x", {"pr": list(ends)}, cases, records=records, runs=1)))
    heights = [list(panel.lines[0].get_ydata()) for panel in drawing.figure.axes]
    assert heights == [[100, 300]] * 2 + [[100, 100]] * 2


@pytest.mark.slow
def test_matplotlib_is_quiet_without_a_home_folder(tmp_path):
    (tmp_path / "file").touch()
    script = "from abcx.report.section import load_figures; load_figures()"
    homeless = os.environ | {"MPLCONFIGDIR": str(tmp_path / "file" / "home"), "MPL_IGNORE_SYSTEM_FONTS": "1"}
    done = subprocess.run([sys.executable, "-c", script], env=homeless, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("backend", "kept"), [("module://absent.backend_inline", False), ("absent", False), ("pdf", True)]
)
def test_figures_are_drawn_whatever_backend_jupyter_names(tmp_path, backend, kept):
    script = (
        "import os, sys, abcx.report; assert abcx.report.save_sweep_figures(sys.argv[1]); import matplotlib;"
        "print(os.environ['MPLBACKEND'], matplotlib.get_backend(auto_select=False))"
    )
    folder = swept(tmp_path / "x", {"pr": ["1", "2"]}, ["p"], runs=1)
    environment = os.environ | {"MPLBACKEND": backend}
    named, used = subprocess.check_output(
        [sys.executable, "-c", script, folder], env=environment, text=True
    ).split()
    assert named == backend
    assert used == backend or not kept


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only there are figures drawn ahead")
def test_figures_drawn_ahead_are_the_same_and_so_are_refusals(tmp_path):
    folder = store(tmp_path / "x", ["a", "b"], list("pqrstu"), runs=2)
    script = (
        "import os, sys; os.sched_getaffinity = lambda _: range(int(sys.argv[1]));"
        "os.register_at_fork(before=lambda: print('forked', file=sys.stderr));"
        "from abcx.cli import main; main(sys.argv[2:])"
    )

    def report(cores, figures):
        options = ["report", folder, "--format", "html", "--figure", figures]
        return subprocess.run([sys.executable, "-c", script, cores, *options], capture_output=True, text=True)

    alone, ahead = (report(cores, "box-plot,acceleration-radar") for cores in "12")
    assert ("forked" in alone.stderr, "forked" in ahead.stderr) == (False, True)
    assert alone.stdout == ahead.stdout and ahead.stdout.count("<img") == 2
    assert "needs a sweep" in report("2", "box-plot,sweep").stderr
