"""The competitions' rules for a run, which are the defaults of their problems."""

from collections.abc import Callable, Iterable
from typing import NamedTuple


class Protocol(NamedTuple):
    """A run also stops at the acceptable error."""

    name: str
    budgets: dict[int, int]  # for each official dimension
    runs: int
    marks: Callable[[int, int], Iterable[float]]  # the checkpoints, from the dimension and the budget
    marks_text: str
    acceptable_error: float = 1e-8

    def checkpoints(self, dim: int, budget: int) -> tuple[int, ...]:
        """They are shares of the budget, so another budget has them too. In a tiny one, some coincide."""
        return tuple(sorted({max(int(mark), 1) for mark in self.marks(dim, budget)}))

    def facts(self) -> dict[str, str]:
        return {
            "budget": ", ".join(f"{budget:,} at D={dim}" for dim, budget in self.budgets.items()),
            "checkpoints": self.marks_text,
            "stops": f"at an error of {self.acceptable_error:g}",
            "runs": f"{self.runs} in the competition",
        }


_ALL = (
    Protocol(
        "cec2017",
        {dim: 10_000 * dim for dim in (10, 30, 50, 100)},
        51,
        lambda _, budget: (budget * percent // 100 for percent in (1, 2, 3, 5, *range(10, 101, 10))),
        "1%, 2%, 3% and 5% of the budget, then each tenth",
    ),
    Protocol(
        "cec2022",
        {10: 200_000, 20: 1_000_000},
        30,
        lambda dim, budget: (
            budget / dim ** (3 - k / 5) for k in range(16)
        ),  # dividing keeps whole ones whole
        "D^(k/5 - 3) of the budget, rounded down, for k = 0 to 15",
    ),
)
PROTOCOLS = {protocol.name: protocol for protocol in _ALL}
