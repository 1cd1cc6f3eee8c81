"""What a process that only calls an objective needs."""

import importlib
import subprocess
import sys

import pytest

from abcx import usercode

CALL = """
import pickle, sys
from abcx import usercode
cost = pickle.load(sys.stdin.buffer)
usercode.Generators({"cost": cost}).state
print(cost(2), [name for name in sys.modules if name.startswith(("numba", "abcx.engine"))])
"""
CACHED = """
import ctypes, functools, threading
LOAD, HELD = 1, {held}
@functools.cache
def cost(n): return (HELD is cost) if n == 0 else LOAD + cost(n - 1)
"""
NUMBA_COMES_LATER = """
import numpy as np
from abcx import usercode
generators = usercode.Generators({})
generators.seed(np.random.SeedSequence(1))
import numba
draw = numba.njit(lambda: np.random.random())
first = draw()
generators.seed(np.random.SeedSequence(1))
print(first == draw() != draw())
"""


def output_of(program, given=b""):
    done = subprocess.run([sys.executable, "-c", program], input=given, capture_output=True, check=True)
    return done.stdout.decode().strip()


def test_a_files_function_runs_in_a_process_that_has_neither_the_file_nor_numba(tmp_path):
    (tmp_path / "far_helper.py").write_text("def triple(x): return 3 * x")
    (tmp_path / "far.py").write_text("import far_helper\ncost = lambda x: far_helper.triple(x) + 1")
    pickled = usercode.pickle_by_value(usercode.load("far.py:cost", tmp_path))
    assert output_of(CALL, pickled) == "7 []"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("held", "expected"), [("None", 10), ("threading.Lock()", 2), ("ctypes.pythonapi", 2)]
)
def test_a_cached_function_keeps_its_globals_or_else_goes_by_name(tmp_path, monkeypatch, held, expected):
    (tmp_path / "memoised_model.py").write_text(CACHED.format(held=held))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    model = importlib.import_module("memoised_model")
    model.LOAD = 5
    try:
        assert output_of(CALL, usercode.pickle_by_value(model.cost)) == f"{expected} []"
    finally:
        del sys.modules["memoised_model"]


@pytest.mark.slow
def test_numbas_generators_are_seeded_though_numba_is_imported_later():
    assert output_of(NUMBA_COMES_LATER) == "True"
