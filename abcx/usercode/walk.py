"""The one traversal of live code: all that a function can reach, breadth first.

Digests, the search for random generators, pickling and the compiler all read these steps. A value of no known
kind is taken apart as pickle would do it. If that fails too, its step is `unreadable`, and nobody may take
it to be unchanged.
"""

import copyreg
import io
import logging
import random
import sys
import threading
import weakref
from collections import deque
from collections.abc import Iterator, Mapping, MappingView
from concurrent.futures import Executor
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from importlib import import_module
from importlib.util import resolve_name
from inspect import ismemberdescriptor
from types import FunctionType, GeneratorType, MappingProxyType, MethodType, ModuleType
from typing import Any

import numpy as np

from abcx.usercode.bytecode import closure_of, globals_of, uses_of
from abcx.usercode.libraries import is_importable_own, is_library

SIMPLE = (type(None), bool, int, float, complex, str, bytes)
GENERATORS = (random.Random, np.random.RandomState, np.random.Generator, np.random.BitGenerator)
# No value depends on what these hold.
INERT = (
    *(type(threading.Lock()), type(threading.RLock()), threading.Condition, threading.Semaphore),
    *(logging.Logger, logging.LoggerAdapter, logging.Handler, Executor),
)
MANY_ITEMS = 100
_MOST_STEPS = 1_000_000
_LONGEST_NAME = 200
_PYTHON_CLASS = 1 << 9  # the flag of a type that was made while the program ran


class Link(Enum):
    """How a value is held."""

    ROOT = auto()
    GLOBAL = auto()
    CLOSURE = auto()
    IMPORT = auto()  # by a statement inside a function
    ATTRIBUTE = auto()
    ANY_MEMBER = auto()  # of a module, under a name that some other function uses
    ITEM = auto()
    PART = auto()  # such as a function's defaults, a method's object or a class's bases
    WRAPPED = auto()
    PICKLED = auto()
    DETAIL = auto()  # such as a dictionary's keys, a metaclass or a property's setter


@dataclass(eq=False, slots=True)
class Step:
    name: str  # for messages
    value: Any
    link: Link
    key: Any = None  # the variable, attribute or index under which `parent` holds it
    parent: "Step | None" = None
    first: "Step | None" = None  # if the walk has met this object before
    opened: bool = False
    unreadable: bool = False


class CodeWalk:
    """Iterate over it once. A subclass can narrow it by `reads`, `opens` and `follows`."""

    def __init__(self, roots: Mapping[str, object]) -> None:
        self._waiting = deque(Step(name, root, Link.ROOT) for name, root in roots.items())
        self._seen: dict[object, Step] = {}  # keeps each value alive, so that no id recurs
        self._names: set[str] = set()
        self._modules: dict[int, tuple[Step, set[str]]] = {}  # with the members that were followed

    def reads(self, code: Any) -> bool:
        """Whether a function, class or module counts by what is in it, and not by its name alone."""
        return is_own(code)

    def opens(self, step: Step) -> bool:
        """Whether to look inside a value."""
        return not is_plain_data(step.value)

    def follows(self, step: Step) -> bool:
        """Whether to take a step at all."""
        return True

    def __iter__(self) -> Iterator[Step]:
        while self._waiting or self._queue_other_members():
            step = self._waiting.popleft()
            if type(step.value) not in SIMPLE:
                self._visit(step)
            yield step

    def _visit(self, step: Step) -> None:
        kind = type(step.value)
        identity = id(step.value), _names_of_reader(step) if kind is ModuleType else ()
        if identity in self._seen and kind is not tuple:  # equal tuples may or may not be one object
            step.first = self._seen[identity]
            return
        self._seen[identity] = step
        if len(self._seen) > _MOST_STEPS:
            step.unreadable = True
            return
        try:
            if self.opens(step):
                step.opened = True
                self._queue(step, self._inside(step))
        except (Exception, SystemExit):  # as from pickling, an import, or any look at a proxy
            step.unreadable = True

    def _queue(self, parent: Step, steps: Iterator[Step]) -> None:
        for step in steps:
            step.name, step.parent = step.name[-_LONGEST_NAME:], parent
            if self.follows(step):
                self._waiting.append(step)

    def _queue_other_members(self) -> bool:
        """A module can be passed from function to function, so any name that they use may be read."""
        for step, followed in self._modules.values():
            members = vars(step.value)
            wanted = self._names & members.keys()
            by_any_name = "__getattr__" in members or {"getattr", "vars", "__dict__"} & self._names
            if by_any_name and is_own(step.value):
                wanted = {key for key in members if not key.startswith("__") or key == "__getattr__"}
            others = {key: members[key] for key in sorted(wanted - followed - {"__dict__", "__name__"})}
            followed.update(others)
            self._queue(step, _attributes(step.name, others, Link.ANY_MEMBER))
        return bool(self._waiting)

    def _inside(self, step: Step) -> Iterator[Step]:
        name, value = step.name, step.value
        if isinstance(value, FunctionType):
            yield from self._in_function(name, value)
        elif isinstance(value, ModuleType):
            if self.reads(value):
                members = {key: vars(value)[key] for key in _names_of_reader(step) if key in vars(value)}
                self._modules.setdefault(id(value), (step, set()))[1].update(members)
                yield from _attributes(name, members)
        elif isinstance(value, type):
            if self.reads(value):
                yield from _in_class(name, value)
        elif isinstance(value, MethodType):
            yield from (Step(name, value.__func__, Link.PART), Step("self", value.__self__, Link.PART))
        elif isinstance(value, partial):
            yield from (Step(name, value.func, Link.PART), Step(f"{name}.args", value.args, Link.PART))
            yield from (Step(key, item, Link.PART) for key, item in value.keywords.items())
        elif isinstance(value, property):
            yield from (Step(name, value.fget, Link.PART), Step(f"{name}.setter", value.fset, Link.DETAIL))
        elif isinstance(value, staticmethod | classmethod):
            yield Step(name, value.__func__, Link.DETAIL)
        elif isinstance(value, dict | list | tuple | set | frozenset | MappingProxyType | MappingView):
            yield from _in_container(name, value)
        elif isinstance(value, GeneratorType):
            frame = value.gi_frame
            yield from _attributes(name, frame.f_locals if frame else {}, Link.DETAIL)
            raise TypeError("what a generator will yield cannot be read")
        else:
            yield from _in_object(name, value)

    def _in_function(self, name: str, function: FunctionType) -> Iterator[Step]:
        code, is_read = function.__code__, self.reads(function)
        if is_read:
            self._names.update(uses_of(code).names, uses_of(code).texts)
            yield Step(f"the defaults of {name}", (function.__defaults__, function.__kwdefaults__), Link.PART)
            yield from (Step(key, value, Link.GLOBAL, key) for key, value in globals_of(function).items())
        yield from (Step(key, value, Link.CLOSURE, key) for key, value in closure_of(function).items())
        if is_read:
            yield from _attributes(name, vars(function))
            yield from (Step(module, import_module(module), Link.IMPORT) for module in _own_imports(function))


