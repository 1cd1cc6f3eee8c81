"""Each layout that researchers publish gives the numbers that it holds. The figures are made up."""

import io
import json

import numpy as np
import pytest
from scipy.io import savemat

from tests.exchange.importing.stored import cells, lines, manifest, records, workbook

BOTH = ["--label", "X", "--dim", "10"]
DIM = ["--dim", "10"]
RUNS = {"X f1 10": [1500, 2500, 500], "X f3 10": [20.5, 31, 12]}
TWO = {"DE f1 10": (1.5, 0.25), "PSO f1 10": (3.5, 0.5), "DE f3 10": (7.5, 1.25), "PSO f3 10": (2.5, 0.75)}
MEANS = {cell: (mean, None) for cell, (mean, _) in TWO.items()}
DIMS = {"X f1 10": (1.5, 0.25), "X f1 30": (3.5, 0.5)}
MARKS = [1000 * share for share in (1, 2, 3, 5, *range(10, 101, 10))]


def mat(**variables):
    data = io.BytesIO()
    savemat(data, variables)
    return data.getvalue()


def curves(length, finals=(2, 4, 6)):
    return [[final * (length - step) for final in finals] for step in range(length)]


OF_RUNS = {
    "a column for each problem": "F1: Bent Cigar,F3: Zakharov\n1.5e3,20.5\n2.5e3,31.0\n0.5e3,12.0\n",
    "and a foot": "Run,F1,F3\n1,1500,20.5\n2,2500,31\n3,500,12\nMean,1500,21.2\nStd,1000,9.5\n",
    "and pandas' index": ",F1,F3\n0,1500,20.5\n1,2500,31\n2,500,12\n",
    "a column for each run": "Function,Run 1,Run 2,Run 3\nF1,1.5e3,2.5e3,0.5e3\nF3,20.5,31.0,12.0\n",
    "with spaces": "Function Run 1 Run 2 Run 3\nF1 1.5e3 2.5e3 0.5e3\nF3 20.5 31.0 12.0\n",
    "headed by numbers": ",0,1,2\nF1,1500,2500,500\nF3,20.5,31,12\n",
    "and their best": "fid,1,2,3,Best\n1,1500,2500,500,500\n3,20.5,31,12,12\n",
    "rarer headings": "algo_name,func_id,dim,run_id,error_val\n"
    + lines([["X", f, 10, n, e] for f in (1, 3) for n, e in enumerate(RUNS[f"X f{f} 10"])], ","),
    "a divider for each problem": "Run,Error\nF1\n1,1500\n2,2500\n3,500\nF3\n1,20.5\n2,31\n3,12\n",
    "settings above": "Algorithm,X\nPopulation,50\nDimension,10\n\nproblem,run,error\n"
    "f1,1,1500\nf1,2,2500\nf1,3,500\nf3,1,20.5\nf3,2,31\nf3,3,12\n",
    "a column for each iteration": "Optimizer,objfname,ExecutionTime,Iter1,Iter2\n"
    + lines([["X", f"F{f}", 0.3, 9e9, e] for f in (1, 3) for e in RUNS[f"X f{f} 10"]], ","),
    "a file for each problem": {
        "out_F1.csv": "Run,BestFitness,Time\n1,1500,.1\n2,2500,.1\n3,500,.2\n",
        "out_F3.csv": "Run,BestFitness,Time\n1,20.5,.1\n2,31,.1\n3,12,.2\n",
    },
    "only the results": {"X_F1_D10.txt": "1500\n2500\n500\n", "X_F3_D10.txt": "20.5 31 12\n"},
    "a sheet for each problem": workbook(
        F1=[["Error"], [1500], [2500], [500]], F3=[["Error"], [20.5], [31], [12]], Notes=[["by hand"]]
    ),
    "records": json.dumps([{"function": f, "error": e} for f in (1, 3) for e in RUNS[f"X f{f} 10"]]),
    "nested": json.dumps({"X": {f"F{f}": [[[0, 0], e] for e in RUNS[f"X f{f} 10"]] for f in (1, 3)}}),
    "printed as it ran": "".join(
        f"-----\nFunction = {f}, Dimension size = 10\n"
        + "".join(f"{n}th run, best-so-far error value = {e}\n" for n, e in enumerate(RUNS[f"X f{f} 10"], 1))
        + "\nmean = 9.5, std = 9.5\n"
        for f in (1, 3)
    ),
    "pandas' print": "  function  run   error\n"
    + lines([[3 * (f > 1) + n, f"F{f}", n, e] for f in (1, 3) for n, e in enumerate(RUNS[f"X f{f} 10"])]),
}


