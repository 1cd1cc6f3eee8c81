import pytest

import abcx
from abcx import usercode
from abcx.config.loading import load_plan
from abcx.errors import InputError
from abcx.problems import build


def write(tmp_path, keys):
    (tmp_path / "model.py").write_text("def cost(x, *args):\n    cost.args = args\n    return float(x @ x)\n")
    entry = "{function: model.py:cost, bounds: [[-5, 5], [0, 1]], " + keys + "}"
    (tmp_path / "study.yaml").write_text(f"variants: abc\nruns: 1\nbudget: 30\nproblems:\n  - {entry}\n")
    return tmp_path / "study.yaml"


@pytest.mark.parametrize(
    ("text", "args"),
    [
        (
            "[3, 2e-1, steel, '7', true, [1, no], {Two Words: 1}]",
            (3, 0.2, "steel", "7", True, [1, "no"], {"Two Words": 1}),
        ),
        ("4", (4,)),
    ],
)
def test_args_reach_the_function_with_their_types(tmp_path, text, args):
    (case,) = load_plan(write(tmp_path, f"args: {text}")).cases
    build(case.problem, tmp_path)([0, 0])
    assert repr(usercode.load("model.py:cost", tmp_path).args) == repr(args)


@pytest.mark.parametrize(
    ("keys", "says"),
    [
        ("timeout: 0", "seconds above 0"),
        ("max_time: 1h", "seconds above 0"),
        ("journal: run.jsonl", "true or false"),
        ("workdir: privat", "Did you mean 'private'"),
        ("x0: [1]", "x0 must be 2 numbers"),
        ("x0: [1, a]", "x0 must be a finite number"),
        ("init: [[0, 0], [0, 2]]", r"init\[1\]\[1\] is 2, outside"),
        ("init: [[0, 0], [0]]", "rows of 2 numbers"),
        ("workers: 0", "-1 for one on each core"),
        ("n_jobs: 4", "Did you mean 'workers'"),
        ("patience: 0", "1 or more"),
        ("tol: -1", "0 or more"),
    ],
)
def test_a_bad_key_is_refused_at_its_line(tmp_path, keys, says):
    with pytest.raises(InputError, match=f"line 5: .*{says}"):
        load_plan(write(tmp_path, keys))


def test_a_built_in_problem_has_no_timeout():
    with pytest.raises(InputError, match="your own `function`"):
        load_plan({"variants": "abc", "problems": [{"name": "sphere", "timeout": 1}]})


def test_only_the_keys_that_decide_a_result_stop_a_folder_from_resuming(tmp_path):
    out = tmp_path / "out"
    abcx.run(write(tmp_path, ""), out)
    stored = (out / "runs.jsonl").read_bytes()
    abcx.run(
        write(
            tmp_path, "journal: true, workdir: private, workers: 2, skip_repeats: false, args: [], init: []"
        ),
        out,
    )
    for keys in (
        "timeout: 9",
        "max_time: 9",
        "patience: 9",
        "tol: 0.1",
        "args: [1]",
        "x0: [0, 0]",
        "init: [[0, 0]]",
        "skip_repeats: yes",
    ):
        with pytest.raises(InputError, match=f"{keys.partition(':')[0]} was not set"):
            abcx.run(write(tmp_path, keys), out)
    assert (out / "runs.jsonl").read_bytes() == stored
