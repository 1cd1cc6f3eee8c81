"""Hooke and Jeeves's pattern search, as HJABC runs it from the best point."""

import math

from abcx.engine.colony import Colony
from abcx.engine.evaluator import Score, copy
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Vector
from abcx.phases.onlookers import rank_of
from abcx.phases.parameter import count, probability
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private

_STEP_FACTOR = 0.1
_FALLBACK_STEP = 1e-3  # as a share of the range, for a coordinate on which the colony agrees
_USUAL_SHRINK, _INTENSE_SHRINK = 1e-3, 1e-12  # how far the steps shrink before a search ends


class Pattern(Settings):
    pattern_interval: int = count(3, "Cycles between searches, per dimension", high=1_000_000)
    pattern_patience: int = count(
        50, "Most rounds in a search, and idle cycles before a finer one, per dimension", high=1_000_000
    )
    pattern_share: float = probability(0.1, "Share of the best sources whose spread sets the steps")
    steps: Vector = private("dim")
    base: Vector = private("dim")
    point: Vector = private("dim")
    seen_evals: int  # when the run's best point last changed
    idle_cycles: int


@compiled
def _explore(colony: Colony, x: Vector, score: Score, steps: Vector) -> Score:
    """Try a step each way along every axis, keeping each gain."""
    for j in range(colony.dim):
        origin = x[j]
        for step in (steps[j], -steps[j]):
            x[j] = colony.repair(j, origin + step)
            trial = colony.measure(x)
            if trial < score:
                score = trial
                break
            x[j] = origin
    return score


@inlined
def _set_steps(colony: Colony, p: Pattern) -> int:
    """Steps from the best sources' mean offset from the best point. Gives the source of middle rank."""
    elite = max(math.ceil(p.pattern_share * colony.size), 2)  # the best alone has no offset
    middle, steps = 0, p.steps
    for j in range(colony.dim):
        steps[j] = 0.0
    for i in range(colony.size):
        rank = rank_of(colony, i)
        if rank == colony.size // 2:
            middle = i
        if rank < elite:
            for j in range(colony.dim):
                steps[j] += _STEP_FACTOR * (colony.sources[i, j] - colony.best[j]) / elite
    for j in range(colony.dim):
        if steps[j] == 0.0:
            steps[j] = _FALLBACK_STEP * (colony.upper[j] - colony.lower[j])
    return middle


@compiled
def _search(colony: Colony, p: Pattern, shrink: float) -> None:
    middle = _set_steps(colony, p)
    base, point, steps = p.base, p.point, p.steps
    copy(base, colony.best)
    start = base_score = Score(colony.best_violation, colony.best_value)
    scale, rounds = 1.0, p.pattern_patience * colony.dim
    while scale >= shrink and rounds > 0:
        copy(point, base)
        score = _explore(colony, point, base_score, steps)
        rounds -= 1
        while score < base_score:
            for j in range(colony.dim):
                steps[j] = abs(steps[j]) if point[j] > base[j] else -abs(steps[j])
                base[j], point[j] = point[j], 2.0 * point[j] - base[j]  # the pattern move
            base_score = score
            if rounds > 0:
                score = _explore(colony, point, colony.evaluate(point), steps)
                rounds -= 1
        scale *= 0.5
        for j in range(colony.dim):
            steps[j] *= 0.5
    if base_score < start:
        colony.store(middle, base, base_score)


@part(Kind.LOCAL_SEARCH, "hooke-jeeves")
def hooke_jeeves(colony: Colony, p: Pattern) -> None:
    """A pattern search from the best point, at intervals. A gain replaces the source of middle rank."""
    p.idle_cycles = p.idle_cycles + 1 if colony.result_evals == p.seen_evals else 0
    p.seen_evals = colony.result_evals
    if p.idle_cycles > p.pattern_patience * colony.dim:
        p.idle_cycles = 0
        _search(colony, p, _INTENSE_SHRINK)
    elif colony.cycle % (p.pattern_interval * colony.dim) == 0:
        _search(colony, p, _USUAL_SHRINK)
