"""The exact tests, against every permutation counted one by one."""

from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from abcx.analysis import exact


def doubled_tail(sums, observed):
    sums = np.array(sums)
    return min(1, 2 * (sums <= observed).mean(), 2 * (sums >= observed).mean())


@pytest.mark.parametrize("seed", range(40))
def test_rank_sum(seed):
    rng = np.random.default_rng(seed)
    own, other = (rng.integers(0, 2 + seed % 9, rng.integers(1, 8)) for _ in range(2))
    ranks = stats.rankdata(np.append(own, other))
    expected = doubled_tail(list(map(sum, combinations(ranks, len(own)))), ranks[: len(own)].sum())
    assert exact.rank_sum(own, other) == pytest.approx(expected)


@pytest.mark.parametrize("size", [30, 100, 2000])
def test_large_samples_that_mostly_tie_are_exact(size):
    """Four misses against none: the normal approximation says 0.04."""
    other = np.append(np.zeros(size - 4), [1, 2, 3, 4])
    assert exact.rank_sum(np.zeros(size), other) == pytest.approx(
        2 * stats.hypergeom.pmf(0, 2 * size, 4, size)
    )


@pytest.mark.parametrize("levels", [6, 12, 300])
def test_the_approximation_for_large_tied_samples_is_close_and_cautious(levels, monkeypatch):
    rng = np.random.default_rng(1)
    own, other = (np.floor(levels * rng.random(60) ** power) for power in (1, 1.5))
    approximate = exact.rank_sum(own, other)
    monkeypatch.setattr(exact, "_FEW_RUNS", 60)
    counted = exact.rank_sum(own, other)
    assert counted < approximate < 1.5 * counted


@pytest.mark.parametrize("seed", range(15))
def test_signed_rank(seed):
    gaps = np.random.default_rng(seed).choice([-2, -1, 1, 1, 2, 3, 4], seed)
    ranks = stats.rankdata(np.abs(gaps))
    sums = np.array(list(product((0, 1), repeat=seed))) @ ranks
    assert exact.signed_rank(gaps) == pytest.approx(doubled_tail(sums, ranks[gaps > 0].sum()))


def test_equal_gaps_make_a_sign_test():
    assert exact.signed_rank(np.repeat([1.0, -1.0], [44, 28])) == pytest.approx(
        stats.binomtest(44, 72).pvalue
    )


@pytest.mark.parametrize(("problems", "variants"), [(1, 3), (2, 3), (5, 3), (3, 4), (2, 5)])
def test_friedman(problems, variants):
    ranks = stats.rankdata(np.random.default_rng(2).integers(0, 4, (problems, variants)), axis=1)
    spreads = (np.array(list(product(*map(permutations, ranks)))).sum(axis=1) ** 2).sum(axis=1)
    assert exact.friedman(ranks) == pytest.approx((spreads >= (ranks.sum(axis=0) ** 2).sum()).mean())


@pytest.mark.parametrize("sizes", [(5, 40), (8, 8), (9, 9), (30, 30), (30, 51), (60, 60)])
def test_untied_samples_get_scipys_p(sizes):
    method = "exact" if sizes[0] <= 30 else "asymptotic"
    own, other = (np.random.default_rng(size + i).normal(i / 2, 1, size) for i, size in enumerate(sizes))
    assert exact.rank_sum(own, other) == pytest.approx(stats.mannwhitneyu(own, other, method=method).pvalue)


def test_very_many_signed_ranks_get_scipys_p():
    gaps = np.random.default_rng(1).choice([-3, -2, -1, 1, 2, 3.5], 600)
    assert exact.signed_rank(gaps) == pytest.approx(stats.wilcoxon(gaps).pvalue)
