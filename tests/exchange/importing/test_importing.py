"""`abcx import` reads files as people save them, and refuses the rest by file and row."""

import io
from pathlib import Path

import pytest
from openpyxl import Workbook

import abcx
from abcx.exchange.importing.files import formats
from abcx.store import read_manifest

HEAD = "variant,problem,dim,run,error\n"
CLEAN = HEAD + "café,f3,10,1,0.0012\ncafé,f3,10,2,1234.5\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def workbook(*pages, title=None):
    book, data = Workbook(), io.BytesIO()
    for rows in pages:
        page = book.create_sheet(title)
        for row in rows:
            page.append(row)
    book.save(data)
    return data.getvalue()


SAVED = {
    "clean": CLEAN,
    **{
        encoding: CLEAN.encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "semicolons": SEMICOLONS,
    "Excel's hint": "sep=;\r\n" + SEMICOLONS.replace("\n", "\r\n").replace("1234", "1.234"),
    "tabs": SEMICOLONS.replace(";", "\t").replace("1234", "1\xa0234"),
    "spaces": CLEAN.replace(",", "   "),
    "MATLAB's quotes": CLEAN.replace("café,f3", "'café','F3'"),
    "every number a real": CLEAN.replace("f3,10", "3.0000000e+00,1.0000000e+01"),
    "a header as a comment": "% PSO on F3\n% " + CLEAN.replace(",", " ") + "% the end of all runs\n",
    "a sheet for a dimension": workbook(
        [["variant", "F", "err"], ["café", 3, 0.0012], ["café", 3, 1234.5]], title="D=10"
    ),
    "old Mac": CLEAN.replace("\n", "\r"),
    "exponents": CLEAN.replace("0.0012", "1.2E-03").replace("1234.5", "1.2345D+03"),
    "typeset": CLEAN.replace("0.0012", "1.2\xd710\u207b\xb3").replace("1234.5", '"1,234.5"'),
    "a title and gaps": "Error by variant, problem\n\n" + CLEAN.replace("\n", ",,\n,,,,\n"),
    "case and order": "Run, Algorithm ,FUNCTION,D,Error,note\n2,café,F03,10D,1234.5,x\n1,café,3,10.0,.0012\n",
    "joined files": CLEAN.replace("0.0012\n", "0.0012\n\ufeff" + HEAD),
    "workbook": workbook(
        [["Notes"]],
        [["Title"], [], HEAD.split(","), ["café", "F3", 10, 1, 0.0012], ["café", 3, 10.0, 2, "1234,5"]],
    ),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_file_as_people_save_it(imported, form):
    assert imported(SAVED[form]).exit_code == 0
    runs = abcx.load("out")
    assert runs[["variant", "problem", "dim", "run", "error"]].to_numpy().tolist() == [
        ["café", "f3", 10, 1, 0.0012],
        ["café", "f3", 10, 2, 1234.5],
    ]
    assert runs[["best", "evals", "violation", "x", "trace"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("delimiter", "typed", "errors"),
    [
        (",", ["1.234", "2"], [1.234, 2]),
        (";", ["1,234", "2"], [1.234, 2]),
        ("\t", ["1,234", "0,5"], [1.234, 0.5]),
        ("\t", ["1,234", "0.5"], [1234, 0.5]),
        (";", ["1.234", "0,5"], [1234, 0.5]),
        (",", ["Inf", "-1e-13"], [float("inf"), 0]),
    ],
)
def test_the_files_other_numbers_show_its_decimal_mark(imported, delimiter, typed, errors):
    imported(
        "problem|error\n".replace("|", delimiter) + "".join(f"p{delimiter}{t}\n" for t in typed),
        "--label",
        "a",
        "--dim",
        "2",
    )
    assert abcx.load("out")["error"].tolist() == errors


SUMMARIES = {
    "long": "variant,problem,dim,mean,sd\n"
    "A,f1,10,1.50,0.2\nB 2,f1,10,3.00,0\nA,f3,10,5.00,1\nTotal,,,9.5,1.2\n",
    "brackets": "Table 2\nFunction\tName\tA\tB 2\nF1\tCigar\t1.50 (0.2) +\t3.00 (0) \u2248\n"
    "F3\tZ\t5.00(1)\u2212\t-\n+/=/-\t\t1/0/1\nMean rank\t\t1\t2\n",
    "plus or minus": "F;A;B 2\n1;1,50E+00 \xb1 2,0E-01;3,00+/-0\n3;5,00\xb11;n/a\n",
    "named columns": "problem,A mean,A SD,A test,Mean (B 2),Std (B 2)\nf1,1.50,0.2,+,3.00,0\nf3,5.00,1,=,,\n",
    "names over the header": ",A,,B 2\nFunc.,Mean,Std. Dev.,Mean,Std. Dev.\nf1,1.50,0.2,3.00,0\nf3,5.00,1\n",
    "statistics under it": "No.,A,,B 2\n,Mean,SD,Mean,SD\nf1,1.50,0.2,3.00,0\nf3,5.00,1\n",
    "a row each": "Function,,A,B 2\nf1,Mean,1.50,3.00\n,SD,0.2,0\n,Rank,1,2\nf3,Mean,5.00\n,SD,1\n",
    "no heading over the problems": "\tA\tB 2\nF1\t1.50 (0.2)\t3.00 (0)\nF3\t5.00 (1)\n",
    "MATLAB's row names": "Row,A_mean,A_std,B 2 mean,B 2 std\nF1,1.50,0.2,3.00,0\nF3,5.00,1,NaN,NaN\n",
    "averages": "Function,,A,B 2\nf1,SD,0.2,0\n,Average,1.50,3.00\nf3,SD,1\n,Average,5.00\nAverage,,3,3\n",
    "SR first": "F,A,,,B 2\n,SR,Mean,SD,SR,Mean,SD\nf1,9,1.50,0.2,9,3.00,0\nf3,9,5.00,1\n",
    "PDF": 'TABLE 2\nFunc. A "B 2"\nF1 1.50E + 00 (2.0E\u221201) + 3.00 \xb1 0 \u2248\nF3 5.00 (1) n/a\n'
    "+/=/- 1/0/1\nMean rank 1 2\n",
    "PDF, rows": 'F Metric A "B 2"\nF1 Mean 1.50 3.00\nStd 0.2 0\nRank 1 2\nF3 Mean 5.00 -\nStd 1 -\n',
    "from a PDF, SD below": 'F A "B 2"\nF1 1.50 3.00\n(0.2) (0)\nF3 5.00 -\n(1) -\n',
    "from a PDF, statistics under": 'F A "B 2"\nAve Std Ave Std\nF1 1.50 0.2 3.00 0\nF3 5.00 1 - -\n',
    "from a PDF, names over": 'A "B 2"\nF Mean Std Mean Std\nF1 1.50 0.2 3.00 0\nF3 5.00 1 - -\n',
    "SD below": "Function,A,B 2\nf1,1.50,3.00\n,(0.2),(0)\nf3,5.00\n,(1)\n",
}


@pytest.mark.parametrize("layout", SUMMARIES)
def test_a_summary_as_papers_print_it(imported, layout):
    done = imported(SUMMARIES[layout], "--dim", "10", "--runs", "51", "--suite", "CEC2017")
    assert done.exit_code == 0, done.stderr
    keys = ("variant", "problem", "mean", "sd", "runs", "rounding")
    assert [tuple(map(row.get, keys)) for row in read_manifest(Path("out"))["summaries"]] == [
        ("A", "cec2017/f1", 1.5, 0.2, 51, 0.005),
        ("B 2", "cec2017/f1", 3, 0, 51, 0.005),
        ("A", "cec2017/f3", 5, 1, 51, 0.005),
    ]


@pytest.mark.parametrize(
    "row", ["2.5 0\n", "  2.5e+00\t0.0\t\r\n", "2.5,0\n", "2.5, 0,\n", "2,5;0\n", "2,5\t0\n"]
)
def test_result_files_of_cec_2017(imported, row):
    assert imported({"my_DE_10_30.txt": row * 14, "my_DE_3_30.txt": "Errors\n" + row * 14}).exit_code == 0
    runs = abcx.load("out")
    assert runs["problem"].tolist() == ["cec2017/f3"] * 2 + ["cec2017/f10"] * 2
    assert (runs["variant"][0], runs["error"].tolist(), runs["checkpoints"][0][0]["evals"]) == (
        "my_DE",
        [2.5, 0] * 2,
        3000,
    )
    assert runs["evals"].isna().all()


def test_result_files_of_cec_2022_have_their_evaluations(imported):
    imported({"A_1_20.txt": "2.5 1e-8\n" * 16 + "1.000000e+06 777\n"})
    runs = abcx.load("out")
    assert (runs["problem"][0], runs["evals"].tolist(), runs["success_evals"][1]) == (
        "cec2022/f1",
        [10**6, 777],
        777,
    )


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ("", [], "in.csv is empty"),
        (HEAD, [], "row 1: no result stands"),
        ("a,b\n1,2\n", [], "row 1: no column is known to hold the problem"),
        ("problem,dim,gap,spread\nf1,2,3,4\n", [], "Headings found: problem, dim, gap, spread."),
        ("problem,error\nf1,1\n", ["--label", "a"], "give --dim"),
        ("problem,dim,error\nf1,2,1\n", [], "row 2: nothing says whose"),
        (HEAD + "a,f1,2,1,1\nb,f1,2,1,1\n", ["--label", "c"], "have a and b"),
        (
            HEAD + "\na,f1,2,1,0,5\n",
            [],
            "row 3: it has 6 fields, and the header has 5. If its numbers have decimal",
        ),
        (HEAD + 'a,f1,2,1,"1,234"\n', [], "Write 1.2340 or 1234"),
        (HEAD + "a,f1,2,1,\n", [], "row 2: the error is empty"),
        *(
            (HEAD + f"a,f1,2,1,{bad}\n", [], "not a number")
            for bad in ("NaN", "#DIV/0!", "1.2.3", "5%", "1_0", "e5")
        ),
        (HEAD + "a,f1,2,1,-3\n", [], "--column best=error"),
        (HEAD + "a,f1,2.5,1,1\n", [], "the dimension is '2.5'"),
        (HEAD + "a,f1,2,1,1\n", ["--dim", "3"], "--dim is 3"),
        (HEAD + ",f1,2,1,1\n", [], "the variant is empty"),
        (HEAD + "a,f1,2,mean,1\n", [], "sums up others"),
        (
            HEAD + "a,f1,2,1,1\na,F1,2,1.0,2\n",
            [],
            "row 3: a on f1 at D=2 has this run already, at in.csv, row 2",
        ),
        (HEAD + '"a,f1,2,1,1\na,f1,2,2,1\n', [], 'row 2: a " opens'),
        ("variant,problem,dim,run,error,Err\na,f1,2,1,1,2\n", [], "could both be the error"),
        ("problem,dim,variant,error,best\nf1,2,a,1,\nf1,2,a,,1\n", [], "row 3: f1 has errors in some rows"),
        (
            "variant,problem,dim,mean\na,cec2017/f1,2,-450\n",
            [],
            "Nor are these objective values",
        ),
        ("variant,problem,dim,mean\na,f1,2,1\na,f1,2,2\n", [], "row 3: a has a second mean"),
        ("variant,problem,dim,mean,sd\na,f1,2,,1\n", [], "row 2: a has no mean"),
        (
            {"a.csv": CLEAN, "b.csv": "variant,problem,dim,mean\ncafé,f1,2,1\n"},
            [],
            "both single runs and a summary",
        ),
        ((HEAD + "Пчела,f1,2,1,1\n").encode("cp1251"), [], "row 2: this is not text"),
        (b"\xd0\xcf\x11\xe0\0", [], "encrypted or damaged"),
        (workbook([HEAD.split(",")])[:400], [], "damaged"),
        ({"A_1_10.txt": "1 2\n" * 13}, [], "has 13 rows of numbers"),
        ({"A_1_10.txt": "1 2\n" * 13 + "1\n"}, [], "row 14: it has 1 runs"),
        ({f"A_{n}_10.txt": "1 2\n" * 14 for n in (2, 29)}, [], "renumbered"),
        ({"A_1_10.txt": "".join(f"1 {n}\n" for n in range(14))}, [], "no run's error rises"),
        ("F A B\nF1 1 (2)\n", ["--dim", "2"], "row 2: it has 2 fields, and the header has 3. Spaces"),
        ("F My DE B\nMean SD Mean SD\nF1 1 2 3 4\n", ["--dim", "2"], "which of My, DE, B has which"),
        (workbook([["F", "A"], [1, "1 (2)"]], title="30D"), ["--dim", "2"], "the dimension is 30"),
        (CLEAN, ["--budget", "0"], "--budget is 0"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_is_wrong_or_ambiguous_is_refused_and_nothing_is_written(imported, files, options, message):
    done = imported(files, *options)
    assert done.exit_code == 2 and message in done.stderr
    assert not Path("out").exists()


def test_the_size_limit(imported, monkeypatch):
    monkeypatch.setattr(formats, "MOST_BYTES", 20)
    assert "over the limit" in imported(CLEAN).stderr


def test_an_import_replaces_nothing(imported):
    imported(CLEAN)
    stored = Path("out/runs.jsonl").read_bytes()
    assert "--fresh" in imported(HEAD + "b,f1,2,1,1\n").stderr
    with pytest.raises(abcx.AbcxError, match="holds imported results"):
        abcx.run({"variants": "abc", "problems": "sphere"}, "out")
    assert imported(HEAD + "b,f1,2,1,1\n", "--fresh").exit_code == 0
    assert [path.read_bytes() for path in Path("out/set-aside").glob("*/runs.jsonl")] == [stored]