def is_own(code: Any) -> bool:
    """Whether a function, class or module is the user's, or was made as the program ran, as by `exec`."""
    if isinstance(code, ModuleType):
        return not is_library(code.__name__)
    if isinstance(code, FunctionType):
        home = code.__globals__.get("__name__", "__main__")
        return (
            not is_library(home) or getattr(sys.modules.get(home), "__dict__", None) is not code.__globals__
        )
    if not is_library(code.__module__):
        return True
    listed = getattr(sys.modules.get(code.__module__), code.__qualname__.partition(".")[0], None)
    in_python = code.__flags__ & _PYTHON_CLASS and "__module__" in vars(code) and "__doc__" in vars(code)
    return bool(in_python) and listed is None


def is_plain_data(value: Any) -> bool:
    """Whether it is an array of numbers, or a long table of them, which is quicker to take whole."""
    if type(value) is np.ndarray or isinstance(value, np.generic):
        return not value.dtype.hasobject
    return type(value) in (dict, list, tuple) and len(value) > MANY_ITEMS and _is_literal(value, depth=4)


def _is_literal(value: Any, depth: int) -> bool:
    if type(value) not in (dict, list, tuple) or depth == 0:
        return False
    items = [*value, *value.values()] if type(value) is dict else value
    return all(type(item) in SIMPLE or _is_literal(item, depth - 1) for item in items)


def _names_of_reader(step: Step) -> tuple[str, ...]:
    """The names in the function through which the walk came."""
    holder = step.parent
    while holder and type(holder.value) is not FunctionType:
        holder = holder.parent
    return uses_of(holder.value.__code__).names if holder else ()


def _own_imports(function: FunctionType) -> Iterator[str]:
    """The user's modules that the function imports when it runs."""
    uses = uses_of(function.__code__)
    imports = list(uses.imports)
    if "import_module" in uses.names or "__import__" in uses.names:
        imports += [(text, ()) for text in sorted(uses.texts) if text.replace(".", "").isidentifier()]
    for written, taken in imports:
        module = resolve_name(written, function.__globals__.get("__package__"))
        if is_importable_own(module):
            yield from dict.fromkeys((module, module.partition(".")[0]))
            __import__(module, fromlist=taken)  # what is taken may be modules too


def _attributes(name: str, members: Mapping[str, Any], link: Link = Link.ATTRIBUTE) -> Iterator[Step]:
    return (Step(f"{name}.{key}", member, link, key) for key, member in list(members.items()))


def _in_class(name: str, kind: type) -> Iterator[Step]:
    yield Step(f"the bases of {name}", kind.__bases__, Link.PART)
    for key, member in list(vars(kind).items()):
        is_method = callable(member) or isinstance(member, classmethod | property)
        if is_method or not (key.startswith("__") or key == "_abc_impl"):  # those are Python's own notes
            yield Step(f"{kind.__name__}.{key}", member, Link.ATTRIBUTE, key)
    yield Step(f"the metaclass of {name}", type(kind), Link.DETAIL)


