"""Rounds of candidates: Optuna proposes them, and they race on the same runs until the poor ones drop out.

Each decision follows from the seed and from results, never from the order in which runs finish. So any number
of workers gives the same search, and a search resumes by playing itself again on the stored runs.
"""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import optuna
from optuna.trial import BaseTrial, FixedTrial, create_trial
from scipy import stats

from abcx.config.plan import Entrant
from abcx.errors import InputError
from abcx.tuning.run_cache import RunCache
from abcx.tuning.score import CaseRun, Scores
from abcx.tuning.space import Space

_ROUND = 6  # candidates in a round. It is fixed, as the answer must not depend on the number of workers
_DROP_BELOW_P = 0.1
# A round's runs are made in stages. The first has this many runs, the fewest that can give so small a p, or
# this share of all if that is more. Each stage then brings the total to _GROWTH times what it was.
_FIRST_STAGE, _FIRST_SHARE, _GROWTH = 4, 1 / 16, 1.5
# A sampler may keep drawing known settings. A round then turns to random draws, and at last gives up.
_GUIDED_DRAWS, _MOST_DRAWS = 3 * _ROUND, 300
_WORST = -1.0  # the score of settings that cannot run: below any standing
# Gaps under this share of the mean gap are ties. Else many small gains in speed would outvote lost targets.
_NEGLIGIBLE = 0.1


@dataclass(eq=False)
class Candidate:
    entrant: Entrant
    drawn: BaseTrial
    tried: list[CaseRun] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.entrant.label


@contextmanager
def _quietly() -> Iterator[None]:
    """Without Optuna's log of each trial, and its warnings of experimental features."""
    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        optuna.logging.set_verbosity(level)


