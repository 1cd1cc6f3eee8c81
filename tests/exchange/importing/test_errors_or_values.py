"""A suite's optima tell errors from objective values, whatever the headings say. The figures are made up."""

import pytest

import abcx
from abcx.competitions import COMPETITIONS
from abcx.exchange.importing.kinds import OPTIMA
from tests.exchange.importing.stored import cells, lines, manifest, records, second_try
from tests.exchange.importing.test_layouts import BOTH

OF_2017 = ["--suite", "cec2017", *BOTH]
VALUES = {1: 2500.5, 3: 310.5, 4: 404.5, 5: 521.5, 6: 600.5}
ERRORS = {number: value - 100 * number for number, value in VALUES.items()}


def table(heading, figures):
    return lines([["function", heading], *figures.items()], ",")


def kinds():
    return {row["of"] for row in manifest()["summaries"]}


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["cec2017", "cec2022"])
def test_the_optima_are_those_of_the_suites_that_abcx_runs(suite):
    for number in OPTIMA[suite].keys() - {COMPETITIONS[suite].withdrawn}:
        assert abcx.problem(f"{suite}/f{number}", dim=10).optimum == OPTIMA[suite][number]


@pytest.mark.parametrize(
    ("text", "options", "kind"),
    [
        (table("mean", VALUES), OF_2017, "best"),
        (table("mean", VALUES), BOTH, "best"),
        (table("mean", VALUES), [*OF_2017, "--errors"], "error"),
        (table("mean error", VALUES), OF_2017, "error"),
        (table("mean", ERRORS), OF_2017, None),
        (table("mean", {1: 1e9, 3: 1e4}), OF_2017, None),
        (table("mean fitness", ERRORS), OF_2017, "error"),
        (table("mean fitness", ERRORS), [*OF_2017, "--values"], "best"),
        (table("mean", dict.fromkeys(range(1, 10), 0)), ["--suite", "cec2013", *BOTH], None),
        (table("mean", {5: 503}), OF_2017, None),
        ("# Mean fitness\n|F|X|\n|-|-|\n|Branin|0.5|\n", BOTH, "best"),
        ("CEC 2013\n" + table("mean", {1: -1400, 2: 5000}), BOTH, "best"),
    ],
)
def test_the_kind_of_a_summary(imported, text, options, kind):
    assert imported(text, *options).exit_code == 0
    assert kinds() == {kind}


@pytest.mark.parametrize(
    ("heading", "figures", "measure", "said"),
    [
        ("best", ERRORS, "error", "10.5 is below the optimum in CEC 2017, so all are taken as errors"),
        ("result", VALUES, "best", "so all are taken as objective values"),
        ("error", VALUES, "error", "Warning: no error of X is below its optimum"),
    ],
)
def test_the_kind_of_runs_is_stored_and_said(imported, heading, figures, measure, said):
    assert said in imported(table(heading, figures), *OF_2017).stderr
    assert [run[measure] for run in records()] == list(figures.values())


@pytest.mark.parametrize(
    "text", ["problem,loss\nBranin,0.5\n", "objfname,Iter1,Iter2\nBranin,9,0.5\nBranin,8,0.5\n"]
)
def test_nevergrad_and_evolopy_write_values(imported, text):
    imported(text, *BOTH)
    assert records()[0]["best"] == 0.5 and "error" not in records()[0]


def test_one_misprint_does_not_turn_values_into_errors(imported):
    done = imported(table("mean", VALUES | {7: 72.5}), *OF_2017)
    assert "row 7: 72.5 is below the optimum" in done.stderr
    second_try(done)
    assert kinds() == {"best"}


def test_a_negative_error_among_errors_is_not_offered_as_a_value(imported):
    done = imported(table("mean", ERRORS | {7: -3.5}), *OF_2017)
    assert done.exit_code == 2 and "row 7: -3.5 is negative" in done.stderr
    assert "--values" not in done.stderr


@pytest.mark.parametrize(
    ("figures", "options", "errors"),
    [
        ({"F12017": 100.5, "F22017": 203.5}, [], {"f1": 0.5, "f3": 3.5}),
        ({"F102017": 1300}, [], {"f11": 300}),
        ({5: 560}, ["--suite", "cec2024"], {"f6": 60}),
    ],
)
def test_values_whose_optima_follow_the_new_numbers_become_errors(imported, figures, options, errors):
    imported(table("fitness", figures), *BOTH, *options)
    assert cells() == {f"X cec2017/{name} 10": [error] for name, error in errors.items()}


def test_both_flags_at_once_are_refused(imported):
    assert "contradict" in imported(table("mean", VALUES), "--values", "--errors").stderr


@pytest.mark.parametrize("files", ["CEC2014\n" + table("mean", ERRORS), {"cec14.csv": table("mean", ERRORS)}])
def test_a_titles_suite_is_noted_and_leaves_the_names(imported, files):
    assert "CEC 2017" not in imported(files, *BOTH).stderr
    first = manifest()["problems"][0]
    assert (first["label"], first["definition"]["suite"]) == ("f1", "cec2014")


def test_two_suites_tell_problems_apart(imported):
    imported("CEC2017\nF,DE\nF1,1.5\n\nCEC2022\nF,DE\nF1,2.5\n", "--dim", "10")
    assert cells() == {"DE cec2017/f1 10": (1.5, None), "DE cec2022/f1 10": (2.5, None)}


def test_a_name_that_the_suite_lacks_gets_a_warning(imported):
    assert "no optimum is known for H1" in imported(table("mean", {"H1": 301.5}), *OF_2017).stderr


def test_a_title_alone_only_warns_of_the_numbering(imported):
    done = imported("CEC 2017\n" + table("mean", {2: 1.5, 29: 2.5}), *BOTH)
    assert done.exit_code == 0 and "--suite cec2024" in done.stderr
