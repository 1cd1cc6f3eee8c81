"""The parts that particle swarms share. A particle's personal best is its source.

A cycle launches new particles, gives each a guide, flies them all, and only then lands them.
"""

import math
from typing import Any

import abcx
from abcx.variants.variant import About

POSITIONS = {"positions": abcx.state("size", "dim")}
MOTION = {**POSITIONS, "speeds": abcx.state("size", "dim")}
GUIDES = {"guides": abcx.state("size", dtype=int)}  # the source that each particle follows
ABOUT = {
    "grid": About("Neighbours lie on a von Neumann grid, and not on a ring"),
    "inertia": About("The share of its speed that a particle keeps (w)", 0, 1),
    "inertia_spread": About("Each flight adds a uniform number up to this to the inertia", 0, 1),
    "c1": About("The pull toward a particle's own best point"),
    "c2": About("The pull toward its guide's"),
    "top_speed": About("The largest speed, as a share of each coordinate's range"),
}


@abcx.local_search(launched=abcx.state("size", dtype=bool), **MOTION)
def launch(colony: Any, p: Any) -> None:
    """A new particle starts at its source, with a speed that would take it to a random point of the box."""
    for i in range(colony.size):
        if not p.launched[i]:
            p.launched[i] = True
            for j in range(colony.dim):
                p.positions[i, j] = colony.sources[i, j]
                p.speeds[i, j] = colony.random_value(j) - colony.sources[i, j]


@abcx.local_search(grid=False, **GUIDES)
def neighbour_guides(colony: Any, p: Any) -> None:
    """Each particle follows the best of itself and its neighbours: two on a ring, or four on a grid.

    The grid is the ring wound in rows of sqrt(size), so that it suits any size.
    """
    row = round(math.sqrt(colony.size)) if p.grid else 0
    for i in range(colony.size):
        guide = i
        for offset in (-1, 1, -row, row):
            other = (i + offset) % colony.size
            if colony.score(other) < colony.score(guide):
                guide = other
        p.guides[i] = guide


@abcx.local_search(inertia=0.8, inertia_spread=0.0, c1=0.5, c2=2.0, top_speed=0.5, **MOTION, **GUIDES)
def classic_flight(colony: Any, p: Any) -> None:
    """v = w v + U(0, c1) (own best - x) + U(0, c2) (guide's best - x), drawn for each coordinate.

    A coordinate that would leave the box goes midway to the bound.
    """
    lower, upper = colony.lower, colony.upper
    for i in range(colony.size):
        x, speed, own, guide = p.positions[i], p.speeds[i], colony.sources[i], colony.sources[p.guides[i]]
        inertia = p.inertia + p.inertia_spread * colony.random()
        for j in range(len(x)):
            pull = p.c1 * colony.random() * (own[j] - x[j]) + p.c2 * colony.random() * (guide[j] - x[j])
            most = p.top_speed * (upper[j] - lower[j])
            speed[j] = min(max(inertia * speed[j] + pull, -most), most)
            aim = x[j] + speed[j]
            inside = min(max(aim, lower[j]), upper[j])
            x[j] = aim if aim == inside else (x[j] + inside) / 2


@abcx.local_search(**POSITIONS)
def land(colony: Any, p: Any) -> None:
    """Evaluates each particle's position, which becomes its source if it is better."""
    for i in range(colony.size):
        colony.offer(i, p.positions[i])
