"""A digest of everything that Numba would compile into a function.

Numba freezes globals, so a constant that was read from a data file is part of the code. The digest therefore
covers the live values that the code can reach, and not its text. It knows a fixed list of kinds of value, and
gives up at any other.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core.caching import NullCache
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import builtin_registry

# What these define is covered by their versions, or by the hash of abcx's source.
_TRUSTED = {"abcx", "numba", "numpy", "builtins", "math", "cmath", "operator", "_operator", "random", "heapq"}
_LITERALS = (type(None), type(...), bool, int, float, complex, str, bytes, np.dtype, types.Type)


class _DoubtError(Exception):
    """A value whose effect on the compiled code is not known."""


def fingerprint(value: object) -> str | None:
    """The digest of a function, a Numba function, a constant or a tuple of them. None where in doubt."""
    walk = _Walk()
    try:
        walk.add(value)
        walk.add_module_members()
    except _DoubtError:
        return None
    return walk.digest.hexdigest()


def numba_is_extended() -> bool:
    """Whether someone has taught Numba more than it knows, which changes code without appearing in it."""
    templates = (*builtin_registry.functions, *builtin_registry.attributes)
    definitions = (getattr(template, "_overload_func", None) for template in templates)
    return any(_package(definition) not in ("", *_TRUSTED) for definition in definitions)


def is_frozen(function: Any) -> bool:
    """Whether a user's Numba function has been compiled already, with globals that may have changed since."""
    return type(function) is CPUDispatcher and bool(function.overloads) and type(function._cache) is NullCache


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def globals_of(function: FunctionType) -> dict[str, Any]:
    """The global variables that a function reads."""
    steps = (step for code in codes_in(function.__code__) for step in dis.get_instructions(code))
    names = [step.argval for step in steps if step.opname == "LOAD_GLOBAL"]
    return {name: function.__globals__[name] for name in names if name in function.__globals__}


def is_trusted(value: Any) -> bool:
    """Whether it is what a trusted library itself defines under that name."""
    home = np if isinstance(value, np.ufunc) else sys.modules.get(getattr(value, "__module__", None) or "")
    known = home is not None and home.__name__.partition(".")[0] in _TRUSTED
    return known and getattr(home, getattr(value, "__name__", ""), None) is value


def _package(value: object) -> str:
    return (getattr(value, "__module__", None) or "").partition(".")[0]


class _Walk:
    def __init__(self) -> None:
        self.digest = hashlib.sha256()
        self._functions: dict[FunctionType, int] = {}
        self._modules: list[ModuleType] = []
        self._names: set[str] = set()

    def add(self, value: Any) -> None:
        """A value that is compiled, or that compiled code reads."""
        if isinstance(value, Enum):
            self._note(value.name)
            self.add(type(value))
        elif isinstance(value, np.ndarray | np.generic):
            if value.dtype.hasobject:
                raise _DoubtError
            self._note(type(value).__name__, value.dtype, value.shape, value.strides)
            self.digest.update(value.tobytes())
        elif isinstance(value, _LITERALS):
            self._note(value)
        elif isinstance(value, tuple | frozenset):
            self._note(type(value).__name__, getattr(value, "_fields", ()), len(value))
            for item in value if isinstance(value, tuple) else sorted(value, key=repr):
                self.add(item)
        elif isinstance(value, CPUDispatcher):
            self._add_dispatcher(value)
        elif isinstance(value, ModuleType):
            self._note("module", value.__name__)
            self._modules.append(value)
        elif isinstance(value, type) and issubclass(value, Enum):
            self.add((value.__qualname__, *((member.name, member.value) for member in value)))
        elif isinstance(value, type) and hasattr(value, "_field_defaults"):
            self.add((value.__qualname__, value._fields, *value._field_defaults.items()))  # type: ignore[attr-defined]
        elif is_trusted(value) or (_package(value) == "abcx" and type(value).__name__ == "_Intrinsic"):
            self._note(getattr(value, "__module__", "numpy"), value.__name__)
            self._add_closure(getattr(value, "_defn", None))
        elif isinstance(value, FunctionType):
            self._add_function(value)
        else:
            raise _DoubtError

    def add_module_members(self) -> None:
        """A module can be passed from function to function, so any name that they use may be read."""
        done: set[tuple[ModuleType, str]] = set()
        while members := {
            (module, name): vars(module)[name]
            for module in self._modules
            for name in sorted(self._names & vars(module).keys())
            if (module, name) not in done
        }:
            done |= members.keys()
            for (module, name), member in members.items():
                own = module.__name__.partition(".")[0] in _TRUSTED and callable(member)
                self._note(module.__name__, name)
                self.add(None if own and _package(member) in ("", *_TRUSTED) else member)
        if any(
            "__getattr__" in vars(m) and m.__name__.partition(".")[0] not in _TRUSTED for m in self._modules
        ):
            raise _DoubtError

    def _add_dispatcher(self, function: Any) -> None:
        if is_frozen(function):
            raise _DoubtError
        options = {**function.targetoptions, **function.locals}.items()
        self._note(sorted((key, sorted(v) if isinstance(v, set) else repr(v)) for key, v in options))
        self._note(() if function._can_compile else function.nopython_signatures)
        self._add_function(function.py_func)

    def _add_function(self, function: FunctionType) -> None:
        if function in self._functions:  # it calls itself, or is called twice
            self._note("again", self._functions[function])
            return
        self._functions[function] = len(self._functions)
        for code in codes_in(function.__code__):
            constants = tuple(None if isinstance(item, CodeType) else item for item in code.co_consts)
            self._note(code.co_code, code.co_exceptiontable, code.co_argcount, code.co_flags, code.co_names)
            self._note(code.co_varnames, code.co_freevars, code.co_firstlineno, code.co_linetable)
            self._note(code.co_filename)  # errors name it
            self.add(constants)
            self._names |= {*code.co_names, *(item for item in constants if isinstance(item, str))}
        self.add(
            (function.__defaults__, *(function.__kwdefaults__ or {}).items(), *globals_of(function).items())
        )
        self._add_closure(function)

    def _add_closure(self, function: FunctionType | None) -> None:
        try:
            self.add(tuple(cell.cell_contents for cell in getattr(function, "__closure__", None) or ()))
        except ValueError:  # a variable that has no value yet
            raise _DoubtError from None

    def _note(self, *facts: object) -> None:
        self.digest.update(ascii(facts).encode())
