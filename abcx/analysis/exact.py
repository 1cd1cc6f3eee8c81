"""Two-sided p-values of rank tests, exact where the usual approximations mislead: with few or tied values.

SciPy's exact tests assume that nothing ties, and its permutation tests take seconds each. These count the
same permutations by their rank sums. Midranks are doubled, which makes them whole. As in SciPy, a two-sided
p-value is twice the smaller tail.
"""

import math
from collections import Counter
from functools import lru_cache

import numpy as np

from abcx.analysis.permutation import log_comb

_FEW_RUNS = 10
_MOST_RANK_SUM_STEPS = 3600
_LARGE_TIE = 0.05  # as a share of all runs
MOST_SIGNED_RANKS = 500
_MOST_FRIEDMAN_ROWS = 300_000


def rank_sum(own: np.ndarray, other: np.ndarray) -> float:
    """Wilcoxon's rank-sum test of two samples."""
    own, other = sorted((own, other), key=len)
    ranks = doubled_ranks(np.concatenate([own, other]))
    levels, ties = np.unique(ranks, return_counts=True)
    if len(levels) == 1:
        return 1.0
    size, observed = len(own), int(ranks[: len(own)].sum())
    common = np.argsort(ties)[-2:]
    rest = np.sort(ranks[~np.isin(ranks, levels[common])])
    if size <= _FEW_RUNS or len(rest) * min(size, len(rest)) <= _MOST_RANK_SUM_STEPS:
        return _counted_rank_sum(observed, size, rest, levels[common], ties[common])
    # Large ties make the sum move in steps of about their size, so the continuity correction grows with them.
    step = ties[common[0]] if ties[common[0]] > _LARGE_TIE * len(ranks) else 1
    distance = abs(observed - size * ranks.mean()) - step
    variance = size * len(other) * ranks.var() / (len(ranks) - 1)
    return min(1.0, math.erfc(distance / math.sqrt(2 * variance)))


def pairs_won(own: np.ndarray, other: np.ndarray) -> float:
    """Mann and Whitney's U: the pairs in which the value of `own` is the lower, ties counting half."""
    ordered = np.sort(own)
    return (np.searchsorted(ordered, other, "left") + np.searchsorted(ordered, other, "right")).sum() / 2


def _counted_rank_sum(
    observed: int, size: int, rest: np.ndarray, levels: np.ndarray, ties: np.ndarray
) -> float:
    """A sample takes k of `rest`, j of the first common level and the remainder of the second.

    Only `rest` is counted one by one, so a thousand runs that mostly tie cost as little as a few.
    """
    least = rest[0] if len(rest) else 0
    ways = _subset_sums(tuple(rest - least), min(size, len(rest)))
    k, j = np.ogrid[: len(ways), : min(size, ties[0]) + 1]
    weights = log_comb(ties[0], j) + log_comb(ties[1], size - k - j)
    weights = np.exp(weights - log_comb(len(rest) + ties.sum(), size))
    needed = observed - k * least - j * levels[0] - (size - k - j) * levels[1]
    padded, last = np.pad(ways, ((0, 0), (1, 1))), ways.shape[1] + 1
    below = padded.cumsum(axis=1)[k, np.clip(needed + 1, 0, last)]
    above = padded[:, ::-1].cumsum(axis=1)[k, np.clip(last - needed - 1, 0, last)]
    return min(1.0, 2 * (weights * below).sum(), 2 * (weights * above).sum())


@lru_cache(maxsize=1)  # all untied samples of one size have the same ranks
def _subset_sums(numbers: tuple[int, ...], most: int) -> np.ndarray:
    """At [k, s], the number of ways in which k of the numbers add up to s."""
    rising = np.array(numbers, dtype=int)
    ways = np.zeros((most + 1, rising[len(rising) - most :].sum() + 1))
    ways[0, 0] = 1
    for done, number in enumerate(rising):
        rows = min(done + 1, most)
        reach = rising[done - rows + 1 : done].sum() + 1
        ways[1 : rows + 1, number : number + reach] += ways[:rows, :reach]
    return ways


def signed_rank(gaps: np.ndarray) -> float:
    """Wilcoxon's signed-rank test of differences, none of which is 0."""
    ranks = doubled_ranks(np.abs(gaps))
    if len(gaps) > MOST_SIGNED_RANKS:
        return math.erfc(abs(np.sign(gaps) @ ranks) / math.sqrt(2.0 * (ranks**2).sum()))
    chances = np.zeros(min(ranks[gaps > 0].sum(), ranks[gaps < 0].sum()) + 1)
    chances[0] = 0.5 ** len(ranks)
    for rank in ranks:
        chances[rank:] += chances[:-rank]
    return min(1.0, 2 * chances.sum())


def friedman(ranks: np.ndarray) -> float | None:
    """Friedman's test of a row of midranks for each problem. None if there are too many ways to count."""
    first, *rows = sorted((2 * ranks).astype(int).tolist(), key=_orders, reverse=True)
    sums, chances, work = np.array([first]), np.ones(1), 0
    ahead = sum(map(_orders, rows))
    for row in rows:
        if work + len(sums) * ahead > _MOST_FRIEDMAN_ROWS:  # the sums never get fewer
            return None
        work, ahead = work + len(sums) * _orders(row), ahead - _orders(row)
        orders = _permutations(row)
        # The statistic does not depend on which variant has which sum, so sorted sums stand for all.
        grown = np.sort((sums[:, None] + orders).reshape(-1, len(row)), axis=1)
        order = np.lexsort(grown.T)
        firsts = np.flatnonzero(np.diff(grown[order], axis=0, prepend=0).any(axis=1))
        sums = grown[order[firsts]]
        chances = np.add.reduceat(chances[order // len(orders)], firsts) / len(orders)
    return min(1.0, chances[(sums**2).sum(axis=1) >= ((2 * ranks.sum(axis=0)) ** 2).sum()].sum())


def _orders(row: list[int]) -> int:
    return math.factorial(len(row)) // math.prod(map(math.factorial, Counter(row).values()))


def _permutations(row: list[int]) -> np.ndarray:
    """Each distinct order once."""
    found: set[tuple[int, ...]] = {()}
    for rank in row:
        found = {(*order[:i], rank, *order[i:]) for order in found for i in range(len(order) + 1)}
    return np.array(sorted(found))


def doubled_ranks(values: np.ndarray) -> np.ndarray:
    _, level, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (2 * ties.cumsum() - ties + 1)[level]
