"""The names that `--table`, `--figure` and a config's `tables:` accept, with what each shows.

This file is light enough for `--help`.
"""

TABLE_NAMES = {
    "mean-sd": "The field's usual table: mean (SD) of the error, a column for each algorithm, with marks.",
    "results": "SD, ME, AFE and SR, four rows for each problem (Bansal et al. 2013, Table 2).",
    "summary": "Only + or - on each problem, by SR, then AFE, then ME (Bansal et al. 2013, Table 3).",
    "acceleration": "Each rival's AFE over the subject's (Jadon et al. 2016, Table 4).",
    "performance-index": "A weighted sum of SR, AFE and ME, by weight (Bansal et al. 2013, Fig. 7).",
    "statistics": "Best, worst, median, mean and SD of the ERROR, with a t-test (Gao and Liu 2012, Table 3).",
    "values": "As statistics, but of the objective VALUE (Sharma and Pant 2014, Table 4).",
    "checkpoints": "Best to worst, mean and SD at each checkpoint (Fister et al. 2012, Table II).",
    "points": "Formula One points for each class of problems (Fister et al. 2012, Table IV).",
    "score": "The competition's own score, on cec2017 and cec2022.",
    "targets": "COCO's share of 51 targets reached, by dimension.",
    "success": "Evaluations to the target, FR, SR, SP and AR (Sharma and Pant 2014, Table 5).",
    "cycles": "Cycles to the target, and AR (Sharma and Pant 2014, Tables 2 and 3).",
    "rank-sum": "Wilcoxon's rank-sum test on each problem: its mark, and the effect size A12.",
    "p-values": "The same rank-sum tests, each with its p before and after Holm's correction.",
    "signed-rank": "Wilcoxon's signed-rank test across problems, on the means: R+, R- and p.",
    "friedman": "Mean ranks and Friedman's test; then relative signed-rank tests of all pairs.",
    "ert": "Expected running time, beside SR with its interval, and the median error.",
    "best-point": "The coordinates of each algorithm's best point.",
    "settings": "Each algorithm's population and parameters, defaults included.",
    "complexity": "Time per run and evaluation; with cec2017/f18 or cec2022/f1, CEC's T0, T1 and T2.",
    "sweep": "Results for each value of a sweep, and the best value (Bansal et al. 2013, Fig. 4).",
    "published": "Measured figures beside a paper's, as abcx verify prints them.",
}

FIGURE_NAMES = {
    "convergence": "The median run on each problem, in a band between the quartiles.",
    "convergence-mean": "The mean of the runs on each problem, in a band from the best to the worst.",
    "ecdf": "The share of runs at the target, against evaluations.",
    "targets": "The share of COCO's targets reached against evaluations, for each dimension.",
    "box-plot": "Box plots of the evaluations to the target (AFE).",
    "error-box-plot": "Box plots of the runs' final errors, a panel for each problem.",
    "performance-index": "The performance index against each weight.",
    "acceleration": "Acceleration rates as bars.",
    "acceleration-radar": "Acceleration rates as radar charts.",
    "critical-difference": "Mean ranks, with a bar over algorithms that do not differ significantly.",
    "sweep": "SR and AFE, or the error, against a swept parameter; a heat map for two.",
    "logs": "Each number that a part logs, over the run.",
}

FORMATS = ("markdown", "latex", "html", "csv")
FIGURE_FORMATS = ("pdf", "svg", "png")
