"""What every reader gives: the rows of one tidy table, and an account of what was left out or assumed."""

import re
import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from abcx.competitions import COMPETITIONS
from abcx.errors import InputError

_Item = TypeVar("_Item")
_MOST_NAMED = 12
_MOST_CHECKPOINTS = 30
_STAND_INS = {"dim": 10, "budget": 1_000_000}  # for a trial of an N that the user is to fill in
_KINDS = {"values": "best", "errors": "error"}  # by the flag that states it
CERTAIN = "That is"  # the condition of a way that assumes nothing
BY_FILE = {"If the files' names or folders tell algorithms apart": ["--column", "variant=file"]}
NO_DIMENSION = "nothing says what the dimension is, so give --dim"
KEYWORDS = ("rows", "columns", "file", "missing")  # what --column takes in place of a heading
ONE_PROBLEM = "all:"  # as in --column problem=all:sphere


@dataclass(frozen=True)
class Options:
    """What the command says of its files. `columns` are (role, heading).

    `kind` is "error" or "best".
    `typed` has the rest of the command, and `blanks` the options whose numbers the user has yet to give.
    """

    label: str | None = None
    budget: int | None = None
    dim: int | None = None
    runs: int | None = None
    suite: str | None = None
    kind: str | None = None
    columns: tuple[tuple[str, str], ...] = ()
    several_files: bool = False
    typed: tuple[str, ...] = ()
    blanks: frozenset[str] = frozenset()

    def headings(self, role: str) -> list[str]:
        named = [heading for given, heading in self.columns if given == role]
        return [heading for heading in named if role != "problem" or not heading.startswith(ONE_PROBLEM)]

    @property
    def problem(self) -> str | None:
        """The one that is named for results that name none."""
        named = (text for role, text in self.columns if role == "problem" and text.startswith(ONE_PROBLEM))
        return next((text.removeprefix(ONE_PROBLEM).strip() for text in named), None)

    def given(self, arguments: Sequence[str]) -> "Options":
        """These options after a way's arguments, in which an empty value takes its option away.

        A column that had a role by hand gets the new one in its place.
        """
        changes: dict[str, Any] = {"columns": self.columns, "blanks": self.blanks}
        words = iter(arguments)
        for name in (flag.removeprefix("--") for flag in words):
            if name in _KINDS:
                changes["kind"] = _KINDS[name]
            elif name == "column":
                role, _, heading = next(words).partition("=")
                kept = [each for each in changes["columns"] if each[1] != heading or heading in KEYWORDS]
                changes["columns"] = tuple(dict.fromkeys([*kept, (role, heading)]))
            elif (value := next(words)) == "N":
                changes |= {name: _STAND_INS[name], "blanks": changes["blanks"] | {name}}
            else:
                changes[name] = value or None
        return replace(self, **changes)

    def command(self) -> str:
        words = ["abcx", "import", *self.typed]
        for name in ("label", "budget", "dim", "suite", "runs"):
            if (value := getattr(self, name)) is not None:
                words += [f"--{name}", "N" if name in self.blanks else str(value)]
        words += [word for role, heading in self.columns for word in ("--column", f"{role}={heading}")]
        return shlex.join(words + [f"--{flag}" for flag, kind in _KINDS.items() if kind == self.kind])


@dataclass(slots=True)
class Reading:
    """A row of the tidy table: one run, or if `quoted` one cell's summary, with the `figures` that it has.

    `run` tells it from the cell's other runs, if the file does. `rules` are what it shows of its problem.
    `unstated` marks figures that the file calls neither errors nor objective values.
    `suite` is one that a title or a file's name gives, where the problem's own name has none.
    """

    where: str
    variant: str | None
    problem: str
    dim: int | None
    figures: dict[str, Any]
    run: object = None
    quoted: bool = False
    rules: Mapping[str, Any] = field(default_factory=dict)
    unstated: bool = False
    file: Path = Path()
    suite: str | None = None

    @property
    def cell(self) -> tuple[str | None, str, int | None]:
        return self.variant, self.problem, self.dim


class UnclearError(InputError):
    """A refusal that further arguments would lift. Each of `ways` is a condition and those arguments."""

    def __init__(self, message: str, ways: Mapping[str, Sequence[str]]) -> None:
        super().__init__(message)
        self.ways = ways


class NoResultsError(UnclearError):
    """A table in which no layout was found. Beside others in a workbook or a document, it is passed over."""


class Account:
    """The layouts that an import saw, what it assumed, and what it passed over and why."""

    def __init__(self) -> None:
        self.layouts: dict[str, None] = {}
        self._remarks: dict[str, None] = {}
        self._passed: dict[tuple[str, str], dict[str, dict[str, None]]] = {}

    def saw(self, layout: str) -> None:
        self.layouts[layout] = None

    def remark(self, text: str) -> None:
        self._remarks[text] = None

    def pass_over(self, reason: str, noun: str, item: object, source: str = "") -> None:
        """The `noun` is such as "row" or "column"."""
        self._passed.setdefault((reason, noun), {}).setdefault(source, {})[str(item)] = None

    def lines(self) -> list[str]:
        lines = []
        for (reason, noun), sources in self._passed.items():
            alike = grouped(sources, lambda source: few(list(sources[source])))  # noqa: B023
            for items, names in alike.items():
                nouns = noun if len(sources[names[0]]) == 1 else f"{noun}s"
                place = f" of {few(names, 2, '; ')}" if names[0] else ""
                lines.append(f"Passed over ({reason}): {nouns} {items}{place}.")
        return [*lines, *self._remarks]


def shown_checkpoints(marks: Sequence[int]) -> dict[str, list[int]]:
    """The rule that keeps a long curve from filling a report's table: CEC 2017's shares of its length."""
    if len(marks) <= _MOST_CHECKPOINTS:
        return {}
    shares = COMPETITIONS["cec2017"].marks(1, len(marks))
    return {"checkpoints": sorted({marks[share - 1] for share in shares})}


def numbered(reading: Reading) -> tuple[str, int] | None:
    """The suite, or "", and the number of a problem named like f3."""
    match = re.fullmatch(r"(?:(.+)/)?f(\d{1,6})", reading.problem)
    return (match[1] or reading.suite or "", int(match[2])) if match else None


def by_cell(readings: Iterable[Reading]) -> dict[tuple[str | None, str, int | None], list[Reading]]:
    return grouped(readings, lambda reading: reading.cell)


def few(names: Sequence[str], most: int = _MOST_NAMED, between: str = ", ") -> str:
    shown = between.join(name[:120] for name in names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown


def grouped(items: Iterable[_Item], key: Callable[[_Item], Any]) -> dict[Any, list[_Item]]:
    groups: dict[Any, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
