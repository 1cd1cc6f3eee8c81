"""`abcx verify` as a user meets it."""

import csv
import io

import pytest
from typer.testing import CliRunner

from abcx.cli.app import app
from tests.published.made_up import case, run, stored

PROBLEMS = [case(f"meabc/f{n}", dim, 200_000, stop_at_target=True) for n, dim in ((3, 30), (7, 30), (14, 10))]


def verify(*arguments):
    return CliRunner().invoke(app, ["verify", *map(str, arguments)])


def grid(text):
    return [[field.strip() for field in line.strip("|").split("|")] for line in text.splitlines()]


@pytest.fixture
def folder(tmp_path):
    records = [run(name, problem, 0, 11_000) for name in ("=1+1", "meabc", "extra") for problem in PROBLEMS]
    return stored(tmp_path / "trial", PROBLEMS, records, names={"=1+1": "abc"}, runs=2).folder


def test_markdown_has_the_cells_the_misses_and_the_totals(folder):
    result = verify(folder)
    rows = grid(result.stdout)
    assert result.exit_code == 0
    assert ["", "", "=1+1", "100", "100", "11,000", "15,620", "0", "5.84e-06", "agrees"] in rows
    assert ["meabc/f7", "30", "=1+1", "differs", "AFE is 1.78 times lower"] in rows
    assert ["All", "", "2", "2", "2", "50%"] in rows
    for statement in (
        "worse than uniform random sampling",
        "Of the 4 with a published SD, 2 agree, and 1 by the stricter verdict.",
        "Runs a cell: 1 measured, 100 in the paper.",
        "Runs left out: 0 failed, 9 missing.",
        "=1+1 stands for the paper's abc.",
        "Not compared: extra.",
        "measures 6 of the 192 published cells",
        "10.1007/s00500-013-1032-8",
    ):
        assert statement in result.stdout


def test_csv_has_one_row_per_cell(folder):
    rows = list(csv.DictReader(io.StringIO(verify(folder, "--format", "csv").stdout)))
    assert [row["verdict"] for row in rows] == ["differs", "agrees", "agrees", "differs", *["excluded"] * 2]
    assert [rows[1][key] for key in ("variant", "problem", "dim", "published")] == [
        "'=1+1",
        "meabc/f3",
        "30",
        "15619.5",
    ]
    assert list(rows[0])[-5:] == ["experiment", "strict_verdict", "standard_errors", "sd", "published_sd"]
    assert all(row["reason"] for row in rows if row["verdict"] != "agrees")


def test_another_budget_is_never_silent(tmp_path):
    problem = PROBLEMS[0] | {"budget": 500}
    stored(tmp_path, [problem], [run("abc", problem, 1)])
    for format in ("markdown", "csv"):
        assert "run to 500 evaluations, published at 200,000" in verify(tmp_path, "--format", format).stdout


def test_a_quoted_algorithm_is_judged_if_it_ran_and_else_marked_as_published(tmp_path):
    problem = case("cec2006/g01", 13, 600_000, optimum=-15.0, stop_at_target=True)
    stored(tmp_path, [problem], [run("peso-plus", problem, -15, 90_000)], paper="sharma-pant-success")
    judged, quoted = verify(tmp_path).stdout.split("### Published only")
    assert ["cec2006/g01", "13", "peso-plus", "100", "100", "90,000", "101,532", "agrees"] in grid(judged)
    assert "101,532" not in quoted
    assert ["cec2006/g01", "13", "pso-zielinski", "52", "76,195"] in grid(quoted)


def test_totals_are_by_checkpoint(tmp_path):
    problem = case("cec2010/f1", 1000, 600_000, checkpoints=[120_000])
    marks = [{"evals": 120_000, "best": 2e7, "error": 2e7, "violation": 0}]
    stored(tmp_path, [problem], [run("mabc-fister", problem, 50, checkpoints=marks)])
    rows = grid(verify(tmp_path).stdout)
    assert ["mabc-fister", "Mean error at 120,000", "1", "0", "0", "100%"] in rows
    assert ["", "Mean error at 600,000", "0", "1", "0", "0%"] in rows


def test_a_folder_of_experiments_is_verified_as_far_as_it_can_be(folder):
    own = case("rastrigin", 30, 100)
    stored(folder.parent / "own", [own], [run("abc", own, 1)])
    result = verify(folder.parent)
    assert result.stdout == verify(folder).stdout
    assert f"Nothing is published for {folder.parent / 'own'}" in result.stderr
    for nothing in (folder.parent / "own", folder.parent / "absent"):
        result = verify(nothing)
        assert (result.exit_code, result.stdout) == (2, "")
        assert "abcx run meabc" in result.stderr


def test_an_unknown_format_is_refused(folder):
    result = verify(folder, "--format", "cvs")
    assert result.exit_code == 2
    assert "Did you mean 'csv'" in result.stderr


def test_imported_results_are_passed_over(folder, tmp_path):
    (tmp_path / "in.csv").write_text("variant,problem,dim,error\nabc,meabc/f3,30,0.5\n")
    CliRunner().invoke(app, ["import", str(tmp_path / "in.csv"), "--out", str(tmp_path / "theirs")])
    alone, both = verify(tmp_path / "theirs"), verify(tmp_path)
    assert alone.exit_code == 2 and "holds imported results" in alone.stderr
    assert both.stdout == verify(folder).stdout and "Imported results are not verified" in both.stderr


def test_irregular_runs_are_stated(tmp_path):
    records = [run("abc", PROBLEMS[0], 0, 11_000) | {"stop": "stalled"}]
    folder = stored(tmp_path / "x", PROBLEMS[:1], records).folder
    assert "Stalled runs" in verify(folder).stdout
    assert "Stalled runs" in verify(folder, "--format", "csv").stderr
