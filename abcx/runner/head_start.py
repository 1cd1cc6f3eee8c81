"""Start a worker process early for a config that names a user's code, which always runs in one.

The worker and the command each take about half a second to import Numba. Side by side, that makes a small run
with a user's part a quarter shorter.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from abcx.config import files
from abcx.config.yaml import reader
from abcx.errors import AbcxError


@contextmanager
def head_start(config: str | None, settings: Sequence[str]) -> Iterator[None]:
    """`settings` are the texts of --set. A worker that no pool takes within the block is ended."""
    with ExitStack() as exits:
        if _names_code([_values_of(config), *settings]):
            from abcx.runner.pool import spare_worker

            exits.enter_context(spare_worker())
        yield


def _values_of(config: str | None) -> Any:
    """The config unchecked, since checking it is what imports Numba."""
    try:
        return reader.parse(files.read_text(files.locate(config)), config).plain() if config else None
    except AbcxError:
        return None  # the command meets the fault again, and reports it


def _names_code(value: Any) -> bool:
    """Whether some text in it has a colon, as model.py:cost does. A wrong yes costs only an idle process."""
    if isinstance(value, dict):
        return any(_names_code(item) for key, item in value.items() if key != "label")
    if isinstance(value, list):
        return any(map(_names_code, value))
    return isinstance(value, str) and ":" in value
