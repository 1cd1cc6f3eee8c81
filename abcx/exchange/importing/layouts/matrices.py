"""A matrix of numbers: one problem's runs by checkpoint, as the CEC competitions ask, or problems by runs."""

import re
from dataclasses import dataclass
from itertools import pairwise

from abcx.competitions import FLOOR
from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import BLANKS, Row, Sheet
from abcx.exchange.importing.layouts import protocols
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.crossed import converges
from abcx.exchange.importing.layouts.headed import SUMS_UP
from abcx.exchange.importing.numbers import Numbers, is_absent, is_figure, is_number
from abcx.exchange.importing.tidy import Account, NoResultsError, Options, Reading, UnclearError

_Lines = list[list[float]]
_FEWEST_RUNS = 10  # fewer figures for a problem could be its best, worst, median, mean and SD
_FEWEST_ITERATIONS = 20
_USUAL_STATISTICS = {2: ("mean", "sd"), 5: ("best", "worst", "median", "mean", "sd")}


@dataclass
class Matrix:
    """`rows` hold only numbers. `labels` are the words before them, if any; `header` is the row above."""

    sheet: Sheet
    titles: list[Row]
    header: list[str]
    rows: list[Row]
    labels: list[str]


def matrix(sheet: Sheet) -> Matrix | None:
    """The sheet as a matrix, unless words stand among its figures."""
    rows = [row._replace(cells=[_bare(cell) for cell in row.cells]) for row in sheet.rows[:60]]
    first = next((i for i, row in enumerate(rows) if _is_line(row.cells) and not _counts(row.cells)), None)
    if first is None:
        return None
    titles, rows = rows[:first], rows[first:]
    if not all(map(_is_line, (row.cells for row in rows[:2]))):
        return None
    rows += [row._replace(cells=[_bare(cell) for cell in row.cells]) for row in sheet.rows[60:]]
    if not is_figure(rows[0].cells[0]) and any(
        row.cells[1:] and not any(map(is_figure, row.cells)) and not is_absent(row.cells[-1]) for row in rows
    ):
        return None
    if sheet.delimiter == BLANKS:
        rows = [_with_whole_label(row, len(rows[0].cells)) for row in rows]
    labels = []
    if not is_figure(rows[0].cells[0]):
        labels = [row.cells[0] for row in rows]
        rows = [row._replace(cells=row.cells[1:]) for row in rows]
    return Matrix(sheet, titles, titles[-1].cells if titles else [], rows, labels)


def _bare(cell: str) -> str:
    return cell.rstrip(",") if cell.endswith(",") else cell


def _with_whole_label(row: Row, width: int) -> Row:
    extra = len(row.cells) - width
    if extra <= 0 or is_figure(row.cells[0]):
        return row
    return row._replace(cells=[" ".join(row.cells[: extra + 1]), *row.cells[extra + 1 :]])


def _is_line(cells: list[str]) -> bool:
    rest = cells[1:] or cells
    return any(map(is_number, rest)) and all(is_number(cell) or is_absent(cell) for cell in rest)


def _counts(cells: list[str]) -> bool:
    return len(cells) > 2 and (
        headings.counts_up(cells) or (not is_figure(cells[0]) and headings.counts_up(cells[1:]))
    )


def is_headed_by_runs(found: Matrix) -> bool:
    """Whether its header is such as "Run 1, Run 2", over rows that name no problem or algorithm."""
    runs = sum(headings.run_number(cell) is not None for cell in found.header)
    keys = {"problem", "variant", "dim"} & set(map(headings.usual_role, found.header))
    named = any(names.is_problem(label) or re.fullmatch(r"[A-Z][\w-]*", label) for label in found.labels[:1])
    return (2 * runs >= len(found.header) > 0 or _counts(found.header)) and not keys and not named


def read(found: Matrix, context: Context, options: Options, account: Account) -> list[Reading]:
    for row in found.titles:
        account.pass_over("a title or header", "row", row.number, found.sheet.name)
    _drop_statistics(found, account)
    lines = _lines(found)
    by_hand = options.headings("problem")
    if context.problem and not by_hand and not any(map(names.is_numbered, found.labels)):
        return _OneProblem(found, context, options, account).runs(lines)
    return _by_problem(found, lines, context, options, account)


