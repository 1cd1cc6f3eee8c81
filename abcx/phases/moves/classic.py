"""Moves of the ABC family. A move proposes changes to source i, and the bee then tries them."""

from enum import Enum

from abcx.engine.colony import Colony, fitness
from abcx.engine.native.compiler import inlined
from abcx.engine.run import Task
from abcx.phases.parameter import choice, count, number, probability, switch
from abcx.phases.part import Kind, Settings, part


@inlined
def propose_basic(colony: Colony, i: int) -> None:
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    colony.propose(j, x[i, j] + colony.uniform(-1.0, 1.0) * (x[i, j] - x[k, j]))


@part(Kind.MOVE, "basic", fewest_sources=2)
def basic(colony: Colony, i: int, p: Settings) -> None:
    """One coordinate: v_j = x_ij + phi (x_ij - x_kj), with phi uniform in [-1, 1] and a random partner k."""
    propose_basic(colony, i)


class Anchor(Enum):
    SELF = 0
    PARTNER = 1


class Pull(Settings):
    c: float = number(1.5, "Upper end of psi, the pull toward the best point (C)")
    pull_from: Anchor = choice(Anchor.SELF, "The pull is psi (best_j - x_ij), or psi (best_j - x_kj)")


@part(Kind.MOVE, "gbest", fewest_sources=2)
def gbest(colony: Colony, i: int, p: Pull) -> None:
    """The basic move plus psi (best_j - x_ij), with psi uniform in [0, c] (Bansal et al. 2013, Eq. 9)."""
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    phi, psi = colony.uniform(-1.0, 1.0), colony.uniform(0.0, p.c)
    anchor = i if p.pull_from == Anchor.SELF else k
    colony.propose(j, x[i, j] + phi * (x[i, j] - x[k, j]) + psi * (colony.best[j] - x[anchor, j]))


class BestSoFar(Settings):
    all_coordinates: bool = switch(True, "Every coordinate takes a value drawn around coordinate j")


@part(Kind.MOVE, "best-so-far")
def best_so_far(colony: Colony, i: int, p: BestSoFar) -> None:
    """v_d = x_ij + phi fitness(best) (x_ij - best_j) for one j, in every coordinate d or in j alone.

    The first form strongly favours optima whose coordinates are all equal.
    """
    j = colony.random_coordinate()
    centre = colony.sources[i, j]
    reach = fitness(colony.best_value) * (centre - colony.best[j])
    for d in range(colony.dim) if p.all_coordinates else range(j, j + 1):
        colony.propose(d, centre + colony.uniform(-1.0, 1.0) * reach)


class Rate(Settings):
    mr: float = probability(0.4, "Modification rate: the chance that each coordinate changes (MR)")


class ScaledRate(Rate):
    sf: float = number(1.0, "Scaling factor: phi is uniform in [-sf, sf] (SF)")
    sf_period: int = count(0, "Cycles between adaptations of sf by the one-fifth rule; 0 is never", low=0)
    next_adaptation: int
    tried: int
    won: int

    def prepare(self, colony: Colony, task: Task) -> None:
        self.next_adaptation = self.sf_period + 1


@part(Kind.MOVE, "modification-rate", fewest_sources=2)
def modification_rate(colony: Colony, i: int, p: ScaledRate) -> None:
    """The basic equation with one partner, on each coordinate with chance mr and on at least one."""
    if p.sf_period and colony.cycle >= p.next_adaptation:
        if 5 * p.won != p.tried:
            p.sf = p.sf * 0.85 if 5 * p.won < p.tried else p.sf / 0.85
        p.tried, p.won, p.next_adaptation = 0, 0, colony.cycle + p.sf_period
    x, k = colony.sources, colony.partner(i)
    for n in range(colony.choose_some(p.mr)):
        j = colony.chosen[n]
        colony.propose(j, x[i, j] + colony.uniform(-p.sf, p.sf) * (x[i, j] - x[k, j]))
    p.won += colony.attempt(i)
    p.tried += 1


@part(Kind.MOVE, "three-partners", fewest_sources=4)
def three_partners(colony: Colony, i: int, p: Rate) -> None:
    """As modification-rate, but the step is a blend of three partners' steps, weighted 0.3, 0.4 and 0.3."""
    x = colony.sources
    a, b, c = colony.three_partners(i)
    for n in range(colony.choose_some(p.mr)):
        j = colony.chosen[n]
        step = 0.3 * colony.uniform(-1.0, 1.0) * (x[i, j] - x[a, j])
        step += 0.4 * colony.uniform(-1.0, 1.0) * (x[i, j] - x[b, j])
        step += 0.3 * colony.uniform(-1.0, 1.0) * (x[i, j] - x[c, j])
        colony.propose(j, x[i, j] + step)


class Selective(Settings):
    p: float = probability(0.7, "Selective probability: the chance of a basic move after a failed one (P)")


@part(Kind.MOVE, "best-1", fewest_sources=3)
def best_1(colony: Colony, i: int, p: Selective) -> None:
    """ABC/best/1, v_j = best_j + phi (x_aj - x_bj), then with chance p a basic move if that failed.

    Gao and Liu 2012, Algorithm 3.
    """
    x, j = colony.sources, colony.random_coordinate()
    a, b = colony.two_partners(i)
    colony.propose(j, colony.best[j] + colony.uniform(-1.0, 1.0) * (x[a, j] - x[b, j]))  # Eq. 3.3
    if not colony.attempt(i) and colony.random() < p.p:
        propose_basic(colony, i)


@part(Kind.MOVE, "resample")
def resample(colony: Colony, i: int, p: Settings) -> None:
    """A new point, uniform in the box."""
    for j in range(colony.dim):
        colony.propose(j, colony.random_value(j))
