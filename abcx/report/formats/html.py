"""A table in HTML, in as many parts as it takes to show every column on a laptop's screen."""

import html

from abcx.report.formats import escape
from abcx.report.formats.layout import split, width
from abcx.report.table import MINUS, Table, TableCell, as_cells

_ROOM = 126  # digits of a wide font, in the main column of a window of 1,280 pixels
_GAP = 2
_LONGEST_UNBROKEN = 17  # a longer label or heading wraps; figures never do


def html_table(table: Table) -> str:
    if table.parts and len(_parts(table)) > 1:
        table = table.stacked()
    if table.titles and len(_parts(table.titled())) == len(_parts(table)):
        table = table.titled()
    lines = [f'<section class="table" id="table-{escape.slug(table.name)}">']
    lines.append(f"<h3>{html.escape(table.title)}</h3>")
    lines += [f'<p class="warning">{html.escape(warning)}</p>' for warning in table.warnings]
    for columns in _parts(table):
        lines += _grid(table.without(set(range(len(table.header))) - set(columns)))
    if table.notes:
        lines.append(f'<p class="note">{html.escape(" ".join(table.notes))}</p>')
    return "\n".join([*lines, "</section>\n"])


def _parts(table: Table) -> list[list[int]]:
    rows = [as_cells(row) for row in [*table.rows, *table.totals]]
    widths = []
    for column, heading in enumerate(table.header):
        words = max(map(width, heading.split()), default=0)
        entries = max((width(row[column].text) for row in rows), default=0)
        if table.flush_left[column]:
            entries = min(entries, _LONGEST_UNBROKEN)
        widths.append(max(min(words, _LONGEST_UNBROKEN), entries) + _GAP)
    return split(table, widths, _ROOM)


def _grid(table: Table) -> list[str]:
    flush_left = table.flush_left

    def line(row: list[TableCell], tag: str = "td") -> str:
        return "<tr>" + "".join(_entry(*pair, tag) for pair in zip(row, flush_left, strict=True)) + "</tr>"

    lines = [f'<div class="scroll"><table>\n<thead>{line(as_cells(table.header), "th")}</thead>']
    lines += ["<tbody>" + "\n".join(map(line, group)) + "</tbody>" for group in table.groups()]
    if table.totals:
        lines.append("<tfoot>" + "\n".join(map(line, table.foot())) + "</tfoot>")
    return [*lines, "</table></div>"]


def _entry(cell: TableCell, left: bool, tag: str) -> str:
    text = html.escape(escape.one_line(cell.text))
    if cell.signed and text.endswith("-"):
        text = text[:-1] + MINUS
    if cell.best:
        text = f"<strong>{text}</strong>"
    classes = ["text"] if left else []
    if width(cell.text) > _LONGEST_UNBROKEN and (left or tag == "th"):
        classes.append("long")
    opening = f'{tag} class="{" ".join(classes)}"' if classes else tag
    return f"<{opening}>{text}</{tag}>"
