"""Standard particle swarm optimisation 2011, which does not depend on the axes.

Not a bee colony: `food_sources` is its number of particles. Rebuilt from third parties' programs. All
particles fly before any is evaluated.
"""

import math
from typing import Any

import abcx
from abcx.variants.rivals import swarm
from abcx.variants.variant import About, Variant

_REBOUND = -0.5


@abcx.local_search(
    informants=3,
    links=abcx.state("size", "informants", dtype=int),
    record=abcx.state(2, fill=-math.inf),
    **swarm.GUIDES,
)
def random_guides(colony: Any, p: Any) -> None:
    """Each particle informs itself and a few at random, and follows the best that informs it.

    The links are drawn again after a cycle that did not improve the best point.
    """
    gained = (colony.best_violation, colony.best_value) < (p.record[0], p.record[1])
    p.record[0], p.record[1] = colony.best_violation, colony.best_value
    for i in range(colony.size):
        p.guides[i] = i
    for i in range(colony.size):
        for n in range(p.informants):
            if not gained or p.links[i, n] >= colony.size:
                p.links[i, n] = colony.below(colony.size)
            informed = p.links[i, n]
            if colony.score(i) < colony.score(p.guides[informed]):
                p.guides[informed] = i


@abcx.local_search(
    inertia=1 / (2 * math.log(2)),
    acceleration=0.5 + math.log(2),
    toward=abcx.state("dim"),
    direction=abcx.state("dim"),
    **swarm.MOTION,
    **swarm.GUIDES,
)
def ball_flight(colony: Any, p: Any) -> None:
    """v = w v + y - x, for y in a ball through x about the mean of x, x + c (own - x) and x + c (guide - x).

    A particle that is its own guide leaves out the third. The distance of y from the centre is uniform. At a
    bound a particle stops, and its speed there is reversed and halved.
    """
    lower, upper, toward, direction, dim = colony.lower, colony.upper, p.toward, p.direction, colony.dim
    for i in range(colony.size):
        x, speed, own, guide = p.positions[i], p.speeds[i], colony.sources[i], colony.sources[p.guides[i]]
        pull = p.acceleration / (4 if p.guides[i] == i else 3)  # 4: `own` and `guide` are one point
        for j in range(0, dim, 2):  # Marsaglia's pairs of normals cost a third of colony.normal()
            a = b = square = 0.0
            while not 0 < square < 1:
                a, b = colony.uniform(-1, 1), colony.uniform(-1, 1)
                square = a * a + b * b
            factor = math.sqrt(-2 * math.log(square) / square)
            direction[min(j + 1, dim - 1)], direction[j] = b * factor, a * factor
        radius = length = 0.0
        for j in range(dim):
            toward[j] = pull * (own[j] - x[j] + guide[j] - x[j])
            radius += toward[j] * toward[j]
            length += direction[j] * direction[j]
        stretch = math.sqrt(radius / length)
        if stretch == math.inf:  # the squares overflowed, which the slower hypot avoids
            stretch = 0.0
            for j in range(dim):
                stretch = math.hypot(stretch, toward[j] / math.sqrt(length))
        reach, inertia = colony.random() * stretch, p.inertia
        for j in range(dim):
            step = inertia * speed[j] + toward[j] + reach * direction[j]
            aim = x[j] + step
            x[j] = min(max(aim, lower[j]), upper[j])
            speed[j] = step if x[j] == aim else _REBOUND * step


VARIANT = Variant(
    name="pso",
    doc=__doc__,
    citation=(
        "Zambrano-Bigiarini, Clerc and Rojas 2013, Standard Particle Swarm Optimisation 2011 at CEC-2013: "
        "a baseline for future PSO improvements, doi:10.1109/CEC.2013.6557848"
    ),
    recipe={
        "start": "uniform",
        "local_search": [swarm.launch, random_guides, ball_flight, swarm.land],
        "food_sources": 40,
    },
    about={
        **swarm.ABOUT,
        "informants": About("The particles that each informs, besides itself (K)", 0, 1000),
        "acceleration": About("The pull toward a particle's own best point and its guide's (c)"),
    },
    reconstruction=True,
)
