"""The one kernel of both suites: shift, one product for every rotation and scale, then the base functions."""

import math

import numpy as np

from abcx.engine.native.compiler import inline, kernel, unsigned
from abcx.engine.native.simd import LANES, Pack, fma, head, load, load_whole, spread, store, sum_lanes, where
from abcx.engine.native.struct import Matrix, Struct, Vector
from abcx.engine.objective import Instance
from abcx.problems.formulas.trig import exp
from abcx.problems.linear import Affine

_LANE_NUMBERS = np.arange(float(LANES))
_AT_A_SHIFT = 1e99  # a component's closeness where the distance is 0
_LEAST_CLOSENESS = 1e-300  # so that components count alike far outside the box, where every exp underflows


class Term(Struct):
    """A base function of some of z, in a chain."""

    function: Instance
    point: Vector
    component: int
    following: "Term"


class Composed(Instance):
    """`scratch` takes x less each shift. Arrays with an entry for each component are LANES long."""

    shifts: Matrix  # a row for each component, in whole packs
    affine: Affine
    z: Vector
    first: Term
    terms: int
    decays: Vector  # -1 / (2 D sigma^2)
    weights: Vector
    biases: Vector
    shares: Vector  # of each component's value, at this x


@inline(exact=True)
def _blend(distances: Pack, p: Composed) -> float:
    """Set the shares from the squared distances to the shifts, and give the blend of the biases."""
    closeness = fma(
        exp(distances * load_whole(p.decays, 0, LANES)), 1.0 / math.sqrt(distances), _LEAST_CLOSENESS
    )
    closeness = head(where(distances == 0.0, _AT_A_SHIFT, closeness), len(p.shifts))
    shares = closeness / sum_lanes(closeness)
    store(p.shares, 0, shares * load_whole(p.weights, 0, LANES))
    return sum_lanes(shares * load_whole(p.biases, 0, LANES))


@kernel(exact=True)
def composed(x: Vector, p: Composed) -> float:
    shifts, offsets = p.shifts, p.scratch
    count, width = shifts.shape
    distances = spread(0.0)
    for component in range(count):
        squares, start = spread(0.0), component * width
        for j in range(0, width, LANES):
            offset = load(x, j) - load_whole(shifts, start + j, LANES)
            store(offsets, start + j, offset)
            squares = fma(offset, offset, squares)
        if count > 1:
            distances = where(load_whole(_LANE_NUMBERS, 0, LANES) == component, sum_lanes(squares), distances)
    p.affine.apply(offsets, p.z)
    value = _blend(distances, p) if count > 1 else 0.0
    term = p.first
    for _ in range(p.terms):
        value += p.shares[unsigned(term.component)] * term.function.value(term.point)
        term = term.following
    return value + p.bias
