"""An array of a workspace as a sheet. Lists of names beside it, and the number of runs, tell its axes."""

from collections.abc import Mapping
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abcx.errors import InputError
from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.files.sheet import CellCount, Sheet, as_text, numbered_rows

Labels = Mapping[str, list[str]]  # for "variant", "problem" and "dim"
_MOST_AXES = 5
_FEWEST_DROPS = 8


def simplified(value: Any) -> Any:
    """A scalar as Python's own, and a cell array of like arrays as one array. What is no result is None."""
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and not value.ndim):
        value = value.item()
    if not isinstance(value, np.ndarray):
        return value if isinstance(value, str | int | float | dict | list) else None
    if value.dtype.kind in "iuf":
        return value.astype(float)
    if value.dtype.kind in "SU":
        return np.char.decode(value, errors="replace") if value.dtype.kind == "S" else value
    if value.dtype != object:
        return None
    members = [simplified(member) for member in value.flat]
    if all(isinstance(member, str) for member in members):
        return np.array(members, str).reshape(value.shape)
    numeric = all(isinstance(member, int | float) or is_numeric(member) for member in members)
    if numeric and len(set(map(np.shape, members))) == 1:
        return np.array(members, float).reshape(*value.shape, *np.shape(members[0]))
    return value


def size(node: Any) -> int:
    """How many numbers and texts it holds, at any depth."""
    if isinstance(node, np.ndarray):
        return sum(map(size, node.flat)) if node.dtype == object else node.size
    if isinstance(node, Mapping | list):
        return sum(map(size, node.values() if isinstance(node, Mapping) else node))
    return 1


def is_numeric(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == float


def holds_numbers(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size > 1 and value.dtype.kind != "U"
    return isinstance(value, dict | list)


def as_lists(node: Any) -> Any:
    node = node.tolist() if hasattr(node, "tolist") else node
    if isinstance(node, dict):
        return {key: as_lists(value) for key, value in node.items()}
    return list(map(as_lists, node)) if isinstance(node, list) else node


def axis_labels(variables: Mapping[str, Any]) -> Labels:
    """The lists that could label an axis. A role that two different lists could have gets none."""
    found: dict[str, set[tuple[str, ...]]] = {}
    for name, value in variables.items():
        if not (isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype != object):
            continue
        texts = tuple(as_text(item).strip() for item in value[:1000].tolist())
        stem = headings.squeezed(name).removesuffix("list").removesuffix("s")
        role = headings.role(stem)
        if value.dtype.kind == "U" and role is None:
            role = "problem" if any(map(names.is_problem, texts)) else None
            role = role or ("variant" if any(map(names.is_algorithm, texts)) else None)
        if role in ("variant", "problem", "dim") and (
            value.dtype.kind == "U" or all(map(str.isdigit, texts))
        ):
            found.setdefault(role, set()).add(texts)
    return {role: list(lists.pop()) for role, lists in found.items() if len(lists) == 1}


def has_curves(array: NDArray) -> bool:
    return array.dtype == float and any(_falls(array, axis) for axis in range(array.ndim))


def _falls(array: NDArray, axis: int) -> bool:
    with np.errstate(invalid="ignore"):
        steps = np.diff(array, axis=axis)
    return array.shape[axis] > _FEWEST_DROPS and not (steps > 0).any() and (steps < 0).sum() >= _FEWEST_DROPS


def sheet(
    path: Path, name: str, array: NDArray, labels: Labels, runs: int | None, *, has_problem: bool
) -> Sheet:
    """A grid as it is, unless `labels` or further axes call for a row for each run."""
    is_labelled = array.ndim > 1 and any(len(texts) in array.shape for texts in labels.values())
    if array.dtype == object:
        if array.ndim != 2 or any(is_numeric(simplified(item)) and item.size > 1 for item in array.flat):
            raise _unclear_axes(path, name, array)
        return _of_lines(path, [[_cell(item) for item in line] for line in array])
    if array.ndim < 3 and not is_labelled:
        return _of_lines(path, np.atleast_2d(array).tolist())
    roles = _axes(array, labels, runs, has_problem=has_problem)
    if roles is None:
        raise _unclear_axes(path, name, array)
    if "checkpoint" in roles:
        array = array.take(-1, roles.index("checkpoint"))
        roles.remove("checkpoint")
    is_of_runs = "run" in roles or paths.in_path(path).run is not None
    heading = ("error" if "err" in name.lower() else "result") if is_of_runs else "mean"
    return _long(path, {heading: array}, roles, labels)


def of_summaries(path: Path, figures: Mapping[str, NDArray], labels: Labels) -> Sheet:
    """`figures` has an array for each statistic."""
    means = figures["mean"]
    alike = all(array.shape == means.shape for array in figures.values())
    roles = _axes(means, labels, 1, has_problem=False) if alike else None
    if roles is None or "checkpoint" in roles:
        raise _unclear_axes(path, "the mean", means)
    return _long(path, figures, roles, labels)


def _axes(array: NDArray, labels: Labels, runs: int | None, *, has_problem: bool) -> list[str] | None:
    """Each axis's role, if one reading uses more of the labels than any other."""
    choices = []
    for axis, length in enumerate(array.shape[:_MOST_AXES]):
        roles = [role for role, texts in labels.items() if len(texts) == length]
        if _falls(array, axis):
            roles = ["checkpoint"]
        elif runs in (None, length):
            roles.append("run")
        if "problem" not in labels and not has_problem and roles != ["checkpoint"]:
            roles.append("problem")
        choices.append(roles)
    readings = [list(roles) for roles in product(*choices) if len(set(roles)) == array.ndim]

    def merit(roles: list[str]) -> tuple[int, bool]:
        return len(labels.keys() & set(roles)), bool(runs) and "run" in roles

    most = max(map(merit, readings), default=None)
    best = [roles for roles in readings if merit(roles) == most]
    return best[0] if len(best) == 1 else None


def _long(path: Path, figures: Mapping[str, NDArray], roles: list[str], labels: Labels) -> Sheet:
    """Axes without labels are numbered."""
    shape = next(iter(figures.values())).shape
    keys = [labels.get(role) or range(1, length + 1) for role, length in zip(roles, shape, strict=True)]
    CellCount(path).add(int(np.prod(shape)) * (len(roles) + len(figures)))
    numbers = zip(*(array.ravel().tolist() for array in figures.values()), strict=True)
    lines = [[*key, *own] for key, own in zip(product(*keys), numbers, strict=True)]
    return _of_lines(path, [[*roles, *figures], *lines])


def _cell(item: Any) -> Any:
    return None if isinstance(item, np.ndarray) and not item.size else as_lists(item)


def _of_lines(path: Path, lines: list[list[Any]]) -> Sheet:
    return Sheet(path, str(path), numbered_rows(map(as_text, line) for line in lines), ",")


def _unclear_axes(path: Path, name: str, array: NDArray) -> InputError:
    return InputError(
        f"{path}: it is not clear what the axes of {name} ({'x'.join(map(str, array.shape))}) are. Give "
        "--runs, and save lists of names beside it, as `algorithms` and `functions`."
    )
