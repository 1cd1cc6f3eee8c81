"""Chooses the reader for each table of a file."""

import re
import shlex
from dataclasses import replace
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.files.sheet import CONTINUED, Row, Sheet
from abcx.exchange.importing.layouts import advice, context, matrices, summaries
from abcx.exchange.importing.layouts.blocks import Block, blocks
from abcx.exchange.importing.layouts.columns import Columns, mean_columns, run_columns, summary_columns
from abcx.exchange.importing.layouts.context import Context
from abcx.exchange.importing.layouts.headed import HeadedTable
from abcx.exchange.importing.layouts.matrices import numeric, protocols
from abcx.exchange.importing.layouts.meanings import Meaning, meanings
from abcx.exchange.importing.layouts.of_runs import crossed, generations, runs
from abcx.exchange.importing.layouts.roles import matching
from abcx.exchange.importing.numbers import Numbers, is_figure, is_number
from abcx.exchange.importing.tidy import (
    BY_FILE,
    KEYWORDS,
    Account,
    NoResultsError,
    Options,
    Reading,
    UnclearError,
)

_WIDEST_TABLE = 9
_FACTOR = re.compile(
    r"[(\[] ?[x*\xd7] ?(10[-^\d\u2212\u2070-\u207b\xb9\xb2\xb3]+|1e[-+]?\d+) ?[)\]]|^1\.0e[-+]\d+ \*$"
)


