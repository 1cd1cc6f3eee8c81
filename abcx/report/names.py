"""The names that `--table`, `--figure` and a config's `tables:` accept. Light enough for `--help`."""

TABLE_NAMES = (
    "mean-sd",
    "results",
    "summary",
    "acceleration",
    "performance-index",
    "statistics",
    "values",
    "checkpoints",
    "points",
    "score",
    "targets",
    "success",
    "cycles",
    "rank-sum",
    "p-values",
    "friedman",
    "ert",
    "best-point",
    "settings",
    "complexity",
    "sweep",
    "published",
)

FIGURE_NAMES = (
    "convergence",
    "convergence-mean",
    "ecdf",
    "targets",
    "box-plot",
    "performance-index",
    "acceleration",
    "acceleration-radar",
    "critical-difference",
    "sweep",
    "logs",
)

FORMATS = ("markdown", "latex", "html", "csv")
FIGURE_FORMATS = ("pdf", "svg", "png")
