"""Stored runs are stale once a file that the user's code read has changed."""

import json
import shutil
import sys

import pytest

import abcx
from abcx.config.loading import load_plan
from abcx.runner.execution import preview

pytestmark = pytest.mark.slow

PREAMBLE = """\
import importlib, os, pathlib, subprocess, sys
import numpy as np
HERE = pathlib.Path(__file__).parent
"""
# The label of each problem, with its code and the file that it reads.
READERS = {
    "at_import": ("K = np.loadtxt(HERE / 'a.txt')\nf = lambda x: x[0] + K", "a.txt"),
    "at_each_call": ("f = lambda x: x[0] + float((HERE / 'b.txt').read_text())", "b.txt"),
    "under_a_timeout": ("f = lambda x: x[0] + float((HERE / 'd.txt').read_text())", "d.txt"),
    "by_a_neighbour": ("from table import K\nf = lambda x: x[0] + K", "c.txt"),
    "by_the_same_neighbour": ("import table\nf = lambda x: x[0] + table.K", "c.txt"),
    "on_the_path": ("sys.path.append(str(HERE / 'lib'))\nfrom far import f", "lib/far.py"),
    "by_name": ("f = lambda x: importlib.import_module('named').f(x)", "named.py"),
    "by_a_program": (
        "f = lambda x: float(subprocess.check_output([sys.executable, '-SI', 'sim.py'], cwd=HERE))",
        "sim.py",
    ),
}
WORK_FILES = """\
CACHE, seen = (HERE / 'cache.txt').read_text(), []
def f(x):
    import fractions, scipy.constants
    calls = int((HERE / 'calls.txt').read_text())
    (HERE / 'calls.txt').write_text(str(calls + 1))
    with open(HERE / 'log.txt', 'a') as log:
        print(x, file=log)
    subprocess.run('echo 2 > answer.txt', shell=True, cwd=HERE)
    seen.append((HERE / 'answer.txt').read_text())
    if len(seen) == 4:  # in the second run, so after the first has been stored
        (HERE / 'draft').write_text('2')
        os.replace(HERE / 'draft', HERE / 'cache.txt')
    return x[0]
"""
FILES = {
    **dict.fromkeys(
        ["a.txt", "b.txt", "c.txt", "d.txt", "cache.txt", "answer.txt", "calls.txt", "log.txt"], "1"
    ),
    **dict.fromkeys(["lib/far.py", "named.py"], "f = lambda x: x[0] + 1"),
    "sim.py": "print(1)",
    "table.py": PREAMBLE + "K = float((HERE / 'c.txt').read_text())",
    "work_files.py": PREAMBLE + WORK_FILES,
    **{f"{label}.py": PREAMBLE + code for label, (code, _) in READERS.items()},
}


def configure(folder, labels):
    problems = [{"label": label, "function": f"{label}.py:f", "bounds": [[0, 1]]} for label in labels]
    problems = [each | {"timeout": 600} if "timeout" in each["label"] else each for each in problems]
    config = {"variants": "abc", "runs": 2, "budget": 2, "problems": problems}
    (folder / "study.yaml").write_text(json.dumps(config))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "lib").mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    configure(folder, [*READERS, "work_files"])
    assert (abcx.run(folder / "study.yaml", folder / "out", jobs=1)["status"] == "ok").all()
    return folder


@pytest.fixture
def study(finished, tmp_path, monkeypatch):
    """A copy, as a project may be moved."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    return shutil.copytree(finished, tmp_path / "moved")


def refusal(study, *labels, **options):
    configure(study, labels)
    return preview(load_plan(study / "study.yaml"), study / "out", **options).refusal


@pytest.mark.parametrize("label", READERS)
def test_a_changed_file_is_refused_by_name(study, label):
    file = READERS[label][1]
    assert refusal(study, label) is None
    (study / file).write_text(FILES[file].replace("1", "101"))
    assert f"problem {label}: {file}, which its code read, has changed" in str(refusal(study, label))
    assert refusal(study, label, fresh=True) is None


def test_work_files_libraries_comments_and_other_problems_files_do_not_count(study, caplog):
    lines = (study / "out" / "data-files.jsonl").read_text().splitlines()
    assert {json.loads(line)["path"] for line in lines} == {file for _, file in READERS.values()}
    (study / "a.txt").write_text("101")
    (study / "b.txt").write_text(FILES["b.txt"])
    (study / "named.py").write_text("# Why.\n" + FILES["named.py"])
    assert refusal(study, "work_files", "by_name", "at_each_call") is None
    assert not caplog.messages


def test_a_file_that_is_gone_gets_a_warning(study, caplog):
    (study / "b.txt").unlink()
    assert refusal(study, "at_each_call") is None
    assert "b.txt, which cannot be read here" in caplog.text


def test_a_live_function_is_stale_too_until_the_files_line_is_deleted(tmp_path):
    data = tmp_path / "data.txt"
    data.write_text("1")
    problem = {"function": lambda x: x[0] + float(data.read_text()), "bounds": [[0, 1]]}
    config = {"variants": "abc", "runs": 1, "budget": 2, "problems": [problem]}
    abcx.run(config, tmp_path / "out", jobs=1)
    data.write_text("1.0")
    with pytest.raises(abcx.AbcxError, match=r"data\.txt, which its code read(?s:.*)data-files\.jsonl"):
        abcx.run(config, tmp_path / "out")
    (tmp_path / "out" / "data-files.jsonl").write_text("\n")
    assert len(abcx.run(config, tmp_path / "out")) == 1
