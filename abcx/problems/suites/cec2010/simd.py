"""The two loops of the suite that LLVM does not vectorise well by itself, written on its vector types.

They run on any CPU: LLVM splits a vector into as many registers as it takes.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from abcx.problems.suites.cec2010.generator import GROUP

LANES = 8
PADDED = -(-GROUP // LANES) * LANES  # a row of the rotation, rounded up to whole vectors

_DOUBLE, _INT = ir.DoubleType(), ir.IntType(32)
_VECTOR = ir.VectorType(_DOUBLE, LANES)
_ZERO = ir.Constant(_VECTOR, [0.0] * LANES)


def aligned_zeros(size: int) -> np.ndarray:
    """Zeros that start on a cache line. A vector that straddles two lines costs two loads."""
    memory = np.zeros(size + LANES)
    start = -memory.ctypes.data % (8 * LANES) // 8
    return memory[start : start + size]


class _Emitter:
    """Vector operations on an LLVM builder."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.builder = builder
        self.arrays = [
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args, values, strict=True)
        ]

    def address(self, base: Any, index: Any, stride: int) -> Any:
        return self.builder.gep(base, [self.builder.mul(index, index.type(stride))], inbounds=True)

    def pointer(self, base: Any, offset: int) -> Any:
        return self.builder.bitcast(self.builder.gep(base, [_INT(offset)]), _VECTOR.as_pointer())

    def load(self, base: Any, offset: int = 0) -> Any:
        return self.builder.load(self.pointer(base, offset), align=8)

    def pick(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, _ZERO, ir.Constant(ir.VectorType(_INT, LANES), lanes))

    def broadcast(self, number: Any) -> Any:
        return self.pick(self.builder.insert_element(_ZERO, number, _INT(0)), [0] * LANES)

    def accumulator(self) -> Any:
        slot = cgutils.alloca_once(self.builder, _VECTOR)
        self.builder.store(_ZERO, slot)
        return slot

    def multiply_add(self, a: Any, b: Any, c: Any) -> Any:
        """a b + c, fused where the CPU can."""
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * 3)
        fused = cgutils.get_or_insert_function(self.builder.module, kind, f"llvm.fmuladd.v{LANES}f64")
        return self.builder.call(fused, [a, b, c])

    def add_product(self, slot: Any, a: Any, b: Any) -> None:
        self.builder.store(self.multiply_add(a, b, self.builder.load(slot)), slot)


def _rotate_block(emit: _Emitter, first: Any, count: int) -> None:
    """Rotate `count` groups together: their sums stay in registers, and they share each row's loads."""
    builder, (source, matrix, target) = emit.builder, emit.arrays
    starts = range(0, count * GROUP, GROUP)
    sums = {(start, column): emit.accumulator() for start in starts for column in range(0, PADDED, LANES)}
    groups, products = emit.address(source.data, first, GROUP), emit.address(target.data, first, GROUP)
    with cgutils.for_range(builder, first.type(GROUP)) as k:
        entries, row = emit.address(groups, k.index, 1), emit.address(matrix.data, k.index, PADDED)
        for (start, column), slot in sums.items():
            factor = emit.broadcast(builder.load(builder.gep(entries, [_INT(start)])))
            emit.add_product(slot, factor, emit.load(row, column))
    for (
        start,
        column,
    ), slot in sums.items():  # in order, so that each group overwrites the last one's padding
        builder.store(builder.load(slot), emit.pointer(products, start + column), align=8)


def _rotate_groups(_: Any, groups: Any, rotation: Any, product: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        emit = _Emitter(context, builder, signature, values)
        length = emit.arrays[0].nitems
        count, paired = builder.udiv(length, length.type(GROUP)), length.type(0)
        if "+avx512f" in context.codegen().magic_tuple()[2]:  # other CPUs have registers for one group only
            paired = builder.and_(count, length.type(-2))
            with cgutils.for_range_slice(builder, length.type(0), paired, length.type(2)) as (first, _):
                _rotate_block(emit, first, 2)
        with cgutils.for_range(builder, count, start=paired) as group:
            _rotate_block(emit, group.index, 1)

    return types.none(groups, rotation, product), generate


def _scan_squares(_: Any, numbers: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        emit = _Emitter(context, builder, signature, values)
        (source,) = emit.arrays
        carried, squares = emit.accumulator(), emit.accumulator()
        with cgutils.for_range(builder, builder.udiv(source.nitems, source.nitems.type(LANES))) as block:
            sums = emit.load(emit.address(source.data, block.index, LANES))
            # Hillis and Steele's scan. Shifting zeros in would compile to vexpandpd, which is slow on AMD.
            for step in (1, 2, 4):
                earlier = emit.pick(sums, [(lane - step) % LANES for lane in range(LANES)])
                mask = ir.Constant(_VECTOR, [float(lane >= step) for lane in range(LANES)])
                sums = emit.multiply_add(earlier, mask, sums)
            before = builder.load(carried)
            prefixes = builder.fadd(before, sums)
            emit.add_product(squares, prefixes, prefixes)
            # Not the last lane of `prefixes`: this way a block waits on one addition of the block before.
            builder.store(builder.fadd(before, emit.pick(sums, [LANES - 1] * LANES)), carried)
        total = builder.load(squares)
        for step in (4, 2, 1):
            total = builder.fadd(total, emit.pick(total, [lane ^ step for lane in range(LANES)]))
        results = [builder.extract_element(vector, _INT(0)) for vector in (builder.load(carried), total)]
        return context.make_tuple(builder, signature.return_type, results)

    return types.UniTuple(types.float64, 2)(numbers), generate


# rotate_groups(groups, rotation, product): each GROUP numbers of `groups`, as a row, times the GROUP x PADDED
# matrix. `product` needs PADDED - GROUP spare entries at its end.
rotate_groups: Any = intrinsic(_rotate_groups)

# scan_squares(numbers) -> (their sum, the sum of their squared prefix sums), over the whole vectors only.
scan_squares: Any = intrinsic(_scan_squares)
