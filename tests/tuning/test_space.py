"""What a --param means to a tuning."""

import optuna
import pytest

from abcx.errors import InputError
from abcx.tuning.request import load_tuning

CONFIG = {"variants": ["gabc", "abc"], "problems": {"name": "sphere", "dim": 2}, "runs": 10}


def draws(*params, **options):
    space = load_tuning(CONFIG, params, **options).space
    study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    return space, [space.draw(study.ask()) for _ in range(100)]


def test_each_kind_of_setting_is_drawn_in_its_own_way():
    _, points = draws(
        "c=0.99:0.999", "limit=1:10000", "penalty=1e-3:1e3", "accept_equal=yes,no", "greedy=Fitness"
    )
    values = {key: sorted(point[key] for point in points) for key in points[0]}
    assert 0.99 <= values["c"][0] < values["c"][-1] <= 0.999 and len(set(values["c"])) > 50
    assert {type(value) for value in values["limit"]} == {int}
    assert 20 < values["limit"][50] < 500 and 0.1 < values["penalty"][50] < 10  # the middles, in logarithm
    assert all(float(f"{value:.3g}") == value for value in values["penalty"])
    assert set(values["accept_equal"]) == {True, False} and set(values["greedy"]) == {"fitness"}


def test_lists_and_steps_give_only_their_values():
    _, points = draws("c=0:1:0.5", "limit=auto,50,10", "local_search=none,[golden-section,levy]")
    assert {point["c"] for point in points} == {0, 0.5, 1}
    assert {point["limit"] for point in points} == {"auto", 10, 50}
    assert {tuple(point["local_search"]) for point in points} == {(), ("golden-section", "levy")}


def test_a_parameter_is_drawn_only_with_a_part_that_has_it():
    space, points = draws("abc.c=0:3", "abc.move=basic,gbest")
    assert {(point["move"], "c" in point) for point in points} == {("basic", False), ("gbest", True)}
    assert all(space.entrant(point).spec.settings.get("c") == point.get("c") for point in points)


def test_set_gives_the_starting_value_and_gives_way_with_its_part():
    tuning = load_tuning(CONFIG, ["move=basic,gbest", "limit=1:9"], settings=["gabc.c=9", "limit=70"])
    assert tuning.plan.entrants[0].spec.settings["limit"] == 70
    assert tuning.space.entrant({"move": "basic", "limit": 3}).spec.settings["limit"] == 3
    assert tuning.space.entrant({"move": "gbest", "limit": 3}).spec.settings["c"] == 9


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ([], "say what to tune"),
        (["limt=1:9"], "--param limt=1:9: .* Did you mean 'limit'"),
        (["move=basic,gbset"], "--param move=basic,gbset: .* Did you mean 'gbest'"),
        (["move=basic", "c=0:1"], "--param c=0:1: unknown setting"),
        (["c=-1:1"], "out of range"),
        (["limit=0.5:9"], "whole number"),
        (["c=3:1"], "LO is above HI"),
        (["accept_equal=0:1"], "true or false"),
        (["c=0:1", "c=1,2"], "tuned twice"),
        (["budget=1:9"], "only a variant's settings can be tuned"),
        (["c=0:1", "abc.limit=1:9"], "one variant at a time"),
    ],
)
def test_bad_params_are_refused_before_anything_runs(params, message):
    with pytest.raises(InputError, match=message):
        load_tuning(CONFIG, params)


def test_a_small_allowance_shortens_each_candidate_and_never_reuses_a_seed_of_the_config():
    tunings = [load_tuning(CONFIG, ["c=0:1"], most) for most in (None, "160", 24)]
    assert [(t.max_runs, t.plan.runs, t.search_runs[0]) for t in tunings] == [
        (400, 10, 11),
        (160, 8, 11),
        (24, 6, 11),
    ]
    with pytest.raises(InputError, match="--max-runs 23: it takes 24 runs"):
        load_tuning(CONFIG, ["c=0:1"], 23)
