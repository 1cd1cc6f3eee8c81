"""What the columns of other programs' tables are called."""

import re
from collections.abc import Sequence

_NAMES = {
    "variant": "variant, algorithm, algorithms, alg, algo, method, optimizer, optimiser, solver, label",
    "problem": "problem, problems, function, functions, func, fun, fn, benchmark, test function, "
    "function no, func no, function id, func num, fid",
    "dim": "dim, d, dims, dimension, dimensions",
    "run": "run, trial, repetition, rep, run id, run no, run number",
    "error": "error, err, final error, best error",
    "best": "best, value, best value, final value, objective, objective value, fitness, best fitness, fbest, "
    "best score, best cost",
    "evals": "evals, evaluations, fes, nfe, nfev",
    "runs": "runs, trials, number of runs",
    "maximize": "maximize, maximise",
    **{name: name for name in ("violation", "success", "cycles", "stop", "status", "message")},
    **{name: name for name in ("success_evals", "success_cycle", "best_evals")},
}
_STATISTICS = {
    "mean": "mean, avg, average, ave, me, mean sd, mean std, mean std dev, mean stdev",
    "sd": "sd, std, stdev, std dev, st dev, standard deviation",
    "median": "median",
    "best": "best, min",
    "worst": "worst, max",
}
_PERHAPS_PROBLEM = ("f", "no")  # elsewhere these head the objective value, or count the rows
_KINDS = {"error": "error", "errors": "error", "value": "best", "values": "best", "fitness": "best"}


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W_]+", heading.casefold())


def _index(names: dict[str, str]) -> dict[str, str]:
    return {"".join(_words(spelling)): name for name, known in names.items() for spelling in known.split(",")}


_ROLE_OF, _STATISTIC_OF = _index(_NAMES), _index(_STATISTICS)


def roles(headings: Sequence[str]) -> list[str | None]:
    """What each column holds, in the terms of a stored record. A checkpoint's is like `error_at_1000`."""
    names = ["".join(_words(heading)) for heading in headings]
    found = [_ROLE_OF.get(name) for name in names]
    for column, name in enumerate(names):
        if mark := re.fullmatch(r"(best|error|violation)at(\d{1,15})", name):
            found[column] = f"{mark[1]}_at_{mark[2]}"
    for name in _PERHAPS_PROBLEM:
        if "problem" not in found and name in names:
            found[names.index(name)] = "problem"
    return found


def statistic(text: str) -> str | None:
    """The statistic that a heading or a row's label names, such as "sd" for "Std. Dev." or "SD of error"."""
    return _STATISTIC_OF.get("".join(word for word in _words(text) if word not in _KINDS and word != "of"))


def kind(text: str) -> str | None:
    """Whether a statistic is said to be of the "error" or of the "best" value."""
    return next((_KINDS[word] for word in _words(text) if word in _KINDS), None)


def named_statistic(heading: str) -> tuple[str, str] | None:
    """The algorithm and the statistic of a heading such as "jSO mean" or "SD (jSO)"."""
    for gap in re.finditer(r"[\s_:(]+", heading):
        before, after = heading[: gap.start()], heading[gap.end() :].removesuffix(")" * ("(" in gap[0]))
        for name, rest in ((before, after), (after, before)):
            if name and statistic(rest) and not statistic(name):
                return name, rest
    return None


def header_score(cells: Sequence[str]) -> int:
    """How many known headings a row has. A header has one for the problem, and something beside it."""
    found = roles(cells[:200])
    if "problem" not in found or len(cells) < 2:
        return 0
    return sum(bool(role or statistic(cell)) for role, cell in zip(found, cells, strict=False))
