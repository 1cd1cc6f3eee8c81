"""`abcx import`: other programs' results as a results folder. See docs/importing.md.

`files/` turns any format into sheets of text, and `layouts/` any sheet into rows of one `tidy` table.
`check` settles and checks that table, and `assembly` makes the folder's contents of it.
"""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing.assembly import assembled
from abcx.exchange.importing.check import checked
from abcx.exchange.importing.files import formats
from abcx.exchange.importing.files.sheet import Sheet
from abcx.exchange.importing.layouts.choice import SheetReader
from abcx.exchange.importing.layouts.context import other_measure
from abcx.exchange.importing.tidy import Account, NoResultsError, Options, Reading, UnclearError, few


@dataclass(frozen=True)
class Imported:
    description: dict[str, Any]
    records: list[dict[str, Any]]
    account: Account


def read(paths: Sequence[Path], name: str, options: Options) -> Imported:
    """Everything in these files and folders, checked and ready to store. Nothing is written."""
    account = Account()
    try:
        readings = checked(_readings(paths, options, account), options, account)
    except UnclearError as error:
        raise InputError("\n".join([str(error), *_commands(error, options)])) from None
    return Imported(*assembled(readings, name, options), account)


def _readings(paths: Sequence[Path], options: Options, account: Account) -> list[Reading]:
    reader, refusals = SheetReader(options, account), []
    for path in {path.resolve(): path for path in formats.listed(paths, account)}.values():
        sheets = formats.sheets(path, options, account)
        try:
            _read_file(sheets, reader, account)
        except NoResultsError as error:
            if path in paths or not all(map(_is_beside_results, sheets)):
                raise
            account.pass_over("no final results", "file", path)
            refusals.append(error)
    readings = reader.readings()
    if not readings:
        raise refusals[0] if refusals else InputError(f"{paths[0]} has no results.")
    for _, heading in options.columns:
        if heading not in reader.matched:
            raise InputError(f"no column is headed '{heading}'. Headings found: {few(reader.headings, 40)}.")
    return readings


def _read_file(sheets: list[Sheet], reader: SheetReader, account: Account) -> None:
    unread = []
    for sheet in sheets:
        try:
            reader.read(sheet.without_margin())
        except InputError as error:
            if reader.headings:
                error.args = (f"{error}\nHeadings found: {few(reader.headings, 40)}.",)
            if not isinstance(error, NoResultsError):
                raise
            unread.append((sheet, error))
    if len(unread) == len(sheets):
        raise max((error for _, error in unread), key=lambda error: bool(error.ways))
    for sheet, _ in unread:
        noun, item = ("sheet", sheet.title) if sheet.title else ("table at row", sheet.rows[0].number)
        account.pass_over("no results found; --column can name them", noun, item, str(sheet.path))


def _is_beside_results(sheet: Sheet) -> bool:
    """In a folder, notes, ranks and times are passed over. Any other file might be a part of the results."""
    return bool(other_measure(sheet, "")) or sheet.path.stem.lower() in ("readme", "license", "requirements")


def _commands(error: UnclearError, options: Options) -> list[str]:
    return [f"{way}: {options.command} {shlex.join(arguments)}" for way, arguments in error.ways.items()]
