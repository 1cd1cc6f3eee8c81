"""The colony: food sources, and the greedy selection that every move ends in."""

import math
from enum import Enum

from abcx.engine.evaluator import Evaluator, Score, copy
from abcx.engine.logs import Logs
from abcx.engine.native.compiler import compiled, inlined, unsigned
from abcx.engine.native.struct import Indices, Matrix, Vector
from abcx.engine.rows import Rows

_SPARSE_RATE = 0.1  # below this, drawing the gaps between coordinates is cheaper than a draw for each


class Greedy(Enum):
    """What greedy selection compares. Fitness cannot tell values apart that are within about 1e-16."""

    VALUE = 0
    FITNESS = 1


@inlined
def fitness(value: float) -> float:
    """Karaboga's transform: positive, and falling as the value rises."""
    return 1.0 / (1.0 + value) if value >= 0.0 else 1.0 - value


class Colony(Evaluator):
    """What every phase works on."""

    size: int  # SN
    sources: Matrix
    values: Vector
    violations: Vector
    trials: Indices
    weights: Vector  # each source's chance of holding a passing onlooker
    greedy: Greedy
    accept_equal: bool
    cycle_limit: int
    rows: Rows
    logs: Logs
    visited: int  # the source that a bee is at; -1 once it has been removed
    settled: bool  # whether a selection or a store has counted this visit

    given_leads: bool  # whether the best of the first sources is a point of the user's, such as x0
    holds_turn: bool  # while a phase leaves this set, a cycle is that phase alone
    guessing: bool  # in a look ahead, once it has been given a made-up value

    candidate: Vector  # free for a phase to build a point in
    chosen: Indices
    proposals: int
    proposed_coordinates: Indices
    proposed_values: Vector

    @inlined
    def random_coordinate(self) -> int:
        return self.below(self.dim)

    @inlined
    def partner(self, i: int) -> int:
        """A random source other than i."""
        k = self.below(self.size - 1)
        return k + (k >= i)

    @inlined
    def two_partners(self, i: int) -> tuple[int, int]:
        """Two different random sources other than i. Needs a colony of three."""
        first, second = self.below(self.size - 1), self.below(self.size - 2)
        second += second >= first
        return first + (first >= i), second + (second >= i)

    @inlined
    def three_partners(self, i: int) -> tuple[int, int, int]:
        """Three different random sources other than i. Needs a colony of four."""
        first, second = self.two_partners(i)
        third = self.partner(i)
        while third == first or third == second:  # noqa: SIM109 (`in` compiles slowly)
            third = self.partner(i)
        return first, second, third

    @compiled
    def choose(self, rate: float) -> int:
        """Pick each coordinate with probability `rate`. They are the first entries of `chosen`: how many?"""
        chosen, count = self.chosen, 0
        if rate >= _SPARSE_RATE:
            for j in range(self.dim):
                chosen[count] = j
                count += self.random() < rate
        elif rate > 0.0:
            per_coordinate, position = 1.0 / math.log1p(-rate), -1.0
            while True:  # the gaps are geometric
                position += 1.0 + math.floor(min(math.log(1.0 - self.random()) * per_coordinate, self.dim))
                if position >= self.dim:
                    break
                chosen[count] = int(position)
                count += 1
        return count

    @inlined
    def choose_some(self, rate: float) -> int:
        """As `choose`, with one random coordinate if that picks none."""
        count = self.choose(rate)
        if count == 0:
            self.chosen[0] = self.random_coordinate()
        return max(count, 1)

    @inlined
    def random_value(self, j: int) -> float:
        """Uniform over coordinate j. Half a step beyond each end gives the end steps their full share."""
        margin = 0.5 * self.steps[j]
        return self.uniform(self.lower[j] - margin, self.upper[j] + margin)

    @inlined
    def _check(self, i: int) -> None:
        if unsigned(i) >= unsigned(self.size):
            raise IndexError("a source is numbered from 0 to colony.size - 1")

    @inlined
    def score(self, i: int) -> Score:
        self._check(i)
        return Score(self.violations[unsigned(i)], self.values[unsigned(i)])

    @compiled
    def best_source(self) -> int:
        best = 0
        for i in range(1, self.size):
            if self.score(i) < self.score(best):
                best = i
        return best

    @compiled
    def worst_source(self) -> int:
        worst = 0
        for i in range(1, self.size):
            if self.score(worst) < self.score(i):
                worst = i
        return worst

    @inlined
    def progress(self) -> float:
        """The share of the run that has passed, by whichever limit is nearer."""
        return max(self.evals / self.budget, self.cycle / self.cycle_limit)

    @inlined
    def await_values(self) -> None:
        """Say that all further points depend on the values so far. A look ahead need not go on."""
        self.done |= self.guessing

    @inlined
    def propose(self, j: int, value: float) -> None:
        """Add a change of coordinate j to the candidate that the next `attempt` tries."""
        count = self.proposals
        if not 0 <= j < self.dim or count == self.proposed_values.size:
            raise IndexError("propose() needs a coordinate from 0 to dim - 1, and each at most twice a move")
        self.proposed_coordinates[unsigned(count)], self.proposed_values[unsigned(count)] = j, value
        self.proposals = count + 1

    @inlined
    def attempt(self, i: int) -> bool:
        """Try the proposed changes on source i, in place, and undo them unless they are kept."""
        self._check(i)
        x, count = self.sources[unsigned(i)], self.proposals
        coordinates, values = self.proposed_coordinates, self.proposed_values
        self.proposals, self.settled = 0, True
        if count == 1:  # the usual move, spared the loops below
            j = unsigned(coordinates[0])
            old, new = x[j], self.repair(j, values[0])
            x[j] = new
            kept = self._select(i, x)
            x[j] = new if kept else old
            return kept
        for n in range(count):
            j = unsigned(coordinates[n])
            x[j], values[n] = self.repair(j, values[n]), x[j]
        if self._select(i, x):
            return True
        for n in range(count - 1, -1, -1):
            x[unsigned(coordinates[n])] = values[n]
        return False

    @inlined
    def _select(self, i: int, x: Vector) -> bool:
        at = unsigned(i)
        new, old = self.measure(x), Score(self.violations[at], self.values[at])
        challenger, holder = new.value, old.value
        if new.violation != old.violation:
            challenger, holder = new.violation, old.violation
        elif self.greedy == Greedy.FITNESS:
            challenger, holder = -fitness(challenger), -fitness(holder)
        # No branch depends on the outcome, which a CPU cannot predict.
        won = challenger < holder
        kept = won | (self.accept_equal & (challenger == holder))
        self.violations[at] = new.violation if kept else old.violation
        self.values[at] = new.value if kept else old.value
        # A tie is no improvement even where it is kept, or a converged source would never be abandoned.
        self.trials[at] = (self.trials[at] + 1) * (not won)
        return kept

    @compiled
    def store(self, i: int, x: Vector, score: Score) -> None:
        """Make an evaluated point source i."""
        self._check(i)
        if x.size != self.dim:
            raise IndexError("store() needs a point with one value for each coordinate")
        copy(self.sources[i], x)
        self.violations[i], self.values[i] = score
        self.trials[i] = 0
        self.settled |= i == self.visited

    @compiled
    def offer(self, i: int, x: Vector) -> bool:
        """Evaluate x, and make it source i if it is better."""
        score = self.evaluate(x)
        better = score < self.score(i)
        if better:
            self.store(i, x, score)
        return better
