"""`abcx import`: other programs' results as a results folder. See docs/importing.md.

`files/` turns any format into sheets of text, and `layouts/` any sheet into rows of one `tidy` table.
`check` settles and checks that table, and `assembly` makes the folder's contents of it.
`reading` is one pass through these, and `refusal` makes further passes to find a command that works.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from abcx.errors import InputError
from abcx.exchange.importing import refusal
from abcx.exchange.importing.assembly import assembled
from abcx.exchange.importing.reading import FilesReader
from abcx.exchange.importing.tidy import Account, Options


@dataclass(frozen=True)
class Imported:
    description: dict[str, Any]
    records: list[dict[str, Any]]
    account: Account


def read(paths: Sequence[Path], name: str, options: Options) -> Imported:
    """Everything in these files and folders, checked and ready to store. Nothing is written."""
    reader = FilesReader(paths, options)
    try:
        readings = reader.read()
    except InputError as error:
        raise InputError(refusal.message(error, reader, paths, options)) from None
    return Imported(*assembled(readings, name, options), reader.account)
