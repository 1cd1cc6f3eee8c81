"""Results as pages, word processors, consoles and folders have them. The figures are made up."""

import io
import json
import zipfile

import pytest
import xlwt

from tests.exchange.importing.stored import cells, lines, manifest, second_try
from tests.exchange.importing.test_layouts import BOTH, DIM, RUNS, TWO, curves
from tests.exchange.importing.test_what_words_say import ERRORS

ROWS = [["F", "DE", "PSO"], ["F1", "1.5 (0.25)", "3.5 (0.5)"], ["F3", "7.5 (1.25)", "2.5 (0.75)"]]
BY_STATISTIC = "{},{},DE,PSO\nF1,{mean},1.5,3.5\n,{sd},0.25,0.5\nF3,{mean},7.5,2.5\n,{sd},1.25,0.75\n"


def docx(caption, rows):
    def paragraph(text):
        plain, _, power = text.partition("^")
        raised = f'<r><rPr><vertAlign w:val="superscript"/></rPr><t>{power}</t></r>' if power else ""
        return f"<p><r><t>{plain}</t></r>{raised}</p>"

    table = "".join("<tr>" + "".join(f"<tc>{paragraph(cell)}</tc>" for cell in row) + "</tr>" for row in rows)
    space, data = "http://schemas.openxmlformats.org/wordprocessingml/2006/main", io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        body = f"<body>{paragraph('Also D = 50')}{paragraph(caption)}"
        body += f"<tbl><sdt><sdtContent>{table}</sdtContent></sdt></tbl></body>"
        archive.writestr(
            "word/document.xml", f'<document xmlns="{space}" xmlns:w="{space}">{body}</document>'
        )
    return data.getvalue()


def xls(rows, number_format="General"):
    book, data = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("D=10")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            page.write(number, column, cell, xlwt.easyxf(num_format_str=number_format))
    book.save(data)
    return data.getvalue()


SUMMARIES = {
    "Word": docx("Table 2. Errors (D = 10)", [*ROWS[:2], ["F3", "7.5 (1.25)", "2.5 ± 7.5\xd710^-1"]]),
    "xls": xls(ROWS),
    "Chinese Excel": ("维度=10\n" + BY_STATISTIC.format("函数", "指标", mean="平均值", sd="标准差")).encode(
        "gbk"
    ),
    "a PDF's pages": "Table 4. Errors (D = 10).\nF DE PSO\nF1 1.5 (0.25) 3.5 (0.5)\n"
    "A. Author et al. / A Journal 12 (2020) 106\nTable 4. Cont.\nF DE PSO\nF3 7.5 (1.25) 2.5 (0.75)\n"
    "The best are marked in bold and by a star,\nrespectively.\n",
    "a PDF's second header": "D=10\nFunction DE PSO\nMean Error±Std Dev Mean Error±Std Dev\n"
    "F1 1.5±0.25 3.5±0.5\nF3 7.5±1.25 2.5±0.75\n",
    "empty cells of a web page": "D=10\nNo.\tDE\tPSO\nEmpty Cell\tMean\tSD\tMean\tSD\tp-value\n"
    "f1\t1.5\t0.25\t3.5\t0.5\t0.01\nf3\t7.5\t1.25\t2.5\t0.75\t0.02\n",
    "dimensions across a web page": "Function\tAlgorithm\tDim = 10\nAVG\tSTD\n"
    "F1\tDE\t1.5\t0.25\nPSO\t3.5\t0.5\nF3\tDE\t7.5\t1.25\nPSO\t2.5\t0.75\n",
    "a caption in a div, and MathML": "<h2>D=30</h2><table><tr><td>NP<td>50</table>"
    "<div><b>Table 2.</b> D=10</div>"
    '<table><tr><th>F<th>DE<th>PSO<tr><td>F1<td><math alttext="1.5\\pm 0.25"><mn>1.5</mn></math><td>3.5 (0.5)'
    "<tr><td>F3<td>7.5 (1.25)<td>2.5 (0.75)</table>",
    "sections of Markdown": "## D = 10\n\n### F1\n\n"
    "|Algorithm|Mean|SD|\n|-|-|-|\n|DE|1.5|.25|\n|PSO|3.5|.5|\n\n"
    "### F3\n\n|Algorithm|Mean|SD|\n|-|-|-|\n|DE|7.5|1.25|\n|PSO|2.5|.75|\n",
    "pandas' describe": "=== F1 (D=10) ===\n DE PSO\ncount 5 5\nmean 1.5 3.5\nstd .25 .5\n"
    "=== F3 (D=10) ===\n DE PSO\ncount 5 5\nmean 7.5 2.5\nstd 1.25 .75\n",
    "MATLAB's diary of tables": "".join(
        f"Results for {f} (D = 10):\n"
        "  <strong>Algorithm</strong>  <strong>Mean</strong>  <strong>Std</strong>\n"
        f"  {{'DE' }}  {de}\n  {{'PSO'}}  {pso}\n"
        for f, de, pso in [("F1", "1.5  .25", "3.5  .5"), ("F3", "7.5  1.25", "2.5  .75")]
    ),
    "a score beside the algorithms": "D=10\n"
    + lines([[*row, x] for row, x in zip(ROWS, ["Score", 1, 2], strict=True)], ","),
    "SDs under their means": "D=10\nF,DE,PSO\n,Mean,Mean\n,(Std),(Std)\nF1,1.5,3.5\n,(.25),(.5)\n"
    "F3,7.5,2.5\n,(1.25),(.75)\n",
    "a title in capitals": "MEAN AND SD OF THE\nFUNCTIONS OVER 51 RUNS (D = 10)\nNo Min. DE PSO\n"
    "Mean SD Mean SD\n"
    "F1 0 1.5 .25 3.5 .5\nF3 0 7.5 1.25 2.5 .75\n",
    "problems across a PDF": "D=10\nAlgorithm F1 F3\nAVG STD AVG STD\n"
    "DE 1.5 .25 7.5 1.25\nPSO 3.5 .5 2.5 .75\n",
    "values beside errors": "alg,fid,dim,best_mean,best_min,best_std,error_mean\n"
    + lines([[*cell.split(), mean + 100, 100, sd, mean] for cell, (mean, sd) in TWO.items()], ","),
}


