"""The memory of points behind `skip_repeats`."""

import hashlib
import math

import numpy as np

from abcx.answer import Answer
from abcx.engine.colony import Colony

# The repeats in a row after which a search is taken to have no new point left in it.
_LEAST_IN_A_ROW, _MOST_IN_A_ROW = 20_000, 2_000_000


def key_of(x: np.ndarray) -> bytes:
    return hashlib.blake2b((x + 0.0).tobytes(), digest_size=16).digest()  # -0.0 is 0.0


class Repeats:
    def __init__(self, colony: Colony, limit: object) -> None:
        """`limit` is the variant's setting of that name, if it has one."""
        self.answers: dict[bytes, Answer] = {}
        self.in_a_row = 0
        ranges = zip((colony.upper - colony.lower).tolist(), colony.steps.tolist(), strict=True)
        counts = (round(width / step) + 1.0 if step else math.inf for width, step in ranges if width)
        self._points_in_box = math.prod(counts)
        # Long enough for a converged colony to send scouts.
        failures = limit if isinstance(limit, int) else colony.dim * colony.size
        self._most_in_a_row = min(max(8 * failures * colony.size, _LEAST_IN_A_ROW), _MOST_IN_A_ROW)

    @property
    def exhausted(self) -> bool:
        return self.in_a_row >= self._most_in_a_row or len(self.answers) >= self._points_in_box
