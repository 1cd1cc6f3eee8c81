"""Choosing, ordering and renaming what a report shows, and the floor under its errors."""

import pytest

from tests.report.synthetic import failure, problem, runs_of, store, variant

CASES = [problem(f"s/f{n}", dim=dim, stop_at_target=False) for n in (1, 2) for dim in (2, 3)]


@pytest.fixture
def folder(tmp_path):
    ends = {"a": [1.0, 2.0], "b": [3.0, 4.0], "c, x=1": [5.0]}
    records = [run for case in CASES for run in [*runs_of(case, **ends), failure("c, x=1", case, 2)]]
    return store(tmp_path / "x", list(ends), CASES, records, runs=2)


def test_what_is_chosen_comes_in_the_order_given(folder, sheet):
    rows = sheet("summary", folder, "--variants", "B,a", "--problems", "F2,s/f1", "--dims", "3,2")
    assert [list(row.values()) for row in rows[:4]] == [[f"s/f{n}", dim, "-"] for n in "21" for dim in "32"]
    assert list(rows[0]) == ["Problem", "D", "a"]  # and no warning of a variant that is not shown


def test_ranks_and_tests_cover_what_is_shown(folder, sheet):
    ranks = sheet("friedman", folder, "--variants", "c, x=1", "--variants", "b", "--dims", "2")
    assert [(row["Variant"], row["Mean rank"], row["Losses"]) for row in ranks] == [
        ("b", "1", "2"),
        ("c, x=1", "2", ""),
    ]


def test_new_names_are_in_tables_warnings_and_figures(folder, report):
    names = ["--rename", "a=Mine,f1=Sphere", "--rename", "c, x=1=C=1, new", "--subject", "a"]
    chosen = ["--variants", "c=1, new", "--variants", "mine", "--problems", "sphere"]
    done = report(
        folder, *names, *chosen, "--table", "summary", "--figure", "convergence", "--figure-format", "svg"
    )
    assert "of Mine with" in done.out and "C=1, new on Sphere (D = 2): 1 of 2" in done.out
    picture = (folder / "figures" / "x-convergence.svg").read_text()
    assert "Mine" in picture and "Sphere" in picture
    assert "s/f" not in done.out + picture and "x=1" not in done.out + picture


def test_published_figures_follow_a_renamed_variant_and_problem(tmp_path, report):
    case = problem("meabc/f1", dim=30, budget=200_000)
    folder = store(tmp_path / "x", [variant("meabc", name="meabc"), "abc"], [case], paper="meabc")
    options = ["--published", "--rename", "meabc=M,f1=Zakharov", "--variants", "M"]
    text = report(folder, *options, "--table", "results,published").out
    assert "M (published)" in text and "94565" in text
    assert "| meabc" not in text and "| abc" not in text


def test_an_experiment_with_nothing_chosen_is_passed_over(folder, report):
    store(folder.parent / "y", ["z"], ["p"])
    done = report(folder.parent, "--variants", "z")
    assert done.status == 0 and done.out.count("### Results") == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--variants", "a,d"], "unknown variant 'd'"),
        (["--variants", ""], "unknown variant ''"),
        (["--problems", "f3"], "Choose from: f1, f2"),
        (["--dims", "10"], "Choose from: 2, 3"),
        (["--dims", "two"], "must be a whole number"),
        (["--rename", "a"], "needs both names"),
        (["--rename", "a="], "needs both names"),
        (["--rename", "d=e"], "unknown variant or problem 'd'"),
        (["--rename", "a=b"], "two variants the name 'b'"),
        (["--rename", "f1=s/f2"], "two problems"),
        (["--floor", "-1"], "never negative"),
        (["--floor", "1,5"], "ambiguous"),
        (["--two-column", "--format", "csv"], "--format latex"),
    ],
)
def test_a_bad_choice_is_refused(folder, report, arguments, message):
    done = report(folder, *arguments)
    assert (done.status, done.out) == (2, "") and message in done.err


@pytest.mark.slow
@pytest.mark.parametrize("stops", [True, False])
@pytest.mark.parametrize(
    ("label", "options", "mark"),
    [
        ("p", [], "+"),
        ("p", ["--floor", "1e-8"], "="),
        ("cec2017/f1", [], "="),
        ("cec2022/f1", ["--floor", "0"], "+"),
    ],
)
def test_errors_under_the_floor_are_equal(tmp_path, sheet, stops, label, options, mark):
    case = problem(label, acceptable_error=1e-8, stop_at_target=stops, checkpoints=[1000])
    ends = {
        v: [{"best": size * n, "hit": hit + n} for n in range(5, 10)]
        for v, size, hit in (("a", 1e-15, 9), ("b", 1e-9, 90))
    }
    folder = store(tmp_path / "x", ["a", "b"], [case], runs_of(case, **ends))
    assert sheet("rank-sum", folder, *options)[0]["b"][-1] == mark
    row, *_, ranks = sheet("mean-sd", folder, *options)
    assert (row["b test"], row["b mean"] == "0", ranks["b mean"]) == (
        mark,
        mark == "=",
        "1.5" if mark == "=" else "2",
    )
    assert (sheet("checkpoints", folder, *options)[1]["Worst"] == "0") == (mark == "=")
