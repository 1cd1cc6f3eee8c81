import math

import numpy as np
import pytest
from pytest import approx

from abcx.phases.local_searches import diversity, sansde
from abcx.phases.local_searches.jumps import mantegna_sigma
from abcx.phases.part import Kind
from tests.hive import Hive, sphere

SOURCES = [[4, -3, 2], [1, 5, -2], [-6, 1, 1], [3, 3, 7], [1.5, -1, 2.25]]


def search(hive, name, state=None, **settings):
    phase = hive.part(Kind.LOCAL_SEARCH, name, state, **settings)
    phase.run(hive.colony)
    return np.array(hive.calls.points)


@pytest.mark.parametrize(("perturb", "rate"), [("below", 0.4), ("above", 0.6)])
def test_golden_section_follows_algorithms_3_and_4(perturb, rate):
    hive = Hive(SOURCES)
    best, expected, a, b = hive.x[4], [], -1.2, 1.2
    while abs(a - b) > 0.01:
        f1, f2 = b - (b - a) * 0.618, a + (b - a) * 0.618
        for f in (f1, f2):
            partner, mask = hive.x[hive.draws.partner(4, 5)], hive.draws.random(3) < rate
            expected.append(np.where(mask, best + f * (best - partner), best))
        a, b = (a, f2) if sphere(expected[-2]) < sphere(expected[-1]) else (f1, b)
        best = min(best, *expected[-2:], key=sphere)
    assert len(expected) == 24
    assert search(hive, "golden-section", pr=0.4, perturb=perturb) == approx(np.array(expected))
    assert hive.colony.sources[4] == approx(best)


def test_unidimensional_search_runs_downhill_then_halves_its_step():
    points = search(Hive([[47.0], [90.0]]), "unidimensional")
    assert points.ravel().tolist() == [67, 27, 7, -13, 17, -3, -13, 2, -8, 7, 4.5, -0.5, -3]


@pytest.mark.parametrize(("culs_step", "rounds"), [("shared", range(4, 5)), ("per-coordinate", range(5, 13))])
def test_unidimensional_search_ends_when_a_step_is_spent(culs_step, rounds):
    points = search(Hive([[0, 0, 0], [1, 1, 1]]), "unidimensional", culs_step=culs_step)
    assert len(points) / 2 in rounds


def test_levy_flight():
    assert mantegna_sigma(1.5) == approx(0.69657, abs=1e-5)
    hive = Hive(SOURCES)
    best, expected, draws = hive.x[4], [], hive.draws
    for _ in range(6):
        s = mantegna_sigma(1.5) * draws.normal() / abs(draws.normal()) ** (1 / 1.5)
        social = best - hive.x[draws.partner(4, 5)]
        draws.chosen(1, 3)
        expected.append(best + 0.01 * s * social * draws.random(3))
        best = min(best, expected[-1], key=sphere)
    assert search(hive, "levy", levy_steps=6) == approx(np.array(expected))


@pytest.mark.parametrize(("share", "moved"), [(1, 1), (0, 3)])
def test_ecabc_chooses_one_search(share, moved):
    hive = Hive(SOURCES)
    first = search(hive, "unidimensional-or-levy", culs_share=share)[0]
    assert np.count_nonzero(first != hive.x[4]) == moved


def test_opposition_jump_mirrors_in_the_colonys_own_box():
    hive = Hive(SOURCES)
    mirrors = hive.x.min(axis=0) + hive.x.max(axis=0) - hive.x
    assert search(hive, "opposition-jump", jump_rate=1) == approx(mirrors)
    assert sorted(hive.colony.values) == sorted(map(sphere, [*hive.x, *mirrors]))[:5]


def test_hooke_jeeves_explores_then_leaps_and_replaces_the_middle_source():
    hive = Hive([[10.0], [20.0], [30.0]])  # the step is 0.1 x the mean offset of 10
    hive.colony.cycle = 3
    points = search(hive, "hooke-jeeves", pattern_share=1)
    assert points.ravel()[:6] == approx([11, 9, 8, 7, 5, 4])
    assert hive.colony.sources.ravel() == approx([10, 0, 30], abs=1e-2)


