"""Imported results in reports: pooled with any others, and with nothing made up."""

import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

from abcx.cli.app import app
from abcx.competitions import COMPETITIONS
from tests.report.synthetic import drawn, failure, problem, runs_of, store, variant

pytestmark = pytest.mark.slow

F3 = problem("s/f3", optimum=300.0, stop_at_target=False)
F4 = problem("s/f4", optimum=400.0, stop_at_target=False)


def table(column, ends, label="X", case="F3"):
    rows = (f"{label},{case},2,{run},{end}\n" for run, end in enumerate(ends, 1))
    return f"variant,problem,dim,run,{column}\n" + "".join(rows)


@pytest.fixture
def own(tmp_path):
    records = [
        run for case in (F3, F4) for run in runs_of(case, a=[case["optimum"] + n for n in (1, 2, 3, 4, 5)])
    ]
    return store(tmp_path / "own", ["a"], [F3, F4], records)


def abcx(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def test_exported_and_imported_again_the_rank_sum_table_is_the_same(tmp_path, imported):
    cases = [
        problem("Raced"),
        problem("cec2017/f1", acceptable_error=1e-8),
        problem("walled", constrained=True, stop_at_target=False, cycles=100, checkpoints=[10]),
        problem("profit", optimum=None, acceptable_error=None, maximize=True),
    ]
    variants = list(map(variant, ["a", "=1+1", 'b, "c"']))
    records = list(drawn(variants, cases, 8))
    for record in records[18:21]:
        record |= {"violation": 0.5 * record["run"], "success": False, "success_evals": None}
    records[-1] = failure(variants[-1]["label"], cases[-1], 8)
    folder = store(tmp_path / "first" / "x", variants, cases, records, runs=8)
    assert imported(abcx("export", folder), out="x").exit_code == 0
    options = ["--table", "rank-sum,p-values,friedman,results,checkpoints"]
    again = re.sub(" The files of .*? left out.", "", abcx("report", "x", *options))
    assert again == abcx("report", folder, *options)


@pytest.mark.parametrize("suite", COMPETITIONS)
def test_a_competitions_files_come_back_with_the_same_score(tmp_path, suite):
    budget = COMPETITIONS[suite].budgets[10]
    marks = COMPETITIONS[suite].marks(10, budget)
    case = problem(f"{suite}/f1", dim=10, budget=budget, checkpoints=marks, acceptable_error=1e-8)
    ends = {
        "a": [{"best": 0.0, "hit": 50 + n} for n in range(4)],
        "b": [1.0, 2.0, 3.0, {"best": 1e-9, "hit": 9}],
    }
    folder = store(tmp_path / "first" / "x", list(ends), [case], runs_of(case, **ends), runs=4)
    abcx("export", folder, "--format", "cec")
    abcx("import", folder / "cec", "--out", tmp_path / "x")
    options = ["--table", "score,mean-sd,checkpoints"]
    assert abcx("report", tmp_path / "x", *options) == abcx("report", folder, *options)


@pytest.mark.parametrize(("column", "offset"), [("error", 0), ("best", 300)])
@pytest.mark.parametrize("first", [True, False])
def test_errors_and_values_pool_under_the_suites_name(own, imported, sheet, column, offset, first):
    imported(table(column, [offset + n for n in (6, 7, 7, 8, 8)]))
    row = sheet("mean-sd", *(["out", own] if first else [own, "out"]), "--subject", "a")[0]
    assert (row["Problem"], float(row["X mean"]), row["X test"], row["a mean"]) == ("s/f3", 7.2, "+", "3")


def test_what_the_files_lack_reads_n_a_and_the_caption_says_why(own, imported, report, sheet):
    imported(table("error", [0, 1]) + table("error", [2, 3], case="f4"))
    rows = {row["Measure"]: row["X"] for row in sheet("results", own, "out", "--problems", "f3")}
    assert (rows["SR"], rows["AFE"]) == ("50", "")
    assert {row["X"] for row in sheet("performance-index", own, "out")} == {""}
    assert sheet("success", own, "out")[1]["SP"] == ""
    assert "The files of X have no counts of evaluations" in report(own, "out", "--table", "results").out


def test_successes_without_counts_are_not_ranked_by_speed(tmp_path, imported, sheet):
    case = problem("p")
    ends = {"a": [{"best": 9e-6, "hit": 10 + n} for n in range(5)], "b": [{"best": 0.0, "hit": 99}] * 5}
    folder = store(tmp_path / "own", list(ends), [case], runs_of(case, **ends))
    imported(table("error", [1e-20] * 5, case="P"))
    row = sheet("rank-sum", folder, "out")[0]
    assert (row["b"], row["X"]) == ("1.00 +", "0.50 =")


@pytest.mark.parametrize(
    ("figures", "options", "mark"),
    [
        ("20.0,1.0", ["--runs", "30"], "+"),
        ("320.0,1.0", ["--runs", "30", "--values"], "+"),
        ("20.0,1.0", [], ""),
        ("3e2,0", ["--runs", "30", "--values"], "="),  # printed so coarsely that it could be 303
    ],
)
def test_a_summary_is_quoted_and_gets_only_the_test_that_it_allows(
    own, imported, sheet, report, figures, options, mark
):
    imported(f"variant,problem,dim,mean,sd\nA,f3,2,{figures}\n", *options)
    row = sheet("mean-sd", own, "out")[0]
    assert (row["A (quoted) mean"], row["A (quoted) test"]) == ("0" if mark == "=" else "20", mark)
    assert "a quoted summary has no runs" in report(own, "out", "--table", "rank-sum").err
    assert "B (quoted)" in report(own, "out", "--rename", "A (quoted)=B").out


@pytest.mark.parametrize(
    ("text", "options", "remark"),
    [
        (table("error", [1]), ["--budget", "5e3"], "1,000 against 5,000"),
        (table("error", [1], case="f9"), [], "no other experiment has any of its problems"),
        (table("error,evals", ["1,9000"]), [], "more evaluations than the budget"),
        ("variant,problem,dim,mean\nA,f3,2,301\nA,f4,2,4e9\n", [], "look like objective values"),
        (table("best", [1]), [], "Values of X pass the optimum"),
        ("variant,problem,dim,mean\nA,f3,2,1\n", ["--values"], "Values of A (quoted) pass the optimum"),
    ],
)
def test_an_unfair_comparison_is_named(own, imported, report, text, options, remark):
    imported(text, *options)
    done = report(own, "out", "--table", "mean-sd")
    assert done.status == 0 and remark in done.out + done.err


@pytest.mark.parametrize(("title", "joins"), [("CEC 2017", True), ("CEC 2014", False)])
def test_a_titles_suite_joins_no_other(tmp_path, imported, report, title, joins):
    case = problem("cec2017/f3")
    folder = store(tmp_path / "own", ["a"], [case], runs_of(case, a=[1.0, 2.0]))
    imported(f"{title}\n{table('error', [1, 2])}")
    done = report(folder, "out", "--table", "mean-sd")
    assert ("no other experiment has any of its problems" in done.out + done.err) != joins


def test_imports_of_one_label_add_up_unless_they_are_the_same(own, imported, report):
    for out, ends in (("one", [1, 2]), ("same", [1, 2]), ("more", [3])):
        imported(table("error", ends), out=out)
    assert "3 runs of X" in report(own, "one", "same", "more", "--table", "mean-sd").out


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "folders", ["own errors values means", "means own", "errors", "values", "means", "means errors"]
)
def test_every_table_and_figure_copes_and_labels_stay_text(own, imported, report, monkeypatch, folders):
    monkeypatch.setattr("abcx.report.figures.canvas.saved", lambda figure, format: b"")  # the slow part
    imported(table("error", [0, 1], "<i>E") + table("error", [0, 0], "F", "<i>"), out="errors")
    imported(table("best", [301, 302], "<i>V"), out="values")
    imported("problem,dim,<i>Q,R\nf3,2,1 (2),3 (0)\nf4,2,5 (1),3\n", out="means")
    done = report(*folders.split(), "--table", "all", "--figure", "all", "--format", "html")
    assert done.status == 0, done.err
    assert "&lt;i&gt;" in done.out and not re.search(r"<i>|\b(nan|None)\b", done.out)