def _in_container(name: str, container: Any) -> Iterator[Step]:
    if isinstance(container, dict | MappingProxyType):
        for n, (key, item) in enumerate(list(container.items())):
            yield Step(
                f"{name}[{key!r}]" if isinstance(key, SIMPLE) else f"{name}[#{n}]", item, Link.ITEM, key
            )
            if type(key) not in SIMPLE:
                yield Step(f"the keys of {name}", key, Link.DETAIL, key)
    else:
        items = (
            sorted(container, key=_sort_key) if isinstance(container, set | frozenset) else list(container)
        )
        yield from (Step(f"{name}[{n}]", item, Link.ITEM, n) for n, item in enumerate(items))
    if type(container).__module__ != "builtins":  # a subclass
        members = {**getattr(container, "__dict__", {}), "__class__": type(container)}
        members["default_factory"] = getattr(container, "default_factory", None)
        yield from _attributes(name, members, Link.DETAIL)


def _sort_key(item: object) -> str:
    return getattr(item, "__qualname__", None) or repr(item)


def _in_object(name: str, value: Any) -> Iterator[Step]:
    kind, members = type(value), dict(getattr(value, "__dict__", {}))
    if is_own(kind):
        slots = [key for base in kind.__mro__ for key, slot in vars(base).items() if ismemberdescriptor(slot)]
        members |= {key: getattr(value, key, None) for key in slots}
        yield from _attributes(name, members | {"__class__": kind})
        if not has_own_bases(kind) and not isinstance(value, (*GENERATORS, *INERT)):
            yield from _as_pickled(name, value, members)
    elif "__wrapped__" in members:
        yield from _in_wrapper(name, value)
    elif isinstance(value, threading.local):
        yield from _attributes(name, members)
    elif isinstance(value, weakref.ref):
        yield Step(name, value(), Link.DETAIL)
    elif not isinstance(value, (*GENERATORS, *INERT, io.IOBase)) or isinstance(
        value, io.StringIO | io.BytesIO
    ):
        shown = members if holds_functions(value) else {}  # its pickle may leave them out
        yield from _attributes(name, shown)
        yield from _as_pickled(name, value, shown)


def has_own_bases(kind: type) -> bool:
    """Whether no library's code or memory has a part in the class's objects."""
    bare = ("builtins.object", "abc.ABC", "typing.Generic", "typing.Protocol", "types.SimpleNamespace")
    return all(is_own(base) or f"{base.__module__}.{base.__name__}" in bare for base in kind.__mro__)


def holds_functions(value: object) -> bool:
    """Whether a library's object has functions among its attributes. abcx's pickle as they were declared."""
    members = getattr(value, "__dict__", {}).values()
    is_ours = type(value).__module__.startswith("abcx.") and callable(value)
    return not is_ours and any(callable(member) and not isinstance(member, type) for member in members)


def _in_wrapper(name: str, wrapper: Any) -> Iterator[Step]:
    """A function under a library's decorator. The rest of such an object is what it has cached."""
    members = vars(wrapper)
    yield Step(f"{name}.function", members["__wrapped__"], Link.WRAPPED)
    yield Step(f"{name}.options", members.get("targetoptions"), Link.PART)
    if type(wrapper).__module__.startswith(("numba.", "abcx.")):
        is_declared = not members.get("_can_compile", True) or members.get("_frozen", False)
        signatures = members.get("overloads") or getattr(wrapper, "types", ()) if is_declared else ()
        yield Step(f"{name}.types", str([*signatures, members.get("locals")]), Link.DETAIL)
    else:
        yield from _attributes(
            name, {key: item for key, item in members.items() if key[0] != "_"}, Link.DETAIL
        )


def _as_pickled(name: str, value: Any, known: Mapping[str, Any]) -> Iterator[Step]:
    """`known` are the attributes that the walk has already."""
    if type(value).__name__ in ("getset_descriptor", "member_descriptor", "_tuplegetter"):
        return  # the place of an attribute in a class
    reducer = copyreg.dispatch_table.get(type(value))
    recipe: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(recipe, str):  # the name of a global
        yield Step(name, f"{getattr(value, '__module__', None)}.{recipe}", Link.PICKLED)
        if not is_library(home := getattr(value, "__module__", None) or "builtins"):
            yield Step(home, sys.modules.get(home), Link.DETAIL)
        return
    yield Step(name, recipe[:2], Link.PICKLED)
    state, items, pairs = (*recipe, None, None, None)[2:5]
    if type(state) is dict:
        yield from _attributes(name, {key: item for key, item in state.items() if key not in known})
    elif state is not None:
        yield Step(f"the state of {name}", state, Link.PICKLED)
    if items or pairs:
        yield Step(f"the items of {name}", [*(items or ()), *(pairs or ())], Link.PICKLED)
