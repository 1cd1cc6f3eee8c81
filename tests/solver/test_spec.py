import pytest

import abcx
from abcx import solver
from abcx.errors import InputError
from abcx.solver.registry import VARIANTS


def test_text_becomes_typed_settings_and_own_beats_shared():
    spec = solver.resolve("MeABC", {"pr": "0.3", "perturb": "Below"}, {"pr": "0.9", "limit": "AUTO", "mr": 1})
    assert (spec.name, spec.settings["pr"], spec.settings["perturb"]) == ("meabc", 0.3, "below")
    assert spec.settings["limit"] == "auto"
    assert "mr" not in spec.settings


def test_slots_decide_which_parameters_there_are():
    spec = solver.resolve("abc", {"local_search": "golden-section", "scout": "none", "pr": 0.2})
    assert spec.settings["local_search"] == ["golden-section"]
    assert "limit" not in spec.settings


def test_a_parameter_added_later_is_stored_only_away_from_its_default():
    unset, same, other = (
        solver.resolve("sflsde", own)
        for own in ({}, {"replacement": "At-Once"}, {"replacement": "by-generation"})
    )
    assert unset.stored() == same.stored()
    assert unset.settings == unset.stored()["settings"] | {"replacement": "at-once"}
    assert "replacement" not in unset.stored()["settings"]
    assert other.stored()["settings"] == other.settings


def test_meabc_put_together_from_abc_is_meabc():
    parts = {"move": "gbest", "onlookers": "proportional", "local_search": ["golden-section"], "limit": 1500}
    runs = [
        abcx.minimize(abcx.problem("rosenbrock"), budget=5000, seed=3, **options)
        for options in ({"variant": "abc", **parts}, {"variant": "meabc"})
    ]
    assert runs[0].x.tolist() == runs[1].x.tolist()


@pytest.mark.parametrize(
    ("name", "own", "key", "words"),
    [
        ("mabc", {}, "name", "mabc-akay .* mabc-gao .* mabc-fister"),
        ("meabk", {}, "name", "Did you mean 'meabc'"),
        ("abc", {"limt": 3}, "limt", "Did you mean 'limit'"),
        ("meabc", {"pr": 1.5}, "pr", "from 0 to 1"),
        ("meabc", {"pr": "0,4"}, "pr", "Write 0.4"),
        ("abc", {"limit": 2.5}, "limit", "whole number"),
        ("abc", {"limit": 1e30}, "limit", "out of range"),
        ("abc", {"food_sources": "auto"}, "food_sources", "whole number"),
        ("abc", {"food_sources": 10_001}, "food_sources", "from 1 to 10000"),
        ("abc", {"move": "gbset"}, "move", "Did you mean 'gbest'"),
        ("abc", {"start": "none"}, "start", "unknown start"),
        ("abc", {"greedy": "fit"}, "greedy", "Did you mean 'fitness'"),
        ("abc", {"move": "none"}, "move", "onlookers have no move"),
        ("sflsde", {"move": "none"}, "move", "never searches"),
        ("abc", {"move": "absent.py:step"}, "move", "no file"),
    ],
)
def test_bad_settings_are_refused_with_the_key_and_the_fix(name, own, key, words):
    with pytest.raises(InputError, match=words) as caught:
        solver.resolve(name, own)
    assert caught.value.key == key


def test_decc_g_star_is_refused_by_name_on_a_problem_without_groups():
    with pytest.raises(InputError, match=r"decc-g-star takes its groups .* rastrigin has none"):
        solver.check(solver.resolve("decc-g-star"), abcx.problem("rastrigin"), 100)


@pytest.mark.parametrize("name", VARIANTS)
def test_show_gives_every_parameter_and_marks_reconstructions(name):
    text = solver.describe(name)
    assert ("A reconstruction" in text) == VARIANTS[name].reconstruction
    for key, value in solver.resolve(name).settings.items():
        assert f"  {key}:" in text or value == "same"
