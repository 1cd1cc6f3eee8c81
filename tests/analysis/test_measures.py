"""The measures of a cell, on runs small enough to work out on paper."""

import math

import numpy as np
import pytest

from abcx.analysis import comparison, curves, measures
from abcx.analysis.sweep import overall
from tests.analysis.made_up import cells, prepared, run


def cell(*runs, **rules):
    return cells({"a": runs}, **rules).iloc[0]


def test_the_measures_of_a_cell():
    found = cell(run(0.0, 100), run(0.1, 300), run(1.0), run(2.9))
    expected = {"sr": 50, "afe": 600, "ert": 1200, "mean_evals": 200, "success_performance": 400}
    expected |= {"best_evals": 100, "worst_evals": 300, "target_cycles": 20, "feasible_rate": 100}
    expected |= {"best": 0, "q1": 0.075, "median": 0.55, "q3": 1.475, "worst": 2.9, "mean": 1}
    expected |= {"sd": np.std([0, 0.1, 1, 2.9], ddof=1)}
    assert found[list(expected)].to_dict() == pytest.approx(expected)


def test_afe_counts_to_the_first_success_though_the_run_went_on():
    assert cell(run(0.0, 100, evals=1000), stop_at_target=False)["afe"] == 100


def test_a_run_that_stalls_costs_the_budget_unless_cycles_are_the_limit():
    assert cell(run(1.0, evals=40))["afe"] == 1000
    assert cell(run(1.0, evals=40), cycles=2)["afe"] == 40


def test_a_failed_run_is_never_averaged():
    found = cell(run(0.0, 100), run(None, status="failed", evals=None))
    assert (found["runs"], found["sr"], found["afe"], found["mean"]) == (1, 100, 100, 0)


def test_infeasible_runs_rank_last_and_stay_out_of_the_mean():
    found = cell(run(5.0), run(7.0), run(0.0, violation=3.0))
    assert (found["best"], found["median"], found["mean"], found["infeasible"]) == (5, 7, 6, 1)
    assert math.isnan(found["worst"])


def test_a_maximised_problem_keeps_its_sign():
    found = cell(run(3.0, error=None), run(9.0, error=None), optimum=None, maximize=True)
    assert (found["best"], found["worst"], found["mean"]) == (9, 3, 6)
    assert math.isnan(found["sr"])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_sd_survives_extreme_scales(scale):
    assert cell(run(scale), run(3 * scale))["sd"] / scale == pytest.approx(math.sqrt(2))


def test_equal_runs_have_exactly_their_value_and_no_spread():
    found = cell(*[run(0.1)] * 7)
    assert (found["mean"], found["sd"]) == (0.1, 0)


def test_infinite_results_stay_infinite():
    found = cell(run(1.0), run(math.inf), run(math.inf), run(math.inf))
    assert (found["best"], found["median"], found["mean"]) == (1, math.inf, math.inf)


def test_runs_that_stop_at_the_target_stand_by_their_evaluations():
    runs = [
        run(0.09, 100),
        run(0.01, 200),
        run(0.5),
        run(0.5),
        run(0.0, violation=2.0),
        run(9.0, violation=1.0),
    ]
    assert list(measures.standing(prepared({"a": runs}))) == [1, 2, 3, 3, 5, 4]
    assert list(measures.standing(prepared({"a": runs}, stop_at_target=False))) == [2, 1, 3, 3, 5, 4]


def test_the_best_run_is_feasible_and_of_the_users_sign():
    runs = prepared({"a": [run(1.0), run(8.0), run(99.0, violation=0.1)]}, optimum=None, maximize=True)
    assert list(measures.best_runs(runs)["best"]) == [8]


def test_checkpoints_are_summarised_each_on_its_own():
    def marked(early, late):
        marks = [{"evals": n, "best": e, "error": e, "violation": 0.0} for n, e in ((10, early), (50, late))]
        return run(late, checkpoints=marks)

    found = measures.at_checkpoints(prepared({"a": [marked(8.0, 2.0), marked(4.0, 1.0)]}))
    assert found.set_index("evals")["mean"].to_dict() == {10: 6, 50: 1.5}


