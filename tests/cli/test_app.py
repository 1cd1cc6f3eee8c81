"""The program as a process: start-up, and standard streams that are not a UTF-8 terminal."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from abcx import __version__


def abcx(*arguments, python=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run([sys.executable, *python, "-m", "abcx", *arguments], text=True, **options)


def imports_of(result):
    return {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}


@pytest.fixture
def config(tmp_path):
    path = tmp_path / "c.yaml"
    text = "variants: {name: abc, label: \u03c8}\nproblems: sphere\nruns: 1\nbudget: 99"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(("option", "words"), [("--help", "sweep"), ("--version", f"abcx {__version__}")])
def test_help_and_version_import_nothing_heavy(option, words):
    result = abcx(option, python=["-X", "importtime"])
    imported = imports_of(result)
    assert (result.returncode, words in result.stdout) == (0, True)
    assert "typer" in imported
    assert not imported & {"numba", "numpy", "pandas", "rich", "yaml", "tabulate"}


@pytest.mark.slow
def test_report_does_not_import_numba():
    result = abcx("report", Path(__file__).parents[1] / "store/fixtures/v1", python=["-X", "importtime"])
    assert (result.returncode, imports_of(result) & {"pandas", "numba", "llvmlite"}) == (0, {"pandas"})


def test_a_mistyped_command_is_bad_input():
    result = abcx("runn")
    assert (result.returncode, result.stdout, "Traceback" in result.stderr) == (2, "", False)


def test_a_closed_pipe_is_no_error(closed_pipe):
    result = abcx("--help", stdout=closed_pipe)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.slow
def test_a_run_finishes_with_both_streams_closed(config, closed_pipe):
    out = config.parent / "out"
    assert abcx("run", config, "--out", out, stdout=closed_pipe, stderr=closed_pipe).returncode == 0
    assert len((out / "runs.jsonl").read_bytes().splitlines()) == 1


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_redirected_output_is_utf_8_whatever_the_locale(config, encoding):
    environment = os.environ | {"PYTHONIOENCODING": encoding}
    assert "\u03c8" in abcx("run", config, "--dry-run", env=environment, encoding="utf-8").stdout
    assert "\u00e9\u03c8" in abcx("run", "\u00e9\u03c8.yaml", env=environment, encoding="utf-8").stderr


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_an_ascii_terminal_gets_escapes():
    ours, theirs = os.openpty()
    abcx("run", "\u03c8.yaml", env=os.environ | {"PYTHONIOENCODING": "ascii"}, stderr=theirs)
    os.close(theirs)
    with open(ours, "rb") as terminal:
        assert b"\\u03c8" in terminal.readline()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_one_message():
    with open("/dev/full", "w") as full:
        result = abcx("--version", stdout=full)
    assert result.returncode == 2
    assert result.stderr.startswith("Error: cannot write the output")
    assert result.stderr.count("\n") == 1
