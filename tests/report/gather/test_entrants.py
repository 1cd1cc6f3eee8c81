"""`--against`: the CEC 2017 entrants beside results that followed the protocol."""

import numpy as np
import pandas as pd
import pytest

from abcx import published
from abcx.competitions import CEC2017
from abcx.config.run_options import DECIDING_KEYS, FUNCTION_KEYS
from abcx.published import entrants
from tests.exchange.conftest import imported  # noqa: F401
from tests.report.synthetic import problem, runs_of, store

FUNCTIONS = [1, *range(3, 31)]


def official(function, dim=10, **changes):
    rules = {"dim": dim, "optimum": 100.0 * function, "acceptable_error": 1e-8, "budget": 10_000 * dim}
    return problem(f"cec2017/f{function}", **rules) | changes


def results(folder, problems, error=1e7, hit=None):
    ends = [(case, {"best": case["optimum"] + error, "hit": hit}) for case in problems]
    return store(
        folder, ["mine"], problems, [r for case, end in ends for r in runs_of(case, mine=[end])], runs=1
    )


def test_every_entrant_has_every_problem_and_jso_is_as_its_authors_files_have_it():
    rows = entrants.summaries()
    assert set(rows) == {
        (name, f, dim) for name in entrants.CITATIONS for f in FUNCTIONS for dim in CEC2017.budgets
    }
    assert (rows["jSO", 22, 30]["mean"], rows["jSO", 22, 30]["rounding"]) == (100, pytest.approx(5e-4))
    other_copy = published.table("cec2017-de").query("variant == 'jso'")
    ours = [rows["jSO", int(row.problem[9:]), row.dim]["mean"] for row in other_copy.itertuples()]
    assert ours == pytest.approx(list(other_copy["mean_error"]), rel=1e-5)


def test_the_first_half_of_the_score_is_the_organisers(tmp_path, sheet):
    folder = results(tmp_path / "x", [official(f, dim) for f in FUNCTIONS for dim in CEC2017.budgets])
    table = pd.DataFrame(sheet("score", folder, "--against", "all")).set_index("Variant").astype(float)
    first = [table["Score 1"][f"{name} (quoted)"] for name in ("EBOwithCMAR", "jSO", "LSHADE-cnEpSin")]
    assert list(np.round(first, 2)) == [50.00, 49.69, 46.82]
    assert (len(table), table.index[-1], table["Score"].is_monotonic_decreasing) == (14, "mine", True)


@pytest.mark.slow
def test_entrants_are_quoted_columns_that_can_be_chosen_and_renamed(tmp_path, sheet, report):
    folder = results(tmp_path / "x", [official(7), official(7, 30, budget=5)], error=11.0)
    options = ["--against", "jso,ebowithcmar", "--dims", "10"]
    (row,) = sheet("mean-sd", folder, *options, "--variants", "mine", "--rename", "EBOwithCMAR=EBO")[:1]
    assert [name for name in row if name.endswith("mean")] == [
        "mine mean",
        "jSO (quoted) mean",
        "EBO (quoted) mean",
    ]
    assert row["EBO (quoted) mean"] == "10.5531"
    done = report(folder, *options, "--table", "score")
    assert "mine comes 2nd of 3." in done.out
    assert "The entrants made 51 runs, and x has 1." in done.err
    assert "algorithm jSO" in report(folder, *options, "--format", "html", "--table", "all").out


@pytest.mark.parametrize(
    ("changes", "options", "said"),
    [
        ({"budget": 5000}, [], "cec2017/f5 has a budget of 5,000 at D = 10, not 100,000"),
        ({"cycles": 100}, [], "a limit of 100 cycles"),
        ({"dim": 20}, [], "D = 20, which is not one of 10, 30, 50, 100"),
        ({"acceptable_error": 10.0}, [], "runs that stopped at an error above 1e-08"),
        ({"optimum": 0.0}, [], "an optimum of 0, not 500"),
        *(
            ({"definition": {"name": "cec2017/f5", key: 1}}, [], f"`{key}` set")
            for key in DECIDING_KEYS
            if key not in FUNCTION_KEYS
        ),
        ({"label": "cec2022/f5"}, [], "no problem here is one of its functions"),
        ({}, ["--floor", "0"], "a floor other than 1e-08"),
        ({}, ["--against", "jS0"], "unknown entrant 'jS0'"),
    ],
)
def test_what_departs_from_the_protocol_is_named(tmp_path, report, changes, options, said):
    hit = 50 if "acceptable_error" in changes else None
    done = report(results(tmp_path / "x", [official(5) | changes], 1.0, hit), "--against", "jSO", *options)
    assert (done.status, done.out) == (2, "") and said in done.err


def test_long_names_of_entrants_leave_a_table_in_one_column(tmp_path, report):
    folder = results(tmp_path / "x", [official(f, dim) for f in FUNCTIONS[:10] for dim in (10, 30)])
    text = report(folder, "--against", "LSHADE_SPACMA", "--table", "signed-rank", "--two-column").out
    assert r"\begin{table}" in text and r"SPACMA$^\dagger$ &" in text and r"$^\dagger$Quoted" in text


def test_a_departure_counts_the_problems_that_share_it(tmp_path, report):
    folder = results(tmp_path / "x", [official(f, budget=5000) for f in (1, 3, 4)])
    assert "cec2017/f1 and 2 more have a budget of 5,000" in report(folder, "--against", "jSO").err


def test_an_imported_summary_keeps_its_name_and_its_unstated_budget_is_remarked(imported, report):  # noqa: F811
    imported("variant,problem,dim,mean,sd\njSO,cec2017/f5,10,9.5,1\n")
    done = report("out", "--against", "jSO", "--table", "score")
    assert "jSO (quoted) comes 2nd" in done.out and "jSO (CEC 2017) (quoted)" in done.out
    assert "states no budget" in done.err


def test_a_latex_table_with_a_wrapped_heading_imports_under_its_names(tmp_path, imported, report):  # noqa: F811
    folder = store(tmp_path / "x", ["mine"], [official(5), official(7)])
    text = report(folder, "--against", "jSO", "--table", "mean-sd", "--two-column").out
    assert "Variants: mine, jSO (quoted)." in imported({"table.tex": text}).output
