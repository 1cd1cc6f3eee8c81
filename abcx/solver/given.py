"""The points that a user gives a run to begin with."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score
from abcx.engine.run import Task
from abcx.errors import InputError

Evaluated = list[tuple[np.ndarray, Score]]


@dataclass(frozen=True)
class Given:
    """`x0` joins the sources that the variant's start places. The rows of `init` take that start's place."""

    x0: np.ndarray | None = None
    init: np.ndarray | None = None

    @classmethod
    def read(cls, x0: Any, init: Any, task: Task) -> "Given":
        point = None if x0 is None else _points(x0, "x0", task)[0]
        return cls(point, None if init is None else _points(init, "init", task))

    def evaluated(self, colony: Colony) -> Evaluated:
        rows = [*([] if self.x0 is None else [self.x0]), *([] if self.init is None else self.init)]
        return [(point, Score(*colony.evaluate(point))) for point in map(np.array, rows)]


def fill(colony: Colony, evaluated: Evaluated) -> None:
    """Make the points the sources: the best of too many, or too few and uniform ones."""
    for i, (point, score) in enumerate(_best(evaluated, colony.size)):
        colony.store(i, point, score)
    for i in range(len(evaluated), colony.size):
        point = np.array([colony.random_value(j) for j in range(colony.dim)])
        colony.store(i, point, Score(*colony.evaluate(point)))


def admit(colony: Colony, evaluated: Evaluated) -> None:
    """Put the points in the places of the worst sources."""
    if evaluated:
        worst_first = np.lexsort((-colony.values, -colony.violations)).tolist()
        for i, (point, score) in zip(worst_first, _best(evaluated, colony.size), strict=False):
            colony.store(i, point, score)


def _best(evaluated: Evaluated, count: int) -> Evaluated:
    return evaluated if len(evaluated) <= count else sorted(evaluated, key=lambda pair: pair[1])[:count]


def _points(value: Any, key: str, task: Task) -> np.ndarray:
    dim = len(task.lower)
    try:
        points = np.array(value, dtype=np.float64, ndmin=2, order="C")
    except (TypeError, ValueError):
        points = np.empty(0)
    if key == "x0" and points.size != dim:
        raise InputError(f"x0 must be {dim} numbers, one for each variable.", key)
    if key == "init" and (points.shape[1:] != (dim,) or not points.size):
        other = " To name a way of placing them, set `start`." if isinstance(value, str) else ""
        raise InputError(f"init must be rows of {dim} numbers, one row for each source.{other}", key)
    points = points.reshape(-1, dim)
    for i, j in np.argwhere(~((task.lower <= points) & (points <= task.upper)))[:1]:
        place = f"[{i}][{j}]" if key == "init" else f"[{j}]"
        bounds = f"[{task.lower[j]:g}, {task.upper[j]:g}]"
        raise InputError(
            f"{key}{place} is {points[i, j]:g}, outside its bounds {bounds}. Move it inside.", key
        )
    return points
