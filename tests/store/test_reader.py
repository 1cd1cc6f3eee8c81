"""Reading: order, retries, special values, damage, and any bytes at all."""

import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from abcx.errors import AbcxError, InputError
from abcx.store import Writer, error_of, find_experiments, load, open_experiment, write_experiment

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=120)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3),
    max_leaves=4,
)


def test_rows_follow_the_manifest_not_the_log(tmp_path, description, record):
    keys = [(v, p, run) for v in "ba" for p in "qp" for run in (1, 2)]
    write_experiment(tmp_path, description("ba", "qp"), [record(*key) for key in reversed(keys)])
    assert list(load(tmp_path)[["variant", "problem", "run"]].itertuples(index=False, name=None)) == keys


def test_a_failed_run_gives_way_to_its_next_attempt(tmp_path, description, record):
    first, second = (record(run=2, status="failed", message=text) for text in ("first", "second"))
    write_experiment(tmp_path, description(), [record(status="failed"), first, record(), second, record()])
    runs = load(tmp_path)
    assert list(runs["status"]) == ["ok", "failed"]
    assert runs["message"][1] == "second"
    assert math.isnan(runs["best"][1]) and not runs["success"][1]


def test_infinities_and_nan_are_strict_json_and_labels_stay_text(tmp_path, description, record):
    odd = record("NaN", "Infinity", best=-math.inf, error=math.inf, x=np.array([math.nan, 1.0]))
    write_experiment(tmp_path, description(["NaN"], ["Infinity"]), [odd])
    json.loads((tmp_path / "runs.jsonl").read_text(), parse_constant=pytest.fail)
    row = load(tmp_path).iloc[0]
    assert (row.variant, row.problem, row.best, row.error) == ("NaN", "Infinity", -math.inf, math.inf)
    assert math.isnan(row.x[0])


def test_points_and_traces_can_be_skipped(stored):
    full, lean = load(stored), load(stored, points=False, traces=False)
    assert full["trace"][0]["evals"].tolist() == [1, 9]
    assert lean.equals(full.drop(columns=["x", "trace", "logs"]))


def test_an_experiment_with_no_runs_yet_has_its_columns(tmp_path, description, stored):
    empty = load(write_experiment(tmp_path / "empty", description(), []))
    assert empty.empty and list(empty.columns) == list(load(stored).columns)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (b'"status"', b"\0\0\0", "not valid JSON"),
        (b'"run":2', b'"run":"two"', "run: input should be a valid integer"),
        (b'"run":2', b'"run":9', "lists no run 9 of a on p"),
        (b'"evals":1000,', b"", "it has no evals"),
        (b"[1,9]", b"[1]", "differ in length"),
    ],
)
def test_damage_is_named_with_its_line_by_reader_and_writer(stored, description, old, new, named):
    lines = (stored / "runs.jsonl").read_bytes().splitlines(keepends=True)
    lines[1] = lines[1].replace(old, new)
    (stored / "runs.jsonl").write_bytes(b"".join(lines))
    for attempt in (lambda: load(stored), lambda: write_experiment(stored, description(), [])):
        with pytest.raises(InputError, match=rf"runs\.jsonl, line 2 is damaged: .*{named}"):
            attempt()


def test_a_log_saved_by_an_editor_still_reads(stored):
    log = stored / "runs.jsonl"
    log.write_bytes(b"\xef\xbb\xbf" + log.read_bytes().replace(b"\n", b"\r\n\r\n"))
    assert len(load(stored)) == 4


def test_only_experiments_are_found(tmp_path, stored, description):
    deep = write_experiment(tmp_path / "z" / "deep", description(), [])
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "manifest.json").write_text("{}")
    assert find_experiments(tmp_path) == [stored, deep]
    assert find_experiments(tmp_path / "absent") == []
    with pytest.raises(InputError, match="holds no abcx results"):
        open_experiment(tmp_path / "other")


def test_error_is_the_shortfall_unless_infeasible():
    assert error_of([3, 1, 1], [0, 0, 0.5], 2.0, False).tolist() == [1, 0, 1]
    assert error_of([3, 1, 3], [0, 0, 0.5], 2.0, True).tolist() == [0, 1, 1]
    assert np.isnan(error_of([3], [0], None, False)).all()


@pytest.fixture(scope="module")
def altered(tmp_path_factory, description, record):
    """Gives a folder in which one file of a sound experiment has been changed."""
    folder = write_experiment(tmp_path_factory.mktemp("fuzz"), description(), [record(), record("b", run=2)])
    sound = {name: (folder / name).read_bytes() for name in ("manifest.json", "runs.jsonl")}

    def alter(name, change):
        for other, text in sound.items():
            (folder / other).write_bytes(change(text) if other == name else text)
        return folder

    return alter


def result_or_our_error(folder, description):
    for attempt in (lambda: load(folder), lambda: Writer(folder, description()).__enter__().__exit__()):
        try:
            attempt()
        except AbcxError as error:
            assert str(folder) in str(error)


@seeded
@given(
    st.sampled_from(["manifest.json", "runs.jsonl"]),
    st.floats(0, 1),
    st.integers(0, 9),
    st.binary(max_size=6),
)
def test_any_bytes_give_a_result_or_our_error(altered, description, name, where, cut, inserted):
    def splice(text):
        at = int(where * len(text))
        return text[:at] + inserted + text[at + cut :]

    result_or_our_error(altered(name, splice), description)


@seeded
@given(st.sampled_from(["manifest.json", "runs.jsonl"]), json_values, st.data())
def test_any_value_in_any_field_gives_a_result_or_our_error(altered, description, name, value, data):
    def replace(text):
        holder = [json.loads(text.splitlines()[0] if name == "runs.jsonl" else text)]
        node, key = holder, 0
        for _ in range(data.draw(st.integers(1, 4))):
            if node[key] and isinstance(node[key], dict | list):
                node = node[key]
                key = data.draw(st.sampled_from(list(node) if isinstance(node, dict) else range(len(node))))
        node[key] = value
        return json.dumps(holder[0]).encode() + b"\n"

    result_or_our_error(altered(name, replace), description)


@seeded
@given(st.integers(0, 400))
def test_any_prefix_of_a_log_reads_as_its_whole_records(altered, length):
    folder = altered("runs.jsonl", lambda text: text[:length])
    assert len(load(folder)) == (folder / "runs.jsonl").read_bytes().count(b"]}}")


@pytest.mark.slow
@seeded
@given(st.floats(), st.text(max_size=8))
def test_any_number_and_label_come_back_exactly(tmp_path_factory, description, record, best, label):
    folder = write_experiment(
        tmp_path_factory.mktemp("trip"), description([label]), [record(label, best=best)]
    )
    row = load(folder).iloc[0]
    assert (row.variant, repr(float(row.best))) == (label, repr(best))
