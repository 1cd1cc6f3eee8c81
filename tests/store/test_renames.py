"""Renames: flushed, and patient with a reader."""

import os
import sys
from pathlib import Path

import pytest

from abcx import disk
from abcx.errors import AbcxError
from abcx.store import Writer, load, write_experiment


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot flush a folder")
def test_both_folders_of_a_rename_are_flushed_before_the_next(stored, description, monkeypatch):
    renames, owed, replace = [], set(), os.replace

    def rename(source, target):
        assert not owed
        replace(source, target)
        renames.append(Path(target).name)
        owed.update(Path(path).parent.stat().st_ino for path in (source, target))

    monkeypatch.setattr(os, "replace", rename)
    monkeypatch.setattr(os, "fsync", lambda descriptor: owed.discard(os.fstat(descriptor).st_ino))
    with Writer(stored, description(), fresh=True) as writer:
        writer.begin()
    assert renames == ["runs.jsonl", "manifest.json"] and not owed


def test_a_rename_waits_for_a_reader_as_on_windows_but_not_for_ever(stored, description, monkeypatch):
    refusals, replace = {"runs.jsonl": 2, "manifest.json": 2}, os.replace

    def rename(source, target):
        if refusals[target.name]:
            refusals[target.name] -= 1
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", rename)
    monkeypatch.setattr(disk, "_READER_SECONDS", 600.0)
    with Writer(stored, description(), fresh=True) as writer:
        writer.begin()
    assert len(load(writer.set_aside)) == 4 and len(load(stored)) == 0

    refusals["manifest.json"] = 1000
    monkeypatch.setattr(disk, "_READER_SECONDS", 0.1)
    with pytest.raises(AbcxError, match="Access is denied"):
        write_experiment(stored, description(), [])


@pytest.mark.parametrize("draft", [f"{disk.DRAFT_PREFIX}0a1b", "manifest.json.new"])
def test_the_draft_of_a_killed_command_does_not_make_a_folder_foreign(tmp_path, description, draft):
    (tmp_path / draft).write_text("{")
    assert len(load(write_experiment(tmp_path, description(), []))) == 0
