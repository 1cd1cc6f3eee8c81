"""A Table in LaTeX, with booktabs. Long ones break across pages, and wide ones shrink or are split."""

import re

from abcx.report.formats import escape
from abcx.report.table import Cell, Table

PACKAGES = "\\usepackage[T1]{fontenc}\n\\usepackage{booktabs,graphicx,longtable}"

# Widths are counted in digits. The first fits the article class, and the second a line of 17 cm.
MANUSCRIPT_WIDTH = 104
A4_WIDTH = 118
_GAP = 1.5
_WIDEST_ENTRY = 30
_WIDEST_HEADING = 12
_LONGEST_FLOAT = 34
_NUMBER = re.compile(r"-?([\d.]+(e[+-]\d+)?|inf)")


def latex_table(table: Table, room: int = MANUSCRIPT_WIDTH) -> str:
    groups = table.groups()
    rows = [row for group in groups for row in group] + table.foot()
    widths = []
    for column, heading in enumerate(table.header):
        longest = max([_width(row[column].text) for row in rows], default=0)
        words = [_width(word) for word in heading.split()]
        widths.append(min(max(longest, *words, min(_width(heading), _WIDEST_HEADING)), _WIDEST_ENTRY))
    widths = _narrowed(widths, table, room)
    lines = sum(
        max(1, *(-(-_width(cell.text) // max(width, 1)) for cell, width in zip(row, widths, strict=True)))
        for row in rows
    )
    layout = _longtable if lines > _LONGEST_FLOAT else _float
    panels = _panels(widths, table, room)
    return "\n".join(
        layout(_Panel(table, columns, widths, number, len(panels)))
        for number, columns in enumerate(panels, 1)
    )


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
    """The columns of each part, when each is filled up to `room`. Every part repeats the keys."""
    keys = list(range(table.keys))
    parts = [keys]
    for block in table.blocks:
        if parts[-1] != keys and sum(widths[column] + _GAP for column in parts[-1] + block) > room:
            parts.append(keys)
        parts[-1] = parts[-1] + block
    return parts


def _panels(widths: list[int], table: Table, room: int) -> list[list[int]]:
    """The fewest parts that fit a page, as equal in width as they can be."""
    return min((_filled(widths, table, limit) for limit in range(room + 1)), key=len)


def _breakable(word: str, width: int) -> str:
    """A word that is wider than its column may break after punctuation, or failing that anywhere."""
    pieces = [word] if _width(word) <= width else re.split(r"(?<=[-_/.=])(?=\w)", word)
    pieces = [bit for p in pieces for bit in ([p] if _width(p) <= width else re.findall(".{1,4}", p))]
    return r"\allowbreak{}".join(map(escape.latex, pieces))


class _Panel:
    """Some of a table's columns, as pieces of LaTeX."""

    def __init__(self, table: Table, columns: list[int], widths: list[int], number: int, count: int) -> None:
        self.table, self.columns, self.widths, self.left = table, columns, widths, table.flush_left
        self.caption = escape.latex(table.title + (f", part {number} of {count}" if count > 1 else ""))
        self.label = f"tab:{escape.slug(table.name)}" + (f"-part-{number}" if number > 1 else "")
        notes = table.notes if number == 1 else ["See the notes to part 1."] * bool(table.notes)
        self.note = escape.latex(" ".join([*table.warnings, *notes]))
        self.alignment = "@{}" + "".join("l" if self.left[column] else "r" for column in columns) + "@{}"
        self.header = " & ".join(self.text(table.header[c], c, "b") for c in columns) + r" \\"

    def text(self, text: str, column: int, anchor: str = "t") -> str:
        width = self.widths[column]
        if _NUMBER.fullmatch(text):
            return re.sub("[+-]", r"$\g<0>$", text)
        if _width(text) <= width:
            return escape.latex(text)
        body = " ".join(_breakable(word, width) for word in text.split())
        side = r"\raggedright" if self.left[column] else r"\raggedleft"
        return rf"\parbox[{anchor}]{{{0.52 * width:.1f}em}}{{{side} {body}\strut}}"

    def entry(self, cell: Cell, column: int) -> str:
        # In mathematics +, = and - are equally wide, so what stands before them lines up.
        if cell.signed:
            text = f"{self.text(cell.text[:-1].rstrip(), column)} ${cell.text[-1]}$".lstrip()
        else:
            text = self.text(cell.text, column)
        return rf"\textbf{{{text}}}" if cell.best else text

    def line(self, row: list[Cell]) -> str:
        return " & ".join(self.entry(row[column], column) for column in self.columns) + r" \\"

    def body(self, keep: str) -> list[str]:
        """`keep` ends each row of a group but its last. A group with no entry in this part is left out."""
        entries = self.columns[self.table.keys :] or self.columns
        groups = [g for g in self.table.groups() if any(row[column].text for row in g for column in entries)]
        spaced = any(len(group) > 1 for group in groups)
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


def _float(panel: _Panel) -> str:
    lines = [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{panel.caption}}}\label{{{panel.label}}}",
        r"\smallskip\small\setlength{\tabcolsep}{4pt}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{panel.alignment}}}",
        r"\toprule",
        panel.header,
        r"\midrule",
        *panel.body(keep=""),
        r"\bottomrule",
        r"\end{tabular}}",
        *[rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize\raggedright {panel.note}}}"]
        * bool(panel.note),
        r"\end{table}",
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
