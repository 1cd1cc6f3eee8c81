"""A Table in LaTeX, with booktabs. Long ones break across pages, and wide ones shrink or are split."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

from abcx.report.formats import escape
from abcx.report.formats.layout import balanced_runs, split, width
from abcx.report.table import PUBLISHED, QUOTED, TALLY, Row, Table, TableCell, as_cells

# In T1, Computer Modern comes as bitmaps on many installations, and publishers refuse those Type 3 fonts.
PACKAGES = r"""\usepackage[T1]{fontenc}
\usepackage{booktabs,graphicx,ifthen,longtable}
\ifthenelse{\equal{\rmdefault}{cmr}}{\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{\usepackage{mathptmx}}}{}"""


@dataclass(frozen=True)
class Page:
    """The widest table, in digits, that may be shrunk to the text; and to one `column`, if there are two."""

    width: int
    column: int | None = None


MANUSCRIPT = Page(104)  # the article class
A4 = Page(118)  # a line of 17 cm
TWO_COLUMNS = Page(146, 70)  # IEEEtran and elsarticle, at 8 points: 129 and 63 digits without shrinking
_UNSHRUNK = 0.88  # of a page's widths
_CROWDED = 0.85  # of a page's widths: such a table gives up some padding, to be shrunk less
_GAP = 2
_WIDEST_ENTRY = 30
_WIDEST_HEADING = 12
_LONGEST_FLOAT = 34
_LINES_OF_A_PAGE = 60
_NUMBER = re.compile(r"\(?-?([\d.]+(e[+-]\d+)?|inf)\)?")
_PHRASE_END = re.compile(r"(?<=[,;]) ")
_SOURCE_MARKS = (f" {QUOTED}", f" {PUBLISHED}")
_NO_HYPHENS = r"\hyphenpenalty=10000\relax"  # a hyphen would seem to be part of a label
_HALF_EMPTY = 0.6  # of a page's width: a narrower table should not take both columns


def latex_table(table: Table) -> str:
    return "\n".join(latex_parts(table, MANUSCRIPT))


def latex_parts(table: Table, page: Page) -> list[str]:
    table, widths = _fitted(_with_daggers(table) if page.column else table, page)
    columns = _filled(widths, table, page.width)
    # A longtable cannot stand in two columns, and would not keep the standard table on one page.
    floating = page.column or table.parts or _lines(table, widths) <= _LONGEST_FLOAT
    pieces = _pieces(table, widths) if floating else [table]
    parts = [(piece, some) for some in columns for piece in pieces]
    panels = [_Panel(piece, some, widths, n, len(parts)) for n, (piece, some) in enumerate(parts, 1)]
    return [_float(panel, page) if floating else _longtable(panel) for panel in panels]


def _with_daggers(table: Table) -> Table:
    """A dagger in place of (quoted), if rows are named so: the word would push the table out of a column."""

    def marked(label: str) -> str:
        return label.replace(f" {QUOTED}", "\N{DAGGER}")

    rows = list(map(as_cells, table.rows))
    if not any(key.text.endswith(QUOTED) for row in rows for key in row[: table.keys]):
        return table
    return replace(
        table,
        header=list(map(marked, table.header)),
        rows=[[replace(cell, text=marked(cell.text)) for cell in row] for row in rows],
        notes=["\N{DAGGER}Quoted results.", *table.notes],
    )


def _fitted(table: Table, page: Page) -> tuple[Table, list[int]]:
    """The form of the table that suits the page, and its columns' widths. One column is tried first."""
    full, narrow = _widths(table, page.width), table.stacked() if table.parts else table
    if page.column:
        if _total(widths := _widths(table, page.column)) <= page.column:
            return table, widths
        widths = _narrowed(_widths(narrow, page.column), narrow, page.column)
        if _total(full) < _HALF_EMPTY * page.width and _total(widths) <= page.column:
            return narrow, widths
    if _total(full) <= page.width:
        return table, full
    return narrow, _narrowed(_widths(narrow, page.width), narrow, page.width)


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _widths(table: Table, room: int) -> list[int]:
    rows = [row for group in table.groups() for row in group] + table.foot()
    last = len(table.header) - 1
    needed = []
    for column, heading in enumerate(table.header):
        texts = [row[column].text for row in rows]
        if column in table.prose and column != last:
            needed.append(
                max(width(phrase) for text in [heading, *texts] for phrase in _PHRASE_END.split(text))
            )
        else:
            words = [*heading.split(), *texts]
            needed.append(max(min(_heading_width(heading), _WIDEST_HEADING), *map(width, ["", *words])))
    widths = [min(size, _WIDEST_ENTRY) for size in needed]
    if last in table.prose:  # a last column of words takes what room is left
        spare = int(_UNSHRUNK * room) - _total(widths)
        widths[-1] = min(needed[-1], widths[-1] + max(spare, 0))
    return widths


def _heading_width(heading: str) -> int:
    """(quoted) and (published) stand under the label, however short that is."""
    if heading.endswith(_SOURCE_MARKS):
        return max(map(width, heading.rsplit(" ", 1)))
    return width(heading)


