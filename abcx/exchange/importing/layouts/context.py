"""What titles, dividers, captions and the names of files and sheets say of the rows under them."""

import re
from dataclasses import dataclass, replace

from abcx.exchange.importing import headings, names, paths
from abcx.exchange.importing.files.sheet import Sheet
from abcx.exchange.importing.tidy import ONE_PROBLEM, Options
from abcx.report.captions import SUITE_TITLES

_SAYS_ALGORITHM = re.compile(
    r"(?i)[#%\s]*(?:algorithm|method|optimi[sz]er|solver)(?:\s*[:=]\s*|\s(?=\S+$))(.+)"
)
_SMALLEST_NAMED = 10  # against --dim, d2.csv or table_3d.csv is no statement of a dimension
_OF_RESULTS = re.compile(r"\b(means?|average|errors?|fitness|objective|sd|std)\b")
_OF_TIMES = re.compile(r"(?<![\w-])((run|cpu)?time|runtimes|timings?|complexity|success[ -]?rates?)(?![\w-])")
_OF_TESTS = re.compile(r"\b(rank(s|ing|-?sum)?|p[ -]?val(ues?)?|wilcoxon|friedman|t[ -]?test|times)(?![\w-])")
_RUNS = re.compile(r"(?<![\d.,])(\d{1,6}) (?:independent )?(?:runs|trials)\b")


@dataclass(frozen=True)
class Context:
    """It holds where no column says otherwise. `kind` is "error" or "best".

    `statistics` are those that the nearest title to name any has named.
    `run` is the number of the one run that a file's name says it holds.
    A caption's `suite` joins the problems' names. A `titled_suite`, from a title or a file's name, does not.
    """

    variant: str | None = None
    problem: str | None = None
    dim: int | None = None
    suite: str | None = None
    runs: int | None = None
    statistics: tuple[str, ...] = ()
    kind: str | None = None
    titled_suite: str | None = None
    run: int | None = None

    @property
    def any_suite(self) -> str | None:
        return self.suite or self.titled_suite


def of_sheet(sheet: Sheet, options: Options) -> Context:
    variant, problem, dim, run = paths.in_path(sheet.path)
    if options.dim and dim and dim < _SMALLEST_NAMED:
        dim = None
    if dim is None and not options.dim:
        dim = next(filter(None, map(names.dimension_in, sheet.path.parts[-2:-4:-1])), None)
    context = Context(
        None if options.label else variant,
        problem,
        dim,
        statistics=tuple(headings.mentioned(sheet.path.stem)),
        kind=headings.kind(sheet.path.stem),
        titled_suite=names.suite_in(sheet.path.stem),
        run=run,
    )
    if sheet.title and not sheet.delimiter:
        context = under(context, sheet.title)
    context = replace(context, kind=headings.kind(sheet.title) or context.kind, **sheet.stated)
    for heading in sheet.outline:  # a section's words name no algorithm for certain
        context = replace(under(context, heading), variant=context.variant, statistics=context.statistics)
    if sheet.caption:
        own = next((suite for suite, title in SUITE_TITLES.items() if f"({title}" in sheet.caption), None)
        context = replace(
            under(context, sheet.caption),
            suite=own or names.suite_in(sheet.caption),
            runs=_runs_in(f"{sheet.caption} {sheet.notes}"),
        )
    if "file" in options.headings("problem"):
        title = _own_title(sheet) or (not options.several_files and sheet.caption[:100]) or sheet.path.stem
        words = [word for word in names.without_dimension(title).split("_") if word != variant]
        return replace(context, problem="_".join(words) or title)
    return replace(context, problem=options.problem or context.problem)


def _runs_in(text: str) -> int | None:
    stated = set(map(int, _RUNS.findall(text.lower())))
    return (stated.pop() or None) if len(stated) == 1 else None


def _own_title(sheet: Sheet) -> str:
    """That of a workbook's sheet, unless it is such as Sheet1."""
    return "" if sheet.delimiter or names.is_plain(sheet.title) else sheet.title


def way_to_name_problem(sheet: Sheet, options: Options) -> dict[str, list[str]]:
    if options.several_files or _own_title(sheet):
        return {"If each file or sheet is named after its problem": ["--column", "problem=file"]}
    ways = {"If all is on one problem": ["--column", f"problem={ONE_PROBLEM}PROBLEM"]}
    if sheet.caption:
        ways["To name each table's problem by its caption"] = ["--column", "problem=file"]
    return ways


def under(context: Context, title: str) -> Context:
    """The context below a title."""
    if names.dimensions_in(title):
        context = replace(context, dim=names.dimension_in(title))
    if statistics := headings.mentioned(title):
        context = replace(context, statistics=tuple(statistics))
    if suite := names.suite_in(title):
        context = replace(context, titled_suite=suite)
    if runs := _runs_in(title):
        context = replace(context, runs=runs)
    rest = names.without_dimension(title).strip("#%:=-* ")
    if said := _SAYS_ALGORITHM.fullmatch(rest):
        return replace(context, variant=names.name(said[1], "algorithm"))
    number = re.sub(r"(?i)^(function|problem)\s*[:=]\s*", "", rest)
    if names.is_numbered(rest) or (number != rest and 0 < len(number) < 50):
        return replace(context, problem=number)
    if " " not in rest and names.is_problem(rest):
        return replace(context, problem=rest)
    if " " not in rest and len(rest) < 50 and names.is_algorithm(rest):
        return replace(context, variant=rest)
    return replace(context, problem=names.problem_in(title) or context.problem)


def other_measure(sheet: Sheet, titles: str, *, with_sd: bool = False) -> str | None:
    """The words, if any, that say that a table is of times, ranks or tests. The nearest words decide.

    A table `with_sd` holds no ranks or p-values, though its caption may name the test behind its marks.
    """
    for text in (titles, sheet.caption, sheet.title, sheet.path.stem):
        words = " ".join(re.findall(r"[a-z-]+", text[:1000].lower()))
        words = re.sub(r"\b(mean|average|avg) (?=(\w+ )?(rank|\w*time))", "", words)
        if _OF_RESULTS.search(words):
            return None
        if _OF_TIMES.search(words) or (not with_sd and _OF_TESTS.search(words)):
            return text
    return None
