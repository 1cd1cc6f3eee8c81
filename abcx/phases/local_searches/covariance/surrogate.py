"""A model of the latest evaluations: kernel interpolation of the value and of each constraint by itself.

Distances are those of the search's distribution, so the model inherits what that has learnt of scales and
valleys. The kernel is a quadratic one, which extrapolates, plus Matern's 5/2, which fits what is left.
"""

import math

import numpy as np

from abcx.engine.evaluator import copy
from abcx.engine.native.compiler import compact, compiled
from abcx.engine.native.struct import Matrix, Struct, Vector
from abcx.engine.vectors import dot
from abcx.phases.cholesky import Triangle
from abcx.phases.local_searches.covariance.distribution import Distribution

MOST_SCREENED = 80  # samples in a generation
_MOST_POINTS = 300  # a fit takes their cube in time
_NUGGET = 1e-6  # the share of a point's variance that is taken for noise
_KNEES = (1e3, 1.0, 0.03)  # in mean heights; above its knee, a warp is logarithmic


class Surrogate(Struct):
    """A fit starts from the latest `memory` points, and then takes in those of one generation."""

    memory: int
    added: int  # in all; the n-th point is in row n of `places` and `outputs`, which wrap round
    places: Matrix
    outputs: Matrix
    count: int  # of a point's outputs

    first: int  # the fit's first point
    size: int  # and how many it has
    whitened: Matrix  # its points, in the distribution's own coordinates
    squares: Vector  # their squared lengths
    factor: Triangle  # of their kernel matrix
    weights: Matrix  # for each output
    means: Vector
    lowest: float  # the three numbers of the value's warp
    typical: float
    knee: float
    work: Vector

    def __init__(self, n: int, outputs: int) -> None:
        memory = min(10 * n + 10, _MOST_POINTS)
        room = memory + MOST_SCREENED if n else 0
        super().__init__(memory=memory, factor=Triangle(rows=np.zeros((room, room))), means=np.zeros(outputs))
        self.places, self.whitened = np.zeros((2, room, n))
        self.outputs, self.weights = np.zeros((room, outputs)), np.zeros((outputs, room))
        self.squares, self.work = np.zeros((2, room))

    @compact
    def add(self, place: Vector, outputs: Vector, count: int) -> None:
        """A point whose outputs are not those of the others, as where it is NaN, counts as their worst."""
        if self.added == 0:
            self.count = count
        if self.count:
            row = self.added % len(self.places)
            copy(self.places[row], place)
            for k in range(self.count):
                self.outputs[row, k] = outputs[k] if count == self.count else math.nan
            self.added += 1

    @compiled
    def whiten(self, normal: Distribution, place: Vector, into: Vector) -> float:
        """Samples have a length near 1 there. Gives this one's, squared."""
        root = math.sqrt(place.size)
        for j in range(place.size):
            into[j] = (place[j] - normal.mean[j]) / (normal.sigma * normal.scales[j] * root)
        factor = normal.factor
        for j in range(len(factor)):
            into[j] /= factor[j, j]
            for k in range(j + 1, place.size):
                into[k] -= into[j] * factor[j, k]
        return dot(into, into)

    @compiled
    def _kernels(self, point: Vector, square: float, size: int, into: Vector) -> None:
        for i in range(size):
            product = dot(point, self.whitened[i])
            r = math.sqrt(abs(square + self.squares[i] - 2.0 * product))
            quadratic = (1.0 + product) * (1.0 + product) + square * self.squares[i]
            into[i] = quadratic + (1.0 + r + r * r / 3.0) * math.exp(-r)

    @compact
    def fit(self, normal: Distribution, afresh: bool) -> None:
        """Take in the points added since the last fit. Start `afresh` when the distribution has changed."""
        if afresh:
            self.first, self.size = max(self.added - self.memory, 0), 0
        for i in range(self.size, self.added - self.first):
            point, row = self.whitened[i], self.factor.rows[i]
            self.squares[i] = self.whiten(normal, self.places[(self.first + i) % len(self.places)], point)
            self._kernels(point, self.squares[i], i + 1, row)
            noise = _NUGGET * row[i]
            row[i] += noise
            self.factor.factor_row(i, noise)
        self.size = self.added - self.first
        if afresh:
            self._choose_warp()
        for k in range(self.count):
            self._load(k)
            self.factor.solve_transposed(self.weights[k], self.size)

    @compiled
    def _load(self, k: int) -> float:
        """Put output k, centred and half solved, in its weights. Gives the log of its likelihood."""
        heights, size, worst, total = self.weights[k], self.size, -math.inf, 0.0
        for i in range(size):
            heights[i] = self.outputs[(self.first + i) % len(self.outputs), k]
            if k == 0:
                heights[i] = self.warped(heights[i])
            if heights[i] > worst:
                worst = heights[i]
        for i in range(size):
            if math.isnan(heights[i]):
                heights[i] = worst
            total += heights[i]
        self.means[k] = total / size
        for i in range(size):
            heights[i] -= self.means[k]
        self.factor.solve(heights, size)
        log_warp_slopes = -total / self.knee
        return -0.5 * size * math.log(dot(heights[:size], heights[:size])) + log_warp_slopes

    @compact
    def _choose_warp(self) -> None:
        """The likeliest. A few huge values would otherwise hide the differences among the good ones."""
        heights, size = self.work, 0
        self.lowest = math.inf
        for i in range(self.size):
            heights[size] = self.outputs[(self.first + i) % len(self.outputs), 0]
            if not math.isnan(heights[size]):
                self.lowest, size = min(self.lowest, heights[size]), size + 1
        logs, above = 0.0, 0
        for i in range(size):
            if heights[i] > self.lowest:
                logs, above = logs + math.log(heights[i] - self.lowest), above + 1
        self.typical = math.exp(logs / above) if above else 1.0  # their geometric mean
        chosen, likeliest = 1.0, -math.inf
        for knee in _KNEES:
            self.knee = knee
            likelihood = self._load(0)
            if likelihood > likeliest:
                chosen, likeliest = knee, likelihood
        self.knee = chosen

    @compact
    def warped(self, value: float) -> float:
        height = (value - self.lowest) / self.typical
        return self.knee * math.log1p(height / self.knee) if height > 0.0 else height

    @compact
    def predict(self, point: Vector) -> tuple[float, float]:
        """The violation and the warped value at a whitened point."""
        kernels, violation, value = self.work[: self.size], 0.0, 0.0
        self._kernels(point, dot(point, point), self.size, kernels)
        for k in range(self.count):
            output = self.means[k] + dot(kernels, self.weights[k, : self.size])
            if k == 0:
                value = output
            elif output > 0.0:
                violation += output
        return violation, value
