"""Made-up answers, for points whose real ones are still out."""

import math
from enum import Enum, auto

from abcx.answer import Answer


class Outlook(Enum):
    HOPELESS = auto()  # each is worse than all before it
    HOPEFUL = auto()  # each is better than all before it
    MODEST = auto()  # each is better than all before it, except for the best real one


class MadeUpAnswers:
    """Their sizes follow the real answers, since some variants weigh by differences of values."""

    def __init__(self, sign: float) -> None:
        self._sign, self._seen_any = sign, False
        self._lowest = self._highest = self._most_violation = 0.0
        self._best = Answer(0.0)

    def see(self, real: Answer) -> None:
        sign, value = self._sign, self._sign * real.value
        if not (math.isfinite(value) and math.isfinite(real.violation)):
            return
        if not self._seen_any:
            self._seen_any, self._lowest, self._highest, self._best = True, value, value, real
        self._lowest, self._highest = min(self._lowest, value), max(self._highest, value)
        self._most_violation = max(self._most_violation, real.violation)
        if (real.violation, value) < (self._best.violation, sign * self._best.value):
            self._best = real

    def answer(self, outlook: Outlook, count: int) -> Answer:
        """`count` rises from 1 within a pass."""
        sign, best = self._sign, self._best
        g, h = best.inequalities, best.equalities
        if outlook is Outlook.MODEST:
            return Answer(best.value + sign * 1e-6 / count * (abs(best.value) or 1.0), best.violation, g, h)
        if outlook is Outlook.HOPEFUL:
            value, violation = self._lowest - count * (abs(self._lowest) or 1.0), 0.0
            g, h = [-(count + 1) * abs(each) for each in g], [0.0] * len(h)
        else:
            value = self._highest + count * (abs(self._highest) or 1.0)
            violation = (count + 1) * self._most_violation
            g = [violation + (count + 1) * abs(each) for each in g]
            h = [violation + (count + 1) * abs(each) for each in h]
        return Answer(sign * value, violation, g, h)
