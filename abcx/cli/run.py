"""`abcx run` and `abcx sweep`: plan, compute what is missing, print the tables."""

import os
import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from abcx.cli.status import INTERRUPTED, RUNS_FAILED, tell
from abcx.errors import InputError

if TYPE_CHECKING:
    from abcx.config.plan import Plan

TYPED_ARGUMENTS = "abcx.arguments"
_FAILURES_SHOWN = 10

# Numbers are taken as text, so that an option reads 2e5 and 200,000 as a config does.
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Results folder. Default: results/<name>.")]
Runs = Annotated[str | None, typer.Option(metavar="N", help="Runs of each variant on each problem.")]
Budget = Annotated[str | None, typer.Option(metavar="N", help="Evaluations in a run, for every problem.")]
Seed = Annotated[str | None, typer.Option(metavar="N", help="The seed from which each run's own is made.")]
Jobs = Annotated[str | None, typer.Option(metavar="N", help="Worker processes. Default: every core.")]
Variants = Annotated[list[str] | None, typer.Option(metavar="A,B", help="Only these variants of the config.")]
Problems = Annotated[
    list[str] | None, typer.Option(metavar="P,Q", help="Only these problems of the config: f3 or meabc/f3.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="[LABEL.]KEY=VALUE",
        help="Change a setting of one variant, of all that have it, or of the config. Repeatable.",
    ),
]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Print the plan and check its folder. Run nothing.")]
Fresh = Annotated[bool, typer.Option("--fresh", help="Move the folder's old results aside and start anew.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]


def run(
    context: typer.Context,
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A YAML file, or a name from 'abcx list configs'.")
    ],
    out: Out = None,
    runs: Runs = None,
    budget: Budget = None,
    seed: Seed = None,
    jobs: Jobs = None,
    variants: Variants = None,
    problems: Problems = None,
    settings: Settings = None,
    dry_run: DryRun = False,
    fresh: Fresh = False,
    scheduler: Scheduler = None,
) -> None:
    """Run an experiment and print its tables.

    Runs that the results folder already holds are kept, so the same command resumes or extends it.
    """
    from abcx.config.draft import load_plan

    plan = load_plan(config, **_options(runs, budget, seed, variants, problems, settings))
    _carry_out(context, plan, out, jobs, dry_run, fresh, scheduler)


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
    out: Out = None,
    runs: Runs = None,
    budget: Budget = None,
    seed: Seed = None,
    jobs: Jobs = None,
    variants: Variants = None,
    problems: Problems = None,
    settings: Settings = None,
    dry_run: DryRun = False,
    fresh: Fresh = False,
    scheduler: Scheduler = None,
) -> None:
    """Run a variant at each value of a setting.

    Prints the tables and saves the picture. A sweep's name is <config>-sweep-<setting>.
    """
    from abcx.config.sweep import load_sweep

    plan = load_sweep(config, params or (), **_options(runs, budget, seed, variants, problems, settings))
    _carry_out(context, plan, out, jobs, dry_run, fresh, scheduler)


def _options(
    runs: Runs, budget: Budget, seed: Seed, variants: Variants, problems: Problems, settings: Settings
) -> dict[str, object]:
    return {
        "runs": runs,
        "budget": budget,
        "seed": seed,
        "variants": ",".join(variants) if variants else None,
        "problems": ",".join(problems) if problems else None,
        "settings": settings or (),
    }


def _carry_out(
    context: typer.Context,
    plan: "Plan",
    out: Out,
    jobs: Jobs,
    dry_run: bool,
    fresh: bool,
    scheduler: Scheduler,
) -> None:
    from abcx.config import limits
    from abcx.config.folders import default_folder
    from abcx.config.nodes import Node

    workers = None if jobs is None else Node(jobs, f"--jobs {jobs}", "jobs").whole(1, limits.JOBS)
    folder = default_folder(plan.name) if out is None else Path(os.path.expanduser(out))
    for note in plan.notes:
        tell(note)
    if dry_run:
        _print_plan(plan, folder, fresh)
        return

    from abcx.runner.session import execute

    try:
        outcome = execute(plan, folder, jobs=workers, fresh=fresh, scheduler=scheduler, progress=True)
        _print_results(plan, outcome.folder)
    except KeyboardInterrupt:
        tell(f"\nInterrupted. Every finished run is kept in {folder}. To resume:\n  {_again(context)}")
        raise typer.Exit(INTERRUPTED) from None
    tell(f"\nResults are in {folder} (runs computed: {outcome.computed:,}, reused: {outcome.reused:,}).")
    if outcome.others:
        tell(
            f"The tables cover the whole folder (runs that this command did not ask for: {outcome.others:,})."
        )
    if outcome.failed:
        tell(f"{outcome.failed:,} of {plan.total_runs:,} runs failed, and no table averages them:")
        _tell_failures(outcome.failures, _again(context))
        raise typer.Exit(RUNS_FAILED)
    _tell_next_steps(plan, outcome.folder)


def _print_plan(plan: "Plan", folder: Path, fresh: bool) -> None:
    from abcx.cli.plan_text import plan_text
    from abcx.runner.session import preview

    found = preview(plan, folder, fresh=fresh)
    print(plan_text(found, folder, fresh), flush=True)
    if found.refusal:
        raise InputError(f"this run would be refused: {found.refusal}")


def _print_results(plan: "Plan", folder: Path) -> None:
    from abcx import report

    print(report.summary(folder).rstrip("\n"))
    if plan.sweep:
        for picture in report.save_sweep_figures(folder):
            tell(f"Saved {picture}")


def _tell_failures(failures: list[str], again: str) -> None:
    for failure in failures[:_FAILURES_SHOWN]:
        tell(f"  {failure}")
    if len(failures) > _FAILURES_SHOWN:
        tell(f"  and {len(failures) - _FAILURES_SHOWN:,} more. runs.jsonl has the message of each run.")
    tell(f"To try them again:\n  {again}")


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
