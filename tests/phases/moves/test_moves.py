"""Each move's equation, on a hand-made colony whose best source is the last."""

import numpy as np
import pytest
from pytest import approx

from abcx.engine.colony import Greedy
from abcx.phases.part import Kind
from tests.hive import Hive, sphere

SOURCES = [[4, -3, 2], [1, 5, -2], [-6, 1, 1], [3, 3, 7], [0.5, -1, 0.25]]
BEST = np.array(SOURCES[-1])
pytestmark = pytest.mark.parametrize("seed", range(4))


def tried(hive, name, **settings):
    """The points that one move at source 0 evaluates."""
    move = hive.part(Kind.MOVE, name, **settings)
    move.run_on(hive.colony, 0)
    if hive.colony.proposals:
        hive.colony.attempt(0)
    return hive.calls.points


def changed(point, changes):
    point = point.copy()
    point[list(changes)] = list(changes.values())
    return approx(point, rel=1e-14)


def test_basic(seed):
    hive = Hive(SOURCES, seed=seed)
    x, j, k, phi = hive.x, hive.draws.below(3), hive.draws.partner(0, 5), hive.draws.uniform()
    assert tried(hive, "basic") == [changed(x[0], {j: x[0, j] + phi * (x[0, j] - x[k, j])})]


@pytest.mark.parametrize("pull_from", ["self", "partner"])
def test_gbest(seed, pull_from):
    hive = Hive(SOURCES, seed=seed)
    x, j, k = hive.x, hive.draws.below(3), hive.draws.partner(0, 5)
    phi, psi = hive.draws.uniform(), hive.draws.uniform(0, 2)
    v = x[0, j] + phi * (x[0, j] - x[k, j]) + psi * (BEST[j] - x[0 if pull_from == "self" else k, j])
    assert tried(hive, "gbest", c=2, pull_from=pull_from) == [changed(x[0], {j: v})]


@pytest.mark.parametrize("whole", [True, False])
def test_best_so_far(seed, whole):
    hive = Hive(SOURCES, seed=seed)
    x, j = hive.x[0], hive.draws.below(3)
    reach = (x[j] - BEST[j]) / (1 + sphere(BEST))
    changes = {d: x[j] + hive.draws.uniform() * reach for d in (range(3) if whole else [j])}
    assert tried(hive, "best-so-far", all_coordinates=whole) == [changed(x, changes)]


def test_modification_rate(seed):
    hive = Hive(SOURCES, seed=seed)
    x, k = hive.x, hive.draws.partner(0, 5)
    coordinates = hive.draws.chosen(0.5, 3) or [hive.draws.below(3)]
    changes = {j: x[0, j] + hive.draws.uniform(-0.3, 0.3) * (x[0, j] - x[k, j]) for j in coordinates}
    assert tried(hive, "modification-rate", mr=0.5, sf=0.3) == [changed(x[0], changes)]


@pytest.mark.parametrize(("wins", "factor"), [(1, 0.85), (2, 1.0), (3, 1 / 0.85)])
def test_the_one_fifth_rule(seed, wins, factor):
    hive = Hive(SOURCES, seed=seed)
    move = hive.part(Kind.MOVE, "modification-rate", {"tried": 10, "won": wins}, sf_period=4)
    hive.colony.cycle = 5
    move.run_on(hive.colony, 0)
    assert (move.sf, move.tried) == (approx(factor), 1)


def test_three_partners(seed):
    hive = Hive(SOURCES, seed=seed)
    x, partners = hive.x, hive.draws.partners(0, 5, 3)
    changes = {
        j: x[0, j]
        + sum(
            w * hive.draws.uniform() * (x[0, j] - x[k, j])
            for w, k in zip((0.3, 0.4, 0.3), partners, strict=True)
        )
        for j in hive.draws.chosen(1, 3)
    }
    assert tried(hive, "three-partners", mr=1) == [changed(x[0], changes)]


@pytest.mark.parametrize("p", [0, 1])
def test_best_1_falls_back_on_the_basic_move_with_chance_p(seed, p):
    hive = Hive(SOURCES, lambda x: 0.0 if x.tolist() == SOURCES[-1] else 1.0, seed=seed)  # every move fails
    x, j, (a, b) = hive.x, hive.draws.below(3), hive.draws.partners(0, 5, 2)
    expected = [changed(x[0], {j: BEST[j] + hive.draws.uniform() * (x[a, j] - x[b, j])})]
    if hive.draws.random() < p:
        j, k = hive.draws.below(3), hive.draws.partner(0, 5)
        expected.append(changed(x[0], {j: x[0, j] + hive.draws.uniform() * (x[0, j] - x[k, j])}))
    assert tried(hive, "best-1", p=p) == expected