def test_the_papers_rule_takes_sr_then_afe_then_me():
    rivals = {
        "surer": [run(0.1, 990), run(0.1, 990)],
        "slower": [run(0.0, 200), run(0.2)],
        "closer": [run(0.0, 100), run(0.5)],
        "same": [run(0.1, 100), run(1.0)],
    }
    verdicts = comparison.papers_rule(cells({"a": rivals["same"], **rivals}), "a")
    assert list(verdicts["sign"]) == ["-", "+", "-", "="]


def test_a_feasible_cell_beats_an_infeasible_one_of_lower_value():
    found = cells({"a": [run(50.0)], "b": [run(1.0, violation=2.0)], "c": [run(9.0, violation=1.0)]})
    assert list(comparison.papers_rule(found, "a")["sign"]) == ["+", "+"]
    assert list(comparison.mean_ranks(found).index) == ["a", "c", "b"]


def test_the_performance_index_follows_its_formula():
    found = cells({"a": [run(0.0, 100), run(0.0, 100)], "b": [run(0.0, 200), run(4.0)], "c": [run(8.0)]})
    index = comparison.performance_index(found, np.array([0.4])).set_index(["varied", "variant"])["index"]
    assert index["SR", "a"] == pytest.approx(1)  # an ME of 0 is the best, not 0/0
    assert index["SR", "b"] == pytest.approx(0.4 * 0.5 + 0.3 * 100 / 600)
    assert index["AFE", "b"] == pytest.approx(0.3 * 0.5 + 0.4 * 100 / 600)
    assert index["ME", "c"] == 0


def test_tied_variants_share_their_points():
    found = cells({"a": [run(1.0)], "b": [run(2.0)], "c": [run(2.0)], "d": [run(3.0)]})
    assert list(comparison.points(found)["points"]) == [25, 16.5, 16.5, 12]


def test_ranks_use_only_the_problems_that_all_variants_ran():
    found = cells({"a": [run(2.0), run(0.5, problem="q")], "b": [run(1.0)]})
    assert comparison.mean_ranks(found).to_dict() == {"b": 1, "a": 2}


def test_the_best_setting_is_the_surest_then_the_fastest():
    scores = overall(cells({"0.1": [run(0.0, 9), run(1.0)], "0.2": [run(0.0, 900)], "0.3": [run(0.0, 800)]}))
    assert list(scores.index[scores["best"]]) == ["0.3"]
    scores = overall(cells({"0.1": [run(3.0)], "0.2": [run(2.0)]}, acceptable_error=None))
    assert list(scores.index[scores["best"]]) == ["0.2"]


def test_convergence_follows_the_median_run_and_carries_stopped_ones():
    def traced(end, hit=None):
        return run(end, hit, trace={"evals": [1, hit or 500], "best": [10.0, end]})

    runs = prepared({"a": [traced(4.0), traced(0.0, 50), traced(0.1, 100)]})
    found = curves.convergence(runs, np.array([1, 60, 100, 1000]))
    assert list(found["median_run"].fillna(-1)) == [10, 10, 0.1, -1]
    assert list(found["mean"]) == pytest.approx([10, 20 / 3, 10.1 / 3, 4.1 / 3])


def test_a_curve_is_infinite_until_it_is_feasible():
    trace = {"evals": [1, 10], "best": [0.5, 3.0], "violation": [1.0, 0.0]}
    found = curves.convergence(prepared({"a": [run(3.0, trace=trace)]}), np.array([5, 10]))
    assert list(found["mean"]) == [math.inf, 3]


def test_the_ecdf_counts_each_problem_equally():
    runs = prepared({"a": [run(0.0, 10), run(0.0, 100, problem="q"), *[run(1.0, problem="q")] * 3]})
    assert list(curves.ecdf(runs, np.array([9, 10, 1000]))["share"]) == [0, 0.5, 0.625]
