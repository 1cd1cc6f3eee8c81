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

from abcx.config.plan import Entrant
from abcx.errors import InputError
from abcx.tuning.run_cache import RunCache
from abcx.tuning.score import CaseRun, Scores
from abcx.tuning.space import Space

_ROUND = 6  # candidates; it is fixed, as the answer must not depend on the workers
_FIRST_STAGE = 4  # runs: the fewest on which the pruner's test can reach its threshold
_FIRST_SHARE = 1 / 16  # of a candidate's runs, where they are many
_GROWTH = 1.5
_GUIDED_DRAWS, _MOST_DRAWS = 3 * _ROUND, 300  # in a round; repeats turn the draws random, and then end them
_WORST = -1.0  # below any standing
_NEGLIGIBLE = 0.1  # of the mean gap. In a rank test, many small gains in speed would outvote lost targets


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
    """Without Optuna's log of each trial, and its remarks on small samples."""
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

    def run(self, most_runs: int) -> None:
        while most_runs - self.spent >= len(self.case_runs) and (fresh := self._propose()):
            self._cache.enter([candidate.entrant for candidate in fresh])
            self._race(fresh, most_runs - self.spent)
            self.candidates += [candidate for candidate in fresh if candidate.tried]

    def best(self) -> Candidate:
        """Of those that made every run. A tie goes to the earlier."""
        whole = [c for c in self.candidates if len(c.tried) == len(self.case_runs)]
        return max(whole, key=lambda candidate: self.scores.of(candidate.label, self.case_runs).mean())

    def standings(self) -> dict[Candidate, float]:
        """Each one's score: the best one's, less what it lost to that one on its own runs."""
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
        """Scores shift as runs are added, and a study's cannot, so each round has a study of its own."""
        seed, blind = int(self._random.integers(2**32)), 2 * max(_ROUND, len(self._space.axes))
        with _quietly():
            sampler = optuna.samplers.TPESampler(
                seed=seed, n_startup_trials=blind, multivariate=True, group=True
            )
            study = optuna.create_study(direction="maximize", sampler=sampler)
        known: dict[str, float | None] = {}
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
        holder, done = self.best(), 0
        cases = len(self._cache.plan.cases)
        order = [
            (int(case), int(run))
            for run in self._random.permutation(self._runs)
            for case in self._random.permutation(cases)
        ]
        for stage in _stages(len(order)):
            alive = alive[: (runs_left - (len(order) - stage)) // (stage - done)]  # one can always finish
            self.scores.add(self._cache.results([c.entrant for c in alive], order[done:stage]))
            runs_left, done = runs_left - len(alive) * (stage - done), stage
            for candidate in alive:
                candidate.tried = order[:stage]
            ranked = sorted([holder, *alive], key=lambda c: -self.scores.of(c.label, order[:stage]).mean())
            alive = [c for c in ranked if c is not holder and not _behind(self._gaps(c, ranked[0], c.tried))]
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
    """Whether Optuna's Wilcoxon pruner drops a candidate with these leads over the leader, run by run.

    It gets differences, since it would compare a mean over some problems with a mean over all.
    """
    gaps = gaps[np.abs(gaps) > _NEGLIGIBLE * np.abs(gaps).mean()]
    with _quietly():
        study = optuna.create_study(direction="maximize", sampler=optuna.samplers.RandomSampler())
        study.add_trial(create_trial(value=0.0, intermediate_values=dict.fromkeys(range(len(gaps)), 0.0)))
        trial = create_trial(value=0.0, intermediate_values=dict(enumerate(gaps.tolist())))
        return optuna.pruners.WilcoxonPruner().prune(study, trial)
