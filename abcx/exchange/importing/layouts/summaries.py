"""A paper's table of means and SDs: the algorithms, problems and statistics in rows or in columns."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from abcx.errors import InputError
from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files.sheet import Row
from abcx.exchange.importing.layouts import spans
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.headed import SUMS_UP, HeadedTable
from abcx.exchange.importing.layouts.meanings import Meaning
from abcx.exchange.importing.layouts.roles import NAMING
from abcx.exchange.importing.numbers import is_absent, is_figure, parts
from abcx.exchange.importing.tidy import BY_FILE, Reading, UnclearError, grouped

_MOST_SETTINGS = 10
_Rows = list[tuple[Row, Context]]


class Figure(NamedTuple):
    """One statistic of one cell. Another `table` may repeat it, but its own may not."""

    where: str
    cell: tuple[str | None, str, int | None]
    statistic: str
    number: Decimal
    kind: str | None
    runs: int | None
    table: HeadedTable
    column: int
    suite: str | None


def read(table: HeadedTable, columns: dict[int, Meaning], *, alone: bool) -> list[Figure]:
    """With `alone`, the columns have means and nothing else."""
    table.refuse_repeats(*NAMING, "runs")
    rows = _with_names(table, _without_feet(table, table.rows(strict=alone)))
    figures = [
        figure
        for row, context in _at_last_checkpoint(table, rows)
        for figure in _figures(table, row, context, columns)
    ]
    if not any(meaning.by_hand for meaning in columns.values()):
        _refuse_ranks(figures, "mean" if alone else "sd", columns)
    if "problem" in table.columns:
        _refuse_tallies(figures)
    table.account.saw(_layout(table, columns, alone=alone))
    return figures


def _layout(table: HeadedTable, columns: dict[int, Meaning], *, alone: bool) -> str:
    first = next(iter(columns.values()))
    across = "problem" if first.problem else "algorithm" if first.name else "statistic"
    layout = f"{'means alone' if alone else 'a summary'}, with columns by {across}"
    return f"{layout} and rows by statistic" if "statistic" in table.columns else layout


def _without_feet(table: HeadedTable, rows: _Rows) -> _Rows:
    """A foot goes on over the rows below it that name nothing."""
    naming = [table.columns[role] for role in NAMING if role in table.columns]
    kept, in_foot = [], False
    for row, context in rows:
        in_foot = table.is_foot(row.cells) or (
            in_foot and bool(naming) and not any(row.cells[c] for c in naming)
        )
        if in_foot:
            table.pass_row(row, SUMS_UP)
        else:
            kept.append((row, context))
    return kept


def _with_names(table: HeadedTable, rows: _Rows) -> _Rows:
    """A paper names a problem once, for all of its rows. Its number of runs holds only for those."""
    naming = [table.columns[role] for role in NAMING if role in table.columns]
    inner = sorted([*naming, *table.roles.get("statistic", ())])
    filled = [list(row.cells) for row, _ in rows]
    for column in sorted(naming, reverse=True):
        texts = [cells[column] for cells in filled]
        if texts and not texts[0] and column != inner[-1]:
            below = [tuple(cells[other] for other in inner if other > column) for cells in filled]
            with table.at(rows[0][0]):
                texts = spans.spread(texts, below)
        for place, cells in enumerate(filled):
            cells[column] = texts[place] or (filled[place - 1][column] if place else "")
    if (column := table.columns.get("runs", -1)) >= 0:
        for place in range(1, len(rows)):
            if not any(rows[place][0].cells[other] for other in naming):
                filled[place][column] = filled[place][column] or filled[place - 1][column]
    return [(row._replace(cells=cells), context) for (row, context), cells in zip(rows, filled, strict=True)]


def checkpoint_column(table: HeadedTable) -> int | None:
    """A column that gives the same few shares or counts of evaluations to each cell."""
    if "checkpoint" in table.columns:
        return table.columns["checkpoint"]
    for column, title in enumerate(table.titles):
        texts = table.texts[column]
        if headings.progress_unit(title) in ("share", "evals") and not headings.named_statistic(title):
            sizes = set(map(len, grouped(texts, str).values()))
            if len(sizes) == 1 and len(set(texts)) > 1 and all(is_figure(t.removesuffix("%")) for t in texts):
                return column
    return None


def _at_last_checkpoint(table: HeadedTable, rows: _Rows) -> _Rows:
    column = checkpoint_column(table)
    keys = [table.columns[role] for role in (*NAMING, "statistic") if role in table.columns]
    cells = grouped(rows, lambda each: (each[1], *(each[0].cells[key] for key in keys)))
    if column is None or any(len(same) < 2 for same in cells.values()):
        return rows
    stages = {
        row.number: table.number(row.cells[column].removesuffix("%"), "the checkpoint", row, column)
        for row, _ in rows
    }
    last = max(stages.values(), default=0)
    if any(max(stages[row.number] for row, _ in same) != last for same in cells.values()):
        return rows
    for row, _ in rows:
        if stages[row.number] != last:
            table.pass_row(row, f"before the last '{table.titles[column]}'")
    return [(row, context) for row, context in rows if stages[row.number] == last]


def _figures(table: HeadedTable, row: Row, context: Context, columns: dict[int, Meaning]) -> Iterator[Figure]:
    cells = row.cells
    if all(is_absent(text) for column in columns for text in parts(cells[column])):
        table.pass_row(row, "no figures")
        return
    if {cells[column].lower() for column in columns if columns[column].statistic == "mean"} == {"nan"}:
        table.pass_row(row, "its mean is NaN")
        return
    with table.at(row) as where:
        case = table.case(cells, context)
        case, label = _label(table, cells, case)
        if label and not (headings.statistic(label) or headings.pair(label)):
            table.pass_row(row, "not a mean, SD, best, median or worst")
            return
        typed = cells[table.columns["runs"]] if "runs" in table.columns else ""
        runs = (
            table.numbers.count(typed, "the number of runs", 1) if typed else table.options.runs or case.runs
        )
        for column, meaning in columns.items():
            variant = table.variant(meaning.name, case)
            own = replace(case, dim=meaning.dim or case.dim or table.options.dim)
            cell = variant, *table.problem(meaning.problem or case.problem, own)
            kind = meaning.kind if meaning.statistic else headings.kind(label)
            for statistic, text in zip(_statistics(meaning, label, case), parts(cells[column]), strict=True):
                if is_absent(text):
                    continue
                if statistic == "spread":
                    table.account.pass_over("not an SD", "spread in row", row.number, table.sheet.name)
                else:
                    whose = f"the {statistic} of {variant}" if variant else f"the {statistic}"
                    number = table.number(text, whose, row, column)
                    stated = kind or _captioned(table, cell[1], number)
                    yield Figure(
                        where, cell, statistic, number, stated, runs, table, column, case.titled_suite
                    )


def _label(table: HeadedTable, cells: list[str], case: Context) -> tuple[Context, str]:
    """The row's statistic: in its own column, or after its name as in "F1 mean". It may have none."""
    if "statistic" in table.columns:
        label = cells[table.columns["statistic"]]
        if is_figure(label) or not (label or any(cell.startswith("(") for cell in cells)):
            raise InputError("nothing says which statistic this row holds. Write Mean or SD.")
        return case, label or "mean"
    if "problem" in table.columns:
        compound = headings.named_statistic(case.problem or "")
        if compound and names.is_numbered(compound[0]):
            return replace(case, problem=compound[0]), compound[1]
    elif "variant" in table.columns:
        compound = headings.named_statistic(case.variant or "")
        if compound and headings.statistic(compound[1]) in ("mean", "sd"):
            return replace(case, variant=compound[0]), compound[1]
    return case, ""


