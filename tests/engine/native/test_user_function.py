"""Users' code is cached, and never stale."""

import enum
import secrets
import types

import numba
import numpy as np
import pytest

import abcx
from abcx.engine.native.compiler import on_compile
from abcx.engine.native.fingerprint import fingerprint

MODEL = """
import abcx, numba, numpy as np, pathlib, tables
SHIFT = np.loadtxt(pathlib.Path(__file__).with_name("shift.txt"), ndmin=1)

@numba.njit
def cost(x):
    return tables.square(x[0] - SHIFT[0])

@abcx.move
def jump(colony, i, p):
    colony.propose(0, SHIFT[0] + tables.square(0.0))
"""


@pytest.mark.slow
def test_a_second_command_compiles_nothing_and_a_changed_data_file_shows(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "tables.py").write_text("import numba\n@numba.njit\ndef square(v):\n    return v * v\n")
    file = str(tmp_path / f"never_cached_{secrets.token_hex()}.py")

    def best(shift):
        (tmp_path / "shift.txt").write_text(str(shift))
        model, compiles = {"__file__": file}, []
        exec(compile(MODEL, file, "exec"), model)
        with on_compile(lambda: compiles.append(1)):
            result = abcx.minimize(model["cost"], [(0, 9)], move=model["jump"], budget=30, seed=1)
        assert result.fun == 0
        return result.x[0], bool(compiles)

    assert [best(shift) for shift in (2, 2, 3, 2)] == [(2, True), (2, False), (3, True), (2, False)]


def made(text, **names):
    exec(text, names := {"numba": numba, "np": np, **names})
    return names["f"]


def module(name="settings", **members):
    made = types.ModuleType(name)
    vars(made).update(members)
    return made


@pytest.mark.parametrize(
    "make",
    [
        lambda n: made(f"def f(): return {n}"),
        lambda n: made("def f(): return [A[0] for _ in range(2)]", A=np.full(2, n)),
        lambda n: made("def f(): return A", A=(0, (n,))),
        lambda n: made(f"def f(a={n}): return a"),
        lambda n: lambda: n,
        lambda n: made("def f(): return m.inner.N", m=module(inner=module("inner", N=n))),
        lambda n: made("g = numba.njit(lambda m: m.N)\ndef f(): return g(m)", m=module(N=n)),
        lambda n: made("g = numba.njit(lambda: N)\ndef f(): return m.g()\nm.g = g", m=module(), N=n),
        lambda n: made(f"g = numba.njit(lambda: 1, fastmath={n == 1})\ndef f(): return g()"),
        lambda n: made("def f(): return E.a.value", E=enum.Enum("E", {"a": n})),
        lambda n: made("def f(): return g(1.0)", g=[np.sin, np.cos][n - 1]),
    ],
)
def test_whatever_is_compiled_in_changes_the_fingerprint(make):
    assert (
        fingerprint(make(1)).lasting
        == fingerprint(make(1)).lasting
        != fingerprint(make(2)).lasting
        is not None
    )


def test_what_is_not_understood_has_no_lasting_fingerprint():
    frozen = numba.njit(lambda: 1)
    frozen()
    for value in (object(), [1], numba.vectorize(lambda x: x), frozen):
        assert fingerprint(made("def f(): return g", g=value)).lasting is None


def test_a_changed_global_shows_beside_what_is_not_understood():
    function, unknown = made("def f(): return g, K", g=object(), K=1), object()
    first = fingerprint(function)
    assert fingerprint(function) == first
    function.__globals__["K"] = 2
    second = fingerprint(function)
    function.__globals__["g"] = unknown
    assert len({first, second, fingerprint(function)}) == 3


def test_an_objectives_helper_cannot_read_past_the_point():
    sixth = numba.njit(lambda x: x[5])
    with pytest.raises(abcx.AbcxError, match=r"test_user_function\.py, line \d+: .* past the end"):
        abcx.minimize(numba.njit(lambda x: sixth(x)), [(0, 1)] * 2)


def test_a_helpers_declared_signature_still_converts_its_arguments():
    whole = numba.njit("int64(int64)")(lambda n: n)

    @abcx.move
    def down(colony, i, p):
        colony.propose(0, whole(2.75))

    colony = abcx.colony(lambda x: x[0], [(0, 9)], sources=[[9]] * 4)
    down(colony, 0)
    assert colony.sources[0, 0] == 2
