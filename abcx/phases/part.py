"""A part: one compiled function with a name, a kind and parameters."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import Any, ClassVar

from numba import types

from abcx.engine.colony import Colony
from abcx.engine.driver import Phase
from abcx.engine.native.compiler import Compiled
from abcx.engine.native.struct import numba_type
from abcx.engine.run import Task
from abcx.phases.parameter import AUTO, Parameter


class Kind(Enum):
    """A move or a scout is `f(colony, i, p)`; the others are `f(colony, p)`."""

    START = "start"
    MOVE = "move"
    ONLOOKER_RULE = "onlooker rule"
    SCOUT = "scout"
    LOCAL_SEARCH = "local search"
    BEES = "bees"  # the loops that send a move or a scout to its sources


class Settings(Phase):
    """A part's `p`. A field with a `Parameter` for its value is a setting; any other field is state.

    A field that holds other `Settings` brings their parameters with it.
    """

    parameters: ClassVar[dict[str, Parameter]] = {}
    _own: ClassVar[dict[str, Parameter]] = {}
    _nested: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        fields = inspect.get_annotations(cls).items()
        cls._own = cls._own | {k: v for k, v in vars(cls).items() if isinstance(v, Parameter)}
        cls._nested = cls._nested | {
            k: v for k, v in fields if isinstance(v, type) and issubclass(v, Settings)
        }
        cls.parameters = dict(cls._own)
        for nested in cls._nested.values():
            cls.parameters |= nested.parameters
        super().__init_subclass__()

    def __init__(self, colony: Colony, task: Task, settings: Mapping[str, Any], **state: object) -> None:
        super().__init__(**state)
        for name, parameter in self._own.items():
            value = settings[name]
            setattr(self, name, colony.dim * colony.size if value == AUTO else parameter.to_field(value))
        for name, nested in self._nested.items():
            setattr(self, name, nested(colony, task, settings))
        self.prepare(colony, task)

    def prepare(self, colony: Colony, task: Task) -> None:
        """Set up state, once the settings are in place."""


@dataclass(frozen=True)
class Part:
    kind: Kind
    name: str
    function: Compiled
    settings: type[Settings]
    fewest_sources: int = 1
    needs_groups: bool = False
    colony: type[Colony] = Colony  # how the function sees the colony

    @property
    def doc(self) -> str:
        return inspect.getdoc(self.function.py_func) or ""

    @cached_property
    def code(self) -> int:
        source = (types.int64,) if self.kind in (Kind.MOVE, Kind.SCOUT) else ()
        return self.function.address(types.none(numba_type(self.colony), *source, numba_type(self.settings)))

    def build(self, colony: Colony, task: Task, settings: Mapping[str, Any], **state: object) -> Settings:
        """The part as a phase of one run."""
        return self.settings(colony, task, settings, code=self.code, **state)


PARTS: dict[Kind, dict[str, Part]] = {kind: {} for kind in Kind}


def part(kind: Kind, name: str, **needs: Any) -> Callable[[Callable[..., None]], Part]:
    """Compile and register a part. Its parameters are those of the class that annotates `p`."""

    def register(function: Callable[..., None]) -> Part:
        settings = function.__annotations__["p"]
        PARTS[kind][name] = Part(kind, name, Compiled(function), settings, **needs)
        return PARTS[kind][name]

    return register
