"""Sections as one Markdown, LaTeX or CSV text. Figures are referred to by their path from that text."""

import csv
import io
from dataclasses import replace
from typing import TYPE_CHECKING
from urllib.parse import quote

from abcx.report import methods
from abcx.report.formats import escape
from abcx.report.formats.latex import A4, MANUSCRIPT, PACKAGES, TWO_COLUMNS, latex_parts
from abcx.report.formats.render import render
from abcx.report.section import Section
from abcx.report.table import Table

if TYPE_CHECKING:
    from abcx.report.figures.canvas import Picture

_LOOSE = r"\setlength{\emergencystretch}{3em}"  # or labels and formulas, which do not break, pass the margin
_PREAMBLE = rf"""\usepackage[margin=2cm]{{geometry}}
{PACKAGES}
\usepackage[font=small,labelfont=bf,skip=4pt]{{caption}}
{_LOOSE}
"""
_ONE_COLUMN = rf"""\documentclass[a4paper]{{article}}
{_PREAMBLE}\usepackage{{float}}
\floatplacement{{table}}{{H}}
\floatplacement{{figure}}{{H}}
\begin{{document}}
"""
_TWO_COLUMNS = f"\\documentclass[a4paper,twocolumn]{{article}}\n{_PREAMBLE}\\begin{{document}}\n"
_HOW_TO_PLACE = (
    r"% The method that the floats share. Paste it into your text, or write \abcxmethod after \input."
)
# LaTeX keeps floats in order only within a type, and would let wide figures pass every narrow table.
_AFTER_THE_TABLES = r"\begingroup\makeatletter\let\ftype@figure\ftype@table\makeatother% follows the tables"
_MOST_WAITING_FLOATS = 30  # LaTeX stops when about 50 wait for a page


def markdown(sections: list[Section], figure_folder: str = "") -> str:
    parts = []
    for section in sections:
        if len(sections) > 1:
            parts.append(f"## {escape.markdown(section.heading)}\n")
        parts += [render(table, "markdown") for table in section.tables]
        for figure in section.figures:
            link = quote(f"{figure_folder}/{figure.file_name}")
            image = f"[{figure.name}]({link})" if figure.format == "pdf" else f"![{figure.name}]({link})"
            note = escape.markdown_paragraph(figure.note)
            parts.append(f"### {escape.markdown(figure.title)}\n\n{image}\n\n{note}\n")
        if method := section.method:
            parts.append(f"### Method\n\n{escape.markdown_paragraph(method)}\n")
            if references := section.references:
                parts.append("".join(f"- {escape.markdown_paragraph(line)}\n" for line in references))
        else:
            parts.append(escape.markdown_paragraph(section.excuse) + "\n")
    return "\n".join(parts)


def latex(
    sections: list[Section], figure_folder: str = "", *, standalone: bool = False, two_column: bool = False
) -> str:
    """A whole document prints the method. Fragments only define it, for the author to place."""
    paragraphs = [escape.latex_prose(section.method) for section in sections]
    if standalone:
        parts = [_TWO_COLUMNS if two_column else _ONE_COLUMN]
    else:
        needs = "".join(f"% {line}\n" for line in ["The preamble needs:", *PACKAGES.splitlines()])
        shared = "\n\n".join(dict.fromkeys(filter(None, paragraphs)))
        parts = [needs, f"{_HOW_TO_PLACE}\n\\gdef\\abcxmethod{{{{{_LOOSE}%\n{shared}\\par}}}}\n"]
    page = TWO_COLUMNS if two_column else A4 if standalone else MANUSCRIPT
    floats = 0
    for section, method in zip(sections, paragraphs, strict=True):
        if standalone:
            parts.append(f"\\section*{{{escape.latex(section.heading)}}}\n{method}\n")
        elif len(sections) > 1:
            parts.append(f"% {escape.one_line(section.heading)}\n")
        if references := section.references:
            parts.append("".join(f"% For the bibliography. {escape.one_line(line)}\n" for line in references))
        figures = [_latex_figure(figure, figure_folder, two_column) for figure in section.figures]
        if two_column and section.tables:
            figures = [f"{_AFTER_THE_TABLES}\n{figure}\\endgroup\n" for figure in figures]
        tables = section.tables if standalone else _with_sources(section)
        for text in [*(part for table in tables for part in latex_parts(table, page)), *figures]:
            if two_column and floats and floats % _MOST_WAITING_FLOATS == 0:
                parts.append("\\clearpage\n")
            parts.append(text)
            floats += 1
        if not method:
            parts.append(escape.latex(section.excuse) + "\n")
        if standalone and two_column:  # or floats would drift under another study's heading
            parts.append("\\clearpage\n")
    if standalone:
        parts.append("\\end{document}\n")
    return "\n".join(parts)


def _with_sources(section: Section) -> list[Table]:
    """The first table that quotes a variant cites it, since a paper may take fragments without the method."""
    tables, cited = [], set[str]()
    for table in section.tables:
        sources = methods.sources_note(section.study, table.labels - cited)
        tables.append(replace(table, notes=[*table.notes, *sources]))
        cited |= table.labels
    return tables


def _latex_figure(figure: "Picture", folder: str, two_column: bool) -> str:
    kind = "figure*" if two_column and figure.wide else "figure"
    size = r"\linewidth" if two_column or figure.wide else r"0.6\linewidth"
    caption = escape.latex_prose(f"{figure.title}. {figure.note}".strip())
    # The first of several parts has the whole figure's label too, so that a \ref outlasts more problems.
    names = dict.fromkeys([figure.name, figure.name.removesuffix("-1")])
    lines = [
        rf"\begin{{{kind}}}" + ("[!tp]" if two_column else ""),
        r"\centering",
        rf"\includegraphics[width={size},height=0.85\textheight,keepaspectratio]{{{folder}/{figure.file_name}}}",
        rf"\caption{{{caption}}}" + "".join(rf"\label{{fig:{name}}}" for name in names),
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def spreadsheet(sections: list[Section]) -> str:
    """One table is plain CSV. Several follow one another, each under its title and after an empty line."""
    tables = [(table, section.study.name) for section in sections for table in section.tables]
    if len(tables) == 1:
        return render(tables[0][0], "csv")
    blocks = []
    for table, experiment in tables:
        title = io.StringIO()
        csv.writer(title, lineterminator="\n").writerow([escape.spreadsheet(f"{table.title} ({experiment})")])
        blocks.append(title.getvalue() + render(table, "csv"))
    return "\n".join(blocks)
