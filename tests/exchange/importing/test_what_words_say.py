"""Titles, headings and keys change what figures mean, so none of them is dropped. The figures are made up."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat
from typer.testing import CliRunner

from abcx.cli.app import app
from abcx.exchange.importing.files import matlab
from tests.exchange.importing.stored import cells, lines, manifest, second_try
from tests.exchange.importing.test_layouts import BOTH, DIM, DIMS, MEANS, RUNS, TWO, mat

OF_MEANS = "F,DE,PSO\nF1,1.5,3.5\nF3,7.5,2.5\n"
OF_SDS = "F,DE,PSO\nF1,0.25,0.5\nF3,1.25,0.75\n"
PAIRS = "F1,1.5 (0.25),3.5 (0.5)\nF3,7.5 (1.25),2.5 (0.75)\n"
ERRORS = {f"F{n}": RUNS[f"X f{n} 10"] for n in (1, 3)}
FRAME = {"function": [name for name in ERRORS for _ in range(3)], "error": [*ERRORS["F1"], *ERRORS["F3"]]}
SPLIT = {"columns": list(FRAME), "index": list(range(6)), "data": list(zip(*FRAME.values(), strict=True))}
FIGURES = [(*cell.split()[:2], *figures) for cell, figures in TWO.items()]

READ = {
    "SDs in a file of their own": ({"mean_10D.csv": OF_MEANS, "std_10D.csv": OF_SDS}, [], TWO),
    "SDs under a title": (f"Standard deviation\n{OF_SDS}\nMean\n{OF_MEANS}", DIM, TWO),
    "a title that names the brackets": (
        f"SDs are in brackets and the best is bold\nF,DE,PSO\n{PAIRS}",
        DIM,
        TWO,
    ),
    "the best in brackets": (f"F,DE,PSO\n,Mean (Best),Mean (Best)\n{PAIRS}", DIM, MEANS),
    "variances in brackets": (f"Means and variances\nF,DE,PSO\n{PAIRS}", DIM, MEANS),
    "a standard error": ("F,Mean ± SE\nF1,1.5 ± 0.1\n", BOTH, {"X f1 10": (1.5, None)}),
    "the mean in brackets": ("F,Best (Mean)\nF1,0.5 (1.5)\n", BOTH, {"X f1 10": (1.5, None)}),
    "bare dimensions": ("Function,10,30\nF1,1.5 (0.25),3.5 (0.5)\n", BOTH[:2], DIMS),
    "a web page's rows": (
        "F\tMetric\tDE\tPSO\nF1\tMean\t1.5\t3.5\nStd\t0.25\t0.5\nF3\tMean\t7.5\t2.5\nStd\t1.25\t0.75\n",
        DIM,
        TWO,
    ),
    "a web page's header": (
        "F\tDE\tPSO\nMean\tStd\tMean\tStd\nF1\t1.5\t0.25\t3.5\t0.5\nF3\t7.5\t1.25\t2.5\t0.75\n",
        DIM,
        TWO,
    ),
    "a PDF's header": ("No. DE PSO\nMean (Std Dev) Mean (Std Dev)\n" + PAIRS.replace(",", " "), DIM, TWO),
    "as pandas prints": (
        "  mean std count\nalgorithm function\n"
        "DE F1 1.5 0.25 5\n   F3 7.5 1.25 5\nPSO F1 3.5 0.5 5\n   F3 2.5 0.75 5\n",
        DIM,
        TWO,
    ),
    "printed names": ("".join(f"{a} on {f}: mean = {m} ± {s}\n" for a, f, m, s in FIGURES), DIM, TWO),
    "printed banners": (
        "".join(f"== {a} ==\nCOMPLETED\n{f}: mean = {m}, std = {s}\n" for a, f, m, s in FIGURES),
        DIM,
        TWO,
    ),
    "printed dimensions": (
        "-- 10D --\nF1 mean: 15 E-01, sd: 0.25\nF1 best: 1\n-- 30D --\nF1 mean: 3.5, sd: 0.5\n",
        BOTH[:2],
        DIMS,
    ),
    "a tibble": (
        "# A tibble: 4 x 4\n  algorithm problem mean sd\n  <chr> <chr> <dbl> <dbl>\n"
        + lines([n, *row] for n, row in enumerate(FIGURES, 1)),
        DIM,
        TWO,
    ),
    "aligned headings": (
        "Func   DE mean   DE std   PSO mean   PSO std\nF1  1.5  0.25  3.5  0.5\nF3  7.5  1.25  2.5  0.75\n",
        DIM,
        TWO,
    ),
    "a problem over its dimensions": ("F D Mean SD\nF1 10 1.5 0.25\n30 3.5 0.5\n", BOTH[:2], DIMS),
    "a problem over its algorithms": (
        "F\tAlgorithm\tMean\nF1\tDE\t1.5\nPSO\t3.5\nF3\tDE\t7.5\nPSO\t2.5\n",
        DIM,
        MEANS,
    ),
    "sentences": (
        "".join(f"The best value of {f} found by DE is : {e}\n" for f in ERRORS for e in ERRORS[f]),
        BOTH,
        RUNS,
    ),
    "a logger's lines": (
        "".join(
            f"2024/03/01 10:15:01 AM, INFO, a.GWO: >>>Problem: {f}, Epoch: {n}, Global best: {e * (3 - n)}\n"
            for f in ERRORS
            for e in ERRORS[f]
            for n in (1, 2)
        ),
        BOTH,
        RUNS,
    ),
    "JSON with joined keys": (json.dumps({f"X|{f}|D10": e for f, e in ERRORS.items()}), [], RUNS),
    "marks in the first column": (
        "h,Mean,Algorithm,F\n,1.5,DE,F1\n+,3.5,PSO,\n,7.5,DE,F3\n-,2.5,PSO,\n",
        DIM,
        MEANS,
    ),
    "a row that ends among its counts": (
        "problem,error,evals,success_evals\nf1,0,100,100\nf1,2.5,500\n",
        BOTH,
        {"X f1 10": [0, 2.5]},
    ),
    "JSON by column": (json.dumps(FRAME), BOTH, RUNS),
    "JSON by column and index": (json.dumps({k: dict(enumerate(v)) for k, v in FRAME.items()}), BOTH, RUNS),
    "JSON split": (json.dumps(SPLIT), BOTH, RUNS),
    "JSON by dimension": (json.dumps({"X": {"D10": ERRORS}}), [], RUNS),
    "JSON with times": (
        json.dumps({f: {"time": [1, 2, 3], "errors": e} for f, e in ERRORS.items()}),
        BOTH,
        RUNS,
    ),
    "JSON with settings": (
        json.dumps(
            {"config": {"pop": 5}, "results": [{"function": f, "errors": e} for f, e in ERRORS.items()]}
        ),
        BOTH,
        RUNS,
    ),
    "pasted names with spaces": (
        "Function Mean SD\nSchwefel 2.22 1.5 0.25\nSum Squares 3.5 0.5\nPenalized 1 2 1\nSchwefel 2.22 0.5\n",
        BOTH,
        {
            "X Schwefel 2.22 10": (1.5, 0.25),
            "X Sum Squares 10": (3.5, 0.5),
            "X Penalized 1 10": (2, 1),
            "X Schwefel 10": (2.22, 0.5),
        },
    ),
    "a pasted name before its statistic": (
        "Function Metric DE PSO\nSchwefel 1.2 Mean 1.5 3.5\nStd 0.25 0.5\n",
        DIM,
        {"DE Schwefel 1.2 10": (1.5, 0.25), "PSO Schwefel 1.2 10": (3.5, 0.5)},
    ),
    "a matrix in a MATLAB table": (
        "F,Error_1,Error_2,Error_3,AvgTime\n" + lines([[f, *e, 0.5] for f, e in ERRORS.items()], ","),
        BOTH,
        RUNS,
    ),
    "a continued caption": (
        "".join(
            rf"\begin{{table}}\caption{{{caption}}}\begin{{tabular}}{{lll}}F&DE&PSO\\{row}\\"
            r"\end{tabular}\end{table}"
            for caption, row in [("Errors at D=10", "F1&1.5&3.5"), (r"\textit{Cont.}", "F3&7.5&2.5")]
        ),
        [],
        MEANS,
    ),
    "a struct": (
        {"a.mat": mat(res={f: {"errors": e, "mean": 9.5} for f, e in ERRORS.items()}, n=3)},
        BOTH,
        RUNS,
    ),
}


@pytest.mark.parametrize("case", READ)
def test_it_is_read(imported, case):
    files, options, expected = READ[case]
    done = imported(files, *options)
    assert done.exit_code == 0, done.stderr
    assert cells() == expected


CURVE = [100 / n for n in range(1, 11)]
LIFTED = {
    "SDs alone": ({"std.csv": OF_MEANS}, "its figure is the sd", MEANS),
    "medians by the title": (f"Median and IQR\nF,DE,PSO\n{PAIRS}", "its figure is the median", MEANS),
    "SDs with no heading": (
        "F,DE,,PSO,\nF1,1.5,0.25,3.5,0.5\nF3,7.5,1.25,2.5,0.75\n",
        "followed by its SD",
        TWO,
    ),
    "algorithms with no heading": (
        lines([["Group.1", "Group.2", "x.mean", "x.sd"], *FIGURES], ","),
        "a second",
        TWO,
    ),
    "an error that is for messages": (
        "problem,solver,regret,error\nf1,DE,1.5,\nf1,DE,2.5,\n",
        "If 'regret' has",
        {"DE f1 10": [1.5, 2.5]},
    ),
    "five runs or five statistics": (
        {"DE_F1.txt": "1\n3\n2\n5\n4\n"},
        "5 rows",
        {"DE f1 10": [1, 3, 2, 5, 4]},
    ),
    "a curve in JSON": (json.dumps({"DE": {"F1": CURVE}}), "convergence curve", {"DE f1 10": [10]}),
    "a curve in a column": (
        {"DE_F1.csv": "fitness\n" + "\n".join(map(str, CURVE))},
        "convergence curve",
        {"DE f1 10": [10]},
    ),
}


@pytest.mark.parametrize("case", LIFTED)
def test_it_is_refused_until_the_user_says_what_it_is(imported, case):
    files, message, expected = LIFTED[case]
    done = imported(files, *DIM)
    assert done.exit_code == 2 and message in done.stderr
    second_try(done)
    assert cells() == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("F,Mean (\xd710^-3)\nF1,1.5\n", "row 1: it has a power of ten"),
        ("ans =\n 1.0e+03 *\n 1.2 1.1 1.3\n 2.2 2.1 2.5\n", "row 2: it has a power of ten"),
        ("F,Best,Mean,SD\nF1,1.0,1.5,0.2\nF3,2.5,0.4\n", "row 3: it has 3 fields"),
        ("problem,error,time\nf1,1.5,0.2\nf1,0.4\nf1,0.3\n", "row 3: it has 2 fields"),
        ("problem,error,time,note\nf1,1.5,0.2,good\nf1,0.4,good\n", "row 3: it has 3 fields"),
        ("sd,mean,algorithm,problem\n1,1.5,DE,F1\n1,2.5,F3\n", "row 3: it has 3"),
        ("f,stage,error\n1,1,9\n1,50,5\n1,100,1\n1,1,8\n1,,4\n1,100,2\n", "row 6: 'stage' seems to count"),
        (
            ",,A,,,B,,,C\nF,SD,Mean,Best,xq,Mean,Best,SD,Mean,Best\n1,1,2,1,.5,4,3,.25,6,5\n",
            "which of A, B, C has which",
        ),
        ("F Metric DE\nF1 avg 1.5 2.5\nSD 0.5 0.25\n", "row 2: it has 4"),
        ("F Mean SD\nStep 1.5 0.5\nSphere 1 2.5 0.5\n", "row 3: it has 4"),
        ("F Mean SD\nStep 1.5 0.5\nSphere NaN 2.5 0.5\n", "row 3: it has 4"),
        (lines([["F", *(f"Cost_{n}" for n in range(1, 11))], ["F1", *CURVE]], ","), "convergence curve"),
        ("problem,error\n" + "f1,oops\nf1,1.5\n" * 7, "More rows may need"),
        ("mean,problem,sd\n1.5,f1,0.5\n2.5,f3\n", "row 3: it has 2"),
        ("problem,metric,value\n" + "f1,error,1.5\nf1,time,2.5\n" * 2, "into groups (error, time)"),
    ],
)
def test_it_is_refused(imported, text, message):
    done = imported(text, *BOTH, "--runs", "3")
    assert done.exit_code == 2 and message in done.stderr


@pytest.mark.parametrize(("row", "warned"), [("F1,1,9,5", True), ("F1,1,5,9", False), ("F1,9,5,1", False)])
def test_a_mean_outside_its_range_gets_a_warning(imported, row, warned):
    assert ("not between" in imported(f"F,Best,Mean,Worst\n{row}\n", *BOTH).stderr) == warned


def test_a_title_gives_the_number_of_runs(imported):
    imported(f"RESULTS OVER 30 INDEPENDENT RUNS\nF,DE,PSO\n{PAIRS}", *DIM)
    assert {summary["runs"] for summary in manifest()["summaries"]} == {30}


def test_a_folder_names_the_algorithm(imported):
    Path("all/X/D10").mkdir(parents=True)
    for name, errors in ERRORS.items():
        Path(f"all/X/D10/{name}.txt").write_text(lines([errors]))
    imported({}, "all", "--runs", "3")
    assert cells() == RUNS


def test_a_struct_is_limited_by_its_unpacked_size(imported, monkeypatch):
    savemat("a.mat", {"res": {"F1": np.zeros(1000)}}, do_compression=True)
    monkeypatch.setattr(matlab, "MOST_BYTES", 4000)
    assert "over the limit" in imported({}, "a.mat", *BOTH).stderr


GUIDE = (Path(__file__).parents[3] / "docs/importing.md").read_text(encoding="utf-8")


def test_the_guides_first_example_runs(imported):
    name, table = re.search(r"Save this as `(.+)`:\n\n```csv\n((?s:.*?))```", GUIDE).groups()
    Path(name).write_text(table)
    for command in re.search(r"```sh\n(.*?)```", GUIDE, re.DOTALL)[1].splitlines():
        done = CliRunner().invoke(app, shlex.split(command)[1:], catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
    assert "PSO (quoted)" in done.stdout
