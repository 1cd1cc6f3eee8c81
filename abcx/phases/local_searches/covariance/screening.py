"""CMA-ES that evaluates only the samples that a model thinks best, and ranks the rest by the model.

The idea is that of Bajer et al. 2019, doi:10.1162/evco_a_00244, and Hansen 2019, doi:10.1145/3321707.3321842.
"""

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compact
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.run import Task
from abcx.phases.local_searches.covariance.distribution import MOST_CORRELATED, unfolded, usual_samples
from abcx.phases.local_searches.covariance.search import Restarts, bee_share, restart
from abcx.phases.local_searches.covariance.surrogate import MOST_SCREENED, Surrogate
from abcx.phases.outputs import read_outputs, room_for_outputs
from abcx.phases.parameter import count
from abcx.phases.part import Kind, Settings, part
from abcx.phases.ranking import ranked
from abcx.phases.turns import Turns

_MORE_SAMPLES = 2.5  # times the usual number, since most of them cost nothing
_LONGEST = 800  # evaluations for each variable, after which a descent goes on without the model
_GOOD, _USELESS = 0.2, 0.5  # errors at which only a batch of the samples is evaluated, and all of them


class Screening(Settings):
    screened: int = count(
        200, "A model screens the descents that begin within so many evaluations for each variable", low=0
    )
    batch: int = count(
        6, "The fewest samples of a screened generation that are evaluated", high=MOST_SCREENED
    )
    restarts: Restarts
    turns: Turns
    model: Surrogate
    error: float  # how far the model has lately misplaced a sample, as a share of the generation
    screens_until: int  # the count, for this descent
    drawn: bool  # whether the next generation has been drawn
    modelled: bool  # whether the model has ranked it
    points: Matrix  # the samples
    places: Matrix  # in the distribution's unit cube
    whitened: Matrix
    violations: Vector  # predicted
    values: Vector
    outputs: Vector

    def prepare(self, colony: Colony, task: Task) -> None:
        n = self.restarts.descent.normal.mean.size
        if n > MOST_CORRELATED or not self.screened:
            n = self.screened = 0
        self.outputs = np.zeros(room_for_outputs(colony))
        self.model = Surrogate(n, self.outputs.size)
        self.points = np.zeros((MOST_SCREENED if n else 0, colony.dim))
        self.places, self.whitened = np.zeros((2, MOST_SCREENED, n))
        self.violations, self.values = np.zeros((2, MOST_SCREENED))

    @compact
    def draw_if_screened(self, colony: Colony) -> None:
        """The next generation, and what the model expects of it."""
        descent, normal = self.restarts.descent, self.restarts.descent.normal
        early = colony.evals < self.screens_until
        if colony.done or not (descent.going and early and normal.samples <= MOST_SCREENED):
            return
        for sample in range(normal.samples):
            x, place = self.points[sample], self.places[sample]
            copy(x, colony.best)
            normal.draw(colony, sample, x)
            for j in range(place.size):
                place[j] = normal.mean[j] + normal.sigma * normal.scales[j] * normal.y[sample, j]
                if normal.grain[j] > 0.0:  # the model sees the step that is evaluated
                    at = normal.free[j]
                    place[j] = unfolded((colony.repair(at, x[at]) - normal.low[j]) / normal.span[j])
            self.model.whiten(normal, place, self.whitened[sample])
        self.drawn, self.modelled = True, self.model.added > self.places.shape[1] + self.batch
        if self.modelled:
            self._predict(True)

    @compact
    def _predict(self, afresh: bool) -> None:
        normal = self.restarts.descent.normal
        self.model.fit(normal, afresh)
        for sample in range(normal.samples):
            self.violations[sample], self.values[sample] = self.model.predict(self.whitened[sample])

    @compact
    def _misplacement(self, order: Indices, evaluated: int) -> float:
        """How far the evaluated samples would move among the predictions. By chance alone it is about 0.5."""
        descent, moves = self.restarts.descent, 0
        for rank in range(evaluated):
            truth = Score(descent.violations[order[rank]], self.model.warped(descent.values[order[rank]]))
            ahead = 0
            for other in range(order.size):
                ahead += other != order[rank] and Score(self.violations[other], self.values[other]) < truth
            moves += abs(ahead - rank)
        return moves / (evaluated * order.size)

    @compact
    def advance(self, colony: Colony) -> int:
        """Evaluate some of the drawn generation, and learn. The worse the model, the more: gives how many."""
        descent, model = self.restarts.descent, self.model
        samples = descent.normal.samples
        evaluated, self.drawn = samples, False
        if self.modelled:
            doubt = (self.error - _GOOD) / (_USELESS - _GOOD)
            evaluated = min(max(int(doubt * samples), self.batch), samples)
        order = ranked(self.violations[:samples], self.values[:samples])
        for rank in range(evaluated):
            score = descent.evaluate(colony, order[rank], self.points[order[rank]])
            model.add(self.places[order[rank]], self.outputs, read_outputs(colony, score, self.outputs))
        colony.await_values()
        if colony.done:
            return evaluated
        if self.modelled:
            self.error += 0.2 * (self._misplacement(order, evaluated) - self.error)
            self._predict(False)
        for sample in order[:evaluated]:
            self.violations[sample], self.values[sample] = descent.violations[sample], descent.values[sample]
            if evaluated < samples:  # to rank among predictions, which are warped
                self.values[sample] = model.warped(self.values[sample])
        best = worst = order[0]
        for sample in order[:evaluated]:
            score = Score(self.violations[sample], self.values[sample])
            best = sample if score < Score(self.violations[best], self.values[best]) else best
            worst = sample if Score(self.violations[worst], self.values[worst]) < score else worst
        descent.conclude(colony, ranked(self.violations[:samples], self.values[:samples]), best, worst)
        return evaluated


@part(Kind.LOCAL_SEARCH, "screened-covariance", needs_constraints=True)
def screened_covariance(colony: Colony, p: Screening) -> None:
    """As `covariance`, but early in the run a model of the value and of each constraint screens the samples.

    The worse the model has predicted, the more of them are evaluated. There is no model past 100 variables.
    Each generation is a cycle.
    """
    restarts, descent = p.restarts, p.restarts.descent
    n, bees = descent.normal.mean.size, min(colony.evals - restarts.left_at, 2 * colony.size)
    if p.turns.cycle_taken == colony.cycle:
        restarts.credit = 0.0
    elif not colony.holds_turn:
        restarts.credit = restarts.credit + bees * (1.0 / bee_share(colony, restarts) - 1.0) if bees else 1.0
    if restarts.credit > 0.0:
        if not descent.going:
            screening = colony.evals // n < p.screened
            restart(colony, restarts, int(_MORE_SAMPLES * usual_samples(n)) if screening else 0)
            p.model.added, p.error = 0, 0.0
            p.screens_until = colony.evals + _LONGEST * n if screening else 0
            p.draw_if_screened(colony)
        if p.drawn:
            restarts.charge(colony, p.advance(colony))
        else:
            descent.advance(colony)
            colony.await_values()
            restarts.charge(colony, descent.normal.samples)
        p.draw_if_screened(colony)  # now, since a look ahead replays the next cycle from its start
    colony.holds_turn = restarts.credit > 0.0
    if not colony.holds_turn:
        restarts.end_turn(colony)