def test_the_stored_example_of_format_2_opens(sheet):
    row = sheet("mean-sd", Path(__file__).parents[1] / "store" / "fixtures" / "v2")[0]
    assert (row["Problem"], row["DE mean"], row["GA (quoted) mean"]) == ("cec2017/f5", "2", "12.5")


def test_an_export_of_imported_runs_adds_nothing_to_them(imported):
    imported(table("error", [1.5]))
    assert abcx("export", "out").splitlines()[1] == "X,f3,2,1,,,1.5,,,,,,,,ok,"


@pytest.mark.parametrize(("dim", "said"), [(2, "could be s/f3 or t/f3"), (5, "takes f3 as s/f3")])
def test_a_bare_name_must_fit_one_problem_at_its_dimension(tmp_path, imported, report, dim, said):
    imported(table("error", [1]))
    folder = store(tmp_path / "own", ["a"], [F3, problem("t/f3", dim=dim)])
    assert said in report(folder, "out", "--table", "mean-sd").err


def test_a_problem_with_its_title_is_matched_and_one_that_matches_nothing_is_named(own, imported, report):
    imported("F,X\nF3 (Zakharov),1 (2)\nC4,3 (4)\n", "--dim", "2")
    said = report(own, "out", "--table", "mean-sd").err
    assert "takes F3 (Zakharov) as s/f3." in said and "Only out has C4." in said


