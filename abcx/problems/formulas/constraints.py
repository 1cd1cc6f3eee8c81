"""How constraints add up to one violation: sum max(0, g) + sum max(0, |h| - tolerance).

Each function gives its constraints' share of that, and notes them in `p` for parts that model them.
A constraint that is NaN cannot be called met, so it counts as an infinite violation.
"""

import math
from collections.abc import Iterable

from abcx.engine.native.compiler import inline
from abcx.engine.objective import Instance

EQUALITY_TOLERANCE = 1e-4  # that of CEC 2006


@inline(exact=True)
def _positive_part(g: float) -> float:
    return math.inf if math.isnan(g) else max(g, 0.0)


@inline(exact=True)
def excess(p: Instance, g: float) -> float:
    p.note_inequality(float(g))
    return _positive_part(g)


@inline(exact=True)
def above_zero(p: Instance, inequalities: Iterable[float]) -> float:
    total = 0.0
    for g in inequalities:
        total += excess(p, g)
    return total


@inline(exact=True)
def off_zero(p: Instance, equalities: Iterable[float]) -> float:
    total = 0.0
    for h in equalities:
        p.note_equality(float(h))
        total += _positive_part(abs(h) - p.tolerance)
    return total


@inline(exact=True)
def outside(p: Instance, low: float, value: float, high: float) -> float:
    """The violation of the two inequalities low <= value <= high."""
    return excess(p, low - value) + excess(p, value - high)
