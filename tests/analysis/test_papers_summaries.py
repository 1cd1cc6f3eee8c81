"""The papers' result tables, fed through the analysis, give the papers' own summaries."""

from pathlib import Path

import pandas as pd
import pytest

from abcx import published
from abcx.analysis import comparison, quoted, significance

SUMMARIES = Path(__file__).parents[1] / "data" / "summaries"
CLASSES = {"I": range(1, 4), "II": range(4, 9), "III": range(9, 14), "IV": range(14, 19), "V": range(19, 21)}


def final_cells(paper):
    rows = published.table(paper)
    rows = rows[rows["evals"] == rows["evals"].max()]
    rules = {"optimum": 0.0, "maximize": False, "stop_at_target": published.PAPERS[paper].stops_at_target}
    return quoted.as_cells(rows, rows[["problem", "dim"]].drop_duplicates().assign(**rules))


def printed(name):
    return pd.read_csv(SUMMARIES / f"{name}.csv", comment="#", index_col=0)


def our_signs(paper):
    return comparison.papers_rule(final_cells(paper), paper).set_index(["problem", "variant"])["sign"]


def differing(ours, name):
    theirs = printed(name).drop("total", errors="ignore").stack().dropna()
    return {cell for cell, sign in theirs.items() if ours[cell] != sign}


def test_meabc_table_3():
    ours = our_signs("meabc")
    # The paper prints - in three cells where its own rule gives +.
    broken = {
        ("meabc/f3", "hjabc"),  # both SR 100; AFE 4,739 against 4,990
        ("meabc/f13", "gabc"),  # both SR 100; AFE 5,535 against 5,587
        ("meabc/f14", "mabc-akay"),  # both SR 0; ME 82.3 against 82.7
    }
    assert differing(ours, "meabc-table-3") == broken
    # The row of f4 is illegible, but the printed totals include it, and they bear out ours.
    totals = (ours.drop(list(broken)).filter(like="meabc/f") == "+").groupby("variant").sum()
    assert totals.to_dict() == printed("meabc-table-3").loc["total"].astype(int).to_dict()


def test_meabc_table_5():
    # The SR and ME of hjabc on e2 are illegible in Table 4.
    assert differing(our_signs("meabc"), "meabc-table-5") == {("meabc/e2", "hjabc")}


def test_ecabc_table_3():
    # The paper gives f2 to gabc on AFE, though its own rule puts ecabc's SR of 100 before gabc's 99.
    assert differing(our_signs("ecabc"), "ecabc-table-3") == {("ecabc/f2", "gabc")}


def test_ecabc_table_4():
    ours = comparison.acceleration(final_cells("ecabc"), "ecabc").set_index(["problem", "variant"])["rate"]
    # Table 2 rounds AFE to whole evaluations; the least is 989.
    assert ours.to_dict() == pytest.approx(printed("ecabc-table-4").stack().to_dict(), rel=0.5 / 989)


def test_fister_table_4():
    points = comparison.points(final_cells("fister"))
    class_of = {f"cec2010/f{number}": name for name, numbers in CLASSES.items() for number in numbers}
    ours = points.groupby(["variant", points["problem"].map(class_of)])["points"].sum()
    theirs = printed("fister-table-4")
    gaps = (ours - theirs.drop(columns="total").stack().rename_axis(ours.index.names)).loc[
        lambda gap: gap != 0
    ]
    assert gaps.to_dict() == {
        # The paper's class IV repeats its class III, but its means put mabc-fister last on F15 and F16.
        ("mabc-fister", "IV"): -6,
        ("decc-g", "IV"): 3,
        ("mlcc", "IV"): 3,
        # Its class V needs mabc-fister above mlcc on F19, where the means are 7.32e6 and 1.36e6.
        ("mabc-fister", "V"): -3,
        ("mlcc", "V"): 3,
    }
    assert theirs["IV"].equals(theirs["III"])
    assert list(ours.groupby("variant").sum().sort_values().index) == list(
        theirs["total"].sort_values().index
    )


def test_fisters_significance_claim():
    """The paper finds that only DECC-G* and its own variant improve significantly on DECC-G."""
    cells = final_cells("fister")
    assert significance.friedman(cells)["p"] < 0.05
    tests = significance.relative_signed_rank(cells).set_index(["variant", "rival"])
    assert set(tests.index[tests["sign"] == "+"]) == {("decc-g-star", "decc-g"), ("mabc-fister", "decc-g")}


def test_sharma_and_pants_acceleration_rates():
    saved = comparison.saving(final_cells("sharma-pant-success"), "qabc", "mean_evals")
    g01 = saved[saved["problem"] == "cec2006/g01"].set_index("variant")["percent"]
    assert list(g01[["abc", "gauss-abc", "pso-zielinski"]]) == pytest.approx([4.18, 3.64, 58.11], abs=0.01)
    saved = comparison.saving(final_cells("sharma-pant-engineering"), "qabc", "target_cycles")
    table_7 = [31.83, 32.14, 23.21, 0, 34.62]
    assert list(saved.loc[saved["variant"] == "abc", "percent"]) == pytest.approx(table_7, abs=0.01)
