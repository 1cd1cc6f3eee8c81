"""A file is written whole or not at all."""

import os

import pytest

from abcx import disk


@pytest.mark.parametrize("durable", [False, True])
@pytest.mark.parametrize("fault", [OSError(28, "No space left on device"), KeyboardInterrupt()])
def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch, durable, fault):
    def refuse(source, target):
        assert source.read_bytes() == b"new" and source.name.startswith(disk.DRAFT_PREFIX)
        raise fault

    disk.write_whole(tmp_path / "file", b"old", durable=durable)
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(type(fault)):
        disk.write_whole(tmp_path / "file", b"new", durable=durable)
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {"file": b"old"}