@pytest.mark.parametrize("case", SUMMARIES)
def test_summaries(imported, case):
    done = imported(SUMMARIES[case])
    assert done.exit_code == 0, done.stderr
    assert cells() == TWO


def test_an_old_workbooks_rounding_comes_from_its_format(imported):
    imported(xls([["problem", "mean"], ["f1", 12300]], "0.00E+00"), *BOTH)
    assert [(row["mean"], row["rounding"]) for row in manifest()["summaries"]] == [(12300, 50)]


def test_a_column_n_of_dimensions_prevails_over_the_option(imported):
    imported("Function,n,Mean\nSphere,30,1.5\nBranin,2,2.5\n", "--label", "X", "--dim", "30")
    assert cells() == {"X Sphere 30": (1.5, None), "X Branin 2": (2.5, None)}


def each_run(name, text):
    return {name.format(f=f, run=n): text(e) for f in ERRORS for n, e in enumerate(ERRORS[f], 1)}


OF_RUNS = {
    "MATLAB's echo": "".join(
        f"Function_name =\n\n    '{f}'\n\n"
        + "".join(
            f"The best solution obtained by X is : 1.5 2.5 3.5\nBest_score =\n\n  {e}\n\n" for e in ERRORS[f]
        )
        for f in ERRORS
    ),
    "its vectors": "F1\nscores =\n 1.0e+03 *\n Columns 1 through 2\n 1.5000 2.5000\n Column 3\n 0.5000\n"
    "F3\nscores =\n 20.5 31 12\n",
    "runs within the key": "".join(
        f"X | func_id = {f} | dim = 10\n"
        + "".join(f" | Error run {n}: {e}\n" for n, e in enumerate(ERRORS[f], 1))
        for f in ERRORS
    ),
    "progress above each result": "".join(
        f"Problem: {f}\n Gen: Fevals: Best: dx:\n 1 50 9e9 2.5\n 101 5050 9e8 1.5\nchampion_f: [{e}]\n"
        for f in ERRORS
        for e in ERRORS[f]
    ),
    "a closing line for each run": "".join(
        f"Problem: {f}\nRun {n}\nIteration 9: Best Cost = 9e9\nRun {n} finished: Best Cost = {e}\n"
        for f in ERRORS
        for n, e in enumerate(ERRORS[f], 1)
    ),
    "Karaboga's console": "".join(
        f"Function: {f}\n"
        + "".join(f"{n}.run:{e}\n" for n, e in enumerate(ERRORS[f], 1))
        + "Means of 3runs: 9.5\n"
        for f in ERRORS
    ),
    "a heading that tells the effort": "".join(
        f"{f}, 1000 evals\n" + "".join(f"error = {e}\n" for e in ERRORS[f]) for f in ERRORS
    ),
    "SciPy's results": "".join(
        json.dumps({"function": f, "result": {"fun": e + 0.0, "nit": 9}}) + "\n"
        for f in ERRORS
        for e in ERRORS[f]
    ),
    "DEAP's logbook": each_run(
        "{f}/run_{run}.log",
        lambda e: f"gen\tnevals\tavg\tmin\n0\t9\t9e9\t8e9\n1\t7\t9e8\t8e8\n2\t8\t9e7\t{e}\n",
    ),
    "jMetal's folders": each_run("data/X/{f}/FUN{run}.csv", lambda e: f"{e}\n"),
    "a curve for each run": each_run("X_{f}d10_seed{run}.txt", lambda e: f"9e9\n9e8\n{e}\n"),
    "statistics under a matrix": {
        f"X_{f}_D10.txt": lines([*curves(100, ERRORS[f]), ["Mean", "Error", 9.5], ["Std", 9.5]], "\t")
        for f in ERRORS
    },
}


