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
    from abcx.report.caveats import irregular_runs, whole_scope
    from abcx.report.formats.render import render
    from abcx.report.gather.imported import is_imported
    from abcx.store import find_experiments, open_experiment, read_manifest

    folders = find_experiments(folder)
    if not folders:
        raise InputError(f"there is no experiment in {folder}. {_WHAT_TO_RUN}")
    imported = [path for path in folders if is_imported(read_manifest(path))]
    if imported == folders:
        raise InputError(
            f"{folder} holds imported results, without the optima and stopping rules that a verdict needs. "
            "To compare them with your own, name both folders in `abcx report`."
        )
    experiments = [
        open_experiment(path, points=False, traces=False) for path in folders if path not in imported
    ]
    irregular = {e.folder: irregular_runs(e, whole_scope(e)) for e in experiments}
    remarks = []
    if imported:
        remarks.append(f"Imported results are not verified: {', '.join(map(str, imported))}.")
    if format.lower() == "csv":
        text = verification.cells_csv(experiments)
        remarks += [f"{e.folder}: {warning}" for e in experiments for warning in irregular[e.folder]]
    else:
        found = {e.folder: verification.tables(e, irregular[e.folder]) for e in experiments}
        text = "\n".join(render(table, "markdown") for tables in found.values() for table in tables)
        if skipped := [str(path) for path, tables in found.items() if not tables]:
            remarks.append(f"Nothing is published for {', '.join(skipped)}.")
    if not text:
        raise InputError(
            f"no finished run in {folder} has the variant, problem and dimension of a published figure. "
            + _WHAT_TO_RUN
        )
    print(text, end="")
    for remark in remarks:
        tell(remark)
