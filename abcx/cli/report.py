"""`abcx report`."""

import atexit
import gc
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import typer

from abcx import scalars
from abcx.cli.status import BAD_INPUT, tell
from abcx.errors import InputError, unknown
from abcx.report.names import FIGURE_FORMATS, FIGURE_NAMES, FORMATS, TABLE_NAMES

_ALIASES = {"md": "markdown", "tex": "latex"}
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # at Python's 700, collecting takes a tenth of a large report's time


def report(
    folders: Annotated[
        list[Path] | None,
        typer.Argument(metavar="DIR", help="Experiments, or folders that hold some.  [default: results]"),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="|".join(FORMATS), help="[default: by the suffix of --out; markdown if piped]"),
    ] = None,
    out: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="A file, or a folder for the report and its figures."),
    ] = None,
    table: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="Only these tables, or all. See 'abcx list tables'."),
    ] = None,
    figure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="Only these figures, or all. See 'abcx list figures'."),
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
    against: Annotated[
        list[str] | None,
        typer.Option(metavar="A,B", help="Add entrants of CEC 2017, such as jSO,EBOwithCMAR; or all."),
    ] = None,
    standalone: Annotated[
        bool, typer.Option("--standalone", help="A whole LaTeX document rather than fragments.")
    ] = False,
    two_column: Annotated[
        bool, typer.Option("--two-column", help="LaTeX floats for a journal's two-column page.")
    ] = False,
    variants: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="Only these variants, in this order.")
    ] = None,
    problems: Annotated[
        list[str] | None,
        typer.Option(metavar="P,Q", help="Only these problems, in this order: f3 or meabc/f3."),
    ] = None,
    dims: Annotated[
        list[str] | None, typer.Option(metavar="10,30", help="Only these dimensions, in this order.")
    ] = None,
    rename: Annotated[
        list[str] | None,
        typer.Option(metavar="OLD=NEW", help="Show a variant or a problem under another name. Repeatable."),
    ] = None,
    floor: Annotated[
        str | None,
        typer.Option(
            metavar="ERROR", help="Errors up to this count as 0.  [default: 1e-8 on cec2017 and cec2022]"
        ),
    ] = None,
) -> None:
    """Make tables and figures from stored runs."""
    chosen_format = _name("format", format, FORMATS) if format is not None else None
    picture_format = (
        _name("figure format", figure_format, FIGURE_FORMATS) if figure_format is not None else None
    )
    tables, figures = _names("table", table, TABLE_NAMES), _names("figure", figure, FIGURE_NAMES)
    least = None if floor is None else scalars.real(floor, "--floor")
    if least and least < 0:
        raise InputError(f"--floor is {floor}, but an error is never negative. Try 1e-8, or 0 for no floor.")

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # or the last collections take a tenth of the time

    from abcx.report.compose import ReportRequest, compose
    from abcx.report.gather.selection import Selection
    from abcx.report.output import destination, write_files

    paths = folders or [Path("results")]
    plain = "terminal" if out is None and sys.stdout.isatty() else "markdown"
    place = destination(
        out, chosen_format, paths[0].expanduser(), "latex" if standalone or two_column else plain
    )
    selection = Selection(variants or (), problems or (), dims or (), rename or (), least)
    request = ReportRequest(
        destination=place,
        tables=tables,
        figures=figures,
        figure_format=picture_format,
        subject=subject,
        published=published,
        standalone=standalone,
        two_column=two_column,
        selection=selection,
        against=against or (),
    )
    made = compose(paths, request, tell)
    written = write_files(made.files)
    sys.stdout.write(made.text)
    for folder in dict.fromkeys(path.parent for path in written):
        inside = [path for path in written if path.parent == folder]
        tell(f"Wrote {inside[0]}" if len(inside) == 1 else f"Wrote {len(inside)} files in {folder}")
    if not made.complete:
        raise typer.Exit(BAD_INPUT)


def _name(kind: str, typed: str, valid: Collection[str]) -> str:
    name = scalars.folded(typed)
    name = _ALIASES.get(name, name)
    if name not in valid:
        raise unknown(kind, typed, valid)
    return name


def _names(kind: str, typed: list[str] | None, valid: Collection[str]) -> list[str]:
    """A flag may be repeated, or hold several names with commas between."""
    return [
        _name(kind, name, [*valid, "all"]) for names in typed or () for name in names.strip(",").split(",")
    ]
