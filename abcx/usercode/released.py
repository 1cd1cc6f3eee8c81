"""The part of the walk that abcx 0.2.0 took, and its digests, by which its folders and journals are known.

Nothing here may change. What it misses, `contents` sees.
"""

import hashlib
import random
from collections import Counter
from collections.abc import Mapping
from functools import lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from abcx.usercode.bytecode import codes_in, instructions
from abcx.usercode.libraries import is_library
from abcx.usercode.walk import MANY_ITEMS, SIMPLE, CodeWalk, Link, Step, holds_functions, is_own

RELEASED_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)


class _ReleasedWalk(CodeWalk):
    def reads(self, code: Any) -> bool:
        if isinstance(code, FunctionType):
            return not is_library(code.__globals__.get("__name__", "__main__"))
        return not is_library(code.__name__ if isinstance(code, ModuleType) else code.__module__)

    def opens(self, step: Step) -> bool:
        value = step.value
        if isinstance(value, FunctionType | ModuleType | type | MethodType | partial | property):
            return True
        if isinstance(value, dict | list | tuple) and len(value) <= MANY_ITEMS:
            return True
        is_wrapper = "__wrapped__" in getattr(value, "__dict__", {})
        return self.reads(type(value)) or _is_ours(value) or is_wrapper or holds_functions(value)

    def follows(self, step: Step) -> bool:
        holder: Any = step.parent and step.parent.value
        if step.link is Link.GLOBAL:
            return not step.key.startswith("__") and step.key in _only_read(holder.__code__)
        if step.link is Link.PICKLED:
            return _is_ours(holder)
        if step.link is not Link.ATTRIBUTE:
            return step.link in (Link.CLOSURE, Link.ITEM, Link.PART, Link.WRAPPED)
        if isinstance(holder, type):
            return not step.key.startswith(("__", "_abc")) or isinstance(step.value, FunctionType)
        known = (*getattr(holder, "__dict__", ()), *getattr(type(holder), "__slots__", ()), "__class__")
        return step.key in known and not isinstance(holder, FunctionType)


def released_leaves(roots: Mapping[str, object]) -> dict[str, object]:
    walk, leaves, namesakes = _ReleasedWalk(roots), dict[str, object](), Counter[str]()
    for step in walk:
        name, value = step.name, step.value
        leaf: object
        if step.first:
            if step.first.name == name:
                continue
            leaf = step.first.name
        elif not step.opened:
            leaf = value
        elif isinstance(value, FunctionType):
            leaf = _facts(value.__code__) if walk.reads(value) else f"{value.__module__}.{value.__qualname__}"
        elif isinstance(value, ModuleType | type):
            leaf = value.__name__
        elif isinstance(value, dict | list | tuple):
            leaf = len(value)
        else:
            continue
        if name in leaves and leaves[name] is not leaf:
            namesakes[name] += 1
            name += f" ({namesakes[name] + 1})"
        leaves[name] = leaf
    return leaves


def released_digests(roots: Mapping[str, object]) -> dict[str, str]:
    return {name: _digest(leaf) for name, leaf in released_leaves(roots).items()}


@lru_cache(maxsize=1024)
def _only_read(code: CodeType) -> set[str]:
    steps = [step for inner in codes_in(code) for step in instructions(inner)]
    written = {step.argval for step in steps if step.opname == "STORE_GLOBAL"}
    return {step.argval for step in steps if step.opname == "LOAD_GLOBAL"} - written


def unrecorded(roots: Mapping[str, object]) -> list[str]:
    """The names of the user's functions and modules that `released_digests` has no part of."""
    seen = {id(step.value) for step in _ReleasedWalk(roots)}
    missed = [step.value for step in CodeWalk(roots) if id(step.value) not in seen]
    code = [value for value in missed if type(value) in (FunctionType, ModuleType) and is_own(value)]
    return list(dict.fromkeys(getattr(value, "__qualname__", value.__name__) for value in code))


def _is_ours(value: object) -> bool:
    return type(value).__module__.startswith("abcx.") and callable(value)


def _facts(item: Any) -> str:
    if isinstance(item, CodeType):
        return repr((item.co_code, item.co_names, item.co_varnames, [*map(_facts, item.co_consts)]))
    return repr(sorted(item, key=repr) if isinstance(item, frozenset) else item)


def _digest(leaf: object) -> str:
    if type(leaf) in RELEASED_GENERATORS:
        return type(leaf).__name__
    if type(leaf) in SIMPLE:
        return hashlib.sha256(ascii(leaf).encode()).hexdigest()[:16]
    import joblib  # a slow import

    try:
        return joblib.hash(leaf)[:16]
    except Exception:  # it cannot be pickled
        return type(leaf).__name__
