"""Running a plan: repeatability, resuming, and objectives that misbehave."""

import json
import os
import random
import sys

import numpy as np
import pytest

import abcx
from abcx.config.loading import load_plan
from abcx.errors import InputError
from abcx.runner import advice, pool, session
from abcx.runner.execution import execute
from abcx.runner.head_start import head_start
from abcx.runner.worker import seed_of

SMALL = {"variants": ["abc", "gabc"], "problems": [{"name": "rastrigin", "dim": 5}], "runs": 3, "budget": 300}

# With one evaluation to a run, the starting point decides which runs go wrong.
FAULTY = """\
import ctypes, os, sys

def faulty(fault):
    def cost(x):
        print("chatter"); os.write(1, b"chatter from C")
        return fault() if x[0] in DOOMED else x[0]
    return cost

sound = lambda x: x[0]
raises = faulty(lambda: 1 / 0)
text = faulty(lambda: "cheap")
array = faulty(lambda: [1.0, 2.0])
quits = faulty(lambda: sys.exit(5))
exits = faulty(lambda: os._exit(3))
segfaults = faulty(lambda: ctypes.string_at(0))
nan = faulty(lambda: float("nan"))
"""


def quietly(config, out, **options):
    return abcx.run(config, out, progress=False, **options)


def own(name, file="faulty.py"):
    return {"name": name, "function": f"{file}:{name}", "bounds": [[0, 1]], "budget": 1}


def test_seeds_are_pinned_and_differ_with_each_part():
    assert seed_of(1, "meabc/f3", 30, 1).spawn_key == (4289513452, 4237178861, 1682986401, 3634811136, 30, 1)
    keys = [(1, "p", 2, 3), (2, "p", 2, 3), (1, "q", 2, 3), (1, "p", 3, 3), (1, "p", 2, 2), (1, "p", 3, 2)]
    assert len({seed_of(*key).generate_state(1)[0] for key in keys}) == len(keys)


def test_thirty_runs_have_thirty_starts_and_global_random_state_is_untouched(tmp_path):
    before = random.getstate(), np.random.get_state()[1].tolist()
    runs = quietly(SMALL, tmp_path, runs=30, variants=["abc"])
    assert len({trace["best"][0] for trace in runs["trace"]}) == 30
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before


def test_one_and_two_workers_give_identical_records(lab, monkeypatch):
    config = SMALL | {"problems": [*SMALL["problems"], "cec2006/g06"], "runs": 12, "checkpoints": [100]}
    quietly(config, lab.folder / "one", jobs=1)
    sizes = []
    monkeypatch.setattr(session, "_TINY_SECONDS", 0.0)
    monkeypatch.setattr(pool, "Pool", lambda size, real=pool.Pool: sizes.append(size) or real(size))
    quietly(config, lab.folder / "two", jobs=2)
    assert sizes == [2]
    assert sorted(lab.log("one")) == sorted(lab.log("two"))
    assert len(lab.log("two")) == 48


def test_a_tiny_plan_starts_no_workers(tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "Pool", None)
    assert len(quietly(SMALL, tmp_path, jobs=2)) == 6


def test_an_experiment_built_up_in_pieces_equals_one_made_at_once(lab):
    config = SMALL | {"problems": [*SMALL["problems"], {"name": "sphere", "dim": 5}]}
    whole = quietly(config, lab.folder / "whole")
    piece = quietly(config, lab.folder / "out", runs=2, variants=["gabc"], problems=["sphere"])
    outcome = execute(load_plan(config), lab.folder / "out", progress=False)
    assert (len(piece), outcome.reused, outcome.computed) == (2, 2, 10)
    assert sorted(lab.log()) == sorted(lab.log("whole"))
    assert abcx.load(lab.folder / "out")["best"].equals(whole["best"])
    assert len(quietly(config, lab.folder / "out", runs=1, problems=["sphere"])) == 2


def test_run_stores_in_results_by_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    quietly(SMALL | {"name": "trial"}, None)
    assert len(abcx.load("results/trial")) == 6


@pytest.mark.parametrize("name", [{}, {"name": None}, {"Name": ""}])
def test_a_mapping_needs_a_name_or_a_folder(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"has no name.*out="):
        quietly(SMALL | name, None)
    assert not os.listdir(tmp_path)


def test_a_narrowed_first_run_leaves_the_configs_first_variant_first(tmp_path):
    for variant in ("abc", "meabc"):
        quietly(SMALL | {"variants": ["meabc", "gabc", "abc"]}, tmp_path, variants=[variant])
    assert list(abcx.load(tmp_path)["variant"].unique()) == ["meabc", "abc"]


@pytest.mark.parametrize(
    ("config", "options"), [(SMALL, {"jobs": 0}), (SMALL | {"variants": "decc-g-star"}, {})]
)
def test_bad_input_writes_nothing(tmp_path, config, options):
    with pytest.raises(InputError):
        quietly(config, tmp_path / "out", **options)
    assert not os.listdir(tmp_path)


def test_other_settings_need_fresh_and_another_version_warns(tmp_path, capsys):
    quietly(SMALL, tmp_path)
    manifest = tmp_path / "manifest.json"
    manifest.write_text(manifest.read_text().replace(f'"abcx": "{abcx.__version__}"', '"abcx": "0.0.1"'))
    quietly(SMALL, tmp_path, runs=4)
    assert "made by abcx 0.0.1" in capsys.readouterr().err
    with pytest.raises(InputError, match="budget was 300, now 200"):
        quietly(SMALL, tmp_path, budget=200)
    assert set(quietly(SMALL, tmp_path, budget=200, fresh=True)["evals"]) == {200}
    assert "set-aside" in capsys.readouterr().err


