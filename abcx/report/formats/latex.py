"""A Table in LaTeX, with booktabs. Long ones break across pages, and wide ones shrink or are split."""

import re
from dataclasses import dataclass, replace
from itertools import groupby

from abcx.report.formats import escape
from abcx.report.formats.layout import evenly, split
from abcx.report.table import Row, Table, TableCell, as_cells

# In T1, Computer Modern comes as bitmaps on many installations, and publishers refuse those Type 3 fonts.
PACKAGES = r"""\usepackage[T1]{fontenc}
\usepackage{booktabs,graphicx,ifthen,longtable}
\ifthenelse{\equal{\rmdefault}{cmr}}{\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{\usepackage{mathptmx}}}{}"""


@dataclass(frozen=True)
class Page:
    """Widths in digits: of the text, and of one `column` if there are two."""

    width: int
    column: int | None = None


MANUSCRIPT = Page(104)  # the article class
A4 = Page(118)  # a line of 17 cm
TWO_COLUMNS = Page(112, 57)  # IEEEtran and elsarticle, at 8 points
_GAP = 1.5
_WIDEST_ENTRY = 30
_WIDEST_HEADING = 12
_LONGEST_FLOAT = 34
_LINES_OF_A_PAGE = 60
_NUMBER = re.compile(r"\(?-?([\d.]+(e[+-]\d+)?|inf)\)?")


def latex_table(table: Table) -> str:
    return "\n".join(latex_parts(table, MANUSCRIPT))


def latex_parts(table: Table, page: Page) -> list[str]:
    widths = _widths(table, page.width)
    if table.parts and len(_filled(widths, table, page.width)) > 1:
        table = table.stacked()
        widths = _widths(table, page.width)
    columns = _filled(widths, table, page.width)
    # A longtable cannot stand in two columns, and would not keep the standard table on one page.
    floating = page.column or table.parts or _lines(table, widths) <= _LONGEST_FLOAT
    pieces = _pieces(table, widths) if floating else [table]
    parts = [(piece, some) for some in columns for piece in pieces]
    panels = [_Panel(piece, some, widths, n, len(parts)) for n, (piece, some) in enumerate(parts, 1)]
    return [_float(panel, page) if floating else _longtable(panel) for panel in panels]


def _widths(table: Table, room: int) -> list[int]:
    rows = [row for group in table.groups() for row in group] + table.foot()
    needed = []
    for column, heading in enumerate(table.header):
        longest = max([_width(row[column].text) for row in rows], default=0)
        needed.append(max(longest, *map(_width, heading.split()), min(_width(heading), _WIDEST_HEADING)))
    widths = _narrowed([min(width, _WIDEST_ENTRY) for width in needed], table, room)
    if len(widths) - 1 in table.prose:  # a last column of words takes what room is left
        spare = int(0.85 * room - sum(width + _GAP for width in widths))
        widths[-1] = min(needed[-1], widths[-1] + max(spare, 0))
    return widths


def _lines(table: Table, widths: list[int]) -> int:
    return sum(_height(row, widths) for rows in [*table.groups(), table.foot()] for row in rows)


