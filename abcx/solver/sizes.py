"""How large a run's colony is, and how far it may shrink and grow."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from abcx.engine.rows import Rows
from abcx.errors import InputError
from abcx.phases.parameter import AUTO
from abcx.phases.part import Part
from abcx.phases.user.guard import FEWEST_SOURCES
from abcx.phases.user.part import UserPart
from abcx.solver.registry import MOST_SOURCES, MOST_VALUES
from abcx.variants.variant import Baseline, Variant


def first_size(variant: Variant | Baseline, settings: Mapping[str, Any], dim: int, budget: int) -> int:
    size = settings["food_sources"] if isinstance(variant, Variant) else 1
    if size == AUTO and isinstance(variant, Variant) and variant.sources_for:
        return max(min(variant.sources_for(dim, budget), MOST_SOURCES, MOST_VALUES // dim), FEWEST_SOURCES)
    return size


def rows_for(parts: Sequence[Part], settings: Mapping[str, Any], size: int, dim: int) -> Rows:
    """Only a decorated part can change the size. Refuses arrays that are too large."""
    if size * dim > MOST_VALUES:
        raise InputError(
            f"{size} food sources in {dim} dimensions pass the limit of {MOST_VALUES:,} values in a colony. "
            "Lower food_sources.",
            "food_sources",
        )
    widest, flexible = dim, any(isinstance(part, UserPart) for part in parts)
    for part in parts:
        flexible &= not part.fixes_size
        for name, state in part.settings._states.items():
            lengths = state.lengths(size, dim, settings)
            if min(lengths, default=0) < 0 or math.prod(lengths) > MOST_VALUES:
                limit = f"Its lengths must be 0 or more, and it may hold {MOST_VALUES:,} values"
                raise InputError(part.at_def(f"would give '{name}' the shape {lengths}. {limit}"))
            flexible &= "size" not in state.shape[1:]
            widest = max(widest, math.prod(lengths[1:]) * state.follows_sources)
    return Rows(FEWEST_SOURCES, min(MOST_SOURCES, MOST_VALUES // widest)) if flexible else Rows(size, size)
