"""A normal distribution that learns from ranked samples: CMA-ES, with a diagonal that learns faster.

Rates and weights follow Akimoto and Hansen 2020, doi:10.1162/evco_a_00260. The matrix is factored by
Cholesky's method in plain loops, so no result depends on BLAS.
"""

import math

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compact, compiled, inlined
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector
from abcx.engine.vectors import add_multiple, dot

MOST_CORRELATED = 100  # variables. Past this, a matrix costs more time and evaluations than it saves.
_MOST_SAMPLES, _MOST_VALUES = 2048, 4_000_000
_MARGIN = 0.03  # of each range, in which the way to a bound flattens
_WIDE, _WIDEST = 0.02, 0.5  # standard deviations
_TRIES = 10


class Rates(Struct):
    """For a matrix or a diagonal: its evolution path, and how fast each of them learns."""

    path: Vector
    path_rate: float
    rank_one: float
    rank_mu: float
    negative: float  # the sum of the worse half's weights

    @compact
    def reset(self, freedom: float, n: int, samples: int, mu: float, mu_worse: float) -> None:
        self.rank_one = 1.0 / (2.0 * (freedom / n + 1.0) * (n + 1.0) ** 0.75 + mu / 2.0)
        factor = mu + 1.0 / mu - 2.0 + 0.5 * samples / (samples + 5.0)
        self.rank_mu = min(factor * self.rank_one, 1.0 - self.rank_one)
        self.path_rate = math.sqrt(mu * self.rank_one) / 2.0
        self.negative = min(1.0 + self.rank_one / self.rank_mu, 1.0 + 2.0 * mu_worse / (mu + 2.0))
        for j in range(n):
            self.path[j] = 0.0

    @inlined
    def follow(self, step: Vector, scales: Vector, mu: float) -> None:
        path, keep = self.path, 1.0 - self.path_rate
        gain = math.sqrt((1.0 - keep * keep) * mu)
        for j in range(path.size):
            path[j] = keep * path[j] + gain * scales[j] * step[j]


