"""What a live function is made of, as digests: its code, and the helpers and values that it can reach.

Names of files and numbers of lines are no part of it, since a notebook's change with each session. Nor is
what the function keeps for itself: a count, a record that it never reads, and a cache of its points.
"""

import ctypes
import hashlib
import io
import re
import secrets
import sys
from collections import Counter, defaultdict, deque
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from types import BuiltinFunctionType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from abcx import digests
from abcx.usercode.bytecode import (
    behaviour,
    changes_by,
    closure_of,
    codes_in,
    globals_of,
    instructions,
    uses_of,
)
from abcx.usercode.released import released_digests
from abcx.usercode.snapshot import digest, syntax_of_module
from abcx.usercode.walk import MANY_ITEMS, SIMPLE, CodeWalk, Link, Step, has_own_bases, is_own, is_plain_data

_RECORDS = (*SIMPLE, list, dict, defaultdict, Counter, set, deque, np.ndarray, np.float64, io.StringIO)
_ANY_ATTRIBUTE = {"getattr", "attrgetter", "vars", "__dict__", "asdict", "astuple"}
_ANY_VARIABLE = {"globals", "eval", "exec"}
# Names by which code gets at files, programs, the environment, or variables that it does not name.
_OUTSIDE = re.compile(
    r"(im)?read(lines?|_\w+)?|load(txt|mat|_\w+)?|genfromtxt|fromfile|memmap|open_\w+|File|Dataset"
    r"|i?glob|listdir|iterdir|environ|getenv|argv|input|subprocess|Popen|popen|system|check_output"
    r"|urlopen|requests|httpx|socket|connect|globals|eval|exec|modules|import_module|__import__"
)
_WRITING_MODES = ("a", "w", "ab", "wb")


class Contents:
    """All that `roots` reach, as it is now.

    `doubts` names what may have changed although no digest has: an object that cannot be read, a function
    that takes values from outside the process, or a filled cache, which the user may have filled.
    """

    def __init__(self, roots: Mapping[str, object]) -> None:
        self._roots = roots
        self._hashes: dict[str, Any] = {}
        self._has_unreadable = False
        self.doubts: list[str] = []
        self.compound: set[str] = set()  # the names whose digest covers many values
        walk, names, namesakes = _WithoutState(roots), dict[Step, str](), Counter[str]()
        merging: set[Step] = set()
        for step in walk:
            if step.parent in merging or _merges_all_below(step):
                merging.add(step)
            if step.parent and (step.parent in merging or _is_merged(step, step.parent)):
                name = names[step.parent]
                self.compound.add(name)
            else:
                namesakes[step.name] += 1
                name = step.name if namesakes[step.name] == 1 else f"{step.name} ({namesakes[step.name]})"
            names[step] = name
            if issubclass(type(step.value), np.ndarray):  # `isinstance` would look at a proxy
                self.compound.add(name)
            facts = _facts(step, walk) if step.first is None else ("the same as", names[step.first])
            self._hashes.setdefault(name, hashlib.sha256()).update(ascii((step.name, facts)).encode())
            self._has_unreadable |= facts is None
            if facts is None or (step.opened and _reads_outside(step.value)):
                self.doubts.append(step.name)
        self.doubts += walk.caches

    def digests(self) -> dict[str, str]:
        """By the names of the variables and functions."""
        return {name: found.hexdigest()[:16] for name, found in self._hashes.items()}

    def released_digests(self) -> dict[str, str]:
        """What `digests` gave in abcx 0.2.0, which saw less."""
        return released_digests(self._roots)

    def fingerprint(self) -> str:
        """One digest of it all. If something cannot be read, no other fingerprint agrees with it."""
        released, whole = (
            digest({name: found.encode() for name, found in named.items()})
            for named in (self.released_digests(), self.digests())
        )
        return digests.pair(released, secrets.token_hex(8) if self._has_unreadable else whole)


class _WithoutState(CodeWalk):
    """Leaves out what calls change. Which that is shows only in all the code together: a walk comes first."""

    def __init__(self, roots: Mapping[str, object]) -> None:
        super().__init__(roots)
        functions = (step.value for step in CodeWalk(roots) if type(step.value) is FunctionType)
        codes = [function.__code__ for function in functions if is_own(function)]
        changes = [changes_by(code) for code in codes]
        self._read = {name for change in changes for name in change.read}
        self._never_read = {name for change in changes for name in change.updated} - self._read
        self._memos = {name for change in changes for name in change.memos}
        self.caches: dict[str, None] = {}  # an ordered set of the names of those that it left values out of

    def follows(self, step: Step) -> bool:
        holder: Any = step.parent
        is_item = step.link in (Link.ITEM, Link.DETAIL)
        if self.is_cached(holder, step.key) if is_item else _is_cached_property(step.key, holder.value):
            self.caches[holder.name] = None
            return False
        if is_item:
            return True
        if _is_a_librarys_note(step.key, holder.value):
            return False
        if step.link in (Link.GLOBAL, Link.CLOSURE) and _is_count_of_calls(step, holder.value):
            return False
        if step.link in (Link.ATTRIBUTE, Link.ANY_MEMBER):
            kind = type(holder.value)
            only_own_code_reads = kind in (FunctionType, ModuleType, type) or has_own_bases(kind)
            if not only_own_code_reads or self._read & _ANY_ATTRIBUTE:
                return True
        is_record = step.key in self._never_read and type(step.value) in _RECORDS
        return not is_record or bool(self._read & _ANY_VARIABLE)

    def opens(self, step: Step) -> bool:
        if isinstance(step.value, CodeType | ctypes.CDLL):
            return False
        return self._is_memo(step) or super().opens(step)

    def _is_memo(self, step: Step) -> bool:
        return type(step.key) is str and step.key in self._memos and isinstance(step.value, dict)

    def is_cached(self, holder: Step, key: object) -> bool:
        """Whether it is a point's entry, in a dictionary that the code searches and fills."""
        is_point = isinstance(key, tuple | bytes | float) or (isinstance(key, str) and key[:1] in ("[", "("))
        return is_point and self._is_memo(holder)


