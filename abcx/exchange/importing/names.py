"""The names of problems and algorithms, and what titles and files' names say of the results under them."""

import re
import unicodedata
from functools import lru_cache

from abcx.errors import InputError
from abcx.exchange.importing.files.sheet import UNSAVED
from abcx.exchange.importing.numbers import FOOTNOTE

OPFUNU_2017 = "cec2017-opfunu"  # it closes the gap at F2, and its optima follow its own numbers
USUAL_DIMENSIONS = {"2", "5", "10", "15", "20", "25", "30", "40", "50", "60", "100", "200", "500", "1000"}
_LONGEST_NAME = 200
_NUMBERED = re.compile(
    r"(?:(?P<suite>cec ?-?\d{4})[/ _-]+|(?P<other>[\w-]+)/)?(?:f[ _]?)?0*(?P<n>\d{1,6})", re.IGNORECASE
)
_OPFUNU = re.compile(r"F(?P<n>[1-9]\d?)(?P<year>20[0-2]\d)")
_SPELT_OUT = re.compile(  # "Function 3", "CEC17_F3", "F3: Zakharov"
    r"""(?:c(?:ec)?[ _-]?(?:20)?(?P<year>\d\d)[ /_-]*)? (?:f|fn|fun|func|function|problem)[ _.#-]{0,2}
        0*(?P<n>\d{1,3}) (?:\s*[ (:_-]\s*[a-z].*)?""",
    re.IGNORECASE | re.VERBOSE,
)
_CLASSIC = re.compile(
    r"(?i)sphere|rastrigin|ackley|griewan[kg]|rosenbrock|schwefel|zakharov|levy(?![ _-]?fl)|michalewicz|cigar"
    r"|sum (of )?(square|power|different)|weierstrass|dixon|salomon|branin|hartman|shekel|goldstein"
    r"|penali[sz]ed[ _]?\d|welded|pressure.?vessel|compression.?spring|speed.?reducer|bar.?truss|gear.?train"
)
_AS_REAL = re.compile(r"\d+\.0+(e0)?|\d\.\d+e\+0+[0-5]", re.I | re.ASCII)  # MATLAB and NumPy save integers so
_DIMENSION = re.compile(
    r"""(?<![a-z\d.]) (?:
          (?:d|dim|dims|dimensions?|dimensionality|维[度数]) (?:\ size|\ of)? \ ?[=_:-]?\ ? ([1-9]\d{0,5})
        | ([1-9]\d{0,5}) (?:\ ?-?d(?![\ _]?[=:\d]|-\d+$)
                          | [\ _-]?(?:dims?|dimensions?|dimensional|dimensões|dimensiones|variables|维))
        ) (?![a-z\d]|\.\d)""",
    re.IGNORECASE | re.VERBOSE,
)
_NUMBER_WORDS = {"two": "2", "five": "5", "ten": "10", "twenty": "20", "thirty": "30", "fifty": "50"}
_IN_WORDS = re.compile(
    rf"(?i)(?<![\w-])({'|'.join(_NUMBER_WORDS)})(?=-dimensional)|^({'|'.join(_NUMBER_WORDS)})(?= dimensions$)"
)
_FURTHER_DIMENSION = re.compile(r"\s?(,|and|&|/|to)\s?\d+(?!\d|\s?(runs|ind|tri|fes|eval|,\d{3}))")
_SUITE = re.compile(r"(?i)(?<![a-z])cec[ _'\u2019-]{0,2}(?:20)?([012]\d)(?!\d)")
_BETWEEN_PHRASES = re.compile(
    r"(?i)[(),:;]| - |\b(?:for|on|of|the|with|at|and|function(?! \d)|função|design|problem(?! \d))\b"
)
_PLAIN_WORD = re.compile(
    r"(?i)(results?|data|summary|sheet|raw|table|final|all|mean|std|sd|readme|errors?|part|batch)\d*"
)
_ALGORITHM = re.compile(
    r"(?i)(?<![a-z])(\w{0,4}(abc|pso|gwo|woa|shade|cmaes)|cma|j?a?de|ga|sa|jso|hho|ours?|proposed)(?![a-z])"
)


def name(typed: str, kind: str) -> str:
    """A label, without MATLAB's quotes, or the apostrophe that keeps a spreadsheet from running it."""
    if len(typed) > _LONGEST_NAME + 2 or "\n" in typed:
        raise InputError(f"the {kind} has a line break or over {_LONGEST_NAME} characters. Shorten it.")
    if typed == UNSAVED:
        raise InputError(f"the {kind} is {UNSAVED[1:]}. Open the workbook in a spreadsheet, and save it.")
    typed = re.sub(r"^\{?'(?![=+\-@])([^']*)'\}?$", r"\1", typed).strip()
    if not typed:
        raise InputError(f"the {kind} is empty. Fill it in, or delete the row.")
    typed = unicodedata.normalize("NFC", typed).replace("\N{NO-BREAK SPACE}", " ")
    return re.sub(r"^'(?=[=+\-@])", "", typed)


