"""A competition's protocol gives its problems their defaults, and a config can replace each."""

import pytest

from abcx.config.loading import load_plan
from abcx.errors import InputError

F1 = {"name": "cec2017/f1", "dim": 10}


def plan(options=None, **config):
    return load_plan({"variants": "abc", **config}, **options or {})


def test_a_suite_brings_its_protocol_and_leaves_other_problems_alone():
    found = plan(suite="cec2017", problems="sphere")
    *members, sphere = found.cases
    assert len(members) == 29 * 4
    for case in members:
        dim = case.problem.dim
        assert (case.budget, case.stop_at_target, case.problem.acceptable_error) == (10_000 * dim, True, 1e-8)
        assert case.checkpoints == (
            100 * dim,
            200 * dim,
            300 * dim,
            500 * dim,
            *range(1000 * dim, 10_001 * dim, 1000 * dim),
        )
    assert (sphere.budget, sphere.checkpoints, sphere.stop_at_target) == (200_000, (), False)
    assert found.notes == ()


def test_cec2022_has_its_sixteen_checkpoints_rounded_down_exactly():
    cases = plan(problems={"name": "CEC2022/F3", "label": "mine"}).cases
    assert [(case.problem.dim, case.budget) for case in cases] == [(10, 200_000), (20, 1_000_000)]
    for case in cases:
        assert len(case.checkpoints) == 16
        for k, count in enumerate(case.checkpoints):
            scale = case.problem.dim ** (15 - k)
            assert count**5 * scale <= case.budget**5 < (count + 1) ** 5 * scale


@pytest.mark.parametrize(
    "given",
    [
        {"problems": F1, "budget": 1000},
        {"problems": F1 | {"budget": 1000}},
        {"problems": F1, "options": {"budget": 1000}},
        {"problems": F1, "budget": 1000, "cycles": 5},
    ],
)
def test_another_budget_has_the_same_shares_as_checkpoints_and_a_note(given):
    found = plan(**given)
    assert found.cases[0].checkpoints == (10, 20, 30, 50, *range(100, 1001, 100))
    (note,) = found.notes
    assert "not the competition's" in note
    assert "same shares" in note


def test_a_tiny_budget_has_each_checkpoint_once():
    assert plan(problems=F1, budget=3).cases[0].checkpoints == (1, 2, 3)


def test_cycles_alone_end_a_run_with_no_budget_to_take_shares_of():
    (case,) = plan(problems=F1, cycles=10).cases
    assert (case.budget, case.cycles, case.checkpoints) == (10**12, 10, ())


def test_each_rule_can_be_replaced():
    (case,) = plan(problems=F1 | {"acceptable_error": 0.1}, checkpoints=[500], stop_at_target=False).cases
    assert (case.budget, case.checkpoints, case.stop_at_target) == (100_000, (500,), False)
    assert case.problem.acceptable_error == 0.1
    assert plan(problems=F1, checkpoints=[]).cases[0].checkpoints == ()
    assert plan(problems=F1 | {"checkpoints": []}).cases[0].checkpoints == ()
    with pytest.raises(InputError, match="past the budget of 100,000"):
        plan(problems=F1, checkpoints=[120_000])


@pytest.mark.parametrize(("name", "runs", "cases"), [("cec2017", 51, 116), ("cec2022", 30, 24)])
def test_the_shipped_configs_follow_the_protocols(name, runs, cases):
    found = load_plan(name)
    assert (found.runs, len(found.cases), found.notes) == (runs, cases, ())
