"""Single runs: a table with a row for each, or a CEC competition's result file."""

import re
from collections.abc import Iterator
from typing import Any

from abcx.competitions import COMPETITIONS, FLOOR
from abcx.errors import InputError
from abcx.exchange.importing.entries import Entry, Options, Table, at, checked_error, name
from abcx.exchange.importing.numbers import Numbers, is_number
from abcx.exchange.importing.sheets import Sheet

CEC_FILE = re.compile(r"(?P<name>.+)_f?(?P<function>\d{1,3})_d?(?P<dim>\d{1,6})d?", re.IGNORECASE)
_COUNTS = ("evals", "cycles", "success_evals", "success_cycle", "best_evals")
_UNKNOWN = ("", "na", "n/a", "nan", "null", "none", "-", "#n/a")
_FLAGS = dict.fromkeys(("true", "yes", "1", "wahr", "vrai", "verdadero"), True)
_FLAGS |= dict.fromkeys(("false", "no", "0", "falsch", "faux", "falso"), False)


def from_table(table: Table, remarks: list[str]) -> Iterator[Entry]:
    table.refuse_repeats(*table.columns)
    headings = table.header.cells
    if unused := [
        heading for heading, role in zip(headings, table.roles, strict=True) if heading and not role
    ]:
        remarks.append(f"Columns of {table.sheet.name} that are not used: {', '.join(unused[:12])}.")
    for row in table.body:
        with at(table.sheet, row) as where:
            cells = table.cells(row, len(headings))
            typed = {role: cells[column] for role, column in table.columns.items()}
            cell, run = table.cell(cells), typed.get("run")
            if run == "":
                raise InputError("the run is empty. Number it, or delete the row.")
            if run and not re.search(r"\d", run):
                raise InputError(
                    f"the run is '{run[:40]}', which has no number. If it sums up others, delete the row."
                )
            rules = {"maximize": _flag(typed["maximize"], "maximize")} if typed.get("maximize") else {}
            run_id = table.numbers.real(run, "the run") if run and is_number(run) else run
            entry = Entry(where, *cell, _figures(typed, table.numbers), run_id, rules=rules)
        yield entry


def _figures(typed: dict[str, str], numbers: Numbers) -> dict[str, Any]:
    status = typed.get("status", "").lower()
    if status == "failed":
        return {"status": "failed", "message": typed.get("message") or None}
    given = {role: text for role, text in typed.items() if text.lower() not in _UNKNOWN}
    figures: dict[str, Any] = {"status": "ok"}
    outcomes: list[str] = [role for role in ("error", "best") if role in typed]
    for role in [role for role in outcomes if role in given] or outcomes[:1]:
        figures[role] = numbers.real(typed[role], f"the {role}")
    if "error" in figures:
        figures["error"] = checked_error(figures["error"])
    if "violation" in given:
        figures["violation"] = numbers.real(given["violation"], "the violation")
        if figures["violation"] < 0:
            raise InputError(f"the violation is {given['violation']}. Write 0 for a feasible run.")
    figures |= {role: numbers.count(given[role], role) for role in _COUNTS if role in given}
    if "success" in given:
        figures["success"] = _flag(given["success"], "success")
    if "stop" in given:
        figures["stop"] = given["stop"].lower()
    marks: dict[int, dict[str, float]] = {}
    for role in (role for role in given if "_at_" in role):
        measure, _, evals = role.partition("_at_")
        marks.setdefault(int(evals), {"evals": int(evals)})[measure] = numbers.real(given[role], role)
    return figures | ({"checkpoints": [marks[evals] for evals in sorted(marks)]} if marks else {})


def _flag(typed: str, role: str) -> bool:
    if typed.lower() not in _FLAGS:
        raise InputError(f"{role} is '{typed[:40]}'. Write true or false.")
    return _FLAGS[typed.lower()]


def from_competition(sheet: Sheet, named: re.Match[str], options: Options) -> list[Entry]:
    """A row for each checkpoint and a column for each run. The rows tell the competitions apart."""
    first = next((i for i, row in enumerate(sheet.rows) if is_number(row.cells[0].rstrip(","))), 0)
    rows, numbers = sheet.rows[first:], Numbers(sheet)
    fitting = [COMPETITIONS[options.suite]] if options.suite in COMPETITIONS else list(COMPETITIONS.values())
    competition = next((each for each in fitting if each.rows == len(rows)), None)
    if competition is None:
        shapes = " and ".join(f"{each.rows} for {each.title}" for each in fitting)
        raise InputError(
            f"{sheet.name} has {len(rows)} rows of numbers, where a result file has {shapes}. "
            "Give it a row for each checkpoint and a column for each run."
        )
    dim = int(named["dim"])
    budget = options.budget or competition.budgets.get(dim)
    if budget is None or options.dim not in (None, dim) or dim < 1:
        raise InputError(
            f"{sheet.name}: its name gives D={dim}, which is not among those of {competition.title} or of "
            "--dim. Name it Name_function_D.txt, and give --budget for a dimension of your own."
        )
    lines: list[list[float]] = []
    for row in rows:
        with at(sheet, row):
            cells = [cell.rstrip(",") for cell in row.cells]
            if len(cells) != len(rows[0].cells):
                raise InputError(
                    f"it has {len(cells)} runs, and row {rows[0].number} has {len(rows[0].cells)}. "
                    "Complete the shorter."
                )
            if competition.counts and row is rows[-1]:
                lines.append([numbers.count(cell, "a run's evaluations", 1) for cell in cells])
            else:
                advice = "A result file holds each value less the optimum."
                lines.append([checked_error(numbers.real(cell, "an error"), advice) for cell in cells])
    marks = competition.marks(dim, budget)
    rules = {"budget": budget, "acceptable_error": FLOOR, "stop_at_target": True}
    cell = name(named["name"], "name"), f"{options.suite or competition.name}/f{int(named['function'])}", dim
    entries = []
    for run, column in enumerate(zip(*lines, strict=True), 1):
        errors = dict(zip(marks, column, strict=False))
        if errors[marks[-1]] > max(column[0], FLOOR):
            raise InputError(
                f"{sheet.name}, column {run}: it rises from row {rows[0].number} on, which a run's best "
                "error never does. If it counts evaluations or rows, remove it."
            )
        figures = {"status": "ok", "error": errors[marks[-1]], "success": errors[marks[-1]] <= FLOOR}
        figures["checkpoints"] = [{"evals": evals, "error": error} for evals, error in errors.items()]
        if competition.counts:
            figures |= {"evals": column[-1], "success_evals": column[-1] if figures["success"] else None}
        entries.append(Entry(f"{sheet.name}, column {run}", *cell, figures, run, rules=rules))
    return entries
