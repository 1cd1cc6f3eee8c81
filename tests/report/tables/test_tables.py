"""What the tables say, above all of awkward experiments."""

import math
import re
import subprocess
import sys

import pytest

from abcx import report as api
from abcx.report import tables, verdict
from abcx.report.figures.ranks import critical_difference
from abcx.report.names import TABLE_NAMES
from abcx.report.study import Study
from abcx.report.table import TableCell
from abcx.report.tables import cells
from abcx.store import open_experiment
from tests.report.synthetic import drawn, failure, problem, runs_of, store, study_of, swept, variant

P = problem("p")
OPEN = problem(
    "profit", optimum=None, acceptable_error=None, maximize=True, definition={"function": "m.py:f"}
)
WALLED = problem("walled", constrained=True, stop_at_target=False, checkpoints=[100], cycles=100)
CEC = [
    problem(
        f"cec2010/f{n}", dim=1000, budget=3_000_000, acceptable_error=None, category=c, checkpoints=[120_000]
    )
    for n, c in ((1, "I"), (4, "II"), (5, "II"))
]


def lines(rows, key="Measure"):
    return {row[key]: row for row in rows}


def test_results_and_summary(tmp_path, sheet, report):
    ends = {"a": [{"best": 0.0, "hit": 100}, 4.0], "b": [{"best": 0.0, "hit": 300}, 1.0]}
    folder = store(tmp_path / "x", ["a", "b"], [P], runs_of(P, **ends), runs=2)
    found = lines(sheet("results", folder))
    assert {name: float(row["a"]) for name, row in found.items()} == pytest.approx(
        {"SD": math.sqrt(8), "ME": 2, "AFE": 550, "SR": 50}
    )
    assert re.findall(r"\*\*(.+?)\*\*", report(folder, "--table", "results").out) == [
        "7.07e-01",
        "5.00e-01",
        "550",
    ]
    assert [(row["Problem"], row["b"]) for row in sheet("summary", folder)] == [
        ("p", "+"),
        ("Total +", "1"),
        ("Total -", "0"),
    ]
    assert sheet("summary", folder, "--subject", "B")[0]["a"] == "-"


def test_entries_that_print_the_same_are_marked_alike():
    marked = cells.mark_best([cells.error(1.001), cells.error(1.002), cells.error(2.0), cells.ABSENT])
    assert [cell.best for cell in marked] == [True, True, False, False]
    assert not any(cell.best for cell in cells.mark_best([TableCell("1", 1.0)] * 3))


def test_infeasible_results_are_shown_as_such_and_never_win(tmp_path, sheet, report):
    out = {"best": 0.0, "violation": 2.0}
    records = runs_of(WALLED, never=[out, out], once=[1.0, out], always=[7.0, 9.0])
    folder = store(tmp_path / "x", ["never", "once", "always"], [WALLED], records, runs=2)
    found = lines(sheet("values", folder), "Variant")
    assert {found["never"][name] for name in ("Best", "Worst", "Median", "Mean")} == {"infeasible"}
    assert (found["once"]["Best"], found["once"]["Worst"], found["once"]["Infeasible"]) == (
        "1",
        "infeasible",
        "1",
    )
    assert re.search(
        r"ME +\| +infeasible \| +1.00e\+00 \| +\*\*8.00e\+00", report(folder, "--table", "results").out
    )
    assert re.search(r"once +\| +\*\*1\*\*", report(folder, "--table", "values").out)
    assert lines(sheet("best-point", folder), "Quantity")["f(x)"]["never"].startswith("infeasible")
    assert [row["Variant"] for row in sheet("friedman", folder)] == ["always", "once", "never"]


def test_a_maximised_problem_with_no_optimum(tmp_path, sheet):
    folder = store(
        tmp_path / "x",
        ["a", "b"],
        [OPEN],
        runs_of(OPEN, a=[8.0, 9.0, 9.0, 10.0], b=[1.0, 2.0, 2.0, 3.0]),
        runs=4,
    )
    assert list(lines(sheet("results", folder))) == ["SD", "Mean"]
    a, b = sheet("values", folder)
    assert (a["Best"], a["Worst"], b["Test"]) == ("10", "8", "+")
    assert sheet("summary", folder)[0]["b"] == "+"
    assert [row["a"] for row in sheet("best-point", folder)] == ["10", "4", "4", "4.125"]
    assert "The best points found" in api.summary(folder)


