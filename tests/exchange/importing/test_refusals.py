"""What is in doubt is refused, and the command that the refusal gives then works."""

from pathlib import Path

import pytest

from abcx.exchange.importing.files import sheet
from tests.exchange.importing.stored import cells, lines, second_try, workbook
from tests.exchange.importing.test_layouts import BOTH, DIM, FINALS, curves, mat

SECOND_TRIES = {
    "unknown headings": (
        "who,task,n,k,gap,secs\nPSO,a,10,1,3.5,.1\nPSO,a,10,2,4.5,.2\nPSO,b,10,1,5.5,.1\nPSO,b,10,2,1.5,.2\n",
        [],
        {"PSO a 10": [3.5, 4.5], "PSO b 10": [5.5, 1.5]},
    ),
    "no header": ("PSO,F1,10,1,3.5\nPSO,F1,10,2,4.5\n", [], {"PSO f1 10": [3.5, 4.5]}),
    "an unknown mean and SD": (
        "Function,mu,sigma\nF1,1.5,.5\nF3,2.5,.25\n",
        BOTH,
        {"X f1 10": (1.5, 0.5), "X f3 10": (2.5, 0.25)},
    ),
    "unknown algorithms": (
        "F,bees,ants,moths\nF1,1.5,2.5,3.5\n",
        DIM,
        {"bees f1 10": (1.5, None), "ants f1 10": (2.5, None), "moths f1 10": (3.5, None)},
    ),
    "no label or dimension": ("Function,gap\nF1,1.5\nF1,2.5\n", [], {"NAME f1 7": [1.5, 2.5]}),
    "statistics with no header": ("0.5 3.5 1.5 2.5 0.25\n", BOTH, {"X f1 10": (2.5, 0.25)}),
    "numbered, too": (
        "1 1.5 .5\n3 2.5 .5\n4 0.5 .5\n",
        BOTH,
        {f"X f{n} 10": (m, 0.5) for n, m in ((1, 1.5), (3, 2.5), (4, 0.5))},
    ),
    "two errors": ("problem,error,Err\nf1,1,2\n", BOTH, {"X f1 10": [1]}),
    "an unknown status": ("problem,error,status\nf1,1,maxfev\n", BOTH, {"X f1 10": [1]}),
    "one run's log": ("problem,k,error\nf1,10,9\nf1,20,5\nf1,30,2\n", BOTH, {"X f1 10": [2]}),
    "a setting": (
        "problem,size,error\nf1,10,1\nf1,10,2\nf1,30,3\nf1,30,4\n",
        BOTH[:2],
        {"X f1 10": [1, 2], "X f1 30": [3, 4]},
    ),
    "the axes of a matrix": (
        {"a.mat": mat(e=[[1.5, 2.5, 1], [4.5, 3.5, 1]])},
        BOTH,
        {"X f1 10": [1.5, 2.5, 1], "X f2 10": [4.5, 3.5, 1]},
    ),
    "its variable": (
        {"a.mat": mat(a=[[1.5, 2.5]], b=[[3.5, 2.5]])},
        [*BOTH, "--runs", "2"],
        {"X f1 10": [1.5, 2.5]},
    ),
    "curves of an odd length": ({"X_1_10.txt": lines(curves(13))}, [], {"X f1 10": [2, 4, 6]}),
    "numbered 1 to 29": (
        {f"X_{n}_10.txt": lines(curves(14, [n])) for n in (2, 29)},
        [],
        {"X cec2017/f3 10": [2], "X cec2017/f30 10": [29]},
    ),
    "a variable, its axes, a label and a dimension": (
        {"a.mat": mat(time=[[1, 2], [2, 1]], errors=[[1.5, 2.5, 1], [4.5, 3.5, 1]])},
        [],
        {"NAME f1 7": [1.5, 2.5, 1], "NAME f2 7": [4.5, 3.5, 1]},
    ),
    "no problem": ("seed,regret\n42,1.5\n43,2.5\n", [], {"NAME PROBLEM 7": [1.5, 2.5]}),
    "a bare column of runs": ("1.5\n2.5\n0.5\n", BOTH, {"X PROBLEM 10": [1.5, 2.5, 0.5]}),
    "a competition's file by another name": (lines(curves(14)), BOTH, {"X cec2017/PROBLEM 10": [2, 4, 6]}),
    "a file for each problem": (
        {"PSO_beam.csv": "Run,Cost\n1,1.5\n", "PSO_spring.csv": "Run,Cost\n1,2.5\n"},
        [],
        {"PSO beam 7": [1.5], "PSO spring 7": [2.5]},
    ),
    "a log of generations": (
        "gen,avg,min\n1,90.5,50.5\n2,9.5,5.5\n3,3.5,1.5\n",
        BOTH,
        {"X PROBLEM 10": [1.5]},
    ),
    "rows of other measures": (
        "problem,run,metric,y\nf1,1,time,9.5\nf1,1,IGD,1.5\nf1,2,time,8.5\nf1,2,IGD,2.5\n",
        BOTH,
        {"X f1 10": [1.5, 2.5]},
    ),
    "negative values": ("problem,run,y\na,1,-1.5\na,2,-2.5\n", BOTH, {"X a 10": [-1.5, -2.5]}),
    "options too many": (
        "variant,problem,dim,error\nA,f1,30,1\nB,f1,30,2\n",
        BOTH,
        {"A f1 30": [1], "B f1 30": [2]},
    ),
    "a short row": (
        "problem,mean,sd\nf1,1.5,.5\nf3,2.5\n",
        BOTH,
        {"X f1 10": (1.5, 0.5), "X f3 10": (2.5, None)},
    ),
}


