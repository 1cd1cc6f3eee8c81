"""A resolved experiment: which variants run on which problems, how often and for how long."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from abcx.problems import ProblemSpec
    from abcx.solver import VariantSpec


@dataclass(frozen=True)
class Entrant:
    """A variant under its label. In a sweep, also its swept values as typed and its original label."""

    label: str
    spec: VariantSpec
    swept: dict[str, str] = field(default_factory=dict)
    base_label: str | None = None
    # For messages: the line or option that gave its name, and each setting that is not a default.
    written_at: dict[str, str] = field(default_factory=dict, compare=False)


@dataclass(frozen=True)
class Case:
    """A problem at one dimension, with the rules that end a run on it, and how its runs are kept."""

    problem: ProblemSpec
    budget: int
    cycles: int | None = None
    checkpoints: tuple[int, ...] = ()
    stop_at_target: bool = False
    journal: bool = False
    workdir: str | None = None  # "private" or "shared", if the config says
    workers: int = 1  # processes that evaluate for one run

    @property
    def handling(self) -> dict[str, Any]:
        """Its keys that decide no result, where they are given."""
        given = {
            "journal": self.journal,
            "workdir": self.workdir,
            "workers": self.workers if self.workers > 1 else None,
        }
        return {key: value for key, value in given.items() if value}

    @property
    def lacks_target(self) -> bool:
        """Whether its runs are to stop at a target that the problem does not have."""
        return self.stop_at_target and self.problem.acceptable_error is None


@dataclass(frozen=True)
class Plan:
    """Every entrant runs `runs` times on every case. Users' files are found relative to `base`."""

    name: str
    entrants: tuple[Entrant, ...]
    cases: tuple[Case, ...]
    runs: int
    seed: int
    base: Path
    paper: str | None = None
    tables: tuple[str, ...] = ()
    sweep: list[dict[str, Any]] | None = None
    notes: tuple[str, ...] = ()  # where the plan departs from what was asked, for the user to read
    listed: tuple[str, ...] = ()  # the config's labels in order, before --variants narrows them

    @property
    def total_runs(self) -> int:
        return len(self.entrants) * len(self.cases) * self.runs
