"""Tables whose fields are separated by spaces, as when copied from a PDF.

A space may also lie within a figure, and an empty field leaves no trace, so both are put back here.
"""

import re
from collections.abc import Collection, Sequence

from abcx.errors import InputError
from abcx.exchange.importing.headings import statistic

BLANKS = " "  # the delimiter that stands for any run of spaces and tabs
MARK = r"\(?[-+=~*\u2212\u2248\u2020\u2021]+\)?"  # of a test
ADVICE = (
    "Spaces separate its fields, so put a name that has one in double quotes and write n/a for a missing "
    "figure, or save the table with tabs or commas"
)
_WITHIN_FIGURE = re.compile(
    r"(?<=\d[eE]) ?[-+\u2212\u2013] ?(?=\d)|(?<=\d) *(\xb1|\+/-) *|(?<=\d) +(?=\([\d.])"
)


def closed_up(line: str) -> str:
    """A line without the spaces within 1.2E - 03, 1.2 ± 0.3 and 1.2 (0.3)."""
    line = line.replace("\t", " ").strip()
    return _WITHIN_FIGURE.sub(lambda match: match[0].replace(" ", ""), line)


def in_columns(cells: list[str], above: Sequence[str], width: int) -> list[str]:
    """A summary's row without loose marks, and under the row `above` if it goes on with that problem."""
    if len(cells) > width:
        cells = [cells[0], *(cell for cell in cells[1:] if not re.fullmatch(MARK, cell))]
    if cells[0].startswith("("):
        return [""] * (len(above) - len(cells)) + cells
    if statistic(cells[0]):
        return [""] * next((place for place, cell in enumerate(above) if statistic(cell)), 0) + cells
    return cells


def spanned(over: Sequence[str], under: Sequence[str], keys: Collection[str]) -> tuple[list[str], list[str]]:
    """A header's two rows, with each algorithm over the first of its columns. `keys` head those before."""
    names, headings = ([cell for cell in row if cell not in keys] for row in (over, under))
    means = list(map(statistic, headings)).count("mean")
    if len(names) != means or len(headings) % means:
        raise InputError(f"it is not clear which of {', '.join(names[:12])} has which columns. {ADVICE}.")
    gap, first = [""] * (len(headings) // means - 1), [""] * len(keys)
    return first + [cell for name in names for cell in (name, *gap)], first + headings
