"""The suite's five kernels. Each is weight * (the sum over the groups) + (the separable rest)."""

import numpy as np

from abcx.engine.native.compiler import inline, kernel
from abcx.engine.native.struct import Indices, Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas import multimodal, unimodal
from abcx.problems.suites.cec2010.generator import DIM, GROUP
from abcx.problems.suites.cec2010.simd import LANES, rotate_groups, scan_squares


class Grouped(Instance):
    """A function's data and work space. `order` lists the variables of its groups, if it permutes them."""

    size: int  # of a group
    weight: float
    holes: Indices  # the places in `rest` of variables that are in a group
    strays: Indices  # the separable variables beyond `rest`, which fill those places
    rest: Vector  # the start of `scratch`
    groups: Vector  # all of `scratch`, where one group is the whole point
    rotated: Vector


@kernel
def _arrange(x: Vector, p: Grouped) -> None:
    """Shift x and share it between `groups` and `rest`. Unsigned indices spare a test for negative ones."""
    shift, shifted, order, groups, holes, strays = p.shift, p.scratch, p.order, p.groups, p.holes, p.strays
    for i in range(DIM):
        shifted[i] = x[i] - shift[i]
    for i in range(len(order)):
        groups[i] = shifted[np.uint64(order[i])]
    for i in range(len(holes)):
        shifted[np.uint64(holes[i])] = shifted[np.uint64(strays[i])]
    if len(p.rotation):
        rotate_groups(groups, p.rotation, p.rotated)


@kernel
def elliptic(x: Vector, p: Grouped) -> float:
    """The constants are the weights of `rest`, then those of the groups."""
    _arrange(x, p)
    groups = unimodal.weighted_squares(p.rotated, p.constants[len(p.rest) :])
    return p.weight * groups + unimodal.weighted_squares(p.rest, p.constants)


@kernel
def rastrigin(x: Vector, p: Grouped) -> float:
    _arrange(x, p)
    return p.weight * multimodal.rastrigin(p.rotated, p) + multimodal.rastrigin(p.rest, p)


@kernel
def ackley(x: Vector, p: Grouped) -> float:
    _arrange(x, p)
    groups = 0.0
    for start in range(0, len(p.rotated), GROUP):
        groups += multimodal.ackley(p.rotated[start : start + GROUP], p)
    return p.weight * groups + (multimodal.ackley(p.rest, p) if len(p.rest) else 0.0)


@inline
def _prefix_squares(group: Vector) -> float:
    prefix, total = scan_squares(group)
    for i in range(len(group) - len(group) % LANES, len(group)):
        prefix += group[i]
        total += prefix * prefix
    return total


@kernel
def schwefel(x: Vector, p: Grouped) -> float:
    _arrange(x, p)
    groups = 0.0
    for start in range(0, len(p.groups), p.size):
        groups += _prefix_squares(p.groups[start : start + p.size])
    return p.weight * groups + unimodal.squares(p.rest)


@kernel
def rosenbrock(x: Vector, p: Grouped) -> float:
    _arrange(x, p)
    groups = 0.0
    for start in range(0, len(p.groups), p.size):
        groups += unimodal.rosenbrock(p.groups[start : start + p.size], p)
    return p.weight * groups + unimodal.squares(p.rest)
