"""Variants and parts in words, for `abcx list` and `abcx show`."""

import re
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from abcx import scalars
from abcx.errors import InputError, unknown
from abcx.phases.parameter import Parameter
from abcx.phases.part import PARTS, Part
from abcx.solver.registry import SLOTS, VARIANTS, find
from abcx.solver.spec import NONE, SAME, parameters_of, read_slots
from abcx.variants.variant import Baseline, Variant

_WIDTH = 100
_RECONSTRUCTION = "A reconstruction: we could not read the original paper, so details may differ from it."


def _parts() -> list[Part]:
    return [part for kind in dict.fromkeys(SLOTS.values()) for part in PARTS[kind].values()]


def _paragraphs(doc: str | None) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in (doc or "").split("\n\n")]


def listing() -> list[dict[str, str]]:
    return [
        {
            "name": variant.name,
            "source": _source(variant),
            "about": _paragraphs(variant.doc)[0],
        }
        for variant in VARIANTS.values()
    ]


def phase_listing() -> list[dict[str, str]]:
    slot_of = {kind: slot for slot, kind in reversed(SLOTS.items())}
    return [{"slot": slot_of[p.kind], "name": p.name, "about": _paragraphs(p.doc)[0]} for p in _parts()]


def describe(name: str) -> str:
    """A variant, or every part of that name."""
    key = scalars.folded(name)
    parts = [part for part in _parts() if part.name == key]
    if parts:
        return "\n\n".join(map(_describe_part, parts))
    try:
        return _describe_variant(find(name))
    except InputError:
        if key == "mabc":
            raise
        raise unknown("variant or part", name, [*VARIANTS, *(part.name for part in _parts())]) from None


def _describe_part(part: Part) -> str:
    title, *rest = _paragraphs(part.doc)
    return _page([f"{part.name} ({part.kind.value}): {title}", *rest], [], part.settings.parameters, {})


def _source(variant: Variant | Baseline) -> str:
    source = _authors_and_year(variant.citation)
    return f"{source} (reconstruction)" if variant.reconstruction else source


def _describe_variant(variant: Variant | Baseline) -> str:
    title, *rest = _paragraphs(variant.doc)
    text = [f"{variant.name}: {title}", variant.citation]
    if variant.reconstruction:
        text.append(_RECONSTRUCTION)
    text += rest
    recipe = variant.recipe if isinstance(variant, Variant) else {}
    slots = read_slots(recipe) if recipe else {}
    shown = {
        slot: ", ".join(v) or NONE if isinstance(v, list) else v for slot, v in slots.items() if v != SAME
    }
    lines = [f"  {slot + ':':<15}{names}" for slot, names in shown.items()]
    return _page(text, lines, parameters_of(variant, slots, Path()), recipe)


def _page(
    text: list[str], recipe: list[str], parameters: Mapping[str, Parameter], defaults: Mapping[str, Any]
) -> str:
    blocks = [textwrap.fill(paragraph, _WIDTH, break_on_hyphens=False) for paragraph in text]
    if recipe:
        blocks.append("\n".join(["Recipe", *recipe]))
    lines = []
    for key, parameter in parameters.items():
        default = defaults.get(key, parameter.default)
        shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
        lines += [f"  {key}: {shown}  ({parameter.allowed()})", f"      {parameter.doc}"]
    if lines:
        blocks.append("\n".join(["Parameters", *lines]))
    return "\n\n".join(blocks)


def _authors_and_year(citation: str) -> str:
    match = re.match(r".*? \d{4}", citation)
    return re.sub(r"^(\w+), .* and .* (\d{4})$", r"\1 et al. \2", match[0]) if match else ""