@pytest.mark.parametrize(("idle", "searches"), [(0, False), (50, True)])
def test_hooke_jeeves_waits_for_its_interval_unless_the_run_has_stalled(idle, searches):
    hive = Hive([[10.0], [20.0], [30.0]])
    hive.colony.cycle = 2
    assert bool(len(search(hive, "hooke-jeeves", {"idle_cycles": idle, "seen_evals": 1}))) == searches


@pytest.mark.parametrize(
    ("sources", "expected", "after"),
    [
        (
            [4, 5, 7],
            [2, 4.5 - 2.5 * 5 / 3],
            [4, 5, 4.5 - 2.5 * 5 / 3],
        ),  # reflection, then expansion by 1 + 2/n
        ([1, -2, 6], [-7, -0.5 + 6.5 * 7 / 12], [1, -2, -0.5 + 6.5 * 7 / 12]),  # contraction by 3/4 - 1/2n
    ],
)
def test_nelder_mead_step(sources, expected, after):
    hive = Hive(np.reshape(sources, (3, 1)))
    assert search(hive, "nelder-mead", simplex_steps=1).ravel() == approx(expected)
    assert hive.colony.sources.ravel() == approx(after)


def test_nelder_mead_shrinks_only_the_stalest_source():
    hive = Hive([[1], [4], [7]], lambda x: x[0] if x[0] in (1, 4, 7) else 99.0)
    hive.colony.trials[1] = 5
    search(hive, "nelder-mead", simplex_steps=1)
    assert hive.colony.sources.ravel() == approx([1, 3, 7])


def test_random_walk_doubles_after_a_gain_and_turns_after_a_failure():
    hive = Hive(SOURCES, bound=10)
    best, expected, length, gained = hive.x[4], [], 0.2, False
    for _ in range(8):
        if not gained:
            direction = 2 * hive.draws.random(3) - 1
        expected.append(best + length * direction / np.linalg.norm(direction))
        gained = sphere(expected[-1]) < sphere(best)
        best, length = (expected[-1], 2 * length) if gained else (best, length / 2)
    assert search(hive, "random-walk", walk_steps=8, walk_length=0.01) == approx(np.array(expected))
    assert sphere(best) < sphere(hive.x[4])


def test_the_chance_of_a_walk_follows_eqs_7_and_8():
    hive = Hive(np.zeros((3, 1)))
    phase = hive.part(Kind.LOCAL_SEARCH, "simplex-or-walk")
    found = []
    for values in ([0, 5, 10], [0, 2, 10], [0, 8, 10]):  # diversities 0.5, 0.6 and 0.4
        hive.colony.values[:] = values
        found.append(diversity.chance_of_walk(hive.colony, phase))
    assert found == approx([1, math.exp(-0.05 / (2 * 0.05**2)), 1])


@pytest.mark.parametrize(("value", "expected"), [(1.5, 1.5), (-0.5, 0.5), (2.25, 1.75), (6.5, 1.5)])
def test_sansde_reflects_off_the_bounds(value, expected):
    assert sansde.reflect(value, 0.0, 2.0) == expected


def test_coevolution_varies_one_group_at_a_time_then_weighs_the_groups():
    hive = Hive(np.random.default_rng(1).uniform(1, 5, (5, 6)))
    points = search(hive, "random-groups", group_size=2, generations=3)
    by_group, whole, weighted = np.split(points, [3 * 4 * 5, 3 * 4 * 5 + 5])
    groups = [np.flatnonzero(np.ptp(block, axis=0)) for block in np.split(by_group, 3)]
    assert sorted(np.concatenate(groups)) == list(range(6))
    assert len(weighted) == 3 * 4 * 5
    ratios = weighted[:20] / min(whole, key=sphere)
    for first, second in groups:
        assert ratios[:, first] == approx(ratios[:, second])


def test_mlcc_favours_the_group_size_that_last_gained_most():
    hive = Hive(np.random.default_rng(1).uniform(1, 5, (4, 50)))
    phase = hive.part(Kind.LOCAL_SEARCH, "multilevel-groups", generations=1)
    groups = []
    for _ in range(20):
        phase.gains[:] = [0, 1, 0, 0, 0]
        phase.run(hive.colony)
        groups.append(phase.groups)
    assert groups.count(5) >= 19  # groups of 10, with chance e^7 / (e^7 + 4)
    assert 0 <= phase.gains[1] < 1
