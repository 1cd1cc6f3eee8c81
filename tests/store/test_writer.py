"""Writing: extension, refusals, the lock, --fresh and a full disk."""

import errno
import json
import os
import subprocess
import sys
from importlib import metadata

import pytest

from abcx.errors import AbcxError, InputError
from abcx.store import Writer, encode_record, find_experiments, load, open_experiment, write_experiment


def contents(folder):
    return {
        path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock"
    }


def labels(folder):
    return "".join(variant["label"] for variant in open_experiment(folder).manifest["variants"])


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_more_runs_variants_and_problems_extend_the_log_by_appending(stored, description, record):
    before = (stored / "runs.jsonl").read_bytes()
    with Writer(stored, description("bc", "pq", runs=3)) as writer:
        assert writer.finished == {("a", "p", 2): {1, 2}, ("b", "p", 2): {1, 2}}
        writer.begin()
        writer.append(encode_record(record("c", "q", 3)))
    assert (stored / "runs.jsonl").read_bytes().startswith(before)
    planned = open_experiment(stored).planned
    assert planned == {("a", "p", 2): 2, **{(v, p, 2): 3 for v in "bc" for p in "pq"}}


def test_fewer_runs_keep_the_larger_plan(stored, description):
    write_experiment(stored, description(runs=1), [])
    assert set(open_experiment(stored).planned.values()) == {2}


@pytest.mark.parametrize(
    ("requests", "order"),
    [
        (["abc", "b"], "abc"),
        (["abc", "c", "b"], "abc"),
        (["b", "abc"], "abc"),
        (["ac", "ab"], "abc"),
        (["bc", "ab"], "abc"),
        (["ab", "ba"], "ba"),
    ],
)
def test_order_of_variants_after_narrowed_runs(tmp_path, description, record, requests, order):
    for variants in requests:
        write_experiment(tmp_path, description(variants), [record(variants[0])])
    assert labels(tmp_path) == order


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (lambda d: d.update(seed=2), "seed was 1, now 2"),
        (lambda d: d["variants"][1]["settings"].update(limit=5), "variant b: limit was 100, now 5"),
        (lambda d: d["variants"][0].update(name="gabc"), "variant a: name was abc, now gabc"),
        (lambda d: d["problems"][0].update(budget=7), "problem p: budget was 1000, now 7"),
        (lambda d: d["problems"][0].update(checkpoints=[5]), r"checkpoints was \[\], now \[5\]"),
        (lambda d: d["problems"][0].update(stop_at_target=True), "stop_at_target was false, now true"),
        (lambda d: d["problems"][0].update(definition={"shift": 3}), "shift was not set, now 3"),
        (lambda d: d.update(sweep=[{"label": "a", "name": "pr", "values": ["1"]}]), "now a sweep of a.pr"),
    ],
)
def test_other_settings_are_refused_by_name_and_nothing_changes(stored, description, change, named):
    wanted, before = description(), contents(stored)
    change(wanted)
    with pytest.raises(InputError, match=f"(?s){named}.*--fresh"):
        write_experiment(stored, wanted, [])
    assert contents(stored) == before


def test_variants_run_one_at_a_time_take_the_configs_order(tmp_path, description, record):
    for variant in "ca":
        with Writer(tmp_path, description(variant), config_order=["a", "b", "c"]) as writer:
            writer.begin()
            writer.append(encode_record(record(variant)))
    assert labels(tmp_path) == "ac"


def test_a_label_with_only_failed_runs_may_be_redefined(tmp_path, description, record):
    write_experiment(tmp_path, description(), [record("a"), record("b", status="failed")])
    mended = description()
    mended["variants"][1]["settings"]["limit"] = 5
    with Writer(tmp_path, mended) as writer:
        assert writer.finished == {("a", "p", 2): {1}}


def test_a_sweep_gains_values_in_numeric_order(tmp_path, description, record):
    for variants, values in (("a", ["2", "10"]), ("b", ["5"])):
        sweep = [{"label": "abc", "name": "limit", "values": values}]
        write_experiment(tmp_path, description(variants, sweep=sweep), [record(variants)])
    assert open_experiment(tmp_path).manifest["sweep"][0]["values"] == ["2", "5", "10"]


def test_a_relabelled_first_variant_is_still_first(stored, description):
    with Writer(stored, description("cb"), config_order=["c", "b"]) as writer:
        writer.begin()
    assert labels(stored) == "cab"


@pytest.mark.parametrize(("seed", "sweep", "helps"), [(1, False, True), (2, False, False), (1, True, False)])
def test_an_edit_names_the_file_and_a_new_label_where_that_helps(
    tmp_path, description, record, seed, sweep, helps
):
    def edition(digest, seed):
        made = description(seed=seed, sweep=[{"label": "a", "name": "c", "values": ["1"]}] if sweep else None)
        made["variants"][0]["code"] = {"moves.py:pull": digest, "moves.py:polish": digest}
        return made

    write_experiment(tmp_path, edition("old", 1), [record("a"), record("b")])
    with pytest.raises(InputError, match="--fresh") as caught:
        write_experiment(tmp_path, edition("new", seed), [])
    assert str(caught.value).count("variant a: moves.py, or a file that it imports, has changed") == 1
    assert ("each changed variant a new label" in str(caught.value)) == helps


