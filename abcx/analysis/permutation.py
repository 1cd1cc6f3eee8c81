"""The permutation test of two means, which holds whatever the samples' distribution and however they tie."""

import numpy as np
from scipy import special

_MOST_CHOICES = 30_000
_BATCHES, _SHUFFLES = 10, 1000


def mean_gap(own: np.ndarray, other: np.ndarray) -> float:
    """Twice the chance that a random split of all the values puts the means as far apart, the same way round.

    It is exact where the splits can be counted. Elsewhere it is a seeded estimate, raised by three standard
    errors so that the luck of the shuffles makes nothing significant.
    """
    least = min(own.min(), other.min())
    # From 0 up, a sum's rounding error is relative to the sum itself, however large the other values are.
    low, high = sorted((own - least, other - least), key=np.mean)
    values, observed = np.sort(np.append(low, high)), low.sum() * (1 + 1e-12)
    tail = _counted_tail(values, len(low), observed)
    return min(1.0, 2 * (_sampled_tail(values, len(low), observed) if tail is None else tail))


def _counted_tail(rising: np.ndarray, size: int, observed: float) -> float | None:
    """The chance that `size` of the values add up to at most `observed`. None if too many choices do.

    A choice is how many to take of each distinct value, from the largest down. It is dropped as soon as even
    the smallest values could not complete it.
    """
    cheapest = np.append(0, rising.cumsum())
    wanted, sums, log_ways = np.array([size]), np.zeros(1), np.zeros(1)
    levels = zip(*np.unique(rising, return_index=True, return_counts=True), strict=True)
    for level, smaller, ties in reversed(list(levels)):
        left = wanted[:, None] - np.arange(min(ties, size) + 1)
        choice, taken = np.nonzero((left >= 0) & (left <= smaller))
        open_ = sums[choice] + taken * level + cheapest[left[choice, taken]] <= observed
        choice, taken = choice[open_], taken[open_]
        if len(choice) > _MOST_CHOICES:
            return None
        wanted, sums = wanted[choice] - taken, sums[choice] + taken * level
        log_ways = log_ways[choice] + log_comb(ties, np.arange(ties + 1))[taken]
    return np.exp(log_ways - log_comb(len(rising), size)).sum()


def _sampled_tail(values: np.ndarray, size: int, observed: float) -> float:
    rng, batch = np.random.default_rng(0), np.tile(values, (_SHUFFLES, 1))
    hits = 1 + sum(
        (rng.permuted(batch, axis=1)[:, :size].sum(axis=1) <= observed).sum() for _ in range(_BATCHES)
    )
    return (hits + 3 * np.sqrt(hits)) / (_BATCHES * _SHUFFLES)


def log_comb(n: int, k: np.ndarray | int) -> np.ndarray:
    """Minus infinity where k is not from 0 to n."""
    return special.gammaln(n + 1) - special.gammaln(k + 1) - special.gammaln(n - k + 1)
