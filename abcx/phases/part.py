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
from abcx.engine.native.pipelines import PlainLoops
from abcx.engine.native.struct import numba_type
from abcx.engine.run import Task
from abcx.phases.parameter import AUTO, Parameter
from abcx.phases.state import State


class Kind(Enum):
    """A move or a scout is `f(colony, i, p)`; the others are `f(colony, p)`."""

    START = "start"
    MOVE = "move"
    ONLOOKER_RULE = "onlooker rule"
    SCOUT = "scout"
    LOCAL_SEARCH = "local search"
    BEES = "bees"  # the loops that send a move or a scout to its sources
    OPTIMIZER = "optimizer"  # a whole algorithm, with a loop of its own


class Settings(Phase):
    """A part's `p`. A field's value in the class may be a `Parameter` or a `State`; `prepare` sets the rest.

    A field that holds other `Settings` brings their parameters with it. A name that is added to this class is
    one that users' parameters can no longer have, unless it starts with an underscore.
    """

    parameters: ClassVar[dict[str, Parameter]] = {}
    _own: ClassVar[dict[str, Parameter]] = {}
    _nested: ClassVar[dict[str, Any]] = {}
    _states: ClassVar[dict[str, State]] = {}
    _spellings: ClassVar[dict[str, str]] = {}  # each name in a decorator, such as CR, and its field, cr

    def __init_subclass__(cls) -> None:
        fields = inspect.get_annotations(cls).items()
        cls._own = cls._own | {k: v for k, v in vars(cls).items() if isinstance(v, Parameter)}
        cls._states = cls._states | {k: v for k, v in vars(cls).items() if isinstance(v, State)}
        cls._nested = cls._nested | {
            k: v for k, v in fields if isinstance(v, type) and issubclass(v, Settings)
        }
        cls.parameters = dict(cls._own)
        for nested in cls._nested.values():
            cls.parameters |= nested.parameters
        super().__init_subclass__()

    def __init__(self, colony: Colony, task: Task, settings: Mapping[str, Any], **fields: object) -> None:
        super().__init__(**fields)
        for name, parameter in self._own.items():
            value = settings[name]
            setattr(self, name, colony.dim * colony.size if value == AUTO else parameter.to_field(value))
        for name, nested in self._nested.items():
            setattr(self, name, nested(colony, task, settings))
        for name, state in self._states.items():
            state.attach(self, name, colony, settings)
        self.prepare(colony, task)

    def prepare(self, colony: Colony, task: Task) -> None:
        """Set up state, once the settings are in place."""


@dataclass(frozen=True, eq=False)
class Part:
    kind: Kind
    name: str
    function: Any
    settings: type[Settings]
    fewest_sources: int = 1
    needs_groups: bool = False
    needs_constraints: bool = False  # it reads each constraint's value, and not only their summed violation
    fixes_size: bool = False  # it keeps a population of its own, as large as the colony

    @property
    def doc(self) -> str:
        return inspect.getdoc(self.function) or ""

    def at_def(self, message: str) -> str:
        """A sentence about the part as a whole."""
        return f"the {self.kind.value} '{self.name}' {message}."

    @property
    def source_types(self) -> tuple[Any, ...]:
        return (types.int64,) if self.kind in (Kind.MOVE, Kind.SCOUT) else ()

    @cached_property
    def code(self) -> int:
        return self.function.address(
            types.none(numba_type(Colony), *self.source_types, numba_type(self.settings))
        )

    def build(self, colony: Colony, task: Task, settings: Mapping[str, Any], **fields: object) -> Phase:
        """The part as a phase of one run."""
        return self.settings(colony, task, settings, code=self.code, **fields)


PARTS: dict[Kind, dict[str, Part]] = {kind: {} for kind in Kind}


def part(kind: Kind, name: str, **needs: Any) -> Callable[[Callable[..., None]], Part]:
    """Compile and register a part. Its parameters are those of the class that annotates `p`."""

    def register(function: Callable[..., None]) -> Part:
        settings = function.__annotations__["p"]
        PARTS[kind][name] = Part(kind, name, Compiled(function, PlainLoops), settings, **needs)
        return PARTS[kind][name]

    return register
