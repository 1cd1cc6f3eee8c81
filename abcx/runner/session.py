"""Compute the runs of a plan that its folder does not hold yet, and store each as it finishes."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

from abcx import usercode
from abcx._version import __version__
from abcx.config.plan import Plan
from abcx.config.sweep import in_stored_spelling
from abcx.engine.native.compiler import on_compile
from abcx.errors import InputError
from abcx.runner.batches import Cell, Workers
from abcx.runner.failures import Failures
from abcx.runner.interrupts import Interrupts
from abcx.runner.progress import Progress, progress_display, tell
from abcx.runner.schedule import Schedule
from abcx.runner.worker import ThisProcess, Worker
from abcx.store import Writer

_TINY_SECONDS = 2.0  # less work than this is over before a pool would have paid for its start
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Outcome:
    """Of the plan's runs, `reused` were stored already and `computed` are new.

    `failed` counts the new runs that failed. `failures` describes them, one line for each kind and cell.
    The folder also holds `others`, finished runs that the plan did not ask for.
    """

    folder: Path
    computed: int
    reused: int
    failures: list[str]
    failed: int
    others: int


@dataclass(frozen=True)
class Preview:
    """What `execute` would find: its plan, the finished runs in and outside it, and any refusal."""

    plan: Plan
    reused: int
    others: int
    refusal: InputError | None


def preview(plan: Plan, out: Path, *, fresh: bool = False) -> Preview:
    """Make the checks of `execute`, and compute and write nothing."""
    plan, store = _open(plan, out, fresh)
    worker = Worker()
    for cell in _cells(plan):
        worker.check(cell)
    refusal = None
    try:
        store.inspect()
    except InputError as error:
        refusal = error
    return Preview(plan, *_stored(plan, store), refusal)


def execute(
    plan: Plan,
    out: Path,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    progress: bool = True,
) -> Outcome:
    """Bring `out` up to date with the plan. Ctrl-C and SIGTERM both raise KeyboardInterrupt."""
    session = _Session(*_open(plan, out, fresh), progress)
    try:
        with session.interrupts, session.store:
            return session.complete(jobs, scheduler)
    except KeyboardInterrupt:
        for line in session.failures.lines():
            tell(f"Failed: {line}")
        raise


class _Session:
    """One call of `execute`."""

    def __init__(self, plan: Plan, store: Writer, shown: bool) -> None:
        self.plan, self.store, self.shown = plan, store, shown
        self.interrupts = Interrupts()
        self.failures = Failures()
        self.reused = self.computed = 0

    def complete(self, jobs: int | None, scheduler: str | None) -> Outcome:
        plan, store = self.plan, self.store
        every_run = range(1, plan.runs + 1)
        schedule = Schedule(
            (cell, [run for run in every_run if run not in store.finished.get(cell.key, ())])
            for cell in _cells(plan)
        )
        self.reused, others = _stored(plan, store)
        worker = Worker()
        for cell in schedule.cells:
            worker.check(cell)
            self.interrupts.check()
        if store.other_versions:
            tell(
                f"Warning: {store.folder} holds runs made by abcx {' and '.join(store.other_versions)}, "
                f"and this is abcx {__version__}. Results can differ between versions; "
                "--fresh computes them all with this one."
            )
        if self.reused and schedule.unfinished:
            self._note(f"Resuming: {self.reused:,} of {plan.total_runs:,} runs are stored already.")

        with ExitStack() as stack:
            cluster = None
            if scheduler is not None and schedule.unfinished:
                from abcx.runner.cluster import Cluster

                cluster = stack.enter_context(closing(Cluster(scheduler, jobs)))
            # A cluster compiles for itself; only a user's code is tried here first, to refuse it early.
            self._compile(worker, [cell for cell in schedule.cells if cell.code or not cluster])
            store.begin(computing=schedule.unfinished > 0)
            if store.set_aside:
                tell(f"The earlier results are now in {store.set_aside}.")
            display = stack.enter_context(progress_display(plan.total_runs, self.shown))
            if cluster:
                self._drive(schedule, cluster, display)
            else:
                self._drive_locally(schedule, worker, jobs, display)
        failures = self.failures
        return Outcome(store.folder, self.computed, self.reused, failures.lines(), failures.count, others)

    def _compile(self, worker: Worker, cells: list[Cell]) -> None:
        """Compile once, here, so that the workers find the code in the cache."""
        announce = cache(
            lambda: self._note("Compiling to machine code. abcx's own is cached, so later runs start sooner.")
        )
        with on_compile(announce):
            for cell in cells:
                worker.prepare(cell)
                self.interrupts.check()

    def _drive_locally(self, schedule: Schedule, worker: Worker, jobs: int | None, display: Progress) -> None:
        # A user's code never runs in this process, which must survive it to store the other runs.
        if not any(cell.code for cell in schedule.cells):
            start = time.monotonic()

            def pool_pays() -> bool:
                # The first few timings say little, so a plan that looked tiny gets a moment to prove it.
                settled = not self.computed or time.monotonic() - start > _TINY_SECONDS / 2
                large = settled and schedule.unfinished > 1 and schedule.seconds_left > _TINY_SECONDS
                return large and (jobs or _usable_cores()) > 1

            self._drive(schedule, ThisProcess(worker), display, until=pool_pays)
        if schedule.unfinished:
            from abcx.runner.pool import Pool

            with closing(Pool(jobs or _usable_cores())) as pool:
                self._drive(schedule, pool, display)

    def _drive(
        self,
        schedule: Schedule,
        workers: Workers,
        display: Progress,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """Keep the workers supplied, and store what they return."""
        while schedule.unfinished and not until():
            while workers.busy < workers.size and (batch := schedule.take(workers.size)):
                workers.submit(batch)
            for batch, ending in workers.collect(_POLL_SECONDS):
                self.interrupts.check()  # a run that the signal broke did not fail
                result = schedule.settle(batch, ending)
                self.store.append(result.lines)
                self.computed += result.count
                self.failures.add(batch.cell.key, result.failures)
            self.interrupts.check()
            left = schedule.seconds_left / max(min(workers.size, schedule.unfinished), 1)
            display.update(self.reused + self.computed, self.failures.count, left if self.computed else None)

    def _note(self, message: str) -> None:
        if self.shown:
            tell(message)


@cache
def _usable_cores() -> int:
    from abcx.runner.pool import usable_cores  # imports joblib, which a tiny plan does without

    return usable_cores()


def _open(plan: Plan, out: Path, fresh: bool) -> tuple[Plan, Writer]:
    plan = plan if fresh else in_stored_spelling(plan, out)
    return plan, Writer(out, _description(plan), fresh=fresh, config_order=plan.listed)


def _stored(plan: Plan, store: Writer) -> tuple[int, int]:
    """How many of the folder's finished runs the plan asks for, and how many it does not."""
    cells = ((e.label, case.problem.label, case.problem.dim) for e in plan.entrants for case in plan.cases)
    asked = sum(run <= plan.runs for cell in cells for run in store.finished.get(cell, ()))
    return asked, sum(map(len, store.finished.values())) - asked


def _cells(plan: Plan) -> list[Cell]:
    of_problems = [usercode.fingerprinted(case.problem.definition, plan.base) for case in plan.cases]
    of_variants = [usercode.fingerprinted(entrant.spec.code, plan.base) for entrant in plan.entrants]
    return [
        Cell(entrant, case, plan.seed, plan.base, variant_code | problem_code)
        for case, problem_code in zip(plan.cases, of_problems, strict=True)
        for entrant, variant_code in zip(plan.entrants, of_variants, strict=True)
    ]


def _description(plan: Plan) -> dict[str, Any]:
    """The plan in the manifest's terms."""
    problems = [asdict(case) for case in plan.cases]
    return {
        "name": plan.name,
        "seed": plan.seed,
        "runs": plan.runs,
        "paper": plan.paper,
        "tables": plan.tables,
        "variants": [
            asdict(e.spec) | {"label": e.label, "swept": e.swept, "base_label": e.base_label}
            for e in plan.entrants
        ],
        "problems": [case.pop("problem") | case for case in problems],
        "sweep": plan.sweep,
    }
