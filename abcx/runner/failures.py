"""Failed runs, summarised so that one bug repeated a thousand times takes one line."""

import re
from collections.abc import Mapping, Sequence

from abcx.store.manifest import CellKey

_MOST_RANGES = 8
# Messages that differ only in the values they quote are one fault. A line number is not such a value.
_VALUES = re.compile(r"(?<!line )(?<![\d.])[-+]?\d[-+\d.e, ]*")


class Failures:
    def __init__(self) -> None:
        self.count = 0
        self._groups: dict[tuple[CellKey, str], dict[int, str]] = {}  # by cell and kind: each run's message

    def add(self, cell: CellKey, messages: Mapping[int, str]) -> None:
        """Note the failed runs of one variant on one problem."""
        self.count += len(messages)
        for run, message in messages.items():
            pattern = "".join(_VALUES.sub("#", message).split())
            self._groups.setdefault((cell, pattern), {})[run] = message

    def lines(self) -> list[str]:
        """One line for each kind of fault of each variant and problem."""
        return [_line(cell, messages) for (cell, _), messages in self._sorted_groups()]

    def lines_by_problem(self) -> list[str]:
        """For many variants that are alike: the first line for each kind of fault of each problem."""
        alike: dict[tuple[str, int, str], list[str]] = {}
        for (cell, pattern), messages in self._sorted_groups():
            _, problem, dim = cell
            alike.setdefault((problem, dim, pattern), []).append(_line(cell, messages))
        return [
            f"{first} (and likewise {len(others):,} more of the variants tried)" if others else first
            for first, *others in alike.values()
        ]

    def _sorted_groups(self) -> list[tuple[tuple[CellKey, str], dict[int, str]]]:
        """By cell, and then by first run."""
        return sorted(self._groups.items(), key=lambda group: (group[0][0], min(group[1])))


def _line(cell: CellKey, messages: Mapping[int, str]) -> str:
    variant, problem, dim = cell
    runs = sorted(messages)
    example = f" (as in run {runs[0]})" if len(set(messages.values())) > 1 else ""
    return f"{variant} on {problem} (D={dim}), {_listed(runs)}{example}: {messages[runs[0]]}"


def _listed(runs: Sequence[int]) -> str:
    """`run 3`, or `runs 1-4, 7`."""
    spans: list[list[int]] = []
    for run in runs:
        if spans and spans[-1][1] == run - 1:
            spans[-1][1] = run
        else:
            spans.append([run, run])
    text = ", ".join(
        f"{first}-{last}" if last > first else str(first) for first, last in spans[:_MOST_RANGES]
    )
    if rest := sum(last - first + 1 for first, last in spans[_MOST_RANGES:]):
        text += f" and {rest:,} more"
    return f"runs {text}" if len(runs) > 1 else f"run {text}"
