"""Parting a table that is too wide or too long for its page or screen."""

import math
from collections.abc import Sequence

from abcx.report.table import Table

_WIDTHS = {" .,:;/'ijlt": 0.55, "()[]-frI\N{DAGGER}": 0.7, "acesz": 0.9, "+=mw": 1.5, "MW@%": 1.8}
_LAST_GREEK = 0x3FF


def split(table: Table, widths: Sequence[float], room: float) -> list[list[int]]:
    """The columns of each part. Every part repeats the keys."""
    keys, blocks = list(range(table.keys)), table.blocks
    parts = balanced_runs(
        [sum(widths[column] for column in block) for block in blocks], room - sum(widths[: table.keys])
    )
    return [keys + [column for index in part for column in blocks[index]] for part in parts]


def balanced_runs(sizes: Sequence[float], room: float) -> list[list[int]]:
    """The indices of `sizes` in the fewest runs that fit `room`, as equal as they can be."""

    def filled(limit: float) -> list[list[int]]:
        parts: list[list[int]] = [[]]
        used = 0.0
        for index, size in enumerate(sizes):
            if parts[-1] and used + size > limit:
                parts.append([])
                used = 0.0
            parts[-1].append(index)
            used += size
        return parts

    fewest = len(filled(room))
    return next(parts for limit in [*range(int(room)), room] if len(parts := filled(limit)) == fewest)


def width(text: str) -> int:
    """About how many digits wide a text is in print."""
    return math.ceil(sum(map(_character_width, text)))


def _character_width(character: str) -> float:
    for characters, size in _WIDTHS.items():
        if character in characters:
            return size
    if ord(character) > _LAST_GREEK:  # LaTeX prints its code point
        return 8
    return 1.4 if character.isupper() else 1
