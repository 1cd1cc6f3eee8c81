"""Compiled code across processes. Each test runs a copy of the package, so that it may edit it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import abcx

PROBE = """
import numpy as np
from abcx.engine.native.compiler import on_compile
from abcx.engine.random import Random
compiles, rng = [], Random()
rng.seed(np.random.SeedSequence(1))
with on_compile(lambda: compiles.append(1)):
    print(rng.normal(), bool(compiles))
"""


@pytest.fixture
def copy(tmp_path):
    shutil.copytree(
        Path(abcx.__file__).parent, tmp_path / "abcx", ignore=shutil.ignore_patterns("__pycache__")
    )
    return tmp_path


def start(copy, cache):
    environment = os.environ | {"ABCX_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.Popen(
        [sys.executable, "-c", PROBE], cwd=copy, env=environment, stdout=subprocess.PIPE, text=True
    )


def finish(process):
    output = process.communicate()[0]
    assert process.returncode == 0
    return output.split()


def test_two_cold_starts_share_a_cache_that_an_edit_elsewhere_in_the_engine_outdates(copy):
    first, second = map(finish, [start(copy, copy / "cache") for _ in range(2)])
    assert first[0] == second[0]
    assert finish(start(copy, copy / "cache")) == [first[0], "False"]

    with (copy / "abcx" / "engine" / "lowering.py").open("a") as file:
        file.write("# edited\n")
    assert finish(start(copy, copy / "cache")) == [first[0], "True"]


def test_it_runs_with_nowhere_to_cache_and_writes_nothing_beside_the_source(copy):
    (copy / "file").touch()
    assert finish(start(copy, copy / "file" / "cache"))[1] == "True"
    assert not list(copy.rglob("*.nb[ic]"))
