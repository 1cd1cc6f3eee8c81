"""From a plan to stored runs: schedule, compute, store."""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from abcx.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

_FAULTS_SHOWN = 10


def run(
    config: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    *,
    runs: int | None = None,
    budget: float | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    variants: Sequence[str] | None = None,
    problems: Sequence[str] | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    progress: bool = True,
) -> "pd.DataFrame":
    """Run an experiment as `abcx run` does, and return its runs, one row each.

    `config` is a YAML file, the name of a shipped config, or a mapping with a config's keys. The runs are
    stored in `out` (by default `results/<name>`), and those already there are not computed again. A mapping
    needs either `out` or a `name`. `progress=False` hides the progress display. The other arguments mean what
    the command's options of the same names do.

    A failed run gives a warning and a row with `status` "failed". Bad input raises `abcx.AbcxError`.
    """
    from abcx.config import limits
    from abcx.config.folders import default_folder
    from abcx.config.loading import load_plan
    from abcx.config.nodes import filled, from_python
    from abcx.runner.execution import execute
    from abcx.runner.progress import tell
    from abcx.store import load

    plan = load_plan(config, runs=runs, budget=budget, seed=seed, variants=variants, problems=problems)
    if out is None and isinstance(config, Mapping) and "name" not in filled(from_python(config, "").fields()):
        raise InputError(
            "this config has no name, so its runs have no folder of their own. "
            "Add one, as in {'name': 'study', ...} for results/study, or pass out='results/study'."
        )
    folder = default_folder(plan.name) if out is None else Path(out).expanduser()
    if jobs is not None:
        jobs = from_python(jobs, f"jobs={jobs!r}", "jobs").whole(1, limits.JOBS)
    for note in plan.notes:
        tell(note)
    try:
        outcome = execute(plan, folder, jobs=jobs, fresh=fresh, scheduler=scheduler, progress=progress)
    except KeyboardInterrupt:
        again = "Call again without fresh=True" if fresh else "Call again"
        tell(f"Interrupted. Every finished run is kept in {folder}. {again} to resume.")
        raise
    if outcome.failed:
        lines = [f"{outcome.failed:,} of {plan.total_runs:,} runs failed:", *outcome.failures[:_FAULTS_SHOWN]]
        warnings.warn("\n  ".join(lines), RuntimeWarning, stacklevel=2)

    # The folder may hold more than this call asked for.
    table = load(outcome.folder)
    labels = [entrant.label for entrant in plan.entrants]
    cases = [(case.problem.label, case.problem.dim) for case in plan.cases]
    asked = table.set_index(["problem", "dim"]).index.isin(cases) & table["variant"].isin(labels)
    return table[asked & (table["run"] <= plan.runs)].reset_index(drop=True)
