"""JSON: a list of records, a record on each line, or the runs nested by algorithm and problem."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import SAVE_AS, CellCount, Row, Sheet, numeric, trimmed
from abcx.exchange.importing.names import is_problem


def read(path: Path, text: str) -> list[Sheet]:
    if not text.lstrip().startswith(("{", "[")):
        return []
    try:
        records = list(_records(_parsed(text), ()))
    except (ValueError, RecursionError):
        if path.suffix.lower() not in (".json", ".jsonl"):
            return []
        raise InputError(
            f"{path} is not JSON with a record for each run, or with a list of runs for each algorithm and "
            f"problem. {SAVE_AS}"
        ) from None
    headings = list(dict.fromkeys(key for record in records for key in record))
    CellCount(path).add(len(headings) * len(records))
    lines = [headings, *([_text(record.get(key)) for key in headings] for record in records)]
    rows = [Row(number, cells) for number, cells in enumerate(map(trimmed, lines)) if cells]
    return [Sheet(path, str(path), rows)]


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def _records(node: Any, keys: tuple[str, ...]) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and len(keys) < 2 and all(isinstance(v, dict | list) for v in node.values()):
        for key, value in node.items():
            yield from _records(value, (*keys, key))
    elif isinstance(node, dict):
        yield _named(keys) | {
            f"{k} (nested)" if isinstance(v, dict | list) else k: v for k, v in node.items()
        }
    elif isinstance(node, list):
        named = _named(keys)
        for item in node:
            if isinstance(item, dict):
                yield named | item
            elif isinstance(item, list) and len(item) == 2 and isinstance(item[0], list):
                yield named | {"best": item[1]}  # NiaPy's pair of a point and its value
            elif isinstance(item, int | float) and named:
                yield named | {"result": item}
            else:
                raise ValueError
    else:
        raise ValueError


def _named(keys: tuple[str, ...]) -> dict[str, str]:
    """The keys above a record. The algorithm is the outer of two, unless that one is named like a problem."""
    if len(keys) == 2:
        swapped = is_problem(keys[0]) and not is_problem(keys[1])
        return dict(zip(("problem", "variant") if swapped else ("variant", "problem"), keys, strict=True))
    return {"problem" if is_problem(key) else "group": key for key in keys}


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return numeric(value)
    if isinstance(value, dict | list):
        return "[...]"
    return "" if value is None else str(value)
