"""Text whose fields are separated by tabs, semicolons, commas or spaces."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import (
    BLANKS,
    COMMENTS,
    MOST_TITLE_ROWS,
    PAGE_FURNITURE,
    CellCount,
    Row,
    Sheet,
    trimmed,
)
from abcx.exchange.importing.headings import (
    header_score,
    is_aside,
    named_statistic,
    role,
    statistic,
    usual_role,
)
from abcx.exchange.importing.names import is_algorithm
from abcx.exchange.importing.numbers import is_figure, unspaced
from abcx.exchange.importing.tidy import Options

_SAMPLE = 500_000  # characters, from which the delimiter is chosen
_RULE = re.compile(r"[-=_+*#% \t]*")
_PROSE = re.compile(
    r"""^(?i:table|tab\.|notes?\b) | \s(of|the|on|and|for|with|in|over|at|is|are)\s
      | \s(OF|THE|AND|FOR|WITH|OVER)\s | ^(?i:algorithm|benchmark|suite|date|runs|population)\ ?:\s
      | ^\W*(?i:d|dim\w*)\ ?[=:]?\ ?\d+\W*$ | ^\W*\d+[ -]?(?i:d|dim\w*)\W*$""",
    re.VERBOSE,
)
_PHRASES = re.compile(  # headings and labels whose space separates nothing
    r"""(?i)\b(?: (?:std|st)\.?\ dev\b\.? | standard\ deviation
        | mean(?:\ error|\ value)?\ ?(?:\xb1\ ?|\()(?:std|sd)[.\w]*(?:\ dev\b\.?)?\)?
        | (?:run|trial)\ \d+(?=\ (?:run|trial)\ \d|$) )""",
    re.VERBOSE,
)


def read(path: Path, text: str, options: Options) -> Sheet:
    delimiter = _delimiter(path, text[:_SAMPLE], options)
    rows = list(_rows(path, text, delimiter, strict=True))
    return Sheet(path, str(path), _uncommented(rows, delimiter), delimiter)


def starts_with_header(text: str) -> bool:
    first = text[:1000].partition("\n")[0]
    plain = not re.search(r"[|&<{\[=:]", first)
    return plain and sum(bool(usual_role(cell)) for cell in re.split("[,;\t]", first)) > 1


def _delimiter(path: Path, text: str, options: Options) -> str:
    """The one that gives a header over figures, or else the most figures. Spaces come last."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(_rows(path, text, delimiter, strict=False), MOST_TITLE_ROWS))
        split = [[cell.rstrip(",") for cell in row.cells[:200]] for row in rows if len(row.cells) > 1]
        header = max((header_score(cells, options) for cells in split), default=0)
        return header, sum(is_figure(cell) for cells in split for cell in cells)

    merits = {delimiter: merit(delimiter) for delimiter in ("\t", ";", ",", BLANKS)}
    spaced = merits.pop(BLANKS)
    best = max(merits, key=lambda each: (bool(merits[each][0] and merits[each][1]), *merits[each][::-1]))
    header, figures = merits[best]
    if header and 4 * figures >= spaced[1]:  # with fewer, only a title had the delimiter
        return best
    if merits[";"][1] and 2 * merits[";"][1] >= spaced[1]:
        return ";"
    if merits["\t"][1] and 2 * merits["\t"][1] > spaced[1] and merits["\t"][1] >= spaced[1] - 3:
        return "\t"
    if figures > 2 * spaced[1]:
        return best
    return BLANKS if spaced[0] or re.search(r"\d[ \t]+[-+.\d]", text) or not figures else best


def _uncommented(rows: list[Row], delimiter: str) -> list[Row]:
    """The rows, without the # or % before a header that is written as a comment."""
    for place, (row, below) in enumerate(pairwise(rows[:MOST_TITLE_ROWS])):
        corner, *rest = row.cells
        fits = delimiter == BLANKS and corner in COMMENTS and len(rest) == len(below.cells)
        if fits and header_score(rest, Options()):
            return [*rows[:place], Row(row.number, rest), *rows[place + 1 :]]
        if delimiter == BLANKS and corner in COMMENTS and len(rest) + 1 != len(below.cells):
            rows[place] = Row(row.number, [f"{corner} {' '.join(rest)}"])  # a sentence, which heads nothing
    return rows


def _closed_up(line: str) -> str:
    """A line whose spaces all separate fields. A sentence is one field; so are 1.2E - 03 and 1.2 ± 0.3."""
    if PAGE_FURNITURE.search(line[:300]) and '"' not in line:
        return f'"{line.rstrip()}"'
    line = re.sub(r"\{'([^'\"]*)' *\}", r'"\1"', line)  # a cell of MATLAB's
    aligned = re.split(r"  +|\t", line.strip())
    if len(aligned) > 2 and '"' not in line:
        line = " ".join(f'"{text}"' if _is_one_heading(text) else text for text in aligned)
    line = " ".join(line.split())
    if _PROSE.search(line) and '"' not in line and sum(map(is_figure, line.split()[-2:])) < 2:
        return f'"{line}"'
    if '"' not in line:
        line = _PHRASES.sub(r'"\g<0>"', line)
    return unspaced(line)


def _is_one_heading(text: str) -> bool:
    """Whether these two words, between wider gaps, are such as "Mean Error" or "PSO mean"."""
    words = text.split()
    if len(words) != 2 or not text[0].isalpha() or any(map(is_figure, words)) or all(map(statistic, words)):
        return False
    if text.islower() and all(map(usual_role, words)):  # abcx's own columns best and error
        return False
    named = named_statistic(text)
    return bool(
        statistic(text)
        or (named and is_algorithm(named[0]) and not is_aside(named[0]) and not role(named[0]))
    )


def _rows(path: Path, text: str, delimiter: str, *, strict: bool) -> Iterator[Row]:
    lines: Iterable[str] = io.StringIO(text)
    lines = ("" if len(line) > 5 and _RULE.fullmatch(line.rstrip("\n")) else line for line in lines)
    if delimiter == BLANKS:
        lines = map(_closed_up, lines)
    else:  # spaces after a closing quote would fail the strict reading
        lines = (re.sub(rf'" +(?={delimiter}|$)', '"', line) if '" ' in line else line for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    count, number = CellCount(path), 1
    try:
        for cells in reader:
            count.add(len(cells))
            if row := trimmed(cells):
                yield Row(number, row, len(cells))
            number = reader.line_num + 1
    except csv.Error:
        if strict:
            raise InputError(
                f'{path}, row {number}: a " opens a field that does not end with one. Close it, or remove it.'
            ) from None
