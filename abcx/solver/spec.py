"""From a variant's name and a user's settings to every setting that its runs depend on."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

from abcx import scalars, usercode
from abcx.errors import InputError, missing_extra, unknown
from abcx.phases import bees
from abcx.phases.parameter import AUTO, Parameter
from abcx.phases.part import PARTS, Kind, Part
from abcx.phases.user.decorators import DECORATORS
from abcx.phases.user.part import UserPart
from abcx.solver.registry import COLONY_PARAMETERS, CONSTRAINT_PARAMETERS, SLOTS, find
from abcx.variants.variant import Baseline, Variant

NONE = "none"
SAME = "same"  # onlookers move as the employed bees do
# Parts passed to `minimize` as objects, under a name that settings can hold.
_OBJECTS: WeakValueDictionary[str, Part] = WeakValueDictionary()


@dataclass(frozen=True)
class VariantSpec:
    name: str
    settings: dict[str, Any]
    citation: str = ""
    reconstruction: bool = False
    code: dict[str, str] = field(default_factory=dict)  # a fingerprint of each user's part
    implied: frozenset[str] = frozenset()  # settings that were `added_later`, and are at their defaults

    def stored(self) -> dict[str, Any]:
        """Its fields in a manifest."""
        fields = asdict(self)
        for key in fields.pop("implied"):
            del fields["settings"][key]
        return fields


def resolve(
    name: object,
    own: Mapping[str, object] | None = None,
    shared: Mapping[str, object] | None = None,
    base: Path = Path(),
) -> VariantSpec:
    """Every key of `own` must be a setting of the variant. Those of `shared` apply where they are."""
    variant, own = find_variant(name, base), in_lower_case(own or {})
    given = in_lower_case(shared or {}) | own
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

    for part in sorted(parts_of(slots, base), key=lambda part: -part.fewest_sources):
        if settings["food_sources"] != AUTO and settings["food_sources"] < part.fewest_sources:
            raise InputError(
                f"food_sources is {settings['food_sources']}, but the {part.kind.value} '{part.name}' of "
                f"{variant.name} needs at least {part.fewest_sources}. Raise it.",
                "food_sources",
            )
    check_states(parts_of(slots, base), parameters)
    references = filter(is_reference, [variant.name, *(name for _, name in _filled(slots))])
    code = {reference: usercode.fingerprint(reference, base) for reference in references}
    implied = frozenset(key for key, p in parameters.items() if p.added_later and settings[key] == p.default)
    return VariantSpec(variant.name, settings, variant.citation, variant.reconstruction, code, implied)


def in_lower_case(settings: Mapping[str, object]) -> dict[str, Any]:
    """`CR` and `cr` are one setting."""
    spelled: dict[str, str] = {}
    for key in settings:
        if (other := spelled.setdefault(key.lower(), key)) != key:
            raise InputError(f"{other} and {key} are one setting. Give only one.", key)
    return {lower: settings[key] for lower, key in spelled.items()}


def find_variant(name: object, base: Path) -> Variant | Baseline:
    """A built-in variant, or a user's optimiser: the function itself, or a reference to it."""
    own = _own_name(name, Kind.OPTIMIZER, "name")
    if own is None:
        return find(name)
    return Baseline(name=own, doc=None, citation="", optimizer=_own_part(own, Kind.OPTIMIZER, "name", base))


def check_states(parts: Iterable[Part], parameters: Mapping[str, Parameter]) -> None:
    lengths = [
        "size",
        "dim",
        *(key for key, p in {**COLONY_PARAMETERS, **parameters}.items() if p.kind is int),
    ]
    first: dict[str, Part] = {}
    for part in (part for part in parts if isinstance(part, UserPart)):
        for name, state in part.settings._states.items():
            for length in {length for length in state.shape if isinstance(length, str)} - set(lengths):
                cause = (
                    f"gives '{name}' the length '{length}'. Choose a number, or from: {', '.join(lengths)}"
                )
                raise InputError(part.at_def(cause))
            other = first.setdefault(name, part)
            if (declared := other.settings._states[name]) != state:
                raise InputError(
                    part.at_def(
                        f"declares '{name}' as {state}, but '{other.name}' as {declared}. "
                        "Parts share a state of the same name: declare it alike, or rename one"
                    )
                )


def parameters_of(variant: Variant | Baseline, slots: Mapping[str, Any], base: Path) -> dict[str, Parameter]:
    """A variant's parameters follow from the parts in its slots. Parts share a parameter of the same name."""
    reserved = {"name", "label", *SLOTS, *CONSTRAINT_PARAMETERS}
    parameters: dict[str, Parameter] = {}
    if isinstance(variant, Baseline):
        parts = [variant.optimizer]
    else:
        parts, reserved = parts_of(slots, base), reserved | COLONY_PARAMETERS.keys()
        parameters |= COLONY_PARAMETERS
        if variant.sources_for:
            parameters["food_sources"] = replace(parameters["food_sources"], default=AUTO, may_be_auto=True)
        for slot, loop in (("scout", bees.Scouting), ("onlookers", bees.Onlookers)):
            parameters |= loop.parameters if slots[slot] != NONE else {}
    for part in parts:
        for key, parameter in part.settings.parameters.items():
            other = parameters.setdefault(key, parameter)
            if key in reserved or (other.kind, other.default) != (parameter.kind, parameter.default):
                cause = (
                    f"has a parameter '{key}', a name that {variant.name} already uses for something else, "
                    "or with another default. Rename it"
                )
                raise InputError(part.at_def(cause))
    return parameters | CONSTRAINT_PARAMETERS


def parts_of(settings: Mapping[str, Any], base: Path) -> list[Part]:
    return [find_part(slot, name, base) for slot, name in _filled(settings)]


def find_part(slot: str, name: str, base: Path) -> Part:
    return PARTS[SLOTS[slot]].get(name) or _own_part(name, SLOTS[slot], slot, base)


def _own_name(value: object, kind: Kind, key: str) -> str | None:
    """The name under which settings hold a user's function, or None if `value` is not one."""
    if isinstance(value, Part) and value.kind == kind:
        name = f"{value.name} at {id(value)}"
        _OBJECTS[name] = value
        return name
    if callable(value):
        raise _undecorated(getattr(value, "name", None) or getattr(value, "__name__", "that"), kind, key)
    return value.strip() if isinstance(value, str) and (value in _OBJECTS or is_reference(value)) else None


def _own_part(name: str, kind: Kind, key: str, base: Path) -> Part:
    try:
        part = _OBJECTS.get(name) or usercode.load(name, base)
    except InputError as error:
        raise InputError(str(error), key) from None
    if not isinstance(part, Part) or part.kind != kind:
        raise _undecorated(name, kind, key)
    return part


def _undecorated(name: object, kind: Kind, key: str) -> InputError:
    return InputError(f"{name} is no {kind.value}. Put @abcx.{DECORATORS[kind][0]} above its def.", key)


def is_reference(name: str) -> bool:
    """Loose on purpose: a mistyped reference then gets the loader's message, which shows the form."""
    return ":" in name or name.strip().lower().endswith(".py")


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
    kind = SLOTS[slot]
    if own := _own_name(value, kind, slot):
        return own
    blank = {"start": [], "onlooker_move": [SAME]}.get(slot, [NONE])
    name = scalars.folded(value)
    if name not in PARTS[kind] and name not in blank:
        raise unknown(kind.value, value, [*PARTS[kind], *blank], slot)
    return name
