"""T0 and T1 of the CEC competitions' measure of complexity, timed in the process that makes the runs."""

import math
import timeit
from collections.abc import Callable

import numpy as np

from abcx.competitions import TIMED_EVALUATIONS, member
from abcx.engine.native.compiler import compiled
from abcx.engine.native.struct import Matrix
from abcx.engine.objective import Instance
from abcx.problems import Problem, ProblemSpec

_POINTS = 64
_TIMINGS = 5


def reference_times(spec: ProblemSpec, problem: Problem) -> dict[str, float]:
    """`t0` and `t1` in seconds, if this is the function on which a competition measures them."""
    competition, function = member(vars(spec)) or (None, None)
    if not competition or function != competition.timed:
        return {}
    points = np.random.default_rng(0).uniform(problem.lower, problem.upper, (_POINTS, problem.dim))
    objective = problem._instance()
    return {
        "t0": _seconds(lambda rounds: _arithmetic(0.55, rounds), competition.rounds),
        "t1": _seconds(lambda count: _evaluations(objective, points, count), TIMED_EVALUATIONS),
    }


def _seconds(work: Callable[[int], float], amount: int) -> float:
    """The least of several timings, since other load on the machine can only add to one."""
    work(1)  # compiles it
    return min(timeit.repeat(lambda: work(amount), number=1, repeat=_TIMINGS))


@compiled
def _arithmetic(x: float, rounds: int) -> float:
    for _ in range(rounds):
        x = x + x
        x = x / 2
        x = x * x
        x = math.sqrt(x)
        x = math.log(x)
        x = math.exp(x)
        x = x / (x + 2)
    return x


@compiled
def _evaluations(objective: Instance, points: Matrix, count: int) -> float:
    total = 0.0
    for n in range(count):
        total += objective.value(points[n % _POINTS])
    return total
