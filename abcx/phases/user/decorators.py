"""The public decorators, which make a user's function a part or an optimiser."""

import copyreg
import hashlib
import inspect
from dataclasses import replace
from typing import Any

import numpy as np

from abcx.engine.native.struct import array_of
from abcx.errors import InputError
from abcx.phases.parameter import Parameter
from abcx.phases.part import Kind, Settings
from abcx.phases.state import State
from abcx.phases.user.guard import FEWEST_SOURCES
from abcx.phases.user.part import UserPart

DECORATORS = {
    Kind.START: ("start", "colony, p"),
    Kind.MOVE: ("move", "colony, i, p"),
    Kind.ONLOOKER_RULE: ("onlookers", "colony, p"),
    Kind.SCOUT: ("scout", "colony, i, p"),
    Kind.LOCAL_SEARCH: ("local_search", "colony, p"),
    Kind.OPTIMIZER: ("optimizer", "f, lower, upper, budget, rng, p"),
}


def _make(kind: Kind, function: Any, declared: dict[str, Any]) -> Any:
    if function is None:
        return lambda function: _make(kind, function, declared)
    name, wanted = getattr(function, "__name__", function), DECORATORS[kind][1]
    function = getattr(function, "py_func", function)
    if not inspect.isfunction(function) or function.__code__.co_argcount != len(wanted.split(",")):
        raise InputError(f"the {kind.value} '{name}' must be a function of ({wanted}).")
    as_python = kind == Kind.OPTIMIZER or hasattr(function, "_abcx_plain")
    return UserPart(kind, name, function, _settings(name, declared), FEWEST_SOURCES, plain=as_python)


def _settings(name: str, declared: dict[str, Any]) -> type[Settings]:
    """A parameter's field is in lower case, as a config's keys are. The part reads it as it was declared."""
    members: dict[str, Any] = {}
    annotations, spellings = {}, dict[str, str]()
    for key, given in declared.items():
        default = given.item() if isinstance(given, np.generic) else given
        field = key if isinstance(default, State) else key.lower()
        if field == "address" or field.startswith("_") or field in dir(Settings):
            raise InputError(f"'{key}' cannot name a parameter of '{name}', as abcx uses it. Choose another.")
        if field in members:
            other = next(other for other in spellings if spellings[other] == field)
            raise InputError(f"'{name}' declares {other} and {key}, but settings ignore case. Rename one.")
        spellings[key] = field
        if isinstance(default, State):
            members[field], annotations[field] = default, array_of(default.dtype, len(default.shape))
        elif type(default) in (bool, int, float):
            members[field] = Parameter(default, f"A parameter of {name}", type(default))
            annotations[field] = type(default)
        else:
            raise InputError(
                f"parameter {key} of '{name}' is {default!r}. Give a number, True or False; or, for memory, "
                "abcx.state(...)."
            )
    layout = hashlib.sha256(repr((annotations, spellings)).encode()).hexdigest()[:16]
    members |= {"_spellings": spellings, "__annotations__": annotations, "__module__": "user"}
    return type(f"p_{layout}", (Settings,), members)


def _declaration(part: UserPart) -> tuple[Any, ...]:
    """A part is pickled as it was declared, since its compiled code and its class of settings cannot be."""
    spelled = {field: key for key, field in part.settings._spellings.items()}
    defaults = {spelled[field]: parameter.default for field, parameter in part.settings.parameters.items()}
    return _remake, (part.kind, part.function, defaults | part.settings._states, part.plain)


def _remake(kind: Kind, function: Any, declared: dict[str, Any], as_python: bool) -> UserPart:
    return replace(_make(kind, function, declared), plain=as_python)


copyreg.pickle(UserPart, _declaration)


def start(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(colony, p)` as a start: it places each source with `colony.store`.

    Keywords declare its parameters with their defaults, and its `abcx.state`. It reads both as `p.name`.
    """
    return _make(Kind.START, function, parameters)


def move(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(colony, i, p)` as a move: it calls `colony.propose(j, value)` for source i.

    Keywords declare its parameters with their defaults, and its `abcx.state`. It reads both as `p.name`.
    """
    return _make(Kind.MOVE, function, parameters)


def onlookers(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(colony, p)` as an onlooker rule: it sets `colony.weights`. See `move`."""
    return _make(Kind.ONLOOKER_RULE, function, parameters)


def scout(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(colony, i, p)` as a scout: it replaces the abandoned source i. See `move`."""
    return _make(Kind.SCOUT, function, parameters)


def local_search(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(colony, p)` as a local search, which runs once in each cycle. See `move`."""
    return _make(Kind.LOCAL_SEARCH, function, parameters)


def optimizer(function: Any = None, /, **parameters: Any) -> Any:
    """Mark `function(f, lower, upper, budget, rng, p)` as a whole algorithm, which minimises `f(x)`.

    abcx ends it when the budget is spent. Keywords declare its parameters, which it reads as `p.name`.
    """
    return _make(Kind.OPTIMIZER, function, parameters)


def plain(function: Any) -> Any:
    """Run a part as Python, so that any library and the debugger work in it."""
    if isinstance(function, UserPart):
        return replace(function, plain=True)
    function = getattr(function, "py_func", function)
    if not inspect.isfunction(function):
        raise InputError("write @abcx.plain, with no arguments, above a part's def.")
    function._abcx_plain = True  # type: ignore[attr-defined]
    return function
