"""The tabulars of a LaTeX file, as the text that they would print."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from abcx.exchange.importing.files.sheet import CellCount, Row, Sheet, trimmed
from abcx.exchange.importing.numbers import raised

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]{0,200}\}){0,300}+\}){0,2000}+\}"  # braces, up to three deep
_OPTION = r"(?:\[[^\[\]]{0,60}\])?"
_TABULAR = r"(?:tabular[*xy]?|longtable|tblr|tabu)"
_LANDMARK = re.compile(
    rf"\\(?P<edge>begin|end)\{{(?P<kind>{_TABULAR}|(?:sideways)?table\*?)\}}"
    rf"|\\caption\*?{_OPTION}\s?(?P<caption>{_GROUP})|\\footnotesize\\raggedright(?P<note>[^\n]*)"
)
_PREAMBLE = re.compile(rf"\s*{_OPTION}(?:\s?{_GROUP}{_OPTION}){{0,2}}")
_INNER = re.compile(r"\\begin\{tabular\}\[[ctb]\]\{@\{\}[lcr]@\{\}\}([^&\n]{0,300}?)\\end\{tabular\}")
_BREAK = re.compile(r"\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\tabularnewline|\\.|[{}&\n]")
_SPAN = re.compile(r"\\multicolumn\s?\{?(\d{1,4})")
_UNPRINTED = re.compile(  # commands, with those of their arguments that print nothing
    rf"""\\(?:multicolumn|resizebox|rule|setlength|renewcommand)\s?(?:{_GROUP}|\d)\s?{_GROUP}
       | \\multirow{_OPTION}\s?{_GROUP}{_OPTION}\s?(?:{_GROUP}|\*){_OPTION}
       | \\(?:cmidrule{_OPTION}(?:\([lr]*\))?|cline|hhline|Xhline|(?:cell|row|text)?color|colorbox|label
             |cite[pt]?|ref|[hv]?phantom|[hv]space\*?|parbox|rotatebox|scalebox|footnote|tnote|noalign|caption
           ){_OPTION}\s?{_GROUP}
       | \\specialrule(?:{_GROUP}){{3}}
       | \\(?:(?:top|mid|bot|bottom)rule|addlinespace|makecell|shortstack|bigstrut){_OPTION}""",
    re.VERBOSE,
)
_RAISED = re.compile(r"(?:(?<!\\)\^|\\textsuperscript)\s?(?:\{([^{}]{0,30})\}|(\\[a-zA-Z]+|[^\s{]))")
_LOWERED_SD = re.compile(r"(?<=\d)_\{(?:\\pm ?)?(\d+\.[\d eE+-]{1,20})\}")  # as jMetal prints it
_TOKEN = re.compile(r"\\([a-zA-Z]+) ?|\\(.)|(?<![\d}])_(?=\{)|[{}$~]|(?<=[fF])_(?=\d)|-{2,3}")
_SYMBOLS = {
    "pm": "\xb1",
    "textpm": "\xb1",
    "times": "\xd7",
    "texttimes": "\xd7",
    "cdot": "\xb7",
    "infty": "inf",
    "approx": "\u2248",
    "thickapprox": "\u2248",
    "simeq": "\u2248",
    "sim": "~",
    "ast": "*",
    "star": "*",
    "dagger": "\u2020",
    "dag": "\u2020",
    "ddagger": "\u2021",
    "ddag": "\u2021",
    "textminus": "-",
    "uparrow": "\u2191",
    "downarrow": "\u2193",
    "textendash": "\u2013",
    "textemdash": "\u2014",
    "textbackslash": "\\",
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
    "textquotedbl": '"',
    "textasciigrave": "`",
    "quad": " ",
    "newline": " ",
}
_STYLE = re.compile(
    r"(text|math)(bf|it|rm|sf|tt|sc|normal|up)?|bf|it|rm|em|sc|(bf|md)series|itshape|emph|bm|pmb|num|mbox"
    r"|bold(math|symbol)?|u(nder)?line|ul|hl|[rl]lap|strut|ragged\w+|centering|allowbreak|hline|left|right"
    r"|small|tiny|(footnote|script)size|end(first)?head|end(last)?foot|thead|ensuremath|mathcal|displaystyle"
    r"|relax|hfil+|hdashline|colrule|[lL]arge|normalsize|selectfont|sf|tt|nobreak|xspace|morecmidrules"
)


def read(path: Path, text: str) -> list[Sheet]:
    if "&" not in text or "\\\\" not in text:
        return []
    text = re.sub(r"(?<!\\)%[^\n]*", "", text)
    text = _INNER.sub(r"{\1}", text)  # a tabular that only breaks one cell's lines
    count, sheets = CellCount(path), []
    line, counted = 1, 0
    for start, end, caption, notes in list(_tabulars(text)) or _bare_rows(text):
        line, counted = line + text.count("\n", counted, start), start
        rows = list(_rows(text[start:end], line, count))
        sheets.append(Sheet(path, str(path), rows, "&", caption=plain(caption), notes=plain(notes)))
    return [sheet for sheet in sheets if sheet.rows]


def _bare_rows(text: str) -> list[tuple[int, int, str, str]]:
    """A file that is meant for \\input has only the rows."""
    lines = [line for line in text.split("\n", 200)[:200] if line.strip()]
    return [(0, len(text), "", "")] if 2 * sum("&" in line for line in lines) >= len(lines) else []


def _tabulars(text: str) -> Iterator[tuple[int, int, str, str]]:
    """Where each body starts and ends, with its caption and note. A float's one caption may follow it."""
    bodies: list[tuple[int, int, str]] = []
    caption, notes, start, floating = "", "", None, False
    for mark in _LANDMARK.finditer(text):
        is_tabular = re.fullmatch(_TABULAR, mark["kind"] or "")
        if mark["caption"]:
            caption = mark["caption"]
        elif mark["note"]:
            notes = mark["note"]
        elif is_tabular and mark["edge"] == "begin":
            start = _PREAMBLE.match(text, mark.end()).end()  # type: ignore[union-attr]
        elif is_tabular and start is not None:
            bodies.append((start, mark.start(), caption))
            start = None
        elif mark["kind"] and not is_tabular:
            floating = mark["edge"] == "begin"
        if mark["edge"] == "end" and not floating:
            captions_follow = len(bodies) > 1 and not bodies[0][2]
            for first, last, above in bodies:
                yield first, last, "" if captions_follow else above or caption, notes
            bodies, caption, notes = [], "", ""
    if start is not None:
        bodies.append((start, len(text), caption))
    yield from ((first, last, above, notes) for first, last, above in bodies)


