"""Tables as a journal prints them, beside the CSV, which keeps its released form."""

import html
import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from abcx.report import verdict
from abcx.report.section import Section
from abcx.report.tables.settings import BASIC_SWITCHES, NOT_BEES, usual_parts
from abcx.solver.spec import resolve
from tests.report.synthetic import failure, problem, runs_of, store, study_of, variant

pytestmark = pytest.mark.slow

QUOTED = Path(__file__).parents[2] / "store" / "fixtures" / "v2"


def cec(numbers, dims=(10,)):
    return [problem(f"cec2017/f{n}", dim=dim, acceptable_error=1e-8) for n in numbers for dim in dims]


def printed(folder, *names):
    section = Section(study_of(folder))
    section.add_tables(names)
    return section.tables


def texts(row):
    return [getattr(cell, "text", cell) for cell in row]


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    return store(tmp_path_factory.mktemp("results") / "secret", list("abc"), cec(range(3, 13), (10, 30)))


def test_a_suite_has_a_table_for_each_dimension_with_its_own_totals(suite, sheet):
    tables, rows = printed(suite, "mean-sd"), sheet("mean-sd", suite)
    assert [table.name for table in tables] == ["mean-sd", "mean-sd-d30"]
    for table, dim in zip(tables, ("10", "30"), strict=True):
        assert table.title == f"Mean (SD) of the final error (CEC 2017, D = {dim}, 5 runs)"
        assert (table.header, table.rows[0][0]) == (["Problem", "a", "b", "c"], "F3")
        own = [row for row in rows if row["D"] == dim]
        marks = [row["c test"] for row in own]
        assert table.totals[0][3] == "/".join(str(marks.count(mark)) for mark in "+=-")
        ranks = stats.rankdata([[float(row[f"{v} mean"]) for v in "abc"] for row in own], axis=1)
        assert [cell.value for cell in table.totals[1][1:]] == pytest.approx(ranks.mean(axis=0))
    assert [row["Problem"] for row in rows[-5:]] == [
        "cec2017/f12",
        "Total +",
        "Total =",
        "Total -",
        "Mean rank",
    ]


def test_no_caption_names_a_folder_and_no_note_outweighs_its_table(suite):
    names = ["mean-sd", "signed-rank", "friedman", "rank-sum", "statistics", "settings", "results"]
    for table in printed(suite, *names):
        assert "secret" not in table.title.lower()
        assert len(table.footnote) < 250


@pytest.mark.parametrize("format", ["markdown", "latex", "html"])
def test_the_shared_method_stands_once(suite, report, format):
    text = report(suite, "--table", "mean-sd,rank-sum,friedman", "--format", format).out
    for words in ("or less count as 0", "ranked by mean error", "it ranks runs by", "1,000 evaluations"):
        assert text.count(words) == 1


def test_quoted_figures_are_explained_once_and_only_where_they_show(report):
    assert report(QUOTED, "--table", "mean-sd,results,statistics").out.count("marked (quoted)") == 1
    assert "quoted" not in report(QUOTED, "--table", "targets").out


@pytest.mark.parametrize("format", ["markdown", "latex", "html"])
def test_each_quoted_entrant_has_its_citation(tmp_path, report, format):
    case = problem("cec2017/f5", dim=10, optimum=500.0, acceptable_error=1e-8, budget=100_000)
    folder = store(tmp_path / "x", ["a"], [case])
    text = report(folder, "--against", "jSO,DES", "--table", "mean-sd,score", "--format", format).out
    for cited in ("jSO (Brest et al. 2017", "DES (Jagodziński and", "A differential evolution strategy"):
        assert html.unescape(text).replace("~", " ").count(cited) == 1
    if format == "latex":  # a paper that never prints the method still cites them, under the first table
        assert text.count("Sources: jSO, Brest et~al.~2017; DES, Jagodziński and Arabas 2017.") == 1


