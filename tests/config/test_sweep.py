"""The syntax of --param, and the plan that it gives."""

import pytest

from abcx.config.loading import load_plan
from abcx.config.nodes import Node
from abcx.config.ranges import values
from abcx.config.sweep import load_sweep
from abcx.errors import InputError

CONFIG = {"name": "study", "variants": [{"name": "meabc", "pr": 0.9}, "abc", "gabc"], "problems": "sphere"}


def labels(*params):
    return [entrant.label for entrant in load_sweep(CONFIG, params).entrants]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0.1:1.0", "0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9 1.0"),
        ("100:1000", "100 200 300 400 500 600 700 800 900 1000"),
        ("0:1", "0 0.111111 0.222222 0.333333 0.444444 0.555556 0.666667 0.777778 0.888889 1"),
        ("0:1:0.25", "0 0.25 0.5 0.75 1"),
        ("0.5:2.0:0.5", "0.5 1.0 1.5 2.0"),
        ("0.1:0.35:0.1", "0.1 0.2 0.3"),
        ("-1:1:1", "-1 0 1"),
        ("1e-3:3e-3:1e-3", "1e-3 2e-3 3e-3"),
        ("0.30, 1e-1,auto,", "0.30 1e-1 auto"),
        ("[0.1, 0.2]", "0.1 0.2"),
        ("basic,moves.py:pull", "basic moves.py:pull"),
        ("none,[a,b]", "none [a,b]"),
    ],
)
def test_values_print_as_typed(text, expected):
    assert values(Node(text, "--param", "x")) == expected.split()


def test_with_no_config_it_is_the_pr_study():
    plan = load_sweep(None, [])
    assert plan == load_sweep("meabc-pr", ["pr=0.1:1.0"])
    assert [entrant.spec.settings["pr"] for entrant in plan.entrants] == [i / 10 for i in range(1, 11)]
    fourth = plan.entrants[3]
    assert (fourth.label, fourth.swept, fourth.base_label) == ("meabc pr=0.4", {"pr": "0.4"}, "meabc")


def test_several_params_make_a_grid_for_each_swept_variant():
    assert labels("pr=0.1,0.2", "ABC.limit=5", "limit=7,auto") == [
        "meabc pr=0.1 limit=7",
        "meabc pr=0.1 limit=auto",
        "meabc pr=0.2 limit=7",
        "meabc pr=0.2 limit=auto",
        "abc limit=5",
    ]


def test_numbers_are_sorted_and_words_follow():
    assert labels("limit=auto,1e3,20") == ["meabc limit=20", "meabc limit=1e3", "meabc limit=auto"]


def test_slots_can_be_swept():
    plan = load_sweep(CONFIG, ["move=basic,gbest", "local_search=none,golden-section"])
    assert [entrant.spec.settings["move"] for entrant in plan.entrants] == ["basic"] * 2 + ["gbest"] * 2
    assert [entrant.spec.settings.get("pr") for entrant in plan.entrants] == [None, 0.9] * 2
    assert plan.sweep[0] == {"label": "meabc", "name": "move", "values": ["basic", "gbest"]}


def test_each_kind_of_sweep_has_its_own_name():
    kinds = [["pr=0.1"], ["limit=5"], ["abc.limit=5"], ["pr=0.1", "limit=5"]]
    names = [load_sweep(CONFIG, params).name for params in kinds]
    assert len({*names, load_plan(CONFIG).name}) == 5
    assert names[0] == load_sweep(CONFIG, ["meabc.PR=0.5,0.6"]).name == "study-sweep-pr"
    assert names[2] == load_sweep(CONFIG, ["limit=5"], variants="abc").name


@pytest.mark.parametrize(
    ("params", "words"),
    [
        (["pr"], "as in --param pr=0.1:1.0"),
        (["pr=1.0:0.1"], "Write 0.1:1.0"),
        (["pr=0.5:0.5"], "write pr=0.5"),
        (["pr=0.1:"], "HI must be"),
        (["pr=0.1:x"], "HI must be"),
        (["pr=0:1:0"], "STEP must be above 0"),
        (["pr=0:0.1:1"], "LO:HI:STEP"),
        (["pr=0:1:1:1"], "use commas"),
        (["pr=0:1:1e-300"], "limit of 2,000 values"),
        (["pr=0,1:1,0"], "Write 0.1"),
        (["pr=0.5:1.5"], "pr"),
        (["pr=0.4,0.40"], "Give each value once"),
        (["pr=,"], "no values"),
        (["limit=auto,1:5"], "not both"),
        (["limit=1,000"], "one number or several"),
        (["limit=10:50"], "add a whole STEP"),
        (["limt=1,2"], "Did you mean 'limit'?"),
        (["gabd.limit=1,2"], "Did you mean 'gabc'?"),
        (["dim=1,2"], "belongs to one problem"),
        (["budget=1,2"], "key of the config"),
        (["pr=0.1", "meabc.pr=0.2"], "swept twice"),
        (["pr=0:1:0.01", "limit=1:100:1"], "10,100 points"),
    ],
)
def test_faults_name_the_option_and_the_fix(params, words):
    with pytest.raises(InputError) as caught:
        load_sweep(CONFIG, params)
    assert str(caught.value).startswith(f"--param {params[-1]}: ")
    assert words in str(caught.value)


def test_a_config_of_ones_own_needs_a_param():
    with pytest.raises(InputError, match="say what to sweep"):
        load_sweep(CONFIG, [])


def test_a_setting_cannot_be_both_set_and_swept():
    with pytest.raises(InputError, match="fixes it"):
        load_sweep(CONFIG, ["pr=0.1,0.2"], settings=["pr=0.3"])
