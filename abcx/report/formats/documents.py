"""Sections as one Markdown, LaTeX or CSV text. Figures are referred to by their path from that text."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING
from urllib.parse import quote

from abcx.report.formats import escape
from abcx.report.formats.latex import A4, MANUSCRIPT, PACKAGES, TWO_COLUMNS, latex_parts
from abcx.report.formats.render import render
from abcx.report.section import Section
from abcx.report.study import reconstruction_note

if TYPE_CHECKING:
    from abcx.report.figures.canvas import Picture

_PREAMBLE = rf"""\usepackage[margin=2cm]{{geometry}}
{PACKAGES}
\usepackage[font=small,labelfont=bf,skip=4pt]{{caption}}
\setlength{{\emergencystretch}}{{3em}}
"""
_ONE_COLUMN = rf"""\documentclass[a4paper]{{article}}
{_PREAMBLE}\usepackage{{float}}
\floatplacement{{table}}{{H}}
\floatplacement{{figure}}{{H}}
\begin{{document}}
"""
_TWO_COLUMNS = f"\\documentclass[a4paper,twocolumn]{{article}}\n{_PREAMBLE}\\begin{{document}}\n"
_MOST_WAITING_FLOATS = 30  # LaTeX stops when about 50 wait for a page


def markdown(sections: list[Section], figure_folder: str = "") -> str:
    parts = []
    for section in _with_reconstructions(sections):
        if len(sections) > 1:
            parts.append(f"## {escape.markdown(section.heading)}\n")
        parts += [render(table, "markdown") for table in section.tables]
        for figure in section.figures:
            link = quote(f"{figure_folder}/{figure.file_name}")
            image = f"[{figure.name}]({link})" if figure.format == "pdf" else f"![{figure.name}]({link})"
            parts.append(
                f"### {escape.markdown(figure.title)}\n\n{image}\n\n{escape.markdown(figure.note)}\n"
            )
        if not section.tables and not section.figures:
            parts.append(escape.markdown(section.excuse) + "\n")
    return "\n".join(parts)


def latex(
    sections: list[Section], figure_folder: str = "", *, standalone: bool = False, two_column: bool = False
) -> str:
    needs = "".join(f"% {line}\n" for line in ["The preamble needs:", *PACKAGES.splitlines()])
    parts = [(_TWO_COLUMNS if two_column else _ONE_COLUMN) if standalone else needs]
    page = TWO_COLUMNS if two_column else A4 if standalone else MANUSCRIPT
    for section in _with_reconstructions(sections):
        if standalone and not two_column:  # there floats move, and their captions name the study
            parts.append(rf"\section*{{{escape.latex(section.heading)}}}" + "\n")
        parts += [part for table in section.tables for part in latex_parts(table, page)]
        parts += [_latex_figure(figure, figure_folder, two_column) for figure in section.figures]
        if not section.tables and not section.figures:
            parts.append(escape.latex(section.excuse) + "\n")
    if two_column:
        for place in range(_MOST_WAITING_FLOATS, len(parts) - 1, _MOST_WAITING_FLOATS):
            parts[place] += "\\clearpage\n"
    return "\n".join(parts + ["\\end{document}\n"] * standalone)


def _latex_figure(figure: "Picture", folder: str, two_column: bool) -> str:
    kind, place = ("figure*", "[!tp]") if two_column else ("figure", "")
    lines = [
        rf"\begin{{{kind}}}{place}",
        r"\centering",
        rf"\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]{{{folder}/{figure.file_name}}}",
        rf"\caption{{{escape.latex(f'{figure.title}. {figure.note}')}}}\label{{fig:{figure.name}}}",
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def _with_reconstructions(sections: list[Section]) -> Iterator[Section]:
    """Names each reconstructed variant once, under the first table or figure that has it."""
    named: set[str] = set()

    def notes(section: Section, variants: Sequence[str]) -> list[str]:
        names = [name for name in section.study.reconstructions(variants) if name not in named]
        named.update(names)
        return [reconstruction_note(names)] if names else []

    for section in sections:
        tables = [
            replace(t, notes=[*t.notes, *notes(section, section.study.variants)]) for t in section.tables
        ]
        figures = [
            replace(f, note=" ".join([f.note, *notes(section, f.variants)]).lstrip()) for f in section.figures
        ]
        yield replace(section, tables=tables, figures=figures)


def spreadsheet(sections: list[Section]) -> str:
    """One table is plain CSV. Several follow one another, each under its title and after an empty line."""
    tables = [table for section in sections for table in section.tables]
    if len(tables) == 1:
        return render(tables[0], "csv")
    blocks = []
    for table in tables:
        title = io.StringIO()
        csv.writer(title, lineterminator="\n").writerow([escape.spreadsheet(table.title)])
        blocks.append(title.getvalue() + render(table, "csv"))
    return "\n".join(blocks)
