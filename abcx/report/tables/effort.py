"""Tables of the effort to reach a target: success measures, cycles, and ERT."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from abcx.analysis import comparison
from abcx.report.study import Study, View
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show

_SUCCESS = {
    "best_evals": ("Best", show.whole, 1),
    "worst_evals": ("Worst", show.whole, 1),
    "mean_evals": ("Mean", show.whole, 1),
    "feasible_rate": ("FR", show.percent, -1),
    "sr": ("SR", show.percent, -1),
    "success_performance": ("SP", show.whole, 1),
}


def success(study: Study) -> list[Table]:
    view = study.view(study.targeted, "sr")
    performance = view.cells["success_performance"]
    never = performance.isna() & ~view.cells["variant"].isin(study.variants)  # a paper prints none
    view = replace(view, cells=view.cells.assign(success_performance=performance.mask(never, np.inf)))
    found = view.by_case()
    savings = comparison.saving(view.cells, study.subject, "mean_evals")
    saved = View(savings, [], []).by_case()
    compared = len(view.variants) > 1
    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        present = [v for v in view.variants if v in found[case]]
        cells = [found[case][v] for v in present]
        columns = {name: show.measure_line(cells, name, *column[1:]) for name, column in _SUCCESS.items()}
        if compared:
            rates = {v: show.percent(row.percent) for v, row in saved.get(case, {}).items()}
            columns["ar"] = [
                TableCell("") if v == study.subject else rates.get(v, show.ABSENT) for v in present
            ]
        rows += show.columns_as_rows(show.keys(case), present, columns)
    header = ["Problem", "D", "Variant", *(heading for heading, *_ in _SUCCESS.values())]
    notes = [
        "Best, worst and mean are of the successful runs. FR and SR: percent of runs that are feasible, and "
        "successful. SP: the mean over the share of successes."
    ]
    if compared:
        header.append("AR")
        notes += [f"AR: the percent of that mean that {study.subject} saves.", show.BOLD]
    notes += view.notes
    detail = show.table(study, "success", "evaluations to the target", header, rows, notes, keys=3)
    return [detail, *([_overall(study, view, savings)] if compared else [])]


def _overall(study: Study, view: View, savings: pd.DataFrame) -> Table:
    shared = comparison.shared(view.cells)
    means = shared.groupby("variant")[["feasible_rate", "sr"]].mean().reindex(view.variants)
    uncounted = study.targeted.loc[study.targeted["afe"].isna(), "variant"]
    efficiency = comparison.efficiency(view.cells[~view.cells["variant"].isin(uncounted)]).reindex(
        view.variants
    )
    rates = savings.groupby("variant")["percent"].mean().reindex(view.variants)
    columns = {
        "Mean FR": show.mark_best(list(map(show.percent, means["feasible_rate"])), sign=-1),
        "Mean SR": show.mark_best(list(map(show.percent, means["sr"])), sign=-1),
        "Mean AR": [TableCell("") if v == study.subject else show.percent(rate) for v, rate in rates.items()],
        "Pj": show.mark_best(list(map(show.share, efficiency)), sign=-1),
    }
    notes = [
        "Pj: the least mean evaluations on a problem over the algorithm's own, or 0 where it has no success, "
        f"averaged over problems. Mean AR covers the problems that both it and {study.subject} solve.",
        *show.left_out(view.cells, shared),
        *view.notes,
    ]
    rows = show.columns_as_rows([], view.variants, columns)
    return show.table(
        study, "success-overall", "success over all problems", ["Variant", *columns], rows, notes
    )


def cycles(study: Study) -> list[Table]:
    view = study.view(study.targeted, "target_cycles")
    found = view.by_case()
    savings = comparison.saving(view.cells, study.subject, "target_cycles")
    saved = View(savings, [], []).by_case()
    compared = len(view.variants) > 1

    def rates(by_variant: dict[str, float]) -> list[TableCell]:
        return [
            TableCell("") if v == study.subject else show.percent(by_variant.get(v, math.nan))
            for v in view.variants
        ]

    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        cells = [found[case].get(v) for v in view.variants]
        counts = show.measure_line(cells, "target_cycles", show.whole)
        lines = {
            "Cycles": [replace(cell, text="NC") if cell.value == math.inf else cell for cell in counts],
            "SR": show.measure_line(cells, "sr", show.percent, sign=-1),
        }
        if compared:
            lines["AR"] = rates({v: row.percent for v, row in saved.get(case, {}).items()})
        rows += [[*show.keys(case), name, *line] for name, line in lines.items()]
    means: Row = ["Mean", "", "AR", *rates(savings.groupby("variant")["percent"].mean().to_dict())]
    totals = [means] if compared else []
    notes = ["Cycles: the mean of the successful runs; NC where there is none. SR: percent of successes."]
    if compared:
        notes += [f"AR: the percent of those cycles that {study.subject} saves.", show.BOLD]
    notes += view.notes
    header = ["Problem", "D", "Measure", *view.variants]
    return [show.table(study, "cycles", "cycles to the target", header, rows, notes, keys=3, totals=totals)]


def ert(study: Study) -> list[Table]:
    from abcx.analysis.significance import success_interval

    cells = success_interval(study.targeted)
    found = View(cells.assign(iqr=cells["q3"] - cells["q1"]), study.variants, []).by_case()
    rows: list[Row] = []
    for case in (case for case in study.cases if case in found):
        present = [v for v in study.variants if v in found[case]]
        rivals = [found[case][v] for v in present]
        columns = {
            "sr": show.measure_line(rivals, "sr", show.percent, sign=-1),
            "low": [show.percent(cell.sr_low) for cell in rivals],
            "high": [show.percent(cell.sr_high) for cell in rivals],
            "afe": [show.whole(cell.afe) for cell in rivals],
            "ert": show.measure_line(rivals, "ert", show.whole),
            "median": show.outcome_line(rivals, "median", show.error),
            "iqr": [show.outcome(cell, "iqr", show.error) for cell in rivals],
        }
        rows += show.columns_as_rows(show.keys(case), present, columns)
    notes = [
        "Low and high: Wilson's 95% interval on SR. ERT: the evaluations of all runs over the number of "
        "successes. Median and IQR are of the final error.",
        *show.bold_note(study.variants),
    ]
    header = ["Problem", "D", "Variant", "SR", "Low", "High", "AFE", "ERT", "Median", "IQR"]
    return [show.table(study, "ert", "success rate and expected running time", header, rows, notes, keys=3)]