def test_what_is_all_n_a_is_left_out_of_print_and_stays_in_csv(tmp_path, sheet):
    folder = store(tmp_path / "x", ["a", "b"], ["p", "q"], runs=1)
    results, statistics = printed(folder, "results", "statistics")
    assert [row[1] for row in results.rows[:3]] == ["ME", "AFE", "SR"]
    assert statistics.header == ["Problem", "Algorithm", "Best", "Worst", "Median", "Mean"]
    assert "t-test" not in statistics.footnote
    assert list(sheet("statistics", folder)[0])[-3:] == ["SD", "t", "Test"]


def test_the_papers_rule_is_not_printed_on_a_competition(suite, tmp_path, report, sheet):
    options = ["--table", "rank-sum,p-values", "--format", "html"]
    assert "rule" not in report(suite, *options).out.partition("<h2")[2].partition("Methods</h2>")[0]
    assert "Papers&#x27; rule" in report(store(tmp_path / "x", ["a", "b"], ["p"]), *options).out
    assert "Papers' rule" in sheet("p-values", suite)[0]


def test_friedman_says_whose_wins_it_counts_and_that_its_test_is_relative(tmp_path, sheet):
    cases = cec(range(3, 8))
    records = [
        run
        for n, case in enumerate(cases)
        for run in runs_of(case, mine=[2.0], jSO=[1.0 if n else 3.0], c=[9.0])
    ]
    folder = store(tmp_path / "x", ["mine", "jSO", "c"], cases, records, runs=1)
    ranking, pairs = printed(folder, "friedman")
    assert (ranking.header[2], texts(ranking.rows[0])[:3]) == (
        "mine wins/ties/losses",
        ["jSO", "1.20", "1/0/4"],
    )
    everywhere = [*ranking.header, ranking.footnote, pairs.title, *verdict.findings(study_of(folder))]
    assert not re.search("(?<!relative )signed-rank", " ".join(everywhere).lower())
    assert ",".join(sheet("friedman", folder)[0]) == "Variant,Mean rank,Wins,Ties,Losses,p (Holm),Test"


def test_signed_rank_equals_scipy_on_the_means_of_each_dimension(suite, sheet):
    means = [row for row in sheet("mean-sd", suite) if row["D"]]
    tests = sheet("signed-rank", suite)
    assert [(test["D"], test["Rival"]) for test in tests] == [
        (d, v) for d in ("10", "30", "All") for v in "bc"
    ]
    for test in tests:
        rows = [row for row in means if test["D"] in (row["D"], "All")]
        gaps = np.array([float(row[f"{test['Rival']} mean"]) - float(row["a mean"]) for row in rows])
        assert float(test["p"]) == pytest.approx(stats.wilcoxon(gaps).pvalue)
        assert float(test["R+"]) == stats.wilcoxon(gaps, alternative="greater").statistic
        assert float(test["R+"]) + float(test["R-"]) == len(gaps) * (len(gaps) + 1) / 2


@pytest.mark.parametrize(
    ("problems", "dims", "said"),
    [
        (5, [2], "Its p is exact."),
        (51, [2], "Its p is from the normal approximation."),
        (
            26,
            [2, 3],
            "Its p is exact, except for a normal approximation in 1 test of more than 50 problems.",
        ),
    ],
)
def test_signed_rank_says_whether_its_p_is_exact(tmp_path, problems, dims, said):
    cases = [problem(f"p{n}", dim=dim) for n in range(problems) for dim in dims]
    (table,) = printed(store(tmp_path / "x", ["a", "b"], cases, runs=1), "signed-rank")
    assert said in table.method


def test_signed_rank_over_mixed_dimensions_names_its_suite_and_has_no_column_of_them(tmp_path):
    cases = [problem("meabc/f1", dim=30), problem("meabc/f5", dim=10)]
    (table,) = printed(store(tmp_path / "x", ["a", "b"], cases), "signed-rank")
    assert table.header[0] == "Rival" and table.title.endswith("(problems of Bansal et al. 2013)")


