"""The tutorial's commands run as written, and the manual's examples are true."""

import inspect
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from typer.testing import CliRunner

import abcx
from abcx import usercode
from abcx.cli.app import app
from abcx.config.loading import KEYS, load_plan
from abcx.report.formats.latex import PACKAGES
from abcx.runner import session
from tests.report.formats.test_formats import compiled

DOCS = Path(__file__).parents[2] / "docs"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def first_column(text):
    """The names in it, of every table."""
    return set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|[^|]*", text, re.MULTILINE))))


def commands(name):
    return [
        shlex.split(line) for block in blocks(name, "sh") for line in block.replace("\\\n", "").splitlines()
    ]


@pytest.mark.slow
def test_the_tutorial_goes_from_init_to_latex(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(session, "_usable_cores", lambda: 1)  # each worker would compile the move again
    saved = re.findall(r"Save this as `(.+)`:\n\n```\w+\n((?s:.*?))```", page("tutorial.md"))
    for program, *arguments in commands("tutorial.md"):
        if program == "cd":
            monkeypatch.chdir(*arguments)
            for name, text in saved:
                Path(name).write_text(text, encoding="utf-8")
        elif program == "pdflatex":
            if shutil.which(program) and subprocess.run(["kpsewhich", "IEEEtran.cls"]).returncode == 0:
                assert "undefined" not in compiled(Path("paper.tex").resolve())
        else:
            assert program == "abcx"
            result = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert result.exit_code == 0, result.stderr

    latex = Path("tables.tex").read_text(encoding="utf-8")
    assert all(word in latex for word in (r"\toprule", "mine", "gabc", "meabc", "oscillator", "12 runs"))
    floats = Path("floats.tex").read_text(encoding="utf-8")
    assert all(word in floats for word in ("Pull-ABC", "L-SHADE", "jSO (quoted)", "Brest", "$T_2$"))
    assert PACKAGES in page("tutorial.md") and PACKAGES in page("reference/reports.md")
    assert list(Path("results/experiment-sweep-pull").rglob("*.png"))
    written = "".join(
        path.read_text(encoding="utf-8") for path in Path().glob("*.*") if path.suffix in (".py", ".yaml")
    )
    assert all(block in written for kind in ("yaml", "python") for block in blocks("tutorial.md", kind))


@pytest.mark.parametrize("text", blocks("reference/config.md", "yaml"), ids=lambda text: text.split(":")[0])
def test_each_example_config_loads(tmp_path, text):
    (tmp_path / "c.yaml").write_text(text)
    assert load_plan(tmp_path / "c.yaml").total_runs > 0


def test_the_keywords_of_run_are_those_documented():
    section = page("reference/python.md").partition("## `run`")[2].partition("\n## ")[0]
    assert first_column(section) == set(inspect.signature(abcx.run).parameters)


def test_every_keyword_of_minimize_is_documented():
    keywords = set(inspect.signature(abcx.minimize).parameters) - {"parameters"}
    assert keywords <= first_column(page("reference/python.md"))


@pytest.mark.parametrize(
    "file", [DOCS.parent / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda f: f.name
)
def test_every_link_leads_to_a_file_and_a_heading(file):
    for path, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", file.read_text(encoding="utf-8")):
        target = file.parent / path if path else file
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings}


def test_the_manuals_way_to_open_a_data_file_works_from_any_folder(tmp_path):
    (tmp_path / "data.csv").write_text("1,2\n")
    (tmp_path / "model.py").write_text(blocks("reference/config.md", "python")[0])
    assert usercode.load("model.py:DATA", tmp_path).tolist() == [1, 2]


def test_every_config_key_is_documented():
    assert set(KEYS) <= first_column(page("reference/config.md"))


@pytest.mark.parametrize(
    "words", [c for c in commands("reference/commands.md") if c[1] in ("run", "sweep")], ids=" ".join
)
def test_each_example_run_is_accepted(words):
    result = CliRunner().invoke(app, [*words[1:], "--dry-run"])
    assert result.exit_code == 0, result.stderr
