"""The three loops of an ABC cycle. What each bee does at a source is a part that they are given."""

from enum import Enum

import numpy as np

from abcx.engine.colony import Colony
from abcx.engine.driver import Phase
from abcx.engine.native.compiler import inlined
from abcx.engine.native.struct import Indices
from abcx.engine.run import Task
from abcx.phases.parameter import AUTO, choice, count
from abcx.phases.part import Kind, Settings, part


class Foragers(Settings):
    move: Phase


@inlined
def visit(colony: Colony, i: int, move: Phase) -> None:
    """One bee's move at source i. One that neither tries a change nor replaces the source has failed."""
    colony.visited, colony.settled = i, False
    move.run_on(colony, i)
    i = colony.visited  # the move may have removed sources
    if i < 0:
        colony.proposals = 0
    elif colony.proposals:
        colony.attempt(i)
    elif not colony.settled:
        colony.trials[i] += 1


@part(Kind.BEES, "employed")
def employed(colony: Colony, p: Foragers) -> None:
    """One move at each source, in order."""
    for i in range(colony.size):
        if i < colony.size:  # a move may remove sources
            visit(colony, i, p.move)


class Unit(Enum):
    MOVES = 0
    CYCLES = 1


class Onlookers(Foragers):
    limit_in: Unit = choice(Unit.MOVES, "What limit counts: every failed move, or one failure a cycle")
    rule: Phase
    visits: Indices

    def prepare(self, colony: Colony, task: Task) -> None:
        self.visits = np.zeros(colony.rows.most, np.int64)


@part(Kind.BEES, "onlookers")
def onlookers(colony: Colony, p: Onlookers) -> None:
    """SN moves. Onlookers pass the sources in a circle, and one stays at source i with chance weights[i]."""
    p.rule.run(colony)
    size, weights, visits = colony.size, colony.weights, p.visits
    placed = i = 0
    # The weights hold for the whole phase, so all stops can be drawn first, with no branch to mispredict.
    while placed < size:
        visits[placed] = i
        placed += colony.random() < weights[i]
        i = i + 1 if i + 1 < size else 0
    for n in range(size):
        i = visits[n]
        if i >= colony.size:
            continue
        failures = colony.trials[i]
        visit(colony, i, p.move)
        if p.limit_in == Unit.CYCLES and colony.visited >= 0:  # then only the employed bee's failure counts
            colony.trials[colony.visited] = min(colony.trials[colony.visited], failures)


class Scouting(Foragers):
    limit: int = count(AUTO, "Failures in a row after which a source is abandoned; auto is D x SN")
    scout_period: int = count(1, "Cycles between checks for an abandoned source (SPP)")


@part(Kind.BEES, "scout")
def scouting(colony: Colony, p: Scouting) -> None:
    """At most one scout a cycle: the first source with the most failed trials, if they reach the limit."""
    trials, most = colony.trials, 0
    for i in range(1, colony.size):
        if trials[i] > trials[most]:
            most = i
    if trials[most] >= p.limit and colony.cycle % p.scout_period == 0:
        colony.visited = most
        p.move.run_on(colony, most)
        if colony.visited >= 0:
            colony.trials[colony.visited] = 0
