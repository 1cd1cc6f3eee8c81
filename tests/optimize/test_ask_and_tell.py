import gc
import io
import math
import pickle
import random
import threading

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import NonlinearConstraint

import abcx

from ..hive import sphere, whole_result

BOX = [(-5, 5)] * 3
RUN = {"variant": "abc", "budget": 120, "seed": 1}


def simulate(x):
    return {"value": sphere(x), "constraints": [1 - x[0]], "shape": [x[1], math.nan][: 1 + (x[0] > 4)]}


def finish(search, function=sphere, out=()):
    """Tell in a random order, with up to eight points out."""
    out, draw = list(out), random.Random(1)
    while not search.done:
        out += search.ask(8 - len(out))
        x = out.pop(draw.randrange(len(out)))
        search.tell(x, function(x))
    return whole_result(search.result)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"variant": "cma-abc", "maximize": True},
        {"variant": "scipy-de"},
        {"integrality": True, "skip_repeats": True},
        {"integrality": True},
        {"noisy": True},
        {"target": 5},
        {"constraints": NonlinearConstraint(lambda x: x[1], 0, 5, keep_feasible=True)},
    ],
    ids="-".join,
)
def test_a_search_is_minimizes_run(options):
    expected = whole_result(abcx.minimize(simulate, BOX, **RUN | options))
    assert finish(abcx.search(BOX, **RUN | options), simulate) == expected


def test_ask_gives_each_point_once_and_none_when_it_must_wait():
    search = abcx.search(BOX, **RUN, food_sources=4)
    assert (search.done, search.result.nfev, search.result.success) == (False, 0, False)
    points = search.ask(3) + search.ask(100)
    assert len({x.tobytes() for x in points}) == len(points) >= 4
    assert search.ask(8) == []
    assert np.array_equal(search.pending, points)
    search.tell(points[0], 7.0)
    assert (search.result.fun, search.result.nfev, len(search.pending)) == (7.0, 1, len(points) - 1)


def test_a_refused_tell_loses_nothing():
    search = abcx.search(BOX, **RUN)
    first, second = search.ask(2)
    search.tell(first, sphere(first))
    search.tell(first, sphere(first))
    for x, value, says in [
        (first, 0.0, "already has the value"),
        (first, {"value": sphere(first), "constraints": 2}, r"cannot take .* the constraints \[2\]"),
        (second.round(6), 1.0, "was not asked for"),
        ([first, second], [1, 2], "one point of 3 numbers"),
        (second, None, "tell was given None"),
        (second, "1.5", "tell was given the text"),
        (second, {"mass": 1}, "under 'value'"),
    ]:
        with pytest.raises(abcx.AbcxError, match=says):
            search.tell(x, value)
    assert finish(search, out=[second]) == whole_result(abcx.minimize(sphere, BOX, **RUN))


@pytest.mark.parametrize("digits", [None, "%.15g"])
def test_points_that_went_through_a_csv_file_are_recognised(digits):
    search = abcx.search(BOX, **RUN)
    while not search.done:
        points = search.ask(8)
        table = pd.read_csv(io.StringIO(pd.DataFrame(points).to_csv(index=False, float_format=digits)))
        for x, (_, row) in zip(points, table.iterrows(), strict=True):
            search.tell(row, sphere(x))
    assert whole_result(search.result) == whole_result(abcx.minimize(sphere, BOX, **RUN))


def test_a_later_search_takes_values_for_earlier_points_and_offers_the_rest_again(tmp_path):
    options = RUN | {"journal": tmp_path / "lab.jsonl", "seed": None}
    earlier = abcx.search(BOX, **options)
    points = earlier.ask(6)
    earlier.tell(points[4], simulate(points[4]))
    later = abcx.search(BOX, **options)
    with pytest.raises(abcx.AbcxError, match="taken over"):
        earlier.ask()
    for x in (points[4], points[2]):
        later.tell(x, simulate(x))
    with pytest.raises(abcx.AbcxError, match="already has"):
        later.tell(points[4], -1)
    again = later.ask(5)
    assert np.array_equal(again[:4], [points[n] for n in (0, 1, 3, 5)])
    assert len(again) == 5
    found = finish(later, simulate, again)
    assert found["nfev"] == 120
    assert whole_result(abcx.search(BOX, **options).result) == found


def test_a_journal_of_another_search_is_refused_before_any_value_is_told(tmp_path):
    abcx.search(BOX, **RUN, journal=tmp_path / "lab.jsonl").ask(3)
    with pytest.raises(abcx.AbcxError, match="differs in seed"):
        abcx.search(BOX, **RUN | {"seed": 2}, journal=tmp_path / "lab.jsonl")


@pytest.mark.parametrize(
    "edit",
    [
        {"constraints": lambda x: x[0] - 1},
        {"constraints": ()},
        {"equalities": sum},
        {"equality_tolerance": 1},
    ],
)
def test_a_journal_is_refused_once_the_constraints_have_changed(tmp_path, edit):
    options = RUN | {"journal": tmp_path / "lab.jsonl", "constraints": lambda x: x[0] - 5}
    found = finish(abcx.search(BOX, **options))
    with pytest.raises(abcx.AbcxError, match="the constraints have changed"):
        abcx.search(BOX, **options | edit)
    assert finish(abcx.search(BOX, **options)) == found


def test_a_search_goes_on_from_minimizes_journal(tmp_path):
    options = RUN | {"journal": tmp_path / "run.jsonl", "constraints": lambda x: x[0] - 1}
    abcx.minimize(sphere, BOX, **options | {"budget": 50})
    assert abcx.search(BOX, **options).result.nfev == 50


def test_the_result_so_far_has_the_best_points_outputs():
    search = abcx.search(BOX, **RUN)
    for n, x in enumerate(search.ask(3)):
        search.tell(x, {"value": n % 2, "job": n})
    assert search.result.outputs == {"job": 0}


def test_what_only_minimize_can_do_gets_a_hint_that_fits():
    for keyword, says in [("workers", "you evaluate the points"), ("max_time", "your own loop")]:
        with pytest.raises(abcx.AbcxError, match=says):
            abcx.search(BOX, **{keyword: 8})
    with pytest.raises(abcx.AbcxError, match="give it a journal"):
        pickle.dumps(abcx.search(BOX, **RUN))
    with pytest.warns(UserWarning, match="read as pairs") as caught:
        abcx.search([[0, 1], [5, 10]], **RUN)
    assert caught[0].filename == __file__


def test_a_search_that_is_dropped_ends_its_thread():
    gc.collect()
    before = threading.active_count()
    search = abcx.search(BOX, **RUN)
    search.ask(2)
    assert threading.active_count() == before + 1
    del search
    assert threading.active_count() == before
