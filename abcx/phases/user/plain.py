"""The colony and `p` for a part that runs as Python: the same members and rules as compiled parts have."""

import operator
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score
from abcx.engine.native.calls import call_python
from abcx.engine.native.compiler import Compiled
from abcx.engine.native.struct import Indices, Numbers, passing_for, view_of
from abcx.errors import InputError, unknown
from abcx.phases.part import Kind, Part, Settings
from abcx.phases.user.faults import RETURNS
from abcx.phases.user.gate import Gate
from abcx.phases.user.guard import FIXED, LONGER_FORMS, MEMBERS, VIEW, Guard

_EVALUATING = ("evaluate", "offer", "attempt", "add")


def as_point(given: Any) -> np.ndarray:
    """A copy that compiled code can be trusted with."""
    point = np.array(given, dtype=np.float64)
    if point.ndim != 1:
        raise ValueError(f"a point is a vector of numbers, and this has the shape {point.shape}")
    return point


def _text(given: Any) -> str:
    if not isinstance(given, str):
        raise ValueError(f"a log's name is text, not {given!r}")
    return given


def _whole(given: Any) -> int:
    return int(given) if isinstance(given, float) else operator.index(given)  # as Numba converts it


_CONVERT: dict[Any, Callable[[Any], Any]] = {int: _whole, float: float, str: _text, Numbers: as_point}


def _as_compiled(value: Any) -> Any:
    """NumPy's floats divide by zero as compiled code does, where Python's raise."""
    if isinstance(value, Score):
        return Score(*map(np.float64, value))
    return np.float64(value) if type(value) is float else value


class PlainColony:
    """docs/extending.md lists its members. It can be passed to a Numba helper, as a compiled part's can."""

    def __init__(self, colony: Colony, gate: Gate | None = None) -> None:
        methods = {name: _method(colony, name, gate) for name, own in MEMBERS.items() if _is_method(own)}
        vars(self).update(methods | passing_for(colony, VIEW), _colony=colony)

    def __getattr__(self, name: str) -> Any:
        if name not in MEMBERS:
            raise AttributeError(str(unknown("member of the colony", name, MEMBERS)))
        value = getattr(self._colony, name)
        if isinstance(value, np.ndarray) and name in FIXED:
            value.flags.writeable = False  # of a view
        return _as_compiled(value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "weights":
            raise ValueError(FIXED.get(name, f"the colony has no {name} to set. Keep it in an abcx.state."))
        self._colony.weights[:] = value

    def __dir__(self) -> list[str]:
        return list(MEMBERS)

    def __repr__(self) -> str:
        return _shown("colony", self, ("size", "dim", "cycle", "evals", "best_value"))


def _shown(title: str, owner: object, names: Iterable[str]) -> str:
    return f"{title}({', '.join(f'{name}={getattr(owner, name)}' for name in names)})"


def _is_method(name: str) -> bool:
    return name in Guard._layout.methods


def _method(colony: Colony, name: str, gate: Gate | None) -> Callable[..., Any]:
    def call(*given: Any) -> Any:
        method, converters = _form(name, len(given))
        arguments = [convert(value) for convert, value in zip(converters, given, strict=True)]
        if name not in _EVALUATING:
            return _as_compiled(method(colony, *arguments))
        result = gate.evaluating(method, colony, *arguments) if gate else method(colony, *arguments)
        point = given[-1]
        if (
            isinstance(point, np.ndarray)
            and point.flags.writeable
            and point.dtype == np.float64
            and point.ndim
        ):
            point[:] = arguments[-1]  # repaired in place
        return _as_compiled(result)

    return call


@cache
def _form(name: str, count: int) -> tuple[Callable[..., Any], list[Callable[[Any], Any]]]:
    """The compiled method for so many arguments, and what makes each of them safe for it."""
    method = Guard._layout.methods[LONGER_FORMS.get(f"{name}/{count}", MEMBERS[name])]
    if count != len(method.names):
        raise ValueError(f"write {name}({', '.join(method.names)}), without other arguments")
    return method.entry, [_CONVERT[method.function.py_func.__annotations__[key]] for key in method.names]


class PlainSettings:
    """A part's parameters and state."""

    def __init__(self, settings: Settings) -> None:
        vars(self).update(passing_for(settings, view_of_p(type(settings))), _settings=settings)

    def __getattr__(self, name: str) -> Any:
        if name not in _fields_of(type(self._settings)):
            raise AttributeError(str(unknown("parameter or state", name, dir(self))))
        return _as_compiled(getattr(self._settings, _fields_of(type(self._settings))[name]))

    def __setattr__(self, name: str, value: Any) -> None:
        settings = self._settings
        if (field := _fields_of(type(settings)).get(name, "")) in settings.parameters:
            setattr(settings, field, settings.parameters[field].kind(value))
        elif name in settings._states:
            is_array = bool(settings._states[name].shape)  # else reading it gives a copy of the number
            memory = getattr(settings, name) if is_array else vars(settings)[name]
            memory[...] = value
        else:
            raise ValueError(f"p has no {name} to set. Declare it in the decorator, as {name}=abcx.state()")

    def __dir__(self) -> list[str]:
        return list(_fields_of(type(self._settings)))

    def __repr__(self) -> str:
        return _shown("p", self, dir(self))


def view_of_p(settings: type[Settings]) -> Any:
    """The type in which compiled code sees what a decorator declared."""
    return view_of(settings, _fields_of(settings), {})


def _fields_of(settings: type[Settings]) -> dict[str, str]:
    """The field behind each name that a part can read on `p`."""
    return settings._spellings or {name: name for name in (*settings.parameters, *settings._states)}


class Bridge(Settings):
    callback: int
    source: Indices


def _call(colony: Colony, p: Bridge) -> None:
    if not colony.done:
        call_python(p.callback)


def _call_on(colony: Colony, i: int, p: Bridge) -> None:
    if not colony.done:
        p.source[0] = i
        call_python(p.callback)


_CALL = Part(Kind.LOCAL_SEARCH, "", Compiled(_call), Bridge)
_CALL_ON = Part(Kind.MOVE, "", Compiled(_call_on), Bridge)


def bridged(part: Part, colony: Colony, task: Any, p: Settings) -> Any:
    """A phase that calls the part's function in Python."""
    gate, source = Gate(colony, part.function), np.zeros(len(part.source_types), np.int64)
    view, settings = PlainColony(colony, gate), PlainSettings(p)

    def callback() -> float:
        if gate.enter(view, *source.tolist(), settings) is not None:
            raise InputError(part.at_def(RETURNS.rstrip(".")))
        return 0.0

    phase = (_CALL_ON if source.size else _CALL).build(colony, task, {}, callback=id(callback), source=source)
    vars(phase)["_alive"] = callback
    return phase
