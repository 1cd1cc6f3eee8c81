"""An objective as the evaluator sees it: a compiled kernel and the data that it reads."""

import weakref
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import types

from abcx.answer import Answer
from abcx.engine.native.calls import call_function, call_python
from abcx.engine.native.compiler import inlined, kernel
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector, numba_type
from abcx.engine.random import Random

MOST_CONSTRAINTS = 10_000  # of each kind. Any further ones show only in the violation.


class Instance(Struct):
    """What a kernel `f(x, p)` gets as `p`. Each run has its own. Subclass it for more fields."""

    code: int
    violation: float  # a constrained kernel sets this on every call
    rng: Random  # the run's generator, for noise
    constants: Vector
    shift: Vector
    rotation: Matrix
    scratch: Vector
    order: Indices
    bias: float
    tolerance: float  # for equalities
    inner: "Instance"  # the objective that a wrapper calls

    # After `keep_constraints`, the first entries are each g and each h at the point just evaluated.
    keeps_constraints: bool
    inequalities: Vector
    inequality_count: int
    equalities: Vector
    equality_count: int

    def __init__(self, function: Any, **fields: object) -> None:
        super().__init__(**fields)
        self.code = function.address(_kernel_signature(numba_type(type(self))))

    def draw_from(self, rng: Random) -> None:
        self.rng = rng
        if "inner" in vars(self):
            self.inner.draw_from(rng)

    def keep_constraints(self) -> None:
        self.inequalities, self.equalities = np.empty((2, MOST_CONSTRAINTS))
        self.keeps_constraints = True

    def answer(self, x: np.ndarray) -> Answer:
        """One call from Python. Outside a run, noise is fresh on every call."""
        if "rng" not in vars(self):
            rng = Random()
            rng.seed(np.random.SeedSequence())
            self.draw_from(rng)
        value = self.value(np.array(x, dtype=np.float64).ravel())
        if not self.keeps_constraints:
            return Answer(value, self.violation)
        g, h = self.inequalities[: self.inequality_count], self.equalities[: self.equality_count]
        return Answer(value, self.violation, g.tolist(), h.tolist())

    @inlined
    def value(self, x: Vector) -> float:
        self.inequality_count = self.equality_count = 0
        return call_function(self.code, (x, self))

    @inlined
    def note_inequality(self, g: float) -> None:
        if self.inequality_count < self.inequalities.size:
            self.inequalities[self.inequality_count] = g
            self.inequality_count += 1

    @inlined
    def note_equality(self, h: float) -> None:
        if self.equality_count < self.equalities.size:
            self.equalities[self.equality_count] = h
            self.equality_count += 1


@cache
def _kernel_signature(instance_type: Any) -> Any:
    return types.float64(numba_type(Vector), instance_type)


class PythonInstance(Instance):
    """Calls `function(x)`, which gives a number or an Answer. It may change or keep the array that it gets.

    `listener` hears each Answer.
    """

    callback: int

    def __init__(
        self, dim: int, function: Callable[[np.ndarray], float | Answer], tolerance: float = 0.0
    ) -> None:
        super().__init__(_bridge, scratch=np.empty(dim), tolerance=tolerance)
        self.function = function
        self.listener: Callable[[Answer], None] | None = None
        copy, this = self.scratch.copy, weakref.proxy(self)

        def callback() -> float:
            answer = function(copy())
            if isinstance(answer, float):  # the usual case, and the quickest test
                return answer
            return this._take(answer) if isinstance(answer, Answer) else float(answer)

        self._alive = callback
        self.callback = id(callback)

    def answer(self, x: np.ndarray) -> Answer:
        answer = self.function(x.copy())
        return answer if isinstance(answer, Answer) else Answer(float(answer))

    def _take(self, answer: Answer) -> float:
        self.violation = answer.violation
        if self.keeps_constraints:
            g, h = answer.inequalities[:MOST_CONSTRAINTS], answer.equalities[:MOST_CONSTRAINTS]
            self.inequalities[: len(g)], self.inequality_count = g, len(g)
            self.equalities[: len(h)], self.equality_count = h, len(h)
        if self.listener:
            self.listener(answer)
        return float(answer.value)


@kernel(exact=True)
def _bridge(x: Vector, p: PythonInstance) -> float:
    point = p.scratch
    for j in range(x.size):
        point[j] = x[j]
    p.violation = 0.0
    return call_python(p.callback)