def test_failed_and_missing_runs_are_on_every_table(tmp_path, report, sheet):
    records = [*runs_of(P, a=[1.0, 3.0], b=[2.0]), failure("a", P, 3), failure("c", P, 1)]
    folder = store(tmp_path / "x", ["a", "b", "c"], [P], records, runs=3)
    for table in report(folder).out.split("### ")[1:-1]:
        assert "2 of 9 (a on p: 1 of 3; c on p: 1 of 3)" in table
        assert "4 of 9 (b on p: 2 of 3; c on p: 2 of 3)" in table
    rows = sheet("results", folder)
    assert (lines(rows)["ME"]["a"], rows[0]["Warning"][:11]) == ("2", "Failed runs")


def test_a_cell_that_was_never_planned_is_not_missing(tmp_path, report):
    q = problem("q")
    planned = [{"variant": v, "problem": p, "dim": 2, "runs": 1} for v, p in ("ap", "aq", "bp")]
    records = runs_of(P, a=[1.0], b=[2.0]) + runs_of(q, a=[1.0])
    text = report(store(tmp_path / "x", ["a", "b"], [P, q], records, runs=1, planned=planned)).out
    assert "Missing" not in text
    assert "Left out, as some algorithm has no result there: 1 problem." in text


def test_a_summary_with_no_finished_run_says_so(tmp_path):
    assert "Failed runs" in api.summary(store(tmp_path / "x", ["a"], [P], [failure("a", P, 1)], runs=1))


def degenerate():
    both = [problem(name, checkpoints=[10]) for name in "pq"]
    solved, out = {"best": 0.0, "hit": 1}, {"best": 1.0, "violation": 1.0}

    def everywhere(**ends):
        return list(ends), both, [run for case in both for run in runs_of(case, **ends)]

    yield "one run", everywhere(a=[1.0], b=[2.0], c=[solved])
    yield "one variant", everywhere(a=[1.0, solved])
    yield "all equal, SR 0", everywhere(a=[1.0] * 3, b=[1.0] * 3, c=[1.0] * 3)
    yield "ME 0", everywhere(a=[solved] * 3, b=[solved] * 3, c=[solved] * 3)
    yield "unequal counts", everywhere(a=[1.0, 2.0, solved], b=[3.0])
    yield "infinite", everywhere(a=[math.inf] * 2, b=[1.0, math.inf], c=[1e-300, 1e300])
    yield "infeasible", everywhere(a=[out] * 2, b=[out] * 2)
    yield "no shared problem", (["a", "b"], both, runs_of(both[0], a=[1.0]) + runs_of(both[1], b=[solved]))
    mixed = [P, OPEN, WALLED]
    yield "mixed", (["a", "b"], mixed, list(drawn([variant("a"), variant("b")], mixed, 3)))


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", [pytest.param(case, id=name) for name, case in degenerate()])
def test_a_degenerate_experiment_gives_sensible_tables_and_figures(tmp_path, report, monkeypatch, case):
    monkeypatch.setattr("abcx.report.figures.canvas.saved", lambda figure, format: b"")  # the slow part
    done = report(
        store(tmp_path / "x", *case, runs=3), "--table", "all", "--figure", "all", "--format", "html"
    )
    assert done.status == 0, done.err
    assert "Results on each problem" in done.out
    assert not re.search(r"\b(nan|None)\b", done.out)


@pytest.mark.parametrize(("runs", "warned"), [(3, True), (4, False)])
def test_the_rank_sum_table_owns_up_to_too_few_runs(tmp_path, report, runs, warned):
    folder = store(tmp_path / "x", ["a", "b"], [P], runs_of(P, a=[1.0] * runs, b=[1.0] * runs), runs=runs)
    assert ("too few runs" in report(folder, "--table", "rank-sum").out) == warned


@pytest.mark.parametrize(("problems", "warned"), [(6, True), (7, False)])
def test_signed_rank_tests_own_up_to_too_few_problems(tmp_path, problems, warned):
    cases = [problem(f"p{n}") for n in range(problems)]
    records = [run for case in cases for run in runs_of(case, a=[1.0], b=[2.0], c=[3.0])]
    study = study_of(store(tmp_path / "x", list("abc"), cases, records, runs=1))
    ranking, pairs = tables.build(study, "friedman")
    (diagram,) = critical_difference(study)
    for text in (
        ranking.footnote,
        pairs.footnote,
        " ".join(diagram.notes),
        " ".join(verdict.findings(study)),
    ):
        assert ("too few problems" in text and "at least 7" in text) == warned
    assert pairs.rows[0][1].text.endswith("=") == warned