@pytest.mark.parametrize("case", SECOND_TRIES)
def test_the_first_command_of_a_refusal_works(imported, case):
    files, options, expected = SECOND_TRIES[case]
    done = imported(files, *options)
    assert done.exit_code == 2 and not Path("out").exists()
    second_try(done)
    assert cells() == expected


def test_a_refusal_shows_the_headings_and_what_its_command_gives(imported):
    assert imported("Function,gap\nF1,1.5\nF1,2.5\n").stderr.splitlines()[1:] == [
        "Headings found: Function, gap.",
        "If 'gap' has the errors of runs: abcx import in.csv --out out --label NAME --dim N "
        "--column error=gap",
        "  It gives 1 cell; NAME on f1 has mean 2 over 2 runs.",
    ]


def test_a_refusal_gathers_the_edits_and_the_command_after_them(imported):
    said = imported("problem,error\nf1,oops\nf1,1.5\nf3,NaN\nf3,2.5\n").stderr
    assert "row 2: the error is 'oops'" in said and "Also: in.csv, row 4: the error is 'NaN'" in said
    assert said.endswith("Once that is mended: abcx import in.csv --out out --label NAME --dim N\n")


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Run,Error\n1,1.5\nTotal Time,9.5\n", ["--column", "problem=all:F3"], {"X f3 10": [1.5]}),
        ("problem,error,cost (\xd710^3)\nf1,1.5,2\n", [], {"X f1 10": [1.5]}),
        (
            "problem,evals,error\nf1,10,9\nf1,20,8\nf1,30,7\n",
            ["--column", "run=rows"],
            {"X f1 10": [9, 8, 7]},
        ),
        (
            "|F|X|\n|-|-|\n|F1|1.5|\n\nD=10\n\n|F|Algorithm|Mean|SD|\n|-|-|-|-|\n|F1|X|1.52|.5|\n",
            [],
            {"X f1 10": (1.52, 0.5)},
        ),
    ],
    ids=["a problem by hand", "an unused scale", "runs like a log", "a mean twice, once rounded"],
)
def test_what_needs_no_refusal(imported, text, options, expected):
    assert imported(text, *BOTH, *options).exit_code == 0
    assert cells() == expected


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ("F A B\nF1 1.5 (1) \u2212 2.5 (1)\n", "could be its sign or a test's mark"),
        (
            "F A B\nF1 1 (1) + 2 (1)\nF8 \u2212 1.5 (1) \u2212 2.5 (1)\n",
            "row 3: the '\u2212' before 2.5(1) could be",
        ),
        ("problem,error\nf1,10²\n", "not a number"),
        ("problem,error\nf1,2¹⁰\n", "not a number"),
        (",,A,B,,\nF,Best,Mean,SD,Best,Mean,SD\n1,1,2,3,4,5,6\n", "which of A, B has which"),
        ("F,A\nF1,1 (2)\nwith a larger colony\nF3,1 (2)\n", "row 3: 'with a larger colony' stands alone"),
        ("F1,1 (2)\nF,A\nF3,1 (2)\n", "row 1: it has figures, but no header"),
        ("F,DE,GA,PSO\nF1,1,2,3\nF3,2,1,3\nF4,3,1.5,1.5\n", "looks like a rank"),
        ({"wilcoxon.csv": "F,DE,GA\nF1,0.5,0.01\n"}, "no final results, going by 'wilcoxon'"),
        ("F1,F3\n" + lines(curves(9, (1, 2)), ","), "as a convergence curve"),
        ("f,stage,error\n1,1,9\n1,50,5\n1,100,1\n1,1,9\n1,50,5\n", "row 6: this run ends at stage 50"),
        ("|F|DE|\n|--|--|\n|F1|1.5<sub>2</sub>|\n|F3|2.5|\n", "'1.5_2', which is not a number"),
        (
            "<table><tr><th>F<th>DE<tr><td>F1<td>1.5<sub>2</sub><tr><td>F3<td>2.5</table>",
            "'1.5_2', which is not",
        ),
        (r"F&DE\\ F1&$1.5_{2}$\\ F3&2.5\\", "'1.5_2', which is not a number"),
        ("F DE PSO\nF1 1.23E\xfe04 2.0E01\n", "the mean of DE is"),
        ("F,DE_best,GA_best\nF1,1.5,2.5\n", "no column is known to hold the results"),
        ("F,Best,Worst\nF1,1,2\n", "no column of means"),
        (workbook(a=[["problem", "error"], ["f1", 0.5], ["f1", "1,234"]]), "cell B3: the error is '1,234'"),
        (workbook(a=[["problem", "error"], ["f1", 0.5], ["f1", "=B2*2"]]), "cell B3: the error is a formula"),
        (workbook(a=[["F", "A mean"], ["f1", 0.5], ["f3", "=B2*2"]]), "cell B3: the mean of A is a formula"),
        ({"a.mat": b"MATLAB 7.3 MAT-file\0"}, "Save it with -v7"),
        ({"a.mat": mat(e=FINALS)[:300]}, "damaged MAT-file"),
        ({"a.mat": mat(e=[[[1.0, 2], [3, 4]]] * 2)}, "the axes of e (2x2x2)"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_could_be_misread_is_refused(imported, files, message):
    done = imported(files, *DIM)
    assert done.exit_code == 2 and message in done.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("name", "logger"),
    [("IOHprofiler_f1_Sphere.json", "IOHprofiler"), ("data_f1/bbobexp_f1_DIM2.dat", "COCO")],
)
def test_a_loggers_folder_is_named(imported, name, logger):
    Path("logs", name).parent.mkdir(parents=True)
    Path("logs", name).write_text("1 2.5\n")
    said = imported({}, "logs").stderr
    assert f"in the format of {logger}" in said and "save a CSV" in said


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--column", "error"], "Write a role and a heading"),
        (["--column", "eror=gap"], "Did you mean 'error'?"),
        (["--column", "run=gap"], "no column is headed 'gap'.\nHeadings found: problem, error."),
    ],
)
def test_a_wrong_column_option(imported, options, message):
    assert message in imported("problem,error\nf1,1\n", *BOTH, *options).stderr


