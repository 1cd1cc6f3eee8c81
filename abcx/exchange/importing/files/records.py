"""JSON and MATLAB's structs: records, columns, or results nested by algorithm, problem and dimension."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.files.sheet import SAVE_AS, CellCount, Sheet, as_text, numbered_rows
from abcx.exchange.importing.tidy import Account

_Record = dict[str, Any]
_NAMING = ("variant", "problem", "dim", "run")
_RESULTS = ("error", "best", "result")
_CONTAINER = re.compile(r"(all|raw|final)?(results?|data|records|runs|trials|values|scores|summary|stats)")
_SETTINGS = re.compile(r"config\w*|settings|options|param(eter)?s|meta(data)?")
_BESIDE_RESULTS = re.compile(rf"{_SETTINGS.pattern}|history|convergence|curves?|positions?|solutions?|seeds")


def read(path: Path, text: str, account: Account) -> list[Sheet]:
    if not text.lstrip().startswith(("{", "[")):
        return []
    try:
        return [sheet(path, _parsed(text), account)]
    except (ValueError, RecursionError):
        if path.suffix.lower() not in (".json", ".jsonl"):
            return []
        raise InputError(
            f"{path} is not JSON with a record for each run, or with a list of runs for each algorithm and "
            f"problem. {SAVE_AS}"
        ) from None


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return [json.loads(line) for line in text.split("\n") if line.strip()]


def sheet(path: Path, tree: Any, account: Account) -> Sheet:
    """A row for each record in nested dicts and lists. A ValueError says that they have another shape."""
    records, count = [], CellCount(path)
    for record in _Flattener(path, account).records(tree, {}, ()):
        count.add(len(record))
        records.append(record)
    _turn_inside_out(records)
    keys = list(dict.fromkeys(key for record in records for key in record))
    CellCount(path).add(len(keys) * len(records))
    lines = [keys, *([as_text(record.get(key)) for key in keys] for record in records)]
    return Sheet(path, str(path), numbered_rows(lines, first=0))


def _turn_inside_out(records: list[_Record]) -> None:
    """An outer key is taken for the algorithm, but the other records may show that the inner one is."""
    pairs = [record for record in records if all(isinstance(record.get(role), str) for role in _NAMING[:2])]
    algorithms = {record["variant"] for record in pairs if names.is_problem(record["problem"])}
    inner = {record["problem"] for record in pairs}
    unlike = not any(names.is_algorithm(record["variant"]) for record in pairs)
    if not algorithms and unlike and 2 * sum(map(names.is_well_known, inner)) > len(inner):
        algorithms = inner
    for record in pairs:
        if record["problem"] in algorithms and record["variant"] not in algorithms:
            record["variant"], record["problem"] = record["problem"], record["variant"]


class _Flattener:
    """On the way down, `known` gathers the fields that hold below, and `labels` the keys that are names."""

    def __init__(self, path: Path, account: Account) -> None:
        self._path, self._account = path, account

    def records(
        self, node: Any, known: _Record, labels: tuple[str, ...], of: str = "result"
    ) -> Iterator[_Record]:
        """`of` is the heading for bare numbers."""
        if isinstance(node, dict):
            yield from self._of_dict(node, known, labels, of)
            return
        if not isinstance(node, list):
            raise ValueError
        named = _named(known, labels)
        for item in node:
            if isinstance(item, dict):
                yield from self._of_dict(item, known, labels, of)
            elif isinstance(item, list) and len(item) == 2 and isinstance(item[0], list):
                yield named | {"best": item[1]}  # NiaPy's pair of a point and its value
            elif isinstance(item, int | float):
                yield named | {of: item}
            else:
                raise ValueError

    def _of_dict(self, node: _Record, known: _Record, labels: tuple[str, ...], of: str) -> Iterator[_Record]:
        nested = {key: value for key, value in node.items() if isinstance(value, dict | list)}
        plain = {key: value for key, value in node.items() if key not in nested}
        if rows := _data_frame(node):
            yield from self.records(rows, known, labels, of)
            return
        runs = [key for key in nested if _role(key) in (*_RESULTS, "runs") and nested[key]]
        has_result = any(_role(key) in _RESULTS or headings.statistic(key) for key in plain)
        # Beside one run's result, a list of errors is its curve. Beside a mean, it is the runs.
        sums_up = any(headings.statistic(key) == "mean" for key in plain)
        runs = [key for key in runs if _role(key) == "runs" or sums_up or not has_result]
        inner = [key for key in nested if not _is_beside_results(key)]
        if not runs and (has_result or not inner or _is_record(plain, nested)):
            own = {headings.role(key) for key, value in plain.items() if not isinstance(value, float)}
            above = {role: name for role, name in _named(known, labels).items() if role not in own}
            yield above | plain | {f"{key} (nested)": [] for key in nested}
            return
        followed = sorted(runs, key=lambda key: _role(key) != "error")[:1] or inner
        fields = {role: value for key, value in plain.items() if (role := _role(key)) in _NAMING}
        fields = _dimension_among_settings(nested) | fields
        for key in node:
            if key not in followed and not (key in plain and _role(key) in _NAMING):
                self._account.pass_over("not needed", "field", key, str(self._path))
        for key in followed:
            below, more = known | fields, labels
            if dim := names.dimension(key):
                below["dim"] = dim
            elif (run := headings.run_number(key)) is not None:
                below["run"] = run
            elif key not in runs and not _CONTAINER.fullmatch(headings.squeezed(key)):
                more = (*labels, key)
            yield from self.records(nested[key], below, more, key if _role(key) in _RESULTS else of)


def _dimension_among_settings(nested: _Record) -> _Record:
    for settings in (
        nested[key] for key in nested if _SETTINGS.fullmatch(key) and isinstance(nested[key], dict)
    ):
        for name, value in settings.items():
            if _role(name) == "dim" and isinstance(value, int):
                return {"dim": value}
    return {}


def _role(key: str) -> str | None:
    role = headings.role(key)
    return role or headings.role(key.removesuffix("s"))


def _is_beside_results(key: str) -> bool:
    if names.is_algorithm(key) or names.is_problem(key):
        return False
    return headings.is_measure(key) or any(map(_BESIDE_RESULTS.fullmatch, headings.words(key)))


def _is_record(plain: _Record, nested: _Record) -> bool:
    """One whose result has an unknown heading, beside a list such as its point."""
    fractions = any(isinstance(value, float) and not value.is_integer() for value in plain.values())
    return fractions and not any(
        isinstance(value, dict) or isinstance(next(iter(value), 0), dict) for value in nested.values()
    )


def _data_frame(node: _Record) -> list[_Record]:
    """The rows of a table that is stored by column, or as pandas' "columns" and "data"."""
    if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
        if not all(isinstance(row, list) for row in node["data"]):
            raise ValueError
        return [dict(zip(map(str, node["columns"]), row, strict=True)) for row in node["data"]]
    if not all(isinstance(value, dict | list) for value in node.values()):
        return []
    columns = {
        key: value if isinstance(value, dict) else dict(enumerate(value)) for key, value in node.items()
    }
    naming = [column for key, column in columns.items() if headings.role(key) in _NAMING]
    if not naming or any(column.keys() != naming[0].keys() for column in columns.values()):
        return []
    return [{key: column[row] for key, column in columns.items()} for row in naming[0]]


def _named(known: _Record, labels: tuple[str, ...]) -> _Record:
    """The algorithm is the outer of two labels, unless that one is named like a problem."""
    named, rest = dict(known), list(labels)
    for label in labels:
        spelt = dict(zip(_NAMING, paths.in_name(label), strict=False))
        if (
            spelt["variant"]
            and spelt["problem"]
            and not names.is_numbered(label)
            and re.search(r"(?i)f\d", label)
        ):
            rest.remove(label)
            named |= {role: name for role, name in spelt.items() if name}
    problem = next(filter(names.is_problem, rest), None)
    if problem and "problem" not in named:
        named["problem"] = rest.pop(rest.index(problem))
    if "problem" in named and (number := next(filter(str.isdigit, rest), None)):
        named["group"] = rest.pop(rest.index(number))  # a dimension or a setting: --column says which
    roles = [role for role in ("variant", "problem") if role not in named]
    if len(rest) == 1 and len(roles) == 2:
        roles = ["variant" if names.is_algorithm(rest[0]) else "group"]
    if len(rest) > len(roles):
        raise ValueError
    return named | dict(zip(roles, rest, strict=False))
