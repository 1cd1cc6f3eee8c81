"""Parameters may be written as papers write them."""

import pickle

import pytest

import abcx
from abcx import usercode
from abcx.config.loading import load_plan
from abcx.config.sweep import load_sweep

MOVES = """import abcx
@abcx.move(F=0.5, CR=0.9, H=2, M_F=abcx.state("H"))
def de(colony, i, p):
    p.M_F[0] = p.F
    colony.propose(0, p.F * p.CR)
"""


def declared():
    exec(MOVES, scope := {"__name__": "__main__"})
    return scope["de"]


@pytest.mark.parametrize("form", [abcx.plain, pytest.param(lambda part: part, marks=pytest.mark.slow)])
def test_a_part_reads_them_as_declared_and_takes_them_in_any_case(form):
    move = pickle.loads(usercode.pickle_by_value(form(declared())))
    for given in ({"F": 0.25, "CR": 2}, {"f": 0.25, "cr": 2}):
        result = abcx.minimize(
            lambda x: abs(x[0] - 0.5), [(0, 9)], variant="abc", move=move, budget=30, **given
        )
        assert result.x[0] == 0.5
    p = move(abcx.colony(lambda x: x[0], [(0, 9)]), 0, F=0.75, H=3)
    assert (p.F, p.M_F.tolist()) == (0.75, [0.75, 0, 0])


def test_configs_options_and_sweeps_take_them(tmp_path):
    (tmp_path / "moves.py").write_text(MOVES)
    config = tmp_path / "study.yaml"
    config.write_text("{variants: [{name: abc, move: 'moves.py:de', H: 5}], problems: sphere}")
    settings = load_plan(config, settings=["CR=0.1"]).entrants[0].spec.settings
    assert (settings["f"], settings["cr"], settings["h"]) == (0.5, 0.1, 5)
    assert [entrant.spec.settings["f"] for entrant in load_sweep(config, ["F=0.2,0.4"]).entrants] == [
        0.2,
        0.4,
    ]


def test_two_names_that_differ_in_case_alone_are_refused():
    with pytest.raises(abcx.AbcxError, match="declares F and f, but settings ignore case"):
        abcx.move(F=1.0, f=2.0)(lambda colony, i, p: None)
    with pytest.raises(abcx.AbcxError, match="F and f are one setting"):
        abcx.minimize(lambda x: x[0], [(0, 1)], move=declared(), F=1, f=2)
