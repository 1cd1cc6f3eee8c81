"""Tables of a sweep: each value on each problem, and the best value."""

from abcx.analysis import comparison
from abcx.report.study import Study, View
from abcx.report.sweeps import Sweep, sweeps
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.tables.comparisons import ordering
from abcx.report.tables.outcomes import SR_AND_AFE, measure_lines
from abcx.report.words import listed

_MOST_COLUMNS = 12


def sweep(study: Study) -> list[Table]:
    return [table for one in sweeps(study) for table in (_by_problem(study, one), _overall(study, one))]


def _by_problem(study: Study, sweep: Sweep) -> Table:
    variants = list(sweep.settings.index)
    found, styles = View(sweep.cells, variants, []).by_case(), show.outcome_style(study)
    blocks = {}
    for case in (case for case in study.cases if case in found):
        cells = [found[case].get(variant) for variant in variants]
        lines = measure_lines(cells, styles[case])
        solved = any(cell and cell.sr > 0 for cell in cells)
        wanted = ["SR", "AFE"] if solved else ["SR", "AFE", "ME"] if "SR" in lines else ["ME", "Mean", "SD"]
        blocks[case] = {name: lines[name] for name in [*wanted, "Infeasible"] if name in lines}
    names = [sweep.setting(variant) for variant in variants]
    rows: list[Row] = []
    if len(variants) <= _MOST_COLUMNS:
        header = ["Problem", "D", "Measure", *names]
        rows = [
            [*show.keys(case), name, *line] for case, lines in blocks.items() for name, line in lines.items()
        ]
    else:
        headings = list(dict.fromkeys(name for lines in blocks.values() for name in lines))
        header = ["Problem", "D", "Setting", *headings]
        for case, lines in blocks.items():
            columns = {name: lines.get(name, [TableCell("")] * len(names)) for name in headings}
            rows += show.columns_as_rows(show.keys(case), names, columns)
    shown = {name for lines in blocks.values() for name in lines}
    notes = [SR_AND_AFE] if "SR" in shown else []
    if "ME" in shown:
        notes.append("ME: mean final error, given where no run reaches a target.")
    notes += [*show.outcome_notes(study), show.BOLD]
    title = f"effect of {listed(list(sweep.axes))} on {sweep.label}, by problem"
    return show.table(study, "sweep", title, header, rows, notes, keys=3)


def _overall(study: Study, sweep: Sweep) -> Table:
    scores = sweep.scores
    columns = {
        "Mean SR": show.mark_best(list(map(show.percent, scores["sr"])), sign=-1),
        "Mean AFE": show.mark_best(list(map(show.whole, scores["afe"]))),
    }
    columns = (columns if sweep.targeted else {}) | {
        "Mean rank": show.mark_best(list(map(show.ratio, scores["rank"])))
    }
    rows = [
        [*(TableCell(value, best=best and not scores["best"].all()) for value in values), *line]
        for values, best, *line in zip(
            sweep.settings.to_numpy(), scores["best"], *columns.values(), strict=True
        )
    ]
    notes = [sweep.verdict, *show.left_out(sweep.cells, comparison.shared(sweep.cells))]
    title = f"effect of {listed(list(sweep.axes))} on {sweep.label}, over all problems"
    header, prose = [*sweep.axes, *columns], range(len(sweep.axes))
    return show.table(
        study, "sweep-overall", title, header, rows, notes, method=[ordering(study)], prose=prose
    )
