"""What each variant cost in time."""

import math
from dataclasses import replace

import pandas as pd

from abcx.analysis import scores
from abcx.analysis.measures import CASE, CELL
from abcx.competitions import COMPETITIONS, TIMED_EVALUATIONS
from abcx.report.study import Study, require
from abcx.report.table import Row, Table
from abcx.report.tables import cells as show
from abcx.report.words import count

_MOST_DECIMALS = 6
_WALL_TIME = "Times are wall-clock, and exclude compiling."


def complexity(study: Study) -> list[Table]:
    timed = study.runs.reindex(columns=[*CELL, "evals", "seconds", "t0", "t1"]).dropna(subset="seconds")
    require(
        len(timed) > 0, "timed runs: imported results have no times, nor has a folder without timings.jsonl"
    )
    # Times are compared only over the problems on which every timed variant has some.
    shared = timed[timed.groupby(CASE)["variant"].transform("nunique") == timed["variant"].nunique()]
    means = {}
    for dim, runs in (shared if len(shared) else timed).groupby("dim", sort=False):
        own = runs.groupby("variant")
        each = 1e6 * own["seconds"].sum() / own["evals"].sum()
        means[dim] = pd.DataFrame({"run": own["seconds"].mean(), "evaluation": each})
    rows = _rows(study, means)
    notes = ["Means over all runs, the objective's time included."]
    notes += show.left_out(timed, shared) if len(shared) else []
    if untimed := len(study.runs) - len(timed):
        notes.append(f"Left out for lack of a time: {count(untimed, 'run')}.")
    header = ["D", "Variant", "Seconds a run", "Microseconds an evaluation"]
    table = show.table(
        study, "complexity", "computing time", header, rows, notes, method=[_WALL_TIME], keys=2
    )
    in_print = replace(table, header=["D", "Variant", "Seconds per run", "Microseconds per evaluation"])
    return [replace(table, in_print=[in_print]), *_official(study, timed)]


def _rows(study: Study, by_dimension: dict[int, pd.DataFrame]) -> list[Row]:
    """A row for each variant at each dimension. A column has the decimals for three digits of its least."""
    frame = pd.concat({dim: times.reindex(study.variants) for dim, times in by_dimension.items()})
    styles = []
    for name in frame:
        least = frame[name].abs().where(lambda sizes: sizes > 0).min()
        decimals = 2 - math.floor(math.log10(least)) if math.isfinite(least) else 0
        styles.append(show.formatted(f".{min(max(decimals, 0), _MOST_DECIMALS)}f"))
    return [
        [str(dim), variant, *(style(number) for style, number in zip(styles, numbers, strict=True))]
        for (dim, variant), *numbers in frame.itertuples(name=None)
    ]


def _official(study: Study, timed: pd.DataFrame) -> list[Table]:
    made = []
    timed = timed.merge(study.problems[[*CASE, "competition"]])
    for suite, measured in timed[timed["t0"].notna()].groupby("competition"):
        competition = COMPETITIONS[suite]
        by_dimension = measured.assign(t0=measured["t0"].min()).groupby("dim", sort=False)  # T0 has no D
        times = {dim: scores.complexity(runs) for dim, runs in by_dimension}
        method = [
            _WALL_TIME,
            f"For {competition.title}, T0 is the time of {competition.rounds:,} rounds of the competition's "
            f"loop, compiled, and T1 that of {TIMED_EVALUATIONS:,} evaluations of {competition.timed_name}; "
            "each is the least of its timings. T2 is the time of an algorithm's runs on that function, "
            "scaled to as many evaluations.",
        ]
        notes = ["Times are in seconds."]
        if any((found["ratio"] < 0).any() for found in times.values()):
            notes.append("A negative figure means that the algorithm's own time is within the timing error.")
        header = ["D", "Variant", "T0", "T1", "T2", "(T2 - T1) / T0"]
        title = f"algorithm complexity as in {competition.title}"
        made.append(
            show.table(
                study, f"complexity-{suite}", title, header, _rows(study, times), notes, method=method, keys=2
            )
        )
    return made
