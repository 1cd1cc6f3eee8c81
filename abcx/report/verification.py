"""Tables of measured figures beside published ones: every cell, the misses, and the totals."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from abcx import published
from abcx.analysis import agreement
from abcx.analysis.replication import STRICT, verify
from abcx.report.formats.csv import csv_of
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables.cells import percent, without_idle_decimals
from abcx.store import Experiment

_VERDICTS = ("agrees", "differs", "excluded")
_MOST_LISTED = 6


def _count(value: float) -> str:
    return "NC" if math.isinf(value) else f"{value:,.0f}"


def _error(value: float) -> str:
    return f"{value:.2e}" if value else "0"


def _value(value: float) -> str:
    return f"{value:.9g}"


def _distance(value: float) -> str:
    return f"{value:,.1f}" if abs(value) < 1e4 else f"{value:.1e}"


class _FigureColumn(NamedTuple):
    heading: str
    name: str
    form: Callable[[float], str | TableCell]


def _pair(
    heading: str, name: str, form: Callable[[float], str | TableCell]
) -> tuple[_FigureColumn, _FigureColumn]:
    theirs = "published" if name == "measured" else f"published_{name}"
    return _FigureColumn(heading, name, form), _FigureColumn(f"{heading} (published)", theirs, form)


class _MeasureTable(NamedTuple):
    subject: str
    columns: tuple[_FigureColumn, ...]
    rule: str


_SR = _pair("SR", "sr", percent)
_MEANS = _pair("Mean", "measured", _value)
_SDS = _pair("SD", "sd", _error)
_DISTANCE = _FigureColumn("SEs apart", "standard_errors", _distance)
_SE_RULE = (
    f"the means are within {agreement.STANDARD_ERRORS} standard errors (SEs) of their difference, beyond "
    "the rounding of the published one. SEs apart is positive where the measured error is the higher."
)
_SR_RULE = f"A cell agrees when SR is within {agreement.SR_POINTS} points"
_EFFORT_RULE = f"within a factor of {agreement.EFFORT_FACTOR}"
_MEASURE_TABLES = {
    "afe": _MeasureTable(
        "SR, AFE and ME",
        (*_SR, *_pair("AFE", "measured", _count), *_pair("ME", "error", _error)),
        f"{_SR_RULE} and AFE {_EFFORT_RULE}; if both SR are 0, ME must also be within a factor of "
        f"{agreement.ME_FACTOR}.",
    ),
    "mean_evals": _MeasureTable(
        "Evaluations to target",
        (*_SR, *_pair("Mean evaluations", "measured", _count)),
        f"{_SR_RULE} and the mean evaluations of the successful runs are {_EFFORT_RULE}.",
    ),
    "mean": _MeasureTable(
        "Mean error",
        (*_MEANS, *_pair("Error", "error", _error)),
        f"A cell agrees when the mean errors, floored at the printed precision, are within a factor of "
        f"{agreement.ERROR_FACTOR} or both under {agreement.NEGLIGIBLE_ERROR:g}.",
    ),
    "target_cycles": _MeasureTable(
        "Cycles to target",
        (_SR[0], *_pair("Cycles", "measured", _count)),
        f"A cell agrees when at least {agreement.CONVERGED_SR}% of runs reach the target and their mean "
        f"cycles are {_EFFORT_RULE}, or when fewer do and the paper has NC (not converged).",
    ),
    "mean_error": _MeasureTable(
        "Mean error", (*_pair("Error", "error", _error), *_SDS, _DISTANCE), f"A cell agrees when {_SE_RULE}"
    ),
}


def tables(experiment: Experiment, warnings: Sequence[str] = ()) -> list[Table]:
    """For each study that applies: its cells, the stricter verdicts, quoted figures, misses and totals."""
    found: list[Table] = []
    for key, cells in verify(experiment).groupby("paper", sort=False):
        compared = _PaperComparison(experiment, published.PAPERS[key], cells)
        found += [compared.cells_table(measure) for measure in cells["measure"].unique()]
        found += [
            t for t in (compared.strict(), compared.quoted(), compared.misses(), compared.totals()) if t.rows
        ]
    return [replace(table, warnings=[*table.warnings, *warnings]) for table in found]


def cells_csv(experiments: Iterable[Experiment]) -> str:
    """One row per cell of all the experiments; empty if nothing is published for any."""
    frames = [verify(experiment).assign(experiment=str(experiment.folder)) for experiment in experiments]
    frames = [frame for frame in frames if len(frame)]
    if not frames:
        return ""
    cells = pd.concat(frames)
    return csv_of(cells[[*cells.columns.drop(STRICT), *STRICT]])  # released columns keep their places


def _figure(value: float, form: Callable[[float], str | TableCell]) -> TableCell:
    shown = "n/a" if math.isnan(value) else form(value)
    return shown if isinstance(shown, TableCell) else TableCell(shown, value)


def _listed(items: Iterable[str], separator: str = ", ") -> str:
    names = list(dict.fromkeys(items))
    more = f" and {len(names) - _MOST_LISTED} more" if len(names) > _MOST_LISTED else ""
    return separator.join(names[:_MOST_LISTED]) + more


class _PaperComparison:
    """The tables of one experiment against one published study."""

    def __init__(self, experiment: Experiment, paper: published.Paper, cells: pd.DataFrame) -> None:
        self._experiment, self._paper, self._cells = experiment, paper, cells
        self._published = published.table(paper.key)
        limits = self._published.groupby(["problem", "dim"])["evals"].nunique()
        self._evals = ["Evaluations"] if (limits > 1).any() else []
        self._checkpointed = self._published.duplicated(["problem", "dim", "variant"]).any()
        unrun = published.QUOTED.keys() - set(cells["published_variant"])
        self._only_quoted = self._published["variant"].isin(unrun)
        self._judged_twice = cells[(cells["strict_verdict"] != "") & (cells["measure"] != "mean_error")]

    def _table(self, name: str, title: str, header: list[str], rows: list[Row], **options: Any) -> Table:
        return without_idle_decimals(
            Table(f"published-{self._paper.key}-{name}", title, header, rows, **options)
        )

    def _keys(self, cell: Any) -> list[str]:
        return [cell.problem, str(cell.dim), cell.variant, *(_count(cell.evals) for _ in self._evals)]

    def _figures(self, cell: Any, columns: Iterable[_FigureColumn]) -> list[str | TableCell]:
        return [*self._keys(cell), *(_figure(getattr(cell, c.name), c.form) for c in columns)]

    def cells_table(self, measure: str) -> Table:
        cells, layout = self._cells[self._cells["measure"] == measure], _MEASURE_TABLES[measure]
        columns = layout.columns
        if cells["measured"].equals(cells["error"]):  # every optimum is 0
            columns = tuple(column for column in columns if column not in _MEANS)
        rows: list[Row] = [[*self._figures(cell, columns), cell.verdict] for cell in cells.itertuples()]
        keys = ["Problem", "D", "Variant", *self._evals]
        header = [*keys, *(column.heading for column in columns), "Verdict"]
        notes = [layout.rule, self._paper.provenance]
        for note, noted in cells[cells["note"] != ""].groupby("note", sort=False):
            names = (f"{cell.variant} on {cell.problem} (D={cell.dim})" for cell in noted.itertuples())
            notes.append(f"For {_listed(names)}: {note}.")
        title = f"{layout.subject}: measured beside {self._paper.source}"
        options = {"keys": len(keys), "prose": [len(header) - 1], "warnings": self._departures(cells)}
        return self._table(measure, title, header, rows, notes=notes, **options)

    def strict(self) -> Table:
        columns = (*_pair("Error", "error", _error), *_SDS, _DISTANCE)
        rows: list[Row] = [
            [*self._figures(cell, columns), cell.verdict, cell.strict_verdict]
            for cell in self._judged_twice.itertuples()
        ]
        keys = ["Problem", "D", "Variant", *self._evals]
        header = [*keys, *(column.heading for column in columns), "Verdict", "Stricter verdict"]
        title = f"By standard errors: cells with an SD in {self._paper.source}"
        notes = [f"The stricter verdict agrees when the verdict does, and {_SE_RULE}"]
        prose = [len(header) - 2, len(header) - 1]
        return self._table("strict", title, header, rows, keys=len(keys), prose=prose, notes=notes)

    def quoted(self) -> Table:
        table = self._published
        table = table[self._only_quoted & table["problem"].isin(self._cells["problem"])]
        rows: list[Row] = [
            [*self._keys(row), _figure(row.sr, percent), _figure(row.mean_evals, _count)]
            for row in table.itertuples()
        ]
        header = ["Problem", "D", "Algorithm", "SR (published)", "Mean evaluations (published)"]
        notes = ["This experiment does not run these."]
        notes += [f"{name} is from {published.QUOTED[name]}." for name in table["variant"].unique()]
        title = f"Published only: algorithms quoted in {self._paper.source}"
        return self._table("quoted", title, header, rows, keys=3, notes=notes)

    def misses(self) -> Table:
        missed = self._cells[self._cells["verdict"] != "agrees"].sort_values("verdict", kind="stable")
        rows: list[Row] = [[*self._keys(cell), cell.verdict, cell.reason] for cell in missed.itertuples()]
        header = ["Problem", "D", "Variant", *self._evals, "Verdict", "Reason"]
        keys = len(header) - 2
        title = f"Cells that do not agree with {self._paper.source}"
        notes = ["Higher and lower describe the measured figure."]
        return self._table("misses", title, header, rows, keys=keys, prose=[keys, keys + 1], notes=notes)

    def totals(self) -> Table:
        cells = self._cells
        subjects = [_MEASURE_TABLES[measure].subject for measure in cells["measure"]]
        if self._checkpointed:
            subjects = [f"{s} at {_count(evals)}" for s, evals in zip(subjects, cells["evals"], strict=True)]
        labels = [variant["label"] for variant in self._experiment.manifest["variants"]]
        groups = cells.assign(subject=subjects).groupby(["variant", "subject"], sort=False)["verdict"]
        rows: list[Row] = [[*key, *_tally(verdicts)] for key, verdicts in groups]
        rows.sort(key=lambda row: labels.index(row[0]))
        return self._table(
            "totals",
            f"Agreement with {self._paper.source}",
            ["Variant", "Compared on", "Agree", "Differ", "Excluded", "Agreement"],
            rows,
            keys=2,
            totals=[["All", "", *_tally(cells["verdict"])]],
            warnings=[*self._departures(cells), *self._lost_runs()],
            notes=[
                "Agreement leaves out the excluded cells.",
                *self._strict_total(),
                *self._coverage(labels),
                self._paper.citation,
            ],
        )

    def _strict_total(self) -> list[str]:
        cells = self._judged_twice[self._judged_twice["verdict"] != "excluded"]
        usual, strict = ((cells[name] == "agrees").sum() for name in ("verdict", "strict_verdict"))
        total = (
            f"Of the {len(cells)} with a published SD, {usual} agree, and {strict} by the stricter verdict."
        )
        return [total] if len(cells) else []

    def _departures(self, cells: pd.DataFrame) -> list[str]:
        warnings = []
        if departures := [protocol for protocol in cells["protocol"] if protocol]:
            warnings.append(
                f"Not the paper's protocol in {len(departures)} of {len(cells)} cells, whose verdicts are no "
                f"test of the paper: {_listed(departures, '; ')}."
            )
        if (cells["runs"] != self._paper.runs).any():
            runs = " to ".join(map(str, sorted({cells["runs"].min(), cells["runs"].max()})))
            warnings.append(f"Runs a cell: {runs} measured, {self._paper.runs} in the paper.")
        return warnings

    def _lost_runs(self) -> list[str]:
        runs = self._experiment.runs
        failed, missing = (runs["status"] != "ok").sum(), sum(self._experiment.planned.values()) - len(runs)
        return [f"Runs left out: {failed} failed, {missing} missing."] if failed or missing else []

    def _coverage(self, labels: list[str]) -> list[str]:
        cells, table = self._cells, self._published
        pairs = dict(zip(cells["variant"], cells["published_variant"], strict=True))
        notes = [
            f"{ours} stands for the paper's {theirs}." for ours, theirs in pairs.items() if ours != theirs
        ]
        if unpaired := [label for label in labels if label not in pairs]:
            names = _listed(table["variant"])
            notes.append(f"Not compared: {_listed(unpaired)}. The paper's columns are labelled {names}.")
        total = (~self._only_quoted).sum() * sum(name in table for name in _MEASURE_TABLES)
        if len(cells) < total:
            notes.append(f"This experiment measures {len(cells)} of the {total} published cells.")
        return notes


def _tally(verdicts: pd.Series) -> list[str]:
    agree, differ, excluded = (int((verdicts == verdict).sum()) for verdict in _VERDICTS)
    share = f"{100 * agree / (agree + differ):.0f}%" if agree + differ else "n/a"
    return [str(agree), str(differ), str(excluded), share]