@pytest.mark.parametrize("layout", OF_RUNS)
def test_runs(imported, layout):
    done = imported(OF_RUNS[layout], *BOTH)
    assert done.exit_code == 0, done.stderr
    assert cells() == RUNS


OF_SUMMARIES = {
    "a second header": "Function,Metric,DE,PSO\nF1,Mean,1.5,3.5\n,Std,.25,.5\n"
    "Function,Metric,PSO,DE\nF3,Mean,2.5,7.5\n,Std,.75,1.25\n",
    "a second header with no corner": ",DE,PSO\nF1,1.5 (.25),3.5 (.5)\n,PSO,DE\nF3,2.5 (.75),7.5 (1.25)\n",
    "centred names": ",,DE,,,PSO,\nF,Best,Mean,Std,Best,Mean,Std\n1,0,1.5,.25,1,3.5,.5\n"
    "3,0,7.5,1.25,1,2.5,.75\n",
    "centred problems": "F,,DE,PSO\n,Best,0,1\nF1,Mean,1.5,3.5\n,Std,.25,.5\n,Best,0,1\nF3,Mean,7.5,2.5\n"
    ",Std,1.25,.75\n",
    "the same from a PDF": "Function DE PSO\nBest 0 1\nF1 Mean 1.5 3.5\nStd .25 .5\nBest 0 1\n"
    "F3 Mean 7.5 2.5\nStd 1.25 .75\n",
    "titles from a PDF": "Table 3 Mean and SD of the error at D = 10\nDE PSO\n"
    "F1 Bent Cigar 1.5 ± 0.25 + 3.5 ± 0.5\nF3 Zakharov 7.5 ± 1.25 \u2212 2.5 ± 0.75\n+/\u2212/= 1/1/0\n"
    "The best are in bold.\n",
    "subheadings": "Fun,DE,PSO\nUnimodal functions\nF1,1.5±.25,3.5±.5\nMultimodal\nF3,7.5±1.25,2.5±.75\n"
    "No. of best,1,1\n",
    "a column for each problem": "Algorithm,,F1,F3\nDE,Mean,1.5,7.5\n,Std,.25,1.25\nPSO,Mean,3.5,2.5\n"
    ",Std,.5,.75\n",
    "two for each": "Method,F1,,F3,\n,Ave,Std,Ave,Std\nDE,1.5,.25,7.5,1.25\nPSO,3.5,.5,2.5,.75\n",
    "pandas' aggregate": ",,error,error,time,time\n,,mean,std,mean,std\nalgorithm,function,,,,\n"
    "DE,1,1.5,.25,9,9\nPSO,1,3.5,.5,9,9\nDE,3,7.5,1.25,9,9\nPSO,3,2.5,.75,9,9\n",
    "pandas' pivot": ",mean,mean,std,std\nalgorithm,DE,PSO,DE,PSO\nfunction,,,,\nF1,1.5,3.5,.25,.5\n"
    "F3,7.5,2.5,1.25,.75\n",
    "times beside": "Algo,Func,MeanFitness,StdFitness,mean_time,std_time\nDE,1,1.5,.25,9,9\n"
    "PSO,1,3.5,.5,9,9\nDE,3,7.5,1.25,9,9\nPSO,3,2.5,.75,9,9\n",
    "statistics after the problem": ",DE,PSO\nF1_mean,1.5,3.5\nF1_std,.25,.5\nF3_mean,7.5,2.5\n"
    "F3_std,1.25,.75\n",
    "a divider for each algorithm": "Function,Mean,SD\nDE\nF1,1.5,.25\nF3,7.5,1.25\nPSO\nF1,3.5,.5\n"
    "F3,2.5,.75\n",
    "a sheet for each statistic": workbook(
        Mean=[["F", "DE", "PSO"], ["F1", 1.5, 3.5], ["F3", 7.5, 2.5]],
        Std=[["F", "DE", "PSO"], ["F1", 0.25, 0.5], ["F3", 1.25, 0.75]],
        Time=[["F", "DE", "PSO"], ["F1", 9.5, 9.5], ["F3", 9.5, 9.5]],
    ),
    "a sheet for each algorithm": workbook(
        DE=[["F", "Mean", "Std"], [1, 1.5, 0.25], [3, 7.5, 1.25]],
        PSO=[["F", "Mean", "Std"], [1, 3.5, 0.5], [3, 2.5, 0.75]],
    ),
    "the problem in the corner": "F1,DE,PSO\nstd,.25,.5\navg,1.5,3.5\nF3,DE,PSO\nstd,1.25,.75\navg,7.5,2.5\n",
    "the problem on a line between": "F DE PSO\nMean 1.5 3.5\nF1\nStd .25 .5\nMean 7.5 2.5\nF3\n"
    "Std 1.25 .75\n",
    "folded": "F,DE,PSO,F,DE,PSO\nF1,1.5 (.25)[1],3.5 (.5)[2],F3,7.5 (1.25)[2],2.5 (.75)[1]\n",
    "errors and values": "alg,fid,mean_error,std_error,mean_value,std_value\n"
    "DE,1,1.5,.25,9,9\nPSO,1,3.5,.5,9,9\nDE,3,7.5,1.25,9,9\nPSO,3,2.5,.75,9,9\n",
    "printed": "Algorithm: DE\nF1: Best = 1, Mean = 1.5, Std = 0.25\nF3\nBest: 1\nMean: 7.5\nStd: 1.25\n"
    "Algorithm: PSO\nF1: Best = 1, Mean = 3.5, Std = 0.5\nF3: Best = 1, Mean = 2.5, Std = 0.75\n",
    "a bare name before its SD": "F,DE,Std,PSO,PSO_std\nF1,1.5,.25,3.5,.5\nF3,7.5,1.25,2.5,.75\n",
    "names run together": "F,DEMean,DEStd,PSOMean,PSOStd\nF1,1.5,.25,3.5,.5\nF3,7.5,1.25,2.5,.75\n",
    "powers that a PDF flattened": "F DE PSO\nF1 1.5 \xd7 100 (2.5 \xd7 10\u22121) 0.35 \xd7 101 (0.5)\n"
    "F3 7.5 (1.25) 2.5 (0.75)\n",
    "SDs as subscripts": r"F&DE&PSO\\ F1&$1.5_{2.5e-1}$&$3.5_{0.5}$\\ F3&$7.5_{1.25}$&$2.5_{0.75}$\\",
    "PlatEMO": "Problem,N,M,D,FE,DE,PSO\nF1,100,1,10,1000,1.5000e+0 (2.50e-1) +,3.5000e+0 (5.00e-1)\n"
    "F3,100,1,10,1000,7.5000e+0 (1.25e+0) -,2.5000e+0 (7.50e-1)\n+/-/=,,,,,1/1/0,\n",
    "Markdown": "# Results\n\nSome words.\n\n| Function | DE | **PSO** |\n|:--|--:|--:|\n"
    "| $f_1$ | **1.5** ± 0.25 | 3.5 ± 0.5<sup>a</sup> |\n| F3 | 7.5e0 (1.25) | __2.5 (0.75)__ |\n\n"
    "## Settings\n\n| Name | Value |\n|---|---|\n| NP | 50 |\n",
    "LaTeX": r"""\begin{table*}[t]\centering
        \begin{tabular}{|l|*{4}{c|}}\hline % F2 & 1 & 1 & 1 & 1 \\
        \multirow{2}{*}{Func.} & \multicolumn{2}{c|}{DE~\cite{de}}
        & \multicolumn{2}{c|}{\textbf{PSO}} \\ \cline{2-5}
        & Mean & Std.\ Dev. & Mean & Std.\ Dev. \\ \hline
        $F_{1}$ & \cellcolor[gray]{.8}$\mathbf{1.5}^{\dagger}$ & 2.5E$-$01
        & 3.5$^{1}$ & $5\times 10^{-1}$ \\[2pt]
        $F_{3}$ & 7.5 & 1.25 & \underline{2.5} & 7.5e--1 \\
        $+/-/\approx$ & \multicolumn{2}{c}{1/1/0} & & \\
        \end{tabular}\caption{Errors of \emph{both}}\end{table*}""",
    "HTML": "<table><tr><th rowspan=2>F<th colspan=2>DE<th colspan=2>PSO<tr><th>Mean<th>SD<th>Mean<th>SD"
    "<tr><td>F1<td><b>1.5</b><td>2.5&times;10<sup>-1</sup><td>3.5<td>.5<tr><td>F3<td>7.5<td>1.25<td>2.5<td>.75</table>",
    "MATLAB's display": "    DE_mean    DE_std    PSO_mean    PSO_std\n"
    "    _______    ______    ________    _______\n\n    F1    1.5    0.25    3.5    0.5\n"
    "    F3    7.5    1.25    2.5    0.75\n",
}


