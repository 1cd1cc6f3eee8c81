"""What a program printed as it ran: lines such as "Function = 3, D = 10" and "Run 1: error = 2.5"."""

import re
from pathlib import Path

from abcx.exchange.importing import headings, names
from abcx.exchange.importing.files import console
from abcx.exchange.importing.files.sheet import CellCount, Row, Sheet, trimmed
from abcx.exchange.importing.numbers import unspaced
from abcx.exchange.importing.tidy import Account

_PIECE = re.compile(
    r"""(?P<key>\b[a-z][a-z_ .()-]{0,40}?) \ {0,20} [=:] \s{0,20} (?P<value>[^\s,;|=:]++(?:,\d[^\s,;|]*+)?)
      | \b(?P<counter>run|trial|iteration|iter|generation|epoch|function)\ \#?(?P<count>\d+)(?:/\d+)?\b
      | \b(?P<ordinal>\d+)\ ?(?:st|nd|rd|th)\ run\b | \b(?P<problem>f\d+)\b""",
    re.VERBOSE | re.IGNORECASE,
)
_WORD = re.compile(r"(?<![\w.+-])\w[\w+-]*+")
_SHOUTED = re.compile(
    r"(?!\w*(SHADE|ABC|PSO|CMAES))[A-Z]{5,}|INFO|WARN|NOTE|DONE|END|PASS|FAIL|NEW|OK|[AP]M|UTC"
)
_SENTENCE = re.compile(r"(?i)\bbest\b[^=:]{0,40}\b(value|fitness)\b[^=:]{0,80}\bis ?[=:]")
_LASTING = ("variant", "problem", "dim", "run")  # they hold for the lines below, until stated again
_LONGEST_LINE = 500
_MOST_UNSTATED = 100  # lines at the start, without a = or a :
_Record = tuple[int, dict[str, str]]  # with the number of its line


def read(path: Path, text: str, account: Account) -> list[Sheet]:
    """A row for each result. Where runs are numbered, the lines that sum them up are passed over."""
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if re.search(r"\w", line)]
    if not any(re.search(r"[=:]", line) for _, line in lines[:_MOST_UNSTATED]):
        return []
    lines, others = console.tidied(lines, str(path))
    if 2 * sum(bool(re.search(r"[=:]", line)) for _, line in lines) <= len(lines):
        return []
    state: dict[str, str] = {}
    results: list[_Record] = []
    ended_at = 0  # the number of the line that has just ended a run
    keyed: set[str] = set()  # where a file writes "Algorithm: PSO", its other words name no algorithm
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            return []
        if ended_at and number != ended_at:  # an echoed vector gives several lines of one number
            state.pop("run", None)
            ended_at = 0
        named, line = _bare_names(unspaced(line))
        pairs = _pairs(line)
        if pairs is None:
            return []
        stated = {
            role: _balanced(pairs.pop(key)) for key in list(pairs) if (role := _key_role(key)) in _LASTING
        }
        keyed |= stated.keys()
        named = {role: name for role, name in named.items() if role not in keyed} | stated
        state |= named
        if any(headings.statistic(key) or headings.role(key) in ("error", "best", "result") for key in pairs):
            results.append((number, state | pairs))
            ended_at = 0 if _is_progress(pairs) else number
        elif not named:
            others.append(number)
    runs = _closing([(number, record) for number, record in results if "run" in record])
    if runs:
        others += {number for number, _ in results} - {number for number, _ in runs}
    records = runs or _joined(results)
    if not records:
        return []
    for number in sorted(others):
        account.pass_over("no run's result", "row", number, str(path))
    keys = list(dict.fromkeys(key for _, record in records for key in record))
    CellCount(path).add(len(keys) * len(records))
    rows = [Row(number, trimmed(record.get(key, "") for key in keys)) for number, record in records]
    suite = names.suite_in(" ".join(line for _, line in lines))
    stated = {"titled_suite": suite} if suite else {}
    return [Sheet(path, str(path), [Row(records[0][0], keys), *rows], stated=stated)]


def _balanced(value: str) -> str:
    """Without the bracket that closes "(dim=30)"."""
    return value if "(" in value else value.rstrip(")")


def _is_progress(record: dict[str, str]) -> bool:
    return any(headings.progress_unit(key) == "iterations" for key in record)


def _closing(runs: list[_Record]) -> list[_Record]:
    """The lines that close each run, if every run has one below the lines of its progress."""
    closing = [(number, record) for number, record in runs if not _is_progress(record)]
    named = [{tuple(map(record.get, _LASTING)) for _, record in lines} for lines in (closing, runs)]
    return closing if named[0] == named[1] else runs


def _key_role(key: str) -> str | None:
    """Other words may stand before a key, as in "Starting on (dim=30)"."""
    return headings.role(key) or ("dim" if headings.role(re.split(r"[ (]", key)[-1]) == "dim" else None)


def _bare_names(line: str) -> tuple[dict[str, str], str]:
    """The algorithm, problem and dimension that a line names with no key, and the rest of the line."""
    found: dict[str, list[str]] = {}

    def taken(match: re.Match[str]) -> str:
        word, before, after = match[0], line[: match.start()], line[match.end() :]
        is_value = re.search(r"\w[ )]*[=:]\s*$", before) and not after.startswith(":")
        is_setting = re.match(r" *[=:] *[-+.\d]", after)  # as in CR = 0.9
        among_settings = re.search(r"\([^()]*=[^()]*$", before) and not names.dimension(word)
        role = None if is_value or is_setting or among_settings else _role(word)
        if role is None:
            return match[0]
        found.setdefault(role, []).append(word)
        return " "

    rest = _WORD.sub(taken, line)
    return {role: words[0] for role, words in found.items() if len(words) == 1}, rest


def _role(word: str) -> str | None:
    if names.dimension(word):
        return "dim"
    if names.suite_in(word) and not names.is_problem(word):
        return None
    if names.is_problem(word):
        return None if re.fullmatch(r"(?i)f\d+", word) else "problem"  # F3 is a piece, wherever it stands
    heading = headings.role(word) or headings.statistic(word) or headings.is_aside(word)
    known = heading or _SHOUTED.fullmatch(word) or len(word) < 2 or not word[0].isalpha()
    return "variant" if names.is_algorithm(word) and not known else None


def _pairs(line: str) -> dict[str, str] | None:
    """None if the line has several numbers that nothing names, as a table's row has."""
    pairs = {}
    for piece in _PIECE.finditer(line):
        if piece["key"] and _SENTENCE.search(line) and piece["key"].split()[-1] == "is":
            pairs["best"] = piece["value"].removesuffix(".")
        elif piece["key"]:
            pairs[piece["key"].strip()] = piece["value"].removesuffix(".")
        elif piece["counter"]:
            pairs[piece["counter"]] = piece["count"]
        else:
            pairs["run" if piece["ordinal"] else "problem"] = piece["ordinal"] or piece["problem"]
    unnamed = re.findall(r"(?<![\w.])\d[\w.+-]*", _PIECE.sub("", line))
    return None if len(unnamed) > 1 and "[" not in line else pairs


def _joined(results: list[_Record]) -> list[_Record]:
    """A summary may go on over several lines, each with other statistics of the same problem."""
    joined: list[_Record] = []
    for number, record in results:
        last = joined[-1][1] if joined else None
        if last is not None and all(
            key in _LASTING and record[key] == last[key] for key in record.keys() & last.keys()
        ):
            last |= record
        else:
            joined.append((number, record))
    return joined
