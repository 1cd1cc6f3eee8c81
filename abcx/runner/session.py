"""Compute the runs of a plan that its folder does not hold yet, and store each as it finishes."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abcx import usercode
from abcx._version import __version__
from abcx.config.plan import Entrant, Plan
from abcx.config.supplement import supplement
from abcx.config.sweep import in_stored_spelling
from abcx.engine.native.compiler import on_compile
from abcx.errors import InputError
from abcx.phases.parameter import AUTO
from abcx.runner.batches import Cell, Workers
from abcx.runner.costly.advice import Adviser
from abcx.runner.failures import Failures
from abcx.runner.interrupts import Interrupts
from abcx.runner.progress import progress_display, tell
from abcx.runner.schedule import Schedule
from abcx.runner.worker import ThisProcess, Worker
from abcx.solver.registry import runs_as_python
from abcx.solver.sizes import first_size
from abcx.solver.spec import find_variant
from abcx.store import Writer
from abcx.store.writer import JOURNALS

if TYPE_CHECKING:
    from abcx.runner.pool import Pool

_TINY_SECONDS = 2.0  # less work than this is over before a pool would have paid for its start
_POLL_SECONDS = 0.2

Keep = Callable[[bytes], None]  # takes the stored lines of finished runs
Show = Callable[[float | None], None]  # takes the seconds left, once they can be judged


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
    for cell in cells_of(plan, out):
        worker.check(cell)
    refusal = None
    try:
        with _minding_journals(store):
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
    meanwhile: Callable[[], None] | None = None,
) -> Outcome:
    """Bring `out` up to date with the plan. Ctrl-C and SIGTERM both raise KeyboardInterrupt.

    `meanwhile` is called once, if there are worker processes to wait for.
    """
    plan, store = _open(plan, out, fresh)
    session = Session(jobs, scheduler, progress)
    session.meanwhile = meanwhile
    try:
        with session.interrupts, ExitStack() as exits:
            with _minding_journals(store):
                exits.enter_context(store)
            return _complete(plan, store, exits.enter_context(closing(session)))
    except KeyboardInterrupt:
        for line in session.failures.lines():
            tell(f"Failed: {line}")
        raise


@contextmanager
def _minding_journals(store: Writer) -> Iterator[None]:
    """Finished runs refuse a mended objective or a larger budget, which their journals may well accept."""
    try:
        yield
    except InputError as error:
        if not (store.finished and (store.folder / JOURNALS).is_dir()):
            raise
        raise InputError(
            f"{error}\nTo reuse the evaluations in {store.folder / JOURNALS}, "
            "copy that folder into a new one, and name the new one with --out."
        ) from None


def _complete(plan: Plan, store: Writer, session: "Session") -> Outcome:
    every_run = range(1, plan.runs + 1)
    schedule = Schedule(
        (cell, [run for run in every_run if run not in store.finished.get(cell.key, ())])
        for cell in cells_of(plan, store.folder)
    )
    reused, others = _stored(plan, store)
    session.check(schedule.cells)
    warn_of_other_versions(store)
    if reused and schedule.unfinished:
        session.note(f"Resuming: {reused:,} of {plan.total_runs:,} runs are stored already.")
    session.prepare(schedule.cells)
    store.begin(computing=schedule.unfinished > 0)
    if store.set_aside:
        tell(f"The earlier results are now in {store.set_aside}.")
    store.keep(supplement(store.manifest, plan, store.source))
    failures, session.keep_timings = session.failures, store.append_timings
    with progress_display(plan.total_runs, session.shown) as display:
        session.compute(
            schedule,
            store.append,
            lambda left: display.update(reused + session.computed, failures.count, left, session.long_runs),
        )
    return Outcome(store.folder, session.computed, reused, failures.lines(), failures.count, others)


def warn_of_other_versions(store: Writer) -> None:
    if store.other_versions:
        tell(
            f"Warning: {store.folder} holds runs made by abcx {' and '.join(store.other_versions)}, "
            f"and this is abcx {__version__}. Results can differ between versions; "
            "--fresh computes them all with this one."
        )


class Session:
    """Computes one schedule after another. Workers start when first needed, and stay until `close`."""

    def __init__(self, jobs: int | None, scheduler: str | None, shown: bool) -> None:
        self.jobs, self.scheduler, self.shown = jobs, scheduler, shown
        self.interrupts = Interrupts()
        self.failures = Failures()
        self.computed = 0
        self.long_runs: list[str] = []  # a line on each that is under way
        self.keep_timings: Keep = lambda lines: None
        self.meanwhile: Callable[[], None] | None = None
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

    def compute(self, schedule: Schedule, keep: Keep, show: Show) -> None:
        """Compute a schedule whose cells are prepared."""
        if not self._workers and not any(map(_needs_a_worker, schedule.cells)):
            start, before = time.monotonic(), self._seconds_alone

            def pool_pays() -> bool:
                # The first few timings say little, so a plan that looked tiny gets a moment to prove it.
                settled = not self.computed or before + time.monotonic() - start > _TINY_SECONDS / 2
                large = settled and schedule.unfinished > 1 and before + schedule.seconds_left > _TINY_SECONDS
                return large and (self.jobs or _usable_cores()) > 1

            self._drive(schedule, ThisProcess(self._worker), keep, show, until=pool_pays)
            self._seconds_alone += time.monotonic() - start
        if schedule.unfinished:
            if not self._workers:
                from abcx.runner.pool import Pool

                self._workers = pool = Pool(self.jobs or _usable_cores())
                if not (
                    self.computed or any("function" in c.case.problem.definition for c in schedule.cells)
                ):
                    self._try_one_worker(schedule, pool, keep, show)
            self._drive(schedule, self._workers, keep, show)

    def _try_one_worker(self, schedule: Schedule, pool: "Pool", keep: Keep, show: Show) -> None:
        """A tiny plan on built-in problems is over before a second worker would have started."""

        def more_pay() -> bool:
            return bool(self.long_runs) or schedule.seconds_left > _TINY_SECONDS / 2

        size, pool.size = pool.size, 1
        self._drive(schedule, pool, keep, show, until=more_pay)
        pool.size = size

    def _drive(
        self,
        schedule: Schedule,
        workers: Workers,
        keep: Keep,
        show: Show,
        until: Callable[[], bool] = lambda: False,
    ) -> None:
        """Keep the workers supplied, and store what they return."""
        while schedule.unfinished and not until():
            while workers.busy < workers.size and (batch := schedule.take(workers.size)):
                workers.submit(batch)
            if self.meanwhile and workers is self._workers:
                self.meanwhile()
                self.meanwhile = None
            for batch, ending in workers.collect(_POLL_SECONDS):
                self.interrupts.check()  # a run that the signal broke did not fail
                result = schedule.settle(batch, ending)
                keep(result.lines)
                self.keep_timings(result.timings)
                self.computed += result.count
                self.failures.add(batch.cell.key, result.failures)
                if result.status:
                    self._adviser.hear(batch.cell, result.status, workers.size)
            running = [
                (cell, status) for status in workers.statuses() if (cell := schedule.cell(status.cell))
            ]
            for cell, status in running:
                self._adviser.hear(cell, status, workers.size)
            self.long_runs = self._adviser.long_runs(running)
            self.interrupts.check()
            left = schedule.seconds_left / max(min(workers.size, schedule.unfinished), 1)
            show(left if self.computed else None)

    def note(self, message: str) -> None:
        if self.shown:
            tell(message)


def _needs_a_worker(cell: Cell) -> bool:
    """This process must survive a user's code, and has no limit on BLAS's threads, which change a sum."""
    return bool(cell.code) or runs_as_python(cell.entrant.spec.name)


@cache
def _usable_cores() -> int:
    from abcx.runner.pool import usable_cores  # imports joblib, which a tiny plan does without

    return usable_cores()


def _open(plan: Plan, out: Path, fresh: bool) -> tuple[Plan, Writer]:
    plan = plan if fresh else in_stored_spelling(plan, out)
    return plan, Writer(out, description_of(plan), fresh=fresh, config_order=plan.listed)


def _stored(plan: Plan, store: Writer) -> tuple[int, int]:
    """How many of the folder's finished runs the plan asks for, and how many it does not."""
    cells = ((e.label, case.problem.label, case.problem.dim) for e in plan.entrants for case in plan.cases)
    asked = sum(run <= plan.runs for cell in cells for run in store.finished.get(cell, ()))
    return asked, sum(map(len, store.finished.values())) - asked


