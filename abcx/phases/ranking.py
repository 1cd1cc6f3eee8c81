"""Points in the order of Deb's rules."""

import numpy as np

from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Indices, Vector


@compiled
def ranked(violations: Vector, values: Vector) -> Indices:
    """Indices, the best first. A merge sort, so ties keep their order."""
    size = values.size
    order, merged, width = np.arange(size), np.empty(size, np.int64), 1
    while width < size:
        for low in range(0, size, 2 * width):
            middle, high = min(low + width, size), min(low + 2 * width, size)
            left, right = low, middle
            for n in range(low, high):
                a, b = order[min(left, middle - 1)], order[min(right, high - 1)]
                tied = violations[b] == violations[a]
                ahead = (violations[b] < violations[a]) | (tied & (values[b] < values[a]))
                second = (left == middle) | ((right < high) & ahead)
                merged[n] = b if second else a
                left, right = left + (not second), right + second
        order, merged, width = merged, order, 2 * width
    return order
