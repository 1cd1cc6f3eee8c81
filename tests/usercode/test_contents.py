"""Edits to a live function that must be seen, and changes that must not be.

In a program, `<<a|b>>` is `a` before the edit and `b` after it. Each defines `f(x)`.
"""

# ruff: noqa: E501

import ctypes
import importlib
import re
import shutil
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

from abcx import digests
from abcx.usercode import Contents

IMPORTS = """
import abc, collections, contextlib, dataclasses, enum, functools, io, logging, math, operator, pathlib
import random, re, sys, threading, time, types, typing, weakref
import numba, numpy as np
"""
# fmt: off
EDITS = {
    "a constant": "f = lambda x: x + <<1|2>>",
    "a constant's type": "f = lambda x: x + <<1|1.0>>",
    "the sign of zero": "f = lambda x: math.copysign(x, <<0.0|-0.0>>)",
    "an operator": "f = lambda x: x <<+|->> 2",
    "a library's function": "f = lambda x: np.<<sin|cos>>(x)",
    "a library's function in a variable": "g = <<np.sin|np.cos>>\nf = lambda x: g(x)",
    "a built-in in a variable": "g = <<math.sin|math.cos>>\nf = lambda x: g(x)",
    "an indent": "def f(x):\n  if x:\n    x += 1\n<<    |  >>x += 2\n  return x",
    "what a try covers": "def f(x):\n  <<|g(); >>pass\n  try: <<g(); |>>h()\n  except E: pass",
    "the order of parameters": "def g(<<a, b|b, a>>): return <<a - b|b - a>>\nf = lambda x: g(a=x, b=1)",
    "a global": "K = <<1|2>>\nf = lambda x: K",
    "a global with underscores": "__k__ = <<1|2>>\nf = lambda x: __k__",
    "a global that it also sets": "K = <<1|2>>\ndef f(x):\n  global K\n  K = K or 5\n  return K",
    "a global in a comprehension": "K = <<1|2>>\nf = lambda x: [K for _ in range(2)]",
    "a global in an inner class": "K = <<1|2>>\ndef f(x):\n  class A: k = K\n  return A.k",
    "a helper's helper": "h = lambda: <<1|2>>\ng = lambda: h()\nf = lambda x: g()",
    "recursion": "g = lambda n: f(n - <<1|2>>)\nf = lambda x: x > 0 and g(x)",
    "a default": "def f(x, k=<<1|2>>): return k",
    "a keyword's default": "def f(x, *, k=<<1|2>>): return k",
    "a function as a default": "def f(x, g=lambda: <<1|2>>): return g()",
    "a closure": "f = (lambda k: lambda x: k)(<<1|2>>)",
    "two closures, swapped": "make = lambda k: lambda: k\na, b = map(make, <<(1, 2)|(2, 1)>>)\nf = lambda x: a() - b()",
    "a function's attribute": "def f(x): return f.k\nf.k = <<1|2>>",
    "a partial's argument": "f = functools.partial(pow, <<1|2>>)",
    "a partial's keyword": "f = functools.partial(pow, exp=<<1|2>>)",
    "the name of a partial's keyword": "f = functools.partial(lambda x, a=0, b=0: a, <<a|b>>=1)",
    "a decorator": "def d(g): return functools.wraps(g)(lambda x: g(x) + <<1|2>>)\nf = d(lambda x: x)",
    "under a decorator": "def d(g): return functools.wraps(g)(lambda x: g(x))\nf = d(lambda x: <<1|2>>)",
    "under a cache": "g = functools.cache(lambda: <<1|2>>)\nf = lambda x: g()",
    "under contextmanager": "@contextlib.contextmanager\ndef g(): yield <<1|2>>\nf = lambda x: g().__enter__()",
    "under singledispatch": "f = functools.singledispatch(lambda x: 0)\nf.register(float, lambda x: <<1|2>>)",
    "under vectorize": "f = np.vectorize(lambda x: <<1|2>>)",
    "an option of vectorize": "f = np.vectorize(lambda x: x, otypes=[<<int|float>>])",
    "a method": "class A:\n  def g(self, x): return <<1|2>>\nf = A().g",
    "another method": "class A:\n  g = lambda s, x: 1\n  h = lambda s, x: 2\nf = A().<<g|h>>",
    "a static method": "class A:\n  @staticmethod\n  def g(): return <<1|2>>\nf = lambda x: A.g()",
    "a static __call__": "class A:\n  __call__ = staticmethod(lambda x: <<1|2>>)\nf = A()",
    "a class method": "class A:\n  @classmethod\n  def g(cls): return <<1|2>>\nf = lambda x: A.g()",
    "a partial method": "class A:\n  g = functools.partialmethod(lambda s, k: k, <<1|2>>)\nf = lambda x: A().g()",
    "a property": "class A:\n  k = property(lambda s: <<1|2>>)\nf = lambda x: A().k",
    "a property's setter": "class A:\n  k = property(None, lambda s, v: <<1|2>>)\nf = lambda x: A()",
    "a cached property": "class A:\n  k = functools.cached_property(lambda s: <<1|2>>)\nf = lambda x: A().k",
    "a descriptor": "class D:\n  __get__ = lambda *_: <<1|2>>\nclass A: k = D()\nf = lambda x: A.k",
    "an inherited method": "class B:\n  g = lambda s, x: <<1|2>>\nclass A(B): pass\nf = A().g",
    "the order of bases": "class B: k = 1\nclass C: k = 2\nclass A(<<B, C|C, B>>): pass\nf = lambda x: A.k",
    "a metaclass": "class M(type): k = <<1|2>>\nclass A(metaclass=M): pass\nf = lambda x: A.k",
    "a class's attribute": "class A: _abc = <<1|2>>\nf = lambda x: A._abc",
    "an inner class": "class A:\n  class B: k = <<1|2>>\nf = lambda x: A.B.k",
    "an object's attribute": "class A:\n  def __init__(s, k): s.k = k\n  __call__ = lambda s, x: s.k\nf = A(<<1|2>>)",
    "an attribute that a method sets": "class A:\n  def set(s, k): s.k = k\n  __call__ = lambda s, x: s.k\nf = A()\nf.set(<<1|2>>)",
    "an attribute read by its name": "class A:\n  def set(s, k): s.k = k\n  __call__ = lambda s, x: getattr(s, 'k')\nf = A()\nf.set(<<1|2>>)",
    "a stage that a method advances": "class A:\n  n = 0\n  def next(s): s.n += 1\n  __call__ = lambda s, x: s.n\nf = A()\n<<|f.next()>>",
    "a container's own add": "class A(list): add = lambda s, x: s[0] + x\na = A([<<1|2>>])\nf = lambda x: a.add(x)",
    "a slot": "class A: __slots__ = 'kk'\na = A()\na.kk = <<1|2>>\nf = lambda x: a.kk",
    "an inherited slot": "class B: __slots__ = ['k']\nclass A(B): __slots__ = ()\na = A()\na.k = <<1|2>>\nf = lambda x: a.k",
    "a dataclass's field": "@dataclasses.dataclass(slots=True)\nclass A: k: int\na = A(<<1|2>>)\nf = lambda x: a.k",
    "a dataclass's factory": "@dataclasses.dataclass\nclass A: k: int = dataclasses.field(default_factory=lambda: <<1|2>>)\nf = lambda x: A().k",
    "a made dataclass": "A = dataclasses.make_dataclass('A', [('k', int, <<1|2>>)])\nf = lambda x: A().k",
    "a named tuple's fields": "a = collections.namedtuple('A', <<'j k'|'k j'>>)(1, 2)\nf = lambda x: a.k",
    "an enum's value": "class E(enum.Enum): A = <<1|2>>\nf = lambda x: E.A.value",
    "a subclass of float": "class A(float): pass\na = A(<<1|2>>)\nf = lambda x: a",
    "a subclass of dict": "class A(dict): g = lambda s: <<1|2>>\na = A()\nf = lambda x: a.g()",
    "a namespace": "a = types.SimpleNamespace(k=<<1|2>>)\nf = lambda x: a.k",
    "a namespace with a lock": "a = types.SimpleNamespace(k=<<1|2>>, lock=threading.Lock())\nf = lambda x: a.k",
    "a thread's own value": "a = threading.local()\na.k = <<1|2>>\nf = lambda x: a.k",
    "a weak reference": "class A: k = <<1|2>>\na = weakref.ref(A)\nf = lambda x: a().k",
    "a dictionary's key": "D = {<<(0, 1)|(1, 0)>>: 5}\nf = lambda x: D.get((0, 1))",
    "a dictionary's order": "D = {<<'a': 1, 'b': 2|'b': 2, 'a': 1>>}\nf = lambda x: [*D.values()][0]",
    "a dictionary that it writes to": "D = {'k': <<1|2>>}\ndef f(x):\n  D['x'] = x\n  return D['k']",
    "a setting beside a cache": "D = {'k': <<1|2>>}\ndef f(x):\n  if x not in D: D[x] = D['k']\n  return D[x]",
    "a list that it adds to and reads": "L = [<<1|2>>]\ndef f(x):\n  L.append(x)\n  return L[0]",
    "a list under two names": "L = M = [<<1|2>>]\ndef f(x):\n  L.append(x)\n  return M[0]",
    "a default factory": "D = collections.defaultdict(lambda: <<1|2>>)\nf = lambda x: D[0]",
    "a read-only mapping": "D = types.MappingProxyType({'k': <<1|2>>})\nf = lambda x: D['k']",
    "a set": "S = {'a', <<'b'|'c'>>}\nf = lambda x: 'b' in S",
    "a dictionary's values": "V = {'k': <<1|2>>}.values()\nf = lambda x: sum(V)",
    "a compiled formula": "C = compile('x + <<1|2>>', '', 'eval')\nf = lambda x: eval(C)",
    "an object in a long list": "L = [types.SimpleNamespace(k=k) for k in range(200)]\nL[150].k = <<1|2>>\nf = lambda x: L",
    "a deque": "Q = collections.deque([<<1|2>>])\nf = lambda x: Q[0]",
    "a list for a tuple": "L = <<[1]|(1,)>>\nf = lambda x: L == [1]",
    "a long list": "L = [0.5] * 5000 + [<<1|2>>]\nf = lambda x: L[-1]",
    "a function in a long list": "L = [0] * 500 + [lambda: <<1|2>>]\nf = lambda x: L[-1]()",
    "the middle of an array": "A = np.zeros(5000)\nA[2500] = <<1|1 + 1e-15>>\nf = lambda x: A.sum()",
    "an array's shape": "A = np.zeros(<<(2, 3)|(3, 2)>>)\nf = lambda x: len(A)",
    "an array's type": "A = np.zeros(2, <<int|float>>)\nf = lambda x: A",
    "an array's mask": "A = np.ma.array([1, 2], mask=<<[0, 1]|[1, 0]>>)\nf = lambda x: A.sum()",
    "an array of functions": "A = np.array([lambda: <<1|2>>])\nf = lambda x: A[0]()",
    "an array's bound method": "f = np.array([<<1|2>>]).dot",
    "a polynomial": "f = np.poly1d([<<1|2>>, 0])",
    "a spline": "import scipy.interpolate\nf = scipy.interpolate.CubicSpline([0, 1, 2], [0, <<1|2>>, 0])",
    "a distribution": "import scipy.stats\nf = scipy.stats.norm(<<1|2>>).pdf",
    "a data frame": "import pandas\nT = pandas.DataFrame({'k': [<<1|2>>]})\nf = lambda x: T.k[0]",
    "a path": "P = pathlib.Path(<<'a'|'b'>>)\nf = lambda x: len(P.name)",
    "a pattern": "P = re.compile(<<'a'|'b'>>)\nf = lambda x: bool(P.match('a'))",
    "an item getter": "f = operator.itemgetter(<<0|1>>)",
    "a Numba function": "g = numba.njit(lambda: <<1|2>>)\nf = lambda x: g()",
    "a Numba function's global": "K = <<1|2>>\nf = numba.njit(lambda x: K)",
    "a Numba function's option": "f = numba.njit(lambda x: x, fastmath=<<False|True>>)",
    "a Numba ufunc": "f = numba.vectorize(lambda x: <<1|2>>)",
    "a Numba class": "@numba.experimental.jitclass([])\nclass A:\n  def __init__(s): pass\n  def g(s): return <<1|2>>\nf = lambda x: A().g()",
    "a built-in problem": "import abcx\nP = abcx.problem(<<'sphere'|'rastrigin'>>, dim=2)\nf = lambda x: P(x)",
    "a module's function": "import helper\nf = lambda x: helper.g()\n---\ng = lambda: <<1|2>>",
    "a module's attribute, set later": "import helper\nhelper.K = <<1|2>>\nf = lambda x: helper.g()\n---\ng = lambda: K",
    "a module, passed on": "import helper\ng = lambda m: m.K\nf = lambda x: g(helper)\n---\nK = <<1|2>>",
    "a module's member, by a made name": "import helper\nf = lambda x: getattr(helper, f'K{x}')\n---\nK1 = <<1|2>>",
    "a module's __getattr__": "import helper\nf = lambda x: helper.K\n---\n__getattr__ = lambda name: {'K': <<1|2>>}.get(name)",
    "an import inside": "def f(x):\n  import helper\n  return helper.K\n---\nK = <<1|2>>",
    "a from-import inside": "def f(x):\n  from helper import g\n  return g()\n---\ng = lambda: <<1|2>>",
    "an import inside, of a changed value": "import helper\nhelper.K = <<1|2>>\ndef f(x):\n  from helper import K\n  return K\n---\n",
    "an import by its name": "import importlib\nf = lambda x: importlib.import_module('helper').K\n---\nK = <<1|2>>",
    "an open file's text": "pathlib.Path('d').write_text(<<'1'|'2'>>)\nF = open('d')\nf = lambda x: F.read()",
}
NO_EDITS = {
    "comments and layout": "def f(x):<<|\n\n  # why>>\n  return (x +<<|\n     >> 1)",
    "a docstring": "def f(x):\n  <<|'Why.'>>\n  if x: return None\n  return 2",
    "a class's docstring": "class A:\n  <<|'Why.'>>\n  k = 1\nf = lambda x: A.k",
    "annotations": "def f(x<<|: float>>)<<| -> float>>: return x",
    "a local's name": "def f(x):\n  <<a|b>> = x + 1\n  return <<a|b>>",
    "a number's spelling": "f = lambda x: <<1000.0|1e3>>",
    "an unused global": "K = <<1|2>>\nf = lambda x: x.K",
    "an unused function": "g = lambda: <<1|2>>\nf = lambda x: x",
    "an import in the same cell": "<<|import math>>\nf = lambda x: math.sin(x)",
    "an unused member of a module": "import helper\nf = lambda x: helper.K\n---\nK, J = 1, <<1|2>>",
    "a comment in a module imported inside": "def f(x):\n  import helper\n  return helper.K\n---\nK = 1<<| # why>>",
    "an array's layout": "A = np.array([[1, 2], [3, 4]], order=<<'C'|'F'>>)\nf = lambda x: A[0, 1]",
    "a set's order": "S = {<<0, 8|8, 0>>}\nf = lambda x: x in S",
}
# Each is the same before and after it has been called.
STATEFUL = {
    "a lock": "L = threading.Lock()\ndef f(x):\n  with L: return x",
    "other locks": "L = threading.RLock(), threading.Event(), threading.Semaphore()\nf = lambda x: len(L)",
    "a logger": "L = logging.getLogger('model')\nf = lambda x: L.debug('%s', x)",
    "an open log": "F = open('log', 'a')\nf = lambda x: print(x, file=F)",
    "a log that it opens": "def f(x):\n  with open('log', 'a') as file: file.write('.')",
    "a log in memory": "F = io.StringIO()\nf = lambda x: F.write('.')",
    "standard error": "F = sys.stderr\nf = lambda x: F.flush()",
    "a count": "n = 0\ndef f(x):\n  global n\n  n += 1",
    "a count that it shows": "n = 0\ndef f(x):\n  global n\n  n += 1\n  if n % 100 == 0: print(n)",
    "a count in a closure": "def make(n):\n  def f(x):\n    nonlocal n\n    n += 1\n  return f\nf = make(0)",
    "a count in a list": "N = [0]\ndef f(x): N[0] += 1",
    "a count on the function": "def f(x): f.calls += 1\nf.calls = 0",
    "a history": "H = []\ndef f(x): H.append(x)",
    "an object's records": "class A:\n  def __init__(s): s.n, s.seen, s.lock = 0, [], threading.Lock()\n  def __call__(s, x):\n    s.n += 1\n    s.seen.append(x)\n    s.last = x\nf = A()",
    "a cache": "C = {}\ndef f(x):\n  if (x,) not in C: C[x,] = x\n  return C[x,]",
    "a large cache": "C = {}\ndef f(x):\n  for n in range(200):\n    if C.get((x, n)) is None: C[x, n] = n",
    "an object's cache": "class A:\n  def __init__(s): s.known = {}\n  def __call__(s, x):\n    try: return s.known[x]\n    except KeyError: s.known[x] = 1\nf = A()",
    "flags": "E = enum.IntFlag('E', 'A B')\nf = lambda x: E.A | E.B",
    "lru_cache": "g = functools.lru_cache(lambda x: x)\nf = lambda x: g(x)",
    "a cached property": "class A:\n  k = functools.cached_property(lambda s: 1)\na = A()\nf = lambda x: a.k",
    "singledispatch": "f = functools.singledispatch(lambda x: 0)",
    "vectorize": "f = np.vectorize(lambda x: x, otypes=[float])",
    "a Numba function": "f = numba.njit(lambda x: x)",
    "an abstract class": "class B(abc.ABC): pass\nclass A(B): pass\nf = lambda x: isinstance(A(), B)",
    "a dataclass": "@dataclasses.dataclass\nclass A: k: list[int]\na = A([1])\nf = lambda x: a.k",
    "generators": "a = types.SimpleNamespace(g=np.random.default_rng(), r=random.Random())\nf = lambda x: a.g.random() + a.r.random()",
    "a distribution": "import scipy.stats\nD = scipy.stats.norm()\nf = lambda x: D.rvs()",
    "an import inside": "def f(x):\n  import helper, colorsys\n  return helper.K\n---\nK = 1",
}
DOUBTFUL = {
    "a data file": "f = lambda x: np.loadtxt('data')",
    "a file that it reads": "f = lambda x: sum(map(float, open('data')))",
    "a program": "import subprocess\nf = lambda x: subprocess.run('solver')",
    "the environment": "import os\nf = lambda x: os.environ['K']",
    "a reader under another name": "from numpy import loadtxt as table\nf = lambda x: table('data')",
    "a program by a bare name": "from subprocess import run\nf = lambda x: run('solver')",
    "a file that it reads beside a log": "f = lambda x: print(next(open('data')), file=open('log', 'a'))",
    "the command line": "f = lambda x: sys.argv[1]",
    "a table that it also fills": "T = {(0, 1): 5}\ndef f(x):\n  T[x,] = 1\n  return T.get((0, 1))",
    "a cached property that was set": "class A:\n  k = functools.cached_property(lambda s: 1)\na = A()\na.k = 2\nf = lambda x: a.k",
    "a formula": "f = lambda x: eval('K')",
    "a generator function's state": "G = (k for k in range(9))\nf = lambda x: next(G)",
    "a database": "import sqlite3\nD = sqlite3.connect(':memory:')\nf = lambda x: D.execute('select 1')",
    "an import that fails": "def f(x): import helper\n---\nraise SystemExit",
}
# fmt: on


