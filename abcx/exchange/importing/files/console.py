"""A console's lines, tidied so that each result stands on one line as "name = figure"."""

import re
from collections.abc import Iterator
from decimal import Decimal

from abcx.errors import InputError
from abcx.exchange.importing import headings, paths
from abcx.exchange.importing.numbers import is_number

Line = tuple[int, str]  # with its number

_REWRITES = (
    (r"^\[?\d{4}[-/]\d\d[-/]\d\d[ T][\d:.,]+\]?", ""),  # a logger's time
    (r"(?<= )[\w.]+\.(\w+): >+", r"\1, "),  # mealpy's logger is named after the algorithm
    (r"(?<= )[\w.]+\.\w+: (?=[A-Z])", ""),  # any other logger's name
    (r"^final/bestever f-value = \S+ (\S+) .*", r"best = \1"),  # pycma
    (r"^\(\d+_w,\d+\)-\S+ .* in (dimension \d+) .*", r"\1"),
    (r"^(\d+)\. ?run ?:", r"run \1, result ="),  # Karaboga's programs
    (r"^Means? +of \d+ ?runs ?:", "mean ="),
    (r"(?<=[=:] )\[ ?([-+.\de]+) ?\]$", r"\1"),  # an array of one value
    # "Error of run 3: 2.5" becomes "run 3, Error: 2.5".
    (r"(?i)\b([a-z][a-z ]{0,30}) (?:(?:of|in|for) )?((?:run|trial) #?\d+) ?([=:])(?= ?[-+.\d])", r"\2, \1\3"),
    (r"(?i)\balgorithm (?-i:(?=\w*[A-Z\d]))", "algorithm: "),
    (r"(?i)\bdimension (?=\d)", "dimension: "),
    (r"(?i)\b(function|funci[oó]n) (number|n[uú]mero) (?=\d)", "function: "),
)
_OF_A_POINT = re.compile(
    r"(?i)[^=:]{0,60}\b(solu[ct]i[oó]n|position|location|point|x|deviations)s?\b[^=:]{0,60}[=:]"
)
_EFFORT = re.compile(r"\d (secs?|seconds|evals|steps)\b")
_NUMBERS = re.compile(r"[-+.,\deE\s\[\]]+")
_ECHO = re.compile(r"\s*(\w+) =\s*")
_COLUMNS = re.compile(r"\s*Columns? \d+( (through|and) \d+)?:?\s*")
_FACTOR = re.compile(r"\s*1\.0e([-+]\d+) \*\s*")
_LONGEST = 500
_FEWEST_DIGITS = 3


def tidied(lines: list[Line], source: str) -> tuple[list[Line], list[int]]:
    """The lines that may state something, and the numbers of those that hold a point, progress or effort."""
    kept, dropped = [], []
    in_numbers = False  # whether lines of bare numbers belong to the line above them
    for number, line in _with_echoes_folded(lines, source):
        start = line[:_LONGEST]
        if in_numbers and _NUMBERS.fullmatch(start.replace(":", "")):
            dropped.append(number)
            continue
        words = start.split()
        of_progress = len(words) > 3 and headings.progress_unit(words[0]) and not re.search(r"\d", start)
        point = _OF_A_POINT.match(start)
        in_numbers = bool(of_progress or (point and _is_vector(start[point.end() :])))
        if in_numbers or _is_chatter(line):
            dropped.append(number)
            continue
        for pattern, replacement in _REWRITES if len(line) <= _LONGEST else ():
            line = re.sub(pattern, replacement, line)
        kept.append((number, line))
    return kept, dropped


def _is_chatter(line: str) -> bool:
    """Whether it tells of the effort so far, as "Stopped after 500 steps and 0.27 seconds" does."""
    if re.search("[=:]", line) or not _EFFORT.search(line[:_LONGEST]):
        return False
    return not any(paths.in_name(re.sub(r"[,\s]+", "_", line[:_LONGEST]))) and "run" not in line.lower()


def _is_vector(text: str) -> bool:
    return bool(_NUMBERS.fullmatch(text)) and len(text.replace(",", " ").split()) > 1


def _with_echoes_folded(lines: list[Line], source: str) -> Iterator[Line]:
    """MATLAB prints a variable's value under its name. A vector of results gives a line for each."""
    place = 0
    while place < len(lines):
        number, line = lines[place]
        place += 1
        if not (echo := _ECHO.fullmatch(line)):
            yield number, line
            continue
        start = place
        while place < len(lines) and _is_echoed(lines[place][1]):
            place += 1
        block = [text for _, text in lines[start:place]]
        rows = [text.split() for text in block if not (_COLUMNS.fullmatch(text) or _FACTOR.fullmatch(text))]
        is_matrix = len(rows) > max(sum(map(bool, map(_COLUMNS.fullmatch, block))), 1) and len(rows[0]) > 1
        figures = [figure.strip("'") for row in rows for figure in row]
        if is_matrix:
            yield from lines[start - 1 : place]
        elif len(figures) == 1 or _names_results(echo[1]):
            factor = _FACTOR.fullmatch(block[0]) if block else None
            for figure in figures:
                scaled = _scaled(figure, factor[1], f"{source}, row {number}") if factor else figure
                yield number, f"{echo[1]} = {scaled}"
        else:
            yield number, "vector = ..."


def _names_results(name: str) -> bool:
    """A vector called best may be a point."""
    return name.lower() not in ("best", "gbest") and headings.role(name) in ("error", "best", "result")


def _is_echoed(line: str) -> bool:
    words = line.split()
    is_text = len(words) == 1 and words[0].startswith("'")
    return bool(_COLUMNS.fullmatch(line) or _FACTOR.fullmatch(line)) or is_text or all(map(is_number, words))


def _scaled(figure: str, power: str, where: str) -> str:
    if figure == "0" or not re.fullmatch(r"-?\d+\.\d+", figure):
        return figure
    if len(Decimal(figure).as_tuple().digits) < _FEWEST_DIGITS:
        raise InputError(
            f"{where}: under its power of ten, {figure} has lost its digits. Print it again after "
            "`format long e`."
        )
    return f"{figure}e{power}"
