"""The one check of the tidy table, whatever layouts it came from. It settles what the files left open."""

import math
import re
from statistics import fmean

from abcx.competitions import FLOOR
from abcx.errors import InputError
from abcx.exchange.importing.tidy import Account, Finding, Options, UnclearError, few, grouped

_LEVELS = ("best", "median", "worst", "mean")
_CLEARLY_NEGATIVE = -1e-3  # an error above this may come of a rounded optimum
_CLASSIC_FUNCTIONS = 23  # the longest numbered suite in common use that has negative optima


def checked(findings: list[Finding], options: Options, account: Account) -> list[Finding]:
    _require_names(findings, options, account)
    _unify_spelling(findings, account)
    _settle_numbering(findings, options, account)
    _settle_kinds(findings, options, account)
    for finding in findings:
        _check_figures(finding)
    findings = _without_redundant_summaries(findings, account)
    for members in grouped(
        findings, lambda finding: (finding.variant, finding.problem, finding.dim)
    ).values():
        _refuse_repeats(members)
    _refuse_mixtures(findings)
    _remark_on_runs(findings, options, account)
    return findings


def outcomes(finding: Finding) -> set[str]:
    """Whether a finding can be read as an "error", as a "best" value, or as either."""
    if finding.quoted:
        return {finding.figures["of"]} if finding.figures["of"] else {"error", "best"}
    return finding.figures.keys() & {"error", "best"}


def _require_names(findings: list[Finding], options: Options, account: Account) -> None:
    """--dim and --label serve where the files are silent. If all have one name, --label replaces it."""
    unnamed = [finding for finding in findings if finding.variant is None]
    undimensioned = [finding for finding in findings if finding.dim is None]
    lacks, arguments = {}, []
    if unnamed and not options.label:
        lacks["nothing says whose result this is, so give --label"] = unnamed[0].where
        arguments += ["--label", "NAME"]
    if undimensioned and not options.dim:
        lacks["nothing says what the dimension is, so give --dim"] = undimensioned[0].where
        arguments += ["--dim", "N"]
    if lacks:
        raise UnclearError(f"{next(iter(lacks.values()))}: {'; and '.join(lacks)}.", {"That is": arguments})
    names = list(dict.fromkeys(finding.variant for finding in findings))
    if options.label and not unnamed and len(names) > 1:
        raise InputError(
            f"--label gives one name, but the files have {names[0]} and {names[1]}. Leave it out, and use "
            "--rename of `abcx report`."
        )
    for finding in (unnamed or findings) if options.label else ():
        finding.variant = options.label
    for finding in undimensioned:
        finding.dim = options.dim
    others = [finding for finding in findings if options.dim not in (None, finding.dim)]
    if len(others) == len(findings):
        raise InputError(
            f"{others[0].where}: the dimension is {others[0].dim}, but --dim is {options.dim}. Leave out "
            "--dim."
        )
    if others:
        account.remark(
            f"--dim holds only where the files give none: {others[0].where} is at D={others[0].dim}."
        )


def _unify_spelling(findings: list[Finding], account: Account) -> None:
    """Letter case tells algorithms apart, as MeABC from MEABC, but not problems."""
    problems: dict[str, str] = {}
    for finding in findings:
        finding.problem = problems.setdefault(finding.problem.casefold(), finding.problem)
    variants = dict.fromkeys(str(finding.variant) for finding in findings)
    for same in grouped(variants, str.casefold).values():
        if len(same) > 1:
            account.remark(f"{' and '.join(same)} differ only in letter case, and are kept apart.")


def _numbered(problem: str) -> tuple[str, int] | None:
    match = re.fullmatch(r"(?:(.+)/)?f(\d{1,6})", problem)
    return (match[1] or "", int(match[2])) if match else None


def _settle_numbering(findings: list[Finding], options: Options, account: Account) -> None:
    """CEC 2017 withdrew F2, and CEC 2024 and many papers close the gap. abcx keeps the official numbers."""
    for members in grouped(findings, lambda finding: finding.variant).values():
        suites: dict[str, dict[int, list[Finding]]] = {}
        for problem, same in grouped(members, lambda finding: finding.problem).items():
            if found := _numbered(problem):
                suite = "cec2024" if found[0] == "cec2017" and options.suite == "cec2024" else found[0]
                suites.setdefault(suite, {}).setdefault(found[1], []).extend(same)
        _renumber(suites.get("cec2024", {}), account)
        official, bare = suites.get("cec2017", {}), suites.get("", {})
        if {2, 29} <= official.keys() and 30 not in official:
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


def _renumber(functions: dict[int, list[Finding]], account: Account) -> None:
    for number, same in functions.items():
        if not 1 <= number <= 29:
            raise UnclearError(
                f"{same[0].where}: this is function {number}, but CEC 2024's run from 1 to 29.",
                {"If they have CEC 2017's official numbers": ["--suite", "cec2017"]},
            )
        for finding in same:
            finding.problem = f"cec2017/f{number + 1 if number > 1 else 1}"
        account.remark("CEC 2024's F2 to F29 are stored under their official numbers, cec2017/f3 to f30.")


def _least(finding: Finding) -> float:
    return min(finding.figures.get(name, math.inf) for name in (_LEVELS if finding.quoted else ("error",)))