def test_de_rand_1(seed):
    hive = Hive(SOURCES, seed=seed)
    x, crossed = hive.x, [*hive.draws.chosen(0.4, 3), hive.draws.below(3)]
    a, b, c = hive.draws.partners(0, 5, 3)
    changes = {j: x[a, j] + 0.7 * (x[b, j] - x[c, j]) for j in crossed}
    assert tried(hive, "de-rand-1", cr=0.4, scale=0.7) == [changed(x[0], changes)]


def test_de_current_to_best_with_donors_for_each_coordinate(seed):
    hive = Hive(SOURCES, seed=seed)
    x, changes = hive.x, {}
    for j in [*hive.draws.chosen(0.6, 3), hive.draws.below(3)]:
        a, b = hive.draws.partners(0, 5, 2)
        changes[j] = x[0, j] + 0.7 * (BEST[j] - x[0, j]) + 0.7 * (x[a, j] - x[b, j])
    assert tried(hive, "de-current-to-best", cr=0.6, scale=0.7, donors="per-coordinate") == [
        changed(x[0], changes)
    ]


@pytest.mark.parametrize(("tau3", "tau4", "evals"), [(0, 0, 1), (1, 1, 8), (0, 1, 19)])
def test_de_scale_search_keeps_to_one_line(seed, tau3, tau4, evals):
    hive = Hive(SOURCES[::-1], seed=seed)
    x, draws = hive.x, hive.draws
    scale, rate = [draws.random() for _ in range(10)][::5]
    draws.random(), draws.random()  # tau1 and tau2
    a, b, c = draws.partners(0, 5, 3)
    crossed = [*draws.chosen(rate, 3), draws.below(3)]
    points = tried(hive, "de-scale-search", tau1=0, tau2=0, tau3=tau3, tau4=tau4)
    scales = [(point - x[a])[crossed[0]] / (x[b] - x[c])[crossed[0]] for point in points]
    assert points == [changed(x[0], {j: x[a, j] + f * (x[b, j] - x[c, j]) for j in crossed}) for f in scales]
    first = {1: [scale], 8: [1 - 0.9 * 0.618, 0.1 + 0.9 * 0.618], 19: [scale, scale - 0.5, scale + 0.5]}[
        evals
    ]
    assert (len(points), scales[: len(first)]) == (evals, approx(first))
    assert hive.colony.values[0] == min(sphere(BEST), *hive.calls.values)


@pytest.mark.parametrize("replacement", ["at-once", "by-generation"])
def test_by_generation_a_new_source_is_no_donor_until_the_next_cycle(seed, replacement):
    hive = Hive(SOURCES, seed=seed)
    move = hive.part(Kind.MOVE, "de-scale-search", replacement=replacement, tau3=0, tau4=0)
    move.run_on(hive.colony, 4)
    hive.colony.sources[1:] = 77  # as donors, they give 77 + F (77 - 77)
    for hive.colony.cycle in (0, 1):
        move.run_on(hive.colony, 0)
    assert [77 in point for point in hive.calls.points[1:]] == [replacement == "at-once", True]


@pytest.mark.parametrize("limit_in", ["moves", "cycles"])
def test_exactly_sn_onlookers_count_against_the_sources_they_visit(seed, limit_in):
    values = {0: 0.0, 10: 1e9, 20: 0.0, 30: 1e9}
    hive = Hive([[v] * 3 for v in values], lambda x: values[x[0]] if np.ptp(x) == 0 else 1e99, seed=seed)
    state = {"move": hive.part(Kind.MOVE, "basic"), "rule": hive.part(Kind.ONLOOKER_RULE, "proportional")}
    hive.part(Kind.BEES, "onlookers", state, limit_in=limit_in).run(hive.colony)
    visited = [int(np.median(point)) // 10 for point in hive.calls.points]
    assert len(visited) == 4
    assert set(visited) <= {0, 2}
    assert hive.colony.trials.tolist() == (np.bincount(visited, minlength=4) * (limit_in == "moves")).tolist()


@pytest.mark.parametrize(
    ("rules", "new", "wins"),
    [
        ({}, 0.0, True),
        ({"greedy": Greedy.FITNESS}, 0.0, False),
        ({}, 1e-20, False),
        ({"accept_equal": True}, 1e-20, True),
    ],
)
def test_greedy_selection(seed, rules, new, wins):
    hive = Hive([[1.0]], lambda x: 1e-20 if x[0] == 1 else new, seed=seed, **rules)
    hive.colony.trials[0] = 7
    hive.colony.propose(0, 2.0)
    assert hive.colony.attempt(0) == wins
    assert (hive.colony.sources[0, 0], hive.colony.trials[0]) == (
        2 if wins else 1,
        0 if wins and new == 0 else 8,
    )
