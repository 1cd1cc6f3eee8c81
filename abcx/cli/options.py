"""The options of every command that computes runs, declared once."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option


@dataclass(frozen=True, kw_only=True)
class RunOptions:
    """Numbers are taken as text, so that an option reads 2e5 and 200,000 as a config does."""

    out: Annotated[Path | None, Option(metavar="DIR", help="Results folder. Default: results/<name>.")] = None
    runs: Annotated[str | None, Option(metavar="N", help="Runs of each variant on each problem.")] = None
    budget: Annotated[str | None, Option(metavar="N", help="Evaluations in a run, for every problem.")] = None
    seed: Annotated[str | None, Option(metavar="N", help="The seed from which each run's own is made.")] = (
        None
    )
    jobs: Annotated[str | None, Option(metavar="N", help="Worker processes. Default: every core.")] = None
    variants: Annotated[
        list[str] | None, Option(metavar="A,B", help="Only these variants of the config.")
    ] = None
    problems: Annotated[
        list[str] | None, Option(metavar="P,Q", help="Only these problems of the config: f3 or meabc/f3.")
    ] = None
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="[LABEL.]KEY=VALUE",
            help="Change a setting of one variant, of all that have it, or of the config. Repeatable.",
        ),
    ] = None
    dry_run: Annotated[
        bool, Option("--dry-run", help="Print the plan and check its folder. Run nothing.")
    ] = False
    fresh: Annotated[bool, Option("--fresh", help="Move the folder's old results aside and start anew.")] = (
        False
    )
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")] = None

    def workers(self) -> int | None:
        from abcx.config import limits
        from abcx.config.nodes import Node

        jobs = self.jobs
        return None if jobs is None else Node(jobs, f"--jobs {jobs}", "jobs").whole(1, limits.JOBS)

    def folder(self, name: str) -> Path:
        from abcx.config.folders import default_folder

        return default_folder(name) if self.out is None else Path(os.path.expanduser(self.out))

    def overrides(self) -> dict[str, object]:
        """The options that change the config, as its loaders take them."""
        return {
            "runs": self.runs,
            "budget": self.budget,
            "seed": self.seed,
            "variants": ",".join(self.variants) if self.variants else None,
            "problems": ",".join(self.problems) if self.problems else None,
            "settings": self.settings or (),
        }


def with_run_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of `RunOptions` in place of the command's parameter `options`."""
    shared = inspect.signature(RunOptions).parameters
    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]

    @wraps(command)
    def spread(**given: Any) -> None:
        options = RunOptions(**{name: given.pop(name) for name in shared})
        command(**given, options=options)

    spread.__signature__ = inspect.Signature([*own, *shared.values()])  # type: ignore[attr-defined]
    return spread
