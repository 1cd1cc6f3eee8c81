"""Programs and folders made with a release keep working. Each folder here pins one release."""

import json
import shutil
from pathlib import Path

import pytest

import abcx
from abcx.report import names as report_names

from . import pins

RELEASE = Path(__file__).parent / "417c2bc"
PINNED = json.loads((RELEASE / "pins.json").read_text(encoding="utf-8"))


def test_every_command_keeps_its_flags_and_their_defaults():
    now = pins.flags()
    for command, flags in PINNED["flags"].items():
        assert flags.items() <= now[command].items()


@pytest.mark.parametrize("name", PINNED["python"])
def test_a_function_keeps_its_arguments_and_gains_only_optional_ones(name):
    before, now = PINNED["python"][name], pins.signature(name)
    assert name in abcx.__all__
    assert [argument for argument in now if argument in before] == before
    for _, kind, default in (argument for argument in now if argument not in before):
        assert kind == "KEYWORD_ONLY"
        assert "empty" not in default


@pytest.mark.parametrize("kind", PINNED["names"])
def test_every_listed_name_is_still_listed(kind):
    assert set(PINNED["names"][kind]) <= set(pins.names(kind))


def test_every_table_figure_and_format_keeps_its_name():
    for group, names in PINNED["report"].items():
        assert set(names) <= set(getattr(report_names, group))


@pytest.mark.parametrize(("variant", "settings", "expected"), PINNED["searches"])
def test_a_seeded_search_takes_the_same_steps(variant, settings, expected):
    assert pins.search(variant, RELEASE, **settings) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("name", pins.COMMANDS)
def test_a_stored_folder_opens_resumes_untouched_and_extends(name, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASE, tmp_path / "study"))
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
