"""Significance tests and intervals, on runs small enough to work out on paper."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from abcx.analysis import measures, significance
from tests.analysis.made_up import cells, prepared, run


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
        assert significance.relative_signed_rank(measures.summarise(runs))["p"][0] == pytest.approx(2 / 2**24)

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
        assert significance.critical_difference(3, 8) == pytest.approx(2.343 * math.sqrt(12 / 48), abs=1e-3)
        pairs = significance.relative_signed_rank(found).set_index(["variant", "rival"])
        assert list(pairs["p_holm"]) == pytest.approx([3 * 2 / 2**8] * 6)
        assert (pairs["sign"]["a", "c"], pairs["sign"]["c", "a"], pairs["losses"]["c", "a"]) == ("+", "-", 8)

    @pytest.mark.parametrize("variants", [6, 17])
    def test_friedman_of_many_problems_is_scipys(self, variants):
        table = np.random.default_rng(1).integers(1, 5, (variants, 24)).astype(float)
        ends = {f"v{v}": [run(e, problem=f"p{i}") for i, e in enumerate(row)] for v, row in enumerate(table)}
        test = significance.friedman(cells(ends))
        assert (test["statistic"], test["p"]) == pytest.approx(tuple(stats.friedmanchisquare(*table)))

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
        assert significance.cliques(list("abc"), significance.relative_signed_rank(found)) == [(0, 2)]

    def test_cliques_may_overlap(self):
        tests = pd.DataFrame({"variant": ["a", "a", "b", "c"], "rival": ["c", "d", "d", "d"], "sign": "+"})
        assert significance.cliques(list("abcd"), tests) == [(0, 1), (1, 2)]
