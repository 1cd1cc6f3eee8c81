"""What a report is about: one experiment or a pool of them, with the cells that its tables share."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from abcx import published
from abcx.analysis import measures, quoted
from abcx.analysis.measures import CASE
from abcx.analysis.replication import match_variants
from abcx.errors import InputError
from abcx.report import basis, caveats
from abcx.report.captions import Case, Scope
from abcx.report.gather.imported import is_imported
from abcx.report.gather.pooling import join
from abcx.report.gather.selection import narrowed, variant_meaning
from abcx.report.table import PUBLISHED
from abcx.report.words import abridged
from abcx.store import Experiment

# These papers' own tables quote algorithms that their authors did not run.
_QUOTING = ("fister", "sharma-pant-success")


class UnsuitedError(InputError):
    """The study lacks what a table or figure is made from. The message completes "it needs ..."."""


@dataclass(frozen=True)
class View:
    """Cells, the order of their variants, and a note on those that are published rather than measured."""

    cells: pd.DataFrame
    variants: list[str]
    notes: list[str]

    def by_case(self, *more_keys: str) -> dict[tuple, dict[str, Any]]:
        """The cells as named tuples, by (problem, dim, *more_keys) and then by variant."""
        found: dict[tuple, dict[str, Any]] = {}
        for cell in self.cells.itertuples(index=False):
            found.setdefault(tuple(getattr(cell, k) for k in (*CASE, *more_keys)), {})[cell.variant] = cell
        return found


class Study:
    """`quote` sets published figures beside the measured ones: always, never, or (None) as the paper does.

    `whole` is what to show of the joined experiments, by default everything.
    """

    def __init__(
        self,
        experiments: list[Experiment],
        subject: str | None = None,
        quote: bool | None = None,
        whole: Experiment | None = None,
    ) -> None:
        self._experiments, self.quote = experiments, quote
        self.folders = [experiment.folder for experiment in experiments]
        self.whole = whole or join(experiments)
        self.manifest = self.whole.manifest
        self.name: str = self.manifest["name"]
        self.problems = measures.protocol(self.manifest["problems"])
        self.runs = measures.prepare(self.whole.runs, self.problems)
        self.labels: list[str] = [variant["label"] for variant in self.manifest["variants"]]
        self.quoted = list(dict.fromkeys(row["variant"] for row in self.manifest["summaries"]))
        # Only the variants that have a result get a column; the warnings name the rest.
        ran = {*self.runs["variant"].unique(), *self.quoted}
        self.variants = [label for label in self.labels if label in ran]
        self.style_order = self.labels  # a report of several studies sets one order for all
        self.subject = self.label_of(subject) or (self.variants or self.labels)[0]

    def label_of(self, typed: str | None) -> str | None:
        """The label that a user means, by its name here or as it was stored."""
        if typed is None:
            return None
        stored = [
            self._by_stored_label[label]["label"]
            for label in variant_meaning(typed, list(self._by_stored_label))
        ]
        return next(iter(variant_meaning(typed, self.labels) + stored), None)

    @cached_property
    def _by_stored_label(self) -> dict[str, dict[str, Any]]:
        return {variant["stored_label"]: variant for variant in reversed(self.manifest["variants"])}

    @cached_property
    def experiments(self) -> list[Experiment]:
        """What is shown of each experiment that abcx ran itself, under its stored labels."""
        labels = list(dict.fromkeys(variant["stored_label"] for variant in self.manifest["variants"]))
        cases = _keys(self.problems, "stored_label", "dim")
        shown = [narrowed(e, labels, cases) for e in self._experiments if not is_imported(e.manifest)]
        return [experiment for experiment in shown if experiment.planned]

    @property
    def rivals(self) -> list[str]:
        """The variants that the subject is compared with."""
        require(self.subject in self.variants, f"finished runs of {self.subject}")
        require(len(self.variants) > 1, "two variants or more")
        return [label for label in self.variants if label != self.subject]

    @cached_property
    def cases(self) -> list[tuple[str, int]]:
        return _keys(self.problems, *CASE)

    def reconstructions(self, among: Collection[str]) -> list[str]:
        """Those of these variants that were built without their original paper, or on such a one."""
        built = [v for v in self.manifest["variants"] if v["reconstruction"] and v["label"] in among]
        names = {variant["base_label"] or variant["label"]: variant["name"] for variant in built}
        return [
            label if label.lower() == name else f"{name} (the basis of {label})"
            for label, name in names.items()
        ]

    @cached_property
    def users_cases(self) -> list[tuple[str, int]]:
        """The problems that a user's own function defines."""
        return _keys(self.problems[["function" in entry for entry in self.problems["definition"]]], *CASE)

    @cached_property
    def cells(self) -> pd.DataFrame:
        return self.summarised()

    def summarised(self, *, values: bool = False) -> pd.DataFrame:
        """The cells, measured and quoted, of errors where those are known or else of `values`."""
        cells = measures.summarise(self.runs, values=values)
        if not self.quoted:
            return cells
        summaries = measures.from_summaries(self.manifest["summaries"], self.problems, values=values)
        return pd.concat([cells, summaries], ignore_index=True) if len(cells) else summaries

    @cached_property
    def targeted(self) -> pd.DataFrame:
        """The cells of the problems that have a target."""
        cells = self.cells[self.cells["sr"].notna()]
        require(len(cells) > 0, "a problem with a target (an optimum and an acceptable error)")
        return cells

    @cached_property
    def counted(self) -> pd.DataFrame:
        """The `targeted` cells of the variants whose runs all have counts of evaluations."""
        cells = self.targeted
        cells = cells[~cells["variant"].isin(cells.loc[cells["afe"].isna(), "variant"])]
        require(len(cells) > 0, "runs with counts of evaluations")
        return cells

    @cached_property
    def rank_sums(self) -> pd.DataFrame:
        """The subject's rank-sum tests, which several tables show."""
        from abcx.analysis.significance import rank_sum

        return rank_sum(self.runs, self.subject)

    @cached_property
    def titles(self) -> dict[str, str]:
        """The names in words of the problems that are known by a number."""
        numbered = self.problems[self.problems["problem"].str.fullmatch(r".+/[a-z]\d+(-i\d+)?")]
        return {
            label: title for label, title in _keys(numbered, "problem", "title") if title not in ("", label)
        }

    def scope(self, cases: Iterable[Case] | None = None) -> Scope:
        """The caption and the short names for a table or figure of these cases, by default of all."""
        stored = dict(_keys(self.problems, "problem", "stored_label"))
        return Scope(self.cases if cases is None else cases, stored)

    def case_name(self, problem: str, dim: int) -> str:
        return self.scope().case_name(problem, dim)

    def view(self, cells: pd.DataFrame, measure: str, *, values: bool = False) -> View:
        """`cells` with the published ones that give `measure` under the same protocol, if any are wanted."""
        key = self.manifest["paper"]
        if key not in published.PAPERS or not (key in _QUOTING if self.quote is None else self.quote):
            return View(cells, self.variants, [])
        paper = published.PAPERS[key]
        labels = dict(_keys(self.problems, "stored_label", "problem"))
        rows = published.table(key)
        rows = rows[rows["problem"].isin(labels)].replace({"problem": labels})
        rows = quoted.as_cells(rows, self.problems, values=values)
        rows = rows[rows[measure].notna() & (rows["stop_at_target"] == paper.stops_at_target)]
        rows = self._at_same_limits(rows, cells)
        stored = self._by_stored_label
        ours = match_variants([v | {"label": label} for label, v in stored.items()], rows["variant"])
        ours = {name: stored[label]["label"] for name, label in ours.items()}
        ours = {name: label for name, label in ours.items() if label in self.variants}
        if not self.quote:
            rows = rows[~rows["variant"].isin(ours)]
        elif key not in _QUOTING:
            rows = rows[rows["variant"].isin(ours)]
        if rows.empty:
            return View(cells, self.variants, self._nothing_published(paper.source))
        renamed = {name: label for name, label in ours.items() if label not in stored}
        marked = {name: f"{renamed.get(name, name)} {PUBLISHED}" for name in rows["variant"].unique()}
        beside = {label: marked.get(name) for name, label in ours.items()}
        order = [name for label in self.variants for name in (label, beside.get(label)) if name]
        order += [name for name in marked.values() if name not in order]
        rows = rows.assign(variant=rows["variant"].map(marked), runs=paper.runs, raced=rows["stop_at_target"])
        rows = rows.reindex(columns=cells.columns)
        note = f"Figures marked (published) were not measured here: they are from {paper.source}."
        return View(pd.concat([cells, rows], ignore_index=True), order, [note])

    def _at_same_limits(self, rows: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
        if "evals" in cells:
            marks = cells[[*CASE, "evals"]].drop_duplicates()
            return rows.astype({"evals": float}).merge(marks, on=[*CASE, "evals"])
        limits = rows[CASE].merge(self.problems, on=CASE, how="left").set_index(rows.index)
        same_budget = (rows["evals"] == limits["budget"]) & limits["cycles"].isna()
        return rows[(same_budget & rows["cycles"].isna()) | (rows["cycles"] == limits["cycles"])]

    def _nothing_published(self, source: str) -> list[str]:
        return (
            [f"No figures of {source} fit these algorithms, budgets and stopping rules."]
            if self.quote
            else []
        )

    @cached_property
    def warnings(self) -> list[str]:
        """The absent and the irregular runs, and any optimum or import that the results put in doubt."""
        return [
            *caveats.absent_runs(self.whole, self.scope()),
            *caveats.irregular_runs(self.whole, self.scope()),
            *self._wrong_optima(),
            *caveats.doubtful_imports(self.whole),
        ]

    def _wrong_optima(self) -> list[str]:
        named = [
            f"{self.case_name(problem, dim)}: {best:.10g} against {optimum:.10g}"
            for problem, dim, optimum, best in measures.beyond_optimum(self.runs, self.problems).to_numpy()
        ]
        warning = (
            f"Feasible results beat the stated optimum ({abridged(named, 'problem')}). They count as an "
            "error of 0, so errors and success rates there look too good: correct the optimum and run again."
        )
        return [warning] if named else []

    @cached_property
    def provisos(self) -> list[str]:
        """What bears on every figure: the floor, and results from elsewhere."""
        return [*basis.floors(self.problems), *basis.origins(self.manifest, self.variants, self.cells)]

    @cached_property
    def gaps(self) -> list[str]:
        """Why a figure of an imported variant may read n/a."""
        return basis.gaps(self.manifest, self.runs)


def require(condition: object, what: str) -> None:
    if not condition:
        raise UnsuitedError(what)


def _keys(frame: pd.DataFrame, *columns: str) -> list[Any]:
    return list(frame[list(columns)].itertuples(index=False, name=None))
