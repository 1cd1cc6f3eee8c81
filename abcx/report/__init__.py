"""Stored runs as tables, figures and documents.

A config is checked against `names`, so importing this package loads nothing heavy.
"""

import sys
from pathlib import Path


def summary(folder: Path) -> str:
    """The tables that end a run or a sweep: drawn if standard output is a terminal, and else Markdown."""
    from abcx.report import tables
    from abcx.report.formats import documents
    from abcx.report.gather.folders import open_for_report
    from abcx.report.section import Section
    from abcx.report.study import Study

    section = Section(Study([open_for_report(Path(folder), traces=False)]))
    section.add_default_tables(tables.brief(section.study))
    if sys.stdout.isatty():
        from abcx.report.formats.terminal import screen

        section.add_verdict()
        return screen([section])
    return documents.markdown([section])


def save_sweep_figures(folder: Path) -> list[Path]:
    """Draw a sweep's figures into `folder`/figures, as PNG. There is none until its runs can be compared."""
    from abcx.report.output import FIGURES, write_files
    from abcx.report.section import Section
    from abcx.report.study import Study
    from abcx.store import open_experiment

    section = Section(Study([open_experiment(folder, points=False, traces=False)]))
    section.add_figures(["sweep"], "png")
    return write_files({Path(folder) / FIGURES / figure.file_name: figure.data for figure in section.figures})
