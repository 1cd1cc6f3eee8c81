"""What the runner makes of its workers' reports: lines on the long runs, and advice that it gives once."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path

from abcx.config import limits
from abcx.runner.batches import Cell, Status
from abcx.runner.progress import duration, tell
from abcx.store.writer import WORK

_MOST_RUNS_SHOWN = 4
_STUCK_SECONDS = 10.0
_STUCK_RATIO = 20.0  # to the run's mean evaluation


class Adviser:
    """`note` shows advice that the user can do without."""

    def __init__(self, note: Callable[[str], None]) -> None:
        self._note = note
        self._said: set[str] = set()
        self._users: dict[tuple[str, str], int] = {}  # a worker that has used a machine's file
        self._since: dict[tuple[object, ...], float] = {}  # when each run was first seen at its present count

    def hear(self, cell: Cell, status: Status, workers: int) -> None:
        case, label = cell.case, cell.case.problem.label
        if status.slow and not case.journal and self._first("journal"):
            self._note(
                f"The evaluations of {label} are slow. With 'journal: true' in its entry, each is kept, "
                "and an interrupted run continues from them."
            )
        if workers == 1 or case.workdir == "shared":
            return
        for file in sorted(status.files):
            if Path(file).is_relative_to(cell.folder / WORK):  # one run's, whichever workers have tried it
                continue
            shared = self._users.setdefault((status.machine, file), status.pid) != status.pid
            if shared and self._first("files"):
                inside = not case.workdir and Path(file).is_relative_to(status.folder)
                fix = "" if inside else "name the file without its folder, and "
                tell(
                    f"Warning: several workers use {file}, for {label}. They can read each other's "
                    f"values, so the results may be wrong.\nTo keep them apart, {fix}give the problem "
                    "'workdir: private'; or use --jobs 1. Then add --fresh, to compute those runs again. "
                    "If sharing the file is safe, 'workdir: shared' ends this warning."
                )

    def long_runs(self, running: Sequence[tuple[Cell, Status]]) -> list[str]:
        """A line for each of the runs that have lasted longest."""
        now = time.monotonic()
        counts = [(cell.key, status.run, status.evals) for cell, status in running]
        self._since = {count: self._since.get(count, now) for count in counts}
        waits = [(*pair, now - self._since[count]) for pair, count in zip(running, counts, strict=True)]
        lines = [self._line(*item) for item in sorted(waits, key=lambda item: -item[1].began_ago)]
        if len(lines) > _MOST_RUNS_SHOWN:
            lines[_MOST_RUNS_SHOWN:] = [f"and {len(lines) - _MOST_RUNS_SHOWN:,} more"]
        return lines

    def _line(self, cell: Cell, status: Status, waited: float) -> str:
        """`waited` is the seconds since the run's count of evaluations last rose."""
        variant, problem, dim = cell.key
        budget = f" of {cell.case.budget:,}" if cell.case.budget < limits.BUDGET else ""
        line = f"{variant} on {problem} (D={dim}), run {status.run}: {status.evals:,}{budget} evaluations"
        if status.best is not None:
            line += f", best {status.best:.6g}"
            if not status.feasible:
                line += " (infeasible)"
        if waited < _STUCK_SECONDS:
            return line
        definition, usual = cell.case.problem.definition, (status.began_ago - waited) / max(status.evals, 1)
        unlimited = "function" in definition and "timeout" not in definition
        if unlimited and status.evals and waited > _STUCK_RATIO * usual and self._first("timeout"):
            self._note(
                f"An evaluation of {problem} is taking far longer than the others. "
                "With 'timeout: SECONDS' in its entry, such a one is ended and the run goes on."
            )
        return f"{line}; none for {duration(waited)}"

    def _first(self, topic: str) -> bool:
        new = topic not in self._said
        self._said.add(topic)
        return new
