"""`abcx verify`: measured figures beside a paper's, cell by cell."""

from pathlib import Path
from typing import Annotated

import typer

from abcx.cli.status import tell
from abcx.errors import InputError, unknown

_FORMATS = ("markdown", "csv")
_WHAT_TO_RUN = (
    "Run a paper's config first, such as `abcx run meabc`, then `abcx verify results/meabc`. "
    "`abcx list configs` names them all."
)


def verify(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="An experiment, or a folder with experiments below it.")
    ] = Path("results"),
    format: Annotated[
        str, typer.Option(metavar="|".join(_FORMATS), help="Tables with totals, or one row per cell.")
    ] = "markdown",
) -> None:
    """Set measured figures beside the published ones, cell by cell."""
    if format.lower() not in _FORMATS:
        raise unknown("format", format, _FORMATS)

    from abcx.report import verification
    from abcx.report.formats.render import render
    from abcx.store import find_experiments, open_experiment

    folders = find_experiments(folder)
    if not folders:
        raise InputError(f"there is no experiment in {folder}. {_WHAT_TO_RUN}")
    experiments = (open_experiment(path, points=False, traces=False) for path in folders)
    skipped = []
    if format.lower() == "csv":
        text = verification.cells_csv(experiments)
    else:
        found = {experiment.folder: verification.tables(experiment) for experiment in experiments}
        text = "\n".join(render(table, "markdown") for tables in found.values() for table in tables)
        skipped = [str(path) for path, tables in found.items() if not tables]
    if not text:
        raise InputError(
            f"no finished run in {folder} has the variant, problem and dimension of a published figure. "
            + _WHAT_TO_RUN
        )
    print(text, end="")
    if skipped:
        tell(f"Nothing is published for {', '.join(skipped)}.")
