"""An objective as the evaluator sees it: a compiled kernel and the data that it reads."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import types

from abcx.engine.native.calls import call_function, call_python
from abcx.engine.native.compiler import inlined, kernel
from abcx.engine.native.struct import Indices, Matrix, Struct, Vector, numba_type
from abcx.engine.random import Random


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

    def __init__(self, function: Any, **fields: object) -> None:
        super().__init__(**fields)
        self.code = function.address(_kernel_signature(numba_type(type(self))))

    def draw_from(self, rng: Random) -> None:
        self.rng = rng
        if "inner" in vars(self):
            self.inner.draw_from(rng)

    def call(self, x: Any) -> tuple[float, float]:
        """The value and the violation at x, outside a run. Noise is then fresh on every call."""
        if "rng" not in vars(self):
            rng = Random()
            rng.seed(np.random.SeedSequence())
            self.draw_from(rng)
        return self.value(np.array(x, dtype=np.float64).ravel()), self.violation

    @inlined
    def value(self, x: Vector) -> float:
        return call_function(self.code, (x, self))


@cache
def _kernel_signature(instance_type: Any) -> Any:
    return types.float64(numba_type(Vector), instance_type)


class _PythonInstance(Instance):
    callback: int


@kernel(exact=True)
def _bridge(x: Vector, p: _PythonInstance) -> float:
    point = p.scratch
    for j in range(x.size):
        point[j] = x[j]
    return call_python(p.callback)


def python_instance(dim: int, function: Callable[[np.ndarray], Any], constrained: bool = False) -> Instance:
    """An instance that calls Python: `function(x)` gives a float or, if constrained, (value, violation).

    Each call gets an array of its own, which it may change or keep.
    """
    instance = _PythonInstance(_bridge, scratch=np.empty(dim))
    copy = instance.scratch.copy

    def plain() -> float:
        return float(function(copy()))

    def with_violation() -> float:
        value, violation = function(copy())
        instance.violation = float(violation)
        return float(value)

    callback = vars(instance)["_alive"] = with_violation if constrained else plain
    instance.callback = id(callback)
    return instance
