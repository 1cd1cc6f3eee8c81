"""Final results, with the problems along one axis and the runs along the other."""

from dataclasses import replace
from itertools import pairwise

from abcx.exchange.importing import names
from abcx.exchange.importing.layouts.context import Context, way_to_name_problem
from abcx.exchange.importing.layouts.matrices import protocols
from abcx.exchange.importing.layouts.matrices.numeric import (
    AxesError,
    Lines,
    Matrix,
    final,
    transposed,
)
from abcx.exchange.importing.layouts.of_runs.logs import converges
from abcx.exchange.importing.tidy import (
    Account,
    Options,
    Reading,
)

_FEWEST_RUNS = 10  # fewer figures for a problem could be its best, worst, median, mean and SD
_USUAL_STATISTICS = {2: ("mean", "sd"), 5: ("best", "worst", "median", "mean", "sd")}


def by_problem(
    found: Matrix, lines: Lines, context: Context, options: Options, account: Account
) -> list[Reading]:
    """A matrix of final results, whose problems are numbered by their place unless the rows have labels."""
    sheet = found.sheet
    if not found.labels and _has_keys(lines):
        found.labels, lines = [f"{line[0]:.0f}" for line in lines], [line[1:] for line in lines]
    options = replace(options, runs=options.runs or context.runs)
    suite = options.suite or context.any_suite
    axis = _problems_axis(found, lines, options, suite)
    if axis == "column":
        lines = transposed(lines, sheet)
    labels = found.labels or protocols.functions(suite, len(lines))
    readings = []
    for place, (label, line) in enumerate(zip(labels, lines, strict=True), 1):
        problem = names.problem(label, options.suite, bare=True)
        if not line or (suite == "cec2017" and problem.endswith("f2") and not any(line)):
            account.pass_over("no results", axis, place, sheet.name)
            continue
        case = context.variant, problem, context.dim
        readings += [
            final(f"{sheet.name}, {axis} {place}", case, n, run, context.kind)
            for run, n in enumerate(line, 1)
        ]
    account.saw(f"a matrix of final results, with a {axis} for each problem")
    return readings


def _problems_axis(found: Matrix, lines: Lines, options: Options, suite: str | None) -> str:
    sizes = {"row": len(lines), "column": max(map(len, lines))}
    other = {"row": "column", "column": "row"}
    axes = ["row"] if found.labels else list(sizes)
    for axis in axes:
        if f"{axis}s" in options.headings("problem") or f"{other[axis]}s" in options.headings("run"):
            return axis
    filled = list(filter(None, lines))
    # A competition's file may end with a row of evaluations.
    curves = converges(filled) or (not found.labels and converges(zip(*filled[:-1], strict=True)))
    named = all(label.isdigit() or names.is_problem(label) for label in found.labels)
    if options.runs:
        fitting = [axis for axis in axes if sizes[other[axis]] == options.runs]
    else:
        enough = [axis for axis in axes if sizes[other[axis]] >= _FEWEST_RUNS]
        fitting = [a for a in enough if found.labels or protocols.has_size(suite, sizes[a], sizes[other[a]])]
    if len(fitting) == 1 and named and not curves:
        return fitting[0]
    ways = {}
    if statistics := _USUAL_STATISTICS.get(sizes["column"]):
        places = enumerate(statistics, 2 if found.labels else 1)
        roles = ["problem=1" if found.labels else "problem=rows", *(f"{name}={n}" for n, name in places)]
        ways[f"If the columns are {', '.join(statistics)}"] = [
            w for role in roles for w in ("--column", role)
        ]
    if (curves or min(sizes.values()) == 1) and not (named and found.labels):
        ways |= way_to_name_problem(found.sheet, options)
    for axis in axes:
        ways[f"If each {axis} is a problem and each {other[axis]} a run"] = [
            "--column",
            f"run={other[axis]}s",
        ]
    raise AxesError(
        f"{found.sheet.name} is a matrix of {sizes['row']} by {sizes['column']} with no header, and it is "
        "not clear what its axes are. A file for one problem is known by a name like jSO_5_30.txt.",
        ways,
    )


def _has_keys(lines: Lines) -> bool:
    """Whether the first column numbers the rows, and so holds no results."""
    first = [line[0] for line in lines if len(line) > 1 and line[0].is_integer()]
    return len(first) == len(lines) > 2 and all(0 < b - a < 3 for a, b in pairwise(first)) and first[0] == 1
