"""Compute schedules of runs, in this process or on workers, whichever pays."""

import time
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING

from abcx.engine.native.compiler import on_compile
from abcx.processes.cores import usable_cores
from abcx.runner.advice import Adviser
from abcx.runner.batches import Batch, Cell, Workers
from abcx.runner.failures import Failures
from abcx.runner.interrupts import Interrupts
from abcx.runner.progress import tell
from abcx.runner.schedule import RunSchedule
from abcx.runner.worker import ThisProcess, Worker
from abcx.solver.registry import runs_as_python
from abcx.store.data_files import DataFile

if TYPE_CHECKING:
    from abcx.runner.pool import Pool

_TINY_SECONDS = 2.0  # less work than this is over before a pool would have paid for its start
_POLL_SECONDS = 0.2

Keep = Callable[[bytes, bytes, frozenset[DataFile]], None]  # takes what `Writer.append` does
Show = Callable[[float | None], None]  # takes the seconds left, once they can be judged


class Session:
    """Computes one schedule after another. Workers start when first needed, and stay until `close`."""

    def __init__(self, jobs: int | None, scheduler: str | None, shown: bool) -> None:
        self.jobs, self.scheduler, self.shown = jobs, scheduler, shown
        self.interrupts = Interrupts()
        self.failures = Failures()
        self.computed = 0
        self.long_runs: list[str] = []  # a line on each that is under way
        self.meanwhile: Callable[[], None] | None = None  # called once, while the first workers start
        self._adviser = Adviser(self.note)
        self._worker = Worker()
        self._workers: Workers | None = None
        self._seconds_alone = 0.0  # that earlier schedules took in this process
        self._announce = cache(
            lambda: self.note("Compiling to machine code. It is cached, so later runs start sooner.")
        )

    def close(self) -> None:
        if self._workers:
            self._workers.close()

    def check(self, cells: list[Cell]) -> None:
        for cell in cells:
            self._worker.check(cell)
            self.interrupts.check()

    def prepare(self, cells: list[Cell]) -> None:
        """Reach the cluster, or compile once, here, so that the workers find the code in the cache."""
        if self.scheduler is not None and cells and not self._workers:
            from abcx.runner.cluster import Cluster

            self._workers = Cluster(self.scheduler, self.jobs)
        # A cluster compiles for itself; only a user's code is tried here first, to refuse it early.
        with on_compile(self._announce):
            for cell in (cell for cell in cells if cell.code or self.scheduler is None):
                self._worker.prepare(cell)
                self.interrupts.check()

    def compute(self, schedule: RunSchedule, keep: Keep, show: Show) -> None:
        """Compute a schedule whose cells are prepared."""
        if not self._workers and not any(map(_needs_a_worker, schedule.cells)):
            self._compute_here_while_tiny(schedule, keep, show)
        if not schedule.unfinished:
            return
        if not self._workers:
            from abcx.runner.pool import Pool

            self._workers = pool = Pool(self.jobs or _usable_cores())
            # A user's objective may take any time, so its runs get every worker from the start.
            own_objective = any("function" in cell.case.problem.definition for cell in schedule.cells)
            if not self.computed and not own_objective:
                self._use_one_worker_while_tiny(schedule, pool, keep, show)
        self._drive(schedule, self._workers, keep, show)

    def _compute_here_while_tiny(self, schedule: RunSchedule, keep: Keep, show: Show) -> None:
        """Until the schedule is done, or proves large enough to pay for the start of a pool."""
        start = time.monotonic()

        def pool_pays() -> bool:
            # The first few timings say little, so a plan that looked tiny gets a moment to prove it.
            spent = self._seconds_alone + time.monotonic() - start
            if self.computed and spent <= _TINY_SECONDS / 2:
                return False
            large = schedule.unfinished > 1 and self._seconds_alone + schedule.seconds_left > _TINY_SECONDS
            return large and (self.jobs or _usable_cores()) > 1

        self._drive(schedule, ThisProcess(self._worker), keep, show, until=pool_pays)
        self._seconds_alone += time.monotonic() - start

    def _use_one_worker_while_tiny(self, schedule: RunSchedule, pool: "Pool", keep: Keep, show: Show) -> None:
        """That worker may have had a head start. A run given to a second would wait for its imports."""

        def more_pay() -> bool:
            return bool(self.long_runs) or schedule.seconds_left > _TINY_SECONDS / 2

        size, pool.size = pool.size, 1
        self._drive(schedule, pool, keep, show, until=more_pay)
        pool.size = size

    def _drive(
        self,
        schedule: RunSchedule,
        workers: Workers,
        keep: Keep,
        show: Show,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """Keep the workers supplied, and store what they return."""
        waiting: Batch | None = None  # for as many free jobs as its problem has `workers`
        lent = 0  # the jobs that running batches use beyond one each
        while schedule.unfinished and not until():
            while workers.busy + lent < workers.size and (waiting := waiting or schedule.take(workers.size)):
                if workers.busy and workers.busy + lent + waiting.cell.case.workers > workers.size:
                    break
                workers.submit(waiting)
                lent, waiting = lent + waiting.cell.case.workers - 1, None
            if self.meanwhile and workers is self._workers:
                self.meanwhile()
                self.meanwhile = None
            for batch, ending in workers.collect(_POLL_SECONDS):
                self.interrupts.check()  # a run that the signal broke did not fail
                lent -= batch.cell.case.workers - 1
                result = schedule.settle(batch, ending)
                keep(result.lines, result.timings, result.data_files)
                self.computed += result.count
                self.failures.add(batch.cell.key, result.failures)
                if result.status:
                    self._adviser.hear(batch.cell, result.status, workers.size)
            self._follow_long_runs(schedule, workers)
            self.interrupts.check()
            left = schedule.seconds_left / max(min(workers.size, schedule.unfinished), 1)
            show(left if self.computed else None)

    def _follow_long_runs(self, schedule: RunSchedule, workers: Workers) -> None:
        running = [(cell, status) for status in workers.statuses() if (cell := schedule.cell(status.cell))]
        for cell, status in running:
            self._adviser.hear(cell, status, workers.size)
        self.long_runs = self._adviser.long_runs(running)

    def note(self, message: str) -> None:
        if self.shown:
            tell(message)


def _needs_a_worker(cell: Cell) -> bool:
    """This process must survive a user's code, and has no limit on BLAS's threads, which change a sum."""
    return bool(cell.code) or runs_as_python(cell.entrant.spec.name)


_usable_cores = cache(usable_cores)
