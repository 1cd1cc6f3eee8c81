"""The search along the axes, with a step on every axis at once, so that workers can share a round."""

import math

from abcx.engine.colony import Colony
from abcx.engine.native.compiler import inlined
from abcx.engine.native.struct import Vector
from abcx.engine.run import Task
from abcx.phases.moves.axes import NOISE, Axes, end_round, measure_on_axis, next_place
from abcx.phases.moves.classic import propose_basic
from abcx.phases.part import Kind, Settings, part
from abcx.phases.state import private
from abcx.phases.turns import Turns

_PATIENCE = 30  # rounds without a gain, beyond as many as the last gain took


class AllAxes(Settings):
    axes: Axes
    turns: Turns
    places: Vector = private("dim")  # of this round
    heights: Vector = private("dim")
    gained_in: int  # the round

    def prepare(self, colony: Colony, task: Task) -> None:
        self.axes.ended |= task.constrained


@inlined
def _round(colony: Colony, p: AllAxes, best: int) -> None:
    axes, places, heights = p.axes, p.places, p.heights
    for j in range(colony.dim):
        places[j], heights[j] = next_place(colony, axes, j), math.nan
        if not math.isnan(places[j]):
            heights[j] = measure_on_axis(colony, axes, best, j, places[j]) - axes.value
    moved, expected = 0, 0.0
    for j in range(colony.dim):
        if not math.isnan(places[j]):
            axes.note(j, places[j], heights[j])
        if heights[j] < 0.0:
            moved, expected = moved + 1, expected + heights[j]
    if moved:
        value = axes.value + expected
        if moved > 1:
            value = measure_on_axis(colony, axes, best, 0, axes.point[0])
        noise = NOISE * abs(axes.value)
        axes.ended |= not abs(value - axes.value - expected) <= noise - 0.01 * expected
        axes.value = value
        if expected < -noise:
            p.gained_in = axes.rounds


@part(Kind.MOVE, "all-axes", fewest_sources=2)
def all_axes(colony: Colony, i: int, p: AllAxes) -> None:
    """As `axes`, but every axis takes its step from the same point, and the gains are then combined.

    While this pays, quasi-newton and screened-covariance wait. It leaves a constrained problem to them.
    """
    axes = p.axes
    if axes.ended:
        if colony.random() < axes.axis_rate:
            propose_basic(colony, i)
        return
    best = colony.best_source()
    axes.begin_once(colony, best)
    _round(colony, p, best)
    end_round(colony, axes)
    paying = not axes.ended and axes.rounds < 2 * p.gained_in + _PATIENCE
    p.turns.cycle_taken = colony.cycle if paying else 0
