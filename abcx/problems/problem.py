"""A problem that can be evaluated, and the plain description from which a worker builds one."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from abcx.answer import Answer
from abcx.calling.functions import PythonObjective
from abcx.engine.objective import Instance
from abcx.errors import InputError
from abcx.problems.formulas.constraints import EQUALITY_TOLERANCE


@dataclass(frozen=True)
class ProblemSpec:
    """A problem at one dimension, as JSON can hold it. `definition` has all else that changes results."""

    label: str
    dim: int
    title: str
    optimum: float | None
    acceptable_error: float | None
    maximize: bool
    constrained: bool
    category: str | None  # the CEC'2010 class, "I" to "V"
    definition: dict[str, Any]
    # Of a user's function, whose dict may give equalities that its entry does not show.
    equality_tolerance: float = EQUALITY_TOLERANCE


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Problem:
    """An objective in a box: `p(x)` is its value, and `p.violation(x)` is 0 where x is feasible.

    `steps[j]` is 0 for a continuous variable, and otherwise the spacing of its values from `lower[j]`.
    `optimum` is None where it is not known. `groups` lists the variables that interact, where that is known.
    """

    name: str
    title: str
    lower: np.ndarray
    upper: np.ndarray
    steps: np.ndarray = field(default_factory=lambda: np.zeros(1))
    optimum: float | None = None
    acceptable_error: float | None = None
    maximize: bool = False
    constrained: bool = False
    groups: tuple[np.ndarray, ...] | None = None
    _instance: Callable[[], Instance]  # makes a fresh one for each run
    _python: PythonObjective | None = None  # what the instance calls, if that is a user's Python
    _rebuild: Callable[[], "Problem"] | None = None  # compiled code cannot be pickled, but this can
    _threads: threading.local = field(default_factory=threading.local, init=False)

    def __post_init__(self) -> None:
        shape = np.shape(self.lower)
        for name in ("lower", "upper", "steps"):
            object.__setattr__(self, name, np.array(np.broadcast_to(getattr(self, name), shape), np.float64))

    @property
    def dim(self) -> int:
        return len(self.lower)

    def __call__(self, x: ArrayLike) -> float:
        """The objective at x, as given: x is neither clipped to the box nor rounded to its steps."""
        return self._answer(self._point(x)).value

    def violation(self, x: ArrayLike) -> float:
        """sum max(0, g) + sum max(0, |h| - tolerance), over the inequalities g and the equalities h."""
        return self._answer(self._point(x)).violation

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.title}, D={self.dim}>"

    def __reduce__(self) -> Any:
        return self._rebuild, ()

    def _answer(self, x: np.ndarray) -> Answer:
        """Each thread has an instance, since a call leaves its point and its constraints there."""
        if not hasattr(self._threads, "instance"):
            self._threads.instance = self._instance()
            self._threads.instance.keep_constraints()
        return self._threads.instance.answer(x)

    def _point(self, x: ArrayLike) -> np.ndarray:
        try:
            point = np.asarray(x, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError(f"{self.name} takes a point of {self.dim} numbers, not {x!r}.") from None
        if point.shape != (self.dim,):
            raise InputError(
                f"{self.name} takes one point of {self.dim} numbers, not an array of shape {point.shape}."
            )
        return point
