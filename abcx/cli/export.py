"""`abcx export`: an experiment's runs, for other tools."""

from pathlib import Path
from typing import Annotated

import typer

from abcx.cli.status import tell
from abcx.errors import InputError, unknown

_FORMATS = ("csv", "ioh", "cec")


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="An experiment, such as results/meabc.")],
    format: Annotated[
        str,
        typer.Option(
            metavar="|".join(_FORMATS), help="One row per run, files for IOHanalyzer, or a CEC competition's."
        ),
    ] = "csv",
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="For csv a file (default: print it), else a folder (DIR/FORMAT)."),
    ] = None,
) -> None:
    """Export every run as CSV, in the IOHprofiler format, or as CEC result files."""
    if format.lower() not in _FORMATS:
        raise unknown("format", format, _FORMATS)
    exporter = {"csv": _export_csv, "ioh": _export_ioh, "cec": _export_cec}[format.lower()]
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
    from abcx.report.output import write_files
    from abcx.store import open_experiment
    from abcx.store.manifest import MANIFEST, holds_experiment
    from abcx.store.records import RUNS

    experiment = open_experiment(folder, points=False, traces=False)
    if experiment.manifest.get("summaries"):
        if experiment.runs.empty:
            raise InputError(
                f"{folder} holds quoted means, and no runs to export. For the means, use "
                "`abcx report --table mean-sd --format csv`."
            )
        tell("Quoted means are no runs, and are left out.")
    text = runs_csv(experiment)
    if out is None:
        print(text, end="")
        return
    if out.is_dir():
        out = out / "runs.csv"
    target = out.resolve()
    if target.name.lower() in (MANIFEST, RUNS) and holds_experiment(target.parent):
        raise InputError(f"{out} is part of a stored experiment. Give --out another name, such as runs.csv.")
    write_files({out: text.encode()})
    tell(f"Wrote {len(experiment.runs):,} runs to {out}.")


def _export_ioh(folder: Path, out: Path | None) -> None:
    from abcx.exchange.ioh import write_ioh
    from abcx.store import open_experiment

    experiment, out = open_experiment(folder), out or folder / "ioh"
    written = write_ioh(experiment, out)
    failed = len(experiment.runs) - written
    tell(f"Wrote {written:,} runs to {out}." + (f" Failed runs left out: {failed:,}." if failed else ""))


def _export_cec(folder: Path, out: Path | None) -> None:
    from abcx.exchange.cec import write_cec
    from abcx.report.caveats import absent_runs, irregular_runs, whole_scope
    from abcx.store import open_experiment

    experiment, out = open_experiment(folder, points=False, traces=False), out or folder / "cec"
    written, remarks = write_cec(experiment, out)
    scope = whole_scope(experiment)
    remarks += [*absent_runs(experiment, scope), *irregular_runs(experiment, scope)]
    tell("\n".join([f"Wrote {written:,} runs to {out}.", *remarks]))
