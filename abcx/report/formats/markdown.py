"""A table in Markdown."""

from tabulate import tabulate

from abcx.report.formats import escape
from abcx.report.table import Table


def markdown_table(table: Table) -> str:
    rows = [row for group in table.groups() for row in group] + table.foot()
    grid = tabulate(
        [
            [f"**{escape.markdown(c.text)}**" if c.best else escape.markdown(c.text) for c in row]
            for row in rows
        ],
        [escape.markdown(heading) for heading in table.header],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if left else "right" for left in table.flush_left] if rows else None,
    )
    footnote = escape.markdown_paragraph(escape.hyphens(table.footnote))
    parts = [f"### {escape.markdown(table.title)}", grid, footnote]
    return "\n\n".join(filter(None, parts)) + "\n"
