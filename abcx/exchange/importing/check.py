"""The one check of the tidy table, whatever layouts it came from. It settles what the files left open."""

import math
from statistics import fmean

from abcx.competitions import FLOOR
from abcx.errors import InputError
from abcx.exchange.importing import kinds
from abcx.exchange.importing.names import OPFUNU_2017, official_number
from abcx.exchange.importing.tidy import (
    BY_FILE,
    CERTAIN,
    NO_DIMENSION,
    Account,
    Options,
    Reading,
    UnclearError,
    by_cell,
    few,
    grouped,
    numbered,
)


def checked(readings: list[Reading], options: Options, account: Account) -> list[Reading]:
    _require_names(readings, options, account)
    _unify_spelling(readings, account)
    _settle_suites(readings, options, account)
    kinds.settle(readings, options, account)
    _settle_numbering(readings, options, account)
    for reading in readings:
        _refuse_negative_sizes(reading)
    readings = _without_redundant_summaries(readings, account)
    for members in by_cell(readings).values():
        _refuse_repeats(members)
    _refuse_mixtures(readings)
    _warn_of_order(readings, account)
    _remark_on_runs(readings, options, account)
    return readings


def outcomes(reading: Reading) -> set[str]:
    """Whether a reading can be read as an "error", as a "best" value, or as either."""
    if reading.quoted:
        return {reading.figures["of"]} if reading.figures["of"] else {"error", "best"}
    return reading.figures.keys() & {"error", "best"}


def _require_names(readings: list[Reading], options: Options, account: Account) -> None:
    """--dim and --label serve where the files are silent. If all have one name, --label replaces it."""
    unnamed = [reading for reading in readings if reading.variant is None]
    undimensioned = [reading for reading in readings if reading.dim is None]
    lacks, arguments = {}, []
    if unnamed and not options.label:
        lacks["nothing says whose result this is, so give --label"] = unnamed[0].where
        arguments += ["--label", "NAME"]
    if undimensioned and not options.dim:
        lacks[NO_DIMENSION] = undimensioned[0].where
        arguments += ["--dim", "N"]
    if lacks:
        ways = {CERTAIN: arguments}
        if "--label" in arguments and _may_be_rivals(readings):
            ways = BY_FILE | {"If all that lack a name are one algorithm's": arguments}
        raise UnclearError(f"{next(iter(lacks.values()))}: {'; and '.join(lacks)}.", ways)
    names = list(dict.fromkeys(reading.variant for reading in readings))
    if options.label and not unnamed and len(names) > 1:
        raise UnclearError(
            f"--label gives one name, but the files have {names[0]} and {names[1]}. Leave it out, and use "
            "--rename of `abcx report`.",
            {CERTAIN: ["--label", ""]},
        )
    for reading in (unnamed or readings) if options.label else ():
        reading.variant = options.label
    for reading in undimensioned:
        reading.dim = options.dim
    others = [reading for reading in readings if options.dim not in (None, reading.dim)]
    if len(others) == len(readings):
        raise UnclearError(
            f"{others[0].where}: the dimension is {others[0].dim}, but --dim is {options.dim}. Leave out "
            "--dim.",
            {CERTAIN: ["--dim", ""]},
        )
    if others:
        account.remark(
            f"--dim holds only where the files give none: {others[0].where} is at D={others[0].dim}."
        )


def _may_be_rivals(readings: list[Reading]) -> bool:
    """Whether several files have results on one problem."""
    cases = grouped(readings, lambda reading: (reading.problem, reading.dim))
    return any(len({reading.file for reading in same}) > 1 for same in cases.values())


def _unify_spelling(readings: list[Reading], account: Account) -> None:
    """Letter case tells algorithms apart, as MeABC from MEABC, but not problems."""
    problems: dict[str, str] = {}
    for reading in readings:
        reading.problem = problems.setdefault(reading.problem.casefold(), reading.problem)
    variants = dict.fromkeys(str(reading.variant) for reading in readings)
    for same in grouped(variants, str.casefold).values():
        if len(same) > 1:
            account.remark(f"{' and '.join(same)} differ only in letter case, and are kept apart.")


def _settle_suites(readings: list[Reading], options: Options, account: Account) -> None:
    """A file that says CEC 2017 may be numbered as --suite cec2024 says."""
    strangers: dict[str, None] = {}
    for reading in readings:
        if options.suite == "cec2024":
            reading.problem = reading.problem.replace("cec2017/", "cec2024/")
        suite, _, name = reading.problem.partition("/")
        if name and suite in kinds.OPTIMA and not numbered(reading):
            strangers[name] = None
        if name or not numbered(reading):
            reading.suite = None
        elif reading.suite:
            account.remark(
                f"A title or name says CEC {reading.suite[3:]}, so reports join these to no other suite."
            )
    if strangers:
        account.remark(
            f"Warning: CEC's functions go by number, so no optimum is known for {few(list(strangers), 3)}, "
            "and no report will match them. Name them F1, F2 and so on."
        )