def test_fresh_moves_results_aside_where_they_still_load(stored, description, record):
    for seed in (2, 3):
        with Writer(stored, description(seed=seed), fresh=True) as writer:
            assert not writer.finished
            writer.begin()
            writer.append(encode_record(record()))
    assert [len(load(old)) for old in sorted((stored / "set-aside").iterdir())] == [4, 1]
    assert open_experiment(stored).manifest["seed"] == 3
    assert find_experiments(stored.parent) == [stored]


def test_fresh_gets_past_a_damaged_manifest(stored, description):
    (stored / "manifest.json").write_text("")
    with pytest.raises(InputError, match=r"manifest\.json is damaged"):
        write_experiment(stored, description(), [])
    with Writer(stored, description(), fresh=True) as writer:
        writer.begin()
    assert len((writer.set_aside / "runs.jsonl").read_text().splitlines()) == 4


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize("name", ["thesis.tex", "manifest.json", "runs.jsonl"])
def test_a_foreign_folder_is_left_untouched(tmp_path, description, name, fresh):
    (tmp_path / name).write_text('{"name": "my web app"}')
    with (
        pytest.raises(InputError, match="not an abcx experiment"),
        Writer(tmp_path, description(), fresh=fresh),
    ):
        pass
    assert os.listdir(tmp_path) == [name]


@pytest.mark.parametrize("below", ["", "sub"])
def test_a_file_is_not_a_folder(tmp_path, description, below):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match="--out"):
        write_experiment(tmp_path / "file" / below, description(), [])


@pytest.mark.parametrize("fresh", [False, True])
def test_a_newer_format_is_refused(stored, description, fresh):
    edit_manifest(stored, lambda manifest: manifest.update(format_version=3, variants="rearranged"))
    with (
        pytest.raises(InputError, match="format 3, which is newer"),
        Writer(stored, description(), fresh=fresh),
    ):
        pass
    with pytest.raises(InputError, match="Upgrade abcx"):
        load(stored)


def test_each_environment_is_noted_once(stored, description):
    edit_manifest(stored, lambda manifest: manifest["environments"][0]["versions"].update(abcx="0.0.1"))
    for _ in range(2):
        with Writer(stored, description()) as writer:
            assert writer.other_versions == ["0.0.1"]
            writer.begin()
    assert len(open_experiment(stored).manifest["environments"]) == 2


@pytest.mark.slow
@pytest.mark.parametrize("library", ["cma", "ioh", "scipy"])
def test_a_library_is_noted_though_this_process_never_imports_it(tmp_path, description, monkeypatch, library):
    pytest.importorskip(library)
    monkeypatch.delitem(sys.modules, library)
    (environment,) = open_experiment(write_experiment(tmp_path, description(), [])).manifest["environments"]
    assert environment["versions"][library] == metadata.version(library)


def test_a_writer_that_never_begins_leaves_nothing(tmp_path, description):
    with Writer(tmp_path / "results" / "new", description()):
        pass
    assert not os.listdir(tmp_path)


def test_a_second_writer_is_refused_but_readers_and_a_dead_holder_are_no_obstacle(stored, description):
    script = (
        "import json, sys; from abcx.store import Writer\n"
        "with Writer(sys.argv[1], json.loads(sys.argv[2])):\n"
        "    print('pandas' in sys.modules, flush=True); input()"
    )
    command = [sys.executable, "-c", script, stored, json.dumps(description())]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
        assert holder.stdout.readline() == "False\n"  # resuming needs no pandas
        with pytest.raises(InputError, match=rf"writing to .*study \(process {holder.pid} on "):
            write_experiment(stored, description(), [])
        assert len(load(stored)) == 4
        holder.kill()
    write_experiment(stored, description(), [])


@pytest.mark.parametrize(("cut", "kept"), [(1, 4), (2, 3), (60, 3)])
def test_a_torn_last_line_is_dropped_before_appending(stored, description, record, cut, kept):
    log = stored / "runs.jsonl"
    log.write_bytes(log.read_bytes()[:-cut])
    assert len(load(stored)) == kept
    write_experiment(stored, description(runs=3), [record(run=3)])
    assert len([json.loads(line) for line in log.read_text().splitlines()]) == kept + 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_write_cut_short_keeps_the_stored_runs(stored, description, record):
    script = (
        "import json, os, resource, sys; from abcx.store import write_experiment\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))\n"
        "write_experiment(sys.argv[1], json.loads(sys.argv[2]), json.loads(sys.argv[3]))"
    )
    wanted, records = description(runs=60), [record(run=run) for run in range(3, 61)]
    command = [sys.executable, "-B", "-c", script, stored, json.dumps(wanted), json.dumps(records)]
    assert "runs stored so far are intact" in subprocess.run(command, capture_output=True, text=True).stderr
    kept = len(load(stored))
    assert 4 < kept < 62
    write_experiment(stored, wanted, records[kept - 4 :])
    assert len(load(stored)) == 62


def test_a_full_disk_leaves_the_old_manifest(stored, description, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(AbcxError, match="No space left on device"):
        write_experiment(stored, description("abc"), [])
    assert labels(stored) == "ab"