def _statistics(meaning: Meaning, label: str, case: Context) -> tuple[str, str]:
    """What a cell's figure is, and the one in brackets: by its heading, its row's label or the titles."""
    titled = case.statistics
    second = meaning.second or ("spread" if "spread" in titled and "sd" not in titled else "sd")
    if meaning.statistic:
        return meaning.statistic, second
    if label:
        return (meaning.paired and headings.pair(label)) or (headings.statistic(label) or "mean", second)
    if not titled or (meaning.paired and titled[0] != "median"):
        return "mean", second
    return titled[0], second


def _captioned(table: HeadedTable, problem: str, number: Decimal) -> str | None:
    """What the words around a table, as abcx itself writes them, say of its figures."""
    caption = table.sheet.caption.lower()
    if "error" not in caption:
        is_fitness = "fitness" in caption and not names.is_numbered(
            problem
        )  # on CEC, errors are called so too
        return "best" if is_fitness or "objective value" in caption else None
    if "no optimum is known" in table.sheet.notes:
        return "best" if number < 0 else None
    return "error"


def _refuse_ranks(figures: list[Figure], statistic: str, columns: dict[int, Meaning]) -> None:
    """Ranks look like means, and in brackets like SDs, but each row has 1, 2, 3 and so on."""
    rows = grouped((f for f in figures if f.statistic == statistic), lambda figure: figure.where)
    lines = [[figure.number for figure in row] for row in rows.values()]
    if len(lines) > 2 and sum(map(len, lines)) > 7 and all(_could_be_ranks(line) for line in lines):
        means = [column for column, meaning in columns.items() if meaning.statistic in (None, "mean")]
        raise UnclearError(
            f"{figures[0].where}: what would be each {statistic} looks like a rank. Remove the ranks.",
            {"If they are not ranks": figures[0].table.arguments("mean", means)},
        )