def test_signed_rank_owns_up_to_too_few_problems(tmp_path):
    (table,) = printed(store(tmp_path / "x", ["a", "b"], cec(range(3, 8))), "signed-rank")
    assert "at least 6" in table.footnote
    assert table.header[:2] == ["Rival", "a wins/ties/losses"]


@pytest.mark.parametrize(
    ("name", "changes", "listed"),
    [
        ("abc", {}, "limit = SN \N{MULTIPLICATION SIGN} D"),
        (
            "abc",
            {"move": "eig.py:eigen_move", "scout": "none", "limit": 9, "greedy": "fitness", "c": 2},
            "eigen move, no scouts; greedy: fitness, limit = 9, c = 2",
        ),
        ("gabc", {"limit": 9}, "gbest move; limit = 9, C = 1.5"),
        (
            "l-shade",
            {},
            "initial F = 0.5, initial CR = 0.5, H = 6, p = 0.11, archive rate = 2.6, final population = 4",
        ),
    ],
)
def test_settings_are_listed_as_in_a_paper(tmp_path, name, changes, listed):
    entry = variant("a", name=name, settings=resolve(name).settings | changes)
    (table,) = printed(store(tmp_path / "x", [entry], ["p"], runs=1), "settings")
    assert table.rows[0][2] == listed


def test_settings_tell_two_forms_of_an_algorithm_apart(tmp_path):
    usual = resolve("l-shade").settings
    other = usual | {"local_search": usual["local_search"][:-1], "accept_equal": True}
    entries = [variant("a", name="l-shade", settings=usual), variant("b", name="l-shade", settings=other)]
    first, second = (row[2] for row in printed(store(tmp_path / "x", entries, ["p"]), "settings")[0].rows)
    assert "population reduction" in first and "population reduction" not in second
    assert "accept equal: no" in first and "accept equal: yes" in second


def test_what_settings_leave_unsaid_is_each_algorithms_own():
    assert BASIC_SWITCHES.items() <= resolve("abc").settings.items()
    for name in ("abc", *NOT_BEES):
        assert usual_parts(name).items() <= resolve(name).settings.items()


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("l-shade", {"start": "opposition"}, "opposition start; initial F"),
        (
            "pso",
            {"local_search": ["launch", "neighbour-guides", "ball-flight", "land"]},
            "fixed neighbourhoods",
        ),
        ("gabc", {"onlookers": "none", "scout": "none"}, "gbest move, no onlookers, no scouts"),
        ("mabc-gao", {}, "chaotic-opposition start, best-1 move"),
    ],
)
def test_settings_name_a_swapped_part_with_no_namesake_beside_it(tmp_path, name, changes, said):
    entry = variant("a", name=name, settings=resolve(name, changes).settings)
    (table,) = printed(store(tmp_path / "x", [entry], ["p"], runs=1), "settings")
    assert said in table.rows[0][2]


def test_a_warning_names_a_problem_as_its_row_does(tmp_path):
    cases = cec([3], (10, 30))
    records = [*runs_of(cases[0], a=[1.0]), failure("a", cases[1], 1)]
    (table,) = printed(store(tmp_path / "x", ["a"], cases, records, runs=1), "mean-sd")
    assert "(a on F3 (D = 30): 1 of 1)" in table.footnote


def test_the_verdict_names_whose_figures_agree_with_a_paper(tmp_path):
    case = problem("meabc/f1", dim=30, budget=200_000, acceptable_error=1e-2)
    entries = [variant("mine", name="mine.py:search"), variant("meabc", name="meabc")]
    folder = store(tmp_path / "x", entries, [case], runs=2, paper="meabc")
    (sentence,) = (finding for finding in verdict.findings(study_of(folder)) if "Bansal" in finding)
    assert "of meabc:" in sentence and "mine" not in sentence