def _rows(body: str, line: int, count: CellCount) -> Iterator[Row]:
    body += "\\\\"
    cells: list[str] = []
    depth = start = 0
    for mark in _BREAK.finditer(body):
        token = mark[0]
        ends_row = token.startswith(("\\\\", "\\tabularnewline"))
        if token == "\n":
            line += 1
        elif token in "{}":
            depth = depth + 1 if token == "{" else max(depth - 1, 0)
        elif (token == "&" or ends_row) and (not depth or mark.end() == len(body)):
            source, start = body[start : mark.start()], mark.end()
            span = _SPAN.search(source)
            columns = max(int(span[1]), 1) if span else 1
            count.add(columns)
            cells += [plain(source), *[""] * (columns - 1)]
            if ends_row:
                if row := trimmed(cells):
                    yield Row(line, row, len(cells))
                cells = []


def plain(source: str) -> str:
    """A command that is not known stays as its name, so that a figure which holds one is refused."""
    text = _LOWERED_SD.sub(r"(\1)", _UNPRINTED.sub("", source))
    text = _RAISED.sub(lambda match: raised(_TOKEN.sub(_printed, match[1] or match[2] or "")), text)
    return " ".join(_TOKEN.sub(_printed, text).split())


def _printed(token: re.Match[str]) -> str:
    command, escaped = token.groups()
    if command is None and escaped is None:
        return {"~": " ", "--": "-", "---": "\u2014"}.get(token[0], "")
    if escaped is not None:
        return escaped if escaped in "&%$#_{}" else "" if escaped in "!()-/" else " "
    if command in _SYMBOLS:
        return _SYMBOLS[command]
    if _STYLE.fullmatch(command):
        return ""
    case, letter = "CAPITAL" if command[0].isupper() else "SMALL", command.upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {letter}")
    except KeyError:
        return f"\\{command} "
