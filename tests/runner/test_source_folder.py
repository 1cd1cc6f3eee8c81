"""A results folder holds its config, its users' code and its timings, and can be run again anywhere."""

import shutil
from pathlib import Path

import pytest

import abcx
from abcx.config.loading import load_plan
from abcx.config.source_folder import source_files
from abcx.runner.execution import description_of
from abcx.store import open_experiment
from abcx.store.manifest import new_manifest
from tests.report.conftest import report, sheet  # noqa: F401

RELEASE = Path(__file__).parents[1] / "release" / "417c2bc"
MODEL = "from scale import SCALE\n\n\ndef cost(x):\n    return float(SCALE * (x @ x))\n"


def lines(folder):
    return sorted((folder / "runs.jsonl").read_bytes().splitlines())


RULES_OFF = {
    "variants": "abc",
    "problems": [{"name": "cec2022/f1", "dim": 10, "checkpoints": [], "stop_at_target": False}],
}


@pytest.mark.parametrize(
    "config", [RELEASE / "problems.yaml", RELEASE / "variants.yaml", "meabc", "cec2022", "fister", RULES_OFF]
)
def test_the_kept_config_means_what_the_original_did(tmp_path, config):
    plan = load_plan(config)
    manifest = new_manifest(description_of(plan))
    for path, data in source_files(manifest, plan, tmp_path).items():
        path.write_bytes(data)
    assert new_manifest(description_of(load_plan(tmp_path / "config.yaml"))) == manifest


def test_the_keys_of_a_costly_objective_are_kept_through_a_narrower_command(tmp_path):
    (tmp_path / "m.py").write_text("def f(x, text, number):\n    return number\n")
    keys = "args: ['1e3', 1e3], x0: [0.5], timeout: 9, skip_repeats: true, journal: true, workdir: private"
    (tmp_path / "c.yaml").write_text(
        f"variants: abc\nproblems: [sphere, {{function: 'm.py:f', bounds: [[0, 1]], {keys}}}]"
    )
    plan, source = load_plan(tmp_path / "c.yaml"), tmp_path / "source"
    source.mkdir()
    for command in (plan, load_plan(tmp_path / "c.yaml", problems="sphere")):
        for path, data in source_files(new_manifest(description_of(plan)), command, source).items():
            path.write_bytes(data)
    assert load_plan(source / "config.yaml").cases == plan.cases


@pytest.mark.slow
def test_a_folder_runs_again_with_each_version_of_the_users_code(tmp_path, report):  # noqa: F811
    home, out = tmp_path / "home", tmp_path / "sent"
    (home / "lib").mkdir(parents=True)
    (home / "lib" / "model.py").write_text(MODEL + "open(__file__ + '.ran', 'w').close()\n")
    for scale, reference in enumerate(["lib/model.py", "lib/model.py", "../home/lib/model.py"], 1):
        (home / "lib" / "scale.py").write_text(f"SCALE = {scale}\n")
        problem = f"{{label: v{scale}, function: '{reference}:cost', bounds: [[1, 2]]}}"
        (home / "c.yaml").write_text(f"{{variants: abc, problems: [{problem}], runs: 1, budget: 60}}")
        abcx.run(home / "c.yaml", out, jobs=1, progress=False)
    shutil.rmtree(home)
    assert (out / "source" / "lib" / "scale.py").read_text() == "SCALE = 1\n"
    assert report(out).status == 0 and not list(out.rglob("*.ran"))

    abcx.run(out / "source" / "config.yaml", tmp_path / "again", jobs=1, progress=False)
    assert len(lines(out)) == 3 and lines(tmp_path / "again") == lines(out)


@pytest.mark.slow
def test_timings_stay_out_of_the_records_and_give_the_complexity(tmp_path, sheet, report):  # noqa: F811
    config = {"variants": "abc", "problems": {"name": "cec2022/f1", "dim": 10}, "runs": 2, "budget": 500}
    out = tmp_path / "x"
    abcx.run(config, out, jobs=1, progress=False)
    abcx.run(config, out, jobs=1, progress=False, fresh=True)
    (earlier,) = (out / "set-aside").iterdir()
    assert lines(earlier) == lines(out) and (earlier / "source" / "config.yaml").exists()

    timed = (out / "timings.jsonl").read_bytes()
    (out / "timings.jsonl").write_bytes(timed[:-9])
    abcx.run(config, out, runs=3, jobs=1, progress=False)
    runs = open_experiment(out, timings=True).runs
    assert (runs[["seconds", "t0", "t1"]] > 0).all(axis=1).tolist() == [True, False, True]

    line = '{{"variant":"abc","problem":"cec2022/f1","dim":10,"run":{},"seconds":{},"t0":0.5,"t1":2}}\n'
    (out / "timings.jsonl").write_text(line.format(1, 0.01) + line.format(2, 0.03))
    assert [float(figure) for figure in list(sheet("complexity", out)[0].values())[2:]] == pytest.approx(
        [0.02, 40]
    )
    text = report(out, "--table", "complexity", "--format", "csv").out
    assert text.endswith("10,abc,0.5,2,8,12\n")
