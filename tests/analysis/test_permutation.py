"""The permutation test of two means, against every split counted one by one."""

from itertools import combinations

import numpy as np
import pytest

from abcx.analysis import permutation


@pytest.mark.parametrize("seed", range(30))
def test_every_split_counts_though_sums_round(seed):
    rng = np.random.default_rng(seed)
    own, other = (rng.integers(0, 3 + seed, rng.integers(2, 8)) ** 2 for _ in range(2))
    low, high = sorted((own, other), key=np.mean)
    tail = np.mean([sum(split) <= low.sum() for split in combinations([*low, *high], len(low))])
    assert permutation.mean_gap(0.1 * own - 3, 0.1 * other - 3) == pytest.approx(min(1, 2 * tail))


def test_the_estimate_is_close_and_cautious(monkeypatch):
    own, other = np.arange(10.0), np.arange(10.0) + 3.1
    counted = permutation.mean_gap(own, other)
    monkeypatch.setattr(permutation, "_MOST_CHOICES", 0)
    assert counted < permutation.mean_gap(own, other) < 1.5 * counted
