"""Differential evolution that learns its rates from its successes, in a shrinking population.

Not a bee colony: `food_sources` is its first population, and auto is 18 D, up to 10,000. It follows its
authors' corrected program, whose archive takes the beaten parent. Under constraints, a trial that lowers the
violation has that fall as its gain.
"""

import math
from typing import Any

import numba

import abcx
from abcx.variants.variant import About, Variant

_SPREAD = 0.1  # of F and CR about a slot's values
_NO_CROSSOVER = -1.0  # in a slot, any CR below 0 gives CR = 0
_MOST_GAIN = 1e300  # beating NaN or infinity gains no more
_ROOM = 3  # archive entries for each of the first sources: a state's length cannot be a product

RATES = {"scale": abcx.state("size", fill=0.5), "crossover": abcx.state("size", fill=0.5)}
# What a schedule may change: the weight of the pbest term, the share of `pbest`, and whether it may be x_i.
STEERING = {"pull": abcx.state(fill=1), "focus": abcx.state(fill=1), "shun_self": abcx.state(dtype=bool)}
_SLOTS = {"memory": 6, "slots": abcx.state("memory", 2, fill=math.nan)}  # each holds F and CR
_GAINS = {"gains": abcx.state("size")}


@numba.njit
def capped(gain: float) -> float:
    """A gain as `learn_rates` weighs it: finite, and 0 for a loss or NaN."""
    return min(gain, _MOST_GAIN) if gain > 0 else 0.0


@abcx.local_search(first_f=0.5, first_cr=0.5, last_slot=0.0, **_SLOTS, **RATES)
def draw_rates(colony: Any, p: Any) -> None:
    """Each source draws a slot of the memory, then a Cauchy F and a normal CR about that slot's values."""
    if math.isnan(p.slots[0, 0]):
        for slot in range(p.memory):
            p.slots[slot, 0], p.slots[slot, 1] = p.first_f, p.first_cr
    if p.last_slot > 0:
        p.slots[-1, 0] = p.slots[-1, 1] = p.last_slot
    for i in range(colony.size):
        slot, scale = colony.below(p.memory), 0.0
        while scale <= 0:
            scale = p.slots[slot, 0] + _SPREAD * math.tan(math.pi * (colony.random() - 0.5))
        p.scale[i] = min(scale, 1.0)
        mean = p.slots[slot, 1]
        p.crossover[i] = 0.0 if mean < 0 else min(max(mean + _SPREAD * colony.normal(), 0.0), 1.0)


