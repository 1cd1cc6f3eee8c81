"""Compiled code across processes. Each test runs a copy of the package, so that it may edit it."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import abcx
from abcx.engine.native.cache import MOST_BYTES, prune

PROBE = """
import numpy as np
from abcx.engine.native.compiler import on_compile
from abcx.engine.random import Random
compiles, rng = [], Random()
rng.seed(np.random.SeedSequence(1))
with on_compile(lambda: compiles.append(1)):
    print(rng.normal(), bool(compiles))
"""


def copied(folder):
    shutil.copytree(Path(abcx.__file__).parent, folder / "abcx", ignore=shutil.ignore_patterns("__pycache__"))
    return folder


@pytest.fixture
def copy(tmp_path):
    return copied(tmp_path)


@pytest.fixture(scope="module")
def cold_starts(tmp_path_factory):
    """A cache that two processes have filled at once, and what each printed."""
    copy = copied(tmp_path_factory.mktemp("cold"))
    return copy / "cache", list(map(finish, [start(copy, copy / "cache") for _ in range(2)]))


@pytest.fixture
def value(copy, cold_starts):
    """What the probe prints. The copy gets the filled cache."""
    cache, (first, second) = cold_starts
    shutil.copytree(cache, copy / "cache")
    assert first[0] == second[0] and "True" in (first[1], second[1])
    return first[0]


def start(copy, cache, **settings):
    environment = os.environ | settings | {"ABCX_CACHE_DIR": str(cache), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.Popen(
        [sys.executable, "-c", PROBE], cwd=copy, env=environment, stdout=subprocess.PIPE, text=True
    )


def finish(process):
    output = process.communicate()[0]
    assert process.returncode == 0
    return output.split()


@pytest.mark.slow
def test_two_cold_starts_share_a_cache_that_an_edit_elsewhere_in_the_engine_outdates(copy, value):
    assert finish(start(copy, copy / "cache")) == [value, "False"]

    with (copy / "abcx" / "engine" / "driver.py").open("a") as file:
        file.write("# edited\n")
    assert finish(start(copy, copy / "cache")) == [value, "True"]


@pytest.mark.slow
def test_it_runs_with_nowhere_to_cache_and_writes_nothing_beside_the_source(copy):
    (copy / "file").touch()
    assert finish(start(copy, copy / "file" / "cache"))[1] == "True"
    assert not list(copy.rglob("__pycache__"))


@pytest.mark.slow
@pytest.mark.parametrize("damage", [lambda data: b"", lambda data: data[:-200] + bytes(200)])
def test_a_damaged_entry_is_a_miss_and_is_mended(copy, value, damage):
    for file in filter(Path.is_file, (copy / "cache").rglob("*")):
        file.write_bytes(damage(file.read_bytes()))
    assert [finish(start(copy, copy / "cache")) for _ in range(2)] == [[value, "True"], [value, "False"]]


@pytest.mark.slow
def test_each_kind_of_cpu_has_a_folder_of_its_own(copy, value):
    assert finish(start(copy, copy / "cache", NUMBA_CPU_NAME="generic"))[1] == "True"
    assert len(list((copy / "cache").iterdir())) == 2


DEBUGGED = """
import abcx, numba
seen = []
@abcx.move
def step(colony, i, p):
    seen.append(colony.ranked()[0])
    colony.propose(0, colony.normal())
result = abcx.minimize(numba.njit(lambda x: x[0]), [(0, 1)], variant="cabc", onlooker_move=step, budget=75)
print(result.nfev, len(seen))
"""


@pytest.mark.slow
def test_disabling_the_jit_runs_only_the_users_code_as_python(tmp_path):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "ABCX_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, "-c", DEBUGGED], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["75", "25"], done.stderr


def test_pruning_keeps_the_entries_that_were_used_last_and_any_other_file(tmp_path):
    machine = tmp_path / "cpu-numba-0.1-0"
    entries = [machine / f"engine-{age}" / f"{age:032x}" for age in range(4)]
    others = [machine / "engine-2" / "notes.txt", tmp_path / "data" / "more" / ("0" * 32)]
    for age, file in enumerate([*entries, *others]):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(bytes(100))
        os.utime(file, (1000 - age, 1000 - age))
    prune(tmp_path, most_bytes=250)
    assert set(filter(Path.is_file, tmp_path.rglob("*"))) == {*entries[:2], *others}
    assert not entries[3].parent.exists()


@pytest.mark.slow
def test_a_process_that_adds_to_a_full_cache_prunes_it(copy):
    old = copy / "cache" / "cpu-numba-0.1-0" / "engine-0" / ("0" * 32)
    old.parent.mkdir(parents=True)
    with old.open("wb") as file:
        file.truncate(MOST_BYTES)
    assert [finish(start(copy, copy / "cache"))[1] for _ in range(2)] == ["True", "False"]
    assert not old.exists()
