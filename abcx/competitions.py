"""The rules of the CEC 2017 and 2022 competitions: their problems' defaults, result files and timings."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

FLOOR = 1e-8  # both count an error this small as none, and stop a run there
OVERSHOOT = 1.01  # of a budget: many programs finish the generation in which it ends
TIMED_EVALUATIONS = 200_000
# Of a problem's entry: they change a search, or end it early.
_UNOFFICIAL_KEYS = ("x0", "init", "skip_repeats", "max_time", "patience", "tol")
_MEMBER = re.compile(r"(cec2017|cec2022)/f(\d+)")


class Competition(NamedTuple):
    """A result file has a row of errors for each of `marks(dim, budget)`, and a column for each run."""

    name: str
    title: str
    functions: int
    withdrawn: int | None  # the number of a function that counts in no ranking
    runs: int
    budgets: Mapping[int, int]  # for each official dimension
    marks: Callable[[int, int], list[int]]
    marks_text: str
    solved: float  # how a result file writes an error under `FLOOR`
    counts: bool  # whether its last row holds the evaluations used
    timed: int  # the number of the function on which complexity is measured
    rounds: int  # of the loop that T0 times

    @property
    def rows(self) -> int:
        return len(self.marks(10, 1)) + self.counts

    @property
    def timed_name(self) -> str:
        """Some papers close the gap that a withdrawn function left, so there the numbering is stated."""
        if self.withdrawn is None:
            return f"F{self.timed}"
        return f"F{self.timed} (in the official numbering, which skips F{self.withdrawn})"

    def checkpoints(self, dim: int, budget: int) -> tuple[int, ...]:
        """Marks are shares of the budget, so another budget has them too. In a tiny one, some coincide."""
        return tuple(sorted(set(self.marks(dim, budget))))

    def departures(self, problem: Mapping[str, Any]) -> list[str]:
        """How a manifest's problem was run otherwise than the rules say. Each completes "it has ..."."""
        found = []
        budget, official = problem["budget"], self.budgets.get(problem["dim"])
        if official is None:
            found.append(f"D = {problem['dim']}, which is not one of {', '.join(map(str, self.budgets))}")
        elif budget and budget != official:
            found.append(f"a budget of {budget:,} at D = {problem['dim']}, not {official:,}")
        if problem["cycles"]:
            found.append(f"a limit of {problem['cycles']:,} cycles")
        return found + [f"`{key}` set" for key in _UNOFFICIAL_KEYS if key in problem["definition"]]

    def facts(self) -> dict[str, str]:
        return {
            "budget": ", ".join(f"{budget:,} at D={dim}" for dim, budget in self.budgets.items()),
            "checkpoints": self.marks_text,
            "stops": f"at an error of {FLOOR:g}",
            "runs": f"{self.runs} in the competition",
        }


CEC2017 = Competition(
    "cec2017",
    "CEC 2017",
    functions=29,
    withdrawn=2,
    runs=51,
    budgets={dim: 10_000 * dim for dim in (10, 30, 50, 100)},
    marks=lambda _, budget: [max(budget * share // 100, 1) for share in (1, 2, 3, 5, *range(10, 101, 10))],
    marks_text="1%, 2%, 3% and 5% of the budget, then each tenth",
    solved=0.0,
    counts=False,
    timed=18,
    rounds=1_000_000,
)
CEC2022 = Competition(
    "cec2022",
    "CEC 2022",
    functions=12,
    withdrawn=None,
    runs=30,
    budgets={10: 200_000, 20: 1_000_000},
    # Dividing keeps whole numbers whole.
    marks=lambda dim, budget: [max(int(budget / dim ** (3 - k / 5)), 1) for k in range(16)],
    marks_text="D^(k/5 - 3) of the budget, rounded down, for k = 0 to 15",
    solved=FLOOR,
    counts=True,
    timed=1,
    rounds=200_000,
)
COMPETITIONS = {competition.name: competition for competition in (CEC2017, CEC2022)}


def member(problem: Mapping[str, Any]) -> tuple[Competition, int] | None:
    """The competition and the function's number, if a manifest's problem is one of theirs under any label."""
    definition = problem.get("definition", {})
    label = "" if "function" in definition else problem.get("stored_label", problem["label"])
    match = _MEMBER.fullmatch(definition.get("name", label))
    return (COMPETITIONS[match[1]], int(match[2])) if match else None


def is_withdrawn(problem: Mapping[str, Any]) -> bool:
    found = member(problem)
    return found is not None and found[1] == found[0].withdrawn
