"""A name that stands once for several columns or rows: at their start, in their middle or at their end."""

from collections.abc import Hashable, Sequence

from abcx.errors import InputError
from abcx.exchange.importing import headings
from abcx.exchange.importing.tidy import few


def groups(parts: Sequence[Hashable]) -> list[range]:
    """A group ends where one of its parts comes again, as in Best, Mean, SD, Best, Mean, SD."""
    starts, seen = [0], set[Hashable]()
    for place, part in enumerate(parts):
        if part in seen:
            starts.append(place)
            seen = set()
        seen.add(part)
    return list(map(range, starts, [*starts[1:], len(parts)]))


def spread(names: Sequence[str], parts: Sequence[tuple[str, ...]], start: int = 0) -> list[str]:
    """Each part's name. Parts before `start` may stand outside any group."""
    onward = [""]
    for name in names:
        onward.append(name or onward[-1])
    onward = onward[1:]
    pairs = list(zip(onward, parts, strict=True))
    if not any(names) or (any(names[: start + 1]) and len(set(pairs)) == len(pairs)):
        return onward
    centred: list[str] = []
    statistics = {part for part in parts if any(map(headings.statistic, part))}
    for group in groups(parts):
        within = {names[place] for place in group} - {""}
        # A group that lacks a statistic may have lost it to its neighbour.
        if len(within) != 1 or not statistics <= {parts[place] for place in group}:
            raise InputError(
                f"it is not clear which of {few(list(filter(None, names)))} has which figures. "
                "Write each name at the first of its own."
            )
        centred += [within.pop()] * len(group)
    return centred
