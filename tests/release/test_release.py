"""Programs and folders made with a release keep working. Each folder here pins one release."""

import json
import shutil
import sys
from pathlib import Path

import pytest

import abcx
from abcx.report import names as report_names

from . import pins

HERE = Path(__file__).parent
RELEASES = ("417c2bc", "668e2b9")
PINNED = {name: json.loads((HERE / name / "pins.json").read_text(encoding="utf-8")) for name in RELEASES}

each_release = pytest.mark.parametrize("release", RELEASES)
# A live function is known by its bytecode, which each version of Python writes in its own way.
same_python = pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="pinned under Python 3.11")


def searches():
    """Each search once, under the first release that pinned it with that outcome."""
    first = {}
    for release in RELEASES:
        for search in PINNED[release]["searches"]:
            first.setdefault(json.dumps(search), (release, *search))
    return list(first.values())


@pytest.fixture
def study(tmp_path, monkeypatch):
    """Work in a copy of a release's folder."""
    return lambda release: monkeypatch.chdir(shutil.copytree(HERE / release, tmp_path / "study"))


def records(path):
    return sorted(Path(path).read_text(encoding="utf-8").splitlines())


@each_release
def test_every_command_keeps_its_flags_and_their_defaults(release):
    now = pins.flags()
    for command, flags in PINNED[release]["flags"].items():
        assert flags.items() <= now[command].items()


@each_release
def test_a_function_keeps_its_arguments_and_gains_only_optional_ones(release):
    for name, before in PINNED[release]["python"].items():
        now = pins.signature(name)
        assert name in abcx.__all__
        assert [argument for argument in now if argument in before] == before
        for _, kind, default in (argument for argument in now if argument not in before):
            assert kind == "KEYWORD_ONLY"
            assert "empty" not in default


@each_release
def test_every_listed_name_is_still_listed(release):
    for kind, names in PINNED[release]["names"].items():
        assert set(names) <= set(pins.names(kind))


@each_release
def test_every_table_figure_and_format_keeps_its_name(release):
    for group, names in PINNED[release]["report"].items():
        assert set(names) <= set(getattr(report_names, group))


@pytest.mark.parametrize(("release", "variant", "settings", "expected"), searches())
def test_a_seeded_search_takes_the_same_steps(release, variant, settings, expected):
    assert pins.search(variant, HERE / release, **settings) == pytest.approx(expected, rel=1e-12)


@pytest.mark.slow
@each_release
@pytest.mark.parametrize("name", pins.COMMANDS)
def test_a_stored_folder_opens_resumes_untouched_and_extends(release, name, study):
    study(release)
    folder = Path("stored", name)
    stored, before = (folder / "runs.jsonl").read_bytes(), abcx.load(folder)
    assert len(before) == len(stored.splitlines())
    assert pins.command("report", folder)[0] == 0

    assert pins.command(*pins.COMMANDS[name], "--out", folder)[0] == 0
    assert (folder / "runs.jsonl").read_bytes() == stored

    runs = int(before["run"].max())
    assert pins.command(*pins.COMMANDS[name], "--out", folder, "--runs", runs + 1, "--jobs", 1)[0] == 0
    assert (folder / "runs.jsonl").read_bytes().startswith(stored)
    assert abcx.load(folder)["status"].tolist() == ["ok"] * (len(before) // runs * (runs + 1))


def test_imported_folders_keep_their_figures(study):
    study("668e2b9")
    assert abcx.load("stored/imported-runs")["error"].tolist() == [0.5, 1.5, 20, 40]
    status, text = pins.command("report", "stored/imported-runs", "stored/imported-means", "--table=mean-sd")
    assert status == 0
    for figure in ("1.00E+00", "3.00E+01", "1.20E+01", "2.50E-01"):
        assert figure in text.upper()


@pytest.mark.parametrize("name", pins.IMPORTS)
def test_an_import_gives_the_same_folder(name, study):
    study("668e2b9")
    assert pins.command(*pins.IMPORTS[name], "--out", "again")[0] == 0
    assert records("again/runs.jsonl") == records(f"stored/imported-{name}/runs.jsonl")
    now, before = (
        json.loads(Path(folder, "manifest.json").read_bytes())
        for folder in ("again", f"stored/imported-{name}")
    )
    for key in ("format_version", "variants", "problems", "summaries"):
        assert now.get(key, []) == before.get(key, [])


@pytest.mark.slow
def test_a_tuning_replays_on_its_stored_runs(study):
    study("668e2b9")
    files = [Path("stored/tuning", name) for name in (".search/runs.jsonl", "held-back/runs.jsonl")]
    before = [file.read_bytes() for file in files]
    assert pins.command(*pins.TUNING, "--out", "stored/tuning")[0] == 0
    assert [file.read_bytes() for file in files] == before
    assert Path("stored/tuning/tuned.yaml").exists()


@pytest.mark.slow
@same_python
def test_the_folder_of_a_live_function_resumes(study):
    study("668e2b9")
    stored = Path("stored/live/runs.jsonl").read_bytes()
    assert pins.live_run("stored/live", runs=2)["status"].tolist() == ["ok", "ok"]
    assert Path("stored/live/runs.jsonl").read_bytes().startswith(stored)


@pytest.mark.slow
def test_a_configs_journals_resume_in_mid_run(study):
    study("668e2b9")
    journals = {path: path.read_bytes() for path in Path("stored/journalled/journals").rglob("*.jsonl")}
    assert pins.command(*pins.JOURNALLED, "--out", "stored/journalled")[0] == 0
    assert records("stored/journalled/runs.jsonl") == records("stored/unbroken.jsonl")
    assert len(journals) == 3
    for path, kept in journals.items():
        assert path.read_bytes().startswith(kept)


def test_the_journal_of_a_call_resumes_in_mid_run(study):
    study("668e2b9")
    journal = Path("stored/journal.jsonl")
    kept = journal.read_bytes()
    assert pins.journalled_search(journal) == json.loads(Path("stored/unbroken.json").read_bytes())
    assert journal.read_bytes().startswith(kept)
    assert sum("x" in json.loads(line) for line in records(journal)) == 20
