"""One problem's runs by checkpoint, as the CEC competitions ask for them."""

from itertools import pairwise

from abcx.competitions import FLOOR
from abcx.errors import InputError
from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.matrices import protocols
from abcx.exchange.importing.layouts.matrices.numeric import (
    AxesError,
    Lines,
    Matrix,
    final,
    is_headed_by_runs,
    transposed,
)
from abcx.exchange.importing.layouts.of_runs.logs import converges
from abcx.exchange.importing.tidy import (
    CERTAIN,
    NO_DIMENSION,
    Account,
    Options,
    Reading,
    UnclearError,
    shown_checkpoints,
)

_FEWEST_ITERATIONS = 20


def _falls(curves: Lines) -> bool:
    """Whether these can be best results so far. Programs that restart write a few that rise."""
    steps = [after - before for curve in curves for before, after in pairwise(curve)]
    rises, drops = sum(step > FLOOR for step in steps), sum(step < 0 for step in steps)
    return rises * (1 if len(curves) > 4 else 3) <= drops and all(
        curve[-1] <= max(curve[0], FLOOR) for curve in curves
    )


class OneProblem:
    """The runs on the problem that the name of the file or sheet gives."""

    def __init__(self, found: Matrix, context: Context, options: Options, account: Account) -> None:
        self._found, self._context, self._options, self._account = found, context, options, account
        self._sheet, self._dim = found.sheet, context.dim or options.dim or 0

    def runs(self, lines: Lines) -> list[Reading]:
        if not self._dim:  # the competitions' checkpoints depend on it
            raise UnclearError(f"{self._sheet.name}: {NO_DIMENSION}.", {CERTAIN: ["--dim", "N"]})
        columns, labels = transposed(lines, self._sheet), self._found.labels
        stages = [numbers[0] for numbers in map(headings.numbers_in, labels) if numbers]
        climbs = len(columns) > 1 and len(lines) > 2 and all(a < b for a, b in pairwise(columns[0]))
        if climbs and not labels and (len(columns) < 10 or not _falls(lines)):
            stages, columns, lines = columns[0], columns[1:], [line[1:] for line in lines]
        by_hand = self._options.headings("run")
        if self._context.run is not None and not by_hand and min(len(lines), len(columns)) == 1:
            curve = [number for line in lines for number in line]
            if all(after <= before for before, after in pairwise(curve)):
                self._account.saw("a file for each run, whose last figure is its result")
                return [self._run("run", 1, curve[-1])]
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
        likely = sorted(by_axis, key=lambda axis: not _falls(by_axis[axis]))
        raise AxesError(
            f"{self._sheet.name} has {len(lines)} rows of numbers in {len(columns)} columns, where a result "
            f"file has {protocols.shapes(self._options.suite)}, and no run's error rises.",
            {
                f"If each {axis} is a run, and ends with its result": ["--column", f"run={axis}s"]
                for axis in likely
            },
        )

    def _are_whole_runs(self, curves: Lines) -> bool:
        """Final results alone, or curves of a round length, which a file cut short would not have."""
        length = len(curves[0])
        if length == 1:
            finals = [curve[0] for curve in curves]
            if self._options.runs:
                return self._options.runs == len(finals)
            return not _falls([finals]) and len(finals) != 5  # as best, worst, median, mean and SD are
        whole = length >= _FEWEST_ITERATIONS and length % 10 in (0, 1)
        return whole and converges(curves) and _falls(curves) and (len(curves) > 1 or self._options.runs == 1)

    def _case(self, suite: str | None) -> tuple[str | None, str, int | None]:
        named = paths.CEC_FILE.fullmatch(self._sheet.path.stem)
        variant = names.name(named["name"], "name") if named else self._context.variant
        return variant, names.problem(str(self._context.problem), suite, bare=True), self._dim

    def _run(self, axis: str, run: int, number: float) -> Reading:
        where = f"{self._sheet.name}, {axis} {run}"
        kind = self._context.kind or headings.kind(" ".join(self._found.labels[:1]))
        return final(where, self._case(self._options.suite), number, run, kind)

    def _by_label(self, curves: Lines, stages: list[float]) -> list[Reading]:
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
            reading.rules = shown_checkpoints(list(map(int, stages)))
            measure = "best" if "best" in reading.figures else "error"
            reading.figures["checkpoints"] = [
                {"evals": int(s), measure: n} for s, n in zip(stages, curve, strict=True)
            ]
        return readings

    def _by_protocol(self, axis: str, curves: Lines, stages: list[float]) -> list[Reading]:
        fit = protocols.fitting(curves, stages, self._sheet.path, self._dim, self._options)
        if fit is None or not _falls([curve[: len(fit.marks)] for curve in curves]):
            return []
        if len(curves) == 1 and axis == "row":
            return []
        self._account.saw(f"result files of {fit.title}, with a {axis} for each run")
        for remark in fit.remarks:
            self._account.remark(remark)
        rules: dict[str, object] = {"budget": fit.budget, "acceptable_error": FLOOR, "stop_at_target": True}
        rules |= shown_checkpoints(fit.marks)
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
