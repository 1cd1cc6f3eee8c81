"""`abcx import`: other programs' results, as a folder that reports pool with any other."""

from pathlib import Path
from typing import Annotated

import typer

from abcx import scalars
from abcx.cli.status import tell
from abcx.errors import InputError, unknown

_LARGEST = 2**53


def import_results(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...",
            help="Tables as CSV, text, xlsx, LaTeX, Markdown, HTML, JSON or .mat; or folders.",
        ),
    ],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The results folder to make.")] = None,
    label: Annotated[
        str | None, typer.Option(metavar="NAME", help="The algorithm, if no column names it.")
    ] = None,
    budget: Annotated[
        str | None, typer.Option(metavar="N", help="The evaluations that a run was allowed.")
    ] = None,
    dim: Annotated[
        str | None, typer.Option(metavar="N", help="The dimension, if no column gives it.")
    ] = None,
    suite: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The suite of problems named like F3. cec2024 is cec2017 numbered 1 to 29."
        ),
    ] = None,
    runs: Annotated[
        str | None, typer.Option(metavar="N", help="The runs behind each mean of a summary, for its tests.")
    ] = None,
    values: Annotated[
        bool, typer.Option("--values", help="The figures are objective values, not errors.")
    ] = False,
    errors: Annotated[
        bool, typer.Option("--errors", help="The figures are errors, whatever they look like.")
    ] = False,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=HEADING", help="What a column holds, as in error=gap. May be repeated."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what would be stored, and write nothing.")
    ] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Move the folder's old results aside.")] = False,
) -> None:
    """Import runs or a table of means from elsewhere."""
    from abcx.exchange import importing
    from abcx.exchange.importing import answer
    from abcx.exchange.importing.names import name
    from abcx.exchange.importing.tidy import Options
    from abcx.report.formats.escape import one_line
    from abcx.store import write_experiment

    if out is None and not dry_run:
        raise InputError("give --out, the results folder to make, or --dry-run to see what would be stored.")
    if values and errors:
        raise InputError("--values and --errors contradict each other. Give one.")
    typed = [*map(str, files), *(() if out is None else ("--out", str(out)))]
    typed += [flag for flag, on in {"--dry-run": dry_run, "--fresh": fresh}.items() if on]
    options = Options(
        label=None if label is None else name(label.strip(), "--label"),
        budget=_count(budget, "--budget"),
        dim=_count(dim, "--dim"),
        runs=_count(runs, "--runs"),
        suite=scalars.folded(suite).strip("/") if suite else None,
        kind="best" if values else "error" if errors else None,
        columns=tuple(dict.fromkeys(map(_column, column or ()))),
        several_files=len(files) > 1 or files[0].expanduser().is_dir(),
        typed=tuple(typed),
    )
    folder = (out or Path()).expanduser()
    found = importing.read([file.expanduser() for file in files], folder.resolve().name, options)
    lines = answer.lines(found, str(folder), dry_run=dry_run)
    if not dry_run:
        write_experiment(folder, found.description, found.records, fresh=fresh)
        lines.append("To compare, name this folder after your own in `abcx report`.")
    tell("\n".join(map(one_line, lines)))


def _column(typed: str) -> tuple[str, str]:
    from abcx.exchange.importing.headings import ROLES, usual_role

    role, _, heading = (part.strip() for part in typed.partition("="))
    if not heading:
        raise InputError(f"--column is '{typed}'. Write a role and a heading, as in --column error=gap.")
    known = role.lower() if role.lower() in ROLES else usual_role(role)
    if known is None:
        raise unknown("role of --column", role, ROLES)
    return known, heading


def _count(typed: str | None, option: str) -> int | None:
    number = None if typed is None else scalars.whole(typed, option)
    if number is not None and not 1 <= number <= _LARGEST:
        raise InputError(f"{option} is {typed}, but must be from 1 to {_LARGEST:,}.")
    return number
