"""A table as a reader gets it. CSV, which programs read, keeps every column and every label in full."""

import re
from collections.abc import Sequence
from dataclasses import replace

from abcx.report.captions import Case
from abcx.report.study import Study
from abcx.report.table import Row, Table, as_cells
from abcx.report.tables.cells import ABSENT
from abcx.report.words import count

_HEADINGS = {"Variant": "Algorithm"}


def printed(study: Study, table: Table) -> list[Table]:
    """Without what is all n/a, and with what all rows share in the caption."""
    return [
        _captioned(study, _without_empty_columns(_without_empty_rows(replace(one, warnings=table.warnings))))
        for one in table.in_print or [table]
    ]


def _is_empty(entries: Row) -> bool:
    texts = {cell.text for cell in as_cells(entries)}
    return ABSENT.text in texts and texts <= {ABSENT.text, ""}


def _without_empty_rows(table: Table) -> Table:
    """A table that has nothing else stays, to show that."""
    rows = [row for row in table.rows if not _is_empty(row[table.keys :])]
    totals = [row for row in table.totals if not _is_empty(row[table.keys :])]
    return replace(table, rows=rows, totals=totals) if rows else table


def _without_empty_columns(table: Table) -> Table:
    columns = range(table.keys, len(table.header))
    empty = [column for column in columns if _is_empty([row[column] for row in table.rows])]
    return table if len(empty) == len(columns) else table.without(empty)


def _captioned(study: Study, table: Table) -> Table:
    keys = list(table.header[: table.keys])
    figures = [re.sub(r"^D=(?=\d+$)", "D = ", heading) for heading in table.header[table.keys :]]
    table = replace(table, header=[*(_HEADINGS.get(key, key) for key in keys), *figures])
    if keys[:2] == ["Problem", "D"]:
        cases = [(problem.text, int(dim.text)) for problem, dim, *_ in map(as_cells, table.rows)]
        scope = study.scope(cases)
        table = replace(
            table,
            title=scope.caption(table.title, *(_runs(study, cases) if table.of_study else [])),
            rows=[[scope.name(case[0]), *row[1:]] for case, row in zip(cases, table.rows, strict=True)],
            titles={scope.name(problem): title for problem, title in table.titles.items()},
        )
        return table.without([1]) if scope.dim else table
    if not table.of_study:
        return table
    if keys[0] != "D":
        return replace(table, title=study.scope().caption(table.title))
    dims = {as_cells(row)[0].text for row in table.rows}
    scope = study.scope(case for case in study.cases if str(case[1]) in dims)
    table = replace(table, title=scope.caption(table.title))
    return table.without([0]) if scope.dim else table


def _runs(study: Study, cases: Sequence[Case]) -> list[str]:
    """The number of runs, if it is the same in every cell of these cases."""
    shown = set(cases)
    runs = study.cells["runs"][[(cell.problem, cell.dim) in shown for cell in study.cells.itertuples()]]
    return [count(int(runs.iloc[0]), "run")] if runs.notna().all() and runs.nunique() == 1 else []