def _settle_kinds(findings: list[Finding], options: Options, account: Account) -> None:
    """Figures that no heading calls errors or values are errors, unless --values or their sign says not."""
    unstated = [finding for finding in findings if finding.unstated]
    negative = next((finding for finding in unstated if _least(finding) < _CLEARLY_NEGATIVE), None)
    numbered = filter(None, map(_numbered, {finding.problem for finding in unstated}))
    if any(suite.startswith("cec") or number > _CLASSIC_FUNCTIONS for suite, number in numbered):
        negative = None
    if negative and not options.values:
        account.remark(f"A figure is negative ({negative.where}), so all are taken as objective values.")
    for finding in findings:
        if finding.quoted and (options.values or (negative and finding.unstated)):
            finding.figures["of"] = "best"
        elif finding.unstated and (options.values or negative):
            for figures in (finding.figures, *finding.figures.get("checkpoints", ())):
                figures["best"] = figures.pop("error")
    if unstated and not negative and not options.values:
        account.remark(
            "The figures are taken as errors where there is an optimum. For objective values, add --values."
        )
        optima = [
            (f, 100 * n[1])
            for f in unstated
            if (n := _numbered(f.problem)) and n[0] in ("cec2017", "cec2014", "")
        ]
        if len({optimum for _, optimum in optima}) > 3 and all(_least(f) >= optimum for f, optimum in optima):
            account.remark(
                "Warning: none is below 100 times its function's number, so they look like CEC's objective "
                "values."
            )


def _check_figures(finding: Finding) -> None:
    """A value may pass its optimum by rounding, which abcx counts as an error of 0."""
    figures = finding.figures
    for name, noun in (("sd", "SD"), ("violation", "violation")):
        if figures.get(name, 0) < 0:
            raise InputError(
                f"{finding.where}: the {noun} is {figures[name]:g}, but is never negative. Correct it."
            )
    errors = ("error",) if not finding.quoted else () if figures["of"] == "best" else _LEVELS
    for name in (name for name in errors if name in figures):
        if figures[name] < -FLOOR:
            message = (
                f"{finding.where}: the error is {figures[name]:g}, but an error is never negative. "
                "If these are objective values,"
            )
            if finding.quoted or finding.unstated:
                raise UnclearError(f"{message} add --values.", {"That is": ["--values"]})
            raise InputError(f"{message} name the column best, or give --column best=HEADING.")
        figures[name] = max(figures[name], 0.0) + 0.0


def _without_redundant_summaries(findings: list[Finding], account: Account) -> list[Finding]:
    """A folder or a workbook often has both the runs and their summary."""
    runs = grouped((f for f in findings if not f.quoted), lambda f: (f.variant, f.problem, f.dim))
    kept = []
    for finding in findings:
        same = runs.get((finding.variant, finding.problem, finding.dim)) if finding.quoted else None
        if same and any(_has_mean(same, measure, finding) for measure in ("error", "best")):
            account.pass_over("its runs are here too", "summary in", finding.file)
        else:
            kept.append(finding)
    return kept


def _has_mean(runs: list[Finding], measure: str, summary: Finding) -> bool:
    results = [run.figures[measure] for run in runs if measure in run.figures]
    if not results or not all(map(math.isfinite, results)):
        return False
    slack = 2 * summary.figures["rounding"] + FLOOR
    return math.isclose(
        fmean(n / 1e6 for n in results) * 1e6, summary.figures["mean"], rel_tol=1e-3, abs_tol=slack
    )


def _refuse_repeats(members: list[Finding]) -> None:
    seen: dict[object, Finding] = {}
    for finding in (finding for finding in members if finding.quoted or finding.run is not None):
        if (first := seen.setdefault(finding.run, finding)) is not finding:
            what, other = ("a summary", "variant") if finding.quoted else ("this run", "run or variant")
            raise InputError(
                f"{finding.where}: {finding.variant} on {finding.problem} at D={finding.dim} has {what} "
                f"already, at {first.where}. Delete one, or give it another {other}."
            )


def _refuse_mixtures(findings: list[Finding]) -> None:
    firsts: dict[str | None, Finding] = {}
    shared: dict[tuple[str, int | None], set[str]] = {}
    for finding in findings:
        first = firsts.setdefault(finding.variant, finding)
        if first.quoted != finding.quoted:
            raise InputError(
                f"{finding.where}: {first.variant} has both single runs and a summary (see {first.where}). "
                "Import only the runs, or give the two different names."
            )
        if finding.figures.get("status") != "failed":
            has = shared.setdefault((finding.problem, finding.dim), outcomes(finding))
            has &= outcomes(finding)
            if not has:
                raise InputError(
                    f"{finding.where}: {finding.problem} has errors in some rows and objective values in "
                    "others, and its optimum is not known here. Give all in one way, or import them into two "
                    "folders."
                )


def _remark_on_runs(findings: list[Finding], options: Options, account: Account) -> None:
    if any(finding.quoted and finding.figures["runs"] is None for finding in findings):
        account.remark(
            "Without the number of runs, a summary gets no test. Give --runs, or a column named runs."
        )
    cells = grouped((f for f in findings if not f.quoted), lambda f: (f.variant, f.problem, f.dim))
    sizes = sorted({len(members) for members in cells.values()})
    if options.runs and sizes and sizes != [options.runs]:
        account.remark(
            f"Warning: --runs is {options.runs}, but the files' cells have {few(list(map(str, sizes)))}."
        )
