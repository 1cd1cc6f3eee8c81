"""Teaches Numba the fields and methods of a `Struct`."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.imputils import lower_builtin, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, signature
from numba.extending import NativeValue, intrinsic, models, overload, register_model, unbox
from numba.np.numpy_support import as_dtype

_WORD = ir.IntType(64)


class StructLayout(NamedTuple):
    fields: dict[str, tuple[int, Any]]  # name -> first word, Numba type
    methods: dict[str, Any]
    fixed: Mapping[str, str] = {}  # the fields that may not be assigned, and why

    def method(self, name: str, arguments: int) -> Any:
        """A method named `add/2` is the form of `add` that takes two arguments."""
        return self.methods.get(f"{name}/{arguments}") or self.methods[name]


class StructType(types.Type):
    """A pointer to a struct. It holds only a name, because Numba pickles types into its cache."""

    def __init__(self, name: str) -> None:
        super().__init__(name)


register_model(StructType)(models.OpaqueModel)
_layouts: dict[str, StructLayout] = {}
_method_names: set[str] = set()


def register(struct_type: StructType, layout: StructLayout) -> None:
    """Make a struct's members known to the compiler."""
    _layouts[struct_type.name] = layout
    for name in layout.methods.keys() - _method_names:
        _method_names.add(name)
        _lower_method(name)


@unbox(StructType)
def _unbox(struct_type: StructType, struct: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(struct, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Members(AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct_type: StructType, name: str) -> Any:
        layout = _layouts[struct_type.name]
        if name in layout.fields:
            kind = layout.fields[name][1]
            return kind.dtype if isinstance(kind, types.CPointer) else kind
        if name not in layout.methods:
            return None

        class MethodTemplate(AbstractTemplate):
            key = (StructType, name)

            def generic(self, given: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
                method = layout.method(name, len(given))
                declared = method.argument_types[1:]
                if keywords or len(given) != len(declared):
                    raise TypingError(f"write {name}({', '.join(method.names)}), without keywords.")
                wanted = [_fitted(*pair, self.context) for pair in zip(given, declared, strict=True)]
                if None in wanted:
                    at = wanted.index(None)
                    raise TypingError(f"{name}() cannot take {given[at]} as its {method.names[at]}.")
                result = method.function.result((method.owner, *wanted))
                return signature(result.signature.return_type, *wanted, recvr=struct_type)

        return types.BoundFunction(MethodTemplate, struct_type)


def _fitted(given: Any, declared: Any, context: Any) -> Any:
    """The type in which a method takes an argument, or None if it cannot."""
    if declared != types.Any:
        return None if context.can_convert(given, declared) is None else declared
    given = types.unliteral(given)
    if isinstance(given, types.Tuple):  # such as (0, 1.5)
        given, numbers = types.UniTuple(types.float64, len(given)), given.types
    else:
        listed = isinstance(given, types.UniTuple | types.NamedUniTuple | types.List)
        numbers = [given.dtype if listed or getattr(given, "ndim", 0) == 1 else None]
    return given if all(isinstance(n, types.Float | types.Integer | types.Boolean) for n in numbers) else None


def _lower_method(name: str) -> None:
    @lower_builtin((StructType, name), StructType, types.VarArg(types.Any))
    def call(context: Any, builder: Any, call_signature: Any, arguments: Any) -> Any:
        struct_type, *argument_types = call_signature.args
        method = _layouts[struct_type.name].method(name, len(argument_types))
        result = method.function.result((method.owner, *argument_types))
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, arguments)


def _slot(builder: Any, struct: Any, word: int, value_type: Any) -> Any:
    words = builder.bitcast(struct, _WORD.as_pointer())
    return builder.bitcast(builder.gep(words, [_WORD(word)], inbounds=True), value_type.as_pointer())


def _number_slot(context: Any, builder: Any, struct: Any, word: int, kind: Any) -> tuple[Any, Any]:
    """Where a field's number is, and its type."""
    slot = _slot(builder, struct, word, context.get_data_type(kind))
    return (builder.load(slot), kind.dtype) if isinstance(kind, types.CPointer) else (slot, kind)


@lower_getattr_generic(StructType)
def _get(context: Any, builder: Any, struct_type: StructType, struct: Any, name: str) -> Any:
    word, kind = _layouts[struct_type.name].fields[name]
    if not isinstance(kind, types.Array):
        slot, kind = _number_slot(context, builder, struct, word, kind)
        return context.unpack_value(builder, kind, slot)
    shape = [builder.load(_slot(builder, struct, word + 1 + axis, _WORD)) for axis in range(kind.ndim)]
    strides = [_WORD(as_dtype(kind.dtype).itemsize)]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(length, strides[0]))
    data = builder.load(_slot(builder, struct, word, context.get_data_type(kind.dtype).as_pointer()))
    members = {"nitems": reduce(builder.mul, shape), "itemsize": strides[-1], "data": data}
    members |= {"shape": cgutils.pack_array(builder, shape), "strides": cgutils.pack_array(builder, strides)}
    model = context.data_model_manager[kind]
    array = model.get_value_type()(None)  # built as a value: Numba's own way, on the stack, compiles slower
    for member, value in members.items():
        array = model.set(builder, array, value, member)
    return array


@lower_setattr_generic(StructType)
def _set(context: Any, builder: Any, set_signature: Any, arguments: Any, name: str) -> None:
    (struct_type, given), (struct, value) = set_signature.args, arguments
    layout = _layouts[struct_type.name]
    if name not in layout.fields or name in layout.fixed:
        raise TypingError(layout.fixed.get(name, f"'{name}' cannot be assigned."))
    word, kind = layout.fields[name]
    if isinstance(kind, types.Array):
        array = _get(context, builder, struct_type, struct, name)
        context.compile_internal(builder, _fill, types.none(kind, given), (array, value))
    else:
        slot, kind = _number_slot(context, builder, struct, word, kind)
        context.pack_value(builder, kind, context.cast(builder, value, given, kind), slot)


def _fill(array: Any, value: Any) -> None:
    array[:] = value


def write_back(target: Any, source: Any) -> None:
    """Copy a vector into one of the same length, unless that is read-only or cannot hold it."""


@overload(write_back)
def _write_back(target: Any, source: Any) -> Any:
    def copy(target: Any, source: Any) -> None:
        for j in range(source.size):
            target[j] = source[j]

    def leave(target: Any, source: Any) -> None:
        pass

    able = isinstance(target, types.Array) and target.mutable and target.dtype == source.dtype
    return copy if able else leave


def _move_bytes(_: Any, target: Any, source: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        to, origin = (builder.inttoptr(address, cgutils.voidptr_t) for address in values[:2])
        cgutils.raw_memmove(builder, to, origin, values[2], 1)

    return types.none(types.int64, types.int64, types.int64), generate


def _put_word(_: Any, address: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[1], builder.inttoptr(values[0], _WORD.as_pointer()))

    return types.none(types.int64, types.int64), generate


move_bytes: Any = intrinsic(_move_bytes)  # C's memmove, on addresses
put_word: Any = intrinsic(_put_word)  # stores an integer at an address
