"""Users' own parts: the `abcx.move` and `abcx.local_search` decorators."""

import dis
import inspect
import linecache
import re
from collections.abc import Callable
from functools import cached_property
from typing import Any

from numba.core.errors import NumbaError, UnsupportedBytecodeError

from abcx.engine.colony import Colony
from abcx.engine.native.compiler import Compiled
from abcx.errors import InputError
from abcx.phases.parameter import Parameter
from abcx.phases.part import Kind, Part, Settings

_ARGUMENTS = {Kind.MOVE: "colony, i, p", Kind.LOCAL_SEARCH: "colony, p"}
_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_PREAMBLES = ("Failed in nopython", "During:", "File ", "- Resolution failure", "This error may have")


class _GuardedColony(Colony):
    """The same colony with read-only arrays, so that a forgotten `.copy()` does not compile."""


_GuardedColony.make_arrays_read_only()


class _UserPart(Part):
    @cached_property
    def code(self) -> int:
        try:
            return super().code
        except (NumbaError, UnsupportedBytecodeError) as error:
            raise InputError(_explain(self.function.py_func, error)) from None


def _explain(function: Callable[..., Any], error: Exception) -> str:
    """Numba's complaint, cut down to its cause and the user's line."""
    code, text = function.__code__, _COLOURS.sub("", str(error))
    stem = re.escape(re.split(r"[\\/]", code.co_filename)[-1])
    place = re.search(rf'{stem}(?:", line | \()(\d+)', text)
    line = int(place[1]) if place else _line_of_undefined_name(function, text)
    lines = (line.strip() for line in text.splitlines())
    cause = next((line for line in lines if line and not line.startswith(_PREAMBLES)), "")
    cause = re.sub(r"abcx\.[\w.]*\.|\(<class 'StructType'>, |_\d+\b", "", cause)
    if "readonly array" in text:
        cause = "the colony's arrays are read-only. Change a .copy() of a source, or call propose."
    return (
        f"{code.co_filename}, line {line}: '{function.__name__}' does not compile: {cause}\n"
        f"    {linecache.getline(code.co_filename, line).strip()}\n"
        "Use numbers, NumPy arrays, the colony's members and helpers marked @numba.njit, and return nothing. "
        "docs/extending.md lists what there is."
    )


def _line_of_undefined_name(function: Callable[..., Any], text: str) -> int:
    """Numba gives no line for an undefined name. Failing that too, this is the function's first."""
    name = re.search(r"name '(\w+)'", text)
    for instruction in dis.get_instructions(function):
        if name and instruction.argval == name[1] and instruction.positions and instruction.positions.lineno:
            return instruction.positions.lineno
    return function.__code__.co_firstlineno


def _make(kind: Kind, function: Any, defaults: dict[str, Any]) -> Any:
    if function is None:
        return lambda function: _make(kind, function, defaults)
    name, wanted = getattr(function, "__name__", function), _ARGUMENTS[kind]
    function = getattr(function, "py_func", function)
    if not inspect.isfunction(function) or function.__code__.co_argcount != len(wanted.split(",")):
        raise InputError(f"the {kind.value} '{name}' must be a function of ({wanted}).")
    fields: dict[str, Any] = {}
    for key, default in defaults.items():
        if type(default) not in (bool, int, float):
            raise InputError(f"parameter {key} of '{name}' is {default!r}. Give a number, True or False.")
        if key != key.lower() or key == "address" or key.startswith("_") or key in dir(Settings):
            raise InputError(f"'{key}' cannot name a parameter of '{name}'. Choose another, in lower case.")
        fields[key] = Parameter(default, f"A parameter of {name}", type(default))
    annotations = {key: parameter.kind for key, parameter in fields.items()}
    settings = type("p", (Settings,), {**fields, "__annotations__": annotations, "__module__": "user"})
    # Indices are checked: a slip in a user's code should be an error, never a corrupted colony.
    return _UserPart(
        kind, name, Compiled(function, boundscheck=True), settings, fewest_sources=4, colony=_GuardedColony
    )


def move(function: Any = None, /, **parameters: float) -> Any:
    """Mark `function(colony, i, p)` as a move: it calls `colony.propose(j, value)` for source i.

    Keyword arguments declare its parameters and their defaults, which it reads as `p.name`.
    """
    return _make(Kind.MOVE, function, parameters)


def local_search(function: Any = None, /, **parameters: float) -> Any:
    """Mark `function(colony, p)` as a local search, which runs once in each cycle.

    Keyword arguments declare its parameters and their defaults, which it reads as `p.name`.
    """
    return _make(Kind.LOCAL_SEARCH, function, parameters)