@pytest.mark.parametrize(
    ("stated", "end", "warned"),
    [
        ({}, {"best": -5.0}, True),
        ({"optimum": 1e6}, {"best": 1e6 - 1}, True),
        ({"optimum": 0.5, "maximize": True}, {"best": 0.51}, True),
        ({"maximize": True}, {"best": -5.0}, False),
        ({}, {"best": -5.0, "violation": 1.0}, False),
        ({}, {"best": -9e-6}, False),
        ({"acceptable_error": None}, {"best": -1e-11}, False),
        ({"optimum": -1.0316}, {"best": -1.0316285}, False),
    ],
)
def test_an_optimum_that_the_runs_beat_is_called_wrong(tmp_path, stated, end, warned):
    case = problem("p", **stated)
    study = study_of(store(tmp_path / "x", ["a"], [case], runs_of(case, a=[end]), runs=1))
    (table,) = tables.build(study, "results")
    assert (f"beat the stated optimum (p: {end['best']:g} against" in table.footnote) == warned
    assert len(table.warnings) == warned


@pytest.mark.parametrize(
    ("hits", "ending"),
    [
        ((2, 2), "in all of its runs."),
        ((0, 0), "in none of its runs."),
        ((1, 1), "in 50% of its runs."),
        ((2, 1), "in 75% of its runs: always on 1 problem and sometimes on 1 problem."),
    ],
)
def test_the_verdict_names_only_what_happened(tmp_path, hits, ending):
    cases, solved = [P, problem("q")], {"best": 0.0, "hit": 9}
    records = [
        r
        for case, n in zip(cases, hits, strict=True)
        for r in runs_of(case, a=[solved] * n + [1.0] * (2 - n))
    ]
    study = study_of(store(tmp_path / "x", ["a"], cases, records, runs=2))
    assert verdict.findings(study) == [f"a reaches the target {ending}"]


@pytest.mark.parametrize(("runs", "rates"), [(2, ["50", "100"]), (3, ["33.3", "100.0"])])
def test_success_rates_share_their_decimals(tmp_path, runs, rates):
    solved = {"best": 0.0, "hit": 9}
    records = runs_of(P, a=[solved] + [1.0] * (runs - 1), b=[solved] * runs)
    (table,) = tables.build(study_of(store(tmp_path / "x", ["a", "b"], [P], records, runs=runs)), "results")
    assert [cell.text for cell in table.rows[-1][3:]] == rates


@pytest.mark.parametrize("format", ["markdown", "latex"])
def test_reconstructions_are_named_once(tmp_path, report, format):
    variants = ["abc", *(variant(label, name="gabc", reconstruction=True) for label in ("gabc", "mine"))]
    folder = store(tmp_path / "x", variants, ["p"], runs=1)
    text = report(folder, "--table", "results,summary", "--format", format).out
    assert text.count("reconstructed") == 1
    assert "gabc and gabc (the basis of mine) were reconstructed" in text


@pytest.mark.slow
def test_every_table_can_be_asked_for(tmp_path, report):
    case = problem("meabc/f1", dim=30, budget=200_000, checkpoints=[10])
    axis = [{"label": "abc", "name": "limit", "values": ["1"]}]
    variants = [variant("abc", swept={"limit": "1"}), variant("gabc", name="gabc")]
    folder = store(tmp_path / "x", variants, [case], runs=2, paper="meabc", sweep=axis)
    assert [name for name in TABLE_NAMES if report(folder, "--table", name).status] == ["score", "complexity"]


def test_quoted_comparators_are_ranked_and_marked_as_published(tmp_path, sheet):
    records = [run for case in CEC for run in runs_of(case, **{"mabc-fister": [1e9]})]
    folder = store(tmp_path / "x", ["mabc-fister"], CEC, records, runs=1, paper="fister")
    points = lines(sheet("points", folder), "Variant")
    assert list(points) == [
        "mabc-fister",
        *(f"{name} (published)" for name in ("decc-g", "decc-g-star", "mlcc")),
    ]
    assert [points["mabc-fister"][name] for name in ("Class I", "Class II", "Total")] == ["12", "37", "49"]
    assert len(sheet("friedman", folder)) == 4
    assert list(sheet("results", folder, "--no-published")[0])[3:] == ["mabc-fister"]
    early = sheet("checkpoints", folder, "--published")[1]
    assert (early["Variant"], early["Evaluations"], early["Mean"]) == (
        "mabc-fister (published)",
        "120000",
        "16500000",
    )


def test_published_figures_need_the_papers_protocol(tmp_path, sheet, report):
    def run_at(budget):
        case = problem("meabc/f1", dim=30, budget=budget)
        return store(tmp_path / str(budget), ["meabc"], [case], runs=2, paper="meabc")

    afe = lines(sheet("results", run_at(200_000), "--published"))["AFE"]
    assert (list(afe)[3:], afe["meabc (published)"]) == (["meabc", "meabc (published)"], "94564.52")
    text = report(run_at(2000), "--published", "--table", "results").out
    assert "(published)" not in text
    assert "No figures of Bansal" in text


