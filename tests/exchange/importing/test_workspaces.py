"""What MATLAB, Octave and NumPy save holds much besides the results. The figures are made up."""

import io

import numpy as np
import pytest

from abcx.exchange.importing.files import sheet
from tests.exchange.importing.stored import cells, second_try
from tests.exchange.importing.test_layouts import BOTH, TWO, mat

FINALS = np.array(
    [[[1.5, 2.5, 0.5, 1], [20.5, 31, 12, 13], [7, 9, 8, 6]], [[4, 6, 5, 3], [2, 1, 3, 0], [9, 7, 8, 10]]]
)
NAMES = {"algorithms": np.array(["DE", "PSO"], object), "funcNames": np.array(["F1", "F2", "F3"], object)}
ALL = {
    f"{a} f{n} 10": list(runs)
    for a, own in zip(["DE", "PSO"], FINALS, strict=True)
    for n, runs in enumerate(own, 1)
}
OF_DE = {cell: runs for cell, runs in ALL.items() if cell.startswith("DE")}
ONE = {"DE f1 10": ALL["DE f1 10"]}
CURVES = FINALS[..., None] + np.arange(11, -1, -1)
SETTINGS = {"D": 10, "runs": 4}


def cell_array(members):
    array = np.empty(members.shape[:2], object)
    for place in np.ndindex(array.shape):
        array[place] = members[place]
    return array


def npz(**arrays):
    data = io.BytesIO()
    np.savez(data, **arrays)
    return data.getvalue()


def npy(array):
    data = io.BytesIO()
    np.save(data, array)
    return data.getvalue()


OCTAVE = """# Created by Octave 6.4.0
# name: algorithm
# type: sq_string
# elements: 1
# length: 2
DE


# name: D
# type: scalar
10


# name: fnames
# type: cell
# rows: 1
# columns: 3
{}
# name: errors
# type: matrix
# rows: 4
# columns: 3
 1.5 20.5 7
 2.5 31 9
 0.5 12 8
 1 13 6
""".format(
    "".join(f"# name: <cell-element>\n# type: string\n# elements: 1\n# length: 2\nF{n}\n\n\n" for n in "123")
)

SAVED = {
    "runs beside their means and points": (
        {"DE.mat": mat(fbest=FINALS[0], f_mean=FINALS[0].mean(1), xbest=np.ones((4, 10)), **SETTINGS)},
        OF_DE,
    ),
    "three axes, with lists of names": (
        {"a.mat": mat(res=FINALS, cpuTime=FINALS + 1, **NAMES, **SETTINGS)},
        ALL,
    ),
    "in another order": ({"a.mat": mat(res=FINALS.transpose(2, 0, 1), **NAMES, D=10)}, ALL),
    "a cell array of curves": ({"a.mat": mat(Curves=cell_array(CURVES), **NAMES, **SETTINGS)}, ALL),
    "a variable for each algorithm": (
        {"a.mat": mat(DE_error=FINALS[0], DE_mean=FINALS[0].mean(1), PSO_error=FINALS[1], **SETTINGS)},
        ALL,
    ),
    "a name that a loop has left": ({"DE.mat": mat(errors=FINALS[0], Function_name="F3", **SETTINGS)}, OF_DE),
    "one function's runs and curves": (
        {"DE.mat": mat(curves=CURVES[0, 0] + 1, all_scores=FINALS[0, 0], Function_name="F1", **SETTINGS)},
        ONE,
    ),
    "a file for each run": (
        {
            f"DE/F1_run{run}.mat": mat(BestCost=curve, newbee={"Position": [1, 2], "Cost": 99}, nVar=10)
            for run, curve in enumerate(CURVES[0, 0], 1)
        },
        ONE,
    ),
    "a table in cells": (
        {
            "a.mat": mat(
                T=np.array(
                    [["alg", "F", "Mean", "Std"], *([*c.split()[:2], *f] for c, f in TWO.items())], object
                ),
                D=10,
            )
        },
        TWO,
    ),
    "means and SDs alone": (
        {"DE.mat": mat(mean_error=[1.5, 7.5], std_error=[0.25, 1.25], func_list=[1, 3], D=10)},
        {cell: figures for cell, figures in TWO.items() if cell.startswith("DE")},
    ),
    "the best beside the mean": (
        {"a.mat": mat(Best=[[0, 1], [0, 1], [0, 1]], Mean=FINALS[..., 0].T, **NAMES, D=10)},
        {cell: (runs[0], None) for cell, runs in ALL.items()},
    ),
    "one run's score beside its point": (
        {"DE_F1_run1.mat": mat(Best_score=0.5, Best_pos=np.ones(10), dim=10)},
        {"DE f1 10": [0.5]},
    ),
    "names as bytes": ({"DE.npz": npz(errors=FINALS[0], functions=[b"F1", b"F2", b"F3"], D=10)}, OF_DE),
    "Octave's text": ({"a.mat": OCTAVE}, OF_DE),
    "npz": ({"DE_F1.npz": npz(fitness=FINALS[0, 0], times=np.ones(4), dim=10, n_runs=4)}, ONE),
    "npy": ({"DE_F1_D10.npy": npy(FINALS[0, 0])}, ONE),
}


@pytest.mark.parametrize("case", SAVED)
def test_it_is_read_with_no_option(imported, case):
    files, expected = SAVED[case]
    done = imported(files)
    assert done.exit_code == 0, done.stderr
    assert cells() == expected


def test_a_small_dimension_that_a_loop_has_left_is_not_taken_for_all(imported):
    assert "give --dim" in imported({"DE.mat": mat(errors=FINALS[0], runs=4, dim=4)}).stderr


@pytest.mark.parametrize(
    "data",
    [mat(c=cell_array(np.ones((1, 2, 60)))), npy(np.ones(101)), OCTAVE + " 1" * 99],
    ids=["cells", "NumPy", "Octave"],
)
def test_the_limit_on_cells_holds_at_any_depth(imported, monkeypatch, data):
    monkeypatch.setattr(sheet, "MOST_CELLS", 100)
    assert "over the limit" in imported(data).stderr


def test_the_last_colony_is_not_taken_for_the_runs(imported):
    done = imported({"DE_F1.mat": mat(fitness=FINALS[0, 0], nPop=4, **SETTINGS)})
    assert "not clear which variable" in done.stderr
    second_try(done)
    assert cells() == ONE


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            mat(res=np.ones((2, 2, 4)), algorithms=NAMES["algorithms"], functions=["F1", "F2"]),
            "the axes of res",
        ),
        (mat(D=10), "no matrix, cell array or struct"),
        (npy(np.array([{"F1": 1}, {}], object)), "holds Python objects"),
        (OCTAVE.removesuffix(" 1 13 6\n"), "cannot read all of it"),
    ],
    ids=["axes of one size", "settings alone", "a pickle", "cut short"],
)
def test_it_is_refused(imported, data, message):
    done = imported(data, *BOTH)
    assert done.exit_code == 2 and message in done.stderr
