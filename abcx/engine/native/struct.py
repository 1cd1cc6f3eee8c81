"""A C struct that Python and compiled code share.

Declare fields as annotations, and methods with `@compiled` or `@inlined`; both sides then use the same names:

    class Walk(Struct):
        length: float
        direction: Vector

Compiled code gets a struct as one pointer, and its arrays as views that own nothing. So a call passes a
single register and counts no references, which is most of what separates Numba from C in a loop this tight.
The Python object keeps the arrays alive. A subclass extends its parent's layout and can stand in for it.
Fields start as zero, and arrays as empty.
"""

import inspect
from collections.abc import Callable, Mapping
from enum import Enum
from functools import cached_property
from types import MethodType
from typing import Annotated, Any, ClassVar, get_args, get_origin

import numpy as np
from numba import types

from abcx.engine.native.compiler import Compiled
from abcx.engine.native.lowering import StructLayout, StructType, register

Vector = Annotated[np.ndarray, types.float64[::1]]
Matrix = Annotated[np.ndarray, types.float64[:, ::1]]
Indices = Annotated[np.ndarray, types.int64[::1]]
Table = Annotated[np.ndarray, types.int64[:, ::1]]
Bits = Annotated[Any, types.uint64]
SharedCount = Annotated[Any, types.CPointer(types.int64)]  # held outside the struct
Numbers = Annotated[Any, types.Any]  # a method's argument: any vector, tuple or list, compiled as it comes

_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean, str: types.unicode_type}


def array_of(dtype: type, axes: int) -> Any:
    """The annotation of an array. With no axes it is one number, held outside to be shared."""
    number = _SCALARS[dtype]
    return Annotated[np.ndarray, types.Array(number, axes, "C") if axes else types.CPointer(number)]


def numba_type(annotation: Any) -> Any:
    """The Numba type that an annotation stands for."""
    if get_origin(annotation) is Annotated:
        return get_args(annotation)[1]
    if annotation in _SCALARS:
        return _SCALARS[annotation]
    if issubclass(annotation, Enum):
        return types.EnumMember(annotation, types.int64)
    if issubclass(annotation, tuple):
        return types.NamedUniTuple(types.float64, len(annotation._fields), annotation)
    return annotation._numba_type_


class _Scalar:
    """A number, flag or enum member, held in one word."""

    def __init__(self, word: int, annotation: Any) -> None:
        self.word = word
        self.view = "_reals" if annotation is float else "_words"
        self.convert = int if get_origin(annotation) is Annotated else annotation

    def __get__(self, struct: "Struct", owner: type) -> Any:
        return self.convert(getattr(struct, self.view)[self.word])

    def __set__(self, struct: "Struct", value: Any) -> None:
        getattr(struct, self.view)[self.word] = value.value if isinstance(value, Enum) else value


class _Reference:
    """An array (its address, then its shape), or the address of a shared number or of another struct."""

    def __init__(self, word: int, name: str, kind: Any) -> None:
        self.word, self.name, self.axes = word, name, getattr(kind, "ndim", 0)
        self.dtype = None if isinstance(kind, StructType) else np.dtype(kind.dtype.name)

    def __get__(self, struct: "Struct", owner: type) -> Any:
        value = struct.__dict__[self.name]
        if self.axes:
            return value[: struct._words[self.word + 1]]  # compiled code may have changed the length
        return value if self.dtype is None else value[()]

    def __set__(self, struct: "Struct", value: Any) -> None:
        if self.dtype is None:
            struct._words[self.word] = value.address
        else:
            value = np.asarray(value, dtype=self.dtype, order="C")
            if value.ndim != self.axes:
                raise TypeError(f"{self.name} needs {self.axes} dimensions, not {value.ndim}")
            for offset, word in enumerate((value.ctypes.data, *value.shape)):
                struct._words[self.word + offset] = word
        struct.__dict__[self.name] = value