class SheetReader:
    """Collects the runs and the figures of summaries in an import's sheets."""

    def __init__(self, options: Options, account: Account) -> None:
        self._options, self._account = options, account
        self._runs: list[Reading] = []
        self._figures: list[summaries.Figure] = []
        self.headings: dict[str, list[str]] = {}  # of each sheet's last table
        self.header_rows: set[tuple[str, int]] = set()  # each by its sheet's name and its number
        self._first_files: dict[object, Path] = {}  # for each cell whose algorithm a path names
        self._unused: set[str] = set()  # of this sheet's headings
        self.matched: set[str] = set(KEYWORDS)  # of the headings that --column names

    def readings(self) -> list[Reading]:
        """Where titles name several suites, those tell the problems apart."""
        runs, figures = self._runs, self._figures
        if len({*(run.suite for run in runs), *(figure.suite for figure in figures)} - {None}) > 1:
            runs = [replace(run, problem=names.problem(run.problem, run.suite)) for run in runs]
            figures = [
                each._replace(cell=(each.cell[0], names.problem(each.cell[1], each.suite), each.cell[2]))
                for each in figures
            ]
        return runs + summaries.gathered(figures)

    def read(self, sheet: Sheet) -> None:
        self._unused, before = set(), len(self._runs)
        self.matched.add(sheet.title)
        self._read_sheet(sheet)
        _refuse_factors(sheet, self._unused)
        for run in self._runs[before:]:
            run.file = sheet.path
        self._refuse_namesakes(sheet, self._runs[before:])

    def _refuse_namesakes(self, sheet: Sheet, runs: list[Reading]) -> None:
        """ABC_old_F1.csv and ABC_new_F1.csv both name ABC, but may hold two algorithms."""
        variant = paths.in_path(sheet.path).variant
        pooled = self._options.label or "file" in self._options.headings("ignore")
        in_table = "variant" in sheet.stated or "variant" in map(
            headings.role, self.headings.get(sheet.name, ())
        )
        for cell in {run.cell for run in runs if variant and run.variant == variant and not in_table}:
            first = self._first_files.setdefault(cell, sheet.path)
            if paths.free_words(first) != paths.free_words(sheet.path) and not pooled:
                raise UnclearError(
                    f"{first} and {sheet.path} both have runs of {variant} on {cell[1]}.",
                    BY_FILE | {"To pool them": ["--column", "ignore=file"]},
                )

    def _read_sheet(self, sheet: Sheet) -> None:
        options, known = self._options, context.of_sheet(sheet, self._options)
        found, matrix = blocks(sheet, options), numeric.matrix(sheet)
        if not found and not any(is_figure(cell) for row in sheet.rows for cell in row.cells):
            advice = "Save its results as CSV, with a row for each run and the columns problem and error."
            fault = f"has no figures that stand in columns. {advice}" if sheet.rows else "is empty."
            raise NoResultsError(f"{sheet.name} {fault}", {})
        by_place = any(heading.isdigit() for _, heading in options.columns)
        unnamed = not found or (
            len(found) == 1
            and max(len(row.cells) for row in found[0].header) == 1 < len(sheet.rows[-1].cells)
        )
        if matrix and not by_place and (unnamed or numeric.is_headed_by_runs(matrix)):
            self._refuse_measures(
                sheet, " ".join(row.text for row in matrix.titles), ["--column", "run=columns"]
            )
            self._read_matrix(matrix, known)
            return
        if not found:
            found = [_unheaded(sheet, options)]
        try:
            self._read_blocks(sheet, found, known)
        except NoResultsError:
            if not (matrix and paths.CEC_FILE.fullmatch(sheet.path.stem) and len(matrix.rows) in (14, 17)):
                raise
            self._read_matrix(matrix, known)

    def _read_matrix(self, matrix: numeric.Matrix, known: Context) -> None:
        """A narrow one whose axes are unclear may as well be a table that lacks its header."""
        sheet, options = matrix.sheet, self._options
        known = _with_file_name(known, sheet)
        try:
            self._runs += matrices.read(matrix, known, options, self._account)
        except numeric.AxesError as error:
            if matrix.titles or len(matrix.rows) < 2 or not 1 < len(sheet.rows[0].cells) <= _WIDEST_TABLE:
                raise
            table = HeadedTable(sheet, _unheaded(sheet, options), known, Numbers(sheet), options, Account())
            raise NoResultsError(
                f"{error} Any column can be named by its number, as in --column mean=3 --column sd=4.",
                {**error.ways, **advice.refusal(table).ways},
            ) from None

    def _read_blocks(self, sheet: Sheet, found: list[Block], known: Context) -> None:
        numbers, above = Numbers(sheet), known
        titled: dict[tuple[object, ...], str] = {}  # for a cell of unnumbered runs, the titles above it
        for block in found:
            titles = " ".join(row.text for row in block.titles).lower()
            start = (
                above
                if not titles or CONTINUED.search(titles)
                else replace(known, titled_suite=above.titled_suite)
            )
            self.header_rows.update((sheet.name, row.number) for row in block.header)
            table = HeadedTable(sheet, block, start, numbers, self._options, self._account)
            self.headings[sheet.name] = list(dict.fromkeys(filter(None, table.titles)))
            self.matched.update(table.ignored_labels)
            self.matched.update(
                heading for _, heading in self._options.columns if matching(heading, table.titles)
            )
            before = len(self._runs)
            try:
                self._read_table(table)
            except NoResultsError as error:
                if len(found) > 1 and context.other_measure(sheet, table.above) and block is not found[0]:
                    self._account.pass_over(
                        "no final results", "table at row", block.header[0].number, sheet.name
                    )
                    continue
                raise error if block is found[0] else UnclearError(str(error), error.ways) from None
            for run in self._runs[before:]:
                if run.run is None and titled.setdefault((*run.cell, run.suite), titles) != titles and titles:
                    raise InputError(
                        f"{run.where}: {run.problem} has runs under another title too, and nothing tells "
                        "them apart. Add a column named variant or dim, or delete the title."
                    )
            above = table.last_context
            used = {title for column, title in enumerate(table.titles) if column not in table.passed}
            self._unused |= set(table.titles) - used

    def _refuse_measures(self, sheet: Sheet, titles: str, lift: list[str], *, with_sd: bool = False) -> None:
        """Any --column, such as `lift`, says that the user has looked."""
        if not self._options.columns and (words := context.other_measure(sheet, titles, with_sd=with_sd)):
            message = f"{sheet.name} has no final results, going by '{words[:80]}'."
            raise NoResultsError(message, {"If it has final results": lift})

    def _read_table(self, table: HeadedTable) -> None:
        if "problem" not in table.columns and not any(map(names.is_problem, table.titles)):
            table.context = _with_file_name(table.context, table.sheet)
        if _has_problem(table, {}) and (roles := generations.roles(table)):
            table.assign(roles)
            return self._read_rows(table)
        one_outcome = table.outcomes and not any(
            len(self._options.headings(role)) > 1 for role in table.outcomes
        )
        by_hand = bool(self._options.headings("error"))
        if one_outcome and ("run" in table.columns or by_hand) and "statistic" not in table.columns:
            return self._read_rows(table)
        found, others = meanings(table)
        summary = summary_columns(table, found)
        of_runs = {} if summary else run_columns(table, found)
        columns = summary or of_runs or ({} if one_outcome else mean_columns(table, found))
        if not columns:
            spread = any(meaning.statistic in ("sd", "median", "worst") for meaning in found.values())
            if not one_outcome:
                raise advice.refusal(table)
            if spread:
                raise advice.without_means(table)
            return self._read_rows(table)
        if not _has_problem(table, columns):
            raise advice.refusal(table)
        if not any(meaning.kind for meaning in columns.values()):
            lift = (
                table.argument("problem", table.columns["problem"])
                if "problem" in table.columns
                else ["--column", "run=rows"]
            )
            self._refuse_measures(table.sheet, table.above, lift, with_sd=bool(summary))
        _refuse_strays(table, columns, found)
        count = len(self._runs) + len(self._figures)
        if of_runs:
            self._runs += crossed.read(table, columns)
        else:
            self._figures += summaries.read(table, columns, alone=not summary)
        for column in sorted(found.keys() - columns.keys() | others.keys()):
            table.pass_column(column, others.get(column) or _why_not(found[column], table, columns))
        return _require_results(table, len(self._runs) + len(self._figures) - count)

    def _read_rows(self, table: HeadedTable) -> None:
        if not _has_problem(table, {}):
            raise advice.refusal(table)
        found = runs.read(table)
        self._runs += found
        _require_results(table, len(found))


