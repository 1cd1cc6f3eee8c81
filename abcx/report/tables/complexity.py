"""What each variant cost in time."""

import math

import pandas as pd

from abcx.analysis import scores
from abcx.analysis.measures import CASE, CELL
from abcx.competitions import COMPETITIONS, TIMED_EVALUATIONS
from abcx.report.study import Study, require
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.words import count

_WALL_TIME = "Times are wall-clock, without compiling, on the machine and under the load that the runs had."


def complexity(study: Study) -> list[Table]:
    timed = study.runs.reindex(columns=[*CELL, "evals", "seconds", "t0", "t1"]).dropna(subset="seconds")
    require(
        len(timed) > 0, "timed runs: imported results have no times, nor has a folder without timings.jsonl"
    )
    # Times are compared only over the problems on which every timed variant has some.
    shared = timed[timed.groupby(CASE)["variant"].transform("nunique") == timed["variant"].nunique()]
    rows: list[Row] = []
    for dim, runs in (shared if len(shared) else timed).groupby("dim", sort=False):
        sums = runs.groupby("variant")["seconds"].agg(["mean", "sum"]).reindex(study.variants)
        each = 1e6 * sums["sum"] / runs.groupby("variant")["evals"].sum().reindex(study.variants)
        columns = {"run": _figures(sums["mean"]), "evaluation": _figures(each)}
        rows += show.columns_as_rows([str(dim)], study.variants, columns)
    notes = ["Means over the runs at each dimension, the objective's time included.", _WALL_TIME]
    notes += show.left_out(timed, shared) if len(shared) else []
    if untimed := len(study.runs) - len(timed):
        notes.append(f"Left out for lack of a time: {count(untimed, 'run')}.")
    official = _official(study, timed)
    if not official:
        notes.append("CEC's T0, T1 and T2 come with runs on cec2017/f18 or cec2022/f1.")
    header = ["D", "Variant", "Seconds a run", "Microseconds an evaluation"]
    return [
        show.table(study, "complexity", "computing time", header, rows, notes, keys=2),
        *official,
    ]


def _figures(numbers: pd.Series) -> list[TableCell]:
    return [show.formatted(".0f" if not math.isnan(n) and abs(n) >= 100 else "#.3g")(n) for n in numbers]


def _official(study: Study, timed: pd.DataFrame) -> list[Table]:
    made = []
    timed = timed.merge(study.problems[[*CASE, "competition"]])
    for suite, measured in timed[timed["t0"].notna()].groupby("competition"):
        competition, rows, negative = COMPETITIONS[suite], list[Row](), False
        for dim, runs in measured.groupby("dim", sort=False):
            times = scores.complexity(runs).reindex(study.variants)
            negative = negative or (times["ratio"] < 0).any()
            rows += show.columns_as_rows([str(dim)], study.variants, {k: _figures(times[k]) for k in times})
        notes = [
            f"In seconds. T0: {competition.rounds:,} rounds of the competition's loop, compiled. T1: "
            f"{TIMED_EVALUATIONS:,} evaluations of {competition.timed_name}. Each is the least of its "
            "timings. T2: the time of the variant's stored runs on it, scaled to that many evaluations.",
            _WALL_TIME,
        ]
        if negative:
            notes.append(
                "A negative figure means that the variant's own time is less than the error of the timings: "
                "T1 was taken under more load, or at points that cost more to evaluate."
            )
        header = ["D", "Variant", "T0", "T1", "T2", "(T2 - T1) / T0"]
        title = f"algorithm complexity as in {competition.title}"
        made.append(show.table(study, f"complexity-{suite}", title, header, rows, notes, keys=2))
    return made
