"""`abcx report`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from abcx import scalars
from abcx.cli.status import BAD_INPUT, tell
from abcx.errors import unknown
from abcx.report.names import FIGURE_FORMATS, FIGURE_NAMES, FORMATS, TABLE_NAMES

_ALIASES = {"md": "markdown", "tex": "latex"}


def report(
    folders: Annotated[
        list[Path] | None,
        typer.Argument(metavar="DIR", help="Experiments, or folders that hold some.  [default: results]"),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="|".join(FORMATS), help="[default: by the suffix of --out, or markdown]"),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="A file, or a folder for the report and its figures."),
    ] = None,
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help=f"Only these tables: {', '.join(TABLE_NAMES)}; or all."),
    ] = None,
    figure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help=f"Only these figures: {', '.join(FIGURE_NAMES)}; or all."),
    ] = None,
    figure_format: Annotated[
        str | None,
        typer.Option(
            metavar="|".join(FIGURE_FORMATS),
            help="Draw figures, in this format.  [default: pdf for LaTeX, svg for HTML, else png]",
        ),
    ] = None,
    subject: Annotated[
        str | None,
        typer.Option(metavar="LABEL", help="The variant compared with the rest.  [default: the first]"),
    ] = None,
    published: Annotated[
        bool | None,
        typer.Option(
            "--published/--no-published",
            help="Set the paper's figures beside the measured ones.  [default: only those that it quotes]",
            show_default=False,
        ),
    ] = None,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="A whole LaTeX document rather than fragments.")
    ] = False,
) -> None:
    """Make tables and figures from stored runs."""
    chosen_format = _name("format", format, FORMATS) if format is not None else None
    picture_format = (
        _name("figure format", figure_format, FIGURE_FORMATS) if figure_format is not None else None
    )
    tables, figures = _names("table", table, TABLE_NAMES), _names("figure", figure, FIGURE_NAMES)

    from abcx.report.compose import Request, compose
    from abcx.report.output import destination, write_files

    paths = folders or [Path("results")]
    place = destination(out, chosen_format, paths[0].expanduser(), "latex" if standalone else "markdown")
    made = compose(
        paths, Request(place, tables, figures, picture_format, subject, published, standalone), tell
    )
    written = write_files(made.files)
    sys.stdout.write(made.text)
    for folder in dict.fromkeys(path.parent for path in written):
        inside = [path for path in written if path.parent == folder]
        tell(f"Wrote {inside[0]}" if len(inside) == 1 else f"Wrote {len(inside)} files in {folder}")
    if not made.complete:
        raise typer.Exit(BAD_INPUT)


def _name(kind: str, typed: str, valid: Sequence[str]) -> str:
    name = scalars.folded(typed)
    name = _ALIASES.get(name, name)
    if name not in valid:
        raise unknown(kind, typed, valid)
    return name


def _names(kind: str, typed: list[str] | None, valid: Sequence[str]) -> list[str]:
    """A flag may be repeated, or hold several names with commas between."""
    return [
        _name(kind, name, [*valid, "all"]) for names in typed or () for name in names.strip(",").split(",")
    ]
