"""`abcx import`: other programs' results, as a folder that reports pool with any other."""

from pathlib import Path
from typing import Annotated

import typer

from abcx import scalars
from abcx.cli.status import tell
from abcx.errors import InputError

_LARGEST = 2**53


def import_results(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="CSV, TSV or xlsx tables, CEC result files, or a folder of them."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The results folder to make.")],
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
        str | None, typer.Option(metavar="NAME", help="The suite of problems that are named like F3.")
    ] = None,
    runs: Annotated[
        str | None, typer.Option(metavar="N", help="The runs behind each mean of a summary, for its tests.")
    ] = None,
    values: Annotated[
        bool, typer.Option("--values", help="A summary's means are of objective values, not of errors.")
    ] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Move the folder's old results aside.")] = False,
) -> None:
    """Import runs or a table of means from elsewhere."""
    from abcx.exchange import importing
    from abcx.exchange.importing.entries import Options, name
    from abcx.report.formats.escape import one_line
    from abcx.report.words import abridged, count
    from abcx.store import write_experiment

    options = Options(
        label=None if label is None else name(label.strip(), "--label"),
        budget=_count(budget, "--budget"),
        dim=_count(dim, "--dim"),
        runs=_count(runs, "--runs"),
        suite=scalars.folded(suite).strip("/") if suite else None,
        values=values,
    )
    folder = out.expanduser()
    found = importing.read([file.expanduser() for file in files], folder.resolve().name, options)
    write_experiment(folder, found.description, found.records, fresh=fresh)
    manifest = found.description
    amounts = {"run": len(found.records), "mean": len(manifest["summaries"])}
    problems = [f"{problem['label']} at D={problem['dim']}" for problem in manifest["problems"]]
    lines = [
        f"Imported {' and '.join(count(n, noun) for noun, n in amounts.items() if n)} into {folder}.",
        f"Variants: {abridged([variant['label'] for variant in manifest['variants']], 'variant')}.",
        f"Problems: {abridged(problems, 'problem')}.",
        *found.remarks,
        "To compare, name this folder after your own in `abcx report`.",
    ]
    tell("\n".join(map(one_line, lines)))


def _count(typed: str | None, option: str) -> int | None:
    number = None if typed is None else scalars.whole(typed, option)
    if number is not None and not 1 <= number <= _LARGEST:
        raise InputError(f"{option} is {typed}, but must be from 1 to {_LARGEST:,}.")
    return number
