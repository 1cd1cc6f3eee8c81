"""How descents follow one another, and how they share the budget with the bees."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compact, compiled, inlined
from abcx.engine.native.struct import Vector
from abcx.phases.local_searches.covariance.descent import Descent, level
from abcx.phases.local_searches.covariance.distribution import usual_samples
from abcx.phases.parameter import number, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.starts import mean_source
from abcx.phases.state import private

_FIRST, _WIDE, _FAR, _NEAR = range(4)  # the kinds of descent
_FAVOUR = 4.0  # on the share of the kind that last found a better optimum
_SHORT_RUN, _LONG_RUN = 2_000, 10_000  # evaluations for each variable
_WINNING_BEES = 0.6  # their least share, after a cycle in which they have improved on the best point


class Restarts(Settings):
    bee_share: float = number(0.04, "The bees' share of a run of up to 2,000 D evaluations", 0.001, 1)
    long_bee_share: float = number(0.6, "Their share of a run of 10,000 D or more", 0.001, 1)
    join: float = probability(0.8, "The share of the run after which the search gives the colony its finds")
    spread: float = number(0.15, "Sigma of a wide descent, as a share of the range", 1e-6, 0.5)
    growth: float = number(
        4.0, "Factor on the samples in a generation, from one wide descent to the next", 1, 100
    )
    far_restarts: float = number(1.0, "Evaluations for descents from random points, over those for wide ones")
    near_restarts: float = number(0.25, "The same for narrow descents from the best point")
    descent: Descent
    kind: int
    favoured: int
    wide_samples: float
    spent: Vector = private(4)  # by each kind
    rival: float  # the best level when this descent began
    credit: float  # evaluations that the search may make before the bees go on
    left_at: int  # the count, and the best score, when they last went on
    left_violation: float
    left_value: float

    @inlined
    def next_kind(self) -> int:
        """The one that is furthest behind its share."""
        kind, least = _WIDE, math.inf
        for other, share in ((_WIDE, 1.0), (_FAR, self.far_restarts), (_NEAR, self.near_restarts)):
            behind = (self.spent[other] + 1) / (share * (_FAVOUR if other == self.favoured else 1.0))
            if behind < least:
                kind, least = other, behind
        return kind if self.spent[_FIRST] else _FIRST

    @compiled
    def charge(self, colony: Colony, evaluations: int) -> None:
        """Account for a generation."""
        descent = self.descent
        self.credit -= evaluations
        self.spent[self.kind] += evaluations
        if descent.leads(colony) and abs(self.rival - level(descent.score())) > 1e-9 * abs(self.rival):
            self.favoured = self.kind

    @compiled
    def end_turn(self, colony: Colony) -> None:
        # Given early, a local optimum would draw the whole colony to itself.
        descent, best = self.descent, colony.best_source()
        if colony.progress() >= self.join and descent.score() < colony.score(best):
            colony.store(best, descent.point, descent.score())
        self.left_at, self.left_violation, self.left_value = (
            colony.evals,
            colony.best_violation,
            colony.best_value,
        )


@compact
def restart(colony: Colony, p: Restarts, fewest_samples: int) -> None:
    n, x, sigma = p.descent.normal.mean.size, colony.candidate, p.spread
    samples = usual_samples(n) * 1.0
    p.kind, p.rival = p.next_kind(), level(Score(colony.best_violation, colony.best_value))
    # More samples smooth over more local optima, but must leave time to converge.
    affordable = colony.evals * (1.0 / colony.progress() - 1.0) / (35 + 6 * n)
    copy(x, colony.best)
    if p.kind == _FIRST:
        mean_source(colony, x)
        p.wide_samples, samples = 1.5 * samples, max(min(2.2 * samples, affordable / 4), samples)
    elif p.kind == _WIDE:
        samples = p.wide_samples = max(min(p.growth * p.wide_samples, affordable, 1e6), samples)
    elif p.kind == _FAR:
        sigma *= 0.4
        for j in range(colony.dim):
            x[j] = colony.random_value(j)
    else:
        sigma, samples = 0.7 * sigma * 50.0 ** -colony.random(), 2.0 * samples
    p.descent.begin(x, sigma, max(int(samples), fewest_samples), p.kind == _FIRST)


@inlined
def bee_share(colony: Colony, p: Restarts) -> float:
    """A colony needs a long run to pay. Whichever side is making progress gets more."""
    length = colony.evals / colony.progress() / p.descent.normal.mean.size
    long = min(max(math.log(length / _SHORT_RUN) / math.log(_LONG_RUN / _SHORT_RUN), 0.0), 1.0)
    share = p.bee_share + long * (p.long_bee_share - p.bee_share)
    if not p.left_at or (colony.best_violation, colony.best_value) < (p.left_violation, p.left_value):
        return max(share, _WINNING_BEES)
    return p.bee_share if p.descent.going and (p.descent.first or p.descent.leads(colony)) else share


@part(Kind.LOCAL_SEARCH, "covariance")
def covariance(colony: Colony, p: Restarts) -> None:
    """CMA-ES with restarts, which takes turns with the bees and gets more of them while it is ahead.

    A restart is wide, with ever more samples; from a random point; or narrow, from the best point. The kind
    that last found a better optimum gets the most evaluations. Past 100 variables it learns their scales, and
    not their correlations.
    """
    descent, bees = p.descent, colony.evals - p.left_at
    p.credit = p.credit + bees * (1.0 / bee_share(colony, p) - 1.0) if bees else 1.0
    while p.credit > 0.0 and not colony.done:
        if not descent.going:
            restart(colony, p, 0)
        descent.advance(colony)
        p.charge(colony, descent.normal.samples)
    p.end_turn(colony)
