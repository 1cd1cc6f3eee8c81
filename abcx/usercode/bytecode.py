"""What a function's bytecode says: the names that it uses, how it uses them, and what it does."""

import dis
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from inspect import CO_NESTED
from itertools import pairwise
from types import CodeType, FunctionType
from typing import Any

_ATTRIBUTE_LOADS = {"LOAD_ATTR", "LOAD_METHOD", "LOAD_SUPER_ATTR"}
_LOADS = {"LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF", "IMPORT_FROM", *_ATTRIBUTE_LOADS}
_STORES = {"STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR"}
_ADDING_METHODS = {"append", "extend", "add", "write"}
_CONSTRUCTORS = {"__init__", "__post_init__"}
# These vary with the layout, or with whether a module was imported in the same file or notebook cell.
_FILLERS = {"NOP", "EXTENDED_ARG", "PUSH_NULL"}


@dataclass(frozen=True)
class Uses:
    """The names in a function, and in the functions and comprehensions inside it."""

    names: tuple[str, ...]  # of globals and attributes
    texts: frozenset[str]  # its constant strings, which `getattr` may take as names
    globals_read: tuple[str, ...]
    imports: tuple[tuple[str, tuple[str, ...]], ...]  # a module, with any leading dots, and what is taken


@dataclass(frozen=True)
class Changes:
    """How a function treats variables and attributes, by their bare names."""

    updated: frozenset[str]  # as in `n = 1`, `n += 1`, `n[i] = 1` and `n.append(1)`
    read: frozenset[str]  # in any other way
    memos: frozenset[str]  # as in `if key not in n: n[key] = 1`
    counted: frozenset[str]  # as in `n += 1`


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def instructions(code: CodeType) -> list[dis.Instruction]:
    """Those that do something."""
    return [step for step in dis.get_instructions(code) if step.opname not in _FILLERS]


def globals_of(function: FunctionType) -> dict[str, Any]:
    """The global variables that a function reads."""
    scope = function.__globals__
    return {name: scope[name] for name in uses_of(function.__code__).globals_read if name in scope}


def closure_of(function: FunctionType) -> dict[str, Any]:
    """The variables that a function has from the functions around it."""
    variables = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it has no value yet
            variables[name] = cell.cell_contents
    return variables


@lru_cache(maxsize=1024)
def uses_of(code: CodeType) -> Uses:
    steps = [step for inner in codes_in(code) for step in instructions(inner)]
    constants = [constant for inner in codes_in(code) for constant in inner.co_consts]
    constants += [item for group in constants if isinstance(group, tuple | frozenset) for item in group]
    read = [step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")]
    imports = [
        ("." * steps[n - 2].argval + step.argval, steps[n - 1].argval or ())
        for n, step in enumerate(steps)
        if step.opname == "IMPORT_NAME"
    ]
    return Uses(
        names=tuple(dict.fromkeys(name for inner in codes_in(code) for name in inner.co_names)),
        texts=frozenset(constant for constant in constants if isinstance(constant, str)),
        globals_read=tuple(name for name in dict.fromkeys(read) if name != "__name__"),
        imports=tuple(imports),
    )


@lru_cache(maxsize=1024)
def changes_by(code: CodeType) -> Changes:
    updated, read, assigned_into, searched, counted = set(), set(), set(), set(), set()
    for inner in codes_in(code):
        if inner.co_name in _CONSTRUCTORS:  # what these set is the object's definition
            read |= {step.argval for step in instructions(inner) if step.opname in _LOADS}
            continue
        steps = instructions(inner)
        # A name belongs to an assignment's target if both start at the same place in the source.
        targets = {_start(step) for step in steps if step.opname in (*_STORES, "STORE_SUBSCR")} - {None}
        for step, following in pairwise(steps):
            method = following.argval if following.opname in _ATTRIBUTE_LOADS else None
            if step.opname in _STORES:
                updated.add(step.argval)
            elif step.opname not in _LOADS:
                continue
            elif _start(step) in targets or method in _ADDING_METHODS:
                updated.add(step.argval)
                assigned_into.add(step.argval)
                if following.opname in ("LOAD_CONST", "LOAD_SMALL_INT") and following.argval == 1:
                    counted.add(step.argval)
            else:
                read.add(step.argval)
                if following.opname == "CONTAINS_OP" or method == "get" or "KeyError" in inner.co_names:
                    searched.add(step.argval)
    return Changes(
        frozenset(updated), frozenset(read), frozenset(assigned_into & searched), frozenset(counted)
    )


def _start(step: dis.Instruction) -> tuple[Any, int] | None:
    place = step.positions
    return (place.lineno, place.col_offset) if place and place.col_offset is not None else None


def behaviour(code: CodeType) -> str:
    """What the code does, without its file, its layout, its docstring or its local variables' names."""
    steps = instructions(code)
    offsets = [step.offset for step in steps]
    shows_locals = not {"locals", "vars", "eval", "exec"}.isdisjoint(code.co_names)

    def argument(step: dis.Instruction) -> object:
        if step.opcode in dis.hasjrel:
            return bisect_left(offsets, step.argval)
        if step.opcode in dis.hasconst and step.arg is not None:
            return _constant(code.co_consts[step.arg])
        return step.arg if step.opcode in dis.haslocal and not shows_locals else step.argval

    actions = [(step.opname.replace("LOAD_METHOD", "LOAD_ATTR"), argument(step)) for step in steps]
    handlers = [
        [bisect_left(offsets, offset) for offset in (handler.start, handler.end, handler.target)]
        for handler in dis.Bytecode(code).exception_entries  # type: ignore[attr-defined]
    ]
    parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    kind = code.co_flags & 0x3FF & ~CO_NESTED  # the higher bits note `__future__` imports and docstrings
    return ascii((parameters, code.co_argcount, code.co_posonlyargcount, kind, actions, handlers))


def _constant(value: object) -> str:
    if isinstance(value, CodeType):
        return behaviour(value)
    return ascii(sorted(value, key=ascii) if isinstance(value, frozenset) else value)