@pytest.mark.parametrize("layout", OF_SUMMARIES)
def test_summaries(imported, layout):
    done = imported(OF_SUMMARIES[layout], *DIM, "--suite", "s")
    assert done.exit_code == 0, done.stderr
    assert cells() == {cell.replace(" f", " s/f"): figures for cell, figures in TWO.items()}


OTHERS = {
    "means under a row of wins": (",DE,PSO\nBest,2,0\nF01,1.5,3.5\nF03,7.5,2.5\n", DIM, MEANS),
    "means at milestones": (
        "alg,milestone,dimension,F01,F03\nDE,1,10,90,90\nDE,100,10,1.5,7.5\nPSO,1,10,80,80\n"
        "PSO,100,10,3.5,2.5\n",
        [],
        MEANS,
    ),
    "dividers": (
        "Function,Metric,X\nD=10,,\nF1,Mean,1.5\n,Std,.25\nD=30,,\nF1,Mean,3.5\n,Std,.5\n",
        [],
        DIMS,
    ),
    "a divider against --dim": (
        "Function,Metric,X\nF1,Mean,1.5\n,Std,.25\n30D,,\nF1,Mean,3.5\n,Std,.5\n",
        DIM,
        DIMS,
    ),
    "a title for each dimension": (
        "Results for 10 dimensions\nF,X\n1,1.5 (.25)\n\nResults (Dim = 30)\nF,X\n1,3.5 (.5)\n",
        [],
        DIMS,
    ),
    "dimensions in the headings": (
        "Function,Mean_D10,Std_D10,Mean_D30,Std_D30\nF1,1.5,.25,3.5,.5\n",
        BOTH[:2],
        DIMS,
    ),
    "dimensions over the names": (
        ",D=10,,D=30,\n,X,,X,\nF,Mean,SD,Mean,SD\nF1,1.5,.25,3.5,.5\n",
        [],
        DIMS,
    ),
    "a column of runs for each algorithm": (
        "Function,Run,DE,PSO\nF1,1,1.5,3.5\nF1,2,2.5,4.5\n",
        DIM,
        {"DE f1 10": [1.5, 2.5], "PSO f1 10": [3.5, 4.5]},
    ),
    "opfunu's names": (
        "method,function,dims,run_id,seed,max_fes,best_fit,f_global,error\n"
        "X,F12022,10,0,5,200,310.5,300,10.5\n",
        [],
        {"X cec2022/f1 10": [10.5]},
    ),
    "mealpy": (
        {"OriginalPSO_best_fit.csv": "F5,F10\n510,1200\n520,1100\n"},
        DIM,
        {"OriginalPSO f5 10": [510, 520], "OriginalPSO f10 10": [1200, 1100]},
    ),
    "names that differ in case": (
        "variant,problem,error\nMeABC,f1,1\nMEABC,f1,2\n",
        DIM,
        {"MeABC f1 10": [1], "MEABC f1 10": [2]},
    ),
    "runs that only happen to fall": (
        "problem,generations,time,error\nf1,100,1,0.5\nf1,120,2,0.25\n",
        BOTH,
        {"X f1 10": [0.5, 0.25]},
    ),
    "solved runs, counted by Iteration": (
        "problem,Iteration,error\nf1,1,0\nf1,2,0\nf1,3,0\n",
        BOTH,
        {"X f1 10": [0] * 3},
    ),
    "problems named like totals": (
        "problem,error\nf1,1.5\nSum Squares,2.5\nSum,4\n",
        BOTH,
        {"X f1 10": [1.5], "X Sum Squares 10": [2.5]},
    ),
    "markup within a field": (
        "problem,error,note\nf1,1.5,best=1\nf1,2.5,best=1\n",
        BOTH,
        {"X f1 10": [1.5, 2.5]},
    ),
    "a title that names a test": (
        "Wilcoxon rank-sum test\nF,X\nF1,1.5 (.25) +\n",
        DIM,
        {"X f1 10": (1.5, 0.25)},
    ),
    "a crash": ("problem,error,status\nf1,0,crashed\nf1,2,done\n", BOTH, {"X f1 10": ["failed", 2]}),
    "footnotes": (
        "problem,error\nf1,5.2E-03¹\nf1,7¹\nf1¹,10⁻²\nf1,2\xd710²\n",
        BOTH,
        {"X f1 10": [0.0052, 7, 0.01, 200]},
    ),
    "a PDF's detached minus": (
        "Function GABC MABC\nF8 \u2212 1.25E+04 (1.0E+01) \u2212 1.22E+04 (2.0E+02)\n",
        DIM,
        {"GABC f8 10": (-12500, 10), "MABC f8 10": (-12200, 200)},
    ),
    "curves of iterations": ({"X_F1_D10.csv": lines(curves(100), ",")}, [], {"X f1 10": [2, 4, 6]}),
    "CEC 2017, transposed": (
        {"X_5_10.txt": lines(zip(*curves(14), strict=True))},
        [],
        {"X cec2017/f5 10": [2, 4, 6]},
    ),
    "a workbook that starts at B2": (
        {"X_5_10.xlsx": workbook(a=[[], *([None, *row] for row in curves(14))])},
        [],
        {"X cec2017/f5 10": [2, 4, 6]},
    ),
    "numbers beside names": (
        "F,Function,Mean,Std\n1,Zakharov,1.5,.25\n",
        [*BOTH, "--suite", "cec2022"],
        {"X cec2022/f1 10": (1.5, 0.25)},
    ),
    "CEC 2020": ({"X_5_15.txt": lines(curves(16))}, [], {"X cec2020/f5 15": [2, 4, 6]}),
    "CEC 2013": ({"X_5_10.txt": lines(curves(11))}, ["--suite", "cec2013"], {"X cec2013/f5 10": [2, 4, 6]}),
    "numbered 1 to 29": (
        {f"X_{n}_10.txt": lines(curves(14, [n])) for n in (1, 2, 29)},
        ["--suite", "cec2024"],
        {"X cec2017/f1 10": [1], "X cec2017/f3 10": [2], "X cec2017/f30 10": [29]},
    ),
    "runs and their summary": (
        {"a.csv": "problem,error\nf1,1\nf1,2\n", "b.csv": "problem,mean,sd\nf1,1.50,0.7\n"},
        BOTH,
        {"X f1 10": [1, 2]},
    ),
}


