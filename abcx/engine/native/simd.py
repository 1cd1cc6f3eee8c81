"""Packs: a fixed number of floats, which compiled code works on all at once.

LLVM vectorises a plain loop only if it may reorder it, and leaves short loops scalar. A loop over packs is
vector code at any length, in the order written:

    sums = spread(0.0)
    for i in range(0, len(x), LANES):
        sums += load(x, i) ** 2
    return sum_lanes(sums)

A pack takes `+ - * /`, `** 2`, `abs`, `min`, `max`, `np.rint`, `np.floor`, `math.sqrt` and `math.copysign`,
beside packs or numbers, so one helper can serve both. `<`, `>` and `==` give a mask for `where`.
Packs run on any CPU: LLVM splits one into as many registers as it takes.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8  # a cache line, and the widest register
Pack: TypeAlias = Any

_DOUBLE, _INT, _WORD, _BIT = ir.DoubleType(), ir.IntType(32), ir.IntType(64), ir.IntType(1)
_FRACTION_BITS, _EXPONENT_BIAS = 52, 1023
_WHOLE = 2.0**_FRACTION_BITS  # adding it puts a small whole number in the lowest bits


def aligned_zeros(size: int) -> np.ndarray:
    """Zeros that start on a cache line. A pack that straddles two lines costs two loads."""
    memory = np.zeros(size + LANES)
    start = -memory.ctypes.data % (8 * LANES) // 8
    return memory[start : start + size]


def rounded_up(size: int, width: int = LANES) -> int:
    return -(-size // width) * width


class _PackType(types.Type):
    def __init__(self, width: int, mask: bool = False) -> None:
        self.width, self.mask = width, mask
        super().__init__(f"{'mask' if mask else 'pack'} of {width}")


@register_model(_PackType)
class _PackModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _PackType) -> None:
        super().__init__(manager, kind, ir.VectorType(_BIT if kind.mask else _DOUBLE, kind.width))


_PACK = _PackType(LANES)


def _common(*kinds: Any) -> Any:
    """The type of arithmetic on these: their pack, if there is one."""
    return next((kind for kind in kinds if isinstance(kind, _PackType)), types.float64)


def _shuffle(builder: Any, vector: Any, lanes: Sequence[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(_INT, len(lanes))(list(lanes)))


def _repeated(builder: Any, number: Any, width: int) -> Any:
    single = builder.insert_element(ir.VectorType(number.type, 1)(None), number, _INT(0))
    return _shuffle(builder, single, [0] * width)


def _operands(context: Any, builder: Any, kinds: Sequence[Any], values: Sequence[Any]) -> list[Any]:
    """The values, with numbers made floats, and spread if any of the others is a pack."""
    common, operands = _common(*kinds), []
    for kind, value in zip(kinds, values, strict=True):
        if not isinstance(kind, _PackType):
            value = context.cast(builder, value, kind, types.float64)
            value = _repeated(builder, value, common.width) if common != types.float64 else value
        operands.append(value)
    return operands


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, values: emit(
        builder, *_operands(context, builder, signature.args, values)
    )


def _call(name: str, builder: Any, *operands: Any) -> Any:
    kind = operands[0].type
    suffix = "f64" if kind == _DOUBLE else f"v{kind.count}f64"
    declared = ir.FunctionType(kind, [kind] * len(operands))
    return builder.call(
        cgutils.get_or_insert_function(builder.module, declared, f"llvm.{name}.{suffix}"), operands
    )


def _extend(function: Any, arity: int, emit: Callable[..., Any], mask: bool = False) -> None:
    """Let one of Python's or NumPy's functions take packs."""

    def result(*kinds: Any) -> Any:
        common = _common(*kinds)
        return _PackType(common.width, mask) if isinstance(common, _PackType) else None

    type_callable(function)(lambda _: (lambda a: result(a)) if arity == 1 else lambda a, b: result(a, b))
    pairs = [(_PackType, _PackType), (_PackType, types.Number), (types.Number, _PackType)]
    for kinds in [(_PackType,)] if arity == 1 else pairs:
        lower_builtin(function, *kinds)(_lanewise(emit))


def _compare(symbol: str, builder: Any, a: Any, b: Any) -> Any:
    return builder.fcmp_ordered(symbol, a, b)


def _extreme(symbol: str, builder: Any, a: Any, b: Any) -> Any:
    return builder.select(_compare(symbol, builder, b, a), b, a)


def _extend_python() -> None:
    for name, instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
        for prefix in ("", "i"):
            _extend(getattr(operator, prefix + name), 2, getattr(ir.IRBuilder, instruction))
    unary: dict[Any, str] = {abs: "fabs", np.rint: "rint", np.floor: "floor", math.sqrt: "sqrt"}
    for function, name in unary.items():
        _extend(function, 1, partial(_call, name))
    for function, symbol in {operator.lt: "<", operator.gt: ">", operator.eq: "=="}.items():
        _extend(function, 2, partial(_compare, symbol), mask=True)
    _extend(operator.neg, 1, ir.IRBuilder.fneg)
    _extend(operator.pow, 2, partial(_call, "pow"))  # LLVM turns a square into a product
    _extend(math.copysign, 2, partial(_call, "copysign"))
    _extend(min, 2, partial(_extreme, "<"))
    _extend(max, 2, partial(_extreme, ">"))


_extend_python()
_operation: Callable[[Any], Any] = intrinsic(prefer_literal=True)


def _pointer(context: Any, builder: Any, signature: Any, values: Any, width: int) -> Any:
    """To the pack at array[start], where those are the first two arguments."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(array.data, [values[1]]), ir.VectorType(_DOUBLE, width).as_pointer())