def _is_count_of_calls(variable: Step, function: FunctionType) -> bool:
    return type(variable.value) is int and variable.key in changes_by(function.__code__).counted


def _is_cached_property(key: str | None, holder: object) -> bool:
    return isinstance(getattr(type(holder), str(key), None), cached_property)


def _is_a_librarys_note(key: str | None, holder: Any) -> bool:
    """Whether the attribute or variable is one that a library fills by itself, from what the walk sees."""
    kind = type(holder)
    if kind is FunctionType:
        return key in ("dispatch_cache", "cache_token") and not is_own(holder)  # of `singledispatch`
    return (
        (kind, key) in ((np.vectorize, "_ufunc"), (cached_property, "__doc__"))
        or key == "_value2member_map_"  # of an enum
        or (kind.__name__ == "JitClassType" and key is not None)  # the user's class is its base
    )


def _is_merged(step: Step, parent: Step) -> bool:
    """Whether a step shares its parent's digest, as its own name would tell a user nothing."""
    return step.name == parent.name or step.link is Link.PICKLED


def _merges_all_below(step: Step) -> bool:
    """A journal's heading lists the digests, so a long list has one."""
    return type(step.value) in (dict, list, tuple, set, frozenset) and len(step.value) > MANY_ITEMS


def _facts(step: Step, walk: _WithoutState) -> object:
    """What a value is, apart from the steps below it. None if there is no telling."""
    value, kind = step.value, type(step.value)
    if step.unreadable:
        return None
    if kind in SIMPLE:
        return (hex(value) if kind is int else value,)  # Python refuses to print a very long integer
    if isinstance(value, FunctionType):
        return behaviour(value.__code__) if is_own(value) else (value.__module__, value.__qualname__)
    if isinstance(value, ModuleType):
        return value.__name__, _source_of(step)
    if isinstance(value, type):
        return value.__name__ if is_own(value) else (value.__module__.partition(".")[0], value.__name__)
    if isinstance(value, np.ndarray | np.generic) and is_plain_data(value):
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, CodeType):
        return behaviour(value)
    if isinstance(value, ctypes.CDLL):
        file = Path(str(value._name))
        return digests.of_file(file) if file.is_file() else file.name
    if not step.opened:
        return value
    if isinstance(value, dict | MappingProxyType):
        return [key if type(key) in SIMPLE else ... for key in value if not walk.is_cached(step, key)]
    if isinstance(value, io.IOBase) and not isinstance(value, io.StringIO | io.BytesIO):
        return _facts_of_file(value)
    return kind.__name__


def _source_of(step: Step) -> str:
    """A worker takes these modules from the disk: an extension, and one that a function imports."""
    file = Path(getattr(step.value, "__file__", None) or "")
    if not is_own(step.value) or not file.is_file():
        return ""
    if file.suffix != ".py":
        return digests.of_file(file)
    return syntax_of_module(step.value.__name__, file) if step.link is Link.IMPORT else ""


def _facts_of_file(file: Any) -> str | None:
    if file.closed or not file.readable() or file in (sys.stdout, sys.stderr):
        return "a file"
    path = Path(str(getattr(file, "name", "")))
    return digests.of_file(path) if path.is_file() and not file.writable() else None


def _reads_outside(value: object) -> bool:
    if type(value) is not FunctionType or not is_own(value):
        return False
    words = [step.argval for code in codes_in(value.__code__) for step in instructions(code)]
    opens_to_read = words.count("open") > sum(map(words.count, _WRITING_MODES))
    names = list(uses_of(value.__code__).names)
    for held in (globals_of(value) | closure_of(value)).values():  # under its own name, whatever the alias
        if type(held) is ModuleType:
            names.append(held.__name__)
        elif type(held) is BuiltinFunctionType or (type(held) is FunctionType and not is_own(held)):
            names += [held.__name__, str(held.__module__)]
    return opens_to_read or any(map(_OUTSIDE.fullmatch, names))
