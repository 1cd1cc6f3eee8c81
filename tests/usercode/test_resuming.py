"""Which edits to a user's code a results folder and a journal notice."""

import shutil
from pathlib import Path

import pytest

import abcx
from abcx import digests, usercode
from abcx.config.loading import load_plan
from abcx.runner.execution import preview

RELEASED = Path(__file__).parents[1] / "release" / "668e2b9"
MOVES = '"""Moves."""\nimport abcx\n\ndef step(x, k=1):\n    if x:\n        x += k\n    return (x, "a")\n'


def fingerprint(folder, text):
    (folder / "moves.py").write_text(text)
    return usercode.fingerprint("moves.py:step", folder)


@pytest.mark.parametrize(
    ("old", "new", "is_edit"),
    [
        ("import abcx", "# Why.\n\n\nimport abcx  # and why", False),
        ("Moves.", "My moves.", False),
        ("    if x:", '    """Why."""\n    if (x):', False),
        ('(x, "a")', "x, \\\n  'a'", False),
        ("    ", "\t", False),
        ("k=1", "k = 0x1", False),
        ("k=1", "k=1.0", True),
        ("k=1", "k=True", True),
        ("k=1", "*, k=1", True),
        ("    return", "        return", True),
        ('"a"', '"a "', True),
        ('"a"', '"# a"', True),
        ("+=", "-=", True),
        ('"a"', "None", True),
    ],
)
def test_a_file_is_edited_only_if_its_syntax_is(tmp_path, old, new, is_edit):
    before = fingerprint(tmp_path, MOVES)
    assert digests.agree(before, fingerprint(tmp_path, MOVES.replace(old, new))) != is_edit


def test_a_docstring_counts_where_the_code_reads_one(tmp_path):
    text = MOVES + "TEMPLATE = __doc__\n"
    assert not digests.agree(fingerprint(tmp_path, text), fingerprint(tmp_path, text.replace("Moves.", "5")))


def test_a_released_digest_is_compared_with_the_first_of_a_pair_and_a_pair_by_its_second():
    a, b, c = ("a" * 16, "b" * 16, "c" * 16)
    assert digests.agree({f"python.{a}:f": [a]}, {f"python.{a}_{b}:f": [f"{a}_{b}"]})
    assert digests.agree(f"{a}_{b}", f"{c}_{b}")
    assert not digests.agree(f"{a}_{b}", f"{a}_{c}")
    assert not digests.agree(b, f"{a}_{b}")


@pytest.mark.parametrize(("addition", "resumes"), [("# Why.\n", True), ("K = 1\n", False)])
def test_a_released_folder_resumes_after_a_comment(tmp_path, addition, resumes):
    shutil.copytree(RELEASED / "stored" / "problems", tmp_path / "out")
    shutil.copy(RELEASED / "problems.yaml", tmp_path)
    (tmp_path / "model.py").write_text(addition + (RELEASED / "model.py").read_text())
    found = preview(load_plan(tmp_path / "problems.yaml"), tmp_path / "out")
    assert (found.refusal is None) == resumes


@pytest.mark.slow
def test_a_folder_resumes_after_a_comment(tmp_path):
    (tmp_path / "study.yaml").write_text(
        "{variants: abc, runs: 1, budget: 5, problems: [{function: 'model.py:f', bounds: [[0, 1]]}]}"
    )
    (tmp_path / "model.py").write_text("f = lambda x: x[0]")
    abcx.run(tmp_path / "study.yaml", tmp_path / "one", jobs=1)
    (tmp_path / "model.py").write_text("# Why.\nf = lambda x: x[0]")
    assert len(abcx.run(tmp_path / "study.yaml", tmp_path / "one", runs=2, jobs=1)) == 2
    assert "No file holds" not in (tmp_path / "one" / "source" / "config.yaml").read_text()


STATIC = "class Model:\n  @staticmethod\n  def at(x): return x[0] + {}\nf = lambda x: Model.at(x)"


def live(lift):
    exec(STATIC.format(lift), scope := {"__name__": "__main__"})
    return scope["f"]


def config(lift):
    return {
        "variants": "abc",
        "problems": [{"function": live(lift), "bounds": [[0, 1]]}],
        "runs": 1,
        "budget": 5,
    }


def test_a_journal_refuses_an_edited_static_method(tmp_path):
    abcx.minimize(live(0), [(0, 1)], budget=5, journal=tmp_path / "journal")
    with pytest.raises(abcx.AbcxError, match=r"Model\.at"):
        abcx.minimize(live(100), [(0, 1)], budget=5, journal=tmp_path / "journal")


@pytest.mark.slow
def test_a_folder_refuses_an_edited_static_method_and_a_released_one_says_that_it_cannot_tell(
    tmp_path, caplog
):
    abcx.run(config(0), tmp_path, jobs=1)
    with pytest.raises(abcx.AbcxError, match="other settings"):
        abcx.run(config(100), tmp_path)
    assert not caplog.messages

    manifest = tmp_path / "manifest.json"
    manifest.write_text(digests.released(manifest.read_text()))
    assert len(abcx.run(config(0), tmp_path)) == 1
    assert "kept no digest of Model.at" in caplog.text
