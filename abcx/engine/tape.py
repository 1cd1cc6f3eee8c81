"""An objective that plays back the answers of another run, at the speed of compiled code."""

import weakref
from collections.abc import Callable

import numpy as np

from abcx.answer import Answer
from abcx.engine.evaluator import Evaluator, copy
from abcx.engine.native.compiler import kernel
from abcx.engine.native.struct import Vector
from abcx.engine.objective import MOST_CONSTRAINTS, Instance, PythonInstance

_HEAD = 5  # an answer's value, violation, whether it is a repeat, and its counts of g and h, which follow


class Tape(Instance):
    """Gives the recorded answers in order, whatever the point. Past the last, it calls `beyond(x)`."""

    evaluator: Evaluator
    numbers: Vector
    length: int
    position: int

    def __init__(self, evaluator: Evaluator, beyond: Callable[[np.ndarray], Answer]) -> None:
        """It takes the place of the evaluator's objective."""
        replaced = evaluator.objective
        inner = PythonInstance(evaluator.dim, beyond)
        super().__init__(_play, evaluator=weakref.proxy(evaluator), numbers=np.empty(1024), inner=inner)
        self.tolerance = replaced.tolerance
        if replaced.keeps_constraints:
            self.keep_constraints()
            inner.keep_constraints()
        evaluator.objective = self

    def record(self, answer: Answer, repeat: bool) -> None:
        """A `repeat` is answered from memory, and does not count as an evaluation."""
        most = MOST_CONSTRAINTS if self.keeps_constraints else 0
        g, h = answer.inequalities[:most], answer.equalities[:most]
        row, start = [answer.value, answer.violation, repeat, len(g), len(h), *g, *h], self.length
        self.length = end = start + len(row)
        if end > self.numbers.size:
            self.numbers = np.resize(self.numbers, 2 * end)
        self.numbers[start:end] = row

    def drop_played(self) -> None:
        rest = self.numbers[self.position : self.length].copy()
        self.numbers[: rest.size], self.length, self.position = rest, rest.size, 0


@kernel(exact=True)
def _play(x: Vector, p: Tape) -> float:
    if p.position == p.length:
        inner = p.inner
        value = inner.value(x)
        p.violation = inner.violation
        p.inequality_count, p.equality_count = inner.inequality_count, inner.equality_count
        copy(p.inequalities, inner.inequalities[: p.inequality_count])
        copy(p.equalities, inner.equalities[: p.equality_count])
        return value
    row = p.numbers[p.position :]
    p.violation = row[1]
    p.evaluator.evals -= int(row[2])
    p.inequality_count, p.equality_count = int(row[3]), int(row[4])
    copy(p.inequalities, row[_HEAD:][: p.inequality_count])
    copy(p.equalities, row[_HEAD + p.inequality_count :][: p.equality_count])
    p.position += _HEAD + p.inequality_count + p.equality_count
    return row[0]
