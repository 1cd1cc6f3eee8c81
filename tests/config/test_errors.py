"""What is wrong or ambiguous gets its place, its cause and its fix."""

import pytest

from abcx.config.loading import load_plan
from abcx.errors import InputError

VARIANT = "problems: sphere\nvariants:\n  - abc\n  - name: meabc\n    "  # continues on line 5
PROBLEM = "variants: abc\nproblems:\n  - sphere\n  - name: rastrigin\n    "  # continues on line 5
TOP = "variants: [meabc, abc]\nproblems: sphere\n"  # continues on line 3


def message(config, **options):
    with pytest.raises(InputError) as caught:
        load_plan(config, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "is empty"),
        ("- abc", 1, "'key: value'"),
        ("problems: sphere", 1, "no variant"),
        ("variants: []\nproblems: sphere", 1, "abcx list variants"),
        ("variants: abc", 1, "no suite or problem"),
        (TOP + "budgt: 100", 3, "Did you mean 'budget'?"),
        (TOP + "budgt:", 3, "Did you mean 'budget'?"),
        (TOP + "limit: 100", 3, "belongs under params, as in params: {limit: 100}"),
        (TOP + "PR: [1, 2]", 3, "belongs under params, as in params: {pr: ...}"),
        (TOP + "label: mine", 3, "one variant or problem"),
        (TOP + "params: {dim: 10}", 3, "problems: [{name: sphere, dim: 10}]"),
        (VARIANT + "dim: 10", 5, "belongs to one problem"),
        (TOP + "dim: 10", 3, "belongs to one problem"),
        (TOP + "variant: gabc", 3, "repeats 'variants'"),
        (TOP + "runs: 0", 3, "from 1"),
        (TOP + "runs: [1, 2]", 3, "one value"),
        (TOP + "runs: 1500000", 3, "2,000,000 planned runs"),
        (TOP + "seed: -1", 3, "from 0"),
        (TOP + "budget: 2.5", 3, "whole number"),
        (TOP + "budget: 1:30", 3, "whole number"),
        (TOP + "budget: 200.000", 3, "200000"),
        (TOP + "budget: [100, 200]", 3, "one for each dimension"),
        (TOP + "checkpoints: [12,500]", 3, "one number or several"),
        (TOP + "checkpoints: [1e3,12,500]", 3, "one number or several"),
        (TOP + "checkpoints: [3e5]", 3, "past the budget of 200,000"),
        (TOP + "stop_at_target: maybe", 3, "true or false"),
        (TOP + "equality_tolerance: -1", 3, "0 or more"),
        (TOP + "suite: meabd", 3, "Did you mean 'meabc'?"),
        (TOP + "paper: gaoliu", 3, "Did you mean 'gao-liu'?"),
        (TOP + "tables:\n  - results\n  - sumary", 5, "Did you mean 'summary'?"),
        (TOP + "params: 3", 3, "'key: value' pairs"),
        (TOP + "params:\n  limit: 9\n  food_source: 9", 5, "Did you mean 'food_sources'?"),
        (TOP + "params:\n  limit: 9\n  pr: 1.5", 5, "1.5"),
        (VARIANT + "pr: 1.5", 5, "1.5"),
        (VARIANT + "pr: 0,4", 5, "Write 0.4"),
        (VARIANT + "limt: 9", 5, "Did you mean 'limit'?"),
        (VARIANT + "limt:", 5, "Did you mean 'limit'?"),
        (VARIANT + "move: gbset", 5, "gbest"),
        (VARIANT + "move: missing.py:pull", 5, "missing.py"),
        (VARIANT + "scout: null", 5, "none"),
        (VARIANT + "food_sources: 1e9", 5, "food_sources"),
        (VARIANT + "label: ABC", 4, "two variants have the label"),
        (VARIANT + 'label: "a\\nb"', 5, "one line"),
        ("problems: sphere\nvariants:\n  - {name: meabc, pr: 0,4}", 3, "Write 0.4"),
        ("problems: sphere\nvariants:\n  - abc\n  - meabd", 4, "Did you mean 'meabc'?"),
        ("problems: sphere\nvariants:\n  - mabc", 3, "mabc-fister"),
        ("problems: sphere\nvariants:\n  - limit: 3", 3, "has no name"),
        ("problems: sphere\nvariants:\n  - meabc: {pr: 0.3}", 3, "has no name"),
        (PROBLEM + "bounds: [5, -5]", 5, "bound"),
        (PROBLEM + "dim: 0", 5, "dim"),
        (PROBLEM + "dim: 1e9", 5, "dim"),
        (PROBLEM + "dims: 3", 5, "Did you mean 'dim'?"),
        (PROBLEM + "checkpoints: 3e5", 5, "past the budget"),
        (PROBLEM + "label: sphere", 4, "listed twice"),
        ("variants: abc\nproblems:\n  - sphere\n  - rastrign", 4, "Did you mean 'rastrigin'?"),
    ],
)
def test_in_a_file(tmp_path, text, line, words):
    path = tmp_path / "c.yaml"
    path.write_text(text)
    said = message(path)
    assert said.startswith(f"{path}, line {line}: ")
    assert said.count(f"line {line}: ") == 1
    assert words in said