@pytest.mark.parametrize("case", OTHERS)
def test_other_layouts(imported, case):
    files, options, expected = OTHERS[case]
    done = imported(files, *options)
    assert done.exit_code == 0, done.stderr
    assert cells() == expected


@pytest.mark.parametrize("heading", ["stage", "milestone", "FEs", "iteration", "t", "Fortschritt"])
@pytest.mark.parametrize("numbered", [False, True])
def test_a_log_of_checkpoints_under_any_heading(imported, heading, numbered):
    rows = [[1, 1, 1e6], [1, 50, 40], [1, 100, 1], [2, 1, 1e6], [2, 50, 60], [2, 100, 3]]
    rows = [["function", "dim", "run", heading, "error"], *([5, 10, *row] for row in rows)]
    done = imported(lines([row if numbered else row[:2] + row[3:] for row in rows], ","), "--label", "X")
    assert cells() == {"X f5 10": [1, 3]}
    assert [(mark["evals"], mark["error"]) for mark in records()[1]["checkpoints"]] == [
        (1, 1e6),
        (50, 60),
        (100, 3),
    ]
    assert "Runs in a cell: 2." in done.stderr and "mean error 2 over 2 runs" in done.stderr


def test_percentages_of_a_known_budget_become_evaluations(imported):
    imported("funcid,dim,milestone,error\n5,10,1,9\n5,10,100,1\n", "--label", "X", "--suite", "cec2017")
    assert [mark["evals"] for mark in records()[0]["checkpoints"]] == [1000, 100_000]


