"""What a journal's heading says of the objective, and what has been edited since."""

import re
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass
from typing import Any

from abcx import digests, usercode


@dataclass(frozen=True)
class Description:
    """What an objective is made of, by name.

    It is `in_doubt` if its values may change although no digest does. A `compound` name covers many values.
    `as_released` gives the digests that abcx 0.2.0 wrote, where those differ. If the `user_evaluates`, as in
    a search, the parts are only the constraints, and no point can be evaluated again.
    """

    parts: Mapping[str, str]
    in_doubt: bool = False
    may_be_edited: bool = True
    compound: Set[str] = frozenset()
    as_released: Callable[[], Mapping[str, str]] | None = None
    user_evaluates: bool = False

    @classmethod
    def of_live_code(cls, roots: Mapping[str, object]) -> "Description":
        contents = usercode.Contents(roots)
        return cls(
            contents.digests(), bool(contents.doubts), True, contents.compound, contents.released_digests
        )

    @classmethod
    def of_constraints(cls, roots: Mapping[str, object]) -> "Description":
        return cls(usercode.Contents(roots).digests(), user_evaluates=True)


def heading_of(before: Description, after: Description) -> dict[str, Any]:
    """What the first call has changed, such as a count of calls, is the objective's state."""
    lasting = {name: digest for name, digest in after.parts.items() if before.parts.get(name) == digest}
    state = {*before.parts, *after.parts} - lasting.keys()
    doubtful = bool(state & before.compound)  # a work array may hold settings too
    return {"objective": lasting, "state": sorted(state), "doubtful": doubtful}


def is_released(heading: Mapping[str, Any]) -> bool:
    return "state" not in heading


def edited(heading: Mapping[str, Any], now: Description) -> list[str]:
    """The names whose digests differ, or that only one side has."""
    stored, state = heading["objective"], heading.get("state", ())
    if is_released(heading) and now.as_released:  # which does not say what was state
        parts = now.as_released()
        return [name for name in stored if stored[name] != parts.get(name)]
    growing_lists = {match[1] for name in state if (match := re.fullmatch(r"(.*)\[\d+\]", name))}

    def is_state(name: str) -> bool:
        is_later_item = name not in stored and name.startswith(tuple(f"{each}[" for each in growing_lists))
        return name in state or name in growing_lists or is_later_item

    compared = now.parts if now.user_evaluates else {**stored, **now.parts}  # `minimize` also stores `fun`
    names = (name for name in compared if not is_state(name))
    return [name for name in names if not digests.agree(stored.get(name), now.parts.get(name))]
