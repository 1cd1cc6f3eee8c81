"""A saved workspace, of MATLAB or NumPy: which variables hold the results, and what the others say."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from abcx.errors import InputError
from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.files import arrays, records
from abcx.exchange.importing.files.sheet import (
    MOST_BYTES,
    CellCount,
    Sheet,
    limit_archive,
    refused_if_damaged,
)
from abcx.exchange.importing.tidy import Account, Options, UnclearError, few

_NO_RESULT = re.compile(  # a word in a variable's name
    r"(best|g|p|opt)?(x|xs|pos|positions?|sols?|solutions?|params?)(best|min|max|opt)?|[lu]b|bounds?|size"
    r"|pop(ulation)?|foods?|swarm|v|vel(ocity)?|seeds?|prob|trial|dims|list|ids?|idx|index|opts|options|config"
)
_RESULT_WORDS = re.compile(r"(?i)best|fit|score|result|min|cost|final|all")
_OF_A_POPULATION = re.compile(r"(?i)fit(ness)?|costs?|objval|f|fvals?")
_POPULATION = re.compile(r"n|np|n?pop(ulation)?(size)?|searchagents(no)?|foodnumber")
_RUNS = re.compile(r"(n|num|max|total)?(of)?(runs|trials|reps)|(n|num|max)run|run(s?(no|num|max|times?))")
_SAVE_MATRIX = "Save the final errors as a matrix, with a row for each function and a column for each run."
_LEAST_COMMON_DIM = 10  # the classic functions of fixed dimension have fewer variables


class _Rank(NamedTuple):
    """Signs that a variable holds the results, the weightiest first, so that ranks compare as tuples."""

    is_of_runs: bool
    has_run_axis: bool
    is_final: bool
    is_error: bool
    is_named_so: bool


def numpy_variables(path: Path, data: bytes) -> dict[str, Any]:
    with refused_if_damaged(path, "is damaged, or holds Python objects, which abcx does not load"):
        if data.startswith(b"PK"):
            limit_archive(path, data, MOST_BYTES)
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        found = {"results": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
        return {name: array.squeeze() for name, array in found.items()}


def read(path: Path, variables: Mapping[str, Any], options: Options, account: Account) -> list[Sheet]:
    CellCount(path).add(arrays.size(variables))
    variables = {name: arrays.simplified(value) for name, value in variables.items()}
    labels, in_path = arrays.axis_labels(variables), paths.in_path(path)
    stated = {role: value for role, value in _stated(variables).items() if not getattr(in_path, role, None)}
    runs = None if in_path.run is not None else options.runs or stated.get("runs")
    chosen = _chosen(path, variables, runs, options)
    account.saw(f"a workspace, read from {few(chosen)}")
    for name in (name for name in variables if name not in chosen):
        account.pass_over("not the results", "variable", name, str(path))
    statistics = [_statistic(name, variables) for name in chosen]
    if all(statistics) and "mean" in statistics:
        figures = {
            str(statistic): variables[name] for statistic, name in zip(statistics, chosen, strict=True)
        }
        sheet = arrays.of_summaries(path, figures, labels)
        return [replace(sheet, stated=_without_leftovers(stated), title=chosen[0])]
    sheets = []
    for name in chosen:
        value, in_name = variables[name], _in_name(name)
        has_problem = bool(in_path.problem or "problem" in in_name)
        if isinstance(value, dict | list):
            sheet, own = _of_structs(path, name, value, account), stated
        else:
            array = np.atleast_1d(value)
            of_one = has_problem or ("problem" in stated and (array.ndim == 1 or arrays.has_curves(array)))
            sheet = arrays.sheet(path, name, array, labels, runs, has_problem=of_one)
            own = stated if of_one and "problem" not in in_name else _without_leftovers(stated)
        sheets.append(replace(sheet, name=f"{path}, variable {name}", title=name, stated=own | in_name))
    return sheets


def _without_leftovers(stated: dict[str, Any]) -> dict[str, Any]:
    """A loop over functions leaves the last one's name, and its dimension, which may be its own if small."""
    dropped = ("problem", "dim") if stated.get("dim", 0) < _LEAST_COMMON_DIM else ("problem",)
    return {role: value for role, value in stated.items() if role not in dropped}


def _in_name(name: str) -> dict[str, Any]:
    return {role: found for role, found in paths.in_name(name)._asdict().items() if found}


def _statistic(name: str, variables: Mapping[str, Any]) -> str | None:
    """What an array sums up, by its name. One called best holds runs, unless a mean has its shape."""

    def by_name(key: str) -> str | None:
        compound = headings.named_statistic(key)
        return headings.statistic(key) or (headings.statistic(compound[1]) if compound else None)

    value = variables[name]
    if not arrays.is_numeric(value):
        return None
    if by_name(name) != "best":
        return by_name(name)
    alike = (
        key for key, other in variables.items() if arrays.is_numeric(other) and other.shape == value.shape
    )
    return "best" if "mean" in map(by_name, alike) else None