def test_a_competitions_matrix_with_headings_and_labels(imported):
    rows = [[f"Error after {evals} calls ", *row] for evals, row in zip(MARKS, curves(14), strict=True)]
    imported({"Swarm_5_10.csv": lines([["Swarm_5_10.csv ", "Run 1", "Run 2", "Run 3"], *rows], ", ")})
    assert cells() == {"Swarm cec2017/f5 10": [2, 4, 6]}
    assert [mark["evals"] for mark in records()[0]["checkpoints"]] == MARKS


@pytest.mark.parametrize("transposed", [False, True])
def test_result_files_of_cec_2024(imported, transposed):
    rows = [*curves(1000, (2, 0)), [300_000, 777]]
    imported({"X_F4_D30.txt": lines(zip(*rows, strict=True) if transposed else rows, "\t")})
    assert cells() == {"X cec2017/f5 30": [2, 0]}
    first, second = records()
    assert (len(first["checkpoints"]), first["checkpoints"][0]) == (1000, {"evals": 300, "error": 2000})
    assert (first["evals"], second["success_evals"]) == (300_000, 777)


@pytest.mark.parametrize(
    ("functions", "warned"), [(range(1, 10), True), ((4, 5), True), ((1, 3, 4), False), ((2, 30), False)]
)
def test_a_numbering_in_doubt_gets_a_warning(imported, functions, warned):
    done = imported({f"X_{n}_10.txt": lines(curves(14, [n])) for n in functions})
    assert cells() == {f"X cec2017/f{n} 10": [n] for n in functions}
    assert ("--suite cec2024" in done.stderr) == warned


