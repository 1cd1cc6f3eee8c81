"""A config's name decides one folder directly under results/, and nothing more."""

from pathlib import Path, PureWindowsPath

import pytest

from abcx.config.folders import default_folder


@pytest.mark.parametrize("name", ["meabc", "my study", "étude-2.1"])
def test_an_ordinary_name_is_kept(name):
    assert default_folder(name) == Path("results", name)


@pytest.mark.parametrize("name", ["..", ".", "../../x", "/etc/x", "C:\\x", "..\\x", "NUL", "a\0b", "é" * 300])
def test_no_name_escapes(name):
    folder = default_folder(name)
    assert folder.parts[0] == "results"
    assert len(folder.parts) == len(PureWindowsPath(folder).parts) == 2
    assert folder.name not in ("..", "NUL")
    assert len(folder.name.encode()) < 255