def cases(table):
    return pytest.mark.parametrize("program", table.values(), ids=table)


@pytest.fixture
def session(tmp_path, monkeypatch):
    """Runs a program as a new notebook would, and gives its f. What follows `---` is helper.py."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    scopes = []

    def run(program, edited=False):
        cell, _, helper = re.sub(r"(?s)<<(.*?)\|(.*?)>>", r"\2" if edited else r"\1", program).partition(
            "\n---\n"
        )
        (tmp_path / "helper.py").write_text(helper)
        sys.modules.pop("helper", None)
        importlib.invalidate_caches()
        scopes.append(scope := {"__name__": "__main__"})
        exec(IMPORTS, scope)
        exec(compile("\n" * len(scopes) + cell, f"cell-{len(scopes)}", "exec"), scope)
        return scope["f"]

    yield run
    sys.modules.pop("helper", None)
    for file in (scope["F"] for scope in scopes if scope.get("F", sys.stderr) is not sys.stderr):
        file.close()


def fingerprint(function):
    return Contents({"f": function}).fingerprint()


@cases(EDITS)
def test_an_edit_is_seen_and_a_new_session_is_not(session, program):
    first, again, edited = (fingerprint(session(program, edited)) for edited in (False, False, True))
    assert digests.agree(first, again)
    assert not digests.agree(first, edited)


@cases(NO_EDITS)
def test_what_cannot_change_a_value_is_no_edit(session, program):
    assert digests.agree(fingerprint(session(program)), fingerprint(session(program, edited=True)))


@cases(STATEFUL)
def test_what_a_function_keeps_for_itself_is_no_edit_and_no_doubt(session, program):
    before = Contents({"f": (function := session(program))})
    function(0.5)
    assert (
        Contents({"f": function}).digests() == before.digests() == Contents({"f": session(program)}).digests()
    )
    assert before.doubts == []


@cases(DOUBTFUL)
def test_what_no_digest_can_cover_is_a_doubt(session, program):
    assert Contents({"f": session(program)}).doubts


def test_a_module_that_is_imported_inside_counts_as_it_is_on_the_disk(session, tmp_path):
    function = session("def f(x):\n  import helper\n  return helper.K\n---\nK = 1")
    before = fingerprint(function)
    (tmp_path / "helper.py").write_text("K = 2")  # which a worker would read
    assert not digests.agree(before, fingerprint(function))


@pytest.mark.skipif(sys.platform == "win32", reason="a loaded library cannot be written to")
def test_a_c_library_counts_by_its_file(tmp_path):
    file = Path(shutil.copy(np.random._sfc64.__file__, tmp_path))
    library = ctypes.CDLL(str(file))
    before = fingerprint(lambda x: library)
    assert digests.agree(before, fingerprint(lambda x: library))
    with file.open("ab") as rebuilt:
        rebuilt.write(b"0")
    assert not digests.agree(before, fingerprint(lambda x: library))


class Node:
    def __init__(self, inner):
        self.inner = inner


class Proxy:
    def __getattribute__(self, name):
        raise RuntimeError("not connected")


def test_awkward_objects_neither_raise_nor_hide_their_neighbours():
    chain = ring = Node(None)
    ring.inner = ring
    for _ in range(3000):
        chain = Node(chain)
    args = (Proxy(), threading.Lock(), ring, chain, 10**5000, np.dtype(float))
    found = [Contents({"args": (*args, n)}).digests() for n in (1, 2)]
    assert [name for name in found[0] if found[0][name] != found[1][name]] == ["args[6]"]


def test_what_cannot_be_read_never_passes_for_unchanged():
    proxy = Proxy()
    assert not digests.agree(fingerprint(lambda x: proxy), fingerprint(lambda x: proxy))
