"""The search along the axes, with a step on every axis at once, so that workers can share a round."""

import math

from abcx.engine.colony import Colony
from abcx.engine.native.compiler import compact, inlined
from abcx.engine.native.struct import Vector
from abcx.phases.moves.axes import NOISE, Axes, end_round, measure_on_axis, next_place
from abcx.phases.moves.classic import propose_basic
from abcx.phases.outputs import gave_constraints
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


@compact
def _short_of_bound(colony: Colony, axes: Axes, j: int) -> float:
    """A first place on either side. A parabola through both bounds would find any optimum at the centre."""
    end, bound = axes.places[j, 0], colony.lower[j]
    if axes.rounds:
        end, bound = axes.places[j, axes.lengths[j] - 1], colony.upper[j]
    place = colony.repair(j, bound + 0.5 * colony.random() * (end - bound))
    return math.nan if place == end else place


@inlined
def _round(colony: Colony, p: AllAxes, best: int) -> None:
    axes, places, heights = p.axes, p.places, p.heights
    for j in range(colony.dim):
        places[j], heights[j] = next_place(colony, axes, j), math.nan
        if axes.rounds < 2:
            places[j] = _short_of_bound(colony, axes, j)
        if not math.isnan(places[j]):
            heights[j] = measure_on_axis(colony, axes, best, j, places[j]) - axes.value
    colony.await_values()
    moved, expected = 0, 0.0
    for j in range(colony.dim):
        if not math.isnan(places[j]):
            axes.note(j, places[j], heights[j])
        if heights[j] < 0.0:
            moved, expected = moved + 1, expected + heights[j]
    if moved:
        value = axes.value + expected
        if moved > 1:  # the point with all the gains has not been evaluated yet
            value = measure_on_axis(colony, axes, best, 0, axes.point[0])
        noise = NOISE * abs(axes.value)
        axes.ended |= not abs(value - axes.value - expected) <= noise - 0.01 * expected
        axes.value = value
        if expected < -noise:
            p.gained_in = axes.rounds


@part(Kind.MOVE, "all-axes", fewest_sources=2, needs_constraints=True)
def all_axes(colony: Colony, i: int, p: AllAxes) -> None:
    """As `axes`, but every axis takes its step from the same point, and the gains are then combined.

    While this pays, quasi-newton and screened-covariance wait. It leaves a constrained problem to them.
    """
    axes = p.axes
    axes.ended |= gave_constraints(colony)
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