def cells_of(plan: Plan, out: Path) -> list[Cell]:
    of_problems = [usercode.fingerprinted(case.problem.definition, plan.base) for case in plan.cases]
    of_variants = [usercode.fingerprinted(entrant.spec.code, plan.base) for entrant in plan.entrants]
    folder = out.absolute()
    return [
        Cell(entrant, case, plan.seed, plan.base, variant_code | problem_code, folder)
        for case, problem_code in zip(plan.cases, of_problems, strict=True)
        for entrant, variant_code in zip(plan.entrants, of_variants, strict=True)
    ]


def description_of(plan: Plan) -> dict[str, Any]:
    """The plan in the manifest's terms."""
    problems = [asdict(case) for case in plan.cases]
    return {
        "name": plan.name,
        "seed": plan.seed,
        "runs": plan.runs,
        "paper": plan.paper,
        "tables": plan.tables,
        "variants": [
            e.spec.stored()
            | {"label": e.label, "swept": e.swept, "base_label": e.base_label}
            | _first_sizes(e, plan)
            for e in plan.entrants
        ],
        "problems": [case.pop("problem") | case for case in problems],
        "sweep": plan.sweep,
    }


def _first_sizes(entrant: Entrant, plan: Plan) -> dict[str, Any]:
    """What `food_sources: auto` comes to, for readers that load no variant."""
    spec = entrant.spec
    if spec.settings.get("food_sources") != AUTO:
        return {}
    variant, limits = find_variant(spec.name, plan.base), [(c.problem.dim, c.budget) for c in plan.cases]
    sizes = {f"{dim},{budget}": first_size(variant, spec.settings, dim, budget) for dim, budget in limits}
    return {"first_sizes": sizes}
