"""`abcx export`, read back with the csv module and with iohinspector."""

import csv
import io
import json
import math

import pytest
from typer.testing import CliRunner

from abcx.cli.app import app
from abcx.competitions import COMPETITIONS
from tests.published.made_up import case, run, stored

LABELS = ["=1+1", "my_abc & 50% <b>|#1", '../../out, "side"']
PROBLEMS = [
    case("meabc/f3", 2, 100, checkpoints=[50]),
    case("meabc/f3", 3, 100),
    case("../own", 2, 100, optimum=None, maximize=True),
    case("cec2006/g03", 2, 100, optimum=-1.0, constrained=True),
]


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)])


def files(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture
def experiment(tmp_path):
    marks = [{"evals": 50, "best": 0.25, "error": 0.25, "violation": 0}]
    records = []
    for label in LABELS:
        records += [
            run(label, PROBLEMS[0], 1.25e-30, 7, checkpoints=marks),
            run(label, PROBLEMS[0], 0.1, checkpoints=marks, evals=7),
            run(label, PROBLEMS[1], 3.0),
            {
                "variant": label,
                "problem": "meabc/f3",
                "dim": 3,
                "status": "failed",
                "message": "=boom\nline 2",
            },
            run(label, PROBLEMS[2], 2e9),
            run(label, PROBLEMS[3], -0.5, trace={"evals": [1, 7], "best": [-1, -0.5], "violation": [2, 0]}),
            run(label, PROBLEMS[3], -1, violation=2, trace={"evals": [1], "best": [-1], "violation": [2]}),
        ]
    return stored(tmp_path / "deep" / "trial", PROBLEMS, records)


def test_csv_has_one_row_per_run_with_every_digit(experiment):
    rows = list(csv.DictReader(io.StringIO(export(experiment.folder).stdout)))
    assert len(rows) == 21
    assert list(dict.fromkeys(row["variant"] for row in rows)) == ["'=1+1", *LABELS[1:]]
    expected = {"problem": "meabc/f3", "dim": "2", "run": "1", "evals": "100", "best": "1.25e-30"}
    expected |= {"error": "1.25e-30", "violation": "0", "success": "true", "error_at_50": "0.25"}
    assert expected.items() <= rows[0].items()
    failed = {"status": "failed", "best": "", "success": "false", "message": "'=boom line 2"}
    assert failed.items() <= rows[3].items()
    assert (rows[4]["error"], rows[5]["best"]) == ("", "-0.5")


def test_csv_goes_to_a_file_but_never_over_the_store(experiment, tmp_path):
    before, target = files(experiment.folder), tmp_path / "new folder" / "runs.csv"
    assert export(experiment.folder, "--out", target).stdout == ""
    assert target.read_text(encoding="utf-8") == export(experiment.folder).stdout
    for name in ("runs.jsonl", "manifest.json"):
        assert export(experiment.folder, "--out", experiment.folder / name).exit_code == 2
    assert files(experiment.folder) == before


def test_iohinspector_reads_back_the_same_runs(experiment):
    iohinspector = pytest.importorskip("iohinspector")
    assert "Failed runs left out: 3" in export(experiment.folder, "--format", "ioh").stderr
    manager = iohinspector.DataManager()
    manager.add_folder(str(experiment.folder / "ioh"))
    overview = manager.overview.to_pandas()
    assert len(overview) == 18
    for label in LABELS:
        ours = overview[overview["algorithm_name"] == label].sort_values(
            ["function_id", "dimension", "run_id"]
        )
        assert list(ours["function_id"]) == [3, 3, 3, 1001, 1002, 1002]
        assert list(ours["best_y"][:5]) == [1.25e-30, 0.1, 3.0, 2e9, 0.5]
        assert list(ours["evals"]) == [100, 7, 100, 100, 100, 100]

    def progress(function, dim):
        chosen = manager.select(function_ids=[function], dimensions=[dim], algorithms=LABELS[:1])
        return chosen.load(monotonic=False).select("evaluations", "raw_y").rows()

    assert progress(3, 2) == [(1, 1e9), (7, 1.25e-30), (100, 1.25e-30), (1, 1e9), (7, 0.1)]
    assert progress(1002, 2) == [(1, math.inf), (7, 0.5), (100, 0.5), (1, math.inf), (100, math.inf)]


def test_no_label_decides_a_path_and_the_json_is_strict(experiment, tmp_path):
    before = files(tmp_path)
    export(experiment.folder, "--format", "ioh", "--out", tmp_path / "to")
    added = {name: text for name, text in files(tmp_path).items() if name not in before}
    assert {name.split("/")[1] for name in added} == {".abcx-export", "variant-1", "variant-2", "variant-3"}
    assert all(name.startswith("to/") for name in added)
    descriptions = [
        json.loads(text, parse_constant=pytest.fail) for name, text in added.items() if ".json" in name
    ]
    maximised = {description["function_name"]: description["maximization"] for description in descriptions}
    assert maximised == {"meabc/f3": False, "../own": True, "cec2006/g03": False}


def test_an_earlier_export_is_replaced_and_other_files_stay(experiment, tmp_path):
    target, smaller = tmp_path / "to", stored(tmp_path / "small", PROBLEMS[:1], [run("abc", PROBLEMS[0], 1)])
    export(experiment.folder, "--format", "ioh", "--out", target)
    (target / "variant-2" / "notes.txt").write_text("mine")
    export(smaller.folder, "--format", "ioh", "--out", target)
    export(smaller.folder, "--format", "ioh")
    assert files(target) == files(smaller.folder / "ioh") | {"variant-2/notes.txt": b"mine"}


@pytest.mark.parametrize("name", ["", "runs.jsonl"])
def test_anything_else_is_not_overwritten(experiment, name):
    before = files(experiment.folder)
    result = export(experiment.folder, "--format", "ioh", "--out", experiment.folder / name)
    assert result.exit_code == 2
    assert "not an earlier export" in result.stderr
    assert files(experiment.folder) == before


def test_the_folder_must_name_one_experiment(experiment, tmp_path):
    assert export(tmp_path).stdout == export(experiment.folder).stdout
    stored(tmp_path / "second", PROBLEMS[:1], [run("abc", PROBLEMS[0], 1)])
    for folder, message in ((tmp_path, "several experiments"), (tmp_path / "absent", "abcx run")):
        result = export(folder)
        assert result.exit_code == 2
        assert message in result.stderr


def test_instances_of_a_function_share_its_file(tmp_path):
    problems = [case("bbob/f3", 2, 100), case("bbob/f3-i2", 2, 100, optimum=5.0, definition={"instance": 2})]
    stored(tmp_path, problems, [run("abc", problem, 6.0) for problem in problems])
    export(tmp_path, "--format", "ioh")
    (scenario,) = json.loads((tmp_path / "ioh/variant-1/IOHprofiler_f3.json").read_text())["scenarios"]
    assert [(entry["instance"], entry["best"]["y"]) for entry in scenario["runs"]] == [(1, 6.0), (2, 1.0)]


def competition_runs(folder, suite, **changes):
    marks = COMPETITIONS[suite].marks(10, 200_000)
    problem = case(f"{suite}/f4", 10, 200_000, checkpoints=marks) | {"acceptable_error": 1e-8} | changes

    def ending(label, error, hit=None):
        errors = [*range(len(marks), 1, -1), error]
        reached = [{"evals": n, "best": e, "error": e} for n, e in zip(marks, errors, strict=True)]
        return run(label, problem, error, hit, checkpoints=reached)

    records = [ending(label, *end) for label in ("../my ABC", "my-abc") for end in ((1 / 3,), (5e-9, 1234))]
    return stored(folder, [problem], records).folder


@pytest.mark.parametrize(
    ("suite", "rows", "ending"),
    [("cec2017", 14, [f"{1 / 3} 0.0"]), ("cec2022", 17, [f"{1 / 3} 1e-08", "200000 1234"])],
)
def test_the_result_files_of_a_competition(tmp_path, suite, rows, ending):
    result = export(competition_runs(tmp_path / "x", suite), "--format", "cec")
    assert result.exit_code == 0 and "depart from" in result.stderr
    written = files(tmp_path / "x" / "cec" / suite)
    assert sorted(written) == ["my-ABC_4_10.txt", "my-abc-2_4_10.txt"]
    lines = written["my-ABC_4_10.txt"].decode().splitlines()
    assert (len(lines), lines[-len(ending) :]) == (rows, ending)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"budget": 7000}, "lack the checkpoints"), ({"label": "p"}, "no finished run on")],
)
def test_results_that_are_not_a_competitions_are_refused(tmp_path, changes, message):
    result = export(competition_runs(tmp_path / "x", "cec2017", **changes), "--format", "cec")
    assert result.exit_code == 2 and message in result.stderr
    assert not (tmp_path / "x" / "cec").exists()


@pytest.mark.parametrize(("suite", "status"), [("cec2017", 0), ("cec2022", 2)])
@pytest.mark.parametrize("acceptable", [1000.0, 1e-12])
def test_evaluations_to_another_target_are_not_exported_as_the_competitions(
    tmp_path, suite, status, acceptable
):
    result = export(competition_runs(tmp_path / "x", suite, acceptable_error=acceptable), "--format", "cec")
    assert (result.exit_code, "acceptable error of 1e-08" in result.stderr) == (status, status == 2)
