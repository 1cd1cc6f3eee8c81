"""The matrices of a MAT-file."""

import io
import math
import warnings
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import SAVE_AS, CellCount, Row, Sheet, numeric
from abcx.exchange.importing.tidy import Account, Options, UnclearError, few

_NUMERIC = ("double", "single", "int", "uint")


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


def _chosen(path: Path, variables: list[tuple[str, tuple[int, ...], str]], options: Options) -> list[str]:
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
    found = few([f"{name} ({'x'.join(map(str, shape))} {kind})" for name, shape, kind in variables])
    if not matrices:
        raise InputError(
            f"{path} has no plain matrix of two dimensions among its variables: {found}. Save the final "
            "errors as one, with a row for each function and a column for each run."
        )
    likely = sorted(matrices, key=lambda name: "err" not in name.lower())[:3]
    raise UnclearError(
        f"{path}: it is not clear which variable holds the results. It has {found}.",
        {f"If {name} holds errors": ["--column", f"error={name}"] for name in likely},
    )
