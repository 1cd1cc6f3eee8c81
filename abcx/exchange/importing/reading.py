"""One pass over an import's files, which gives the checked table or a refusal."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing import paths
from abcx.exchange.importing.check import checked
from abcx.exchange.importing.files import formats
from abcx.exchange.importing.files.sheet import Sheet
from abcx.exchange.importing.layouts.choice import SheetReader
from abcx.exchange.importing.layouts.context import other_measure
from abcx.exchange.importing.tidy import Account, NoResultsError, Options, Reading

RowPlace = tuple[str, int]  # a sheet's name and a row's number
_PLACE = re.compile(r"(.+?), (?:row |cell [A-Z]+)(\d+): ")


class FilesReader:
    """It reads as if the rows `without` were deleted."""

    def __init__(self, named: Sequence[Path], options: Options, without: Collection[RowPlace] = ()) -> None:
        self._paths, self._options, self._without = named, options, without
        self.account = Account()
        self._reader = SheetReader(options, self.account)

    def read(self) -> list[Reading]:
        refusals = []
        files = list({path.resolve(): path for path in formats.listed(self._paths, self.account)}.values())
        variants = paths.variants(files) if "file" in self._options.headings("variant") else {}
        for path in files:
            sheets = formats.sheets(path, self._options, self.account)
            if variants:
                sheets = [
                    replace(sheet, stated={**sheet.stated, "variant": variants[path]}) for sheet in sheets
                ]
            try:
                self._read_file(sheets)
            except NoResultsError as error:
                if path in self._paths or not all(map(_is_beside_results, sheets)):
                    raise
                self.account.pass_over("no final results", "file", path)
                refusals.append(error)
        readings = self._reader.readings()
        if not readings:
            raise refusals[0] if refusals else InputError(f"{self._paths[0]} has no results.")
        for role, heading in self._options.columns:
            if heading not in self._reader.matched and heading in self._options.headings(role):
                raise InputError(f"no column is headed '{heading}'.")
        return checked(readings, self._options, self.account)

    def headings(self, error: InputError) -> list[str]:
        """Those of the sheet that a refusal starts by naming, or else of the last."""
        found = self._reader.headings
        named = [name for name in found if str(error).startswith(name)]
        return found[max(named, key=len)] if named else next(reversed(found.values()), [])

    def row_at_fault(self, error: InputError) -> RowPlace | None:
        """The row of results that a refusal starts by naming, if it does."""
        match = _PLACE.match(str(error))
        place = (match[1], int(match[2])) if match else None
        return None if place in self._reader.header_rows else place

    def _read_file(self, sheets: list[Sheet]) -> None:
        unread = []
        for sheet in sheets:
            rows = [row for row in sheet.rows if (sheet.name, row.number) not in self._without]
            try:
                self._reader.read(replace(sheet, rows=rows).without_margin())
            except NoResultsError as error:
                unread.append((sheet, error))
        if len(unread) == len(sheets):
            raise max((error for _, error in unread), key=lambda error: bool(error.ways))
        for sheet, _ in unread:
            noun, item = ("sheet", sheet.title) if sheet.title else ("table at row", sheet.rows[0].number)
            self.account.pass_over("no results found; --column can name them", noun, item, str(sheet.path))


def _is_beside_results(sheet: Sheet) -> bool:
    """In a folder, prose, ranks and times are passed over. Any other file might be a part of the results."""
    is_prose = sheet.path.stem.lower() in formats.NOTES or sheet.path.suffix.lower() in formats.DOCUMENTS
    return is_prose or bool(other_measure(sheet, ""))