@lru_cache(maxsize=4096)
def problem(typed: str, suite: str | None = None, *, bare: bool = False) -> str:
    """F3, f03 and 3 are all f3. "F3: Zakharov" is too, with a suite or if `bare`."""
    typed = name(typed, "problem")
    if _AS_REAL.fullmatch(typed) and float(typed).is_integer():
        typed = f"{float(typed):.0f}"
    plain = unicodedata.normalize("NFKC", FOOTNOTE.sub("", typed))
    if match := _OPFUNU.fullmatch(plain):
        own = OPFUNU_2017 if match["year"] == "2017" else f"cec{match['year']}"
        typed = f"{own}/f{match['n']}"
    elif match := _NUMBERED.fullmatch(plain):
        own = re.sub("[ -]", "", match["suite"]) if match["suite"] else match["other"]
        typed = f"{own.lower()}/f{match['n']}" if own else f"f{match['n']}"
    elif (suite or bare) and (match := _SPELT_OUT.fullmatch(plain)):
        typed = f"cec20{match['year']}/f{match['n']}" if match["year"] else f"f{match['n']}"
    return f"{suite}/{typed}" if suite and "/" not in typed else typed


def official_number(number: int) -> int:
    """That in CEC 2017, of a function that is numbered without the gap at F2."""
    return number + 1 if number > 1 else 1


def refuse_namesakes(first: str, second: str, stored: str) -> None:
    """F1 (shifted) and F1 (rotated) both lose their titles."""
    if problem(first).casefold() != problem(second).casefold() and "/" not in first + second:
        raise InputError(f"'{first}' and '{second}' would both be {stored}. Give them different numbers.")


def is_numbered(text: str) -> bool:
    """Whether it is named like F3. A bare number could be anything."""
    if len(text) > _LONGEST_NAME:
        return False
    text = unicodedata.normalize("NFKC", without_dimension(text.strip("{'}")))
    return bool(_SPELT_OUT.fullmatch(text) or _OPFUNU.fullmatch(text) or re.fullmatch(r"[\w-]+/f\d+", text))


@lru_cache(maxsize=4096)
def is_problem(text: str) -> bool:
    return is_numbered(text) or bool(len(text) < 50 and _CLASSIC.search(text))


def problem_in(title: str) -> str | None:
    """The one problem that a title names, as "Results for Sphere (D = 30)" does."""
    phrases = (phrase.strip("#%=*- ") for phrase in _BETWEEN_PHRASES.split(title[:_LONGEST_NAME]))
    found = [phrase for phrase in phrases if is_problem(phrase) and phrase.count(" ") < 3]
    listed = re.search(r"(?i)f\d+ ?(?:[-\u2013,]|to|and) ?f?\d", title[:_LONGEST_NAME])
    return found[0] if len(found) == 1 and not listed else None


def is_plain(text: str) -> bool:
    return bool(_PLAIN_WORD.fullmatch(text))


def is_algorithm(text: str) -> bool:
    """Whether it is spelt as algorithms are, which is with capitals or after a well-known one."""
    if is_numbered(text) or dimension(text) or _SUITE.match(text) or is_plain(text) or text == "CEC":
        return False
    return bool(re.search(r"^[A-Z]\d*$|[A-Z]{2}", text)) or is_well_known(text)


def is_well_known(text: str) -> bool:
    """Whether it is named after a well-known algorithm."""
    return bool(_ALGORITHM.search(text[:_LONGEST_NAME]))


def dimension(text: str) -> int | None:
    """The dimension, if the text is nothing else, as in "D=30" or "30D"."""
    match = _DIMENSION.fullmatch(text.strip(" ()[]:=-#%*"))
    return int(match[1] or match[2]) if match else None


def dimensions_in(text: str) -> set[int]:
    """Those that a title mentions. A list such as "D = 10, 30" adds a 0, so that it is not taken for one."""
    found = set()
    text = _IN_WORDS.sub(lambda match: _NUMBER_WORDS[match[0].lower()], text)
    for match in _DIMENSION.finditer(text):
        found.add(int(match[1] or match[2]))
        listed_before = match[2] and re.search(
            r"(?<!20[012])\d-?(,| and) $", text[max(match.start() - 12, 0) : match.start()]
        )
        if listed_before or _FURTHER_DIMENSION.match(text, match.end()):
            found.add(0)
    return found


def dimension_in(text: str) -> int | None:
    found = dimensions_in(text)
    return found.pop() if len(found) == 1 else None


def without_dimension(text: str) -> str:
    return _DIMENSION.sub("", text).replace("()", "").strip(" _-,")


def suite_in(text: str) -> str | None:
    years = set(_SUITE.findall(text))
    return f"cec20{years.pop()}" if len(years) == 1 else None