class _Method:
    """A compiled method. Its annotations fix its argument types, so it compiles once."""

    def __init__(self, function: Compiled, owner: StructType) -> None:
        self.function, self.owner = function, owner
        self.names = function.py_func.__code__.co_varnames[1 : function.py_func.__code__.co_argcount]

    @cached_property
    def argument_types(self) -> tuple[Any, ...]:
        _, *parameters = inspect.signature(self.function.py_func, eval_str=True).parameters.values()
        return (self.owner, *(numba_type(parameter.annotation) for parameter in parameters))

    @cached_property
    def entry(self) -> Callable[..., Any]:
        vector = numba_type(Vector)
        return self.function.entry(
            tuple(vector if kind == types.Any else kind for kind in self.argument_types)
        )

    def __get__(self, struct: "Struct", owner: type) -> Callable[..., Any]:
        return self.entry if struct is None else MethodType(self.entry, struct)


class Struct:
    """The base of every shared struct."""

    _layout: ClassVar[StructLayout] = StructLayout({}, {})
    _size: ClassVar[int] = 0
    _numba_type_: ClassVar[Any] = None

    def __init_subclass__(cls) -> None:
        # Compiled code is cached by this name, so classes that share it must have the same fields.
        cls._numba_type_ = StructType(f"{cls.__module__}.{cls.__qualname__}")
        cls._layout = StructLayout(dict(cls._layout.fields), dict(cls._layout.methods))
        for name, member in list(vars(cls).items()):
            if isinstance(member, Compiled):
                cls._layout.methods[name] = method = _Method(member, cls._numba_type_)
                setattr(cls, name, method)
        for name, annotation in inspect.get_annotations(
            cls, eval_str=True, locals={cls.__name__: cls}
        ).items():
            if get_origin(annotation) is not ClassVar:
                cls._add_field(name, annotation)
        register(cls._numba_type_, cls._layout)

    @classmethod
    def _add_field(cls, name: str, annotation: Any) -> None:
        kind, word = numba_type(annotation), cls._size
        by_reference = isinstance(kind, types.Array | types.CPointer | StructType)
        setattr(cls, name, _Reference(word, name, kind) if by_reference else _Scalar(word, annotation))
        cls._layout.fields[name] = (word, kind)
        cls._size += 1 + getattr(kind, "ndim", 0)

    def __init__(self, **fields: object) -> None:
        memory = np.zeros(self._size + 1, np.int64)
        self.address: int = memory.ctypes.data
        self._words = memory.data.cast("B").cast("q")
        self._reals = memory.data.cast("B").cast("d")
        for name, value in fields.items():
            if name not in self._layout.fields:
                raise TypeError(f"{type(self).__name__} has no field {name!r}")
            setattr(self, name, value)


def length_address(struct: Struct, field: str, length: int) -> int:
    """Show only the first `length` rows of an array. Compiled code can change that number at this address."""
    word = struct._layout.fields[field][0] + 1
    struct._words[word] = length
    return struct.address + 8 * word


def view_of(struct: type[Struct], members: Mapping[str, str], fixed: Mapping[str, str]) -> Any:
    """A type for code that may use only some members. `members` maps its names for them to the struct's own.

    The fields in `fixed` are read-only, for the reasons given there. Methods still change them.
    """
    fields, methods = {}, {}
    for name, own in members.items():
        if own in struct._layout.methods:
            methods[name] = struct._layout.methods[own]
        else:
            word, kind = struct._layout.fields[own]
            frozen = name in fixed and isinstance(kind, types.Array)
            fields[name] = (word, kind.copy(readonly=True) if frozen else kind)
    view = StructType(f"{struct._numba_type_.name}.view")
    register(view, StructLayout(fields, methods, fixed))
    return view


def passing_for(struct: Struct, view: Any) -> dict[str, Any]:
    """The attributes with which any Python object reaches compiled code as this view of the struct."""
    return {"address": struct.address, "_numba_type_": view}
