import collections
import math

import numpy as np
import pytest
from pytest import approx

import abcx
from abcx import solver
from abcx.engine.evaluator import TRACE_LENGTH, ConstraintRule

from ..hive import Hive


def test_the_stream_is_numpys_sfc64():
    hive = Hive([[0.0]], seed=7)
    assert [hive.colony.random() for _ in range(100)] == hive.draws.random(100).tolist()


def test_three_partners_differ_and_every_order_is_as_likely():
    colony = Hive(np.zeros((4, 1))).colony
    counts = collections.Counter(colony.three_partners(1) for _ in range(6000))
    assert all(sorted(partners) == [0, 2, 3] for partners in counts)
    assert list(counts.values()) == approx([1000] * 6, rel=0.12)


@pytest.mark.parametrize("rate", [0.0, 0.03, 0.4, 1.0])
def test_each_coordinate_is_chosen_at_the_rate(rate):
    colony, counts = Hive(np.zeros((1, 5))).colony, np.zeros(5)
    for _ in range(20_000):
        counts[colony.chosen[: colony.choose(rate)]] += 1
    assert counts / 20_000 == approx([rate] * 5, rel=0.15)


def test_the_end_steps_of_an_integer_get_their_full_share():
    colony = Hive([[0.0]], bound=1, problem={"integrality": [True]}).colony
    counts = collections.Counter(colony.repair(0, colony.random_value(0)) for _ in range(6000))
    assert counts == approx({-1: 2000, 0: 2000, 1: 2000}, rel=0.08)


def test_a_failed_move_that_touched_a_coordinate_twice_is_undone():
    hive = Hive([[1.0, 1.0]], bound=5)
    for j, value in [(0, 3.0), (1, math.nan), (0, 40.0)]:
        hive.colony.propose(j, value)
    assert not hive.colony.attempt(0)
    assert (hive.calls.points[0].tolist(), hive.colony.sources[0].tolist()) == ([5, -5], [1, 1])


@pytest.mark.parametrize(
    ("rule", "score"),
    [
        (ConstraintRule.DEB, (2, 9)),
        (ConstraintRule.CONSTANT_PENALTY, (0, 109)),
        (ConstraintRule.LINEAR_PENALTY, (0, 209)),
    ],
)
def test_each_constraint_rule_scores_an_infeasible_point(rule, score):
    hive = Hive([[0.0]], problem={"constraints": [lambda x: x[0] - 1]}, constraint_rule=rule, penalty=100)
    assert hive.colony.evaluate(np.array([3.0])) == score


@pytest.mark.parametrize(
    ("start", "move", "wins"), [(0, 5, True), (5, 0, False), (0, 1, True), (5, 4, True), (4, 5, False)]
)
def test_debs_rules_decide_a_move(start, move, wins):
    hive = Hive([[start]], problem={"constraints": [lambda x: 3 - x[0]]})
    hive.colony.propose(0, move)
    assert hive.colony.attempt(0) == wins


def test_the_trace_stays_small_when_nearly_every_cycle_improves():
    problem = abcx.problem("sphere", dim=1000)
    result = solver.solve(solver.resolve("abc"), problem, seed=np.random.SeedSequence(1), budget=1_000_000)
    evals = result["trace"]["evals"]
    assert 50 < len(evals) < TRACE_LENGTH
    assert max(np.diff(evals)) < 1_000_000 / 20