def _lines(table: Table, widths: list[int]) -> int:
    return sum(_height(row, widths) for rows in [*table.groups(), table.foot()] for row in rows)


def _height(row: list[TableCell], widths: list[int]) -> int:
    return max(
        1, *(math.ceil(width(cell.text) / max(room, 1)) for cell, room in zip(row, widths, strict=True))
    )


def _pieces(table: Table, widths: list[int]) -> list[Table]:
    """The table in the fewest runs of rows that each fit a page, parted between problems if it can be."""
    groups: list[list[Row]] = []
    for key, rows in groupby(table.rows, key=lambda row: as_cells(row)[0].text):
        if key or not groups:
            groups.append([])
        groups[-1] += rows
    blocks = [
        group[start : start + _LINES_OF_A_PAGE]
        for group in groups
        for start in range(0, len(group), _LINES_OF_A_PAGE)
    ]
    heights = [sum(_height(as_cells(row), widths) for row in block) for block in blocks]
    pages = balanced_runs(heights, _LINES_OF_A_PAGE)
    pieces = [replace(table, rows=[row for i in page for row in blocks[i]], totals=()) for page in pages]
    return [*pieces[:-1], replace(pieces[-1], totals=table.totals)]


def _narrowed(widths: list[int], table: Table, room: int) -> list[int]:
    """Long labels are wrapped as far as that saves the table from being split."""
    choices = [
        [min(size, most) for size in widths[: table.keys]] + widths[table.keys :]
        for most in range(_WIDEST_ENTRY, _WIDEST_HEADING - 1, -1)
    ]
    return min(choices, key=lambda choice: len(_filled(choice, table, room)))


def _filled(widths: list[int], table: Table, room: int) -> list[list[int]]:
    return split(table, [size + _GAP for size in widths], room + _GAP)


def _wrapped(text: str, room: int, as_latex: Callable[[str], str]) -> str:
    """Text that breaks after a comma if that is enough, and else between words."""
    pieces = []
    for phrase in _PHRASE_END.split(text):
        if width(phrase) <= room:
            pieces.append(rf"\mbox{{{as_latex(phrase)}}}")
        else:
            pieces += [
                as_latex(word) if width(word) <= room else _broken(word, room) for word in phrase.split()
            ]
    return " ".join(pieces)


def _broken(word: str, room: int) -> str:
    """A word that is wider than its column may break after punctuation, or failing that anywhere."""
    pieces = re.split(r"(?<=[-_/.=])(?=\w)", word)
    pieces = [bit for p in pieces for bit in ([p] if width(p) <= room else re.findall(".{1,4}", p))]
    return r"\allowbreak{}".join(map(escape.latex, pieces))


class _Panel:
    """Some of a table's columns, as pieces of LaTeX."""

    def __init__(self, table: Table, columns: list[int], widths: list[int], number: int, count: int) -> None:
        self.table, self.columns, self.widths, self.left = table, columns, widths, table.flush_left
        self.marked = {column: table.marked(column) for column in columns}
        self.caption = escape.latex_prose(table.title + (f", part {number} of {count}" if count > 1 else ""))
        self.label = f"tab:{escape.slug(table.name)}" + (f"-part-{number}" if number > 1 else "")
        notes = ["See the notes to part 1."] if number > 1 and table.notes else table.notes
        self.note = escape.latex_prose(" ".join([*table.warnings, *notes]))
        figures = "c" if table.parts else "r"
        self.alignment = "@{}" + "".join("l" if self.left[column] else figures for column in columns) + "@{}"
        self.header = " & ".join(map(self.heading, columns)) + r" \\"

    def heading(self, column: int) -> str:
        text = self.table.header[column]
        formula = escape.latex_prose(text)
        if re.fullmatch(r"\$[^$]*\$", formula):
            return formula
        room = min(self.widths[column], _heading_width(text))
        return self.fitted(text, column, room, "b", escape.latex_prose)

    def text(self, text: str, column: int) -> str:
        as_latex = escape.latex_settings if column in self.table.prose else escape.latex
        return self.fitted(text, column, self.widths[column], "t", as_latex)

    def fitted(self, text: str, column: int, room: int, anchor: str, as_latex: Callable[[str], str]) -> str:
        if all(map(_NUMBER.fullmatch, text.split(" ", 1))):
            # The text font's signs turn bold with their digits, and are narrower than those of mathematics.
            return text.replace("-", r"\textminus{}").replace(" ", r"\,")
        if width(text) <= room:
            return as_latex(text)
        side = r"\raggedright" if self.left[column] else r"\centering" if self.table.parts else r"\raggedleft"
        body = rf"{side} {_wrapped(text, room, as_latex)}\strut"
        return rf"\parbox[{anchor}]{{{0.54 * room:.1f}em}}{{{body}}}"

    def entry(self, cell: TableCell, column: int) -> str:
        # In mathematics +, = and - are equally wide, so what stands before them lines up.
        if cell.signed and cell.text == TALLY:
            text = "$+$/$=$/$-$"
        elif cell.signed:
            text = f"${cell.text[-1]}$"
            if figures := cell.text[:-1].rstrip():
                mark = text if self.table.parts else f"({text})"  # "0.50 =" would read as an equation
                text = self.text(figures, column) + (mark if figures.endswith(")") else rf"\,{mark}")
        else:
            text = self.text(cell.text, column)
            if text and self.marked[column]:
                text += r"\phantom{$+$}"
        return rf"\textbf{{{text}}}" if cell.best else text

    def line(self, row: list[TableCell]) -> str:
        return " & ".join(self.entry(row[column], column) for column in self.columns) + r" \\"

    def body(self, *, unbroken: bool) -> list[str]:
        """A group with no entry in this part is left out. If `unbroken`, no page ends within a short one."""
        entries = self.columns[self.table.keys :] or self.columns
        groups = self.table.groups()
        if len(self.columns) < len(self.widths):
            groups = [
                group for group in groups if any(row[column].text for row in group for column in entries)
            ]
        tall = any(len(group) > 1 or _height(group[0], self.widths) > 1 for group in groups)
        lines: list[str] = []
        for group in groups:
            if lines and tall and not self.table.parts:
                lines.append(r"\addlinespace[2pt]")
            end = "*" if unbroken and len(group) <= 12 else ""
            lines += [*(self.line(row) + end for row in group[:-1]), self.line(group[-1])]
        if self.table.totals:
            lines += [r"\midrule", *map(self.line, self.table.foot())]
        return lines

    def widest(self) -> str:
        """A short tabular as wide as the whole one, for LaTeX to measure."""
        rows = [row for group in self.table.groups() for row in group] + self.table.foot()
        row = [
            max((row[column] for row in rows), key=lambda cell: width(cell.text) * (1.15 if cell.best else 1))
            for column in range(len(self.widths))
        ]
        return rf"\begin{{tabular}}{{{self.alignment}}}{self.header} {self.line(row)}\end{{tabular}}"