def _refuse_factors(sheet: Sheet, unused: set[str]) -> None:
    """Papers put a power of ten in a heading, and MATLAB prints one above a matrix."""
    for row in (row for row in sheet.rows if _FACTOR.search(row.text)):
        cells = list(filter(_FACTOR.search, row.cells))
        if not cells or not all(cell in unused or headings.is_measure(cell) for cell in cells):
            raise InputError(
                f"{sheet.place(row)}: it has a power of ten that multiplies other figures. Write those in "
                "full, as in 1.2e-3, and remove it."
            )


def _unheaded(sheet: Sheet, options: Options) -> Block:
    """Columns are known by their numbers. With --column problem=rows, so are the problems."""
    width = max(len(row.cells) for row in sheet.rows)
    if "rows" not in options.headings("problem"):
        return Block([], [Row(1, [""] * width)], sheet.rows)
    labels = protocols.functions(options.suite, len(sheet.rows))
    rows = [
        Row(row.number, [*row.cells, label], len(row.cells) + 1)
        for row, label in zip(sheet.rows, labels, strict=True)
    ]
    return Block([], [Row(1, [*[""] * width, "problem"])], rows)


def _require_results(table: HeadedTable, count: int) -> None:
    if not count:
        raise InputError(
            f"{table.sheet.place(table.header[-1])}: no result stands under this header, except in a row "
            "that sums up others. Check that the file was saved whole."
        )


def _with_file_name(known: Context, sheet: Sheet) -> Context:
    """Only for a table that names no problem is a file's name read as Name_function_D."""
    named = paths.CEC_FILE.fullmatch(sheet.path.stem)
    if not named or not int(named["dim"]):
        return known
    return replace(
        known, problem=known.problem or f"f{int(named['function'])}", dim=known.dim or int(named["dim"])
    )


def _has_problem(table: HeadedTable, columns: Columns) -> bool:
    across = bool(columns) and all(meaning.problem for meaning in columns.values())
    return across or "problem" in table.columns or bool(table.context.problem) or table.has_problem_dividers()


def _refuse_strays(table: HeadedTable, columns: Columns, found: Columns) -> None:
    """Fractions beside the results, under no heading that accounts for them, may be a run or an SD."""
    with_sd = {meaning.owner for meaning in columns.values() if meaning.paired or meaning.statistic == "sd"}
    owners = {meaning.name for meaning in columns.values()}
    for meaning in found.values() if any(owners) and not table.options.columns else ():
        if (
            meaning.statistic == "sd"
            and meaning.name not in owners
            and names.is_algorithm(meaning.name or "")
        ):
            raise InputError(
                f"{table.sheet.place(table.header[-1])}: {meaning.name} has an SD, but no mean. Head its "
                "column Mean."
            )
    has_sds = len(table.header) == 1 and all(meaning.owner in with_sd for meaning in columns.values())
    if has_sds or not any(table.titles):  # without a header, --column has named all that is read
        return
    of_runs = any(meaning.run is not None or meaning.problem for meaning in columns.values())
    strays = []
    for column in sorted(set(range(table.width)) - columns.keys() - table.claimed):
        unknown = of_runs and column in found and found[column].name and not found[column].statistic
        fractional = any(is_number(text) and not text.isdigit() for text in table.texts[column])
        if fractional and (unknown or not table.is_headed(column)):
            strays.append(column)
    if not strays:
        return
    ways = {}
    alternating = len(strays) == len(columns) and sorted([*columns, *strays])[1::2] == strays
    if alternating and not of_runs:
        ways["If each mean is followed by its SD"] = table.arguments("mean", columns) + table.arguments(
            "sd", strays
        )
    ways["If it has no results"] = table.arguments("ignore", strays)
    raise UnclearError(
        f"{table.sheet.place(table.header[-1])}: column {strays[0] + 1} has figures, but no heading that "
        "says what they are. Give it one.",
        ways,
    )


def _why_not(meaning: Meaning, table: HeadedTable, read: Columns) -> str:
    if meaning.run is not None:
        means = [column for column, other in read.items() if other.statistic in ("mean", None)]
        return (
            f"runs beside their mean; to store the runs, add {shlex.join(table.arguments('ignore', means))}"
        )
    if meaning.checkpoint:
        return "before the last checkpoint"
    return "a statistic that is not needed" if meaning.statistic else "not known to be results"
