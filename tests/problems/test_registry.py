"""Names, suites, entries, shifts and rotations of the built-in problems."""

import dataclasses
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abcx import problems
from abcx.errors import InputError
from abcx.problems import ENTRY_KEYS, ProblemSpec, problem, suite
from abcx.problems.catalogue import CATALOGUE
from abcx.problems.names import PROBLEMS
from abcx.problems.transform import drawn_optimum, drawn_rotation

PAPERS = [name for paper in ("meabc", "ecabc", "gao-liu", "sharma-pant") for name in suite(paper)]
MOVABLE = [name for name, found in CATALOGUE.items() if not found.confined and "nois" not in name]


def resolve(**entry):
    return problems.resolve(entry, Path())


def test_suites_have_their_members():
    sizes = {row["name"]: len(suite(row["name"])) for row in problems.suite_listing()}
    assert sizes == {
        "meabc": 24,
        "ecabc": 20,
        "gao-liu": 28,
        "sharma-pant": 9,
        "cec2006": 24,
        "cec2010": 20,
        "cec2017": 29,
        "cec2022": 12,
        "bbob": 24,
    }
    assert [spec.dim for spec in resolve(name="gao-liu/f1")] == [30, 60, 100]
    assert [spec.dim for spec in resolve(name="gao-liu/f23")] == [100, 200, 300]


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_problem_survives_json_and_succeeds_at_its_optimum(name):
    member = PROBLEMS[name]
    for spec in resolve(name=name):
        stored = ProblemSpec(**json.loads(json.dumps(dataclasses.asdict(spec), allow_nan=False)))
        assert stored == spec
        p = problems.build(stored, Path())
        best = (
            drawn_optimum(p.lower, p.upper, 1)
            if member.shift is True
            else member.shift or member.best_point(p.dim)
        )
        assert ((p.lower <= best) & (best <= p.upper)).all()
        assert abs(p(best) - p.optimum) <= p.acceptable_error or "nois" in member.title.lower()


def test_cec2005_members_add_their_shift_and_bias():
    x = np.arange(10.0)
    o = np.array(
        [-39.3119, 58.8999, -46.3224, -74.6515, -16.7997, -80.5441, -10.5935, 24.9694, 89.8384, 9.1119]
    )
    assert problem("meabc/f13")(x) == pytest.approx(np.sum((x - o) ** 2) - 450)
    assert problem("meabc/f12")(x + 1) == pytest.approx(problem("ecabc/f13")(x))
    assert [problem(f"meabc/f{n}").optimum for n in range(12, 18)] == [390, -450, -330, -450, -180, -140]


def test_meyer_roth_succeeds_at_the_papers_threshold():
    p = problem("meabc/f20")
    assert p.optimum + p.acceptable_error == pytest.approx(1.91e-3, rel=1e-12)


def test_cec2010_is_registered():
    (spec,) = resolve(name="CEC2010/F4", dim="1,000")
    p = problems.build(spec, Path())
    assert (spec.category, p.name, p.dim, p.optimum, p.acceptable_error) == (
        "II",
        "cec2010/f4",
        1000,
        0,
        None,
    )
    assert len(p.groups) == 20


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" Rastrigin ", "rastrigin"),
        ("MeABC/F3", "meabc/f3"),
        ("cec2006/g6", "cec2006/g06"),
        ("Schwefel_1_2", "schwefel-1.2"),
    ],
)
def test_names_are_forgiving(typed, name):
    assert problem(typed).name == name


def test_text_means_the_same_as_numbers_and_empty_keys_mean_nothing():
    typed = resolve(name="sphere", dim=["1e1", "20"], bounds=["-1", "2"], shift="Yes", rotate=None, label="")
    assert typed == resolve(name="sphere", dim=[10, 20], bounds=[[-1, 2]], shift=True)


@pytest.mark.parametrize("name", MOVABLE)
def test_a_shifted_and_rotated_function_keeps_its_optimum_inside_the_box(name):
    p, plain = problem(name, 6, shift=True, rotate=True), problem(name, 6)
    place, x = drawn_optimum(p.lower, p.upper, 1), np.linspace(p.lower[0], p.upper[0], 6)
    assert ((p.lower < place) & (place < p.upper)).all()
    assert p(place) == pytest.approx(p.optimum, abs=1e-12)
    assert p(x) == pytest.approx(plain(drawn_rotation(6, 1) @ (x - place) + CATALOGUE[name].best_point(6)))
    assert min(map(p, np.random.default_rng(1).uniform(p.lower, p.upper, (100, 6)))) >= p.optimum


def test_rotation_alone_turns_about_the_optimum():
    x = np.linspace(-2, 3, 30)
    assert problem("rosenbrock", rotate=True)(np.ones(30)) == 0
    assert problem("sphere", rotate=True)(x) == pytest.approx(x @ x)
    assert problem("rastrigin", rotate=True)(x) != pytest.approx(problem("rastrigin")(x))


def test_instances_repeat_and_differ_and_leave_the_global_generator_alone():
    before = np.random.get_state()[1].copy()
    values = [problem("sphere", shift=True, instance=n)(np.zeros(30)) for n in (1, 1, 2)]
    assert values[0] == values[1] != values[2]
    assert (np.random.get_state()[1] == before).all()
    assert problem("sphere", shift=True, rotate=True, instance=2).name == "sphere-shifted-rotated-i2"


