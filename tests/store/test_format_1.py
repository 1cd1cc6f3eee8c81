"""Format 1, pinned by a folder that a real run wrote. It must stay readable and extendable for ever."""

import json
import math
import re
import shutil
from pathlib import Path

import pytest

import abcx
from abcx.store import Writer, encode_record, open_experiment, write_experiment

FIXTURE = Path(__file__).parent / "fixtures" / "v1"
MANIFEST = json.loads((FIXTURE / "manifest.json").read_bytes(), parse_constant=pytest.fail)
RECORDS = [
    json.loads(line, parse_constant=pytest.fail)
    for line in (FIXTURE / "runs.jsonl").read_bytes().splitlines()
]


def test_the_stored_values_read_back():
    experiment = open_experiment(FIXTURE)
    assert experiment.manifest == MANIFEST
    assert len(experiment.planned) == 6
    runs = experiment.runs.set_index(["variant", "problem", "run"])
    assert list(runs["status"]) == (["ok"] * 4 + ["failed"] * 2) * 2

    g06 = runs.loc["abc", "cec2006/g06", 1]
    assert (g06.best, g06.error, g06.violation) == (-4343.594598542224, 2618.2192770379143, 0)
    assert (g06.evals, g06.cycles, g06.best_evals, g06.stop, g06.success) == (200, 20, 157, "budget", False)
    assert g06.x.tolist() == [14.953421431636672, 3.53311367357975]
    assert g06.checkpoints[1] == {
        "evals": 100,
        "best": -1339.5055261766045,
        "error": 5622.308349403534,
        "violation": 20.766234250937224,
    }
    assert [g06.trace[name][7] for name in ("evals", "best", "violation")] == [106, -7973, 11]

    wall = runs.loc["meabc", "wall", 2]
    assert wall.best == wall.trace["best"][0] == wall.checkpoints[0]["best"] == math.inf
    assert math.isnan(wall.error)
    assert runs.loc["abc", "broken", 1].message.endswith("solver (objectives.py, line 11)")


def test_it_resumes_with_only_its_failed_runs_missing(tmp_path):
    folder = shutil.copytree(FIXTURE, tmp_path / "v1")
    with Writer(folder, MANIFEST) as writer:
        assert {cell[1] for cell in writer.finished} == {"cec2006/g06", "wall"}
        writer.begin()
        writer.append(encode_record({**RECORDS[0], "problem": "broken", "dim": 1}))
    assert abcx.load(folder)["status"].value_counts().to_dict() == {"ok": 9, "failed": 3}


def test_the_writer_still_writes_these_files(tmp_path):
    write_experiment(tmp_path, MANIFEST, RECORDS)
    written = json.loads((tmp_path / "manifest.json").read_bytes())
    assert written | {"environments": None} == MANIFEST | {"environments": None}
    assert [json.loads(line) for line in (tmp_path / "runs.jsonl").read_bytes().splitlines()] == RECORDS


def test_a_new_run_has_the_same_fields_and_the_manual_names_each(tmp_path):
    config = {"variants": "abc", "problems": "cec2006/g06", "runs": 1, "budget": 20, "checkpoints": 10}
    abcx.run(config, tmp_path, progress=False)
    record = json.loads((tmp_path / "runs.jsonl").read_bytes())
    assert list(record) == list(RECORDS[0])
    manual = (Path(__file__).parents[2] / "docs/reference/results-format.md").read_text(encoding="utf-8")
    fields = {*record, *MANIFEST, *MANIFEST["variants"][0], *MANIFEST["problems"][0]}
    assert fields <= set(re.findall(r"`(\w+)`", manual))
