"""Running `abcx import` on files that are written on the spot."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

from abcx.cli.app import app
from tests.report.conftest import report, sheet  # noqa: F401


@pytest.fixture
def imported(tmp_path, monkeypatch):
    """Imports text or bytes, by file name, into `out`."""
    monkeypatch.chdir(tmp_path)

    def run(files, *options, out="out"):
        files = files if isinstance(files, dict) else {"in.csv": files}
        for name, data in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(data if isinstance(data, bytes) else data.encode())
        return CliRunner().invoke(app, ["import", *files, "--out", out, *options], catch_exceptions=False)

    return run