def _drop_statistics(found: Matrix, account: Account) -> None:
    while len(found.labels) > 1 and headings.statistic(found.labels[-1]):
        found.labels.pop()
        account.pass_over(SUMS_UP, "row", found.rows.pop().number, found.sheet.name)
    width = len(found.rows[0].cells)
    header = found.header[-width:] if len(found.header) >= width else []
    others = {
        c
        for c, title in enumerate(header)
        if c and headings.run_number(title) is None and not is_figure(title)
    }
    if others and any(headings.run_number(title) is not None for title in header):
        for column in sorted(others):
            account.pass_over("not a run", "column", header[column], found.sheet.name)
        found.rows = [
            r._replace(cells=[t for c, t in enumerate(r.cells) if c not in others]) for r in found.rows
        ]


def _lines(found: Matrix) -> _Lines:
    """A row that is all NaN comes back empty."""
    numbers, first, lines = Numbers(found.sheet), found.rows[0], []
    for row in found.rows:
        try:
            if len(row.cells) != len(first.cells):
                raise InputError(
                    f"it has {len(row.cells)} runs, and row {first.number} has {len(first.cells)}. Complete "
                    "the shorter."
                )
            absent = all(map(is_absent, row.cells))
            lines.append([] if absent else [numbers.real(cell, "a result") for cell in row.cells])
        except InputError as error:
            raise InputError(f"{found.sheet.place(row)}: {error}") from None
    return lines


def _transposed(lines: _Lines, sheet: Sheet) -> _Lines:
    if not all(lines):
        raise InputError(f"{sheet.name} has a row without numbers. Fill it in, or delete it.")
    return [list(column) for column in zip(*lines, strict=True)]


def _final(
    where: str, case: tuple[str | None, str, int | None], number: float, run: int, kind: str | None
) -> Reading:
    return Reading(where, *case, {"status": "ok", kind or "error": number}, run, unstated=not kind)


def _falls(curves: _Lines) -> bool:
    """Whether these can be best results so far. Programs that restart write a few that rise."""
    steps = [after - before for curve in curves for before, after in pairwise(curve)]
    rises, drops = sum(step > FLOOR for step in steps), sum(step < 0 for step in steps)
    return 3 * rises <= drops and all(curve[-1] <= max(curve[0], FLOOR) for curve in curves)


