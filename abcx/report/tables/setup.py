"""What each variant ran with, and what it cost in time."""

import math
from typing import Any

import pandas as pd

from abcx.analysis import scores
from abcx.analysis.measures import CASE, CELL
from abcx.competitions import COMPETITIONS, TIMED_EVALUATIONS
from abcx.report.methods import shown
from abcx.report.study import Study, require
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells as show
from abcx.report.words import count

_POPULATION = "food_sources"
_WALL_TIME = "Times are wall-clock, without compiling, on the machine and under the load that the runs had."


def settings(study: Study) -> list[Table]:
    variants = study.manifest["variants"]
    own = [variant["settings"] for variant in variants if variant["settings"]]
    values = {name: [each[name] for each in own if name in each] for each in own for name in each}
    common = {
        name: found[0]
        for name, found in values.items()
        if name != _POPULATION and len(found) == len(own) > 1 and all(value == found[0] for value in found)
    }
    rows: list[Row] = [
        [
            variant["label"],
            variant["name"] + " (reconstruction)" * variant["reconstruction"],
            _sources(study, variant) if _POPULATION in variant["settings"] else show.ABSENT,
            _listed({k: v for k, v in variant["settings"].items() if k != _POPULATION and k not in common})
            if variant["settings"]
            else show.ABSENT,
        ]
        for variant in variants
    ]
    notes = ["Sources: the food sources, or the population, at the start. Defaults are included."]
    notes += ["auto: the variant's rule, whose result is stored when the config is run again."] * any(
        row[2] == "auto" for row in rows
    )
    notes += ["limit=auto is D times the sources."] * ("auto" in values.get("limit", ()))
    notes += [f"Every variant that abcx ran also has {_listed(common)}."] * bool(common)
    header = ["Variant", "Algorithm", "Sources", "Settings"]
    return [
        show.table(
            study, "settings", "settings of each variant", header, rows, notes, prose=(1, 3), of_results=False
        )
    ]


def _sources(study: Study, variant: dict[str, Any]) -> str:
    """The number that `auto` came to, by dimension if it differs. A folder may not have stored it."""
    sizes: dict[int, set[int]] = {}
    for problem in study.manifest["problems"]:
        if size := variant.get("first_sizes", {}).get(f"{problem['dim']},{problem['budget']}"):
            sizes.setdefault(problem["dim"], set()).add(size)
        elif (variant["label"], problem["label"], problem["dim"]) in study.whole.planned:
            return shown(variant["settings"][_POPULATION])
    texts = {dim: " or ".join(map(str, sorted(sizes[dim]))) for dim in sorted(sizes)}
    if len(set(texts.values())) > 1:
        return ", ".join(f"{text} (D={dim})" for dim, text in texts.items())
    return next(iter(texts.values()), shown(variant["settings"][_POPULATION]))


def _listed(settings: dict[str, object]) -> str:
    return ", ".join(f"{name}={shown(value)}" for name, value in settings.items())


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
        show.table(study, "complexity", "computing time", header, rows, notes, keys=2, of_results=False),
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
        made.append(
            show.table(study, f"complexity-{suite}", title, header, rows, notes, keys=2, of_results=False)
        )
    return made