def _float(panel: _Panel, page: Page) -> str:
    """LaTeX measures the table, and shrinks it only if it would be wider than the line or pass the page.

    Box 4 holds the table, and box 2 its note, which is as wide as the table unless that is very narrow.
    """
    total = _total([panel.widths[column] for column in panel.columns])
    wide = page.column and total > page.column
    kind = "table*" if wide else "table"
    room = page.column if page.column and not wide else page.width
    padding = "3pt" if total > _CROWDED * room else "4pt"
    place = ""
    if page.column:  # given the choice, elsarticle spends a page of floats on a table that half fills it
        place = "[!t]" if _lines(panel.table, panel.widths) <= _LONGEST_FLOAT else "[!tp]"
    style = r"\footnotesize" if page.column else r"\small"
    if panel.table.parts:  # it needs all the room that it can get, and Latin Modern's usual bold is wide
        style = r"\footnotesize\renewcommand{\bfdefault}{b}"
        style += r"\renewcommand{\arraystretch}{0.92}"
    note_width = r"\ifdim\wd4>0.6\columnwidth\wd4\else0.6\columnwidth\fi"
    lines = [
        rf"\begin{{{kind}}}{place}",
        r"\centering",
        rf"\caption{{{panel.caption}}}\label{{{panel.label}}}",
        rf"\smallskip{style}\setlength{{\tabcolsep}}{{{padding}}}{_NO_HYPHENS}",
        rf"\sbox4{{\begin{{tabular}}[b]{{{panel.alignment}}}",
        r"\toprule",
        panel.header,
        r"\midrule",
        *panel.body(unbroken=False),
        r"\bottomrule",
        r"\end{tabular}}",
        r"\ifdim\wd4>\linewidth\sbox4{\resizebox{\linewidth}{!}{\usebox4}}\fi",
        rf"\sbox2{{\parbox[b]{{{note_width}}}{{\footnotesize\raggedright {panel.note}}}}}",
        r"\edef\room{\the\dimexpr\textheight-\ht2-5\baselineskip}",
        r"\ifdim\ht4>\room\sbox4{\resizebox{!}{\room}{\usebox4}}\fi",
        r"\usebox4\par\nointerlineskip\vspace{4pt}\usebox2" if panel.note else r"\usebox4",
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def _longtable(panel: _Panel) -> str:
    # A longtable cannot be scaled, so LaTeX takes the largest size at which its widest row fits the line.
    head = [r"\toprule", panel.header, r"\midrule"]
    lines = [
        r"\begingroup\small\setlength{\tabcolsep}{4pt}\setlength{\LTcapwidth}{\linewidth}" + _NO_HYPHENS,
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
        *panel.body(unbroken=True),
        r"\end{longtable}",
    ]
    if panel.note:
        lines.append(
            rf"\vspace{{-\LTpost}}\smallskip\noindent\footnotesize\raggedright {panel.note}\par\bigskip"
        )
    return "\n".join([*lines, r"\endgroup"]) + "\n"
