"""Pair an experiment's cells with a paper's, and say where the two were not measured alike."""

import math
from collections.abc import Iterable, Iterator

import pandas as pd

from abcx import published
from abcx.analysis import measures
from abcx.analysis.agreement import OF_OUTCOMES, RULES, Figures
from abcx.analysis.measures import CASE, CELL
from abcx.competitions import FLOOR
from abcx.store import Experiment

FIGURES = ["measured", "published", "sr", "published_sr", "error", "published_error"]
STRICT = ["strict_verdict", "standard_errors", "sd", "published_sd"]
COLUMNS = [
    *("variant", "problem", "dim", "verdict", "reason", "measure", "evals", *FIGURES),
    *("runs", "published_runs", "protocol", "note", "paper", "published_variant", *STRICT),
]


def verify(experiment: Experiment) -> pd.DataFrame:
    """One row per published cell that the experiment measured; none if nothing is published for it.

    docs/reference/published.md describes the columns. With no `paper` in the manifest, each problem is
    set beside the study whose protocol and variants fit best.
    """
    measured = _MeasuredCells(experiment)
    stated = experiment.manifest["paper"]
    papers = [paper for paper in published.PAPERS.values() if stated in (None, paper.key)]
    studies = [list(measured.beside(paper)) for paper in papers]
    studies.sort(key=lambda cells: (sum(not cell["protocol"] for cell in cells), len(cells)), reverse=True)
    rows: list[dict] = []
    for cells in studies:
        taken = {row["problem"] for row in rows}
        rows += [cell for cell in cells if cell["problem"] not in taken]
    return pd.DataFrame(rows, columns=COLUMNS)


def match_variants(variants: list[dict], names: Iterable[str]) -> dict[str, str]:
    """Each published name's label here: the same label, or else that of the only variant of that name."""
    wanted = list(dict.fromkeys(names))
    labels = {variant["label"].casefold(): variant["label"] for variant in variants}
    matches = {}
    for name in wanted:
        namesakes = [
            v["label"] for v in variants if v["name"] == name and v["label"].casefold() not in wanted
        ]
        if name in labels:
            matches[name] = labels[name]
        elif len(namesakes) == 1:
            matches[name] = namesakes[0]
    return matches


def _keyed(frame: pd.DataFrame, keys: list[str]) -> dict[tuple, dict]:
    return {tuple(row[key] for key in keys): row for row in frame.to_dict("records")}


class _MeasuredCells:
    """An experiment's cells, at the end of its runs and at its checkpoints."""

    def __init__(self, experiment: Experiment) -> None:
        self._variants = experiment.manifest["variants"]
        problems = measures.protocol(experiment.manifest["problems"])
        runs = measures.prepare(experiment.runs, problems)
        self._problems = _keyed(problems, CASE)
        self._final = _keyed(measures.summarise(runs), CELL)
        self._checkpoints = _keyed(measures.at_checkpoints(runs), [*CELL, "evals"])
        self._first_stops = experiment.runs.groupby([*CELL, "stop"])["evals"].min().to_dict()

    def beside(self, paper: published.Paper) -> Iterator[dict]:
        table = published.table(paper.key)
        labels = match_variants(self._variants, table["variant"])
        by_cell: dict[tuple, list[dict]] = {}
        for row in table.to_dict("records"):
            cell = row["problem"], row["dim"], labels.get(row["variant"])
            if cell in self._final:
                by_cell.setdefault(cell, []).append(row)
        for measure in (name for name in RULES if name in table):
            for cell, rows in by_cell.items():
                if measure in OF_OUTCOMES or self._problems[cell[:2]]["targeted"]:
                    yield from self._judge(paper, measure, cell, rows)

    def _judge(self, paper: published.Paper, measure: str, cell: tuple, rows: list[dict]) -> Iterator[dict]:
        """The rows whose limit was measured. Failing any, the row nearest in budget, marked as such."""
        problem = self._problems[cell[:2]]
        # Not for `mean_error`: its algorithms plan by the budget, so part of a run is not a shorter run.
        checkpoints = self._checkpoints if measure == "mean" else {}
        reached = [row for row in rows if (*cell, row["evals"]) in checkpoints or _same_limit(row, problem)]
        for row in reached or [min(rows, key=lambda row: abs(math.log(row["evals"] / problem["budget"])))]:
            ours = checkpoints.get((*cell, row["evals"]), self._final[cell])
            judgement = RULES[measure](ours, row | {"runs": paper.runs}, problem)
            if reached:
                protocol = self._cut_short(cell, row, problem, measure, ours.get("evals", math.inf))
            else:
                protocol = f"run to {_limits(problem['budget'], problem['cycles'])}, "
                protocol += f"published at {_limits(row['evals'], row['cycles'])}"
            if measure != "mean" and not paper.states_target:
                protocol = protocol or "the paper states no target accuracy, so the suite's own is used"
            notes = [judgement.remark]
            if measure != "target_cycles":  # a row's note is on its final values
                notes.append(row["note"])
            yield {
                **dict(zip(CELL, cell, strict=True)),
                **{name: getattr(judgement, name) for name in ("verdict", "reason", *FIGURES, *STRICT)},
                "measure": measure,
                "evals": row["evals"],
                "runs": ours["runs"],
                "published_runs": paper.runs,
                "protocol": protocol,
                "note": "; ".join(filter(None, notes)),
                "paper": paper.key,
                "published_variant": row["variant"],
            }

    def _cut_short(self, cell: tuple, row: Figures, problem: Figures, measure: str, evals: float) -> str:
        """What ended runs before `evals` that would not have ended the paper's, if anything did."""

        def stopped(cause: str) -> bool:
            return self._first_stops.get((*cell, cause), math.inf) < evals

        if stopped("budget") and problem["budget"] != row["evals"]:
            return f"runs ended at {problem['budget']:,} evaluations, before the published limit"
        if stopped("cycles") and problem["cycles"] != row["cycles"]:
            return f"runs ended at {problem['cycles']:,.0f} cycles, before the published limit"
        if stopped("patience") or stopped("time"):
            return "runs ended by `patience`, `tol` or `max_time`, before the published limit"
        went_on = measure == "mean" or (measure == "mean_error" and problem["acceptable_error"] > FLOOR)
        if stopped("target") and went_on:
            return "runs stopped at the acceptable error, and the published ones went on"
        return ""


def _same_limit(row: Figures, problem: Figures) -> bool:
    return row["evals"] == problem["budget"] or row["cycles"] == problem["cycles"]


def _limits(evals: float, cycles: float) -> str:
    """A limit in cycles comes with a budget that is not meant to bind."""
    return f"{evals:,.0f} evaluations" if math.isnan(cycles) else f"{cycles:,.0f} cycles"
