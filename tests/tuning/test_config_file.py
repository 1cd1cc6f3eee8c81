"""tuned.yaml means what the tuned config and its options meant."""

from dataclasses import replace

import pytest

from abcx.config.loading import load_plan
from abcx.tuning.config_file import config_text
from abcx.tuning.read_back import difference
from abcx.tuning.request import load_tuning

STANDARD = """
variants: [{name: meabc, label: "no: #1", local_search: none}, abc]
params: {limit: 50}
patience: 400
tol: 0
suite: [{name: cec2022, dim: [10, 20]}, sharma-pant]
problems:
  - {name: cec2022/f1, dim: 10, budget: 900, checkpoints: [100, 800], stop_at_target: false}
  - {name: sphere, dim: [2, 3], label: "null", cycles: [5, 6], shift: true}
  - {name: ackley, dim: 2, label: "“quoted”", acceptable_error: null, bounds: null, budget: }
"""
OWN = """
variants: {name: abc, move: "moves.py:pull"}
problems:
  - {function: "model:cost", constraints: ["model.py:limit"], bounds: [[0, 1], [-1e-3, 5]]}
  - {function: "kit.costs:other", bounds: [0, 1], dim: 2}
"""
MOVES = """
import abcx

@abcx.move(share=0.5)
def pull(colony, i, p):
    colony.propose(0, p.share * colony.best[0])
"""


def rewritten(config, folder, param, **options):
    tuning = load_tuning(config, [param], **options)
    folder.mkdir(parents=True)
    (folder / "tuned.yaml").write_bytes(
        config_text(tuning, tuning.plan.entrants, "one\ntwo", folder).encode()
    )
    assert difference(folder / "tuned.yaml", tuning.plan) is None
    return tuning.loaded.plan, load_plan(folder / "tuned.yaml")


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"runs": 3, "seed": 7, "settings": ["food_sources=9"]},
        {"budget": 500},
        {"budget": 500, "settings": ["name=other"]},
        {"problems": "cec2022/f1,null"},
        {"settings": ["stop_at_target=true", "equality_tolerance=0.01", "cycles=9"]},
    ],
)
def test_options_are_written_in(tmp_path, options):
    (tmp_path / "a.yaml").write_text(STANDARD, encoding="utf-8")
    old, new = rewritten(tmp_path / "a.yaml", tmp_path / "out", "c=0:1", **options)
    assert (new.entrants, new.cases, new.runs, new.seed) == (old.entrants[:1], old.cases, old.runs, old.seed)
    if "problems" not in options:
        assert b"acceptable_error: null" in (tmp_path / "out/tuned.yaml").read_bytes()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("limit: 50", "limit: 51", "the variant no: #1 differs"),
        ("shift: true", "shift: false", "the problem null (D=2) differs"),
        ("budget: 900", "budget: 901", "the problem cec2022/f1 (D=10) differs"),
        ("problems:", "seed: 2\nproblems:", "the seed differs"),
        ("sphere", "sfere", "it would be refused"),
    ],
)
def test_reading_back_notices_a_difference(tmp_path, old, new, words):
    (tmp_path / "a.yaml").write_text(STANDARD, encoding="utf-8")
    tested, _ = rewritten(tmp_path / "a.yaml", tmp_path / "out", "c=0:1")
    file = tmp_path / "out/tuned.yaml"
    file.write_bytes(file.read_bytes().replace(old.encode(), new.encode()))
    assert words in difference(file, replace(tested, entrants=tested.entrants[:1]))


@pytest.mark.parametrize("out", ["lab/results/t", "elsewhere"])
def test_users_files_are_found_from_the_new_folder(tmp_path, out):
    files = {
        "a.yaml": OWN,
        "moves.py": MOVES,
        "model.py": "def cost(x):\n    return x[0]\n\ndef limit(x):\n    return x[1]\n",
        "kit/__init__.py": "",
        "kit/parts.py": "SIZE = 2\n",
        "kit/costs.py": "from kit.parts import SIZE\n\ndef other(x):\n    return SIZE * x[0]\n",
    }
    (tmp_path / "lab/kit").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / "lab" / name).write_text(text)
    old, new = rewritten(tmp_path / "lab/a.yaml", tmp_path / out, "share=0:1")

    def meaning(plan):
        code = [plan.entrants[0].spec.code, *(case.problem.definition["code"] for case in plan.cases)]
        return [list(one.values()) for one in code], [
            replace(c.problem, title="", definition={}) for c in plan.cases
        ]

    assert meaning(new) == meaning(old)
    assert (str(tmp_path) in (tmp_path / out / "tuned.yaml").read_text()) == (out == "elsewhere")


def test_a_functions_args_keep_their_types(tmp_path):
    args = "[3, '3', 1e-3, true, steel, null, {Two Words: [1.0]}]"
    entry = f"{{function: 'math:fsum', bounds: [[0, 1]], args: {args}, x0: [0.5], journal: true}}"
    (tmp_path / "a.yaml").write_text(f"variants: gabc\nproblems: [{entry}]")
    old, new = rewritten(tmp_path / "a.yaml", tmp_path / "out", "c=0:1")
    assert repr(new.cases) == repr(old.cases)
