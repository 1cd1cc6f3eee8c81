"""The matrices of a MAT-file, or failing those its structs."""

import io
import math
import warnings
import zlib
from pathlib import Path
from typing import Any, Literal

from abcx.errors import InputError
from abcx.exchange.importing import headings
from abcx.exchange.importing.files import records
from abcx.exchange.importing.files.sheet import MOST_BYTES, SAVE_AS, CellCount, Row, Sheet, numeric, too_large
from abcx.exchange.importing.tidy import Account, Options, UnclearError, few

_NUMERIC = ("double", "single", "int", "uint")
_COMPRESSED = 15
_Variables = list[tuple[str, tuple[int, ...], str]]  # each one's name, shape and class


def read(path: Path, data: bytes, options: Options, account: Account) -> list[Sheet]:
    """The file's one matrix, or those that --column names. No other variable is unpacked."""
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError(f"{path} is a MAT-file of version 7.3, which abcx does not read. Save it with -v7.")
    try:
        with warnings.catch_warnings(action="ignore"):
            variables = whosmat(io.BytesIO(data))
            names = _chosen(path, variables, options)
            CellCount(path).add(sum(math.prod(shape) for name, shape, _ in variables if name in names))
            if any(kind == "struct" for name, _, kind in variables if name in names):
                _limit_unpacked(path, data)
                loaded = loadmat(io.BytesIO(data), variable_names=names, simplify_cells=True)
                return [_of_structs(path, {name: loaded[name] for name in names}, variables, account)]
            loaded = loadmat(io.BytesIO(data), variable_names=names)
            grids = {name: loaded[name].astype(float, casting="same_kind").tolist() for name in names}
    except InputError:
        raise
    except Exception:  # SciPy fails on a damaged file in many ways
        raise InputError(f"{path} is a damaged MAT-file, or its matrix is not real. {SAVE_AS}") from None
    for name, _, _ in variables:
        if name not in names:
            account.pass_over("not the matrix of results", "variable", name, str(path))
    return [
        Sheet(
            path,
            f"{path}, variable {name}",
            [Row(number, list(map(numeric, row))) for number, row in enumerate(grid, 1)],
            delimiter=",",
            title=name,
        )
        for name, grid in grids.items()
    ]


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


def _of_structs(path: Path, structs: dict[str, Any], variables: _Variables, account: Account) -> Sheet:
    for name, _, _ in variables:
        if name not in structs:
            account.pass_over("not a struct of results", "variable", name, str(path))
    try:
        return records.sheet(
            path, _plain(next(iter(structs.values())) if len(structs) == 1 else structs), account
        )
    except ValueError:
        raise _without_results(path, variables) from None


def _plain(node: Any) -> Any:
    node = node.tolist() if hasattr(node, "tolist") else node
    if isinstance(node, dict):
        return {key: _plain(value) for key, value in node.items()}
    return list(map(_plain, node)) if isinstance(node, list) else node


def _listed(variables: _Variables) -> str:
    return few([f"{name} ({'x'.join(map(str, shape))} {kind})" for name, shape, kind in variables])


def _without_results(path: Path, variables: _Variables) -> InputError:
    return InputError(
        f"{path} has no matrix of two dimensions, and no struct with each problem's runs, among its "
        f"variables: {_listed(variables)}. Save the final errors as a matrix, with a row for each function "
        "and a column for each run."
    )


def _chosen(path: Path, variables: _Variables, options: Options) -> list[str]:
    matrices = [
        name
        for name, shape, kind in variables
        if kind.startswith(_NUMERIC) and len(shape) == 2 and math.prod(shape) > 1
    ]
    named = options.headings("error") + options.headings("best")
    if named and set(named) <= set(matrices):
        return list(dict.fromkeys(named))
    if len(matrices) == 1 and not named:
        return matrices
    if not matrices:
        if structs := [name for name, _, kind in variables if kind == "struct"]:
            return structs
        raise _without_results(path, variables)

    def unlikeliness(name: str) -> tuple[bool, bool, bool]:
        is_summary = headings.statistic(name) in ("mean", "sd", "median")
        return is_summary, "err" not in name.lower(), not headings.role(name)

    likely = sorted(matrices, key=unlikeliness)[:3]
    raise UnclearError(
        f"{path}: it is not clear which variable holds the results. It has {_listed(variables)}.",
        {f"If {name} holds errors": ["--column", f"error={name}"] for name in likely},
    )
