"""Which runs go out next, and how many to a batch.

A run lasts anything from 0.1 ms to many seconds. So every cell first gets one run, which measures its cost.
The rest follow dearest first, in batches that shrink towards the end so that all workers finish together.
"""

import heapq
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from abcx.processes.parent import Crash
from abcx.runner.batches import Batch, BatchResult, Cell

_LONGEST_BATCH_SECONDS = 0.5  # also about what an interruption costs a worker
_SHORTEST_BATCH_SECONDS = 0.02
_MOST_RUNS_IN_A_BATCH = 500
_ATTEMPTS_WHEN_KILLED = 3


@dataclass
class _Queue:
    """One cell's runs that are still to be stored, and what is known of their cost."""

    cell: Cell
    index: int
    waiting: deque[int]
    unfinished: int
    guess: float
    measured_runs: int = 0
    measured_seconds: float = 0.0
    started: bool = False
    crashed: bool = False
    kills: Counter[int] = field(default_factory=Counter)

    @property
    def cost(self) -> float:
        return max(self.measured_seconds / self.measured_runs, 1e-6) if self.measured_runs else self.guess


class RunSchedule:
    """Hands out each run until a result for it comes back."""

    def __init__(self, missing: Iterable[tuple[Cell, Sequence[int]]]) -> None:
        self._queues = [
            _Queue(cell, index, deque(runs), len(runs), _guess_seconds(cell))
            for index, (cell, runs) in enumerate(pair for pair in missing if pair[1])
        ]
        self._by_key = {queue.cell.key: queue for queue in self._queues}
        self._heap: list[tuple[bool, float, int]] = []  # cells not yet started, and then the dearest
        for queue in self._queues:
            self._enqueue(queue)
        self.unfinished = sum(queue.unfinished for queue in self._queues)
        # The seconds left, kept as running sums: of the cells whose cost is measured, and of the others.
        self._measured_left = 0.0
        self._guessed_left = sum(queue.unfinished * queue.guess for queue in self._queues)
        # Over the measured cells: the guessed cost of a run, and what the first runs took.
        self._first_guesses = self._first_seconds = 1e-3

    @property
    def cells(self) -> list[Cell]:
        """The cells that had runs missing."""
        return [queue.cell for queue in self._queues]

    def cell(self, key: tuple[str, str, int]) -> Cell | None:
        return self._by_key[key].cell if key in self._by_key else None

    @property
    def seconds_left(self) -> float:
        """The work left, in seconds of one worker. Guesses are scaled by how the earlier ones turned out."""
        return max(self._measured_left + self._guessed_left * self._first_seconds / self._first_guesses, 0.0)

    def take(self, workers: int) -> Batch | None:
        """The next batch, or None while every unfinished run is out with a worker."""
        while self._heap:
            queue = self._queues[heapq.heappop(self._heap)[2]]
            if not queue.waiting:
                continue
            share = self.seconds_left / (2 * workers)
            seconds = min(max(share, _SHORTEST_BATCH_SECONDS), _LONGEST_BATCH_SECONDS)
            size = int(seconds / queue.cost) if queue.measured_runs and not queue.crashed else 1
            size = min(max(size, 1), len(queue.waiting), _MOST_RUNS_IN_A_BATCH)
            runs = tuple(queue.waiting.popleft() for _ in range(size))
            queue.started = True
            self._enqueue(queue)
            return Batch(queue.cell, runs, seconds)
        return None

    def settle(self, batch: Batch, ending: BatchResult | Crash) -> BatchResult:
        """Take note of how a batch ended, and give what should be stored for it."""
        queue = self._by_key[batch.cell.key]
        result = ending if isinstance(ending, BatchResult) else _after_crash(queue, batch, ending)
        first = not queue.measured_runs and result.seconds > 0
        self._add_to_seconds_left(queue, -1)
        queue.unfinished -= result.count
        self.unfinished -= result.count
        if result.seconds > 0:
            queue.measured_runs += result.count
            queue.measured_seconds += result.seconds
        self._add_to_seconds_left(queue, +1)
        if first:
            self._first_guesses += queue.guess
            self._first_seconds += queue.cost
        queue.waiting.extendleft(reversed(batch.runs[result.count :]))
        if first or result.count < len(batch.runs):
            self._enqueue(queue)
        return result

    def _enqueue(self, queue: _Queue) -> None:
        if queue.waiting:
            heapq.heappush(self._heap, (queue.started, -queue.cost, queue.index))

    def _add_to_seconds_left(self, queue: _Queue, sign: int) -> None:
        if queue.measured_runs:
            self._measured_left += sign * queue.unfinished * queue.cost
        else:
            self._guessed_left += sign * queue.unfinished * queue.guess


def _after_crash(queue: _Queue, batch: Batch, crash: Crash) -> BatchResult:
    """After a crash the cell goes on run by run. A run is blamed only if it ends a worker by itself."""
    queue.crashed = True
    if len(batch.runs) == 1:
        run = batch.runs[0]
        queue.kills[run] += 1
        if not crash.killed or queue.kills[run] >= _ATTEMPTS_WHEN_KILLED:
            message = crash.cause
            if crash.killed:
                message += f" on {_ATTEMPTS_WHEN_KILLED} attempts; is memory short?"
            return BatchResult(batch.cell.failure(run, message), 1, 0.0, {run: message})
    return BatchResult(b"", 0, 0.0, {})


def _guess_seconds(cell: Cell) -> float:
    """A rough cost of one run of a compiled objective, until one has been measured."""
    evals = cell.case.budget
    if cell.case.cycles:
        size = cell.entrant.spec.settings.get("food_sources")
        evals = min(evals, cell.case.cycles * 2 * (size if isinstance(size, int) else 50))
    return 2e-4 + evals * (1e-7 + 2e-9 * cell.case.problem.dim)