@pytest.mark.parametrize("case", OF_RUNS)
def test_runs(imported, case):
    done = imported(OF_RUNS[case], *BOTH)
    assert done.exit_code == 0, done.stderr
    assert cells() == RUNS


LIFTED = {
    "two files of one algorithm's name": (
        {"DE_old_F1.csv": "error\n1.5\n", "DE_new_F1.csv": "error\n2.5\n"},
        {"DE_old f1 10": [1.5], "DE_new f1 10": [2.5]},
    ),
    "a folder for each algorithm": (
        {"ants/out.csv": "problem,error\nf1,1.5\n", "bees/out.csv": "problem,error\nf1,2.5\n"},
        {"ants f1 10": [1.5], "bees f1 10": [2.5]},
    ),
    "one run's evaluations": ({"DE_F1_seed3.csv": "value\n5.5\n1.5\n3.5\n"}, {"DE f1 10": [1.5]}),
    "a mean over runs or over a population": (
        {"DE_F1.csv": "iteration,FEs,mean,min\n1,50,90.5,50.5\n2,100,9.5,5.5\n3,150,3.5,1.5\n"},
        {"DE f1 10": [1.5]},
    ),
    "a mean and an SD with no header": (
        {"DE.txt": "1 8 1.5 .5\n2 8 2.5 .25\n3 8 3.5 .75\n"},
        {"DE f1 10": (1.5, 0.5), "DE f2 10": (2.5, 0.25), "DE f3 10": (3.5, 0.75)},
    ),
    "a setting beside the algorithms' columns": (
        "D=10\nF,Pop,DE,GA\nF1,50,1.5 (1),2.5 (1)\nF1,100,3.5 (1),4.5 (1)\nF3,50,5 (1),-\nF3,100,6 (1),-\n",
        {"DE Pop=50 f1 10": (1.5, 1), "GA Pop=50 f1 10": (2.5, 1), "DE Pop=100 f1 10": (3.5, 1)}
        | {"GA Pop=100 f1 10": (4.5, 1), "DE Pop=50 f3 10": (5, 1), "DE Pop=100 f3 10": (6, 1)},
    ),
    "a setting beside the algorithm's name": (
        "variant,problem,dim,run,CR,error\nDE,f1,10,1,0.1,1.5\nDE,f1,10,1,0.9,2.5\n",
        {"DE CR=0.1 f1 10": [1.5], "DE CR=0.9 f1 10": [2.5]},
    ),
    "an optimum that is headed as a statistic": (
        "Algo,F,Min. Value,Mean,Best Value\nDE,F1,0,1.5,0.5\n",
        {"DE f1 10": (1.5, None)},
    ),
}


@pytest.mark.parametrize("case", LIFTED)
def test_it_is_refused_with_a_command_that_works(imported, case):
    files, expected = LIFTED[case]
    done = imported(files, *DIM, "--runs", "1")
    assert done.exit_code == 2
    second_try(done)
    assert cells() == expected


def test_figures_that_a_common_factor_has_blunted_are_refused(imported):
    done = imported("F1\nscores =\n 1.0e+09 *\n 1.5000 0.0000\n", *BOTH)
    assert done.exit_code == 2 and "0.0000 has lost its digits" in done.stderr


def test_algorithms_may_be_nested_within_problems(imported):
    imported(json.dumps({problem: {"Jaya": [1.5]} for problem in ("WeldedBeam", "Spring")}), *DIM)
    assert cells() == {"Jaya WeldedBeam 10": [1.5], "Jaya Spring 10": [1.5]}


def test_pooling_one_algorithms_files_leaves_the_others_apart(imported):
    files = {f"{name}_F1.csv": f"error\n{n}.5\n" for n, name in enumerate(["DE_old", "DE_new", "PSO"])}
    imported(files, *DIM, "--column", "ignore=file")
    assert cells() == {"DE f1 10": [0.5, 1.5], "PSO f1 10": [2.5]}


def test_the_answer_says_how_to_store_the_runs_beside_a_mean(imported):
    text = "F,Run1,Run2,Avg\nF1,1.5,2.5,2\n"
    assert "to store the runs, add --column ignore=Avg" in imported(text, *BOTH, "--dry-run").stderr
    imported(text, *BOTH, "--column", "ignore=Avg")
    assert cells() == {"X f1 10": [1.5, 2.5]}
