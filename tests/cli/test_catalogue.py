"""`abcx list` and `abcx show`."""

import pytest
from typer.testing import CliRunner

from abcx.cli.app import app
from abcx.config.loading import load_plan


def abcx(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("variants", "mabc-gao"),
        ("Problems", "cec2010/f4"),
        ("suite", "gao-liu"),
        ("configs", "meabc-pr"),
        ("phases", "golden-section"),
    ],
)
def test_what_is_listed_can_be_shown(kind, name):
    assert name in abcx(f"list {kind}").stdout.split()
    shown = abcx(f"show {kind} {name}")
    assert (shown.exit_code, shown.stderr) == (0, "")
    assert name in shown.stdout


def test_a_name_of_several_kinds_points_to_the_others():
    result = abcx("show MeABC")
    assert "Recipe" in result.stdout
    assert "abcx show suite meabc" in result.stderr
    assert "abcx show config meabc" in result.stderr


def test_a_shown_config_is_a_config(tmp_path):
    (tmp_path / "mine.yaml").write_text(abcx("show config ecabc").stdout, encoding="utf-8")
    assert load_plan(tmp_path / "mine.yaml").entrants == load_plan("ecabc").entrants


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("list varients", "Did you mean 'variants'?"),
        ("show rastrign", "Did you mean 'rastrigin'?"),
        ("show config fistr", "Did you mean 'fister'?"),
        ("show mabc", "mabc-akay"),
        ("show f3", "meabc/f3"),
        ("show a b c", "one name"),
    ],
)
def test_a_wrong_name(line, words):
    result = abcx(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
