"""The shapes of the CEC competitions' result files, including those of suites that abcx does not run."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from abcx.competitions import COMPETITIONS
from abcx.exchange.importing import names
from abcx.exchange.importing.tidy import Options, UnclearError

_USUAL_BUDGETS = {dim: 10_000 * dim for dim in (2, 10, 20, 30, 50, 100)}


class _Protocol(NamedTuple):
    """`budgets` are for each dimension. `counted` files end with a row of the evaluations used."""

    marks: Callable[[int, int], list[int]]
    budgets: Mapping[int, int] = _USUAL_BUDGETS
    counted: bool = False

    @property
    def rows(self) -> int:
        return len(self.marks(10, 1)) + (1 if self.counted else 0)


class Fit(NamedTuple):
    suite: str
    title: str
    budget: int
    marks: list[int]
    remarks: list[str]


def _shares(whole: int, shares: Sequence[int]) -> Callable[[int, int], list[int]]:
    return lambda _, budget: [max(budget * share // whole, 1) for share in shares]


_2017, _2022 = COMPETITIONS["cec2017"], COMPETITIONS["cec2022"]
_PROTOCOLS = {
    "cec2017": _Protocol(_2017.marks),
    "cec2022": _Protocol(_2022.marks, _2022.budgets, counted=True),
    "cec2020": _Protocol(_2022.marks, {5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000}),
    "cec2024": _Protocol(_shares(1000, range(1, 1001)), counted=True),
    "cec2021": _Protocol(_2022.marks, _2022.budgets),
    "cec2014": _Protocol(_2017.marks),
    "cec2013": _Protocol(_shares(100, (1, *range(10, 101, 10)))),
}
_TOLD_BY_SHAPE = ("cec2017", "cec2022", "cec2020", "cec2024")
_FUNCTIONS = {"cec2013": (28,), "cec2014": (30,), "cec2017": (29, 30), "cec2024": (29,), "cec2022": (12,)}
_FUNCTIONS |= dict.fromkeys(("cec2019", "cec2020", "cec2021"), (10,))


def _title(suite: str) -> str:
    return f"CEC {suite[3:]}"


def shapes(suite: str | None) -> str:
    suites = [suite] if suite in _PROTOCOLS else _TOLD_BY_SHAPE
    return ", ".join(f"{_PROTOCOLS[each].rows} for {_title(each)}" for each in suites)


def fitting(
    curves: list[list[float]], stages: list[float], path: Path, dim: int, options: Options
) -> Fit | None:
    """The competition whose file has these runs. `stages` are the numbers that label its rows, if any."""
    stated = options.suite or names.suite_in(" ".join(path.parts[-3:]))
    suites = [stated] if stated in _PROTOCOLS else []
    if options.suite == "cec2017":
        suites.append("cec2024")
    elif options.suite != "cec2022":
        suites += _TOLD_BY_SHAPE
    suite = next((each for each in suites if _has_shape(each, curves, stated=each == stated)), None)
    if suite is None or ("gnbg" in path.stem.lower() and not options.budget):
        return None
    protocol, remarks = _PROTOCOLS[suite], []
    budget = options.budget or (protocol.budgets.get(dim))
    if budget is None:
        raise UnclearError(
            f"{path}: its name gives D={dim}, which is not among those of {_title(suite)}.",
            {"With the evaluations that a run was allowed": ["--budget", "N"]},
        )
    marks = protocol.marks(dim, budget)
    if stages and not is_count(stages) and not _are_marks(stages[: len(marks)], marks):
        return None
    if suite != stated and suite == "cec2020":
        remarks.append("16 rows are taken as CEC 2020. For CEC 2021 or 2022, add --suite cec2021 or cec2022.")
    if not options.suite and suite == "cec2024":
        remarks.append("CEC 2024 numbers its functions 1 to 29. If these run to 30, add --suite cec2017.")
    return Fit(options.suite or suite, _title(suite), budget, marks, remarks)


def _has_shape(suite: str, curves: list[list[float]], *, stated: bool) -> bool:
    """Where the suite is stated, its row of evaluations may be missing."""
    protocol, rows = _PROTOCOLS[suite], len(curves[0])
    if suite == "cec2024" and rows == protocol.rows:  # as long as a curve of 1,000 iterations from its start
        whole = all(curve[-1].is_integer() and curve[-1] >= 1 for curve in curves)
        return whole and (
            any(curve[-1] > curve[-2] for curve in curves) or all(c[-1] % 10_000 == 0 for c in curves)
        )
    return rows == protocol.rows or (stated and protocol.counted and rows == protocol.rows - 1)


def is_count(stages: list[float]) -> bool:
    return bool(stages) and stages[0] in (0, 1) and stages == [stages[0] + n for n in range(len(stages))]


def _are_marks(stages: list[float], marks: list[int]) -> bool:
    """Labels may be evaluations, shares or percentages."""
    return len(stages) == len(marks) and any(
        all(
            abs(stage * marks[-1] / whole - mark) <= 1 + mark / 1000
            for stage, mark in zip(stages, marks, strict=True)
        )
        for whole in (marks[-1], 100, 1)
    )


def is_cut_short(stages: list[float], dim: int | None) -> bool:
    marks = _2017.marks(dim or 1, 10_000 * (dim or 1))
    return 4 < len(stages) < len(marks) and stages == marks[: len(stages)]


def has_size(suite: str | None, functions: int, runs: int) -> bool:
    """Whether a matrix has a suite's functions along one axis. With no suite, 51 can only be runs."""
    return functions in _FUNCTIONS[suite] if suite in _FUNCTIONS else runs == _2017.runs and functions <= 30


def functions(suite: str | None, count: int) -> list[str]:
    """The functions of a matrix that has `count` of them. CEC 2017's 29 are those without F2."""
    numbers = [1, *range(3, 31)] if suite == "cec2017" and count == 29 else range(1, count + 1)
    return [f"f{number}" for number in numbers]
