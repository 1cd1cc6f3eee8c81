"""The CEC 2017 and 2022 competitions, as far as reading results needs them: result files and scores."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

FLOOR = 1e-8  # both count an error this small as none
WEIGHTS_2017 = {10: 0.1, 30: 0.2, 50: 0.3, 100: 0.4}
_MEMBER = re.compile(r"(cec2017|cec2022)/f(\d+)")
_PERCENTS_2017 = (1, 2, 3, 5, *range(10, 101, 10))


@dataclass(frozen=True)
class Competition:
    """A result file has a row of errors for each of `checkpoints(dim, budget)`, and a column for each run.

    solved: how an error under `FLOOR` is written. counts: whether a last row holds the evaluations used.
    timed: the number of the function on which complexity is measured. rounds: of the loop that T0 times.
    """

    suite: str
    title: str
    runs: int
    budgets: Mapping[int, int]
    checkpoints: Callable[[int, int], list[int]]
    solved: float
    counts: bool
    timed: int
    rounds: int

    @property
    def rows(self) -> int:
        return len(self.checkpoints(10, 1)) + self.counts


CEC2017 = Competition(
    "cec2017",
    "CEC 2017",
    runs=51,
    budgets={dim: 10_000 * dim for dim in WEIGHTS_2017},
    checkpoints=lambda dim, budget: [max(budget * percent // 100, 1) for percent in _PERCENTS_2017],
    solved=0.0,
    counts=False,
    timed=18,
    rounds=1_000_000,
)
CEC2022 = Competition(
    "cec2022",
    "CEC 2022",
    runs=30,
    budgets={10: 200_000, 20: 1_000_000},
    checkpoints=lambda dim, budget: [max(int(budget / dim ** (3 - k / 5)), 1) for k in range(16)],
    solved=FLOOR,
    counts=True,
    timed=1,
    rounds=200_000,
)
COMPETITIONS = {competition.suite: competition for competition in (CEC2017, CEC2022)}
TIMED_EVALUATIONS = 200_000


def member(problem: Mapping[str, Any]) -> tuple[Competition, int] | None:
    """The competition and the function's number, if a manifest's problem is one of theirs under any label."""
    definition = problem.get("definition", {})
    label = "" if "function" in definition else problem.get("stored_label", problem["label"])
    match = _MEMBER.fullmatch(definition.get("name", label))
    return (COMPETITIONS[match[1]], int(match[2])) if match else None


def score_2017(cells: pd.DataFrame) -> pd.DataFrame:
    """By variant, the weighted sums `se` of mean errors and `sr` of their ranks, and the scores from them."""
    weight = cells["dim"].map(WEIGHTS_2017)
    rank = cells.groupby(["problem", "dim"])["mean"].rank()
    sums = pd.DataFrame({"se": weight * cells["mean"], "sr": weight * rank}).groupby(cells["variant"]).sum()
    halves = (50 * sums.min() / sums).mask(sums == sums.min(), 50.0)
    return sums.assign(score1=halves["se"], score2=halves["sr"], score=halves.sum(axis=1))


def score_2022(runs: pd.DataFrame) -> pd.DataFrame:
    """Each variant's score, with a column for each dimension: the pairs of runs that it wins, ties half."""
    solved = runs["error"] <= FLOOR
    keys = runs[["problem", "dim"]].assign(
        unsolved=~solved, amount=np.where(solved, runs["success_evals"], runs["error"])
    )
    order = keys.groupby(list(keys)).ngroup()
    ranks = order.groupby([runs["problem"], runs["dim"]]).rank(ascending=False)
    sums = ranks.groupby([runs["variant"], runs["dim"], runs["problem"]]).agg(["sum", "size"])
    return (sums["sum"] - sums["size"] * (sums["size"] + 1) / 2).groupby(["variant", "dim"]).sum().unstack()
