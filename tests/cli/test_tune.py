"""`abcx tune` from end to end."""

import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import abcx as package
from abcx.cli import tune
from abcx.cli.app import app
from abcx.config.loading import load_plan
from abcx.runner import pool, session
from abcx.store import open_experiment

BAD = """
variants: {name: gabc, food_sources: 100}
problems: [{name: sphere, dim: 2}, {name: rastrigin, dim: 2}]
runs: 4
budget: 600
"""
MEND = "tune bad.yaml --param food_sources=3:100 --param c=0:3 --max-runs 160"
# While the file `deadly` exists, the objective kills the command in the middle of the search.
MODEL = """
import os, pathlib, psutil

calls = 0

def cost(x):
    global calls
    calls += 1
    if calls == 60 * 100 and pathlib.Path("deadly").exists():
        psutil.Process(int(pathlib.Path("deadly").read_text())).kill()
        os._exit(1)
    return float(x @ x)
"""
RIVAL = """
import abcx

@abcx.optimizer(step=0.5)
def walk(f, lower, upper, budget, rng, p):
    if p.step > 0.9:
        raise ValueError("too far")
    while True:
        f(p.step * rng.uniform(lower, upper))
"""


def abcx(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def answer(folder):
    return [Path(folder, name).read_text() for name in ("tuned.yaml", "tuning.md", "candidates.csv")]


def stored(folder):
    return [
        line for log in sorted(Path(folder).glob("*/runs.jsonl")) for line in log.read_text().splitlines()
    ]


@pytest.fixture(autouse=True)
def config(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bad.yaml").write_text(BAD)


def test_a_bad_setting_is_mended_on_seeds_that_the_test_does_not_share():
    result = abcx(f"{MEND} --jobs 1 --out results/t")
    assert result.exit_code == 0 and "Tuning improved gabc." in result.stdout
    tuned, start = load_plan("results/t/tuned.yaml").entrants
    assert tuned.spec.settings["food_sources"] < 30 and start.spec.settings["food_sources"] == 100
    searched, held = package.load("results/t/.search"), package.load("results/t/held-back")
    assert len(searched) + len(held) <= 160 and set(searched["run"]).isdisjoint(held["run"])
    candidates = pd.read_csv("results/t/candidates.csv")
    assert candidates["Runs"].sum() == len(searched) and (candidates["Runs"] < 8).mean() > 0.3
    assert Path("results/t/tuning.png").read_bytes().startswith(b"\x89PNG")

    report = abcx("report results/")
    assert report.exit_code == 0 and "gabc-tuned" in report.stdout and "food_sources=" not in report.stdout
    again = package.run("results/t/tuned.yaml", "again", jobs=1, progress=False)
    assert list(again["best"]) == list(held["best"]) and "Warning" not in result.stderr
    for folder in ("results/t/.search", "results/t/held-back"):
        experiment = open_experiment(folder, timings=True)
        assert (experiment.runs["seconds"] > 0).all()
        labels = {entrant.label for entrant in load_plan(f"{folder}/source/config.yaml").entrants}
        assert labels >= set(experiment.runs["variant"])


@pytest.mark.slow
def test_workers_start_once_and_do_not_change_the_answer(monkeypatch):
    abcx(f"{MEND} --jobs 1 --out one")
    started, real = [], pool.WorkerProcess
    monkeypatch.setattr(pool, "WorkerProcess", lambda: started.append(1) or real())
    monkeypatch.setattr(session, "_TINY_SECONDS", 0.0)
    abcx(f"{MEND} --jobs 2 --out two")
    assert len(started) == 2 and answer("one") == answer("two")


@pytest.mark.slow
def test_a_killed_tuning_resumes_to_the_same_answer_and_computes_nothing_twice():
    Path("model.py").write_text(MODEL)
    problem = {"function": "model.py:cost", "bounds": [[-5, 5]] * 2}
    Path("own.yaml").write_text(json.dumps({"variants": "gabc", "problems": problem, "budget": 100}))
    line = "tune own.yaml --param food_sources=3:50 --max-runs 140 --jobs 1 --out"
    command = subprocess.Popen(
        [sys.executable, "-m", "abcx", *line.split(), "killed"], stderr=subprocess.DEVNULL
    )
    Path("deadly").write_text(str(command.pid))
    assert command.wait(timeout=600) != 0
    Path("deadly").unlink()
    kept = stored("killed")
    assert 30 < len(kept) < 60 and not Path("killed/tuned.yaml").exists()

    resumed = abcx(f"{line} killed")
    abcx(f"{line} whole")
    assert answer("killed") == answer("whole") and sorted(stored("killed")) == sorted(stored("whole"))
    assert f"runs computed: {len(stored('whole')) - len(kept)}, reused: {len(kept)}" in resumed.stderr


def test_a_setting_without_effect_gains_nothing_and_a_small_space_ends_early():
    result = abcx("tune bad.yaml --param penalty=1,2,1e5 --jobs 1 --out t")
    assert "Tuning gained nothing. Keep gabc as it is." in result.stdout
    assert "runs computed: 40," in result.stderr  # three candidates and two held-back variants, 8 runs each
    assert load_plan("t/tuned.yaml").entrants[0] == load_plan("bad.yaml").entrants[0]


@pytest.mark.slow
def test_a_users_optimiser_is_tuned_away_from_where_it_fails():
    Path("rival.py").write_text(RIVAL)
    Path("own.yaml").write_text(
        "variants: rival.py:walk\nproblems: {name: sphere, dim: 2}\nbudget: 20\nruns: 8"
    )
    result = abcx("tune own.yaml --param step=0.001,0.4,1 --jobs 1 --out t")
    assert result.exit_code == 1 and "too far" in result.stderr
    assert load_plan("t/tuned.yaml").entrants[0].spec.settings["step"] == 0.001
    hopeless = abcx("tune own.yaml --param step=0:1 --set step=1 --jobs 1 --out u")
    assert hopeless.exit_code == 2 and "every run of walk failed" in hopeless.stderr


@pytest.mark.slow
def test_a_problem_that_always_fails_is_reported_once_and_an_edit_during_the_tuning_is_noticed():
    edited = "def cost(x):\n    return 1.0\n"
    edit = f"open({str(Path('model.py').resolve())!r}, 'w').write({edited!r})"
    model = f"def cost(x):\n    {edit}\n    raise OSError('no licence')\n"
    Path("model.py").write_text(model)
    problems = [{"name": "sphere", "dim": 2}, {"function": "model.py:cost", "bounds": [[0, 1]]}]
    Path("own.yaml").write_text(
        json.dumps({"variants": "gabc", "problems": problems, "budget": 100, "runs": 3})
    )
    result = abcx("tune own.yaml --param c=0,1,2 --jobs 1 --out t")
    assert result.exit_code == 1 and result.stderr.count("no licence") == 1
    assert "likewise 4 more of the variants tried" in result.stderr
    assert "does not run what was tested: the problem cost (D=1) differs" in result.stderr
    assert Path("t/held-back/source/model.py").read_text() == model


def test_values_that_do_not_go_together_are_passed_over():
    result = abcx("tune bad.yaml --param food_sources=3,9 --param move=de-rand-1,gbest --jobs 1 --out t")
    assert result.exit_code == 0 and "1 other could not run" in result.stdout
    assert load_plan("t/tuned.yaml").entrants[0].spec.settings["food_sources"] < 100


@pytest.mark.slow
def test_a_folder_takes_another_search_but_other_problems_only_with_fresh():
    line = "tune bad.yaml --jobs 1 --out t --param food_sources="
    abcx(f"{line}20")
    assert "reused: 16" in abcx(f"{line}9").stderr  # the starting variant's runs
    assert list(package.load("t/held-back")["variant"].unique()) == ["gabc-tuned-2", "gabc-tuned", "gabc"]
    before = answer("t")
    for extra in ("--dry-run", ""):
        refused = abcx(f"{line}9 --budget 300 {extra}")
        assert refused.exit_code == 2 and "budget was 600, now 300" in refused.stderr
    assert abcx(f"{line}9 --budget 300 --fresh").exit_code == 0
    assert answer(next(Path("t/held-back/set-aside").iterdir())) == before != answer("t")


def test_a_dry_run_shows_the_space_and_writes_nothing():
    result = abcx(f"{MEND} --dry-run")
    assert "food_sources  3 to 100 (log)" in result.stdout and not Path("results").exists()


def test_refusals(monkeypatch):
    assert "is not a tuning's folder" in abcx(f"{MEND} --out .").stderr
    assert "nothing to try" in abcx("tune bad.yaml --param food_sources=100 --jobs 1").stderr
    monkeypatch.setattr(tune, "find_spec", lambda name: None)
    missing = abcx(MEND)
    assert missing.exit_code == 2 and 'pip install ".[tune]"' in missing.stderr
