"""Compute the runs of a plan that its folder does not hold yet, and store each as it finishes."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from abcx import usercode
from abcx._version import __version__
from abcx.calling.journal.file import evaluations_in
from abcx.config.plan import Entrant, Plan
from abcx.config.released_code import as_released_knew_it
from abcx.config.source_folder import source_files
from abcx.config.sweep import in_stored_spelling
from abcx.errors import InputError
from abcx.phases.parameter import AUTO
from abcx.runner.batches import Cell
from abcx.runner.one_run.folders import journal_path
from abcx.runner.progress import progress_display, tell
from abcx.runner.schedule import RunSchedule
from abcx.runner.session import Session
from abcx.runner.worker import Worker
from abcx.solver.sizes import first_size
from abcx.solver.spec import find_variant
from abcx.store import Writer
from abcx.store.writer import JOURNALS
from abcx.usercode import data_files


@dataclass(frozen=True)
class Execution:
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
    """What `execute` would find: its plan, the finished runs in and outside it, and any refusal.

    `journalled` counts the evaluations that the journals of its other runs hold.
    """

    plan: Plan
    reused: int
    others: int
    journalled: int
    refusal: InputError | None


def preview(plan: Plan, out: Path, *, fresh: bool = False) -> Preview:
    """Make the checks of `execute`, and compute and write nothing."""
    plan, store = _open(plan, out, fresh)
    worker, cells = Worker(), cells_of(plan, out)
    for cell in cells:
        worker.check(cell)
    refusal = None
    try:
        with _with_journal_advice(store):
            store.inspect()
    except InputError as error:
        refusal = error
    return Preview(plan, *_stored(plan, store), _journalled(cells, plan.runs, store), refusal)


def execute(
    plan: Plan,
    out: Path,
    *,
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    progress: bool = True,
    meanwhile: Callable[[], None] | None = None,
) -> Execution:
    """Bring `out` up to date with the plan. Ctrl-C and SIGTERM both raise KeyboardInterrupt.

    `meanwhile` is called once, if there are worker processes to wait for.
    """
    plan, store = _open(plan, out, fresh)
    session = Session(jobs, scheduler, progress)
    session.meanwhile = meanwhile
    try:
        with session.interrupts, ExitStack() as exits:
            with _with_journal_advice(store):
                exits.enter_context(store)
            return _complete(plan, store, exits.enter_context(closing(session)))
    except KeyboardInterrupt:
        for line in session.failures.lines():
            tell(f"Failed: {line}")
        raise


@contextmanager
def _with_journal_advice(store: Writer) -> Iterator[None]:
    """Finished runs refuse a mended objective or a larger budget, which their journals may well accept."""
    try:
        yield
    except InputError as error:
        if not (store.finished and (store.folder / JOURNALS).is_dir()):
            raise
        raise InputError(
            f"{error}\nTo save paying again for the evaluations in {store.folder / JOURNALS}, "
            "copy that folder into a new one, and name the new one with --out. "
            "That suits a mended objective, or a larger budget for a variant that does not plan by it."
        ) from None


def _complete(plan: Plan, store: Writer, session: Session) -> Execution:
    schedule = RunSchedule((cell, _missing(cell, plan.runs, store)) for cell in cells_of(plan, store.folder))
    reused, others = _stored(plan, store)
    session.check(schedule.cells)
    warn_of_other_versions(store)
    if reused and schedule.unfinished:
        session.note(f"Resuming: {reused:,} of {plan.total_runs:,} runs are stored already.")
    if journalled := _journalled(schedule.cells, plan.runs, store):
        session.note(f"Resuming: the journals of unfinished runs hold {journalled:,} evaluations.")
    session.prepare(schedule.cells)
    store.begin(computing=schedule.unfinished > 0)
    if store.set_aside:
        tell(f"The earlier results are now in {store.set_aside}.")
    store.write_source(source_files(store.manifest, plan, store.source))
    failures = session.failures
    with progress_display(plan.total_runs, session.shown) as display:
        session.compute(
            schedule,
            store.append,
            lambda left: display.update(reused + session.computed, failures.count, left, session.long_runs),
        )
    return Execution(store.folder, session.computed, reused, failures.lines(), failures.count, others)


def warn_of_other_versions(store: Writer) -> None:
    if store.other_versions:
        tell(
            f"Warning: {store.folder} holds runs made by abcx {' and '.join(store.other_versions)}, "
            f"and this is abcx {__version__}. Results can differ between versions; "
            "--fresh computes them all with this one."
        )


def _open(plan: Plan, out: Path, fresh: bool) -> tuple[Plan, Writer]:
    plan = plan if fresh else in_stored_spelling(plan, out)
    return plan, writer_for(plan, out, fresh)


def writer_for(plan: Plan, out: Path, fresh: bool) -> Writer:
    description = description_of(plan)
    return Writer(
        out,
        description if fresh else as_released_knew_it(description, out),
        fresh=fresh,
        config_order=plan.listed,
        digest_of=lambda path: data_files.digest_of(plan.base / path),
    )


def _stored(plan: Plan, store: Writer) -> tuple[int, int]:
    """How many of the folder's finished runs the plan asks for, and how many it does not."""
    cells = ((e.label, case.problem.label, case.problem.dim) for e in plan.entrants for case in plan.cases)
    asked = sum(run <= plan.runs for cell in cells for run in store.finished.get(cell, ()))
    return asked, sum(map(len, store.finished.values())) - asked


def _missing(cell: Cell, runs: int, store: Writer) -> list[int]:
    return [run for run in range(1, runs + 1) if run not in store.finished.get(cell.key, ())]


def _journalled(cells: list[Cell], runs: int, store: Writer) -> int:
    if store.fresh or not (store.folder / JOURNALS).is_dir():
        return 0
    missing = ((cell, run) for cell in cells if cell.case.journal for run in _missing(cell, runs, store))
    return sum(evaluations_in(journal_path(cell, run)) for cell, run in missing)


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
