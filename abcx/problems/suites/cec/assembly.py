"""From a function's definition and the official data to what the kernel reads."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from abcx.engine.native.simd import LANES, aligned_zeros, rounded_up
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.objective import Instance
from abcx.problems.benchmark import at_dim
from abcx.problems.linear import Affine, in_packs
from abcx.problems.suites.cec.bases import BaseFunction, Reads
from abcx.problems.suites.cec.functions import FUNCTIONS, Component
from abcx.problems.suites.cec.kernel import Composed, Term, composed


class OfficialData(NamedTuple):
    """The organisers' numbers, with an item for each component. Only a hybrid's shuffle moves anything."""

    shifts: Matrix
    rotations: np.ndarray
    shuffles: np.ndarray


def official_data(suite: str, number: int, dim: int) -> OfficialData:
    with (files(__package__) / "data" / f"{suite}.npz").open("rb") as file, np.load(file) as arrays:
        shifts = arrays[f"f{number}/shifts"][:, :dim]
        shuffles = arrays.get(f"f{number}/{dim}/shuffles", np.tile(np.arange(dim), (len(shifts), 1)))
        return OfficialData(shifts, arrays[f"f{number}/{dim}/rotations"], shuffles)


def _blocks(
    component: Component, shift: Vector, rotation: Matrix, shuffle: Indices
) -> Iterator[tuple[BaseFunction, Matrix]]:
    """Each base function, and the rows that take x - shift to its variables, before its scale."""
    dim = len(shift)
    shuffled = rotation[shuffle] if component.rotated else np.eye(dim)
    start = 0
    for base, tenths in component.blocks:
        size = tenths * dim // 10  # every official dimension is a multiple of ten
        rows = shuffled[start : start + size]
        start += size
        if base.reads is Reads.RING:
            rows = np.vstack([rows, rows[0]])
        elif base.reads is Reads.UNROTATED:
            rows = shuffled[:size] if component.hybrid else np.eye(dim)
        elif base.reads is Reads.TWICE:
            signs = np.where(shift[:size] < 0, -1.0, 1.0)
            if component.hybrid:
                first = second = signs[:, None] * rows
            else:
                first, second = np.diag(signs), rows[_like_rows_together(rows)] * signs
            rows = np.vstack([first, second])
        yield base, rows


def _like_rows_together(rows: Matrix) -> Indices:
    """An order of the rows that leaves `Affine` many columns of zeros to skip in each SIMD pack.

    The official rotations are block-diagonal but permuted. Rows of one block share their first non-zero
    column. They are put side by side, and each pack is filled with the largest blocks that fit.
    """
    labels = (rows != 0).argmax(axis=1)
    blocks = sorted((np.flatnonzero(labels == label) for label in np.unique(labels)), key=len, reverse=True)
    order: list[int] = []
    while blocks:
        room = LANES - len(order) % LANES
        order.extend(blocks.pop(next((n for n, block in enumerate(blocks) if len(block) <= room), 0)))
    return np.array(order)


class _Piece(NamedTuple):
    kernel: Any
    constants: Vector
    place: slice  # in z
    component: int


@cache
def _layout(suite: str, number: int, dim: int) -> tuple[Matrix, Affine, list[_Piece]]:
    """What a function's runs share. Each piece's rows start on a pack."""
    components, data = FUNCTIONS[suite][number].components, official_data(suite, number, dim)
    shifts = in_packs(data.shifts)
    bands, offsets, pieces = [], list[float](), []
    for c, (component, *own) in enumerate(zip(components, *data, strict=True)):
        for base, rows in _blocks(component, *own):
            constants = np.array(at_dim(base.constants, len(rows)), dtype=np.float64)
            if base.reads is Reads.ANY_ORDER:
                order = _like_rows_together(rows)
                rows = rows[order]
                if len(constants):
                    constants = constants[order]
            band = np.zeros((rounded_up(len(rows)), *shifts.shape))
            band[: len(rows), c, :dim] = base.scale * rows
            pieces.append(_Piece(base.kernel, constants, slice(len(offsets), len(offsets) + len(rows)), c))
            bands.append(band.reshape(len(band), -1))
            offsets += [base.offset] * len(band)
    return shifts, Affine(np.vstack(bands), np.array(offsets)), pieces


def instance(suite: str, number: int, dim: int) -> Instance:
    function = FUNCTIONS[suite][number]
    shifts, affine, pieces = _layout(suite, number, dim)
    z = aligned_zeros(len(affine.offset))
    chain = Term()
    for kernel, constants, place, component in reversed(pieces):
        base = Instance(kernel, constants=constants)
        chain = Term(function=base, point=z[place], component=component, following=chain)
    return Composed(
        composed,
        shifts=shifts,
        scratch=aligned_zeros(shifts.size),
        affine=affine,
        z=z,
        first=chain,
        terms=len(pieces),
        decays=in_packs([-0.5 / (dim * c.sigma**2) for c in function.components]),
        weights=in_packs([c.weight for c in function.components]),
        biases=in_packs([c.bias for c in function.components]),
        shares=in_packs([1.0]),
        bias=function.optimum,
    )