class _OneProblem:
    """The runs on the problem that the name of the file or sheet gives."""

    def __init__(self, found: Matrix, context: Context, options: Options, account: Account) -> None:
        self._found, self._context, self._options, self._account = found, context, options, account
        self._sheet, self._dim = found.sheet, context.dim or options.dim

    def runs(self, lines: _Lines) -> list[Reading]:
        columns, labels = _transposed(lines, self._sheet), self._found.labels
        stages = [float(m[0]) for label in labels if (m := re.search(r"\d+(\.\d+)?([eE]\+?\d\d?)?", label))]
        climbs = len(columns) > 1 and len(lines) > 2 and all(a < b for a, b in pairwise(columns[0]))
        if climbs and not labels and (len(columns) < 10 or not _falls(lines)):
            stages, columns, lines = columns[0], columns[1:], [line[1:] for line in lines]
        by_hand = self._options.headings("run")
        in_rows = "rows" in by_hand or (bool(labels) and headings.run_number(labels[0]) is not None)
        in_columns = "columns" in by_hand or is_headed_by_runs(self._found)
        by_axis = {"column": columns, "row": lines}
        if in_rows != in_columns:
            del by_axis["column" if in_rows else "row"]
        for axis, curves in by_axis.items():
            if readings := self._by_protocol(axis, curves, stages if axis == "column" else []):
                return readings
        for axis, curves in by_axis.items():
            own = stages if axis == "column" and not protocols.is_count(stages) else []
            if own and len(own) == len(curves[0]) and _falls(curves):
                return self._by_label(curves, own)
            if (by_hand and len(by_axis) == 1) or self._are_whole_runs(curves):
                self._account.saw(f"a matrix with a {axis} for each run, whose last figure is its result")
                return [self._run(axis, run, curve[-1]) for run, curve in enumerate(curves, 1)]
        raise UnclearError(
            f"{self._sheet.name} has {len(lines)} rows of numbers in {len(columns)} columns, where a result "
            f"file has {protocols.shapes(self._options.suite)}, and no run's error rises.",
            {
                f"If each {axis} is a run, and ends with its result": ["--column", f"run={axis}s"]
                for axis in by_axis
            },
        )

    def _are_whole_runs(self, curves: _Lines) -> bool:
        """Final results alone, or curves of a round length, which a file cut short would not have."""
        length = len(curves[0])
        if length == 1:
            finals = [curve[0] for curve in curves]
            return not _falls([finals]) or self._options.runs == len(finals)
        whole = length >= _FEWEST_ITERATIONS and length % 10 in (0, 1)
        return whole and converges(curves) and _falls(curves) and (len(curves) > 1 or self._options.runs == 1)

    def _case(self, suite: str | None) -> tuple[str | None, str, int | None]:
        named = names.CEC_FILE.fullmatch(self._sheet.path.stem)
        variant = names.name(named["name"], "name") if named else self._context.variant
        return variant, names.problem(str(self._context.problem), suite, bare=True), self._dim

    def _run(self, axis: str, run: int, number: float) -> Reading:
        where = f"{self._sheet.name}, {axis} {run}"
        kind = self._context.kind or headings.kind(" ".join(self._found.labels[:1]))
        return _final(where, self._case(self._options.suite), number, run, kind)

    def _by_label(self, curves: _Lines, stages: list[float]) -> list[Reading]:
        if protocols.is_cut_short(stages, self._dim) or any(a >= b for a, b in pairwise(stages)):
            raise InputError(
                f"{self._sheet.name}: its checkpoints end early, or are out of order. Check that it is whole."
            )
        self._account.saw("a matrix with a column for each run and a row for each checkpoint")
        readings = [self._run("column", run, curve[-1]) for run, curve in enumerate(curves, 1)]
        unit = headings.progress_unit(" ".join([*self._found.labels[:1], *self._found.header[:1]]))
        if (
            unit != "evals"
            or stages[-1] >= 2**53
            or not all(stage.is_integer() and stage >= 0 for stage in stages)
        ):
            self._account.remark("The checkpoints are not counts of evaluations, so only the last is kept.")
            return readings
        for reading, curve in zip(readings, curves, strict=True):
            measure = "best" if "best" in reading.figures else "error"
            reading.figures["checkpoints"] = [
                {"evals": int(s), measure: n} for s, n in zip(stages, curve, strict=True)
            ]
        return readings

    def _by_protocol(self, axis: str, curves: _Lines, stages: list[float]) -> list[Reading]:
        if not self._dim:
            return []
        fit = protocols.fitting(curves, stages, self._sheet.path, self._dim, self._options)
        if fit is None or not _falls([curve[: len(fit.marks)] for curve in curves]):
            return []
        if len(curves) == 1 and axis == "row":
            return []
        self._account.saw(f"result files of {fit.title}, with a {axis} for each run")
        for remark in fit.remarks:
            self._account.remark(remark)
        rules = {"budget": fit.budget, "acceptable_error": FLOOR, "stop_at_target": True}
        case, readings = self._case(fit.suite), []
        for run, curve in enumerate(curves, 1):
            where = f"{self._sheet.name}, {axis} {run}"
            if min(curve) < -FLOOR:
                raise InputError(
                    f"{where}: the error is {min(curve):g}, but an error is never negative. A result file "
                    "holds each value less the optimum."
                )
            errors = {evals: max(error, 0.0) + 0.0 for evals, error in zip(fit.marks, curve, strict=False)}
            error = errors[fit.marks[-1]]
            figures = {"status": "ok", "error": error, "success": error <= FLOOR}
            figures["checkpoints"] = [{"evals": evals, "error": error} for evals, error in errors.items()]
            if len(curve) > len(fit.marks):
                if not (curve[-1].is_integer() and 1 <= curve[-1] <= 2**53):
                    raise InputError(
                        f"{where}: its evaluations are {curve[-1]:g}. Write a whole number of 1 or more."
                    )
                figures |= {
                    "evals": int(curve[-1]),
                    "success_evals": int(curve[-1]) if error <= FLOOR else None,
                }
            readings.append(Reading(where, *case, figures, run, rules=rules))
        return readings


