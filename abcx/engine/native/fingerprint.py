"""A digest of everything that Numba would compile into a function.

Numba freezes globals, so a constant that was read from a data file is part of the code. The digest therefore
covers the live values that the code can reach, and not its text. It knows a fixed list of kinds of value. Any
other counts by its identity, and the digest then holds in this process only.
"""

import hashlib
import sys
from dataclasses import dataclass, field
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types
from numba.core.caching import NullCache
from numba.core.registry import CPUDispatcher
from numba.core.typing.templates import builtin_registry

from abcx.usercode.bytecode import codes_in
from abcx.usercode.walk import SIMPLE, CodeWalk, Link, Step

# What these define is covered by their versions, or by the hash of abcx's source.
_TRUSTED = {"abcx", "numba", "numpy", "builtins", "math", "cmath", "operator", "_operator", "random", "heapq"}
_LITERALS = (*SIMPLE, type(...), np.dtype, types.Type)


@dataclass(frozen=True)
class Fingerprint:
    digest: str
    doubts: list[object] = field(compare=False)  # kept alive, so that no other object gets their identities

    @property
    def lasting(self) -> str | None:
        """The digest, if it means the same in another process."""
        return None if self.doubts else self.digest


class CompilerWalk(CodeWalk):
    """What Numba reads of a function: libraries' code too, and few kinds of value."""

    def __init__(self, value: object) -> None:
        super().__init__({"code": value})
        self._intrinsics: set[FunctionType] = set()

    def reads(self, code: Any) -> bool:
        return code not in self._intrinsics  # of abcx's, whose closures alone vary

    def opens(self, step: Step) -> bool:
        value = step.value
        if _package(value) == "abcx" and type(value).__name__ == "_Intrinsic":
            self._intrinsics.add(value._defn)
            return True
        if isinstance(value, dict | set):
            return _is_option(step)
        is_code = isinstance(value, FunctionType) and not _is_known_by_name(step)
        return is_code or isinstance(value, CPUDispatcher | ModuleType | tuple | frozenset)

    def follows(self, step: Step) -> bool:
        holder = step.parent and step.parent.value
        if isinstance(holder, FunctionType):
            return step.link not in (Link.ATTRIBUTE, Link.IMPORT)
        return step.link is not Link.DETAIL or not isinstance(holder, tuple)


def fingerprint(value: object) -> Fingerprint:
    """Of a function, a Numba function, a constant or a tuple of them."""
    total, doubts, numbers = hashlib.sha256(), [], dict[Step | None, int]()
    for step in CompilerWalk(value):
        numbers[step] = len(numbers)
        facts = ("again", numbers[step.first]) if step.first else _facts(step)
        if facts is None or is_frozen(step.value):
            doubts.append(step.value)
        key = step.key if isinstance(step.key, SIMPLE) else None
        total.update(ascii((numbers.get(step.parent), key, facts or id(step.value))).encode())
    return Fingerprint(total.hexdigest(), doubts)


def numba_is_extended() -> bool:
    """Whether someone has taught Numba more than it knows, which changes code without appearing in it."""
    templates = (*builtin_registry.functions, *builtin_registry.attributes)
    definitions = (getattr(template, "_overload_func", None) for template in templates)
    return any(_package(definition) not in ("", *_TRUSTED) for definition in definitions)


def is_frozen(function: Any) -> bool:
    """Whether a user's Numba function has been compiled already, with globals that may have changed since."""
    return type(function) is CPUDispatcher and bool(function.overloads) and type(function._cache) is NullCache


def is_trusted(value: Any) -> bool:
    """Whether it is what a trusted library itself defines under that name."""
    home = np if isinstance(value, np.ufunc) else sys.modules.get(getattr(value, "__module__", None) or "")
    known = home is not None and home.__name__.partition(".")[0] in _TRUSTED
    return known and getattr(home, getattr(value, "__name__", ""), None) is value


def _package(value: object) -> str:
    return (getattr(value, "__module__", None) or "").partition(".")[0]


def _is_known_by_name(step: Step) -> bool:
    holder = step.parent and step.parent.value
    if isinstance(holder, ModuleType) and holder.__name__.partition(".")[0] in _TRUSTED:
        return callable(step.value) and _package(step.value) in ("", *_TRUSTED)
    return is_trusted(step.value)


def _is_option(step: Step) -> bool:
    """Whether it lies in a function's defaults, or in a Numba function's options."""
    return step.link is Link.PART or (
        step.link is Link.ITEM and bool(step.parent and _is_option(step.parent))
    )


def _facts(step: Step) -> object:
    """What a value is, apart from the steps below it. None if its effect on compiled code is not known."""
    value = step.value
    if step.unreadable:
        return None
    if isinstance(value, Enum):
        return (value.name, kind) if (kind := fingerprint(type(value)).lasting) else None
    if isinstance(value, np.ndarray | np.generic):
        if value.dtype.hasobject:
            return None
        content = hashlib.sha256(value.tobytes()).hexdigest()
        return type(value).__name__, value.dtype, value.shape, value.strides, content
    if isinstance(value, _LITERALS):
        return (value,)
    if isinstance(value, ModuleType):
        computes_members = "__getattr__" in vars(value) and value.__name__.partition(".")[0] not in _TRUSTED
        return None if computes_members else ("module", value.__name__)
    if isinstance(value, type) and issubclass(value, Enum):
        return fingerprint((value.__qualname__, *((member.name, member.value) for member in value))).lasting
    if isinstance(value, type) and hasattr(value, "_field_defaults"):
        return fingerprint((value.__qualname__, value._fields, *value._field_defaults.items())).lasting  # type: ignore[attr-defined]
    if not step.opened:
        name = getattr(value, "__module__", None), getattr(value, "__name__", None)
        return name if _is_known_by_name(step) else None
    if isinstance(value, FunctionType):
        return [_code_facts(code) for code in codes_in(value.__code__)]
    return type(value).__name__, getattr(value, "_fields", ())


def _code_facts(code: CodeType) -> tuple[object, ...]:
    """With its file and lines, since errors name them."""
    constants = [item for item in code.co_consts if not isinstance(item, CodeType)]
    return (
        (code.co_code, code.co_exceptiontable, code.co_argcount, code.co_flags),
        (code.co_names, code.co_varnames, code.co_freevars),
        (code.co_filename, code.co_firstlineno, code.co_linetable),
        [sorted(item, key=repr) if isinstance(item, frozenset) else item for item in constants],
    )
