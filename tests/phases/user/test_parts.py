"""State, every slot, a changing colony and logs. Each holds compiled and as Python, with the same search."""

import math

import numba
import numpy as np
import pytest

import abcx
from abcx import problems, solver
from abcx.phases.user.part import UserPart
from abcx.solver.search import Search

from ...hive import Recorder, sphere

BOX = [(-5, 5)] * 2
SOURCES = [[3, 0], [1, 0], [4, 0], [2, 0], [1, 0]]
both_ways = pytest.mark.parametrize("way", [lambda part: part, abcx.plain], ids=["compiled", "plain"])
TAG, BORN = abcx.state("size", dtype=int, fill=-1), abcx.state(dtype=int)


@abcx.start(tag=TAG, born=BORN)
def tagged(colony, p):
    for i in range(colony.size):
        x = np.array([colony.random_value(j) for j in range(colony.dim)])
        colony.store(i, x, colony.evaluate(x))
        p.tag[i] = p.born
        p.born += 1


@abcx.move(slots=3, memory=abcx.state("slots", "dim"), lucky=abcx.state("size", dtype=bool))
def remembering(colony, i, p):
    j, slot = colony.random_coordinate(), colony.below(p.slots)
    step = p.memory[slot, j] if p.lucky[i] else colony.normal()
    colony.propose(j, colony.sources[i, j] + step)
    p.lucky[i] = colony.attempt(i)
    p.memory[slot, j] = 0.5 * step


@abcx.onlookers
def by_rank(colony, p):
    for rank, i in enumerate(colony.ranked()):
        colony.weights[i] = 100 / (1 + rank)


@abcx.scout(tag=TAG)
def to_the_best(colony, i, p):
    colony.offer(i, colony.best)
    colony.store(i, colony.best[::-1], colony.evaluate(colony.best[::-1]))


@abcx.local_search(tag=TAG, born=BORN, total=abcx.state(2))
def breathe(colony, p):
    if colony.cycle % 3:
        i = colony.add((colony.random(), 9))
        p.total[0] += p.tag[i]
        p.tag[i] = p.born
        p.born += 1
    else:
        colony.remove(colony.worst_source())
    p.total += 1.0
    colony.log("size", len(colony.values))
    colony.log("newest é", p.tag[-1] + p.total[0])


def solve(budget=3000, cycles=None, **settings):
    calls, spec = Recorder(), solver.resolve("abc", shared={"food_sources": 5, "limit": 4} | settings)
    task, seed = problems.from_callable(calls, BOX), np.random.SeedSequence(1)
    record = solver.solve(spec, task, seed=seed, budget=budget, cycles=cycles)
    assert len(calls.values) == record["evals"] <= budget
    return record


