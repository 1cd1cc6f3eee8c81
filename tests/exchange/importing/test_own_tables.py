"""The mean-sd table that `abcx report` prints comes back from each of its text formats."""

import pytest

from abcx.cli.app import app
from tests.exchange.importing.stored import cells, manifest
from tests.report.synthetic import problem, runs_of, store

FEW = ["abc", "L_SHADE 2", "50% & more"]
STUDIES = {
    "one suite and dimension": (FEW, [("cec2017/f1", 10), ("cec2017/f3", 10)]),
    "two dimensions": (FEW, [("cec2017/f1", 10), ("cec2017/f1", 30), ("cec2017/f3", 10)]),
    "a paper's suite": (FEW[:2], [("meabc/f1", 30), ("meabc/f2", 30)]),
    "named problems": (FEW[:1], [("sphere", 5), ("my_model", 5)]),
    "so wide that it is stacked and split": (
        [f"Variant{n}" for n in range(11)],
        [("cec2022/f1", 10), ("cec2022/f2", 10)],
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("format", ["markdown", "latex", "csv", "html", "terminal"])
@pytest.mark.parametrize("study", STUDIES)
def test_it_comes_back(tmp_path, imported, monkeypatch, capsys, study, format):
    variants, cases = STUDIES[study]
    problems = [problem(label, dim=dim, stop_at_target=False, acceptable_error=None) for label, dim in cases]
    records, expected = [], {}
    for row, case in enumerate(problems, 1):
        means = {variant: 100.0 * row + 10 * column for column, variant in enumerate(variants)}
        records += runs_of(
            case, **{name: [mean + n for n in (-1, -1, 0, 1, 1)] for name, mean in means.items()}
        )
        expected |= {
            f"{name} {case['label']} {case['dim']}": pytest.approx((mean, 1)) for name, mean in means.items()
        }
    folder = store(tmp_path / "own", variants, problems, records, runs=5)
    options = [] if format == "terminal" else ["--format", format]
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout.isatty", lambda: format == "terminal")
        app(["report", str(folder), "--table", "mean-sd", *options], standalone_mode=False)
    printed = capsys.readouterr().out
    assert ("\u2500" in printed) == (format == "terminal")
    done = imported({"table.txt": printed})
    assert done.exit_code == 0, done.stderr + printed[:3000]
    assert cells() == expected
    assert {row["runs"] for row in manifest()["summaries"]} == {None if format == "csv" else 5}
