"""Which of a table's columns hold its results: as summaries, as runs, or as means alone."""

from dataclasses import replace
from itertools import pairwise

from abcx.exchange.importing import headings, names
from abcx.exchange.importing.layouts import summaries
from abcx.exchange.importing.layouts.headed import HeadedTable
from abcx.exchange.importing.layouts.meanings import Meaning
from abcx.exchange.importing.layouts.roles import NAMING
from abcx.exchange.importing.tidy import UnclearError, few

Columns = dict[int, Meaning]


def _of_problems(found: Columns) -> Columns:
    """Beside F1 and Sphere, any column that is not known to be something else is a problem too."""
    if not any(meaning.problem for meaning in found.values()):
        return found
    numbered = all(names.is_numbered(meaning.problem) for meaning in found.values() if meaning.problem)
    kept = {}
    for column, meaning in found.items():
        if meaning.problem:
            kept[column] = meaning
        elif meaning.name and not numbered:
            kept[column] = replace(meaning, name=None, problem=meaning.name)
    return kept


def summary_columns(table: HeadedTable, found: Columns) -> Columns:
    """The columns of each algorithm that has a mean: by its heading, its brackets or its rows' labels."""
    found = _of_problems(found)
    labelled = "statistic" in table.columns
    means = {
        m.owner: m
        for m in found.values()
        if "mean" in (m.statistic, m.second) or (not m.statistic and (m.paired or labelled))
    }
    if any(meaning.by_hand for meaning in means.values()):
        means = {owner: meaning for owner, meaning in means.items() if meaning.by_hand}
    elif any(not meaning.name for meaning in means.values()):
        means = {
            o: m
            for o, m in means.items()
            if not m.name or (names.is_algorithm(m.name) and "variant" not in table.columns)
        }
    last = max((meaning.checkpoint for meaning in means.values() if meaning.checkpoint), default=None)
    columns = {
        column: meaning
        for column, meaning in found.items()
        if meaning.owner in means
        and meaning.checkpoint == last
        and (meaning.statistic or meaning.paired or labelled)
    }
    columns = _without_values_beside_errors(columns)
    named = {meaning.name: None for meaning in columns.values()}
    has_settings = table.options.headings("variant") and len(named) > 1 and all(named)
    if "variant" not in table.columns or has_settings:
        return columns
    if len(named) > 1:
        first = [column for column, meaning in columns.items() if meaning.statistic == "mean"] or list(
            columns
        )
        raise UnclearError(
            f"{table.sheet.place(table.header[-1])}: any of {few(list(map(str, named)))} could be the "
            "results.",
            {f"If it is '{table.titles[column]}'": table.argument("mean", column) for column in first[:3]},
        )
    return {column: replace(meaning, name=None) for column, meaning in columns.items()}


def _without_values_beside_errors(columns: Columns) -> Columns:
    """Where both have a mean, the errors are kept. The values' SD is theirs too, if they have none."""
    errors = {(meaning.owner, meaning.statistic) for meaning in columns.values() if meaning.kind == "error"}
    others = {column: meaning for column, meaning in columns.items() if meaning.kind != "error"}
    with_both = {m.owner for m in others.values() if m.statistic == "mean" and (m.owner, "mean") in errors}
    kept = {column: meaning for column, meaning in columns.items() if column not in others}
    for column, meaning in others.items():
        if meaning.owner not in with_both:
            kept[column] = meaning
        elif meaning.statistic == "sd" and (meaning.owner, "sd") not in errors:
            kept[column] = replace(meaning, kind="error")
    return dict(sorted(kept.items()))


def run_columns(table: HeadedTable, found: Columns) -> Columns:
    """The columns of a cross table of runs, if this is one."""
    if across := {column: meaning for column, meaning in found.items() if meaning.run is not None}:
        return across
    if by_hand := {c: m for c, m in found.items() if m.by_hand and not m.statistic}:
        return by_hand
    plain = {column: meaning for column, meaning in _of_problems(found).items() if not meaning.statistic}
    if table.outcomes or summaries.checkpoint_column(table) is not None:
        return {}
    rows = table.keys(*NAMING)
    unnamed_rows = not rows or len(set(rows)) < len(rows)
    if along := {column: meaning for column, meaning in plain.items() if meaning.checkpoint}:
        return along if "run" in table.columns or unnamed_rows else {}
    if "run" in table.columns or (unnamed_rows and "problem" not in table.columns):
        return plain if _are_named(table, plain) else {}
    return {}


def mean_columns(table: HeadedTable, found: Columns) -> Columns:
    """The columns of a table that has means and nothing else."""
    plain = {column: meaning for column, meaning in _of_problems(found).items() if not meaning.statistic}
    repeated = any(above == below for above, below in pairwise(table.keys("problem", "dim")))
    if (
        repeated
        and "variant" not in table.columns
        and "problem" in table.columns
        and summaries.checkpoint_column(table) is None
        and not table.has_dividers()
    ):
        return {}
    last = max((meaning.checkpoint for meaning in plain.values() if meaning.checkpoint), default=None)
    if last:
        return {column: meaning for column, meaning in plain.items() if meaning.checkpoint == last}
    return plain if _are_named(table, plain) else {}


def _are_named(table: HeadedTable, columns: Columns) -> bool:
    """Whether the headings are problems, dimensions or algorithms, and not unknown measures."""
    named = [meaning.name for meaning in columns.values() if meaning.name]
    if not named:
        return all(meaning.problem or meaning.dim for meaning in columns.values())
    if any(headings.named_statistic(name) and "-" not in name for name in named):
        return False
    return "variant" not in table.columns and 2 * sum(map(names.is_algorithm, named)) > len(named)