def _settle_numbering(readings: list[Reading], options: Options, account: Account) -> None:
    """CEC 2017 withdrew F2, and CEC 2024 and many papers close the gap. abcx keeps the official numbers."""
    for members in grouped(readings, lambda reading: reading.variant).values():
        suites: dict[str, dict[int, list[Reading]]] = {}
        for same in grouped(members, lambda reading: reading.problem).values():
            if found := numbered(same[0]):
                suite = "cec2024" if found[0] == OPFUNU_2017 else found[0]
                suites.setdefault(suite, {}).setdefault(found[1], []).extend(same)
        _renumber(suites.get("cec2024", {}), account)
        official, bare = suites.get("cec2017", {}), suites.get("", {})
        if {2, 29} <= official.keys() and 30 not in official and not official[2][0].suite:
            raise UnclearError(
                f"{official[2][0].where}: the functions run from 1 to 29, but CEC 2017's are 1 and 3 to 30. "
                "If these numbers are official, leave out F2.",
                {"If they were renumbered without F2": ["--suite", "cec2024"]},
            )
        gap = 2 not in official and {1, 3} <= official.keys()
        doubted = 2 in official or not (options.suite or gap)
        if doubted and 30 not in official and max(official, default=1) > 1:
            account.remark(
                "Warning: these are taken to have CEC 2017's official numbers, 1 and 3 to 30, but nothing "
                "shows it. If they are numbered 1 to 29, add --suite cec2024."
            )
        if 2 in bare and max(bare) < 30:
            account.remark(
                "Warning: if these are CEC 2017's functions numbered 1 to 29, add --suite cec2024, or a "
                "report will match them one function off."
            )


def _renumber(functions: dict[int, list[Reading]], account: Account) -> None:
    for number, same in functions.items():
        if not 1 <= number <= 29:
            raise UnclearError(
                f"{same[0].where}: this is function {number}, but CEC 2024's run from 1 to 29.",
                {"If they have CEC 2017's official numbers": ["--suite", "cec2017"]},
            )
        for reading in same:
            reading.problem, reading.suite = f"cec2017/f{official_number(number)}", None
        account.remark(
            "CEC 2024 and opfunu close CEC 2017's gap at F2. Their F2 to F29 are stored under the official "
            "numbers, cec2017/f3 to f30."
        )


def _warn_of_order(readings: list[Reading], account: Account) -> None:
    """A mean outside its runs' range shows swapped columns, or a misprint, which papers do have."""
    for reading in readings:
        figures = reading.figures
        if reading.quoted and {"best", "worst"} <= figures.keys():
            least, most = sorted([figures["best"], figures["worst"]])
            slack = 2 * figures["rounding"] + abs(figures["mean"]) / 100 + FLOOR
            if not least - slack <= figures["mean"] <= most + slack:
                account.remark(f"Warning: at {reading.where} the mean is not between the best and the worst.")
                return


def _refuse_negative_sizes(reading: Reading) -> None:
    for name, noun in (("sd", "SD"), ("violation", "violation")):
        if (size := reading.figures.get(name, 0)) < 0:
            raise InputError(f"{reading.where}: the {noun} is {size:g}, but is never negative. Correct it.")


def _without_redundant_summaries(readings: list[Reading], account: Account) -> list[Reading]:
    """A folder or a workbook often has both the runs and their summary."""
    runs = by_cell(reading for reading in readings if not reading.quoted)
    kept = []
    for reading in readings:
        same = runs.get(reading.cell) if reading.quoted else None
        if same and any(_has_mean(same, measure, reading) for measure in ("error", "best")):
            account.pass_over("its runs are here too", "summary in", reading.file.name)
        else:
            kept.append(reading)
    return kept


def _has_mean(runs: list[Reading], measure: str, summary: Reading) -> bool:
    results = [run.figures[measure] for run in runs if measure in run.figures]
    if not results or not all(map(math.isfinite, results)):
        return False
    slack = 2 * summary.figures["rounding"] + FLOOR
    return math.isclose(
        fmean(n / 1e6 for n in results) * 1e6, summary.figures["mean"], rel_tol=1e-3, abs_tol=slack
    )


def _refuse_repeats(members: list[Reading]) -> None:
    seen: dict[object, Reading] = {}
    for reading in (reading for reading in members if reading.quoted or reading.run is not None):
        if (first := seen.setdefault(reading.run, reading)) is not reading:
            what, other = ("a summary", "variant") if reading.quoted else ("this run", "run or variant")
            apart = first.file != reading.file
            remedy = "Import only one of the files" if apart else "Delete one"
            raise UnclearError(
                f"{reading.where}: {reading.variant} on {reading.problem} at D={reading.dim} has {what} "
                f"already, at {first.where}. {remedy}, or give it another {other}.",
                BY_FILE if apart else {},
            )


def _refuse_mixtures(readings: list[Reading]) -> None:
    firsts: dict[str | None, Reading] = {}
    shared: dict[tuple[str, int | None], set[str]] = {}
    for reading in readings:
        first = firsts.setdefault(reading.variant, reading)
        if first.quoted != reading.quoted:
            raise InputError(
                f"{reading.where}: {first.variant} has both single runs and a summary (see {first.where}). "
                "Import only the runs, or give the two different names."
            )
        if reading.figures.get("status") != "failed":
            has = shared.setdefault((reading.problem, reading.dim), outcomes(reading))
            has &= outcomes(reading)
            if not has:
                raise UnclearError(
                    f"{reading.where}: {reading.problem} has errors in some rows and objective values in "
                    "others, and its optimum is not known here. Give all in one way, or import them into two "
                    "folders.",
                    {"If all are objective values": ["--values"], "If all are errors": ["--errors"]},
                )


def _remark_on_runs(readings: list[Reading], options: Options, account: Account) -> None:
    if any(reading.quoted and reading.figures["runs"] is None for reading in readings):
        account.remark(
            "Without the number of runs, a summary gets no test. Give --runs, or a column named runs."
        )
    cells = by_cell(reading for reading in readings if not reading.quoted)
    sizes = sorted({len(members) for members in cells.values()})
    if options.runs and sizes and sizes != [options.runs]:
        account.remark(
            f"Warning: --runs is {options.runs}, but the files' cells have {few(list(map(str, sizes)))}."
        )
