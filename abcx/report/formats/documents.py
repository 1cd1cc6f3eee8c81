"""Sections as one Markdown, LaTeX or CSV text. Figures are referred to by their path from that text."""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import quote

from abcx.report.formats import escape
from abcx.report.formats.latex import A4_WIDTH, MANUSCRIPT_WIDTH, PACKAGES, latex_table
from abcx.report.formats.render import render
from abcx.report.section import Section
from abcx.report.study import reconstruction_note

_PREAMBLE = rf"""\documentclass[a4paper]{{article}}
\usepackage[margin=2cm]{{geometry}}
\IfFileExists{{lmodern.sty}}{{\usepackage{{lmodern}}}}{{}}
{PACKAGES}
\usepackage[font=small,labelfont=bf,skip=4pt]{{caption}}
\usepackage{{float}}
\floatplacement{{table}}{{H}}
\floatplacement{{figure}}{{H}}
\setlength{{\emergencystretch}}{{3em}}
\begin{{document}}
"""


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


def latex(sections: list[Section], figure_folder: str = "", *, standalone: bool = False) -> str:
    needs = "".join(f"% {line}\n" for line in ["The preamble needs:", *PACKAGES.splitlines()])
    parts = [_PREAMBLE if standalone else needs]
    for section in _with_reconstructions(sections):
        if standalone:
            parts.append(rf"\section*{{{escape.latex(section.heading)}}}" + "\n")
        parts += [
            latex_table(table, A4_WIDTH if standalone else MANUSCRIPT_WIDTH) for table in section.tables
        ]
        for figure in section.figures:
            lines = [
                r"\begin{figure}",
                r"\centering",
                r"\includegraphics[width=\linewidth,height=0.85\textheight,keepaspectratio]"
                f"{{{figure_folder}/{figure.file_name}}}",
                rf"\caption{{{escape.latex(f'{figure.title}. {figure.note}')}}}\label{{fig:{figure.name}}}",
                r"\end{figure}",
            ]
            parts.append("\n".join(lines) + "\n")
        if not section.tables and not section.figures:
            parts.append(escape.latex(section.excuse) + "\n")
    return "\n".join(parts + ["\\end{document}\n"] * standalone)


def _with_reconstructions(sections: list[Section]) -> Iterator[Section]:
    """Names each reconstructed variant once, under the first table or figure, so no text lies loose."""
    named: set[str] = set()
    for section in sections:
        names = [name for name in section.study.reconstructions if name not in named]
        if not names or not (section.tables or section.figures):
            yield section
            continue
        named.update(names)
        note = reconstruction_note(names)
        if section.tables:
            table, *tables = section.tables
            yield replace(section, tables=[replace(table, notes=[*table.notes, note]), *tables])
        else:
            figure, *figures = section.figures
            yield replace(section, figures=[replace(figure, note=f"{figure.note} {note}".lstrip()), *figures])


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