def _by_problem(
    found: Matrix, lines: _Lines, context: Context, options: Options, account: Account
) -> list[Reading]:
    """A matrix of final results, whose problems are numbered by their place unless the rows have labels."""
    sheet = found.sheet
    if not found.labels and _has_keys(lines):
        found.labels, lines = [f"{line[0]:.0f}" for line in lines], [line[1:] for line in lines]
    axis = _problems_axis(found, lines, context, options)
    if axis == "column":
        lines = _transposed(lines, sheet)
    labels = found.labels or protocols.functions(options.suite, len(lines))
    readings = []
    for place, (label, line) in enumerate(zip(labels, lines, strict=True), 1):
        problem = names.problem(label, options.suite, bare=True)
        if not line or (problem == "cec2017/f2" and not any(line)):
            account.pass_over("no results", axis, place, sheet.name)
            continue
        case = context.variant, problem, context.dim
        readings += [
            _final(f"{sheet.name}, {axis} {place}", case, n, run, context.kind)
            for run, n in enumerate(line, 1)
        ]
    account.saw(f"a matrix of final results, with a {axis} for each problem")
    return readings


def _problems_axis(found: Matrix, lines: _Lines, context: Context, options: Options) -> str:
    sizes = {"row": len(lines), "column": max(map(len, lines))}
    other = {"row": "column", "column": "row"}
    axes = ["row"] if found.labels else list(sizes)
    for axis in axes:
        if f"{axis}s" in options.headings("problem") or f"{other[axis]}s" in options.headings("run"):
            return axis
    filled = list(filter(None, lines))
    curves = converges(filled) or (not found.labels and converges(zip(*filled, strict=True)))
    named = all(label.isdigit() or names.is_problem(label) for label in found.labels)
    if options.runs:
        fitting = [axis for axis in axes if sizes[other[axis]] == options.runs]
    else:
        enough = [axis for axis in axes if sizes[other[axis]] >= _FEWEST_RUNS]
        fitting = [
            a for a in enough if found.labels or protocols.has_size(options.suite, sizes[a], sizes[other[a]])
        ]
    if len(fitting) == 1 and named and not curves:
        return fitting[0]
    ways = {}
    if statistics := _USUAL_STATISTICS.get(sizes["column"]):
        places = enumerate(statistics, 2 if found.labels else 1)
        roles = ["problem=1" if found.labels else "problem=rows", *(f"{name}={n}" for n, name in places)]
        ways[f"If the columns are {', '.join(statistics)}"] = [
            w for role in roles for w in ("--column", role)
        ]
    for axis in axes:
        ways[f"If each {axis} is a problem and each {other[axis]} a run"] = [
            "--column",
            f"run={other[axis]}s",
        ]
    lacking = [] if options.label or context.variant else ["--label", "NAME"]
    lacking += [] if options.dim or context.dim else ["--dim", "N"]
    raise NoResultsError(
        f"{found.sheet.name} is a matrix of {sizes['row']} by {sizes['column']} with no header, and it is "
        "not clear what its axes are. A file for one problem needs a name like jSO_5_30.txt.",
        {way: arguments + lacking for way, arguments in ways.items()},
    )


def _has_keys(lines: _Lines) -> bool:
    """Whether the first column numbers the rows, and so holds no results."""
    first = [line[0] for line in lines if len(line) > 1 and line[0].is_integer()]
    return len(first) == len(lines) > 2 and all(0 < b - a < 3 for a, b in pairwise(first)) and first[0] == 1