def test_noise_passes_through_a_shift():
    p = problem("noisy-quartic", shift=True)
    assert len({p(np.zeros(30)) for _ in range(5)}) == 5


def test_the_optimum_is_unknown_in_a_box_that_may_not_hold_it():
    assert problem("sphere", bounds=[-1, 5]).optimum == 0
    assert problem("sphere", bounds=[1, 5], shift=True).optimum == 0
    assert problem("sphere", bounds=[1, 5], optimum=30).acceptable_error == 1e-8
    for p in (problem("sphere", bounds=[1, 5]), problem("schwefel", bounds=[-900, 900])):
        assert (p.optimum, p.acceptable_error) == (None, None)


def test_only_a_tolerance_that_matters_enters_the_definition():
    assert resolve(name="cec2006/g06", equality_tolerance=1) == resolve(name="cec2006/g06")
    assert resolve(name="cec2006/g05", equality_tolerance=1) != resolve(name="cec2006/g05")


@pytest.mark.parametrize(
    ("entry", "key", "says"),
    [
        ({}, "name", "needs a `name`"),
        ({"name": "rastrign"}, "name", "Did you mean 'rastrigin'"),
        ({"name": "meabc/f21"}, "name", "meabc/f20"),
        ({"name": "mabc/f1"}, "name", "Did you mean 'meabc'"),
        ({"name": "meabc"}, "name", "is a suite"),
        ({"name": "g06"}, "name", "Write cec2006/g06"),
        ({"name": "model.py:cost"}, "name", "function: model.py:cost"),
        ({"name": "sphere", "dims": 3}, "dims", "Did you mean 'dim'"),
        ({"name": "sphere", "dim": 0}, "dim", "from 1 to 100,000"),
        ({"name": "sphere", "dim": "1e9"}, "dim", "from 1 to 100,000"),
        ({"name": "sphere", "dim": 2.5}, "dim", "whole number"),
        ({"name": "sphere", "dim": [3, 3]}, "dim", "twice"),
        ({"name": "rosenbrock", "dim": 1}, "dim", "2 or more"),
        ({"name": "beale", "dim": 3}, "dim", "has 2 variables"),
        ({"name": "cec2010/f1", "dim": 30}, "dim", "1000 variables only"),
        ({"name": "sphere", "dim": 5000, "rotate": True}, "dim", "2,000 at most"),
        ({"name": "sphere", "bounds": [5, -5]}, "bounds", r"Write \[-5, 5\]"),
        ({"name": "sphere", "bounds": [[0, 1]] * 2}, "bounds", "2 pairs, but there are 30"),
        ({"name": "gear-train", "bounds": [1, 9]}, "bounds", "has steps"),
        ({"name": "schwefel", "shift": True}, "shift", "schwefel cannot take `shift`"),
        ({"name": "michalewicz", "rotate": True}, "rotate", "outside its box"),
        ({"name": "beale", "shift": True}, "shift", "not scalable"),
        ({"name": "gao-liu/f24", "shift": False}, "shift", "by definition"),
        ({"name": "sphere", "instance": 2}, "instance", "has none"),
        ({"name": "sphere", "maximize": True}, "maximize", "its own `function`"),
        ({"name": "sphere", "acceptable_error": -1}, "acceptable_error", "0 or more"),
    ],
)
def test_a_bad_entry_is_refused_with_its_key(entry, key, says):
    with pytest.raises(InputError, match=says) as caught:
        resolve(**entry)
    assert caught.value.key == key


WORDS = st.sampled_from(
    ["1", "2", "-3", "0.5", "1e308", "-1e308", "true", "no", "", "x", "0,4", None, 2, 1.5]
)
VALUES = st.recursive(
    WORDS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=1), max_leaves=6
)
STARTS = [{"name": "sphere"}, {"name": "beale"}, {}, {"function": "math:fsum", "bounds": [[0, 3], [-1, 1]]}]


@settings(derandomize=True, deadline=None, database=None, max_examples=250)
@given(st.sampled_from(STARTS), st.dictionaries(st.sampled_from(ENTRY_KEYS), VALUES, max_size=2))
def test_any_entry_gives_specs_or_our_own_error(start, changes):
    try:
        specs = resolve(**start | changes)
    except InputError as error:
        assert error.key in ENTRY_KEYS
    else:
        assert specs
        assert all(problems.build(spec, Path()).dim == spec.dim for spec in specs)


@pytest.mark.parametrize("x", [[1, 2, 3], [[1, 2]], 1.0, ["a", "b"]])
def test_a_point_of_the_wrong_shape_is_refused(x):
    with pytest.raises(InputError, match="of 2 numbers"):
        problem("beale")(x)


def test_a_problem_can_be_pickled():
    p, x = problem("ackley", 5, shift=True), np.ones(5)
    assert p(x) == pickle.loads(pickle.dumps(p))(x)


def test_every_problem_and_suite_is_listed_and_described():
    for row in [*problems.listing(), *problems.suite_listing()]:
        assert problems.describe(row["name"].upper()).startswith(f"{row['name']}: {row['title']}\n")
    assert "4.214219955474 (maximum)" in problems.describe("sharma-pant/e2")