def _height(row: list[TableCell], widths: list[int]) -> int:
    return max(1, *(-(-_width(cell.text) // max(width, 1)) for cell, width in zip(row, widths, strict=True)))


def _pieces(table: Table, widths: list[int]) -> list[Table]:
    """The table in the fewest runs of rows that each fit a page, parted between problems if it can be."""
    blocks: list[list[Row]] = []
    for _, group in groupby(table.rows, key=lambda row: row[0]):
        rows = list(group)
        blocks += [rows[start : start + _LINES_OF_A_PAGE] for start in range(0, len(rows), _LINES_OF_A_PAGE)]
    heights = [sum(_height(as_cells(row), widths) for row in block) for block in blocks]
    pages = evenly(heights, _LINES_OF_A_PAGE)
    pieces = [replace(table, rows=[row for i in page for row in blocks[i]], totals=()) for page in pages]
    return [*pieces[:-1], replace(pieces[-1], totals=table.totals)]


def _width(text: str) -> int:
    return len(text) + sum(7 * (ord(c) >= 0x180) + c.isupper() + (c in "MWmw@%") for c in text) // 2


def _narrowed(widths: list[int], table: Table, room: int) -> list[int]:
    """Long labels are wrapped as far as that saves the table from being split."""
    choices = [
        [min(width, most) for width in widths[: table.keys]] + widths[table.keys :]
        for most in range(_WIDEST_ENTRY, _WIDEST_HEADING - 1, -1)
    ]
    return min(choices, key=lambda choice: len(_filled(choice, table, room)))


def _filled(widths: list[int], table: Table, room: int) -> list[list[int]]:
    return split(table, [width + _GAP for width in widths], room)


def _breakable(word: str, width: int) -> str:
    """A word that is wider than its column may break after punctuation, or failing that anywhere."""
    pieces = [word] if _width(word) <= width else re.split(r"(?<=[-_/.=])(?=\w)", word)
    pieces = [bit for p in pieces for bit in ([p] if _width(p) <= width else re.findall(".{1,4}", p))]
    return r"\allowbreak{}".join(map(escape.latex, pieces))


class _Panel:
    """Some of a table's columns, as pieces of LaTeX."""

    def __init__(self, table: Table, columns: list[int], widths: list[int], number: int, count: int) -> None:
        self.table, self.columns, self.widths, self.left = table, columns, widths, table.flush_left
        self.marked = {column: table.marked(column) for column in columns}
        self.caption = escape.latex(table.title + (f", part {number} of {count}" if count > 1 else ""))
        self.label = f"tab:{escape.slug(table.name)}" + (f"-part-{number}" if number > 1 else "")
        notes = table.notes if number == 1 else ["See the notes to part 1."] * bool(table.notes)
        self.note = escape.latex(" ".join([*table.warnings, *notes]))
        self.alignment = "@{}" + "".join("l" if self.left[column] else "r" for column in columns) + "@{}"
        self.header = " & ".join(self.text(table.header[c], c, "b") for c in columns) + r" \\"

    def text(self, text: str, column: int, anchor: str = "t") -> str:
        width = self.widths[column]
        if all(map(_NUMBER.fullmatch, text.split(" ", 1))):
            return re.sub("[+-]", r"$\g<0>$", text)
        if _width(text) <= width:
            return escape.latex(text)
        body = " ".join(_breakable(word, width) for word in text.split())
        side = r"\raggedright" if self.left[column] else r"\raggedleft"
        return rf"\parbox[{anchor}]{{{0.52 * width:.1f}em}}{{{side} {body}\strut}}"

    def entry(self, cell: TableCell, column: int) -> str:
        # In mathematics +, = and - are equally wide, so what stands before them lines up.
        if cell.signed:
            text = f"{self.text(cell.text[:-1].rstrip(), column)} ${cell.text[-1]}$".lstrip()
        else:
            text = self.text(cell.text, column)
            if text and self.marked[column]:  # a bracket hangs in the room that a mark would take
                text = (
                    text[:-1] + r"\rlap{)}" if text[0] == "(" and text[-1] == ")" else text
                ) + r"\phantom{ $+$}"
        return rf"\textbf{{{text}}}" if cell.best else text

    def line(self, row: list[TableCell]) -> str:
        return " & ".join(self.entry(row[column], column) for column in self.columns) + r" \\"

    def body(self, keep: str) -> list[str]:
        """`keep` ends each row of a group but its last. A group with no entry in this part is left out."""
        entries = self.columns[self.table.keys :] or self.columns
        groups = [g for g in self.table.groups() if any(row[column].text for row in g for column in entries)]
        spaced = any(len(group) > 1 for group in groups) and not self.table.parts
        lines = []
        for number, group in enumerate(groups):
            lines += [r"\addlinespace[2pt]"] * (spaced and number > 0)
            lines += [self.line(row) + keep * (len(group) <= 12) for row in group[:-1]] + [
                self.line(group[-1])
            ]
        if self.table.totals:
            lines += [r"\midrule", *map(self.line, self.table.foot())]
        return lines

    def widest(self) -> str:
        """A short tabular as wide as the whole one, for LaTeX to measure."""
        rows = [row for group in self.table.groups() for row in group] + self.table.foot()
        row = [
            max(
                (row[column] for row in rows), key=lambda cell: _width(cell.text) * (1.15 if cell.best else 1)
            )
            for column in range(len(self.widths))
        ]
        return rf"\begin{{tabular}}{{{self.alignment}}}{self.header} {self.line(row)}\end{{tabular}}"


def _float(panel: _Panel, page: Page) -> str:
    """LaTeX measures the table, and shrinks it only if it would be wider than the line or pass the page."""
    wide = page.column and sum(panel.widths[column] + _GAP for column in panel.columns) > page.column
    tall = (
        page.column and _lines(panel.table, panel.widths) + len(panel.note) / page.column > _LINES_OF_A_PAGE
    )
    kind = "table*" if wide or tall else "table"
    size = r"\footnotesize" if page.column or panel.table.parts else r"\small"
    lines = [
        rf"\begin{{{kind}}}" + "[!tp]" * bool(page.column),
        r"\centering",
        rf"\caption{{{panel.caption}}}\label{{{panel.label}}}",
        rf"\smallskip{size}\setlength{{\tabcolsep}}{{4pt}}",
        rf"\sbox2{{\parbox[b]{{\linewidth}}{{\footnotesize\raggedright {panel.note}}}}}",
        r"\edef\room{\the\dimexpr\textheight-\ht2-5\baselineskip}",
        rf"\sbox4{{\begin{{tabular}}[b]{{{panel.alignment}}}",
        r"\toprule",
        panel.header,
        r"\midrule",
        *panel.body(keep=""),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\ifdim\wd4>\linewidth\sbox4{\resizebox{\linewidth}{!}{\usebox4}}\fi",
        r"\ifdim\ht4>\room\sbox4{\resizebox{!}{\room}{\usebox4}}\fi",
        r"\usebox4" + r"\par\medskip\usebox2" * bool(panel.note),
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def _longtable(panel: _Panel) -> str:
    # A longtable cannot be scaled, so LaTeX takes the largest size at which its widest row fits the line.
    head = [r"\toprule", panel.header, r"\midrule"]
    lines = [
        r"\begingroup\small\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}",
        rf"\def\shrink#1{{\sbox0{{{panel.widest()}}}\ifdim\wd0>0.98\linewidth#1\fi}}",
        r"\shrink{\footnotesize}\shrink{\scriptsize\tabcolsep=3pt}\shrink{\tiny\tabcolsep=1.5pt}",
        rf"\begin{{longtable}}{{{panel.alignment}}}",
        rf"\caption{{{panel.caption}}}\label{{{panel.label}}} \\",
        *head,
        r"\endfirsthead",
        rf"\caption[]{{{panel.caption}, continued}} \\",
        *head,
        r"\endhead",
        r"\bottomrule",
        r"\endfoot",
        *panel.body(keep="*"),
        r"\end{longtable}",
        *[rf"\vspace{{-\LTpost}}\smallskip\noindent\footnotesize\raggedright {panel.note}\par\bigskip"]
        * bool(panel.note),
        r"\endgroup",
    ]
    return "\n".join(lines) + "\n"
