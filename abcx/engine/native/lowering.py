"""Teaches Numba the fields and methods of a `Struct`."""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_builtin, lower_getattr_generic, lower_setattr_generic
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, signature
from numba.extending import NativeValue, models, register_model, unbox

_WORD = ir.IntType(64)


class Layout(NamedTuple):
    fields: dict[str, tuple[int, Any]]  # name -> first word, Numba type
    methods: dict[str, Any]


class StructType(types.Type):
    """A pointer to a struct. It holds only a name, because Numba pickles types into its cache."""

    def __init__(self, name: str) -> None:
        super().__init__(name)


register_model(StructType)(models.OpaqueModel)
_layouts: dict[str, Layout] = {}
_method_names: set[str] = set()


def register(struct_type: StructType, layout: Layout) -> None:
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
            return layout.fields[name][1]
        if name not in layout.methods:
            return None
        method = layout.methods[name]

        class Call(AbstractTemplate):
            key = (StructType, name)

            def generic(self, given: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
                wanted = method.argument_types[1:]
                if keywords or len(given) != len(wanted):
                    return None
                if any(self.context.can_convert(*pair) is None for pair in zip(given, wanted, strict=True)):
                    return None
                return signature(_compile(method).signature.return_type, *wanted, recvr=struct_type)

        return types.BoundFunction(Call, struct_type)


def _compile(method: Any) -> Any:
    method.function.compile(method.argument_types)
    return method.function.overloads[method.argument_types]


def _lower_method(name: str) -> None:
    @lower_builtin((StructType, name), StructType, types.VarArg(types.Any))
    def call(context: Any, builder: Any, call_signature: Any, arguments: Any) -> Any:
        result = _compile(_layouts[call_signature.args[0].name].methods[name])
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, arguments)


def _slot(builder: Any, struct: Any, word: int, value_type: Any) -> Any:
    words = builder.bitcast(struct, _WORD.as_pointer())
    return builder.bitcast(builder.gep(words, [_WORD(word)], inbounds=True), value_type.as_pointer())


@lower_getattr_generic(StructType)
def _get(context: Any, builder: Any, struct_type: StructType, struct: Any, name: str) -> Any:
    word, kind = _layouts[struct_type.name].fields[name]
    if kind == types.boolean:
        return cgutils.is_not_null(builder, builder.load(_slot(builder, struct, word, _WORD)))
    if not isinstance(kind, types.Array):
        return builder.load(_slot(builder, struct, word, context.get_value_type(kind)))
    array = context.make_array(kind)(context, builder)
    shape = [builder.load(_slot(builder, struct, word + 1 + axis, _WORD)) for axis in range(kind.ndim)]
    strides = [builder.mul(length, _WORD(8)) for length in shape[1:]] + [_WORD(8)]
    data = builder.load(_slot(builder, struct, word, array.data.type))
    context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=_WORD(8), meminfo=None)
    return array._getvalue()


@lower_setattr_generic(StructType)
def _set(context: Any, builder: Any, set_signature: Any, arguments: Any, name: str) -> None:
    (struct_type, given), (struct, value) = set_signature.args, arguments
    word, kind = _layouts[struct_type.name].fields[name]
    if isinstance(kind, types.Array):
        raise TypeError(f"'{name}' cannot be replaced; assign to its elements")
    value = context.cast(builder, value, given, kind)
    if kind == types.boolean:
        value = builder.zext(value, _WORD)
    builder.store(value, _slot(builder, struct, word, value.type))
