"""A row for each run, with its result in one column."""

from typing import Any

from abcx.competitions import FLOOR
from abcx.errors import InputError
from abcx.exchange.importing import headings
from abcx.exchange.importing.files.sheet import Row
from abcx.exchange.importing.kinds import negative_error
from abcx.exchange.importing.layouts.headed import SUMS_UP, HeadedTable
from abcx.exchange.importing.layouts.of_runs import logs
from abcx.exchange.importing.numbers import is_number
from abcx.exchange.importing.tidy import Reading, UnclearError

_UNUSED = ("runs", "statistic", "ignore", *(name for name in headings.STATISTICS if name != "best"))
_COUNTS = ("evals", "cycles", "success_evals", "success_cycle", "best_evals")
_UNKNOWN = ("", "na", "n/a", "nan", "null", "none", "-", "#n/a")
_FLAGS = dict.fromkeys(("true", "yes", "1", "wahr", "vrai", "verdadero"), True)
_FLAGS |= dict.fromkeys(("false", "no", "0", "falsch", "faux", "falso"), False)
_FINISHED = (
    "ok",
    "success",
    "successful",
    "succeeded",
    "done",
    "finished",
    "complete",
    "completed",
    "converged",
)
_FAILED = ("failed", "crashed", "crash", "error", "exception", "aborted", "killed")


def read(table: HeadedTable) -> list[Reading]:
    columns = {role: column for role, column in table.columns.items() if role not in _UNUSED}
    table.refuse_repeats(*columns)
    readings, rows = [], []
    for row, context in table.rows():
        run = row.cells[columns["run"]] if "run" in columns else None
        if table.is_foot(row.cells) or (run and not is_number(run) and sums_up_runs(run)):
            table.pass_row(row, SUMS_UP)
            continue
        with table.at(row) as where:
            case = table.case(row.cells, context)
            figures = _figures(table, row, columns)
            reading = Reading(
                where, case.variant, *table.problem(case.problem, case), figures, run_id(table, run)
            )
            reading.suite = case.titled_suite
            if "maximize" in columns and (typed := row.cells[columns["maximize"]]):
                reading.rules = {"maximize": _flag(typed, "maximize")}
            if "result" in figures:
                figures["error"], reading.unstated = figures.pop("result"), True
        readings.append(reading)
        rows.append(row)
    used = set(columns.values())
    ignored = table.roles.get("ignore", ())
    unused = [column for column in range(table.width) if column not in used and column not in ignored]
    readings, progress = logs.as_runs(table, readings, rows, unused)
    table.account.saw("a row for each run" if progress is None else "a row for each checkpoint of a run")
    for column in range(table.width):
        if column not in used and column != progress:
            table.pass_column(column, "ignored, as asked" if column in ignored else "not needed")
    return readings


def sums_up_runs(label: str) -> bool:
    return (
        bool(headings.statistic(label))
        or headings.sums_up(label)
        or (headings.is_aside(label) and not any(map(str.isdigit, label)))
    )


def run_id(table: HeadedTable, typed: str | None) -> object:
    if typed is None:
        return None
    if not typed:
        raise InputError("the run is empty. Number it, or delete the row.")
    if is_number(typed):
        return table.numbers.real(typed, "the run")
    if not any(map(str.isdigit, typed)):
        raise InputError(
            f"the run is '{typed[:40]}', which has no number. If it sums up others, delete the row."
        )
    return typed


def _figures(table: HeadedTable, row: Row, columns: dict[str, int]) -> dict[str, Any]:
    typed = {role: row.cells[column] for role, column in columns.items()}
    given = {role: text for role, text in typed.items() if text.lower() not in _UNKNOWN}
    status = given.get("status", "ok").lower()
    if status in _FAILED:
        return {
            "status": "failed",
            "message": typed.get("message") or (None if status == "failed" else status),
        }
    if status not in _FINISHED:
        raise UnclearError(
            f"the status is '{given['status'][:40]}', which could mean that the run finished or that it "
            "failed. Write ok or failed.",
            {"If all runs finished": table.argument("ignore", columns["status"])},
        )

    def real(role: str) -> float:
        return float(table.number(typed[role], f"the {role}", row, columns[role]))

    figures: dict[str, Any] = {"status": "ok"}
    outcomes = table.outcomes
    for role in [role for role in outcomes if role in given] or outcomes[:1]:
        figures[role] = real(role)
    if figures.get("error", 0) < -FLOOR and "best" not in columns:
        raise negative_error("", figures["error"], table.argument("best", columns["error"]))
    if "violation" in given:
        figures["violation"] = real("violation")
    figures |= {role: table.numbers.count(given[role], role) for role in _COUNTS if role in given}
    if "success" in given:
        figures["success"] = _flag(given["success"], "success")
    if "stop" in given:
        figures["stop"] = given["stop"].lower()
    marks: dict[int, dict[str, float]] = {}
    for role in (role for role in given if "_at_" in role):
        measure, _, evals = role.partition("_at_")
        marks.setdefault(int(evals), {"evals": int(evals)})[measure] = real(role)
    if marks:
        figures["checkpoints"] = [marks[evals] for evals in sorted(marks)]
    return figures


def _flag(typed: str, role: str) -> bool:
    if typed.lower() not in _FLAGS:
        raise InputError(f"{role} is '{typed[:40]}'. Write true or false.")
    return _FLAGS[typed.lower()]
