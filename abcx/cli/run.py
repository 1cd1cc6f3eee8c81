"""`abcx run` and `abcx sweep`: plan, compute what is missing, print the tables."""

import shlex
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from abcx.cli.options import RunOptions, with_run_options
from abcx.cli.status import INTERRUPTED, RUNS_FAILED, tell
from abcx.errors import InputError

if TYPE_CHECKING:
    from abcx.config.plan import Plan

TYPED_ARGUMENTS = "abcx.arguments"
_FAILURES_SHOWN = 10


@with_run_options
def run(
    context: typer.Context,
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A YAML file, or a name from 'abcx list configs'.")
    ],
    *,
    options: RunOptions,
) -> None:
    """Run an experiment and print its tables.

    Runs that the results folder already holds are kept, so the same command resumes or extends it.
    """
    with _head_start(config, options):
        from abcx.config.loading import load_plan

        _run_plan(context, load_plan(config, **options.overrides()), options)


@with_run_options
def sweep(
    context: typer.Context,
    config: Annotated[
        str | None,
        typer.Argument(metavar="CONFIG", help="As for run. Default: the MeABC paper's study of pr."),
    ] = None,
    params: Annotated[
        list[str] | None,
        typer.Option(
            "--param",
            metavar="[LABEL.]NAME=VALUES",
            help="a,b,c or LO:HI:STEP, or LO:HI for ten even values. A bare NAME is the first variant's. "
            "Several make a grid.",
        ),
    ] = None,
    *,
    options: RunOptions,
) -> None:
    """Run a variant at each value of a setting.

    Prints the tables and saves the picture. A sweep's name is <config>-sweep-<setting>.
    """
    with _head_start(config, options):
        from abcx.config.sweep import load_sweep

        _run_plan(context, load_sweep(config, params or (), **options.overrides()), options)


def _head_start(config: str | None, options: RunOptions) -> AbstractContextManager[None]:
    from abcx.runner.head_start import head_start

    local = not options.dry_run and options.scheduler is None
    return head_start(config, options.settings or ()) if local else nullcontext()


def _run_plan(context: typer.Context, plan: "Plan", options: RunOptions) -> None:
    """Compute what the plan's folder lacks and print its tables, or with --dry-run only the plan."""
    workers, folder, fresh = options.workers(), options.folder(plan.name), options.fresh
    for note in plan.notes:
        tell(note)
    if options.dry_run:
        _print_plan(plan, folder, fresh)
        return

    from abcx.runner.execution import execute

    with resumable(context, folder):
        outcome = execute(
            plan, folder, jobs=workers, fresh=fresh, scheduler=options.scheduler, meanwhile=_import_tables
        )
        _print_results(plan, outcome.folder)
    tell(f"\nResults are in {folder} (runs computed: {outcome.computed:,}, reused: {outcome.reused:,}).")
    if outcome.others:
        tell(
            f"The tables cover the whole folder (runs that this command did not ask for: {outcome.others:,})."
        )
    if outcome.failed:
        tell(f"{outcome.failed:,} of {plan.total_runs:,} runs failed, and no table averages them:")
        tell_failures(outcome.failures, context)
        raise typer.Exit(RUNS_FAILED)
    _tell_next_steps(plan, outcome.folder)


@contextmanager
def resumable(context: typer.Context, folder: Path) -> Iterator[None]:
    """End an interrupted command with the way to resume it."""
    try:
        yield
    except KeyboardInterrupt:
        tell(f"\nInterrupted. Every finished run is kept in {folder}. To resume:\n  {_again(context)}")
        raise typer.Exit(INTERRUPTED) from None


def _print_plan(plan: "Plan", folder: Path, fresh: bool) -> None:
    from abcx.cli.plan_text import plan_text
    from abcx.runner.execution import preview

    found = preview(plan, folder, fresh=fresh)
    print(plan_text(found, folder, fresh), flush=True)
    if found.refusal:
        raise InputError(f"this run would be refused: {found.refusal}")


def _import_tables() -> None:
    import_module("abcx.report.section")


def _print_results(plan: "Plan", folder: Path) -> None:
    from abcx import report

    print(report.summary(folder).rstrip("\n"))
    if plan.sweep:
        for picture in report.save_sweep_figures(folder):
            tell(f"Saved {picture}")


def tell_failures(failures: list[str], context: typer.Context) -> None:
    for failure in failures[:_FAILURES_SHOWN]:
        tell(f"  {failure}")
    if len(failures) > _FAILURES_SHOWN:
        tell(f"  and {len(failures) - _FAILURES_SHOWN:,} more. runs.jsonl has the message of each run.")
    tell(f"To try them again:\n  {_again(context)}")


def _tell_next_steps(plan: "Plan", folder: Path) -> None:
    steps = [
        ["report", str(folder), "--format", "html", "--out", str(folder / "report.html")],
        ["report", str(folder), "--format", "latex"],
    ]
    if plan.paper and not plan.sweep:
        steps.append(["verify", str(folder)])
    tell("\n  ".join(["Next:", *map(command_line, steps)]))


def _again(context: typer.Context) -> str:
    """The command as typed, but for --fresh, which would set the finished runs aside."""
    return command_line([word for word in context.meta[TYPED_ARGUMENTS] if word != "--fresh"])


def command_line(arguments: list[str]) -> str:
    """An abcx command, quoted for the user's shell."""
    from subprocess import list2cmdline

    return (list2cmdline if sys.platform == "win32" else shlex.join)(["abcx", *arguments])