class Distribution(Struct):
    """Samples are mean + sigma x scales x y, where y has the `correlation`. The box is the unit cube here."""

    free: Indices  # the variables that are not fixed
    low: Vector
    span: Vector
    grain: Vector  # each variable's step, as a share of its span
    mean: Vector
    sigma: float
    scales: Vector
    correlation: Matrix  # the upper triangle; empty past MOST_CORRELATED
    factor: Matrix  # upper triangular, with factor' factor = correlation
    damping: float  # slows the diagonal where variables are correlated
    generation: int

    samples: int
    weights: Vector  # by rank: those of the better half sum to 1, and the rest to -1
    mu: float  # the effective number of parents
    z: Matrix
    lengths: Vector  # of each z, squared
    y: Matrix
    sigma_path: Vector
    of_matrix: Rates
    of_diagonal: Rates
    step: Vector
    work: Vector

    def __init__(self, colony: Colony) -> None:
        free = np.flatnonzero(colony.lower < colony.upper) if np.any(colony.lower < colony.upper) else [0]
        n, steps = len(free), colony.steps[free]
        side = n if 1 < n <= MOST_CORRELATED else 0
        room = max(min(_MOST_SAMPLES, _MOST_VALUES // n), usual_samples.py_func(n))  # type: ignore[attr-defined]
        span = np.maximum(colony.upper[free] - colony.lower[free] + steps, np.finfo(float).tiny)
        super().__init__(free=free, low=colony.lower[free] - steps / 2, span=span, grain=steps / span)
        self.mean, self.scales, self.sigma_path, self.step, self.work = np.zeros((5, n))
        self.correlation, self.factor = np.zeros((2, side, side))
        self.weights, self.lengths = np.zeros((2, room))
        self.z, self.y = np.empty((2, room, n))
        self.of_matrix, self.of_diagonal = Rates(path=np.zeros(n)), Rates(path=np.zeros(n))

    @compact
    def begin(self, point: Vector, sigma: float, samples: int) -> None:
        n = self.mean.size
        self.sigma, self.samples = sigma, min(samples, self.weights.size)
        self.generation, self.damping = 0, 1.0
        for j in range(n):
            self.mean[j] = unfolded((point[self.free[j]] - self.low[j]) / self.span[j])
            self.scales[j], self.sigma_path[j] = 1.0, 0.0
        for j in range(len(self.factor)):
            for k in range(n):
                self.correlation[j, k] = self.factor[j, k] = j == k

        weights, better, worse, better_squares, worse_squares = self.weights, 0.0, 0.0, 0.0, 0.0
        for rank in range(self.samples):
            weight = weights[rank] = math.log((self.samples + 1) / (2 * (rank + 1)))
            better, better_squares = better + max(weight, 0.0), better_squares + max(weight, 0.0) ** 2
            worse, worse_squares = worse - min(weight, 0.0), worse_squares + min(weight, 0.0) ** 2
        for rank in range(self.samples):
            weights[rank] /= better if weights[rank] > 0.0 else worse
        self.mu, full = better**2 / better_squares, self.of_matrix
        self.of_diagonal.reset(n, n, self.samples, self.mu, worse**2 / worse_squares)
        full.reset(n * (n + 1) / 2, n, self.samples, self.mu, worse**2 / worse_squares)
        # This much keeps the matrix positive definite.
        full.negative = min(full.negative, (1.0 - full.rank_one - full.rank_mu) / (n * full.rank_mu))
        self._hold_spreads()

    @compiled
    def draw(self, colony: Colony, sample: int, point: Vector) -> None:
        """Set the free variables of `point`.

        A wide distribution tries again for a sample inside the box, as folding bends a valley.
        """
        z, y, factor = self.z[sample], self.y[sample], self.factor
        for _ in range(_TRIES if len(factor) and self.width() > _WIDE else 1):
            for j in range(z.size):
                z[j] = colony.normal()
                y[j] = 0.0 if len(factor) else z[j]
            if len(factor):
                self._turn_from_the_others(sample)
            for j in range(len(factor)):
                add_multiple(y[j:], z[j], factor[j, j:])
            inside = True
            for j in range(z.size):
                place = self.mean[j] + self.sigma * self.scales[j] * y[j]
                point[self.free[j]] = self.low[j] + self.span[j] * _folded(place)
                inside &= 0.0 <= place <= 1.0
            if inside:
                break

    @inlined
    def _turn_from_the_others(self, sample: int) -> None:
        """Samples at right angles cover more directions than independent ones. Each keeps its length."""
        z = self.z[sample]
        self.lengths[sample] = dot(z, z)
        for other in range(sample - sample % z.size, sample):
            add_multiple(z, -dot(z, self.z[other]) / self.lengths[other], self.z[other])
        stretch = math.sqrt(self.lengths[sample] / dot(z, z))
        for j in range(z.size):
            z[j] *= stretch

    @compiled
    def learn(self, order: Indices) -> bool:
        """Move toward the better samples; `order` has the best first. False if the matrix has broken down."""
        step, shift, n = self.step, self.work, self.mean.size
        for j in range(n):
            step[j] = shift[j] = 0.0
        for rank in range(self.samples // 2):
            add_multiple(step, self.weights[rank], self.y[order[rank]])
            add_multiple(shift, self.weights[rank], self.z[order[rank]])
        for j in range(n):
            self.mean[j] += self.sigma * self.scales[j] * step[j]
        self.generation += 1
        if not self._learn_sigma(shift):
            for j in range(n):
                step[j] = 0.0
        self.of_matrix.follow(step, self.scales, self.mu)
        self.of_diagonal.follow(step, self.scales, self.mu)
        self._learn_shape(order)
        sound = self._factorise()
        self._hold_spreads()
        return sound

    @inlined
    def _learn_sigma(self, shift: Vector) -> bool:
        """Cumulative step-size adaptation. False while sigma grows so fast that the paths should wait."""
        n, path = shift.size, self.sigma_path
        rate = (self.mu + 2.0) / (n + self.mu + 5.0)
        damping = 1.0 + rate + 2.0 * max(math.sqrt((self.mu - 1.0) / (n + 1.0)) - 1.0, 0.0)
        for j in range(n):
            path[j] = (1.0 - rate) * path[j] + math.sqrt(rate * (2.0 - rate) * self.mu) * shift[j]
        length = dot(path, path) / (1.0 - (1.0 - rate) ** (2 * self.generation))
        expected = math.sqrt(n) * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n))
        self.sigma *= math.exp(min(rate / damping * (math.sqrt(length) / expected - 1.0), 1.0))
        return length < n * (2.0 + 4.0 / (n + 1.0))

    @compiled
    def _learn_shape(self, order: Indices) -> None:
        full, diagonal, matrix = self.of_matrix, self.of_diagonal, self.correlation
        n, path, change = self.mean.size, self.step, self.work
        keep = 1.0 - full.rank_one - full.rank_mu * (1.0 - full.negative)
        for j in range(n):
            path[j] = full.path[j] / self.scales[j]
            change[j] = diagonal.rank_one * ((diagonal.path[j] / self.scales[j]) ** 2 - 1.0)
        for j in range(len(matrix)):
            for k in range(j, n):
                matrix[j, k] = keep * matrix[j, k] + full.rank_one * path[j] * path[k]
        for rank in range(self.samples):
            z, y, weight = self.z[order[rank]], self.y[order[rank]], self.weights[rank]
            worse = weight < 0.0
            norm = n / dot(z, z) if worse else 1.0  # a long bad step says no more
            rate = weight * diagonal.rank_mu * (diagonal.negative if worse else 1.0)
            for j in range(n):
                change[j] += rate * (norm * y[j] * y[j] - 1.0)
            rate = weight * full.rank_mu * (full.negative * norm if worse else 1.0)
            for j in range(len(matrix)):
                add_multiple(matrix[j, j:], rate * y[j], y[j:])
        for j in range(n):
            self.scales[j] *= math.exp(min(change[j] / (2.0 * self.damping), 1.0))

    @compiled
    def _factorise(self) -> bool:
        """Move the matrix's diagonal into `scales`, and factor what is left."""
        matrix, factor, roots, least = self.correlation, self.factor, self.work, 1.0
        for j in range(len(matrix)):
            roots[j] = math.sqrt(matrix[j, j])
            self.scales[j] *= roots[j]
        for j in range(len(matrix)):
            for k in range(j, len(matrix)):
                matrix[j, k] /= roots[j] * roots[k]
            row = factor[j, j:]
            copy(row, matrix[j, j:])
            for k in range(j):
                add_multiple(row, -factor[k, j], factor[k, j:])
            if not row[0] > 1e-15:
                return False
            pivot = math.sqrt(row[0])
            least = min(least, pivot)
            for k in range(row.size):
                row[k] /= pivot
        self.damping = max(1.0, 20.0 * (1.0 / least - 1.0))
        return True

    @compiled
    def _hold_spreads(self) -> None:
        """No wider than the box, and wide enough for a stepped variable to change now and then."""
        chance = min(self.mu / self.mean.size, 0.2)
        for j in range(self.mean.size):
            self.scales[j] = max(self.scales[j], chance * self.grain[j] / self.sigma)
        self.sigma *= min(_WIDEST / self.width(), 1.0)

    @compiled
    def width(self) -> float:
        """The largest standard deviation."""
        most = 0.0
        for scale in self.scales:
            most = max(most, scale)
        return self.sigma * most

    @compiled
    def distance_to(self, point: Vector) -> float:
        """From the mean, in the variable where that is largest."""
        most = 0.0
        for j in range(self.mean.size):
            most = max(most, abs((point[self.free[j]] - self.low[j]) / self.span[j] - _folded(self.mean[j])))
        return most


@inlined
def usual_samples(n: int) -> int:
    return 4 + int(3 * math.log(n))


@inlined
def _folded(place: float) -> float:
    """The line, folded smoothly onto [0, 1]. So an optimum at a bound is a smooth minimum too."""
    if _MARGIN <= place <= 1.0 - _MARGIN:
        return place
    width = 1.0 + 2.0 * _MARGIN
    along = (place + _MARGIN) % (2.0 * width)
    along = min(along, 2.0 * width - along)
    if along < 2.0 * _MARGIN:
        return along**2 / (4.0 * _MARGIN)
    return along - _MARGIN if along <= 1.0 else 1.0 - (width - along) ** 2 / (4.0 * _MARGIN)


@inlined
def unfolded(place: float) -> float:
    edge = max(min(place, 1.0 - place), 0.0)
    inside = edge if edge >= _MARGIN else math.sqrt(4.0 * _MARGIN * edge) - _MARGIN
    return inside if place < 0.5 else 1.0 - inside
