"""What a tuning found: the test on the held-back runs, and the tables."""

import statistics
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats

from abcx.analysis.significance import ALPHA
from abcx.config.plan import Case, Entrant
from abcx.report.table import Row, Table, TableCell
from abcx.report.tables import cells
from abcx.report.words import count
from abcx.tuning.importance import importances
from abcx.tuning.request import Tuning
from abcx.tuning.score import RunQuality, Scores
from abcx.tuning.search import Candidate, CandidateSearch
from abcx.tuning.space import written

_FEWEST_TO_WEIGH = 12  # candidates
_SCORE = (
    "A run's score is the share of error targets that it reaches, with ties broken by its rank among the "
    "problem's runs. Where no optimum is known, it is that rank alone."
)
_score = cells.formatted(".4f")


@dataclass(frozen=True)
class Findings:
    """`held_back` has the runs of `tuned`, the search's best new candidate, and of the starting variant."""

    tuning: Tuning
    search: CandidateSearch
    tuned: Entrant
    held_back: Scores

    @property
    def start(self) -> Entrant:
        return self.tuning.plan.entrants[0]

    @cached_property
    def paired(self) -> np.ndarray:
        """The held-back scores by variant (starting, tuned), problem and run."""
        plan, case_runs = self.tuning.plan, self.tuning.held_back_runs
        scores = [self.held_back.of(entrant.label, case_runs) for entrant in (self.start, self.tuned)]
        return np.reshape(scores, (2, len(plan.cases), plan.runs))

    @cached_property
    def p(self) -> float:
        return _mean_gap_test((self.paired[1] - self.paired[0]).ravel())

    @property
    def gained(self) -> bool:
        return bool(self.p < ALPHA and self.paired[1].mean() > self.paired[0].mean())

    @cached_property
    def standings(self) -> dict[Candidate, float]:
        """The scores to show. A dropped candidate's is an estimate, so it is held from 0 to the winner's."""
        standings = self.search.standings()
        top = standings[self.search.best()]
        return {candidate: min(max(score, 0.0), top) for candidate, score in standings.items()}

    @cached_property
    def importances(self) -> dict[str, float]:
        """Empty if there are too few candidates. The starting variant counts if it lies in the space."""
        inside = {c: score for c, score in self.standings.items() if c.drawn.params}
        if len(inside) < _FEWEST_TO_WEIGH:
            return {}
        settings = [candidate.entrant.spec.settings for candidate in inside]
        return importances(list(self.tuning.space.axes.values()), settings, list(inside.values()))

    def verdict(self) -> list[str]:
        before, after = self.paired
        start, tuned = self.start.label, self.tuned.label
        figures = (
            f"On {before.size:,} pairs of held-back runs, {tuned} scores {after.mean():.4f} and {start} "
            f"{before.mean():.4f}; it wins {(after > before).sum():,} and loses {(after < before).sum():,} "
            f"(paired permutation test, p = {cells.p_value(self.p).text})."
        )
        if self.gained:
            return [f"Tuning improved {start}.", figures]
        if after.mean() > before.mean():
            return [f"Tuning gained nothing that chance could not explain. Keep {start} as it is.", figures]
        return [f"Tuning gained nothing. Keep {start} as it is.", figures]

    def tables(self) -> list[Table]:
        return [self._held_back_table(), self._settings_table()]

    def _held_back_table(self) -> Table:
        plan, labels = self.tuning.plan, [self.start.label, self.tuned.label]
        results = self.held_back.results
        rows: list[Row] = []
        for index, case in enumerate(plan.cases):
            medians = [
                statistics.median_low(results[label][index, run + 1] for run in range(plan.runs))
                for label in labels
            ]
            rows.append(
                [
                    case.problem.label,
                    str(case.problem.dim),
                    *_marked(self.paired[:, index]),
                    *(_median(one, case) for one in medians),
                ]
            )
        return Table(
            "held-back",
            f"Held-back runs: {plan.runs:,} on each problem",
            ["Problem", "D", "Score before", "Score after", "Median before", "Median after"],
            rows,
            keys=2,
            totals=[["Mean", "", *_marked(self.paired), "", ""]] if len(rows) > 1 else [],
            notes=[
                _SCORE,
                "The median run shows its error, or else its value, and the evaluations to get there. "
                "An error under the last target counts as that target.",
            ],
        )

    def _settings_table(self) -> Table:
        weights = self.importances
        rows: list[Row] = []
        for key, axis in sorted(self.tuning.space.axes.items(), key=lambda item: -weights.get(item[0], 0)):
            values = [written(entrant.spec.settings.get(key, "n/a")) for entrant in (self.start, self.tuned)]
            explained = [cells.whole(100 * weights[key])] if weights else []
            rows.append([key, *values, *explained, str(axis)])
        search = self.search
        dropped = sum(len(candidate.tried) < len(search.case_runs) for candidate in search.candidates)
        header = ["Setting", "Before", "After", "Searched"]
        notes = [
            f"The search tried {count(len(search.candidates), 'candidate')} in {search.spent:,} runs, "
            f"and dropped {dropped} early."
        ]
        if weights:
            header.insert(-1, "Explains (%)")
            notes.append(
                "A setting explains the share of their scores' variance that it alone predicts. "
                "The rest is noise, or due to several settings together."
            )
        if search.refused:
            notes.append(f"{count(len(search.refused), 'other')} could not run, as in {search.first_refusal}")
        return Table("settings", "What mattered", header, rows, prose=[len(header) - 1], notes=notes)

    def candidates(self) -> Table:
        """In the order in which they were tried."""
        keys = list(self.tuning.space.axes)
        rows: list[Row] = [
            [
                str(number),
                *(written(candidate.entrant.spec.settings.get(key, "")) for key in keys),
                str(len(candidate.tried)),
                _score(score),
            ]
            for number, (candidate, score) in enumerate(self.standings.items())
        ]
        return Table("candidates", "Candidates", ["Candidate", *keys, "Runs", "Score"], rows)


def _mean_gap_test(gaps: np.ndarray) -> float:
    """The two-sided p-value of a mean difference, by flipping signs: all ways, or a seeded 9,999."""
    gaps = gaps[gaps != 0]  # ties change no sum, and without them the test is more often exact
    if len(gaps) < 2:
        return 1.0
    batch = 1 + 10**6 // len(gaps)  # bounds the memory
    test = stats.permutation_test((gaps,), np.mean, permutation_type="samples", batch=batch, rng=0)
    return float(test.pvalue)


def _marked(scores: np.ndarray) -> list[TableCell]:
    means = [float(side.mean()) for side in scores]
    return [TableCell(_score(mean).text, mean, best=mean > min(means)) for mean in means]


def _median(run: RunQuality, case: Case) -> TableCell:
    """The run's error, or its value where no optimum is known, and the evaluations that it took."""
    if run.failed:
        return TableCell("failed")
    if run.violation > 0:
        return cells.INFEASIBLE
    if case.problem.optimum is None:
        shown = cells.value(-run.cost if case.problem.maximize else run.cost)
    else:
        shown = cells.error(run.cost)
    return TableCell(f"{shown.text} at {run.evals:,}")