@pytest.mark.parametrize(
    ("options", "place", "words"),
    [
        ({"runs": "0"}, "--runs 0", "from 1"),
        ({"budget": "2.5"}, "--budget 2.5", "whole number"),
        ({"budget": ""}, "--budget ", "empty"),
        ({"variants": "gabc"}, "--variants gabc", "Choose from: meabc, abc"),
        ({"variants": ","}, "--variants ,", "at least one"),
        ({"problems": "f3"}, "--problems f3", "meabc/f3 or ecabc/f3"),
        ({"problems": "meabc/f33"}, "--problems meabc/f33", "Did you mean 'meabc/f3'?"),
        ({"settings": ["pr"]}, "--set pr", "as in --set"),
        ({"settings": ["pr="]}, "--set pr=", "as in --set"),
        ({"settings": ["pr=0,4"]}, "--set pr=0,4", "Write 0.4"),
        ({"settings": ["pr=1.5"]}, "--set pr=1.5", "1.5"),
        ({"settings": ["limt=1"]}, "--set limt=1", "Did you mean 'limit'?"),
        ({"settings": ["dim=10"]}, "--set dim=10", "problems: [{name: sphere, dim: 10}]"),
        ({"settings": ["f3.dim=10"]}, "--set f3.dim=10", "belongs to one problem"),
        ({"settings": ["abc.pr=0.1"]}, "--set abc.pr=0.1", "pr"),
        ({"settings": ["meabd.pr=0.1"]}, "--set meabd.pr=0.1", "Did you mean 'meabc'?"),
        ({"settings": ["pr=0.1", "PR=0.2"]}, "--set PR=0.2", "set twice"),
        ({"settings": ["runs=1"], "runs": 2}, "--set runs=1", "set twice"),
        ({"settings": ["local_search=[a"]}, "--set local_search=[a", "Close each ["),
        ({"settings": ["checkpoints=99"], "budget": 9}, "--set checkpoints=99", "past the budget"),
    ],
)
def test_in_an_option(options, place, words):
    said = message({"variants": ["meabc", "abc"], "problems": ["meabc/f3", "ecabc/f3"]}, **options)
    assert said.startswith(f"{place}: ")
    assert words in said


def test_in_a_mapping():
    said = message({"variants": ["abc", {"name": "meabc", "pr": 2}], "problems": "sphere"})
    assert said.startswith("config['variants'][1]['pr']: ")


def test_a_mapping_that_holds_itself():
    config = {}
    config["variants"] = [config]
    assert "may nest" in message(config)
