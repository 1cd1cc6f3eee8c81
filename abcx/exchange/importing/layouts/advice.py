"""For a table in which no layout was found: the --column arguments that would most likely give one."""

import re

from abcx.exchange.importing import headings, names
from abcx.exchange.importing.layouts.context import way_to_name_problem
from abcx.exchange.importing.layouts.headed import HeadedTable
from abcx.exchange.importing.layouts.roles import NAMING
from abcx.exchange.importing.numbers import is_figure, is_number, parts
from abcx.exchange.importing.tidy import NoResultsError, UnclearError

_MOST_WAYS = 3
_LIKELY_HEADING = re.compile(r"(?i)mean|avg|err")
_EACH = "If each column is an algorithm"


def refusal(table: HeadedTable) -> NoResultsError:
    guess, place = _LikelyRoles(table), table.sheet.place(table.header[-1])
    keys = guess.keys()
    unnamed = "problem" not in table.columns and not table.context.problem
    naming = way_to_name_problem(table.sheet, table.options) if unnamed else {}
    if unnamed and "problem" not in guess.found:
        return NoResultsError(f"{place}: no column is known to hold the problem.", naming)
    figures = [] if table.outcomes else guess.figures()
    ways = _ways(table, guess, figures) or ({"If that is right": []} if keys else {})
    ways = {way: keys + arguments for way, arguments in ways.items()}
    if naming and not guess.is_problem_sure():
        ways = dict(list(ways.items())[:2]) | naming
    return NoResultsError(
        f"{place}: no column is known to hold the {'results' if figures else 'problem'}.", ways
    )


def without_means(table: HeadedTable) -> UnclearError:
    guess = _LikelyRoles(table)
    unknown = [c for c in guess.figures() if not headings.statistic(table.titles[c])]
    return UnclearError(
        f"{table.sheet.place(table.header[-1])}: this summary has no column of means. Add one, headed mean.",
        {f"If {guess.called(c)} has them": table.argument("mean", c) for c in unknown[:_MOST_WAYS]},
    )


def _ways(table: HeadedTable, guess: "_LikelyRoles", figures: list[int]) -> dict[str, list[str]]:
    """For each reading of the columns that have `figures`, its arguments."""
    ways = {}
    role = "error" if guess.repeats() else "mean"
    if role == "mean" and len(figures) == 2 and not parts(table.texts[figures[0]][0])[1]:
        both = table.argument("mean", figures[0]) + table.argument("sd", figures[1])
        ways[f"If {guess.called(figures[1])} is the SD of the mean error"] = both
    across = (
        len(figures) > 1 and any(table.titles) and "variant" not in guess.found and not table.options.label
    )
    if role == "mean" and across:
        ways[_EACH] = []  # without repeated rows this is likelier than what follows
    for column in sorted(figures, key=lambda column: not _LIKELY_HEADING.search(table.titles[column]))[
        :_MOST_WAYS
    ]:
        ways[
            f"If {guess.called(column)} has the {'errors of runs' if role == 'error' else 'mean errors'}"
        ] = table.argument(role, column)
    if across:
        ways[_EACH] = table.arguments(role, figures[:30])
    return ways


class _LikelyRoles:
    """Roles for the columns that have none, from what stands in them."""

    def __init__(self, table: HeadedTable) -> None:
        self._table, self.found = table, dict(table.columns)
        self._free = [c for c in range(table.width) if c not in table.claimed and table.texts[c]]
        self._values = {column: set(table.texts[column]) for column in range(table.width)}

    def called(self, column: int) -> str:
        title = self._table.titles[column]
        return f"'{title[:40]}'" if title else f"column {column + 1}"

    def keys(self) -> list[str]:
        """The arguments for the problem, algorithm, dimension and run."""
        table, values = self._table, self._values
        words = [c for c in self._free if not any(map(is_figure, values[c]))]
        words = [c for c in words if not any(map(headings.is_measure, table.texts[c][:20]))]
        whole = [
            c
            for c in self._free
            if all(map(str.isdigit, values[c])) and not headings.is_measure(table.titles[c])
        ]
        dims = [c for c in whole if values[c] <= names.USUAL_DIMENSIONS and values[c] != {"5"}]
        if table.options.dim:
            dims = [c for c in dims if str(table.options.dim) in values[c]]
        algorithms = [c for c in words if any(map(names.is_algorithm, values[c]))]
        counters = [
            c for c in whole if len(values[c]) > 1 and headings.counts_up(table.texts[c][: len(values[c])])
        ]
        others = {*algorithms, *dims, *counters}
        problems = [column for column in words + whole if column not in others]
        arguments = self._claim("variant", algorithms)
        if not table.context.problem:
            likely = [c for c in problems + counters + dims if "seed" not in table.titles[c].lower()]
            likely.sort(key=lambda column: column in whole and len(values[column]) == 1)
            arguments += self._claim("problem", likely)
        arguments += self._claim("dim", dims[::-1])
        if not table.options.label and not table.context.variant:
            arguments += self._claim("variant", words)
        return arguments + self._claim(
            "run", counters if self.repeats() and not self._is_log(counters) else []
        )

    def is_problem_sure(self) -> bool:
        return any(map(names.is_problem, self._values[self.found["problem"]]))

    def _is_log(self, counters: list[int]) -> bool:
        return any(headings.progress_unit(self._table.titles[column]) for column in counters)

    def _claim(self, role: str, columns: list[int]) -> list[str]:
        column = next((column for column in columns if column in self._free), None)
        if column is None or role in self.found:
            return []
        self.found[role] = column
        self._free.remove(column)
        return self._table.argument(role, column)

    def repeats(self) -> bool:
        """Whether some cell has several rows."""
        rows = list(zip(*(self._table.texts[self.found[r]] for r in NAMING if r in self.found), strict=False))
        too_few = len(rows) < len(set(rows)) * min(self._table.options.runs or 0, 2)  # a row written twice
        return "run" in self.found or not rows or (len(set(rows)) < len(rows) and not too_few)

    def figures(self) -> list[int]:
        """The columns that could be results, those with fractions first."""
        table = self._table
        numeric = [c for c in self._free if any(map(is_figure, table.texts[c][:50]))]
        known = [
            c for c in numeric if headings.is_aside(table.titles[c]) or headings.statistic(table.titles[c])
        ]
        likely = [c for c in numeric if not table.titles[c] or c not in known] or numeric
        fractional = [
            c
            for c in likely
            if any(is_number(t) and not t.rstrip(".").isdigit() for t in table.texts[c][:200])
        ]
        return fractional or likely
