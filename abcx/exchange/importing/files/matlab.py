"""The variables of a MAT-file, or of the text that Octave saves in its place."""

import io
import math
import re
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

import numpy as np

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import (
    MOST_BYTES,
    CellCount,
    refused_if_damaged,
    too_large,
)

_COMPRESSED = 15
_LONGEST_RANGE = 200  # a longer one is no list of functions or dimensions
_OCTAVE_ENTRY = re.compile(
    r"(?m)^# name: (.+)\n# type: (?:global )?(.+)\n((?:# (?!name:).+\n)*)((?:(?!# name:).*\n)*)"
)


def variables(path: Path, data: bytes) -> dict[str, Any]:
    """Cells are arrays of objects, and structs are dicts."""
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{path} is a MAT-file of version 7.3, which abcx does not read. Save it with -v7.")
    with (
        refused_if_damaged(path, "is a damaged MAT-file, or holds an object such as a table"),
        warnings.catch_warnings(action="ignore"),
    ):
        _limit_unpacked(path, data)
        listed = whosmat(io.BytesIO(data))
        CellCount(path).add(sum(math.prod(shape) for _, shape, _ in listed))
        names = [name for name, _, kind in listed if kind != "function" and not name.startswith("__")]
        loaded = loadmat(io.BytesIO(data), variable_names=names, simplify_cells=True)
        return {name: loaded[name] for name in names}


def _limit_unpacked(path: Path, data: bytes) -> None:
    """A struct's header does not tell its size. Each variable is a type, a length and then its bytes."""
    order: Literal["little", "big"] = "little" if data[126:128] == b"IM" else "big"
    start, left = 128, MOST_BYTES
    while start < len(data):
        kind, length = (int.from_bytes(data[at : at + 4], order) for at in (start, start + 4))
        if kind == _COMPRESSED:
            left -= len(zlib.decompressobj().decompress(data[start + 8 : start + 8 + length], left + 1))
        if left < 0:
            raise too_large(path)
        start += 8 + length


def octave_variables(path: Path, text: str) -> dict[str, Any]:
    CellCount(path).add(text.count(" "))  # one stands before each number
    entries, found = _OCTAVE_ENTRY.finditer(text + "\n"), {}
    try:
        for entry in entries:
            found[entry[1]] = _octave_value(entry, entries)
    except (ValueError, KeyError, StopIteration, RuntimeError):
        raise InputError(
            f"{path} is Octave's text, but abcx cannot read all of it. Save it with -v7."
        ) from None
    return found


def _octave_value(entry: re.Match[str], following: Iterator[re.Match[str]]) -> Any:
    """The members of a cell or a struct are the entries that follow it."""
    kind, body = entry[2], entry[4]
    sizes = {key: int(size) for key, size in re.findall(r"(\w+): (\d+)", entry[3])}
    if kind.endswith("string"):
        return body.strip()
    if kind == "cell":
        members = [_octave_value(next(following), following) for _ in range(sizes["rows"] * sizes["columns"])]
        return np.fromiter(members, object).reshape(sizes["columns"], sizes["rows"]).T.squeeze()
    if kind == "scalar struct":
        length = int(body.partition("# length:")[2])
        fields = (next(following) for _ in range(length))
        return {field[1]: _octave_value(field, following) for field in fields}
    if kind.endswith("range"):
        base, limit, step = map(float, body.split()[:3])
        if not 0 < (limit - base) / (step or math.nan) < _LONGEST_RANGE:
            return None
        return np.arange(base, limit + step / 2, step)
    if "struct" in kind:
        raise ValueError
    if not kind.endswith(("scalar", "matrix")) or "complex" in kind:
        return None
    numbers = np.array(body.split(), float)
    if "ndims" in sizes:  # its shape comes first
        shape = numbers[: sizes["ndims"]].astype(int)
        return numbers[sizes["ndims"] :].reshape(shape, order="F").squeeze()
    return numbers.reshape(sizes.get("rows", 1), sizes.get("columns", 1)).squeeze()
