"""The suite's five kernels. Each is weight * (the sum over the groups) + (the separable rest)."""

from abcx.engine.native.compiler import inline, kernel, unsigned
from abcx.engine.native.simd import (
    LANES,
    Pack,
    fma,
    has_wide_registers,
    head,
    load_whole,
    picking,
    rounded_up,
    spread,
    store,
    sum_lanes,
)
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas import multimodal, unimodal
from abcx.problems.suites.cec2010.generator import DIM, GROUP

PADDED = rounded_up(GROUP)  # a row of the rotation
Row = tuple[Pack, Pack, Pack]  # those 56 numbers, in packs of 32, 16 and 8

_BACK_1, _BACK_2, _BACK_4 = (picking([(lane - step) % LANES for lane in range(LANES)]) for step in (1, 2, 4))
_LAST = picking([LANES - 1] * LANES)


class Grouped(Instance):
    """A function's data and work space. `order` lists the variables of its groups, if it permutes them."""

    size: int  # of a group
    weight: float
    holes: Indices  # the places in `rest` of variables that are in a group
    strays: Indices  # the separable variables beyond `rest`, which fill those places
    rest: Vector  # the start of `scratch`
    groups: Vector  # all of `scratch`, where one group is the whole point
    rotated: Vector


@inline(exact=True)
def _row(rotation: Matrix, k: int) -> Row:
    at = k * PADDED
    return load_whole(rotation, at, 32), load_whole(rotation, at + 32, 16), load_whole(rotation, at + 48, 8)


@inline(exact=True)
def _times(row: Row, factor: float) -> Row:
    return row[0] * factor, row[1] * factor, row[2] * factor


@inline(exact=True)
def _added(sums: Row, row: Row, factor: float) -> Row:
    return fma(row[0], factor, sums[0]), fma(row[1], factor, sums[1]), fma(row[2], factor, sums[2])


@inline(exact=True)
def _put(target: Vector, at: int, row: Row) -> None:
    store(target, at, row[0])
    store(target, at + 32, row[1])
    store(target, at + 48, row[2])


@inline(exact=True)
def _rotate(groups: Vector, rotation: Matrix, rotated: Vector) -> None:
    """Each group, as a row, times the rotation. A product overwrites the padding of the one before."""
    start = 0
    while has_wide_registers() and start + GROUP < len(groups):  # two groups share each row's loads
        row = _row(rotation, 0)
        first, second = _times(row, groups[start]), _times(row, groups[start + GROUP])
        for k in range(1, GROUP):
            row = _row(rotation, k)
            first = _added(first, row, groups[unsigned(start + k)])
            second = _added(second, row, groups[unsigned(start + GROUP + k)])
        _put(rotated, start, first)
        _put(rotated, start + GROUP, second)
        start += 2 * GROUP
    while start < len(groups):
        sums = _times(_row(rotation, 0), groups[start])
        for k in range(1, GROUP):
            sums = _added(sums, _row(rotation, k), groups[unsigned(start + k)])
        _put(rotated, start, sums)
        start += GROUP


@kernel(exact=True)
def _arrange(x: Vector, p: Grouped) -> None:
    """Shift x and share it between `groups` and `rest`. Unsigned indices spare a test for negative ones."""
    shift, shifted, order, groups, holes, strays = p.shift, p.scratch, p.order, p.groups, p.holes, p.strays
    for i in range(DIM):
        shifted[i] = x[i] - shift[i]
    for i in range(len(order)):
        groups[i] = shifted[unsigned(order[i])]
    for i in range(len(holes)):
        shifted[unsigned(holes[i])] = shifted[unsigned(strays[i])]
    if len(p.rotation):
        _rotate(groups, p.rotation, p.rotated)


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


@inline(exact=True)
def _after(count: int) -> Pack:
    """0 in the first lanes, then 1. Shifting zeros in would compile to vexpandpd, which is slow on AMD."""
    return 1.0 - head(spread(1.0), count)


@inline(exact=True)
def _prefix_squares(group: Vector) -> float:
    before = squares = spread(0.0)
    for i in range(0, len(group) - LANES + 1, LANES):
        sums = load_whole(group, i, LANES)  # Hillis and Steele's scan
        sums = fma(_BACK_1(sums), _after(1), sums)
        sums = fma(_BACK_2(sums), _after(2), sums)
        sums = fma(_BACK_4(sums), _after(4), sums)
        squares = fma(before + sums, before + sums, squares)
        before += _LAST(sums)  # not the last prefix: this way a pack waits on one addition of the one before
    prefix, total = sum_lanes(before) / LANES, sum_lanes(squares)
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