def test_count_is_the_number_of_runs(imported):
    imported("algorithm,function,mean,std,count\nX,1,1.5,0.5,25\n", *DIM)
    assert [(row["mean"], row["runs"]) for row in manifest()["summaries"]] == [(1.5, 25)]


def test_a_latex_table_takes_its_dimension_from_the_caption(imported):
    imported(
        r"""\begin{table}\caption{Errors at $D=10$}\begin{tabular}{lcc}\toprule & DE & PSO \\ \midrule
        $f_{1}$ & \textbf{1.20E--03} $\pm$ 4.50E--04 & $3.1\times10^{2}$ $\pm$ {\bf 1.0E+02} \\
        \bottomrule\end{tabular}\end{table}"""
    )
    assert cells() == {"DE f1 10": (0.0012, 0.00045), "PSO f1 10": (310, 100)}


@pytest.mark.parametrize(
    ("cell", "rounding"),
    [((12300, "0.00E+00"), 50), ((1.5, "0.000"), 0.0005), (12300, 0.5), ((12345.5, "0.00E+00"), 0.05)],
)
def test_a_workbooks_rounding_comes_from_the_cells_format_unless_it_holds_more(imported, cell, rounding):
    imported(workbook(a=[["problem", "mean"], ["f1", cell]]), *BOTH)
    mean = cell[0] if isinstance(cell, tuple) else cell
    assert [(row["mean"], row["rounding"]) for row in manifest()["summaries"]] == [(mean, rounding)]


FINALS = np.random.default_rng(1).random((29, 51))


@pytest.mark.parametrize("options", [["--suite", "cec2017"], ["--suite", "cec2024", "--runs", "51"]])
@pytest.mark.parametrize("finals", [FINALS, FINALS.T])
def test_a_mat_file_of_final_errors(imported, finals, options):
    imported({"a.mat": mat(errors=finals, D=10)}, *BOTH, *options)
    assert cells() == {
        f"X cec2017/f{n} 10": list(row) for n, row in zip([1, *range(3, 31)], FINALS, strict=True)
    }


def test_negative_means_are_objective_values(imported):
    done = imported("F,X\nF1,0.5 (1)\nF8,-12500 (10)\n", *DIM)
    assert [row["of"] for row in manifest()["summaries"]] == ["best", "best"]
    assert "taken as objective values" in done.stderr


def test_what_is_passed_over_is_named_with_its_reason(imported):
    said = imported("My results\nF,Name,DE,Time\nF1,Cigar,1 (2),3 (4)\nMean rank,,1,\n", *DIM).stderr
    for line in (
        "name in it counts): row 1",
        "(sums up or ranks others): row 4",
        "(no figures): column Name",
        "results): column Time",
    ):
        assert line in said
