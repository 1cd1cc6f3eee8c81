"""A user's code needs a worker process, whose start can overlap this process's own imports."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from abcx.config import files
from abcx.errors import AbcxError

_REFERENCE = re.compile(r"^[^#\n]*\w:[^\W\d]", re.MULTILINE)  # as in model.py:cost, before any comment


@contextmanager
def head_start(config: str | None, settings: Sequence[str]) -> Iterator[None]:
    """Start a worker if the config seems to name a user's code. Reading it properly takes those imports."""
    with ExitStack() as exits:
        with suppress(AbcxError):  # the command meets the fault again, and reports it
            text = files.read_text(files.locate(config)) if config else ""
            if any(map(_REFERENCE.search, [text, *settings])):
                from abcx.runner.pool import spare_worker

                exits.enter_context(spare_worker())
        yield
