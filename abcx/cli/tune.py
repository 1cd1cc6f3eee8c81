"""`abcx tune`: search a variant's settings, test the best on held-back runs, and write its config."""

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from abcx.cli.columns import columns
from abcx.cli.options import RunOptions, with_run_options
from abcx.cli.run import command_line, resumable, tell_failures
from abcx.cli.status import RUNS_FAILED, tell
from abcx.errors import InputError, missing_extra

if TYPE_CHECKING:
    from abcx.tuning.request import Tuning


@with_run_options
def tune(
    context: typer.Context,
    config: Annotated[str, typer.Argument(metavar="CONFIG", help="As for run.")],
    params: Annotated[
        list[str] | None,
        typer.Option(
            "--param",
            metavar="[LABEL.]NAME=VALUES",
            help="LO:HI for any value between, or a,b,c or LO:HI:STEP. A bare NAME is the first variant's. "
            "Repeatable.",
        ),
    ] = None,
    max_runs: Annotated[
        str | None,
        typer.Option(metavar="N", help="Runs in all, with the test. Default: 40 times the variant's own."),
    ] = None,
    *,
    options: RunOptions,
) -> None:
    """Search for a variant's best settings.

    Tests them against the starting ones on runs that were held back, and writes them to tuned.yaml in the
    results folder. The same command resumes.
    """
    if not find_spec("optuna"):
        raise missing_extra("abcx tune", "tune")
    from abcx.report.formats.terminal import screen_of
    from abcx.tuning import execution
    from abcx.tuning.request import load_tuning

    tuning = load_tuning(config, params or (), max_runs, **options.overrides())
    jobs, folder = options.workers(), options.folder(tuning.plan.name)
    for note in tuning.plan.notes:
        tell(note)
    if options.dry_run:
        _print_plan(tuning, folder, options.fresh)
        return

    tell(tuning.outline())
    with resumable(context, folder):
        outcome = execution.tune(tuning, folder, jobs=jobs, fresh=options.fresh, scheduler=options.scheduler)
    found = outcome.findings
    if sys.stdout.isatty():
        print(screen_of(found.tables(), found.verdict()), end="")
    else:
        print(execution.summary(found), end="")
    tell(f"\nSaved {folder / execution.CONFIG}\nSaved {folder / execution.PICTURE}")
    tell(f"Results are in {folder} (runs computed: {outcome.computed:,}, reused: {outcome.reused:,}).")
    if outcome.failures.count:
        tell(f"{outcome.failures.count:,} runs failed, and each scores 0:")
        tell_failures(outcome.failures.lines_by_problem(), context)
        raise typer.Exit(RUNS_FAILED)
    steps = [["report", str(folder)], ["run", str(folder / execution.CONFIG)]]
    tell("\n  ".join(["Next:", *map(command_line, steps)]))


def _print_plan(tuning: "Tuning", folder: Path, fresh: bool) -> None:
    from abcx.cli.plan_text import contents
    from abcx.tuning import execution

    found = execution.inspect(tuning, folder, fresh)
    facts = [["Tuning", tuning.plan.name], ["Results", str(folder)], ["Seed", str(tuning.plan.seed)]]
    facts.append(["Stored", f"{found.reused + found.others:,} runs of the search"])
    searched = columns([[key, str(axis)] for key, axis in tuning.space.axes.items()], indent=2)
    print(
        columns(facts),
        *contents(tuning.plan),
        f"Searched\n{searched}",
        tuning.outline(),
        sep="\n\n",
        flush=True,
    )
    if found.refusal:
        raise InputError(f"this tuning would be refused: {found.refusal}")
