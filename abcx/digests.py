"""How users' code is named in stored results, and when two such names mean the same code.

A fingerprint is a pair of digests. The second is of what the code does, and decides. The first is the one
that abcx 0.2.0 stored alone, and serves to compare with those results.
"""

import hashlib
import re
from pathlib import Path
from typing import Any

_PAIR = re.compile(r"\b([0-9a-f]{16})_([0-9a-f]{16})\b")


def of_file(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def pair(released: str, deciding: str) -> str:
    return f"{released}_{deciding}"


def released(fingerprint: str) -> str:
    return _PAIR.sub(r"\1", fingerprint)


def comparable(one: Any, other: Any) -> tuple[Any, Any]:
    """Two texts or JSON values, with each fingerprint in them cut down to the best digest that both have."""
    half = r"\2" if _PAIR.search(repr(one)) and _PAIR.search(repr(other)) else r"\1"
    return _cut(one, half), _cut(other, half)


def agree(one: Any, other: Any) -> bool:
    """Whether two texts or JSON values are equal, but for how they name the same code."""
    if one == other:
        return True
    one, other = comparable(one, other)
    return one == other


def _cut(value: Any, half: str) -> Any:
    if isinstance(value, dict):
        return {_cut(key, half): _cut(item, half) for key, item in value.items()}
    if isinstance(value, list):
        return [_cut(item, half) for item in value]
    return _PAIR.sub(half, value) if isinstance(value, str) else value
