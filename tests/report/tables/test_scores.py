"""The competitions' scores and COCO's targets, on results small enough to score on paper."""

import json

import numpy as np
import pytest

from abcx import report as api
from abcx.analysis import comparison, targets
from abcx.report.figures.targets import targets as curves
from abcx.report.tables.scores import score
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
        assert "rules of CEC 2017" in text and "3 of the 116 problems" in text


def test_the_score_of_2022(tmp_path, sheet):
    def hit(evals):
        return {"best": 5e-9, "hit": evals}

    ends = [
        (cec("cec2022/f1"), {"a": [hit(10), 3.0], "b": [hit(20), hit(30)], "c": [3.0, 4.0]}),
        (cec("cec2022/f1", 20), {"a": [1.0, 2.0], "b": [3.0, 4.0], "c": [5.0, 6.0]}),
    ]
    rows = sheet("score", stored(tmp_path / "x", ends, 2))
    assert (figures(rows, "D=10"), figures(rows, "Score")) == ([5.5, 6, 0.5], [13.5, 10, 0.5])


def test_equal_means_get_one_rank_score_and_weight_of_type(tmp_path, sheet, report):
    ends = [(cec("cec2017/f1"), {"a": [0.0, 0.0, 6.0], "b": [0.0, 1.0, 5.0], "c": [3.0] * 3})]
    folder = stored(tmp_path / "x", ends, 3)
    assert figures(sheet("score", folder), "Score") == [100, 100, pytest.approx(50 * 2 / 3 + 25)]
    assert figures(sheet("friedman", folder), "Mean rank") == [1.5, 1.5, 3]
    assert report(folder, "--table", "mean-sd").out.count("**2.00e+00") == 2


def test_the_order_of_runs_problems_and_variants_changes_no_figure(tmp_path):
    rng = np.random.default_rng(1)
    problems = [cec(f"cec2017/f{n}", dim) for n in (3, 4, 5) for dim in (10, 30)]
    errors = rng.integers(1, 4, (len(problems), 4, 5)) / 10

    def shuffled(folder):
        ends = [
            (problems[p], {f"v{v}": list(rng.permutation(errors[p, v])) for v in rng.permutation(4)})
            for p in rng.permutation(len(problems))
        ]
        study = study_of(stored(folder, ends, 5))
        (table,) = score(study)
        return sorted(table.rows, key=lambda row: row[0]), comparison.mean_ranks(study.cells).to_dict()

    first, *others = (shuffled(tmp_path / str(n)) for n in range(4))
    assert others == [first] * 3


@pytest.mark.parametrize(
    ("suite", "changes", "end"),
    [
        ("cec2022", {"stop_at_target": False}, {"best": 1e-9, "hit": 10}),
        ("cec2022", {}, {"best": 900.0, "hit": 10}),
        ("cec2017", {}, {"best": 900.0, "hit": 10}),
    ],
)
def test_no_score_comes_from_runs_with_another_target(tmp_path, report, suite, changes, end):
    case = cec(f"{suite}/f1") | {"acceptable_error": 1000.0} | changes
    done = report(stored(tmp_path / "x", [(case, {"a": [end], "b": [2000.0]})], 1), "--table", "score")
    assert done.status == 2 and "the competition's acceptable error, 1e-08" in done.err


@pytest.mark.parametrize(("t1", "ratio", "explained"), [(2, "12", False), (9, "-2", True)])
def test_complexity_takes_the_least_timings(tmp_path, report, t1, ratio, explained):
    folder = stored(tmp_path / "x", [(cec("cec2017/f18"), {"a": [1.0] * 3})], 3)
    cell = {"variant": "a", "problem": "cec2017/f18", "dim": 10, "seconds": 0.04}
    timings = [
        cell | {"run": 1, "t0": 0.5, "t1": t1},
        *(cell | {"run": n, "t0": 1, "t1": 20} for n in (2, 3)),
    ]
    (folder / "timings.jsonl").write_text("".join(json.dumps(line) + "\n" for line in timings))
    assert report(folder, "--table", "complexity", "--format", "csv").out.endswith(f"0.5,{t1},8,{ratio}\n")
    text = report(folder, "--table", "complexity").out
    assert "official numbering" in text and ("A negative figure" in text) == explained


def test_t0_is_the_same_at_every_dimension(tmp_path, report):
    folder = stored(tmp_path / "x", [(cec("cec2017/f18", dim), {"a": [1.0]}) for dim in (10, 30)], 1)
    run = {"variant": "a", "problem": "cec2017/f18", "run": 1, "seconds": 0.04}
    timings = [run | {"dim": 10, "t0": 2, "t1": 1}, run | {"dim": 30, "t0": 0.5, "t1": 3}]
    (folder / "timings.jsonl").write_text("".join(json.dumps(line) + "\n" for line in timings))
    sheet = report(folder, "--table", "complexity", "--format", "csv").out
    assert sheet.endswith("10,a,0.5,1,8,14\n30,a,0.5,3,8,10\n")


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
