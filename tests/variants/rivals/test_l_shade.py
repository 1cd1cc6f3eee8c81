"""Each equation of L-SHADE and jSO, on a hand-made colony."""

import math

import numpy as np
import pytest
from pytest import approx

import abcx
from abcx.variants.rivals.jso import jso_schedule
from abcx.variants.rivals.l_shade import current_to_pbest, draw_rates, learn_rates, linear_reduction

from ...hive import Draws, Recorder, sphere

SOURCES = np.array([[4, -3, 2], [1, 5, -2], [-6, 1, 1], [0.5, -1, 0.25], [3, 3, 7]])


def colony_of(function=sphere, sources=SOURCES, bound=100, **options):
    calls = Recorder(function)
    colony = abcx.colony(calls, [(-bound, bound)] * 3, sources=sources, **options)
    calls.clear()
    return colony, calls


def test_f_is_a_positive_capped_cauchy_and_cr_a_clipped_normal():
    colony, _ = colony_of(sources=4000)
    p = draw_rates(colony, first_f=0.3, first_cr=0.9)
    kept = 0.5 + math.atan(3) / math.pi  # the chance of a positive draw
    assert 0 < p.scale.min() < p.scale.max() == 1
    assert np.mean(abs(p.scale - 0.3) < 0.1) == approx(0.5 / kept, abs=0.03)
    assert np.quantile(p.crossover, [0.16, 0.5, 0.9]) == approx([0.8, 0.9, 1], abs=0.01)


def test_a_negative_slot_gives_no_crossover_and_the_last_can_be_fixed():
    colony, _ = colony_of(sources=4000)
    p = draw_rates(colony, slots=[0.5, -1], last_slot=0.9)
    assert np.mean(p.crossover == 0) == approx(5 / 6, abs=0.03)
    assert np.median(p.crossover[p.crossover > 0]) == approx(0.9, abs=0.02)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("shun_self", [False, True])
def test_trials_come_from_the_old_generation_and_the_archive(seed, shun_self):
    colony, calls = colony_of(bound=7, seed=seed)
    archive = np.random.default_rng(1).uniform(-7, 7, (5, 3, 3))
    steering = {"scale": 0.9, "crossover": 0.6, "pull": 1.2, "shun_self": shun_self}
    current_to_pbest(colony, archive=archive, archived=4, **steering)
    draws, pool = Draws(seed), np.vstack([SOURCES, archive.reshape(-1, 3)[:4]])
    for i, x in enumerate(SOURCES):
        while (best := [3, 0][draws.below(2)]) == i and shun_self:
            pass
        r1 = draws.partner(i, 5)
        while (r2 := draws.below(9)) in (i, r1):
            pass
        mutant = x + 1.2 * 0.9 * (pool[best] - x) + 0.9 * (pool[r1] - pool[r2])
        mutant = np.where(abs(mutant) > 7, (x + 7 * np.sign(mutant)) / 2, mutant)
        crossed = np.isin(range(3), [*draws.chosen(0.6, 3), draws.below(3)])
        assert calls.points[i] == approx(np.where(crossed, mutant, x))


def test_a_tie_replaces_but_only_a_gain_is_archived_and_counted():
    values = iter([5, 5, 5, 5, math.nan, 3, 5, 6, math.nan, 9])
    colony, calls = colony_of(lambda x: next(values))
    p = current_to_pbest(colony)
    assert p.gains.tolist() == [2, 0, 0, 0, 1e300]
    assert np.array_equal(colony.sources, [*calls.points[:2], *SOURCES[2:4], calls.points[4]])
    assert (p.archived, p.archive[0, :2].tolist()) == (2, SOURCES[[0, 4]].tolist())


def test_a_lower_violation_is_a_gain_whatever_the_value():
    colony, calls = colony_of(lambda x: -sphere(x), constraints=[lambda x: 1 + sphere(x)])
    p = current_to_pbest(colony)
    falls = [max(sphere(old) - sphere(new), 0) for old, new in zip(SOURCES, calls.points, strict=True)]
    assert p.gains == approx(falls)
    assert any(falls)


@pytest.mark.parametrize(("rate", "entries"), [(0, 0), (0.5, 2), (2.6, 13)])
def test_the_archive_fills_to_its_share_of_the_population(rate, entries):
    falling = iter(range(0, -100, -1))
    colony, _ = colony_of(lambda x: next(falling))
    assert [current_to_pbest(colony, archive_rate=rate).archived for _ in range(4)][-1] == entries


@pytest.mark.parametrize(
    ("crossover", "retention", "slot"),
    [
        ([0.5, 1, 0, 0.9, 0.9], 0, [1.12 / 2, 3.25 / 3.5]),
        ([0.5, 1, 0, 0.9, 0.9], 0.5, [(1.12 / 2 + 0.4) / 2, (3.25 / 3.5 + 0.4) / 2]),
        ([0, 0, 0, 0.9, 0.9], 0, [1.12 / 2, -1]),
    ],
)
def test_a_slot_takes_the_weighted_lehmer_means(crossover, retention, slot):
    colony, _ = colony_of()
    rates = {"scale": [0.2, 0.6, 1, 1, 1], "crossover": crossover, "retention": retention}
    p = learn_rates(colony, slots=0.4, next_slot=5, gains=[1, 3, 0, 0, 0], **rates)
    assert (p.slots[5], p.next_slot) == (approx(slot), 0)
    p = learn_rates(colony, gains=0)
    assert (p.slots[:5].tolist(), p.next_slot) == ([[0.4, 0.4]] * 5, 0)


def test_the_worst_go_as_the_budget_is_spent():
    colony, _ = colony_of(sources=20, budget=80)
    values = sorted(colony.values)
    linear_reduction(colony)
    assert sorted(colony.values) == values[:16] == sorted(map(sphere, colony.sources))
    for _ in range(40):
        colony.evaluate([9, 9, 9])
    linear_reduction(colony)
    assert sorted(colony.values) == values[:8]


def test_the_sources_that_stay_keep_their_state():
    @abcx.local_search(marks=abcx.state("size"))
    def look(colony, p):
        pass

    colony, _ = colony_of(sources=20, budget=80)
    look(colony, marks=colony.values)
    linear_reduction(colony)
    assert (colony.size, look(colony).marks.tolist()) == (16, colony.values.tolist())


@pytest.mark.parametrize(
    ("budget", "crossover", "scale", "pull", "shun_self"),
    [
        (100, 0.7, 0.7, 0.7, True),
        (25, 0.7, 0.7, 0.8, True),
        (20, 0.6, 0.7, 0.8, True),
        (12, 0.6, 0.7, 1.2, True),
        (10, 0.1, 0.7, 1.2, False),
        (8, 0.1, 1, 1.2, False),
    ],
)
def test_jso_follows_its_schedule(budget, crossover, scale, pull, shun_self):
    p = jso_schedule(colony_of(budget=budget)[0], crossover=0.1, scale=1)
    assert (p.crossover[0], p.scale[0], p.pull, p.shun_self) == (crossover, scale, pull, shun_self)
    assert p.focus == 1 - 2.5 / budget


@pytest.mark.parametrize(("variant", "dim", "size"), [("l-shade", 10, 180), ("jso", 10, 182), ("jso", 1, 4)])
def test_the_first_population_follows_the_dimension(variant, dim, size):
    assert abcx.minimize(abcx.problem("sphere", dim), variant=variant, cycles=1).nfev == 2 * size