@abcx.local_search(
    pbest=0.11,
    archive_rate=2.6,
    archive=abcx.state("food_sources", _ROOM, "dim"),
    archived=abcx.state(dtype=int),
    children=abcx.state("size", "dim"),
    child_scores=abcx.state("size", 2),
    leading=abcx.state("size", dtype=int),
    draws=abcx.state("dim"),
    **RATES,
    **STEERING,
    **_GAINS,
)
def current_to_pbest(colony: Any, p: Any) -> None:
    """A generation of x + F (pbest - x) + F (r1 - r2), where r2 may be a beaten parent from the archive.

    Crossover is binomial. A coordinate that leaves the box goes midway from the parent to the bound.
    """
    size, sources, lower, upper, draws = colony.size, colony.sources, colony.lower, colony.upper, p.draws
    room = min(int(p.archive_rate * size), _ROOM * len(p.archive))
    p.archived = min(p.archived, room)
    order, leaders = p.leading, max(round(p.pbest * p.focus * size), 2)
    for i in range(size):  # sorting the leaders alone, by insertion, is faster than colony.ranked()
        score, rank = colony.score(i), min(i, leaders)
        while rank > 0 and score < colony.score(order[rank - 1]):
            order[rank] = order[rank - 1]
            rank -= 1
        order[rank] = i

    for i in range(size):
        leader = order[colony.below(leaders)]
        while p.shun_self and leader == i:
            leader = order[colony.below(leaders)]
        r1, r2 = colony.partner(i), i
        while r2 == i or r2 == r1:  # noqa: SIM109 (`in` compiles slowly)
            r2 = colony.below(size + p.archived)
        x, best, plus, child = sources[i], sources[leader], sources[r1], p.children[i]
        minus = sources[r2] if r2 < size else p.archive[(r2 - size) // _ROOM, (r2 - size) % _ROOM]
        for j in range(len(draws)):  # drawn apart, so that the next loop vectorises
            draws[j] = colony.random()
        draws[colony.random_coordinate()] = -1.0
        scale, pull, crossover = p.scale[i], p.pull * p.scale[i], p.crossover[i]
        for j in range(len(child)):
            own, low, high = x[j], lower[j], upper[j]
            value = own + pull * (best[j] - own) + scale * (plus[j] - minus[j])
            value = (low + own) / 2 if value < low else value
            value = (high + own) / 2 if value > high else value
            child[j] = value if draws[j] < crossover else own
        p.child_scores[i, 0], p.child_scores[i, 1] = colony.evaluate(child)

    for i in range(size):
        old, new = colony.score(i), (p.child_scores[i, 0], p.child_scores[i, 1])
        gain = old.value - new[1] if old.violation == new[0] else old.violation - new[0]
        p.gains[i] = capped(gain)
        if gain > 0 and room > 0:
            place = p.archived if p.archived < room else colony.below(room)
            p.archived = min(p.archived + 1, room)
            entry, x = p.archive[place // _ROOM, place % _ROOM], sources[i]
            for j in range(len(entry)):
                entry[j] = x[j]
        if not gain < 0:  # NaN is a tie of two infinities
            colony.store(i, p.children[i], new)


@abcx.local_search(retention=0.0, next_slot=abcx.state(dtype=int), **_SLOTS, **RATES, **_GAINS)
def learn_rates(colony: Any, p: Any) -> None:
    """The memory's next slot takes the Lehmer means of the successful F and CR, weighted by their gains."""
    most = 0.0
    for gain in p.gains:  # max() compiles slowly
        most = max(most, gain)
    if most == 0:
        return
    for column, rates in enumerate((p.scale, p.crossover)):
        squares = total = 0.0
        for i in range(colony.size):
            weighted = p.gains[i] / most * rates[i]
            squares += weighted * rates[i]
            total += weighted
        mean = squares / total if total > 0 else _NO_CROSSOVER
        p.slots[p.next_slot, column] = p.retention * p.slots[p.next_slot, column] + (1 - p.retention) * mean
    p.next_slot = (p.next_slot + 1) % p.memory


@abcx.local_search(last_size=4, first_size=abcx.state(dtype=int))
def linear_reduction(colony: Any, p: Any) -> None:
    """The worst sources go, so that the size falls linearly over the run."""
    p.first_size = max(p.first_size, colony.size)
    planned = round(p.first_size + (p.last_size - p.first_size) * colony.progress())
    while colony.size > planned:
        colony.remove(colony.worst_source())


VARIANT = Variant(
    name="l-shade",
    doc=__doc__,
    citation=(
        "Tanabe and Fukunaga 2014, Improving the search performance of SHADE using linear population size "
        "reduction, doi:10.1109/CEC.2014.6900380"
    ),
    recipe={
        "start": "uniform",
        "local_search": [draw_rates, current_to_pbest, learn_rates, linear_reduction],
    },
    sources_for=lambda dim, _: 18 * dim,
    about={
        "memory": About("Slots in the memory of F and CR (H)", 1, 10_000),
        "first_f": About("The F in each slot at the start", 0, 1),
        "first_cr": About("The CR in each slot at the start", 0, 1),
        "last_slot": About("If above 0, the F and CR that the last slot always gives", 0, 1),
        "retention": About("The weight of a slot's old value in its new one", 0, 1),
        "pbest": About("The share of the sources, at least two, from which pbest is drawn (p)", 0, 1),
        "archive_rate": About("The archive's size, as a multiple of the population's", 0, _ROOM),
        "last_size": About("The population at the end of the run", 4),
    },
)
