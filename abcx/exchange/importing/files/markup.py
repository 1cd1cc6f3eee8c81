"""Tables in Markdown, in HTML, and as drawn in a terminal."""

import re
from dataclasses import replace
from html import unescape
from html.parser import HTMLParser
from itertools import groupby
from pathlib import Path

from abcx.exchange.importing.files import latex
from abcx.exchange.importing.files.sheet import CellCount, Row, Sheet, trimmed
from abcx.exchange.importing.numbers import raised

_BAR = re.compile(r"(?<!\\)[|\u2502\u2503]")
_RULE = re.compile(r"[-=:+| \t\u2500-\u257f]*")
CAPTION = re.compile(r"\s*(Table|TABLE|Tab\.)\s?[A-Z]?[\dIVX]+\b(?! [a-z])")
_INLINE = re.compile(
    r"""\\(?P<escaped>[^\w\s]|_) | \$(?P<maths>[^$]{1,200})\$ | <sup>(?P<raised>[^<]{1,20})</sup>
      | \[(?P<link>[^\[\]]{1,200})\]\([^()]{0,300}\) | (?P<gap><br\ ?/?>|(?<=\d)<sub>)
      | </?[a-z]{1,6}(\ [^<>]{0,200})?>
      | \[\^\w{1,20}\] | ` | (?<!\d)\*{1,3} | \*{1,3}+(?!\d) | (?<!\w)_{1,3} | _{1,3}(?!\w)""",
    re.VERBOSE,
)


def pipes(path: Path, text: str) -> list[Sheet]:
    """Markdown's tables, and others with bars between the cells. The words since a heading are a caption."""
    if not _BAR.search(text):
        return []
    lines = [(n, line) for n, line in enumerate(text.split("\n"), 1) if not _is_rule(line)]
    count, sheets = CellCount(path), []
    outline: dict[int, str] = {}  # the last heading of each level
    runs = [(barred, list(run)) for barred, run in groupby(lines, lambda line: bool(_BAR.search(line[1])))]
    ruled = any(_is_rule(line) and len(line) > 4 and _BAR.search(line) for line in text.split("\n"))
    if not ruled and 2 * sum(len(run) for barred, run in runs if not barred) > len(lines):
        return []
    for place, (barred, run) in enumerate(runs):
        for heading in filter(None, (re.match(r"(#+) (.*)", line) for _, line in run)):
            outline = {n: text for n, text in outline.items() if n < len(heading[1])}
            outline[len(heading[1])] = _inline(heading[2])
        if (
            not barred
            or len(run) < 2
            or (not ruled and re.search(r"[,;&]|[=:] ?[-+.\d]", run[0][1] + run[1][1]))
        ):
            continue
        rows, edged = [], bool(_BAR.match(run[0][1].lstrip()))
        for number, line in run:
            cells = _BAR.split(line.strip())
            count.add(len(cells))
            if edged:
                cells = cells[0 if cells[0] else 1 : None if cells[-1] else -1]
            if row := trimmed(map(_inline, cells)):
                rows.append(Row(number, row, len(cells)))
        above = "\n".join(line for _, line in runs[place - 1][1]) if place else ""
        below = "\n".join(line for _, line in runs[place + 1][1]) if place + 1 < len(runs) else ""
        caption = re.split(r"(?m)^#+", above)[-1]
        notes = re.split(r"(?m)^#", below)[0]
        sheet = Sheet(path, str(path), rows, "|", caption=_inline(caption), notes=_inline(notes))
        sheets.append(replace(sheet, outline=tuple(outline.values())))
    return [sheet for sheet in sheets if sheet.rows]


def _is_rule(line: str) -> bool:
    return bool(_RULE.fullmatch(line) and re.search(r"--|==|:-|-:|\|-\||[\u2500\u2501\u2550]", line))


def _inline(source: str) -> str:
    def printed(match: re.Match[str]) -> str:
        if match["maths"]:
            return latex.plain(match["maths"])
        if match["raised"]:
            return raised(unescape(match["raised"]))
        return match["escaped"] or match["link"] or {None: "", "<sub>": "_"}.get(match["gap"], " ")

    return " ".join(unescape(_INLINE.sub(printed, source)).split())