def _first_lanes(builder: Any, count: Any) -> Any:
    lanes = ir.VectorType(_WORD, LANES)(list(range(LANES)))
    return builder.icmp_signed("<", lanes, _repeated(builder, count, LANES))


@_operation
def load(_: Any, array: Any, start: Any) -> Any:
    """The LANES numbers from array[start], with zeros for those past its end."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer, kind = _pointer(context, builder, signature, values, LANES), ir.VectorType(_DOUBLE, LANES)
        left = builder.sub(context.make_array(array)(context, builder, values[0]).nitems, values[1])
        result = cgutils.alloca_once(builder, kind)
        with builder.if_else(builder.icmp_signed(">=", left, _WORD(LANES))) as (inside, at_end):
            with inside:
                builder.store(builder.load(pointer, align=8), result)
            with at_end:  # only here, because a CPU without masked loads takes a branch for each lane
                arguments = [pointer, _INT(8), _first_lanes(builder, left), kind(None)]
                declared = ir.FunctionType(kind, [argument.type for argument in arguments])
                name = f"llvm.masked.load.v{LANES}f64.p0"
                masked = cgutils.get_or_insert_function(builder.module, declared, name)
                builder.store(builder.call(masked, arguments), result)
        return builder.load(result)

    return _PACK(array, types.int64), generate


@_operation
def load_whole(_: Any, array: Any, start: Any, width: Any) -> Any:
    """The numbers from array[start], which must all be there. `width` is a constant power of two."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, values, width.literal_value), align=8)

    return _PackType(width.literal_value)(array, types.int64, width), generate


@_operation
def store(_: Any, array: Any, start: Any, pack: Any) -> Any:
    """Write a pack from array[start]. There must be room for all of it."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], _pointer(context, builder, signature, values, pack.width), align=8)

    return types.none(array, types.int64, pack), generate


@_operation
def spread(_: Any, number: Any) -> Any:
    """A pack with this number in each of its LANES."""
    return _PACK(types.float64), _lanewise(partial(_repeated, width=LANES))


@_operation
def head(_: Any, pack: Any, count: Any) -> Any:
    """The pack with zeros after its first `count` lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(_first_lanes(builder, values[1]), values[0], values[0].type(None))

    return _PACK(_PACK, types.int64), generate


@_operation
def where(_: Any, mask: Any, a: Any, b: Any) -> Any:
    return _PackType(mask.width)(mask, a, b), _lanewise(ir.IRBuilder.select)


@_operation
def fma(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, for packs or numbers, in one rounding where the CPU can."""
    return _common(a, b, c)(a, b, c), _lanewise(partial(_call, "fmuladd"))


@_operation
def polynomial(_: Any, z: Any, coefficients: Any) -> Any:
    """Horner's rule, for a pack or a number. The coefficients are a tuple, from the highest power down."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        numbers = [values[0], *cgutils.unpack_tuple(builder, values[1])]
        point, result, *rest = _operands(context, builder, [z, *coefficients], numbers)
        for coefficient in rest:
            result = _call("fmuladd", builder, result, point, coefficient)
        return result

    return _common(z)(z, coefficients), generate


def _bits(builder: Any, value: Any) -> Any:
    return builder.bitcast(value, _WORD if value.type == _DOUBLE else ir.VectorType(_WORD, value.type.count))


@_operation
def power_of_two(_: Any, whole: Any) -> Any:
    """2^whole, for whole numbers from -1022 to 1023, in a pack or alone."""

    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, builder.fadd(value, value.type(_WHOLE + _EXPONENT_BIAS)))
        return builder.bitcast(builder.shl(bits, bits.type(_FRACTION_BITS)), value.type)

    return _common(whole)(whole), _lanewise(emit)


@_operation
def exponent(_: Any, positive: Any) -> Any:
    """floor(log2(positive)), in a pack or alone. It is -1023 for 0."""

    def emit(builder: Any, value: Any) -> Any:
        bits = _bits(builder, value)
        biased = builder.or_(
            builder.lshr(bits, bits.type(_FRACTION_BITS)), _bits(builder, value.type(_WHOLE))
        )
        return builder.fsub(builder.bitcast(biased, value.type), value.type(_WHOLE + _EXPONENT_BIAS))

    return _common(positive)(positive), _lanewise(emit)


def picking(lanes: Sequence[int]) -> Any:
    """A function that rearranges a pack: lane i of its result is the pack's lane `lanes[i]`."""
    return _operation(
        lambda _, pack: (_PackType(len(lanes))(pack), _lanewise(partial(_shuffle, lanes=lanes)))
    )


def _folding(combine: Callable[..., Any]) -> Any:
    def emit(builder: Any, pack: Any) -> Any:
        while half := pack.type.count // 2:
            low, high = (_shuffle(builder, pack, range(start, start + half)) for start in (0, half))
            pack = combine(builder, low, high)
        return builder.extract_element(pack, _INT(0))

    return _operation(lambda _, pack: (types.float64(_PACK), _lanewise(emit)))


sum_lanes = _folding(ir.IRBuilder.fadd)
multiply_lanes = _folding(ir.IRBuilder.fmul)


@_operation
def has_wide_registers(_: Any) -> Any:
    """Whether the CPU has 32 registers of LANES floats. The answer is compiled in."""
    return types.boolean(), lambda context, *_: _BIT("+avx512f" in context.codegen().magic_tuple()[2])
