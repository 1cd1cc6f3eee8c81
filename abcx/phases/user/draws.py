"""Find where a user's part draws random numbers that do not follow from the run's seed."""

import random
import sys
from collections.abc import Iterator
from dis import Instruction
from itertools import pairwise
from types import BuiltinMethodType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from abcx.usercode.bytecode import closure_of, codes_in, instructions, uses_of
from abcx.usercode.walk import GENERATORS, CodeWalk, is_own

_NOTHING = object()


class _Use(NamedTuple):
    file: str
    line: int
    seeds: bool


def unseeded_draw(part: FunctionType) -> tuple[str, int] | None:
    """The first such file and line, in the part or its helpers. None if they seed a generator themselves."""
    reached = (step.value for step in CodeWalk({"part": part}) if step.opened)
    functions = [value for value in reached if type(value) is FunctionType and is_own(value)]
    uses = [use for function in functions for use in _uses_of_generators(function)]
    if any(use.seeds for use in uses):
        return None
    return next(((use.file, use.line) for use in uses), None)


def _uses_of_generators(function: FunctionType) -> Iterator[_Use]:
    """Follows each name, such as `np.random.normal`, to what it stands for."""
    variables = function.__globals__ | closure_of(function)
    passes_scipy_a_seed = "random_state" in uses_of(function.__code__).texts
    for code in codes_in(function.__code__):
        value: Any = _NOTHING
        local: dict[str, Any] = {}
        for step, following in pairwise(instructions(code)):
            line = (step.positions and step.positions.lineno) or code.co_firstlineno
            if step.argval == "seed" and (value is random or value is np.random or _is_generator(value)):
                yield _Use(code.co_filename, line, seeds=not _is_bare_call(following))
            if step.argval == "rvs" and not passes_scipy_a_seed:  # scipy.stats draws from np.random
                yield _Use(code.co_filename, line, seeds=False)
            if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF"):
                value = variables.get(step.argval, _NOTHING)
            elif step.opname.startswith("LOAD_FAST"):
                value = local.get(step.argval, _NOTHING)
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM"):
                value = _member(value, step.argval)
            elif step.opname == "IMPORT_NAME":
                value = sys.modules.get(step.argval, _NOTHING)
            elif step.opname == "STORE_FAST":
                local[step.argval], value = value, _NOTHING
            elif _is_bare_call(step) and _makes_generators(value):
                value = np.random.random  # a generator that is made with no seed is as good as this
            else:
                value = _NOTHING
            if _is_generator(value):
                yield _Use(code.co_filename, line, seeds=False)


def _is_bare_call(step: Instruction) -> bool:
    return step.opname in ("PRECALL", "CALL") and step.arg == 0


def _makes_generators(value: object) -> bool:
    return value is np.random.default_rng or (isinstance(value, type) and issubclass(value, GENERATORS))


def _is_generator(value: object) -> bool:
    """Or a method of one, as the functions of `random` and `np.random` are."""
    if type(value) in (MethodType, BuiltinMethodType):
        value = value.__self__  # type: ignore[attr-defined]
    return issubclass(type(value), GENERATORS)


def _member(holder: Any, name: str) -> Any:
    """Only a module is asked, since an object's property would run the user's code."""
    if isinstance(holder, ModuleType):
        return getattr(holder, name, _NOTHING)
    return getattr(holder, "__dict__", {}).get(name, _NOTHING)