def _refuse_tallies(figures: list[Figure]) -> None:
    """Among F1, F2 and so on, whole numbers under another name are more likely wins than means."""
    rows = grouped(figures, lambda figure: figure.cell[1].rpartition("/")[2])
    strangers = [name for name in rows if not names.is_problem(name)]
    for name in strangers if 2 * len(strangers) < len(rows) else ():
        if all(figure.statistic == "mean" and str(figure.number).isdigit() for figure in rows[name]):
            raise InputError(
                f"{rows[name][0].where}: '{name}' may count wins. Delete the row, or give its means a "
                "decimal point."
            )


def _could_be_ranks(line: list[Decimal]) -> bool:
    within = len(line) > 1 and all(
        1 <= number <= len(line) and 2 * number == int(2 * number) for number in line
    )
    printed_whole = all(str(number).removesuffix(".5").removesuffix(".0").isdigit() for number in line)
    return (
        within
        and printed_whole
        and len(set(line)) > 1
        and (min(line) == 1 or 2 * sum(line) == len(line) * (len(line) + 1))
    )


def gathered(figures: Iterable[Figure]) -> list[Reading]:
    """A summary for each cell. Several tables may each give a part of one, or repeat it."""
    readings = []
    for (variant, problem, dim), same in grouped(figures, lambda figure: figure.cell).items():
        known: dict[str, Figure] = {}
        for figure in same:
            first = known.setdefault(figure.statistic, figure)
            if first is not figure and (
                first.table is figure.table or not _agree(first.number, figure.number)
            ):
                raise UnclearError(
                    f"{figure.where}: {variant or 'the table'} has a second {figure.statistic} on {problem}, "
                    f"after {first.where}. Delete one, or tell them apart by a column named variant or dim.",
                    _ways_apart(first, figure),
                )
            if _rounding(figure.number) < _rounding(first.number):
                known[figure.statistic] = figure
        if "mean" not in known:
            raise _without_mean(same[0])
        kind = next((figure.kind for figure in same if figure.kind), None)
        numbers = {statistic: float(figure.number) for statistic, figure in known.items()}
        summary = {"runs": same[0].runs, "of": kind, **numbers, "rounding": _rounding(known["mean"].number)}
        file = known["mean"].table.sheet.path
        reading = Reading(same[0].where, variant, problem, dim, summary, quoted=True, unstated=not kind)
        readings.append(replace(reading, file=file, suite=same[0].suite))
    return readings


def _agree(first: Decimal, second: Decimal) -> bool:
    """Whether they are equal, or one is the other with fewer digits."""
    slacks = _rounding(first), _rounding(second)
    return first == second or (slacks[0] != slacks[1] and abs(float(first) - float(second)) <= max(slacks))


def _ways_apart(first: Figure, second: Figure) -> dict[str, list[str]]:
    """Two figures for one cell may differ by file, or by a column with no role. Or one is no result."""
    table = second.table
    if first.table.sheet.path != table.sheet.path:
        return BY_FILE
    ways = {}
    if first.table.titles[first.column] != table.titles[second.column]:
        for other in (first, second):
            condition = f"If '{other.table.titles[other.column]}' is not the {other.statistic}"
            ways[condition] = other.table.argument("ignore", other.column)
        return ways
    for column, texts in enumerate(table.texts):
        values = {text for text in texts if not is_absent(text)}
        if column in table.claimed or column == second.column or len(values) < 2:
            continue
        if values <= names.USUAL_DIMENSIONS and "dim" not in table.columns and not table.context.dim:
            ways[f"If column {column + 1} is the dimension"] = table.argument("dim", column)
        is_setting = len(values) <= _MOST_SETTINGS and 2 * len(values) <= len(texts)
        if is_setting or (any(map(names.is_algorithm, values)) and not any(map(is_figure, values))):
            ways |= table.way_to_add_to_name(column)
    return ways


def _without_mean(figure: Figure) -> InputError:
    table, (variant, problem, _) = figure.table, figure.cell
    message = f"{figure.where}: {variant or 'the row'} has no mean on {problem}"
    if figure.statistic not in table.context.statistics or "statistic" in table.columns:
        return InputError(f"{message}. Fill it in.")
    columns = [
        c for c in range(table.width) if c not in table.claimed and any(map(is_figure, table.texts[c]))
    ]
    return UnclearError(
        f"{message}: going by the table's title or name, its figure is the {figure.statistic}. Import the "
        "means with it.",
        {"To take these as means": table.arguments("mean", columns)},
    )


def _rounding(mean: Decimal) -> float:
    """Half a unit in the last printed place. A paper's 0 is a result, and no rounding."""
    if not mean or not math.isfinite(mean):
        return 0.0
    return float(Decimal(5).scaleb(int(mean.as_tuple().exponent) - 1))