def _stated(variables: Mapping[str, Any]) -> dict[str, Any]:
    """The algorithm, problem, dimension and runs that scalars such as D and Function_name give."""
    found: dict[str, set[Any]] = {}
    for name, value in variables.items():
        role = "runs" if _RUNS.fullmatch(headings.squeezed(name)) else headings.role(name)
        if isinstance(value, str) and value and role in ("variant", "problem"):
            found.setdefault(role, set()).add(names.name(value, role))
        elif (
            role in ("dim", "runs", "problem")
            and isinstance(value, int | float)
            and value >= 1
            and value % 1 == 0
        ):
            found.setdefault(role, set()).add(f"f{value:.0f}" if role == "problem" else int(value))
    return {role: values.pop() for role, values in found.items() if len(values) == 1}


def _chosen(path: Path, variables: Mapping[str, Any], runs: int | None, options: Options) -> list[str]:
    """Those that --column names; or the likeliest, unless others that are as likely have other results."""
    held = {name: value for name, value in variables.items() if arrays.holds_numbers(value)}
    scalars = [
        name
        for name, value in variables.items()
        if isinstance(value, float) and headings.role(name) in ("error", "best")
    ]
    named = options.headings("error") + options.headings("best")
    if named and set(named) <= {*held, *scalars}:
        return list(dict.fromkeys(named))
    if not held and not scalars:
        raise InputError(
            f"{path} has no matrix, cell array or struct, only {_listed(variables)}. {_SAVE_MATRIX}"
        )
    plausible = [name for name in held if not _is_aside(name) and not _is_member(held[name])] or scalars
    ranks = {name: _rank(name, variables, runs) for name in plausible or held}
    likely = sorted(ranks, key=ranks.__getitem__, reverse=True)
    best = ranks[likely[0]]
    if not best.is_of_runs and len({_statistic(name, variables) for name in likely}) == len(likely):
        return likely
    tied = [name for name in likely if ranks[name] == best]
    owners = {frozenset(_in_name(name).items()) for name in tied}  # as in PSO_error and DE_error
    apart = len(tied) == 1 or (len(owners) == len(tied) and all(owners))
    unrivalled = all(name in tied or not ranks[name].is_of_runs for name in likely)
    is_clear = apart and (unrivalled or best.has_run_axis or best.is_error)
    if plausible and is_clear and not _is_population(tied[0], variables):
        return tied
    raise UnclearError(
        f"{path}: it is not clear which variable holds the results. It has {_listed(held)}.",
        {f"If it is {name}": ["--column", f"error={name}"] for name in likely[:3]},
    )


def _is_aside(name: str) -> bool:
    words = headings.words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))
    return headings.is_measure(name) or any(map(_NO_RESULT.fullmatch, words))


def _is_member(value: Any) -> bool:
    """Whether it is a struct of one point and its cost."""
    return isinstance(value, dict) and "Position" in value


def _has_length(node: Any, length: int | None) -> bool:
    if isinstance(node, list) and len(node) == length:
        return True
    members = node.values() if isinstance(node, dict) else node if isinstance(node, list) else ()
    return any(_has_length(member, length) for member in members)


def _is_population(name: str, variables: Mapping[str, Any]) -> bool:
    """Whether it could be the last colony's values, which are often as many as the runs."""
    sizes = [value for key, value in variables.items() if _POPULATION.fullmatch(headings.squeezed(key))]
    own = np.shape(variables[name]) if isinstance(variables[name], np.ndarray) else None
    return bool(_OF_A_POPULATION.fullmatch(name)) and any(
        own == (size,) for size in sizes if np.isscalar(size)
    )


def _rank(name: str, variables: Mapping[str, Any], runs: int | None) -> _Rank:
    value = variables[name]
    is_array = arrays.is_numeric(value)
    return _Rank(
        not _statistic(name, variables),
        runs in value.shape if is_array else _has_length(arrays.as_lists(value), runs),
        not (is_array and arrays.has_curves(value)),
        "err" in name.lower(),
        bool(_RESULT_WORDS.search(name)),
    )


def _of_structs(path: Path, name: str, structs: Any, account: Account) -> Sheet:
    try:
        return records.sheet(path, arrays.as_lists(structs), account)
    except ValueError:
        raise InputError(
            f"{path}: {name} has no list of runs for each algorithm and problem. {_SAVE_MATRIX}"
        ) from None


def _listed(variables: Mapping[str, Any]) -> str:
    shapes = {name: "x".join(map(str, getattr(value, "shape", ()))) for name, value in variables.items()}
    return few([f"{name} ({shape})" if shape else name for name, shape in shapes.items()], 30)
