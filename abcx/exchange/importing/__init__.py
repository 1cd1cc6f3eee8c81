"""`abcx import`: other programs' results as a results folder. See docs/importing.md."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing import runs, sheets
from abcx.exchange.importing.assembly import Imported, assembled
from abcx.exchange.importing.entries import Entry, Options, Table, at
from abcx.exchange.importing.sheets import Sheet
from abcx.exchange.importing.summaries import Summary

_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
_LAYOUTS = (
    "A table of runs has the columns variant, problem, dim, run, and error or best. A summary has variant, "
    "problem, dim, mean and sd, or a column of 'mean (sd)' for each algorithm."
)


def read(paths: Sequence[Path], name: str, options: Options) -> Imported:
    """Everything in these files and folders, checked and ready to store. Nothing is written."""
    entries: list[Entry] = []
    remarks: list[str] = []
    sources: list[str] = []
    for path in {path.resolve(): path for path in _files(paths)}.values():
        found = _entries(path, options, remarks)
        entries += found
        sources += [path.name] * len(found)
    return assembled(entries, sources, name, options, remarks)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        inside = [p for p in path.rglob("*") if p.suffix.lower() in _SUFFIXES and p.name[0] not in ".~"]
        if not inside:
            raise InputError(f"{path} holds no file that ends in {', '.join(_SUFFIXES)}. Name the files.")
        yield from sorted(inside)


def _entries(path: Path, options: Options, remarks: list[str]) -> list[Entry]:
    found = sheets.read(path, remarks)
    tables = [(sheet, sheet.header) for sheet in found]
    if all(header is None for _, header in tables):
        first = found[0]
        if not first.rows:
            raise InputError(f"{path} is empty. {_LAYOUTS}")
        if (named := runs.CEC_FILE.fullmatch(path.stem)) and len(found) == 1:
            return runs.from_competition(first, named, options)
        with at(first, first.rows[0]):
            raise InputError(
                f"no header with a column named problem starts here. {_LAYOUTS} "
                "A CEC result file has no header, and a name like jSO_5_30.txt."
            )
    entries = []
    for sheet, header in tables:
        if header is None:
            remarks.append(f"{sheet.name} has no column named problem, and is passed over.")
        else:
            entries += _of_table(sheet, Table(sheet, header, options), remarks)
    return entries


def _of_table(sheet: Sheet, table: Table, remarks: list[str]) -> list[Entry]:
    single = table.columns.keys() & {"error", "best"}
    summary = None if single and "run" in table.columns else Summary(table)
    if summary and summary.columns:
        entries = summary.entries(remarks)
    elif single:
        entries = list(runs.from_table(table, remarks))
    else:
        entries = None
    with at(sheet, table.header):
        if entries is None:
            raise InputError(
                f"no column is named error, best or mean. {_LAYOUTS} "
                "Means without SDs need a heading such as 'jSO mean'."
            )
        if not entries:
            raise InputError("no result stands under this header. Check that the file was saved whole.")
    return entries