def test_success_and_cycles(tmp_path, sheet):
    ends = {"a": [{"best": 0.0, "hit": 100}, 1.0], "b": [{"best": 0.0, "hit": 400}] * 2, "c": [1.0, 1.0]}
    folder = store(tmp_path / "x", list(ends), [WALLED], runs_of(WALLED, **ends), runs=2)
    a, b, c = sheet("success", folder)
    assert (a["Mean"], a["SP"], b["AR"], c["SP"], c["AR"]) == ("100", "200", "75", "inf", "")
    assert [row["b"] for row in sheet("cycles", folder)] == ["40", "100", "75", "75"]


@pytest.mark.parametrize(("target", "measures"), [(1e-5, ["SR", "AFE"]), (None, ["ME", "SD"])])
def test_a_sweep_names_its_best_value(tmp_path, sheet, target, measures):
    case = problem("p", acceptable_error=target)
    ends = {"0.1": [2.0], "0.30": [{"best": 0.0, "hit": 10 if target else None}], "1": [1.0]}
    folder = swept(tmp_path / "x", {"pr": list(ends)}, [case], records=runs_of(case, **ends), runs=1)
    assert list(lines(sheet("sweep", folder))) == measures
    assert "Best: pr=0.30 (" in api.summary(folder)


def test_a_large_grid_has_a_row_for_each_setting(tmp_path, sheet):
    rows = sheet("sweep", swept(tmp_path / "x", {"pr": list("1234"), "c": list("5678")}, ["p"], runs=1))
    assert (len(rows), rows[1]["Setting"]) == (16, "pr=1, c=6")


def test_the_config_chooses_the_default_tables(tmp_path, report):
    folder = store(tmp_path / "x", ["a", "b"], ["p"], tables=["acceleration"])
    assert report(folder).out == api.summary(folder) == report(folder, "--table", "acceleration").out


def test_a_run_that_suits_none_of_its_configs_tables_shows_its_results(tmp_path):
    assert api.summary(store(tmp_path / "x", ["a"], ["p"], tables=["summary"])).startswith("### Results")


def test_the_summary_loads_nothing_slow(tmp_path):
    folder = store(tmp_path / "x", ["a", "b"], [P, OPEN])
    script = (
        "import sys, abcx.report; assert 'pandas' not in sys.modules; abcx.report.summary(sys.argv[1]);"
        "print({'scipy', 'matplotlib', 'jinja2', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, folder], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("p", "text"),
    [(0.0498, "0.0498"), (0.049996, "0.049996"), (0.05, "0.050"), (0.0503, "0.0503"), (0.2, "0.200")],
)
def test_a_printed_p_is_on_the_side_of_its_verdict(p, text):
    assert cells.p_value(p).text == text


@pytest.mark.parametrize(
    ("variants", "problems", "exact", "rough"), [(3, 3, 1, 0), (9, 3, 0, 1), (3, 16, 1, 0), (9, 24, 0, 0)]
)
def test_friedman_says_how_good_its_p_is(tmp_path, variants, problems, exact, rough):
    cases = [problem(f"p{n}", acceptable_error=None) for n in range(problems)]
    folder = store(tmp_path / "x", list("abcdefghi"[:variants]), cases, runs=1)
    note = tables.build(study_of(folder), "friedman")[0].footnote
    assert ("exact p" in note, "rough" in note) == (exact, rough)


@pytest.mark.parametrize(
    ("stop", "warning"),
    [("stalled", "Stalled runs"), ("time", "ended by max_time"), ("patience", "had stopped improving")],
)
def test_runs_that_were_cut_short_are_on_every_table(tmp_path, report, stop, warning):
    case = problem("meabc/f1", dim=30, budget=200_000)
    records = runs_of(case, meabc=[1.0, 3.0], abc=[2.0, 4.0])
    records[0]["stop"] = stop
    folder = store(tmp_path / "x", ["meabc", "abc"], [case], records, runs=2, paper="meabc")
    shown = report(folder, "--table", "all").out.split("### ")[1:-1]
    assert len(shown) > 10
    assert all(warning in table and "1 of 4 (meabc on f1: 1 of 2)" in table for table in shown)


def test_evaluations_that_timed_out_are_counted(tmp_path):
    experiment = open_experiment(store(tmp_path / "x", ["a"], [P], runs=3))
    experiment.runs["timeouts"] = [2, None, 5]
    runs, evaluations = Study([experiment]).warnings
    assert "timed out: 2 of 3" in runs and evaluations.endswith(": 7.")
