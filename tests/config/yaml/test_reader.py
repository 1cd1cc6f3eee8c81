"""YAML text becomes text values with their lines, or one message."""

import pytest
import yaml

from abcx.config import limits
from abcx.config.yaml.reader import parse
from abcx.errors import InputError


def read(text):
    return parse(text, "c.yaml").plain()


@pytest.mark.parametrize("scalar", ["1e-5", "2e5", "1:30", "010", "no", "0x1F", "2024-01-02", "=1+1", "="])
def test_scalars_stay_as_typed(scalar):
    assert read(f"key: {scalar}") == {"key": scalar}


def test_the_global_loader_is_not_altered():
    read("a: 2e5")
    assert yaml.safe_load("[2e5, 010, no, {a: 1, a: 2}]") == ["2e5", 8, False, {"a": 2}]


def test_own_keys_outrank_merged_ones_and_the_first_merge_wins():
    text = "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}\nd: *b"
    assert read(text)["c"] == {"x": "3", "y": "1", "z": "2"}
    assert read(text)["d"] == {"y": "2", "z": "2"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{pr: 0,4}", {"pr": "0,4"}),
        ("{budget: 1,200,000, dim: 3}", {"budget": "1,200,000", "dim": "3"}),
        ("[120,000, 1,500,000]", ["120000", "1500000"]),
        ("[30,60,100]", ["30", "60", "100"]),
        ("[1,-2,3]", ["1", "-2", "3"]),
        ("[0.5,1,2,-1e3,7,300]", ["0.5", "1", "2", "-1e3", "7", "300"]),
        ("[[1,-2,3], [a,4,5]]", [["1", "-2", "3"], ["a", "4", "5"]]),
        ("[[0,1], [-5,5]]", [["0", "1"], ["-5", "5"]]),
        ("[0.5,1.5, 2]", ["0.5", "1.5", "2"]),
    ],
)
def test_commas_inside_brackets(text, expected):
    assert read(f"key: {text}") == {"key": expected}


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("a:\n\t- b", 2, "Indent with spaces"),
        ("runs: 1\nseed: 2\nRuns: 3", 3, "repeated (first at c.yaml, line 1)"),
        ("a: {food-sources: 1, food_sources: 2}", 1, "repeated"),
        ("a: 1\nb: [x, y\nc: 2\nd: 3", 2, "Close each ["),
        ("a: 1\nb: {x: 1\nc: 2", 2, "Close each {"),
        ("a: 1\nb: 'x\nc: 2", 2, "Close the quote"),
        ("a: 1\nruns:30\nc: 2", 2, "'runs: 30'"),
        ("runs:30\nc: 2", 1, "'runs: 30'"),
        ("a: 1\nruns = 30\nc: 2", 2, "'runs: 30'"),
        ("a: {name: abc, pr:0.4}", 1, "'pr: 0.4'"),
        ("a:\n  - x\n  -abc\nb: 1", 3, "space after the dash"),
        ("a: 1\n  b: 2", 2, "Line the key up"),
        ('a: "C:\\my\\model.py"', 1, "single quotes"),
        ("a: 1\n---\nb: 2", 3, "second YAML document"),
        ("a: 1\nb: \x07", 2, "U+0007"),
        ("a: !!python/object/apply:print [x]", 1, "no YAML tags"),
        ("a: *missing", 1, "no complete anchor"),
        ("a: &a [*a]", 1, "no complete anchor"),
        ("a: {<<: 3}", 1, "alias of a mapping"),
        ("a: [-5,12, 5,12]", 1, "could be one number or several"),
        ("a: [1, -2,3]", 1, "could be one number or several"),
        ("a: [1,-2,03]", 1, "could be one number or several"),
        ("a: [0,05]", 1, "could be one number or several"),
        ("[a]: 1", 1, "a key must be a word"),
    ],
)
def test_faults_name_their_line_and_fix(text, line, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert str(caught.value).startswith(f"c.yaml, line {line}: ")
    assert words in str(caught.value)


def chain(copies, links):
    rows = [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * copies)}]" for i in range(1, links)]
    return "\n".join(["a0: &a0 [x]", *rows])


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a: " + "[" * 5000, f"{limits.NESTING} levels"),
        (chain(copies=1, links=2000), f"{limits.NESTING} levels"),
        (chain(copies=9, links=12), f"{limits.VALUES:,} values"),
    ],
    ids=["brackets", "alias depth", "alias expansion"],
)
def test_limits(text, limit):
    with pytest.raises(InputError, match=limit):
        read(text)
