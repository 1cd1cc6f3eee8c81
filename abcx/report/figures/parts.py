"""Dividing a large figure into parts that each fit a page, and saying what a part leaves out."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from abcx.report.captions import Case
from abcx.report.figures.grid import COLUMN, PAGE, PanelGrid
from abcx.report.study import Study
from abcx.report.words import abridged, listed

Item = TypeVar("Item")

MOST_CURVE_PANELS, CURVE_COLUMNS = 15, 3


def equal_parts(items: Sequence[Item], most: int, row: int = 1) -> list[Sequence[Item]]:
    """`items` in the fewest parts of at most `most`, as equal as whole rows of `row` items allow."""
    parts = -(-len(items) // most)
    size = row * -(-len(items) // (parts * row))
    return [items[start : start + size] for start in range(0, len(items), size)]


def numbered(title: str, number: int, count: int) -> str:
    return f"{title}, part {number} of {count}" if count > 1 else title


@dataclass(frozen=True)
class ProblemPanels:
    """One part of a figure that has a panel for each problem. `names` are the panels' titles.

    `whole` has the cases of all the parts that are numbered with this one.
    """

    title: str
    names: dict[Case, str]
    whole: Sequence[Case]

    @property
    def cases(self) -> list[Case]:
        return list(self.names)

    def grid(self, columns: int, height: float) -> PanelGrid:
        grid = PanelGrid(len(self.names), columns, height, width=PAGE if len(self.names) > 1 else COLUMN)
        for panel, name in zip(grid.panels, self.names.values(), strict=True):
            grid.label(panel, title=name)
        return grid

    def curve_grid(self) -> PanelGrid:
        """The fewer the panels, the larger."""
        count = len(self.names)
        if count in (1, 2, 4):
            return self.grid(2, 1.9)
        return self.grid(CURVE_COLUMNS, 1.35 if count <= 9 else 1.1)


def problem_panels(
    study: Study, title: str, cases: Collection[Case], most: int, row: int
) -> Iterator[ProblemPanels]:
    """Parts of at most `most` panels. Where problems were run at several dimensions, each part has one.

    A panel's name has its dimension, unless the caption gives it.
    """
    ordered = [case for case in study.cases if case in cases]
    scope = study.scope(ordered)
    groups = [ordered]
    if scope.grid and len(ordered) > max(row, len(scope.dims)):
        groups = [[case for case in ordered if case[1] == dim] for dim in scope.dims]
    for group in groups:
        parts = equal_parts(group, most, row)
        for number, part in enumerate(parts, 1):
            scope = study.scope(part)
            names = {
                (problem, dim): scope.name(problem)
                if scope.dim
                else f"{scope.name(problem)} (D\xa0=\xa0{dim})"
                for problem, dim in part
            }
            yield ProblemPanels(numbered(title, number, len(parts)), names, group)


def not_shown(study: Study, shown: Collection[str], lack: str) -> list[str]:
    """Sentences on the study's variants that a figure has to do without."""
    absent, notes = [variant for variant in study.variants if variant not in shown], []
    if study.quoted and set(study.quoted) <= set(absent):
        absent = [variant for variant in absent if variant not in study.quoted]
        notes.append(f"Quoted results have no {lack}.")
    if absent:
        notes.append(f"Not shown, for lack of {lack}: {listed(absent)}.")
    return notes


def cells_note(heading: str, cells: list[str]) -> list[str]:
    """A sentence on cells, each given as "A on F1"."""
    return [f"{heading} ({abridged(cells, 'cell')})."] if cells else []
