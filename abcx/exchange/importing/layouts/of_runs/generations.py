"""A log of each generation's best and its population's mean, which looks like a summary of runs."""

from itertools import pairwise

from abcx.exchange.importing import headings
from abcx.exchange.importing.layouts.headed import HeadedTable
from abcx.exchange.importing.tidy import UnclearError

_OF_LOGGERS = {"nevals", "n_gen"}  # headings of DEAP and pymoo


def roles(table: HeadedTable) -> dict[str, int]:
    """The columns of the result and of the progress, if this is such a log."""
    statistics = list(map(headings.statistic, table.titles))
    decided = any(map(table.options.headings, ("checkpoint", "mean", "error", "best")))
    if decided or "problem" in table.columns or not {"mean", "best"} <= set(statistics):
        return {}
    counters = {headings.progress_unit(title): c for c, title in enumerate(table.titles) if _climbs(table, c)}
    if "iterations" not in counters:
        return {}
    best, progress = statistics.index("best"), counters.get("evals", counters["iterations"])
    if table.context.run is not None or "run" in table.columns or _OF_LOGGERS.intersection(table.titles):
        return {"best": best, "checkpoint": progress}
    raise UnclearError(
        f"{table.sheet.place(table.header[-1])}: it has a row for each '{table.titles[progress]}', and it is "
        "not clear what the mean is taken over.",
        {
            "If over the population of one run": table.argument("error", best),
            "If over several runs": table.argument("checkpoint", progress),
        },
    )


def _climbs(table: HeadedTable, column: int) -> bool:
    """It may start again with each run."""
    texts = table.texts[column][:200]
    if len(texts) < 3 or not all(map(str.isdecimal, texts)):
        return False
    return 10 * sum(float(before) < float(after) for before, after in pairwise(texts)) >= 8 * (len(texts) - 1)
