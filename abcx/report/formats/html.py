"""A table in HTML."""

import html

from abcx.report.formats import escape
from abcx.report.table import MINUS, Table, TableCell, as_cells

_LONGEST_UNBROKEN = 50


def html_table(table: Table) -> str:
    table = table.titled() if table.titles else table
    flush_left = table.flush_left

    def entry(cell: TableCell, left: bool, tag: str) -> str:
        text = html.escape(escape.one_line(cell.text))
        if cell.signed and text.endswith("-"):
            text = text[:-1] + MINUS
        classes = " ".join(["text"] * left + ["long"] * (len(cell.text) > _LONGEST_UNBROKEN))
        opening = f'{tag} class="{classes}"' if classes else tag
        return f"<{opening}>{f'<strong>{text}</strong>' if cell.best else text}</{tag}>"

    def line(row: list[TableCell], tag: str = "td") -> str:
        return "<tr>" + "".join(entry(*pair, tag) for pair in zip(row, flush_left, strict=True)) + "</tr>"

    lines = [f'<section class="table" id="table-{escape.slug(table.name)}">']
    lines.append(f"<h3>{html.escape(table.title)}</h3>")
    lines += [f'<p class="warning">{html.escape(warning)}</p>' for warning in table.warnings]
    lines.append(f'<div class="scroll"><table>\n<thead>{line(as_cells(table.header), "th")}</thead>')
    lines += ["<tbody>" + "\n".join(map(line, group)) + "</tbody>" for group in table.groups()]
    if table.totals:
        lines.append("<tfoot>" + "\n".join(map(line, table.foot())) + "</tfoot>")
    lines.append("</table></div>")
    if table.notes:
        lines.append(f'<p class="note">{html.escape(" ".join(table.notes))}</p>')
    return "\n".join([*lines, "</section>\n"])
