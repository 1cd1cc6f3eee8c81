"""What a live function is made of: its code, and the helpers and values that it can reach.

Names of files and numbers of lines are no part of it, since a notebook's change with each session.
"""

import copyreg
import dis
import hashlib
import random
import site
import sys
import sysconfig
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_MOST_ITEMS_FOLLOWED = 100  # a larger container is one leaf
_MOST_FOLLOWED = 10_000  # and so is everything after this many
_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
_SIMPLE = (type(None), bool, int, float, complex, str, bytes)


def library_folders() -> set[Path]:
    """Where pip puts libraries, and the standard one."""
    folders = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("stdlib")]
    return {Path(folder).resolve() for folder in folders}


@cache
def _is_library_file(file: str) -> bool:
    return not library_folders().isdisjoint(Path(file).resolve().parents)


def _is_library(module: object) -> bool:
    top = str(module).partition(".")[0]
    if top == "abcx" or top in sys.stdlib_module_names:
        return top != "__main__"
    file = getattr(sys.modules.get(str(module)), "__file__", None)
    return top != "__main__" and isinstance(file, str) and _is_library_file(file)


class Contents:
    """`leaves` holds all that `roots` reach in a user's own code, by name. `modules` are where that lies."""

    def __init__(self, roots: Mapping[str, object]) -> None:
        self.leaves: dict[str, object] = {}
        self.modules: set[str] = set()
        self._namesakes: Counter[str] = Counter()
        seen: dict[tuple[int, tuple[str, ...]], tuple[str, object]] = {}  # alive, so that no id recurs
        waiting: list[tuple[str, Any, tuple[str, ...]]] = [(name, root, ()) for name, root in roots.items()]
        for name, value, used in waiting:
            key = id(value), used if type(value) is ModuleType else ()
            if type(value) in _SIMPLE or len(seen) > _MOST_FOLLOWED:
                self._keep(name, value)
            elif key in seen and type(value) is not tuple:  # equal tuples may or may not be one object
                if seen[key][0] != name:
                    self._keep(name, seen[key][0])
            else:
                seen[key] = name, value
                try:
                    used = _names_in(value.__code__) if isinstance(value, FunctionType) else used
                    waiting += [(inner[-200:], part, used) for inner, part in self._parts(name, value, used)]
                except Exception:  # a proxy may raise at any look
                    self._keep(name, value)

    def digests(self) -> dict[str, str]:
        return {name: _digest(leaf) for name, leaf in self.leaves.items()}

    def _keep(self, name: str, leaf: object) -> None:
        if name in self.leaves and self.leaves[name] is not leaf:
            self._namesakes[name] += 1
            name += f" ({self._namesakes[name] + 1})"
        self.leaves[name] = leaf

    def _own(self, module: str) -> bool:
        if not _is_library(module):
            self.modules.add(module)
        return module in self.modules

    def _parts(self, name: str, value: Any, used: tuple[str, ...]) -> Iterator[tuple[str, object]]:
        """`used` are the names in the function that reached the value: all that it can read of a module."""
        if isinstance(value, FunctionType):
            yield from self._of_function(name, value)
        elif isinstance(value, ModuleType | type):
            self._keep(name, value.__name__)
            if isinstance(value, ModuleType) and self._own(value.__name__):
                yield from ((f"{name}.{key}", vars(value)[key]) for key in used if key in vars(value))
            elif isinstance(value, type) and self._own(value.__module__):
                yield f"the bases of {name}", value.__bases__
                for key, member in vars(value).items():
                    if not key.startswith(("__", "_abc")) or isinstance(member, FunctionType):
                        yield f"{value.__name__}.{key}", member
        elif isinstance(value, MethodType):
            yield from [(name, value.__func__), ("self", value.__self__)]
        elif isinstance(value, partial):
            yield from [(name, value.func), (f"{name}.args", value.args), *value.keywords.items()]
        elif isinstance(value, property):
            yield name, value.fget
        elif isinstance(value, dict | list | tuple) and len(value) <= _MOST_ITEMS_FOLLOWED:
            self._keep(name, len(value))
            items = value.items() if isinstance(value, dict) else enumerate(value)
            for n, (index, item) in enumerate(items):
                yield f"{name}[{index!r}]" if isinstance(index, _SIMPLE) else f"{name}[#{n}]", item
        else:
            yield from self._of_object(name, value)

    def _of_function(self, name: str, function: Any) -> Iterator[tuple[str, object]]:
        code, scope = function.__code__, function.__globals__
        if self._own(scope.get("__name__", "__main__")):
            self._keep(name, _code_facts(code))
            yield f"the defaults of {name}", (function.__defaults__, function.__kwdefaults__)
            yield from ((key, scope[key]) for key in _globals_read(code) if key in scope)
        else:
            self._keep(name, f"{function.__module__}.{function.__qualname__}")
        for key, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                yield key, cell.cell_contents
            except ValueError:  # a variable that has no value yet
                continue

    def _of_object(self, name: str, value: Any) -> Iterator[tuple[str, object]]:
        kind, members = type(value), getattr(value, "__dict__", {})
        if self._own(kind.__module__):
            slots = {key: getattr(value, key, None) for key in getattr(kind, "__slots__", ())}
            members = {**members, **slots, "__class__": kind}
        elif kind.__module__.startswith("abcx.") and callable(value):  # a problem or a part
            yield (
                name,
                copyreg.dispatch_table[kind](value) if kind in copyreg.dispatch_table else value.__reduce__(),
            )
            return
        elif wrapped := members.get("__wrapped__"):  # by Numba, or by a cache
            members = {"function": wrapped, "options": members.get("targetoptions")}
        elif not any(callable(member) and not isinstance(member, type) for member in members.values()):
            self._keep(name, value)
            return
        yield from ((f"{name}.{key}", member) for key, member in members.items())


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for item in code.co_consts:
        if isinstance(item, CodeType):
            yield from _with_inner(item)


def _names_in(code: CodeType) -> tuple[str, ...]:
    return tuple(dict.fromkeys(name for inner in _with_inner(code) for name in inner.co_names))


def _globals_read(code: CodeType) -> list[str]:
    """But for those that it also sets, which are its state."""
    steps = [
        (step.opname, step.argval) for inner in _with_inner(code) for step in dis.get_instructions(inner)
    ]
    read = dict.fromkeys(name for kind, name in steps if kind == "LOAD_GLOBAL" and not name.startswith("__"))
    written = {name for kind, name in steps if kind == "STORE_GLOBAL"}
    return [name for name in read if name not in written]


def _code_facts(item: Any) -> str:
    if isinstance(item, CodeType):
        return repr((item.co_code, item.co_names, item.co_varnames, [*map(_code_facts, item.co_consts)]))
    return repr(sorted(item, key=repr) if isinstance(item, frozenset) else item)


def _digest(leaf: object) -> str:
    if type(leaf) in _GENERATORS:  # its state is no part of the code
        return type(leaf).__name__
    if type(leaf) in _SIMPLE:
        return hashlib.sha256(ascii(leaf).encode()).hexdigest()[:16]
    import joblib  # a slow import

    try:
        return joblib.hash(leaf)[:16]
    except Exception:  # it cannot be pickled, as a lock or an open file
        return type(leaf).__name__
