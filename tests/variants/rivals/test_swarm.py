"""Each equation of the three particle swarms, on a hand-made colony."""

import numpy as np
import pytest
from pytest import approx

import abcx
from abcx.variants.rivals.peso_plus import c_perturbation, m_perturbation
from abcx.variants.rivals.pso import ball_flight, random_guides
from abcx.variants.rivals.swarm import classic_flight, land, launch, neighbour_guides

from ...hive import Draws, Recorder, sphere
from .test_l_shade import SOURCES, colony_of


def test_a_particle_is_launched_once_from_its_source_to_a_point_of_the_box():
    colony, _ = colony_of(bound=7)
    p, draws = launch(colony), Draws()
    assert np.array_equal(p.positions, SOURCES)
    assert (p.positions + p.speeds).ravel() == approx([draws.uniform(-7, 7) for _ in range(15)])
    assert not launch(colony, speeds=0).speeds.any()


@pytest.mark.parametrize(("grid", "followers"), [(False, [0, 1, 15]), (True, [0, 1, 4, 12, 15])])
def test_only_its_neighbours_follow_the_best(grid, followers):
    colony, _ = colony_of(sources=[[n, 0, 0] for n in range(16)])
    assert np.flatnonzero(neighbour_guides(colony, grid=grid).guides == 0).tolist() == followers


def test_random_links_last_while_the_best_improves():
    colony, _ = colony_of(sources=40)
    p = random_guides(colony)
    links = p.links.copy()
    for i in range(40):
        informers = [i, *np.flatnonzero((links == i).any(axis=1))]
        assert p.guides[i] == min(informers, key=lambda k: colony.values[k])
    colony.offer(0, [0, 0, 0])
    assert np.array_equal(random_guides(colony).links, links)
    assert not np.array_equal(random_guides(colony).links, links)


@pytest.mark.parametrize("seed", range(4))
def test_the_classic_flight_is_capped_and_stops_midway_to_a_bound(seed):
    colony, _ = colony_of(bound=7, seed=seed)
    start, draws = SOURCES[::-1], Draws(seed)
    p = classic_flight(colony, positions=start, speeds=4, guides=4, inertia_spread=0.2)
    for i, x in enumerate(start):
        inertia, r = draws.uniform(0.8, 1), draws.random((3, 2))
        speed = np.clip(
            4 * inertia + 0.5 * r[:, 0] * (SOURCES[i] - x) + 2 * r[:, 1] * (SOURCES[4] - x), -7, 7
        )
        assert p.speeds[i] == approx(speed)
        assert p.positions[i] == approx(np.where(abs(x + speed) > 7, (x + 7 * np.sign(speed)) / 2, x + speed))


@pytest.mark.parametrize("own_guide", [False, True])
def test_the_ball_flight_is_uniform_in_direction_and_in_distance(own_guide):
    x, own, other = SOURCES[:3]
    colony, _ = colony_of(sources=[other] + [own] * 3000)
    guides = np.arange(3001) * own_guide
    p = ball_flight(colony, positions=x, speeds=2, guides=guides, inertia=0.5, acceleration=1.2)
    centre = np.mean([x, x + 1.2 * (own - x), x + 1.2 * (other - x)][: 3 - own_guide], axis=0)
    offsets = (p.positions[1:] - 0.5 * 2 - centre) / np.linalg.norm(centre - x)
    distances, shares = np.linalg.norm(offsets, axis=1), np.linspace(0, 1, 11)
    assert p.speeds == approx(p.positions - x)
    assert np.quantile(distances, shares) == approx(shares, abs=0.03)
    for coordinate in offsets.T / distances:  # each is uniform on a sphere in three dimensions
        assert np.quantile(coordinate, shares) == approx(2 * shares - 1, abs=0.06)


def test_the_ball_flight_rebounds_from_a_bound():
    colony, _ = colony_of(bound=7)
    p = ball_flight(colony, positions=SOURCES, speeds=[20, -20, -1], guides=np.arange(5), inertia=1)
    assert (p.positions[0].tolist(), p.speeds[0].tolist()) == ([7, -7, 1], [-10, 10, -1])


def test_landing_keeps_the_better_of_position_and_source():
    colony, _ = colony_of()
    land(colony, positions=[3, 3, 4])
    assert colony.values.tolist() == [min(sphere(x), 34) for x in SOURCES]


@pytest.mark.parametrize("seed", range(4))
def test_the_first_perturbation_draws_partners_for_each_coordinate(seed):
    colony, calls = colony_of(seed=seed)
    c_perturbation(colony)
    draws = Draws(seed)
    for j, value in enumerate(calls.points[0]):
        a, b = draws.partners(0, 5, 2)
        assert value == approx(SOURCES[0, j] + draws.random() * (SOURCES[a, j] - SOURCES[b, j]))
    assert colony.values.tolist() == np.minimum(calls.values, [*map(sphere, SOURCES)]).tolist()


def test_the_second_redraws_one_coordinate_on_average():
    calls = Recorder()
    colony = abcx.colony(calls, [(0, 4)] * 10, sources=np.zeros((2000, 10)))
    m_perturbation(colony)
    points = np.array(calls.points[2000:])
    assert np.mean(points > 0, axis=0) == approx(0.1, abs=0.025)
    assert np.quantile(points[points > 0], [0, 0.5, 1]) == approx([0, 2, 4], abs=0.15)
