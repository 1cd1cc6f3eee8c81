"""What a process that only calls an objective needs."""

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
def test_numbas_generators_are_seeded_though_numba_is_imported_later():
    assert output_of(NUMBA_COMES_LATER) == "True"
