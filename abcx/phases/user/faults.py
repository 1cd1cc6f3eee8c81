"""What went wrong in a user's part, in plain words and with the user's file and line."""

import dis
import linecache
import re
import traceback
from collections.abc import Callable, Iterator, Set
from contextlib import contextmanager
from typing import Any

import numpy as np

from abcx.engine import objective
from abcx.engine.native.error_lines import take_error_line
from abcx.errors import AbcxError, MisuseError
from abcx.phases.user.guard import RunOverError
from abcx.usercode.bytecode import globals_of

_COLOURS = re.compile(r"\x1b\[[0-9;]*m")
_PREAMBLES = ("Failed in nopython", "During:", "File ", "- Resolution failure", "This error may have")
_UNSUPPORTED = re.compile(
    r"No implementation of function|Invalid use of|failed in nopython|resolving callee", re.I
)
RETURNS = "returns a value, which nothing reads. Call colony.propose, offer or store, or set colony.weights."
_PLAIN = "or put @abcx.plain above the def to run it as Python"


def placed_at(message: str, file: str, line: int) -> str:
    return f"{file}, line {line}: {message.rstrip('.')}."


def from_objective(error: BaseException) -> bool:
    frames = traceback.walk_tb(error.__traceback__)
    return any(frame.f_code.co_filename == objective.__file__ for frame, _ in frames)


@contextmanager
def placing_faults(files: Set[str]) -> Iterator[None]:
    """Give an error the line of the part that caused it. `files` are those of the user's parts."""
    take_error_line()
    try:
        yield
    except RunOverError:
        pass
    except Exception as error:
        frames = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        native = take_error_line()
        place = native or next((frame for frame in reversed(frames) if frame[0] in files), None)
        if not place or isinstance(error, AbcxError) or from_objective(error):
            raise
        if isinstance(error, IndexError | ValueError):
            raise MisuseError(placed_at(str(error), *place)) from (None if native else error)
        if native:  # else the traceback has it
            error.args = (placed_at(str(error) or "raised here", *place),)
        raise


def explain(function: Callable[..., Any], error: Exception) -> str:
    """Numba's complaint about a part, cut down to its cause, the user's line and the way out."""
    code, text = function.__code__, _COLOURS.sub("", str(error))
    stem = re.escape(re.split(r"[\\/]", code.co_filename)[-1])
    place = re.search(rf'{stem}(?:", line | \()(\d+)', text)
    line = int(place[1]) if place else _line_of_undefined_name(function, text)
    source = linecache.getline(code.co_filename, line).strip()
    cause = _cause(function, text, source)
    return (
        f"{code.co_filename}, line {line}: '{function.__name__}' does not compile: {cause}\n    {source}\n"
        f"Use numbers, NumPy arrays, the colony's members and helpers marked @numba.njit, {_PLAIN}. "
        "docs/extending.md lists what there is."
    )


def _cause(function: Any, text: str, source: str) -> str:
    if re.search(r"setitem\(readonly|Cannot modify readonly|read-only output", text):
        arrays = [name for name, value in globals_of(function).items() if isinstance(value, np.ndarray)]
        for name in (name for name in arrays if re.match(rf"{name}\b", source)):
            return f"compiled code cannot write to the global {name}. Declare it as an abcx.state."
        return "that array is read-only. Build a point in a .copy(), and change the colony by offer or store."
    if "STORE_GLOBAL" in text:
        return "compiled code cannot change a global. Declare it as an abcx.state."
    if re.search(r"No conversion from .* to none", text):
        return f"it {RETURNS}"
    if re.search(r"\b(lt|gt|le|ge)\b.*[ (]Score\(|>>> (lt|gt|le|ge)\(.*Score", text):
        return "a score is compared with a number. Compare it with colony.score(i), or take its .value."
    if helper := re.search(r"Untyped global name '(\w+)'.*'function'", text):
        return f"{helper[1]} is a Python function. Put @numba.njit above its def."
    if option := re.search(r"unexpected keyword argument '(\w+)'", text):
        return f"Numba's version of a function in this line takes no '{option[1]}'."
    if unknown := re.search(r"Unknown attribute '(\w+)' of type (\S+)\.view", text):
        owner = "the colony has no member" if "Guard" in unknown[2] else "its decorator does not declare"
        return f"{owner} '{unknown[1]}'."
    lines = (line.strip() for line in text.splitlines())
    cause = next((line for line in lines if line and not line.startswith(_PREAMBLES)), "")
    if _UNSUPPORTED.search(cause) or cause.endswith(":"):
        return "Numba cannot compile a call or an operation in this line, with these arguments."
    return cause


def _line_of_undefined_name(function: Callable[..., Any], text: str) -> int:
    """Numba gives no line for an undefined name. Failing that too, this is the function's first."""
    name = re.search(r"name '(\w+)'", text)
    for instruction in dis.get_instructions(function):
        if name and instruction.argval == name[1] and instruction.positions and instruction.positions.lineno:
            return instruction.positions.lineno
    return function.__code__.co_firstlineno
