"""The shifts, permutations and rotations of the official CEC'2010 instance, drawn from their seeds.

Every draw, and the order of the draws, follows the competition's Java program: any change gives another
instance, whose results cannot be set beside published ones.
"""

import math

import numpy as np

DIM = 1000
GROUP = 50
_SWAPS = 8001


class Stream:
    """The generator of java.util.Random, but started from the seed itself where Java scrambles it first."""

    def __init__(self, seed: int) -> None:
        self._state = seed
        self._spare_normal: float | None = None

    def _bits(self, count: int) -> int:
        self._state = (self._state * 25214903917 + 11) % 2**48
        return self._state >> (48 - count)

    def uniform(self) -> float:
        high = self._bits(26)
        return (high * 2**27 + self._bits(27)) / 2**53

    def index(self) -> int:
        """Below DIM. Java redraws from the last, incomplete thousand; none of the 20 seeds lands there."""
        return self._bits(31) % DIM

    def normal(self) -> float:
        """By the polar method, whose second value waits for the next call, even across other draws."""
        if self._spare_normal is not None:
            spare, self._spare_normal = self._spare_normal, None
            return spare
        while True:
            a, b = 2 * self.uniform() - 1, 2 * self.uniform() - 1
            radius = a * a + b * b
            if 0 < radius < 1:
                scale = math.sqrt(-2 * math.log(radius) / radius)
                self._spare_normal = b * scale
                return a * scale


def draw_shift(stream: Stream, lower: float, upper: float) -> np.ndarray:
    """Normal about the centre of the range and truncated to it, drawn from the last coordinate back."""
    half = 0.5 * (upper - lower)
    coordinates: list[float] = []
    while len(coordinates) < DIM:
        value = lower + half + stream.normal() * half
        if lower <= value <= upper:
            coordinates.append(value)
    return np.array(coordinates[::-1])


def draw_permutation(stream: Stream) -> np.ndarray:
    order = list(range(DIM))
    for _ in range(_SWAPS):
        a, b = stream.index(), stream.index()
        while b == a:
            b = stream.index()
        order[a], order[b] = order[b], order[a]
    return np.array(order)


def draw_rotation(stream: Stream) -> np.ndarray:
    """Normal entries, made orthonormal by modified Gram-Schmidt. Both steps run from the last row back."""
    rows = np.array([stream.normal() for _ in range(GROUP * GROUP)]).reshape(GROUP, GROUP)
    for i, row in enumerate(rows):
        row /= math.sqrt((row * row).sum())
        later = rows[i + 1 :]
        later -= (later * row).sum(axis=1, keepdims=True) * row
    return rows[::-1, ::-1].copy()
