"""Users' own problems: boxes, Python and Numba functions, constraints, and entries in a config."""

import math
from fractions import Fraction

import numba
import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from abcx.errors import InputError
from abcx.problems import build, from_callable, resolve

BOX = [(-5, 5), (0, 1)]


def total(x):
    return x[0] + x[1]


def is_compiled(p):
    return not hasattr(p._instance(), "callback")


def test_args_bounds_and_the_users_sign():
    p = from_callable(lambda x, a, b: a * x[0] + b, Bounds([-1, 0], 2), args=(2, 3), maximize=True, optimum=7)
    assert (p([1, 0]), p.optimum, p.maximize, p.constrained) == (5, 7, True, False)
    assert (p.lower.tolist(), p.upper.tolist()) == ([-1, 0], [2, 2])


def test_both_bounds_are_drawn_onto_the_grid():
    bounds = [(0.5, 3.7), (0, 1), (0, 0.3), (0, 1), (1, 10)]
    p = from_callable(total, bounds, integrality=np.array([1, 0, 0, 0, 1]), steps=[0, 0.4, 0.1, None, 2])
    assert [p.lower.tolist(), p.upper.tolist()] == [[1, 0, 0, 0, 1], [3, 0.8, 0.3, 1, 9]]
    assert p.steps.tolist() == [1, 0.4, 0.1, 0, 2]


@pytest.mark.parametrize(
    ("changes", "says"),
    [
        ({"bounds": (-5, 5)}, "how many variables"),
        ({"bounds": []}, "1 to 100,000 pairs"),
        ({"bounds": [(0, 1, 2)]}, r"\[low, high\] pairs"),
        ({"bounds": [(0, None)]}, "finite number"),
        ({"bounds": Bounds([0, 0])}, "finite number"),
        ({"bounds": [(-1e308, 1e308)]}, "too far apart"),
        ({"bounds": [(0.2, 0.8)], "integrality": True}, "holds none"),
        ({"integrality": [True] * 3}, "3 values, but there are 2"),
        ({"integrality": True, "steps": 0.5}, "step cannot be 0.5"),
        ({"steps": -1}, "must be positive"),
        ({"steps": 2}, "wider than its bounds"),
        ({"acceptable_error": 1}, "Give `optimum` too"),
        ({"constraints": 3}, r"g\(x\) <= 0"),
        ({"constraints": {"type": "less", "fun": total}}, "'ineq' or 'eq'"),
        ({"bounds": ([20, 1], [30, 5])}, r"reversed.*Bounds\(lows, highs\)"),
        ({"bounds": (np.zeros(3), np.ones(3))}, r"Bounds\(lows, highs\)"),
        ({"bounds": (np.zeros(2), np.ones(2))}, r"Bounds\(lows, highs\)"),
        ({"function": 3}, "takes a function"),
    ],
)
def test_bad_input_is_refused(changes, says):
    with pytest.raises(InputError, match=says):
        from_callable(**{"function": total, "bounds": BOX, **changes})


@pytest.mark.parametrize("holder", [lambda v: v, lambda v: [v], lambda v: (v,), lambda v: np.full((1, 1), v)])
@pytest.mark.parametrize("number", [2, np.float32(2), np.int64(2), np.array(2.0), Fraction(2)])
def test_anything_that_holds_one_real_number_will_do(number, holder):
    value = holder(number)
    assert from_callable(lambda x: value, BOX)([0, 0]) == 2


@pytest.mark.parametrize(
    ("value", "says"),
    [
        ("1.5", "the text '1.5'"),
        (np.str_("1.5"), "the text"),
        (None, "`return` missing"),
        (np.ones(2), r"shape \(2,\)"),
        (np.ones(0), r"shape \(0,\)"),
        (np.array(["1"]), r"shape \(1,\)"),
        (np.array([1j]), "complex"),
        ([1.0, 2.0], "the list"),
        (np.complex128(1j), "complex"),
    ],
)
def test_an_objective_that_returns_no_number_is_named(value, says):
    def cost(x):
        return value

    with pytest.raises(InputError, match=f"cost returned .*{says}"):
        from_callable(cost, BOX)([0, 0])


@pytest.mark.parametrize("value", [True, np.array([True, False]), None, "0", [1, [2]]])
def test_a_constraint_that_returns_no_numbers_is_named(value):
    with pytest.raises(InputError, match="the constraint <lambda> returned"):
        from_callable(total, BOX, constraints=lambda x: value).violation([0, 0])


