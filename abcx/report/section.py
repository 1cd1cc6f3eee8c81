"""One study's part of a report: the tables and figures that were asked for and that it can give."""

from __future__ import annotations

import logging
import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import TYPE_CHECKING, TypeVar

from abcx.report import methods, tables
from abcx.report.study import Study, UnsuitedError, require
from abcx.report.table import Table
from abcx.report.tables.printed import printed

if TYPE_CHECKING:
    from abcx.report.figures.canvas import Picture
    from abcx.report.figures.parallel import Draw

Item = TypeVar("Item", Table, "Picture")


def load_figures() -> ModuleType:
    """`abcx.report.figures`, whatever Matplotlib finds around it.

    It complains of a missing home folder, which it survives. It refuses to load if MPLBACKEND names a backend
    that is not installed, as under a Jupyter in another environment, although saving a figure needs none.
    """
    log = logging.getLogger("matplotlib")
    level = log.level
    log.setLevel(logging.ERROR)
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib

        from abcx.report import figures
    finally:
        log.setLevel(level)
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # the caller's own plots still get it
            matplotlib.rcParams["backend"] = backend
    return figures


@dataclass
class Section:
    """`prefix` keeps its labels and file names apart from other sections'.

    Its tables are laid out `for_print`, or else for CSV.
    `unsuited` says, by ("table" or "figure", name), what the study would need to give one.
    """

    study: Study
    prefix: str = ""
    for_print: bool = True
    tables: list[Table] = field(default_factory=list)
    figures: list[Picture] = field(default_factory=list)
    verdict: list[str] = field(default_factory=list)
    unsuited: dict[tuple[str, str], str] = field(default_factory=dict)

    def add_tables(self, names: Iterable[str]) -> None:
        self.tables += self._made("table", names, self._tables)

    def _tables(self, name: str) -> list[Table]:
        made = tables.build(self.study, name)
        return [one for table in made for one in printed(self.study, table)] if self.for_print else made

    def add_default_tables(self, names: Iterable[str]) -> None:
        """A narrowed run may suit none of its config's tables, and should still show its results."""
        self.add_tables(names)
        if not self.tables:
            self.add_tables(["results"])

    def add_figures(self, names: Iterable[str], format: str, draw: Draw | None = None) -> None:
        drawn = draw or load_figures().draw
        self.figures += self._made("figure", names, lambda name: drawn(self.study, name, format))

    def _made(self, kind: str, names: Iterable[str], make: Callable[[str], list[Item]]) -> list[Item]:
        made: list[Item] = []
        for name in dict.fromkeys(names):
            try:
                require(self.study.variants, "a finished run")
                made += make(name)
            except UnsuitedError as error:
                self.unsuited[kind, name] = str(error)
        totals, seen = Counter(item.name for item in made), Counter[str]()
        for index, item in enumerate(made):
            seen[item.name] += 1
            number = f"-{seen[item.name]}" if totals[item.name] > 1 else ""
            made[index] = replace(item, name=f"{self.prefix}{item.name}{number}")
        return made

    def add_verdict(self) -> None:
        from abcx.report.verdict import findings  # it needs SciPy

        self.verdict = findings(self.study)

    @property
    def method(self) -> str:
        """The paragraph of method for these tables and figures."""
        if not self.tables and not self.figures:
            return ""
        sentences = [sentence for table in self.tables for sentence in table.method]
        if self.figures:
            sentences += [sentence for figure in self.figures for sentence in figure.method]
            sentences += self.study.gaps
        return methods.paragraph(self.study, self._variants_shown(), sentences)

    @property
    def references(self) -> list[str]:
        return methods.references(self.study, self._variants_shown())

    def _variants_shown(self) -> list[str]:
        """Those that a figure or a table names. Tables also rest on the subject, and on all with runs."""
        study = self.study
        named = {variant for figure in self.figures for variant in figure.variants}
        for table in self.tables:
            named.update([study.subject], set(study.variants) - set(study.quoted), table.labels)
        return [label for label in study.variants if label in named] or study.variants

    @property
    def heading(self) -> str:
        """The study's name, with its folders' where they are named otherwise."""
        folders = " + ".join(folder.resolve().name for folder in self.study.folders)
        return self.study.name if folders == self.study.name else f"{self.study.name} (in {folders})"

    @property
    def excuse(self) -> str:
        """What stands in place of the tables and figures when there is none."""
        need = next(iter(self.unsuited.values()), None)
        opening = f"Nothing to show: that needs {need}." if need else "Nothing to show."
        return " ".join([opening, *self.study.warnings])