def test_each_fault_is_pinned_to_its_run_and_all_other_runs_are_kept(lab):
    faults = {
        "raises": "ZeroDivisionError: division by zero (faulty.py, line 10)",
        "text": "returned the text 'cheap'",
        "array": "returned the list [1.0, 2.0]",
        "quits": "SystemExit: 5 (faulty.py, line 13)",
        "exits": "exit code 3",
        "segfaults": "SIGSEGV",
        "nan": "NaN",
    }
    lab.write("faulty.py", FAULTY)
    lab.config(*(own(name) | {"function": "faulty.py:sound"} for name in faults), runs=8)
    starts = quietly(lab.folder / "study.yaml", lab.folder / "sound", jobs=1)
    doomed = starts["run"] == 3
    lab.write("faulty.py", f"{FAULTY}DOOMED = {list(starts['best'][doomed])}")
    lab.config(*map(own, faults), runs=8)
    status, out, err = lab.run("--jobs", "2")

    assert status == 1
    assert "chatter" not in out and "chatter from C" in err and "Traceback" not in err
    runs = abcx.load(lab.folder / "out")
    assert runs["status"].eq("failed").equals(doomed)
    assert runs["best"][~doomed].equals(starts["best"][~doomed])
    for name, cause in faults.items():
        (line,) = [line for line in err.splitlines() if f"abc on {name} (D=1), run 3: " in line]
        assert cause in line


def test_failed_runs_are_tried_again_without_duplicates(lab):
    lab.write("data.py", f"def cost(x):\n    return float(open({str(lab.folder / 'k.txt')!r}).read())\n")
    config = lab.config(own("cost", "data.py"))
    with pytest.warns(RuntimeWarning, match=r"(?s)4 of 4 runs failed.*runs 1-4: FileNotFoundError.*line 2"):
        assert set(quietly(config, lab.folder / "out", jobs=1)["status"]) == {"failed"}
    lab.write("k.txt", "7")
    assert list(quietly(config, lab.folder / "out", jobs=1)["best"]) == [7] * 4
    assert [json.loads(line)["status"] for line in lab.log()] == ["failed"] * 4 + ["ok"] * 4


def test_a_script_needs_no_main_guard_and_a_terminal_gets_a_bar(lab):
    lab.config("slow")
    lab.write("script.py", "import abcx\nprint(len(abcx.run('study.yaml', jobs=1)))\n")
    lab.write("random.py", "open('imported', 'w')")  # no process that abcx starts may pick this up
    ours, theirs = os.openpty()
    process = lab.spawn("-P", "script.py", stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    while b"4 of 4 runs" not in shown:
        shown += os.read(ours, 4096) or pytest.fail("the terminal closed")
    assert lab.finish(process)[:2] == (0, "4\n")
    assert not (lab.folder / "imported").exists()
    os.close(ours)


def test_a_log_gets_plain_lines_with_the_time_left(capsys, monkeypatch):
    from abcx.runner import progress

    clock = iter([0.0, 1.0, 11.0, 12.0])
    monkeypatch.setattr(progress, "time", type(sys)("time"))
    progress.time.monotonic = clock.__next__
    with progress.progress_display(2000, shown=True) as display:
        for done in (10, 1200, 1300):
            display.update(done, 2, 65.0)
    assert capsys.readouterr().err == "After 11 s: 1,200 of 2,000 runs, 2 failed, about 1 min 05 s left\n"


def test_a_tiny_plan_with_a_users_part_takes_only_the_worker_that_had_a_head_start(lab, monkeypatch):
    started, usual = [], pool.WorkerProcess
    monkeypatch.setattr(pool, "WorkerProcess", lambda: started.append(usual()) or started[-1])
    monkeypatch.setattr(session, "_TINY_SECONDS", 1e9)
    monkeypatch.setattr(advice.Adviser, "long_runs", lambda *_: [])
    lab.write("parts.py", "import abcx\n@abcx.move\n@abcx.plain\ndef idle(colony, i, p): pass\n")
    lab.write("study.yaml", "variants: abc  # or parts.py:idle\nproblems: sphere\nruns: 3\nbudget: 9\n")
    config, own = str(lab.folder / "study.yaml"), ["move=parts.py:idle"]
    with head_start(config, ["limit=3"]), head_start("absent.yaml", []):
        assert not started
    plan = load_plan(config, settings=own)
    with head_start(config, own):
        assert len(started) == 1
        assert execute(plan, lab.folder / "out", jobs=2).computed == 3
    with head_start(config, own):  # it is not needed
        execute(plan, lab.folder / "out", jobs=2)
    assert [process.alive for process in started] == [False, False]


@pytest.mark.slow
@pytest.mark.parametrize(("variant", "in_worker"), [("abc", False), ("scipy-de", True)])
def test_a_variant_that_may_use_blas_always_gets_a_workers_thread_limit(
    tmp_path, monkeypatch, variant, in_worker
):
    submitted, submit = [], pool.Pool.submit
    monkeypatch.setattr(pool.Pool, "submit", lambda *call: submitted.append(submit(*call)))
    quietly(SMALL | {"variants": [variant], "runs": 1}, tmp_path, jobs=1)
    assert bool(submitted) == in_worker
