"""A run seeds every generator that the user's code can reach, and a journal can put each back."""

# ruff: noqa: E501

import json

import numpy as np
import pytest

from abcx.usercode import Generators

IMPORTS = "import collections, dataclasses, functools, random, threading, types, numpy as np\n"
NEW = "np.random.default_rng()"
HOLDERS = [
    f"g = {NEW}\nf = lambda: g.random()",
    f"a = types.SimpleNamespace(g={NEW})\nf = lambda: a.g.random()",
    f"a = types.SimpleNamespace(b=types.SimpleNamespace(g={NEW}, k=threading.Lock()))\nf = lambda: a.b.g.random()",
    f"a = collections.deque([{NEW}])\nf = lambda: a[0].random()",
    f"a = [0] * 500 + [{NEW}]\nf = lambda: a[-1].random()",
    f"a = {{{NEW}}}\nf = lambda: min(g.random() for g in a)",
    f"a = np.array([{NEW}])\nf = lambda: a[0].random()",
    f"a = threading.local()\na.g = {NEW}\nf = lambda: a.g.random()",
    f"class B: __slots__ = ['g']\nclass A(B): __slots__ = ()\na = A()\na.g = {NEW}\nf = lambda: a.g.random()",
    f"g = {NEW}\nclass A:\n  @staticmethod\n  def draw(): return g.random()\nf = lambda: A.draw()",
    f"g = {NEW}\ndef f():\n  global g\n  g = g or {NEW}\n  return g.random()",
    f"def f(): return f.g.random()\nf.g = {NEW}",
    f"def noise(g):\n  while True: yield g.random()\na = noise({NEW})\nf = lambda: next(a)",
    f"f = functools.partial({NEW}.normal, 0)",
    "f = random.Random().random",
    "class R(random.Random): pass\ng = R()\nf = lambda: g.gauss(0, 1)",
    "a = types.SimpleNamespace(g=np.random.RandomState(np.random.PCG64()))\nf = lambda: a.g.normal()",
    "bits = np.random.Philox()\nf = lambda: np.random.Generator(bits).random()",
    f"import scipy.stats\na = scipy.stats.norm()\na.random_state = {NEW}\nf = lambda: a.rvs()",
]


def made(program):
    exec(IMPORTS + program, scope := {"__name__": "__main__"})
    return scope["f"]


def draws(function, *runs):
    generators, found = Generators({"f": function}), []
    for run in runs:
        generators.seed(np.random.SeedSequence(run))
        found.append(function())
    return found


@pytest.mark.parametrize("program", HOLDERS)
def test_a_run_draws_the_same_whatever_ran_before(program):
    first, second = draws(function := made(program), 1, 2)
    assert [second] == draws(made(program), 2) != [first]

    generators = Generators({"f": function})
    state, following = json.dumps(generators.state), function()
    generators.state = json.loads(state)
    assert function() == following


def test_a_generator_in_a_new_kind_of_holder_moves_no_other_generators_seed():
    plain = f"a, g = None, {NEW}\nf = lambda: (bool(a), g.random(), np.random.random())[1:]"
    held = plain.replace("None", f"types.SimpleNamespace(g={NEW}, shared=np.random.mtrand._rand)")
    assert draws(made(plain), 1) == draws(made(held), 1)