def test_a_dry_run_gives_the_same_answer_and_writes_nothing(imported):
    tried = imported("problem,error\nf1,1\nf1,2\n", *BOTH, "--dry-run").stderr.splitlines()
    assert [path.name for path in Path().iterdir()] == ["in.csv"]
    assert tried[1:] == imported({}, "in.csv", *BOTH).stderr.splitlines()[1:-1]
    assert {"Layout: a row for each run.", "X on f1 at D=10: mean error 1.5 over 2 runs."} <= set(tried)


@pytest.mark.parametrize(
    "data",
    [
        "F,A\n" * 60,
        "|F|A|\n|-|-|\n" * 60,
        r"\begin{tabular}{ll} F & \multicolumn{999}{c}{A} \\ \end{tabular}",
        "<table><tr><td colspan=999>F</table>",
        '{"a": 1, "b": 2}\n' * 60,
        mat(e=FINALS),
        workbook(a=[[1, 2]] * 60),
    ],
    ids=["CSV", "Markdown", "LaTeX", "HTML", "JSON", "MAT", "xlsx"],
)
def test_the_limit_on_cells_holds_for_every_format(imported, monkeypatch, data):
    monkeypatch.setattr(sheet, "MOST_CELLS", 100)
    assert "over the limit" in imported(data).stderr
