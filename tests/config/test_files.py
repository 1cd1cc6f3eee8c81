"""However a config is saved, it gives the plan of the clean file."""

import re
from dataclasses import replace

import pytest

from abcx.config import limits
from abcx.config.files import shipped_configs
from abcx.config.loading import load_plan
from abcx.errors import InputError

CLEAN = """\
name: étude
variants:
  - {name: meabc, pr: 0.4}
  - abc
problems:
  - name: rastrigin
    dim: [10]
    budget: 200000
checkpoints: [120000]
stop_at_target: true
runs: 10
"""

ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252"]


def plan_of(folder, data):
    (folder / "config.yaml").write_bytes(data)
    return load_plan(folder / "config.yaml")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    plan = plan_of(tmp_path, CLEAN.replace("\n", line_end).encode(encoding))
    assert plan == plan_of(tmp_path, CLEAN.encode())
    assert plan.name == "étude"


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("meabc", "MeABC"),
        ("rastrigin", "Rastrigin"),
        ("variants", "Variant"),
        ("pr:", "PR:"),
        ("stop_at_target: true", "Stop-At-Target: Yes"),
        *(("200000", number) for number in ("2e5", "2.0E+5", "200_000", "200,000", "'200000'", '"2e5"')),
        ("0.4", "'0.4'"),
        ("0.4", "\u201c.4\u201d"),
        ("runs: 10", "runs: 010"),
        ("runs: 10", "runs:\t10\t# ten"),
        ("[10]", "10"),
        ("[120000]", "120,000"),
        ("[120000]", "[120,000]"),
        ("  - name", "    name"),
        ("  ", "\u00a0\u00a0"),
        ("runs: 10", "runs: 10\nseed:\nparams:\nsuite: []\ntables: ~\npaper: ''\ncycles: null"),
        ("pr: 0.4", "pr: 0.4, label: , limit: "),
        ("étude", "e\u0301tude"),
        (CLEAN, f"```yaml\n{CLEAN}```"),
        ("name: étude", "---\nname: étude"),
        ("runs: 10", "runs: 10\n---\n"),
    ],
)
def test_ways_of_typing(tmp_path, clean, typed):
    assert clean in CLEAN
    assert plan_of(tmp_path, CLEAN.replace(clean, typed).encode()) == plan_of(tmp_path, CLEAN.encode())


@pytest.mark.parametrize("name", ["\u041e\u043f\u044b\u0442".encode("cp1251"), "é".encode() + b" \xe9"])
def test_another_code_page_is_refused_in_a_value_but_not_in_a_comment(tmp_path, name):
    start = b"variants: abc\nproblems: sphere\n"
    assert plan_of(tmp_path, start + b"name: x # " + name).name == "x"
    with pytest.raises(InputError, match=r"line 3: .* Save the file as UTF-8"):
        plan_of(tmp_path, start + b"name: " + name)


@pytest.mark.parametrize("name", shipped_configs())
def test_shipped_configs_load_by_name_and_as_windows_saves_them(tmp_path, name):
    plan = load_plan(name.upper())
    copy = tmp_path / f"{name}.yaml"
    copy.write_text(shipped_configs()[name].read_text(encoding="utf-8"), encoding="utf-16", newline="\r\n")
    assert load_plan(copy) == replace(plan, base=tmp_path.resolve())


def test_paths_with_spaces_and_accents_start_at_the_config(tmp_path):
    folder = tmp_path / "mes études"
    folder.mkdir()
    (folder / "mon modèle.py").write_text("def cost(x):\n    return x[0]\n")
    text = "variants: abc\nproblems: {name: mine, function: mon modèle.py:cost, bounds: [[0, 1]]}"
    plan = plan_of(folder, text.encode("cp1252"))
    assert (plan.name, plan.base, plan.cases[0].problem.dim) == ("config", folder.resolve(), 1)


def test_a_file_comes_before_a_shipped_config_but_a_folder_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "meabc").mkdir()
    (tmp_path / "ecabc").write_text("variants: abc\nproblems: sphere")
    assert len(load_plan("meabc").cases) > 1
    assert len(load_plan("ecabc").cases) == 1


def test_a_clones_path_means_the_shipped_config_where_there_is_no_such_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plan = load_plan("configs/meabc.yaml")
    assert (plan.paper, "shipped config" in plan.notes[0]) == ("meabc", True)
    (tmp_path / "configs").mkdir()
    with pytest.raises(InputError, match="write just 'meabc'"):
        load_plan("configs/meabc.yaml")


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("meabd", "Did you mean 'meabc'?"),
        ("mine/meabc.yaml", "write just 'meabc'"),
        ("study", "Did you mean 'study.yaml'?"),
        ("stuy.yaml", "That folder has: study.yaml"),
        ("nowhere/x.yaml", "there is no file nowhere/x.yaml"),
        (".", "is a folder"),
    ],
)
def test_a_missing_config(tmp_path, monkeypatch, config, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.yaml").touch()
    with pytest.raises(InputError, match=re.escape(words)):
        load_plan(config)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"#" * (limits.FILE_BYTES + 1), "the limit for a config"),
        (b"a: 1\n\x81\x8d", "line 2: this is not text"),
    ],
    ids=["too large", "binary"],
)
def test_files_that_are_not_configs(tmp_path, data, words):
    with pytest.raises(InputError, match=words):
        plan_of(tmp_path, data)
