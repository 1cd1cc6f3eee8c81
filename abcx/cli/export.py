"""`abcx export`: an experiment's runs, for other tools."""

from pathlib import Path
from typing import Annotated

import typer

from abcx.cli.status import tell
from abcx.errors import InputError, unknown

_FORMATS = ("csv", "ioh")


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An experiment, such as results/meabc.")],
    format: Annotated[
        str, typer.Option(metavar="|".join(_FORMATS), help="One row per run, or files for IOHanalyzer.")
    ] = "csv",
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="For csv a file (default: print it), for ioh a folder (DIR/ioh)."),
    ] = None,
) -> None:
    """Export every run as CSV, or in the IOHprofiler format."""
    if format.lower() not in _FORMATS:
        raise unknown("format", format, _FORMATS)
    exporter = _export_ioh if format.lower() == "ioh" else _export_csv
    exporter(_only_experiment(folder), out.expanduser() if out else None)


def _only_experiment(folder: Path) -> Path:
    from abcx.store import find_experiments

    found = find_experiments(folder)
    if not found:
        raise InputError(
            f"there is no experiment in {folder}. Give a folder that `abcx run` wrote, like results/meabc."
        )
    if len(found) > 1:
        raise InputError(f"{folder} holds several experiments. Export one of: {', '.join(map(str, found))}.")
    return found[0]


def _export_csv(folder: Path, out: Path | None) -> None:
    from abcx.exchange.csv import runs_csv
    from abcx.store import open_experiment
    from abcx.store.manifest import MANIFEST, holds_experiment
    from abcx.store.records import RUNS

    experiment = open_experiment(folder, points=False, traces=False)
    text = runs_csv(experiment)
    if out is None:
        print(text, end="")
        return
    if out.is_dir():
        out = out / "runs.csv"
    target = out.resolve()
    if target.name.lower() in (MANIFEST, RUNS) and holds_experiment(target.parent):
        raise InputError(f"{out} is part of a stored experiment. Give --out another name, such as runs.csv.")
    out.parent.mkdir(parents=True, exist_ok=True)
    out.write_text(text, encoding="utf-8", newline="")
    tell(f"Wrote {len(experiment.runs):,} runs to {out}.")


def _export_ioh(folder: Path, out: Path | None) -> None:
    from abcx.exchange.ioh import write_ioh
    from abcx.store import open_experiment

    experiment, out = open_experiment(folder), out or folder / "ioh"
    written = write_ioh(experiment, out)
    failed = len(experiment.runs) - written
    tell(f"Wrote {written:,} runs to {out}." + (f" Failed runs left out: {failed:,}." if failed else ""))