@pytest.mark.slow
def test_plain_changes_the_speed_and_not_the_search():
    parts = {"start": tagged, "move": remembering, "onlookers": by_rank, "scout": to_the_best}
    parts["local_search"] = breathe
    compiled = solve(**parts)
    assert compiled == solve(**{slot: abcx.plain(part) for slot, part in parts.items()})
    assert compiled == solve(**parts), "state starts afresh in each run"
    size = compiled["logs"]["size"]
    assert size["value"] == [5 + cycle - 2 * (cycle // 3) for cycle in size["cycle"]]
    assert list(compiled["logs"]) == ["size", "newest é"]


@pytest.mark.slow
@both_ways
def test_rows_stay_with_their_sources_and_parts_share_them(way):
    colony = abcx.colony(sphere, BOX, sources=SOURCES)
    p = way(breathe)(colony, tag=[10, 11, 12, 13, 14], born=15)
    assert (p.tag.tolist(), p.born, p.total.tolist()) == ([10, 11, 12, 13, 14, 15], 16, [0, 1])
    assert (colony.size, colony.sources[5, 1], colony.evals) == (6, 5, 6)
    colony.remove(1)
    assert way(to_the_best)(colony, 0).tag.tolist() == [10, 12, 13, 14, 15] == p.tag.tolist()
    assert colony.values[1:4].tolist() == [16, 4, 1]
    assert colony.ranked().tolist() == [0, 3, 2, 1, 4]


def test_ranked_follows_debs_rules_and_keeps_ties_in_order():
    points = np.random.default_rng(1).integers(-3, 4, (37, 2))
    colony = abcx.colony(sphere, BOX, sources=points, constraints=lambda x: x[0] - 1)
    assert colony.ranked().tolist() == sorted(range(37), key=colony.score)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["sflsde", "oblfabc", "hjabc", "mabc-fister", "dfs-abc-elite"])
def test_built_in_parts_work_in_a_colony_that_changes(name):
    parts = [breathe, *solver.resolve(name).settings["local_search"]]
    result = abcx.minimize(sphere, BOX, variant=name, food_sources=5, local_search=parts, budget=4000, seed=1)
    assert result.nfev == 4000
    assert result.fun == sphere(result.x) < 0.1


def test_a_move_may_remove_its_own_source():
    @abcx.move
    @abcx.plain
    def cull(colony, i, p):
        colony.propose(0, colony.random())
        if colony.size > 4:
            colony.remove(i)
        colony.log("size", colony.size)

    assert solve(100, move=cull, food_sources=30)["logs"]["size"]["value"][-1] == 4


def test_logs_are_bounded_and_end_with_the_last_value():
    @abcx.local_search
    @abcx.plain
    def count(colony, p):
        colony.log("cycle", colony.cycle)

    log = solve(10**12, 2000, local_search=count)["logs"]["cycle"]
    assert 20 < len(log["value"]) <= 160
    assert log["value"] == log["cycle"]
    assert log["value"][-1] == 2000


@both_ways
def test_a_visit_that_improves_nothing_is_a_failure(way):
    @abcx.move
    def copy_best(colony, i, p):
        colony.offer(i, colony.best)

    colony = abcx.colony(sphere, BOX, sources=SOURCES)
    for i in (0, 1, 1):
        way(copy_best)(colony, i)
    assert (colony.values.tolist(), colony.trials.tolist()) == ([1, 1, 16, 4, 1], [0, 2, 0, 0, 0])


@pytest.mark.parametrize(
    ("given", "weights"),
    [
        ([0, 4, 2, math.nan, 0], [0, 1, 0.5, 0, 0]),
        ([0, 1e-200, 0, 0, 0], [0, 1, 0, 0, 0]),
        ([math.nan] * 5, [1] * 5),
        ([0.2] * 5, [0.2] * 5),
    ],
)
def test_weights_may_have_any_scale(given, weights):
    @abcx.onlookers
    @abcx.plain
    def rule(colony, p):
        colony.weights = given

    colony = abcx.colony(sphere, BOX, sources=SOURCES)
    rule(colony)
    assert colony.weights.tolist() == weights


@both_ways
def test_a_loop_that_waits_for_an_improvement_ends_with_the_budget(way):
    @abcx.local_search
    def stubborn(colony, p):
        while not colony.offer(0, colony.sources[0]):
            pass

    assert solve(50, local_search=way(stubborn))["stop"] == "budget"


def test_a_plain_part_cannot_hide_the_objectives_error():
    @abcx.local_search
    @abcx.plain
    def careless(colony, p):
        for _ in range(100):
            try:
                colony.evaluate([5, 5])
            except Exception:
                continue

    calls = Recorder(lambda x: math.sqrt(4.999 - x[0]))
    with pytest.raises(ValueError, match=r"^math domain"):
        abcx.minimize(calls, BOX, move="none", onlookers="none", local_search=careless, seed=1)
    assert len(calls.points) == 26


@pytest.mark.slow
@pytest.mark.parametrize("name", ["quick-abc", "ensemble-abc", "cabc", "dfs-abc-elite"])
def test_our_variants_on_this_interface_search_alike_as_python(name, monkeypatch):
    options = {"variant": name, "budget": 600, "seed": 1, "food_sources": 6}
    compiled = abcx.minimize(sphere, BOX, **options)
    assert any(isinstance(part, UserPart) for part in Search(solver.resolve(name), None).parts)
    monkeypatch.setattr(UserPart, "runs_as_python", True)
    assert abcx.minimize(sphere, BOX, **options).fun == compiled.fun


@both_ways
def test_a_helper_takes_the_colony_and_a_known_point_is_added_free(way):
    farthest = numba.njit(lambda colony, p: np.argmax(colony.values) + p.offset)

    @abcx.local_search(offset=0)
    def clone(colony, p):
        k = farthest(colony, p)
        colony.add(colony.sources[k], colony.score(k))

    colony = abcx.colony(sphere, BOX, sources=SOURCES)
    way(clone)(colony)
    assert (colony.sources[5].tolist(), colony.values[5], colony.evals) == ([4, 0], 16, 5)


def test_a_bee_follows_its_source_when_an_earlier_one_is_removed():
    @abcx.move
    @abcx.plain
    def shift(colony, i, p):
        colony.propose(0, 0.0)
        colony.remove(0)

    colony = abcx.colony(sphere, BOX, sources=SOURCES)
    shift(colony, 2)
    assert colony.values.tolist() == [1, 0, 4, 1]


def test_a_part_never_sees_a_score_from_after_the_budget():
    @abcx.local_search(counts=abcx.state(60))
    def histogram(colony, p):
        for _ in range(20):
            p.counts[int(colony.evaluate(colony.best).value)] += 1

    assert solve(20, local_search=histogram)["stop"] == "budget"


def test_a_global_that_changes_between_calls_is_taken_up():
    place = np.ones(1)

    @abcx.move
    def jump(colony, i, p):
        colony.propose(0, place[0])

    found = []
    for place[0] in (2, 3):
        found.append(abcx.minimize(lambda x: x[0] % 1, [(0.5, 9.5)], move=jump, budget=30, seed=1).x[0])
    assert found == [2, 3]
