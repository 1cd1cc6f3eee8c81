"""What a config's keys and the options of `run` mean."""

import numpy as np
import pytest

from abcx.config import limits
from abcx.config.loading import load_plan


def plan_of(options=None, **keys):
    return load_plan({"variants": "abc", "problems": "sphere", **keys}, **(options or {}))


def setting(plan, key):
    return {entrant.label: entrant.spec.settings.get(key) for entrant in plan.entrants}


def labels(plan):
    return [case.problem.label for case in plan.cases]


def test_defaults():
    plan = plan_of()
    (case,) = plan.cases
    assert (plan.runs, plan.seed, plan.paper, plan.tables, plan.sweep) == (30, 1, None, (), None)
    assert (case.problem.dim, case.budget, case.cycles, case.checkpoints) == (30, 200_000, None, ())
    assert case.stop_at_target is False


def test_a_mapping_may_hold_numpy_values():
    plan = plan_of(runs=np.int64(3), problems=[{"name": "sphere", "dim": np.array([2, 3])}])
    assert (plan.runs, [case.problem.dim for case in plan.cases]) == (3, [2, 3])


def test_labels_are_text(tmp_path):
    texts = ["no", "010", "1:30", "2e5", "=1+1", "my_abc & 50% <b>|#1"]
    items = "".join(f"- name: abc\n  label: {text}\n" for text in texts)
    (tmp_path / "c.yaml").write_text(f"problems: sphere\nvariants:\n{items}")
    assert [entrant.label for entrant in load_plan(tmp_path / "c.yaml").entrants] == texts


def test_anchors_may_be_kept_under_an_x_key(tmp_path):
    (tmp_path / "c.yaml").write_text(
        "x-small: &small {name: abc, limit: 10}\nproblems: sphere\n"
        "variants: [*small, {<<: *small, label: large, limit: 99}]"
    )
    assert setting(load_plan(tmp_path / "c.yaml"), "limit") == {"abc": 10, "large": 99}


def test_precedence_of_settings():
    keys = {"variants": ["abc", {"name": "meabc", "limit": 2}, "gabc"], "params": {"limit": 1, "pr": 0.7}}
    assert setting(plan_of(**keys), "limit") == {"abc": 1, "meabc": 2, "gabc": 1}
    assert setting(plan_of(**keys), "pr") == {"abc": None, "meabc": 0.7, "gabc": None}
    changed = plan_of({"settings": ["GABC.limit=4", "limit=3"]}, **keys)
    assert setting(changed, "limit") == {"abc": 3, "meabc": 3, "gabc": 4}


def test_set_reaches_a_label_with_dots_and_takes_a_list():
    options = {"settings": ["v1.2.local_search=[golden-section]", "v1.2.pr=0.3"]}
    plan = plan_of(options, variants=[{"name": "abc", "label": "v1.2"}])
    assert list(setting(plan, "local_search")["v1.2"]) == ["golden-section"]
    assert setting(plan, "pr") == {"v1.2": 0.3}


def test_set_may_swap_out_a_part_whose_parameter_the_config_gives():
    plan = plan_of({"settings": ["local_search=none"]}, variants=[{"name": "meabc", "pr": 0.3}])
    assert setting(plan, "pr") == {"meabc": None}


def test_set_changes_keys_of_the_config():
    options = {"settings": ["stop_at_target=no", "checkpoints=[10, 20]", "runs=2"]}
    plan = plan_of(options, stop_at_target=True, checkpoints=[5])
    assert (plan.runs, plan.cases[0].stop_at_target, plan.cases[0].checkpoints) == (2, False, (10, 20))


def test_a_problem_outranks_the_config_and_an_option_outranks_both():
    keys = {"budget": 100, "problems": ["sphere", {"name": "ackley", "budget": "3e5"}]}
    assert [case.budget for case in plan_of(**keys).cases] == [100, 300_000]
    assert [case.budget for case in plan_of({"budget": "1,000"}, **keys).cases] == [1000, 1000]


def test_a_budget_for_each_dimension():
    plan = plan_of(budget=["1.5e5", "3e5"], problems=[{"name": "sphere", "dim": [30, 60]}])
    assert [(case.problem.dim, case.budget) for case in plan.cases] == [(30, 150_000), (60, 300_000)]


def test_cycles_alone_lift_the_budget():
    assert plan_of(cycles=50).cases[0].budget == limits.BUDGET
    assert plan_of(cycles=50, budget=99).cases[0].budget == 99


def test_a_lower_budget_drops_checkpoints_with_a_note():
    plan = plan_of({"budget": 600}, budget=3000, checkpoints=[3000, 120, 600])
    assert plan.cases[0].checkpoints == (120, 600)
    assert "3,000" in plan.notes[0]


def test_a_problem_may_restate_a_member_of_the_suite():
    plan = plan_of(suite="MeABC", problems=[{"name": "meabc/f3", "budget": 7}])
    assert len(plan.cases) == 24
    assert [case.budget for case in plan.cases[1:4]] == [200_000, 7, 200_000]


def test_a_suite_passes_its_keys_to_every_member():
    plan = plan_of(suite={"name": "cec2006", "cycles": 9}, problems=None)
    assert {case.cycles for case in plan.cases} == {9}


def test_equality_tolerance_reaches_constrained_problems_only():
    problems = ["sphere", "cec2006/g03", {"name": "cec2006/g05", "equality_tolerance": 0.5}]
    own = ["sphere", {"name": "cec2006/g03", "equality_tolerance": 0.01}, problems[2]]
    assert plan_of(problems=problems, equality_tolerance=0.01).cases == plan_of(problems=own).cases
    assert plan_of(problems=problems).cases != plan_of(problems=own).cases


@pytest.mark.parametrize("wanted", ["F3, sphere,meabc/e1", ["meabc/f3", "e1", "sphere"]])
def test_problems_narrow_by_short_or_full_name(wanted):
    assert labels(plan_of({"problems": wanted}, suite="meabc")) == ["meabc/f3", "meabc/e1", "sphere"]


def test_variants_narrow_in_the_order_of_the_config_and_params_for_the_others_are_no_fault():
    plan = plan_of({"variants": "GABC,abc"}, variants="meabc, abc, gabc", params={"pr": 0.5})
    assert [entrant.label for entrant in plan.entrants] == ["abc", "gabc"]


def test_paper_and_tables():
    plan = plan_of(paper="MeABC", tables=["Results", "rank_sum"])
    assert (plan.paper, plan.tables) == ("meabc", ("results", "rank-sum"))
