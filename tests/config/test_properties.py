"""Any config, --set or --param gives a plan, or one of our own errors with its place."""

from decimal import Decimal

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from abcx.config.loading import KEYS, load_plan
from abcx.config.nodes import Node
from abcx.config.ranges import values
from abcx.config.sweep import load_sweep
from abcx.config.yaml.reader import parse
from abcx.errors import InputError
from abcx.problems import ENTRY_KEYS

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)

SMALL = {"variants": ["meabc", "abc"], "problems": ["sphere"]}
TEXT = """\
name: study
variants:
  - &first {name: meabc, pr: 0.4}
  - <<: *first
    label: "other"
params: {food_sources: 25, limit: 1,500}
problems: [meabc/e1, {name: rastrigin, dim: [3, 6], bounds: [-1, 1], budget: 3e5}]
checkpoints: [120,000]  # one
"""
SETTINGS = ["pr", "limit", "food_sources", "move", "scout", "local_search", "constraint_rule", "penalty"]
WORDS = [
    "abc",
    "meabc",
    "sphere",
    "cec2006/g03",
    "gbest",
    "none",
    "auto",
    "0,4",
    "2e5",
    "1e999",
    "",
    "x.py:f",
]
PIECES = [*"[]{},:-&*!|>'\"#%@\t\n\r\\ ?<=.0e", "<<", ": ", "\n  ", "---", "\\U", "\\x", "é", "\0", "9" * 30]

scalars = st.one_of(
    st.sampled_from(WORDS), st.integers(-2, 40), st.integers(), st.floats(), st.booleans(), st.none()
)
anything = st.recursive(
    scalars,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "a"]), inner),
    max_leaves=6,
)


def some(keys):
    return st.dictionaries(st.sampled_from(sorted(keys)), anything, min_size=1, max_size=2)


configs = st.one_of(
    some(KEYS).map(lambda keys: SMALL | keys),
    some([*SETTINGS, "label"]).map(lambda keys: SMALL | {"variants": [{"name": "meabc"} | keys]}),
    some(SETTINGS).map(lambda keys: SMALL | {"params": keys}),
    some([*ENTRY_KEYS, "budget"]).map(lambda keys: SMALL | {"problems": [{"name": "sphere"} | keys]}),
)
assignments = st.builds(
    "{}{}={}".format,
    st.sampled_from(["", "", "abc.", "."]),
    st.sampled_from([*SETTINGS, "runs", "checkpoints", "name", ""]),
    st.lists(st.sampled_from([*WORDS, *"0125.,:-[]' e", "0.1", "null", "1e-320"]), max_size=6).map("".join),
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "c.yaml"


def check(load, place):
    try:
        plan = load()
    except InputError as error:
        assert str(error).startswith(place)
    else:
        assert plan.total_runs > 0
        assert len({entrant.label for entrant in plan.entrants}) == len(plan.entrants)
        assert all(count <= case.budget for case in plan.cases for count in case.checkpoints)


@seeded
@given(data=st.binary(max_size=40))
def test_any_bytes(path, data):
    path.write_bytes(data)
    check(lambda: load_plan(path), f"{path}, line ")


@seeded
@given(edits=st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 4), st.sampled_from(PIECES))))
def test_any_slips_of_the_hand(path, edits):
    text = TEXT
    for start, length, piece in edits[:3]:
        text = text[:start] + piece + text[start + length :]
    path.write_bytes(text.encode())
    check(lambda: load_plan(path), f"{path}, line ")


@seeded
@given(config=configs)
def test_any_value_under_any_key(path, config):
    check(lambda: load_plan(config), "config")
    path.write_text(yaml.safe_dump(config))
    check(lambda: load_plan(path), f"{path}, line ")


@seeded
@given(value=anything, flow=st.booleans())
def test_the_reader_sees_the_structure_that_pyyaml_sees(value, flow):
    text = yaml.safe_dump({"key": value}, default_flow_style=flow).replace("null", "nothing")
    assert parse(text, "c").plain() == yaml.load(text, yaml.BaseLoader)


@seeded
@given(text=assignments | st.text(max_size=12))
def test_any_set_or_param(text):
    check(lambda: load_plan(SMALL, settings=[text]), ("--set ", "config"))
    check(lambda: load_sweep(SMALL, [text]), "--param ")


@seeded
@given(st.decimals(-99, 99, places=2), st.decimals("0.001", 9, places=3), st.integers(1, 30))
def test_a_range_is_exact_and_includes_both_ends(low, step, count):
    texts = values(Node(f"{low}:{low + count * step}:{step}", "--param", "x"))
    assert list(map(Decimal, texts)) == [low + i * step for i in range(count + 1)]