@pytest.mark.slow
@pytest.mark.parametrize("compile_", [lambda f: f, numba.njit], ids=["python", "numba"])
def test_constraints_add_up_and_each_function_gets_its_own_point(compile_):
    def vandal(x):
        value = x[0] - 1
        x[0] = x[1] = 99.0
        return value

    p = from_callable(
        compile_(vandal),
        BOX,
        constraints=[compile_(vandal), compile_(lambda x: x), compile_(lambda x: (x[1], -x[1]))],
        equalities=compile_(lambda x: x[0] - 4),
        equality_tolerance=0.25,
    )
    assert is_compiled(p) == (compile_ is numba.njit)
    assert p._instance().answer(np.array([3, -0.5]))[:2] == (2, 2 + 3 + 0.5 + 0.75)
    assert p.violation([math.nan, 0]) == math.inf
    x = np.array([3.0, 0.0])
    p._instance().value(x)
    assert x.tolist() == [3, 0]


def test_scipys_constraint_objects():
    constraints = [
        LinearConstraint([[1, 1], [1, -1]], [-np.inf, 1], [2, 1]),
        NonlinearConstraint(total, 5, 6),
    ]
    p = from_callable(total, BOX, constraints=constraints, equality_tolerance=0)
    assert p.violation([3, 0]) == 1 + 2 + 2


def test_a_compiled_objective_takes_args_and_raises_through_the_kernel():
    @numba.njit
    def cost(x, weights, divisor):
        return x[0] * weights[1] / (x[1] + divisor)

    for weight in (2.0, 3.0):
        p = from_callable(cost, BOX, args=(np.array([0, weight]), 1))
        assert is_compiled(p)
        assert p([4, 1]) == 2 * weight
    with pytest.raises(ZeroDivisionError):
        p([4, -1])


def test_a_compiled_objective_falls_back_to_python_where_it_must():
    assert from_callable(numba.njit(total), BOX, constraints=total).violation([1, 1]) == 2
    with pytest.raises(InputError, match="returned an array"):
        from_callable(numba.njit(lambda x: x), BOX)([0, 0])


def test_an_entry_builds_the_problem_that_it_describes(tmp_path):
    (tmp_path / "model.py").write_text(
        "def cost(x): return x.sum()\ndef g(x): return x - 1\ndef h(x): return x[0]\n"
    )
    entry = {"function": "model.py:cost", "bounds": ["0", "2.5"], "dim": ["2", "3"], "integers": "yes"}
    entry |= {"constraints": "model.py:g", "equalities": ["model.py:h"], "equality_tolerance": "0.5"}
    specs = resolve(entry | {"maximize": "true", "optimum": "3", "acceptable_error": "1e-3"}, tmp_path)
    assert [(spec.label, spec.dim, spec.constrained) for spec in specs] == [
        ("cost", 2, True),
        ("cost", 3, True),
    ]
    p = build(specs[1], tmp_path)
    assert (p([2, 2, 0]), p.violation([2, 2, 0]), p.maximize, p.optimum) == (4, 3.5, True, 3)
    assert (p.upper.tolist(), p.steps.tolist()) == ([2] * 3, [1] * 3)


@pytest.mark.parametrize(
    ("changes", "key", "says"),
    [
        ({"bounds": None}, "function", "needs `bounds`"),
        ({"function": "absent.py:cost"}, "function", "no file"),
        ({"function": "model.py:SIZE"}, "function", "Name a function"),
        ({"constraints": "model.py:cots"}, "constraints", "Did you mean 'cost'"),
        ({"integers": ["0", "1"]}, "integers", r"as in \[true, false\]"),
        ({"shift": "true"}, "shift", "built-in problems"),
        ({"dim": "3"}, "bounds", "2 pairs, but there are 3"),
    ],
)
def test_a_bad_entry_is_refused_with_its_key(tmp_path, changes, key, says):
    (tmp_path / "model.py").write_text("SIZE = 2\ndef cost(x): return 0\n")
    with pytest.raises(InputError, match=says) as caught:
        resolve({"function": "model.py:cost", "bounds": BOX, **changes}, tmp_path)
    assert caught.value.key == key


@pytest.mark.slow
def test_editing_a_neighbour_of_a_cached_numba_function_changes_the_result(tmp_path):
    (tmp_path / "cached_model.py").write_text(
        "import numba\nfrom cached_part import part\n@numba.njit(cache=True)\ndef cost(x): return part(x)\n"
    )
    definitions = []
    for factor in (2, 3):
        part = f"import numba\n@numba.njit\ndef part(x): return {factor} * x[0]\n"
        (tmp_path / "cached_part.py").write_text(part)
        (spec,) = resolve({"function": "cached_model.py:cost", "bounds": BOX}, tmp_path)
        p = build(spec, tmp_path)
        assert is_compiled(p)
        assert p([1, 0]) == factor
        definitions.append(spec.definition)
    assert definitions[0] != definitions[1]
