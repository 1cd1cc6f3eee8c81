"""What a variant's module declares."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from abcx import scalars
from abcx.phases.part import PARTS, Part

USUAL_ORDER = ("employed", "onlookers", "scout", "local_search")
FEASIBLE_LIMIT = 1e60  # a baseline gets one number for each point, which is above this where it is infeasible


class About(NamedTuple):
    """What `abcx show` says of a decorated function's parameter, and the values that it may take."""

    doc: str
    low: float = 0
    high: float = math.inf


@dataclass(frozen=True, kw_only=True)
class _Cited:
    """The first line of `doc` is its title. `reconstruction` marks one whose paper we could not read."""

    name: str
    doc: str | None
    citation: str
    about: Mapping[str, About] = field(default_factory=dict)
    reconstruction: bool = False

    def _describe(self, part: Part) -> None:
        parameters = part.settings.parameters
        for key in parameters.keys() & self.about.keys():
            parameters[key] = replace(parameters[key], **self.about[key]._asdict())


@dataclass(frozen=True, kw_only=True)
class Variant(_Cited):
    """A recipe: the part in each slot, and the parameters whose defaults it changes.

    A part is a name, or a decorated function, which any recipe can then use by its name. `sources_for` gives
    the colony's size from the dimension and the budget, where food_sources is auto.
    """

    recipe: dict[str, Any]
    order: tuple[str, ...] = USUAL_ORDER
    sources_for: Callable[[int, int], int] | None = None

    def __post_init__(self) -> None:
        for key, value in self.recipe.items():
            self.recipe[key] = (
                list(map(self._named, value)) if isinstance(value, list) else self._named(value)
            )

    def _named(self, value: Any) -> Any:
        if not isinstance(value, Part):
            return value
        self._describe(value)
        name = scalars.folded(value.name)
        PARTS[value.kind][name] = replace(value, name=name)
        return name


@dataclass(frozen=True, kw_only=True)
class Baseline(_Cited):
    """A function marked `abcx.optimizer`. It owns its loop, behind the evaluator."""

    optimizer: Part
    extra: str | None = None  # the optional dependency, which is also its module's name

    def __post_init__(self) -> None:
        self._describe(self.optimizer)