def ruled(path: Path, text: str) -> list[Sheet]:
    """A terminal's table: aligned columns, with a drawn line under the header."""
    if "\u2500\u2500\u2500" not in text and not re.search(r"(?m)^ *+--++(?:  ++--++)++ *$", text):
        return []
    lines = re.sub(r"\x1b\[[\d;]{0,20}m", "", text).split("\n")
    count, sheets, caption = CellCount(path), [], ""
    for filled, run in groupby(enumerate(lines, 1), lambda line: bool(line[1].strip())):
        block = list(run)
        rule = next((i for i, (_, line) in enumerate(block) if _is_rule(line)), 0)
        if not filled or not 0 < rule < len(block) - 1:
            caption = " ".join(line for _, line in block) if CAPTION.match(block[0][1]) else caption
            continue
        count.add(len(block) * len(block[rule][1]))
        body = [block[rule + 1]]
        for number, line in block[rule + 2 :]:
            if not _is_rule(line) and "  " not in line.strip() and line[0] != " " and line.count(" ") > 2:
                break  # the notes
            body.append((number, line))
        notes = " ".join(line for _, line in block[rule + 1 + len(body) :])
        body = [(number, line) for number, line in body if not _is_rule(line)]
        top = rule - 1
        while top and block[top - 1][1].startswith(" "):  # a heading that wraps leaves the corner empty
            top -= 1
        caption = " ".join(line for _, line in block[:top]) or caption
        spans = _spans([line for _, line in [*block[top:rule], *body]])
        header = [" ".join(" ".join(line[span] for _, line in block[top:rule]).split()) for span in spans]
        rows = [Row(number, trimmed(line[span] for span in spans)) for number, line in body]
        rows.insert(0, Row(block[rule - 1][0], trimmed(header)))
        sheets.append(Sheet(path, str(path), rows, "|", caption=caption, notes=notes))
    return sheets


def _spans(lines: list[str]) -> list[slice]:
    """The columns, between which every line has two spaces or more."""
    used = {place for line in lines for place, character in enumerate(line) if character != " "}
    outline = "".join("x" if place in used else " " for place in range(max(used) + 1))
    return [slice(*match.span()) for match in re.finditer(r"x+(?: x+)*", outline)]


def html(path: Path, text: str) -> list[Sheet]:
    if not re.search(r"(?i)<t[dh][ >]", text):
        return []
    parser = _Tables(path)
    # The parser would search to the end of the file for each tag or comment that is never closed.
    closed, end, rest = text.rpartition("-->")
    parser.feed(re.sub(r"<(?!!--)(?=[^<>]*+(?:<|\Z))", "&lt;", closed + end + rest.partition("<!--")[0]))
    parser.close()
    return parser.sheets()


class _Tables(HTMLParser):
    """A cell that spans others is followed by empty ones, as in a workbook."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path, self._count = path, CellCount(path)
        self._tables: list[tuple[list[str], list[tuple[int, list[list[str]]]], list[str]]] = []
        self._heading: list[str] = []
        self._text: list[str] = []  # where the words now go
        self._covered: dict[int, int] = {}  # for a column, the last row that a cell above reaches
        self._raised = self._in_table = self._in_maths = False
        self._starts_paragraph = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._raised |= tag == "sup"
        self._starts_paragraph |= tag in ("p", "div") and not self._in_table
        if tag == "math" and (source := dict(attrs).get("alttext")):
            self._text.append(latex.plain(source))
            self._in_maths = True
        elif re.fullmatch(r"h\d|(fig)?caption", tag):
            self._text = self._heading = []
            if tag == "caption" and self._tables:
                self._text = self._tables[-1][0]
        elif tag == "table":
            self._tables.append((list(self._heading), [], []))
            self._text, self._covered, self._in_table, self._starts_paragraph = [], {}, True, False
        elif tag in ("style", "script", "svg"):
            self._text = []
        elif tag == "sub" and self._text and self._text[-1][-1:].isdigit():
            self._text.append("_")  # so that it is not taken for a further digit
        elif tag == "br":
            self._text.append(" ")
        elif tag == "tr" and self._tables:
            self._tables[-1][1].append((self.getpos()[0], []))
        elif tag in ("td", "th") and self._tables and self._tables[-1][1]:
            self._add_cell({name: int(v) for name, v in attrs if v and re.fullmatch(r"[1-9]\d{0,3}", v)})

    def _add_cell(self, spans: dict[str, int]) -> None:
        rows = self._tables[-1][1]
        cells, before = rows[-1][1], len(rows[-1][1])
        while self._covered.get(len(cells), 0) >= len(rows):
            cells.append([])
        first = len(cells)
        for _ in range(spans.get("colspan", 1)):
            self._covered[len(cells)] = len(rows) + spans.get("rowspan", 1) - 1
            cells.append([])
        self._count.add(len(cells) - before)
        self._text = cells[first]

    def handle_endtag(self, tag: str) -> None:
        self._raised &= tag not in ("sup", "td", "th")
        self._in_maths &= tag not in ("math", "td", "th")
        if tag == "table" and self._tables:
            self._text, self._in_table = self._tables[-1][2], False

    def handle_data(self, data: str) -> None:
        if self._starts_paragraph and data.strip():
            if CAPTION.match(data):
                self._text = self._heading = []
            self._text.append(" ")
            self._starts_paragraph = False
        if not self._in_maths:
            self._text.append(raised(data) if self._raised else data)

    def sheets(self) -> list[Sheet]:
        def joined(pieces: list[str]) -> str:
            return " ".join("".join(pieces).split())

        sheets = []
        for caption, lines, notes in self._tables:
            rows = [Row(number, trimmed(map(joined, cells)), len(cells)) for number, cells in lines]
            if rows := [row for row in rows if row.cells]:
                above, below = joined(caption), joined(notes)
                sheets.append(Sheet(self._path, str(self._path), rows, "|", caption=above, notes=below))
        return sheets