class CandidateSearch:
    """`candidates` starts with the starting variant. `refused` holds the draws that could not run."""

    def __init__(self, space: Space, cache: RunCache, runs: Sequence[int]) -> None:
        self._space, self._cache, self._runs = space, cache, runs
        plan = cache.plan
        self._random = np.random.default_rng(plan.seed)
        self.case_runs = [(case, run) for run in runs for case in range(len(plan.cases))]
        self.start = Candidate(plan.entrants[0], self._drawn(plan.entrants[0]), self.case_runs)
        self.candidates = [self.start]
        self.refused: dict[str, tuple[BaseTrial, InputError]] = {}
        results = cache.results(plan.entrants, self.case_runs)
        self.scores = Scores(plan.cases, results[self.start.label])
        self.scores.add(results)

    @property
    def spent(self) -> int:
        return sum(len(candidate.tried) for candidate in self.candidates)

    @property
    def first_refusal(self) -> InputError | None:
        return next((fault for _, fault in self.refused.values()), None)

    def run(self, most_runs: int) -> None:
        while most_runs - self.spent >= len(self.case_runs) and (fresh := self._propose()):
            self._cache.add_variants([candidate.entrant for candidate in fresh])
            self._race(fresh, most_runs - self.spent)
            self.candidates += [candidate for candidate in fresh if candidate.tried]

    def best(self) -> Candidate:
        """Of those that made every run. A tie goes to the earlier."""
        whole = [c for c in self.candidates if len(c.tried) == len(self.case_runs)]
        return max(whole, key=lambda candidate: self.scores.of(candidate.label, self.case_runs).mean())

    def standings(self) -> dict[Candidate, float]:
        """Each candidate's score: the best one's, less its mean gap to the best on the runs that it made."""
        best = self.best()
        mean = self.scores.of(best.label, self.case_runs).mean()
        return {c: mean + self._gaps(c, best, c.tried).mean() for c in self.candidates}

    def _gaps(self, own: Candidate, other: Candidate, case_runs: Sequence[CaseRun]) -> np.ndarray:
        return self.scores.of(own.label, case_runs) - self.scores.of(other.label, case_runs)

    def _drawn(self, start: Entrant) -> BaseTrial:
        """The starting variant as a trial, which is empty if it lies outside the space."""
        settings = start.spec.settings
        places = {key: axis.place(settings[key]) for key, axis in self._space.axes.items() if key in settings}
        trial = FixedTrial(places)
        if None not in places.values():
            self._space.draw(trial)
        return trial

    def _propose(self) -> list[Candidate]:
        """A round of candidates with settings that have not been tried, or fewer if the space runs out.

        A candidate's score includes its ranks, which change as runs are added. An Optuna study cannot revise
        a finished trial, so each round builds a new study from the current standings.
        """
        seed = int(self._random.integers(2**32))
        random_trials = 2 * max(_ROUND, len(self._space.axes))
        with _quietly():
            sampler = optuna.samplers.TPESampler(
                seed=seed, n_startup_trials=random_trials, multivariate=True, group=True
            )
            study = optuna.create_study(direction="maximize", sampler=sampler)
        known: dict[str, float | None] = {}  # standings by settings; None for those of this round
        for candidate, standing in self.standings().items():
            known[_key(candidate.entrant)] = standing
            _record(study, candidate.drawn, standing)
        for drawn, _ in self.refused.values():
            _record(study, drawn, _WORST)
        fresh: list[Candidate] = []
        for draws in range(_MOST_DRAWS):
            if draws == _GUIDED_DRAWS:
                study.sampler = optuna.samplers.RandomSampler(seed)
            with _quietly():
                trial = study.ask()
                point = self._space.draw(trial)
            try:
                entrant = self._space.entrant(point)
                if _key(entrant) not in known:
                    self._cache.check(entrant)
                    fresh.append(Candidate(entrant, trial))
                score = known.setdefault(_key(entrant), None)
            except InputError as fault:
                self.refused[repr(point)], score = (trial, fault), _WORST
            if score is not None:
                with _quietly():
                    study.tell(trial, score)
            if len(fresh) == _ROUND:
                break
        return fresh

    def _race(self, alive: list[Candidate], runs_left: int) -> None:
        """Stage by stage, drop those that fall behind the leader, who may be the best of earlier rounds."""
        best_so_far, done = self.best(), 0
        cases = len(self._cache.plan.cases)
        order = [
            (int(case), int(run))
            for run in self._random.permutation(self._runs)
            for case in self._random.permutation(cases)
        ]
        for stage in _stages(len(order)):
            reserved = len(order) - stage  # so that one candidate can make the rest of its runs
            alive = alive[: (runs_left - reserved) // (stage - done)]
            self.scores.add(self._cache.results([c.entrant for c in alive], order[done:stage]))
            runs_left, done = runs_left - len(alive) * (stage - done), stage
            for candidate in alive:
                candidate.tried = order[:stage]
            ranked = sorted(
                [best_so_far, *alive], key=lambda c: -self.scores.of(c.label, order[:stage]).mean()
            )
            alive = [
                c for c in ranked if c is not best_so_far and not _behind(self._gaps(c, ranked[0], c.tried))
            ]
            if not alive:
                return


def _key(entrant: Entrant) -> str:
    return repr(entrant.spec.settings)


def _record(study: optuna.Study, drawn: BaseTrial, score: float) -> None:
    study.add_trial(create_trial(params=drawn.params, distributions=drawn.distributions, value=score))


def _stages(runs: int) -> Iterator[int]:
    stage = max(_FIRST_STAGE, int(runs * _FIRST_SHARE))
    while stage < runs:
        yield stage
        stage = math.ceil(stage * _GROWTH)
    yield runs


def _behind(gaps: np.ndarray) -> bool:
    """Whether a candidate with these leads over the leader, run by run, is behind by the signed-rank test."""
    gaps = gaps[np.abs(gaps) > _NEGLIGIBLE * np.abs(gaps).mean()]
    if len(gaps) < 2 or sum(gaps) >= 0:
        return False
    return bool(stats.wilcoxon(gaps, alternative="less").pvalue < _DROP_BELOW_P)