def test_an_experiment_that_a_choice_leaves_out_is_named(own, imported, report):
    imported(table("error", [1, 2]), "--budget", "7")
    assert f"none of the chosen variants and problems: {own}." in report(own, "out", "--problems", "f3").err


def test_means_are_not_exported_as_an_empty_table_of_runs(imported):
    imported("F,X\nF3,1 (2)\n", "--dim", "2")
    done = CliRunner().invoke(app, ["export", "out"])
    assert done.exit_code == 2 and "no runs to export" in done.stderr


@pytest.fixture
def cec_run(tmp_path):
    """Errors of 1.234 on cec2017's f1 and f3."""
    problems = [problem(f"cec2017/f{n}", dim=10, acceptable_error=1e-8) for n in (1, 3)]
    records = [run for case in problems for run in runs_of(case, a=[1.234] * 5)]
    return store(tmp_path / "own", ["a"], problems, records)


def test_a_mean_within_a_quoted_ones_rounding_ties_in_score_rank_and_bold(cec_run, imported, sheet, report):
    means = [f"{v},f{n},10,{mean},0.1\n" for v, mean in (("X", "1.2"), ("Y", "1.24")) for n in (1, 3)]
    imported("variant,problem,dim,mean,sd\n" + "".join(means))
    assert [row["SR"] for row in sheet("score", cec_run, "out", "--variants", "a,Y")] == ["0.2", "0.4"]
    a, x = sheet("score", cec_run, "out", "--variants", "a,X")
    assert (a["Score"], x["Score"]) == ("100", "100")
    assert "**" not in report(cec_run, "out", "--variants", "a,X", "--table", "mean-sd").out.partition("|")[2]


def test_the_withdrawn_function_is_in_no_ranking(cec_run, imported, sheet, report):
    for label, errors in (("X", (2, 9, 2)), ("Y", (3, 8, 3)), ("Z", (4, 7, 4))):
        rows = [f"{label},cec2017/f{n},10,1,{error}\n" for n, error in enumerate(errors, 1)]
        imported("variant,problem,dim,run,error\n" + "".join(rows), out=label)
    said = report(cec_run, "X", "Y", "Z", "--table", "friedman").err
    assert "Only X, Y and Z have cec2017/f2, which the competition withdrew" in said
    assert [row["Mean rank"] for row in sheet("friedman", "X", "Y", "Z")] == ["1", "2", "3"]
    assert [row["SR"] for row in sheet("score", "X", "Y", "Z")] == ["0.2", "0.4", "0.6"]
    for name in ("friedman", "score"):
        done = report("X", "Y", "Z", "--table", name)
        assert "which CEC 2017 withdrew" in done.out and "Left out" not in done.out and "Only" not in done.err


def test_names_that_differ_only_in_case_are_two_columns(own, imported, sheet):
    imported(table("error", [1, 3], "MeABC") + table("error", [5, 7], "MEABC"))
    row = sheet("mean-sd", own, "out")[0]
    assert (float(row["MeABC mean"]), float(row["MEABC mean"])) == (2, 6)


def test_files_of_cec_2024_pool_with_those_of_2017(imported, sheet):
    imported({"A_3_10.txt": "1 3\n" * 14}, out="old")
    imported({"B_F2_D10.txt": "5 7\n" * 1000 + "100000 100000\n"}, out="new")
    row = sheet("mean-sd", "old", "new")[0]
    assert (row["Problem"], float(row["A mean"]), float(row["B mean"])) == ("cec2017/f3", 2, 6)
    assert len(sheet("checkpoints", "old", "new")) == 2 * 14
