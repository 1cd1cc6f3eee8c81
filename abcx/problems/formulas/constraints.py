"""How constraints add up to one violation: sum max(0, g) + sum max(0, |h| - tolerance).

A constraint that is NaN cannot be called met, so it counts as an infinite violation.
"""

import math
from collections.abc import Iterable

from abcx.engine.native.compiler import inline

EQUALITY_TOLERANCE = 1e-4  # that of CEC 2006


@inline(exact=True)
def excess(g: float) -> float:
    return math.inf if math.isnan(g) else max(g, 0.0)


@inline(exact=True)
def above_zero(inequalities: Iterable[float]) -> float:
    total = 0.0
    for g in inequalities:
        total += excess(g)
    return total


@inline(exact=True)
def off_zero(equalities: Iterable[float], tolerance: float) -> float:
    total = 0.0
    for h in equalities:
        total += excess(abs(h) - tolerance)
    return total


@inline(exact=True)
def outside(low: float, value: float, high: float) -> float:
    """The violation of the two inequalities low <= value <= high."""
    return excess(low - value) + excess(value - high)
