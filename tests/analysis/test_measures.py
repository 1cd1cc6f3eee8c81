"""The measures of a cell, on runs small enough to work out on paper."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from abcx.analysis import comparison, curves, measures, significance
from abcx.analysis.sweep import overall

PROBLEM = {
    "label": "p",
    "dim": 2,
    "optimum": 0.0,
    "acceptable_error": 0.1,
    "maximize": False,
    "budget": 1000,
    "cycles": None,
    "stop_at_target": True,
}


def run(best, hit=None, **more):
    spent = {
        "evals": hit or 1000,
        "success": bool(hit),
        "success_evals": hit,
        "success_cycle": hit and hit / 10,
    }
    return {"best": best, "error": best, "violation": 0.0, "status": "ok", "problem": "p"} | spent | more


def prepared(by_variant, **rules):
    rows = [
        {"variant": variant, "dim": 2, "run": number, "checkpoints": []} | entry
        for variant, entries in by_variant.items()
        for number, entry in enumerate(entries, 1)
    ]
    labels = dict.fromkeys(row["problem"] for row in rows)
    problems = measures.protocol([PROBLEM | {"label": label} | rules for label in labels])
    return measures.prepare(pd.DataFrame(rows), problems)


def cells(by_variant, **rules):
    return measures.summarise(prepared(by_variant, **rules))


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


class TestSignificance:
    def test_holm(self):
        adjusted = significance.holm(pd.Series([0.04, 0.01, 0.03, 0.005, 0.9]))
        assert list(adjusted) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])

    def test_rank_sum_of_separate_samples_of_unequal_size(self):
        runs = prepared({"a": [run(1.0 + i) for i in range(4)], "b": [run(9.0 + i) for i in range(6)]})
        (test,) = significance.rank_sum(runs, "a").itertuples()
        assert (test.a12, test.sign, test.p) == (1, "+", pytest.approx(2 / math.comb(10, 4)))
        (test,) = significance.rank_sum(runs, "b").itertuples()
        assert (test.a12, test.sign) == (0, "-")

    @pytest.mark.parametrize(("own", "other", "p"), [(3, 3, 0.1), (1, 39, 0.05)])
    def test_small_tied_samples_are_not_significant(self, own, other, p):
        runs = prepared({"a": [run(0.5)] * own, "b": [run(1.0)] * other})
        (test,) = significance.rank_sum(runs, "a").itertuples()
        assert (test.p, test.sign) == (p, "=")

    def test_tied_gaps_do_not_weaken_a_clean_sweep(self):
        ends = {"a": 0.0, "b": 1.0}
        runs = prepared({v: [run(end, problem=f"p{n}") for n in range(24)] for v, end in ends.items()})
        assert significance.signed_rank(measures.summarise(runs))["p"][0] == pytest.approx(2 / 2**24)

    def test_rank_sum_prefers_the_faster_success_to_the_closer(self):
        fast, close = [run(0.09, 10 + i) for i in range(5)], [run(0.0, 90 + i) for i in range(5)]
        assert list(significance.rank_sum(prepared({"a": fast, "b": close}), "a")["sign"]) == ["+"]

    def test_the_correction_can_undo_a_win(self):
        def sample(start):
            return [run(start + i, problem=problem) for problem in "pq" for i in range(4)]

        tests = significance.rank_sum(prepared({"a": sample(1.0), "b": sample(9.0)}), "a")
        assert (tests["p"] < 0.05).all()
        assert list(tests["sign"]) == ["=", "="]

    @pytest.mark.parametrize("size", [1, 30])
    def test_equal_samples_are_a_draw(self, size):
        runs = prepared({"a": [run(1.0)] * size, "b": [run(1.0)] * size})
        (test,) = significance.rank_sum(runs, "a").itertuples()
        assert (test.a12, test.p, test.sign) == (0.5, 1, "=")

    @staticmethod
    def t_test(own, other):
        runs = prepared({"a": list(map(run, own)), "b": list(map(run, other))})
        return next(significance.t_test(measures.summarise(runs), runs, "a").itertuples(), None)

    @pytest.mark.parametrize("scale", [1, 1e-200])
    def test_the_t_test_of_ordinary_samples_is_scipys(self, scale):
        own, other = np.random.default_rng(1).normal([[5], [7]], [[1], [2]], (2, 25))
        test, expected = self.t_test(scale * own, scale * other), stats.ttest_ind(other, own, equal_var=False)
        assert (test.t, test.p) == pytest.approx((expected.statistic, expected.pvalue))
        assert test.sign == "+"

    @pytest.mark.parametrize(
        ("own", "other", "p"),
        [
            ([0, 0, 1], [5, 5, 6], 0.1),
            ([1, 2, 3], [5, 6, 7], 0.1),
            ([0, 1e-16], [1, 1 + 2e-16], 1 / 3),
            ([0] * 10, [1] * 4 + [0] * 6, 0.0867),
            ([0] * 3, [1] * 5 + [0] * 25, 1),
            ([0] * 30, [1, 1.1, 1.2, 1.3, 1.4] + [0] * 25, 0.0522),
            ([1] * 3, [2] * 3, 0.1),
        ],
    )
    def test_the_t_test_claims_no_more_than_an_exact_one(self, own, other, p):
        for test in self.t_test(own, other), self.t_test(other, own):
            assert (test.p, test.sign, test.overruled) == (pytest.approx(p, abs=1e-4), "=", True)

    def test_results_that_all_but_tie_count_as_tied(self):
        dust = 1e-16 * np.arange(1, 57)
        test = self.t_test(dust[26:], [*dust[:26], 1, 1.01, 1.02, 1.03])
        assert (test.sign, test.overruled) == ("=", True)

    def test_t_test_of_constants(self):
        assert [self.t_test([1] * 3, other).sign for other in ([1] * 3, [2] * 9)] == ["=", "+"]
        assert self.t_test([1] * 3, [3]) is None

    def test_the_t_test_of_summaries_is_welchs(self):
        runs = prepared({"a": list(map(run, (1, 2, 3))), "b": list(map(run, (5, 6, 7)))})
        (test,) = significance.t_test(measures.summarise(runs), runs[:3], "a").itertuples()
        assert (test.p, test.sign) == (pytest.approx(0.00805, abs=1e-5), "+")

    def test_wilsons_interval(self):
        found = significance.success_interval(
            cells({"none": [run(1.0)] * 10, "half": [run(1.0), run(0.0, 1)] * 5})
        )
        expected = [stats.binomtest(hits, 10).proportion_ci(method="wilson") for hits in (0, 5)]
        assert found[["sr_low", "sr_high"]].to_numpy() == pytest.approx(100 * np.array(expected))

    def test_friedman_and_signed_rank_of_a_fixed_order(self):
        found = cells(
            {v: [run(e, problem=f"p{i}") for i in range(8)] for v, e in zip("abc", (1.0, 2, 3), strict=True)}
        )
        test = significance.friedman(found)
        assert (test["statistic"], test["p"]) == pytest.approx((16, 6 / 6**8))
        assert test["critical_difference"] == pytest.approx(2.343 * math.sqrt(12 / 48), abs=1e-3)
        pairs = significance.signed_rank(found).set_index(["variant", "rival"])
        assert list(pairs["p_holm"]) == pytest.approx([3 * 2 / 2**8] * 6)
        assert (pairs["sign"]["a", "c"], pairs["sign"]["c", "a"], pairs["losses"]["c", "a"]) == ("+", "-", 8)

    @pytest.mark.parametrize("variants", [6, 17])
    def test_friedman_of_many_problems_is_scipys(self, variants):
        table = np.random.default_rng(1).integers(1, 5, (variants, 24)).astype(float)
        ends = {f"v{v}": [run(e, problem=f"p{i}") for i, e in enumerate(row)] for v, row in enumerate(table)}
        test = significance.friedman(cells(ends))
        assert (test["statistic"], test["p"]) == pytest.approx(tuple(stats.friedmanchisquare(*table)))
        q = stats.studentized_range.ppf(0.95, variants, np.inf)
        assert test["critical_difference"] == pytest.approx(q * math.sqrt(variants * (variants + 1) / 288))

    @staticmethod
    def friedman_of_sole_winners(wins):
        winners = np.repeat(range(len(wins)), wins)
        ends = {
            f"v{v}": [run(1.0 + (v != winner), problem=f"p{i}") for i, winner in enumerate(winners)]
            for v in range(len(wins))
        }
        return significance.friedman(cells(ends))

    def test_friedman_is_exact_wherever_it_can_be_counted(self):
        """Chi-square says 0.047."""
        test = self.friedman_of_sole_winners([10, 3, 3])
        assert (test["p"], test["exact"], test["rough"]) == (pytest.approx(0.061, abs=5e-4), 1, 0)

    @pytest.mark.parametrize(("wins", "rough"), [([14, 3, 3], 1), ([24, 12, 12], 1), ([30, 9, 9], 0)])
    def test_friedman_is_rough_with_many_ties_or_near_the_level(self, monkeypatch, wins, rough):
        monkeypatch.setattr(significance.exact, "_MOST_FRIEDMAN_ROWS", 0)
        test = self.friedman_of_sole_winners(wins)
        assert (test["exact"], test["rough"]) == (0, rough)

    def test_friedman_and_signed_rank_when_all_tie(self):
        found = cells({v: [run(1.0, problem=p) for p in "pqr"] for v in "abc"})
        assert significance.friedman(found)["p"] == 1
        assert significance.cliques(list("abc"), significance.signed_rank(found)) == [(0, 2)]

    def test_cliques_may_overlap(self):
        tests = pd.DataFrame({"variant": ["a", "a", "b", "c"], "rival": ["c", "d", "d", "d"], "sign": "+"})
        assert significance.cliques(list("abcd"), tests) == [(0, 1), (1, 2)]
