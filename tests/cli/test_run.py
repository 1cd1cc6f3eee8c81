"""What `abcx run` and `abcx sweep` print, where they write, and how they end."""

import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import abcx as package
from abcx.cli.app import app
from abcx.runner import execution
from abcx.store import read_manifest


def abcx(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


@pytest.fixture(autouse=True)
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = Path("tiny.yaml")
    path.write_text("variants: [abc, gabc]\nproblems: {name: sphere, dim: 2}\nruns: 2\nbudget: 300\n")
    return path


def test_tables_go_to_stdout_and_the_next_steps_work():
    result = abcx("run tiny.yaml")
    assert result.exit_code == 0
    assert "| sphere" in result.stdout
    assert "Results are in" not in result.stdout
    assert f"Results are in {Path('results/tiny')} (runs computed: 4, reused: 0)" in result.stderr
    for step in result.stderr.partition("Next:\n")[2].splitlines():
        assert abcx(step.replace("\\", "/").removeprefix("  abcx")).exit_code == 0
    assert Path("results/tiny/report.html").exists()


def test_options_reach_the_runs():
    abcx("run tiny.yaml --out there --runs 3 --budget 1e2 --variants GABC --jobs 1")
    runs = package.load("there")
    assert runs[["variant", "evals"]].to_numpy().tolist() == [["gabc", 100]] * 3


def test_a_name_stays_inside_results(tmp_path):
    assert abcx("run tiny.yaml --set name=../outside").exit_code == 0
    assert [path.parent for path in tmp_path.rglob("manifest.json")] == [tmp_path / "results/outside"]


def test_a_dry_run_prints_the_plan_and_writes_nothing(tmp_path):
    result = abcx("run tiny.yaml --dry-run --set gabc.c=0.25 --set checkpoints=120")
    assert "c=0.25" in result.stdout
    assert ["sphere", "2", "300", "120"] in [line.split()[:4] for line in result.stdout.splitlines()]
    assert "2 variants x 1 problem x 2 runs = 4 runs, at most 1,200 evaluations." in result.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["tiny.yaml"]


def test_a_dry_run_shortens_a_long_list_of_checkpoints():
    lines = abcx("run cec2017 --problems f1 --dry-run").stdout.splitlines()
    assert any("14 from 1,000 to 100,000" in line for line in lines)
    assert max(map(len, lines)) <= 100


def test_dropped_checkpoints_are_noted():
    result = abcx("run fister --problems f1 --budget 2e5 --dry-run")
    assert (result.exit_code, "600,000 and 3,000,000" in result.stderr) == (0, True)


@pytest.mark.parametrize(
    "line",
    [
        "run missing.yaml",
        "run tiny.yaml --jobs 0",
        "run tiny.yaml --set limit=0",
        "run tiny.yaml --out tiny.yaml/below",
        "sweep tiny.yaml",
        "sweep --param pr=0:2",
    ],
)
def test_bad_input_is_one_message_and_nothing_is_written(tmp_path, line):
    result = abcx(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.startswith("Error: ")
    assert result.stderr.count("\n") == 1
    assert [path.name for path in tmp_path.iterdir()] == ["tiny.yaml"]


@pytest.mark.parametrize("option", ["", "--dry-run"])
@pytest.mark.parametrize(
    ("variant", "line", "words"),
    [("decc-g-star", 4, "groups"), ("name: abc\n    food_sources: 10000", 5, "Lower food_sources")],
)
def test_a_pair_that_cannot_run_is_refused_at_its_line(config, option, variant, line, words):
    config.write_text(f"problems: {{name: sphere, dim: 6000}}\nvariants:\n  - gabc\n  - {variant}")
    result = abcx(f"run tiny.yaml {option}")
    assert (result.exit_code, words in result.stderr) == (2, True)
    assert result.stderr.startswith(f"Error: tiny.yaml, line {line}: ")
    assert not Path("results").exists()


def files():
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in Path().rglob("*")
    }


@pytest.mark.parametrize(
    ("options", "stored", "refusal"),
    [
        ("--runs 3", "4 of 6 runs, so 2 to compute\n", None),
        ("--variants abc", "2 of 2 runs, so 0 to compute; also 2 runs outside this plan", None),
        ("--out new/deep", "0 of 4 runs, so 4 to compute", None),
        ("--budget 99 --fresh", "--fresh would move aside", None),
        ("--budget 99", "4 runs; this plan is refused", "budget was 300, now 99"),
        ("--out . --fresh", "this plan is refused", "not an abcx experiment"),
        ("--out tiny.yaml/below", "this plan is refused", "cannot write to"),
    ],
)
def test_a_dry_run_foresees_what_the_folder_means_for_the_run(options, stored, refusal):
    abcx("run tiny.yaml")
    before = files()
    dry = abcx(f"run tiny.yaml {options} --dry-run")
    assert (dry.exit_code, stored in dry.stdout, files()) == (2 if refusal else 0, True, before)
    real = abcx(f"run tiny.yaml {options}")
    assert real.exit_code == dry.exit_code
    assert not refusal or (refusal in dry.stderr and refusal in real.stderr)


def test_stop_at_target_with_no_target_is_pointed_out(config):
    config.write_text(
        "variants: abc\nstop_at_target: true\n"
        "problems: [meabc/f1, {name: open, function: 'math:fsum', bounds: [[0, 1]]}]"
    )
    result = abcx("run tiny.yaml --dry-run")
    rows = {line.split()[0]: line for line in result.stdout.splitlines() if line}
    assert "at target" in rows["meabc/f1"] and "no target to stop at" in rows["open"]
    assert "stop_at_target does nothing on open:" in result.stderr
    assert abcx("run tiny.yaml --dry-run --set stop_at_target=no").stderr == ""


def test_tables_with_more_than_was_asked_for_say_so():
    assert "whole folder" not in abcx("run tiny.yaml").stderr
    result = abcx("run tiny.yaml --variants abc")
    assert "gabc" in result.stdout
    assert "whole folder (runs that this command did not ask for: 2)" in result.stderr


def test_the_label_that_a_refusal_suggests_spares_the_rivals(config):
    abcx("run tiny.yaml")
    assert "'label: abc-2'" in abcx("run tiny.yaml --set abc.limit=5").stderr
    config.write_text(config.read_text().replace("[abc,", "[{name: abc, limit: 5, label: abc-2},"))
    assert "computed: 2, reused: 2" in abcx("run tiny.yaml").stderr


def test_failed_runs_end_with_status_1(config):
    Path("model.py").write_text("def cost(x):\n    raise ValueError('no luck')\n")
    config.write_text("variants: abc\nproblems: {name: mine, function: 'model.py:cost', bounds: [[0, 1]]}")
    result = abcx("run tiny.yaml --runs 2 --jobs 1")
    assert result.exit_code == 1
    assert all(words in result.stderr for words in ("2 of 2 runs failed", "abc on mine", "no luck"))


def test_an_interrupt_says_how_to_resume_without_fresh(monkeypatch):
    def interrupted(*arguments, **options):
        raise KeyboardInterrupt

    monkeypatch.setattr(execution, "execute", interrupted)
    result = abcx("run tiny.yaml --fresh --runs 9")
    assert result.exit_code == 130
    assert result.stderr.endswith("To resume:\n  abcx run tiny.yaml --runs 9\n")


def test_a_sweep_ends_with_its_tables_and_picture():
    result = abcx("sweep tiny.yaml --param gabc.c=0.1:0.3:0.1")
    folder = Path("results/tiny-sweep-gabc.c")
    assert result.exit_code == 0
    assert "0.3" in result.stdout
    assert list(package.load(folder)["variant"].unique()) == ["gabc c=0.1", "gabc c=0.2", "gabc c=0.3"]
    assert str(next(folder.rglob("*.png"))) in result.stderr


def test_an_extended_sweep_has_each_value_once_and_in_order(monkeypatch):
    monkeypatch.setattr("abcx.report.save_sweep_figures", lambda folder: [])
    sweep = "sweep tiny.yaml --out s --param gabc.limit=auto,9 --param gabc.c="
    abcx(sweep + "0:1:0.5")
    assert "8 of 12 runs" in abcx(sweep + "1.0,0.25,5e-1 --dry-run").stdout
    assert "computed: 4, reused: 8" in abcx(sweep + "1.0,0.25,5e-1").stderr
    values = ["0", "0.25", "0.5", "1"]
    assert read_manifest(Path("s"))["sweep"][1]["values"] == values
    labels = [f"gabc limit={limit} c={c}" for limit in (9, "auto") for c in values]
    assert list(package.load("s")["variant"].unique()) == labels
    abcx(sweep + "1.0 --fresh")
    assert read_manifest(Path("s"))["sweep"][1]["values"] == ["1.0"]
