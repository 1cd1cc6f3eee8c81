"""A table in the format that a user names."""

from abcx.report.formats.csv import csv_table
from abcx.report.formats.html import html_table
from abcx.report.formats.latex import latex_table
from abcx.report.formats.markdown import markdown_table
from abcx.report.table import Table

_RENDERERS = {"markdown": markdown_table, "latex": latex_table, "csv": csv_table, "html": html_table}


def render(table: Table, format: str) -> str:
    """`table` as "markdown", "latex", "csv" or "html", ending in a newline."""
    return _RENDERERS[format](table)
