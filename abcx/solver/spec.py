"""From a variant's name and a user's settings to every setting that its runs depend on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from abcx import scalars, usercode
from abcx.errors import InputError, missing_extra, unknown
from abcx.phases import bees
from abcx.phases.parameter import Parameter
from abcx.phases.part import PARTS, Kind, Part
from abcx.solver.registry import COLONY_PARAMETERS, CONSTRAINT_PARAMETERS, SLOTS, find
from abcx.variants.variant import Baseline, Variant

NONE = "none"
SAME = "same"  # onlookers move as the employed bees do
_DECORATORS = {Kind.MOVE: "abcx.move", Kind.LOCAL_SEARCH: "abcx.local_search"}
# Parts passed to `minimize` as objects, under a name that settings can hold.
_OBJECTS: WeakValueDictionary[str, Part] = WeakValueDictionary()


@dataclass(frozen=True)
class VariantSpec:
    name: str
    settings: dict[str, Any]
    citation: str = ""
    reconstruction: bool = False
    code: dict[str, str] = field(default_factory=dict)  # a fingerprint of each user's part


def resolve(
    name: object,
    own: Mapping[str, object] | None = None,
    shared: Mapping[str, object] | None = None,
    base: Path = Path(),
) -> VariantSpec:
    """Every key of `own` must be a setting of the variant. Those of `shared` apply where they are."""
    variant, own = find(name), own or {}
    given = {**(shared or {}), **own}
    if isinstance(variant, Baseline):
        if variant.extra and not find_spec(variant.extra):
            raise InputError(str(missing_extra(variant.name, variant.extra)), "name")
        slots, defaults = {}, {}
    else:
        slots, defaults = read_slots({**variant.recipe, **given}), dict(variant.recipe)

    parameters = parameters_of(variant, slots, base)
    for key in own:
        if key not in parameters and key not in slots:
            raise unknown(f"parameter of {variant.name}", key, [*parameters, *slots], key)
    values = defaults | given
    settings = slots | {key: p.read(key, values.get(key, p.default)) for key, p in parameters.items()}

    for part in parts_of(slots, base):
        if settings["food_sources"] < part.fewest_sources:
            raise InputError(
                f"food_sources is {settings['food_sources']}, but the {part.kind.value} '{part.name}' of "
                f"{variant.name} needs at least {part.fewest_sources}. Raise it.",
                "food_sources",
            )
    references = [name for _, name in _filled(slots) if _is_reference(name)]
    code = {reference: usercode.fingerprint(reference, base) for reference in references}
    return VariantSpec(variant.name, settings, variant.citation, variant.reconstruction, code)


def parameters_of(variant: Variant | Baseline, slots: Mapping[str, Any], base: Path) -> dict[str, Parameter]:
    """A variant's parameters follow from the parts in its slots. Parts share a parameter of the same name."""
    if isinstance(variant, Baseline):
        return {**variant.parameters, **CONSTRAINT_PARAMETERS}
    parameters: dict[str, Parameter] = {}
    for slot, loop in (("scout", bees.Scouting), ("onlookers", bees.Onlookers)):
        parameters |= loop.parameters if slots[slot] != NONE else {}
    reserved = {"name", "label", *SLOTS, *COLONY_PARAMETERS, *CONSTRAINT_PARAMETERS}
    for part in parts_of(slots, base):
        for key, parameter in part.settings.parameters.items():
            other = parameters.setdefault(key, parameter)
            if key in reserved or (other.kind, other.default) != (parameter.kind, parameter.default):
                raise InputError(
                    f"the {part.kind.value} '{part.name}' has a parameter '{key}', a name that "
                    f"{variant.name} already uses for something else. Rename it."
                )
    return COLONY_PARAMETERS | parameters | CONSTRAINT_PARAMETERS


def parts_of(settings: Mapping[str, Any], base: Path) -> list[Part]:
    return [find_part(slot, name, base) for slot, name in _filled(settings)]


def find_part(slot: str, name: str, base: Path) -> Part:
    kind = SLOTS[slot]
    if not _is_reference(name):
        return _OBJECTS.get(name) or PARTS[kind][name]
    try:
        part = usercode.load(name, base)
    except InputError as error:
        raise InputError(str(error), slot) from None
    if not isinstance(part, Part) or part.kind != kind:
        raise InputError(f"{name} is not a {kind.value}. Put @{_DECORATORS[kind]} above its def.", slot)
    return part


def _is_reference(name: str) -> bool:
    """Loose on purpose: a mistyped reference then gets the loader's message, which shows the form."""
    return ":" in name or name.lower().endswith(".py")


def _filled(settings: Mapping[str, Any]) -> Iterable[tuple[str, str]]:
    """Each slot that is in use, with the name of a part in it."""
    for slot in SLOTS:
        names = settings.get(slot, [])
        for name in [names] if isinstance(names, str) else names:
            if name not in (NONE, SAME) and (slot != "onlooker_move" or settings["onlookers"] != NONE):
                yield slot, name


def read_slots(given: Mapping[str, Any]) -> dict[str, Any]:
    slots: dict[str, Any] = {}
    for slot in SLOTS:
        value = given.get(slot, SAME if slot == "onlooker_move" else NONE)
        if slot == "local_search":
            names = [
                _read_name(slot, name) for name in (value if isinstance(value, list | tuple) else [value])
            ]
            slots[slot] = [name for name in names if name != NONE]
        else:
            slots[slot] = _read_name(slot, value)
    if slots["move"] == NONE and slots["onlookers"] != NONE and slots["onlooker_move"] == SAME:
        raise InputError("the onlookers have no move. Give onlooker_move, or onlookers: none.", "move")
    if slots["move"] == slots["onlookers"] == NONE and not slots["local_search"]:
        raise InputError("this variant never searches. Give it a move or a local_search.", "move")
    return slots


def _read_name(slot: str, value: object) -> str:
    kind, text = SLOTS[slot], str(value).strip()
    if isinstance(value, Part) and value.kind == kind:
        name = f"{value.name} at {id(value)}"
        _OBJECTS[name] = value
        return name
    if kind in _DECORATORS and (isinstance(value, Part) or callable(value)):
        raise InputError(f"{slot} takes a {kind.value}. Put @{_DECORATORS[kind]} above its def.", slot)
    if isinstance(value, str) and _is_reference(text) and kind in _DECORATORS:
        return text
    blank = {"start": [], "onlooker_move": [SAME]}.get(slot, [NONE])
    name = scalars.folded(text)
    if name not in PARTS[kind] and name not in blank:
        raise unknown(kind.value, value, [*PARTS[kind], *blank], slot)
    return name
