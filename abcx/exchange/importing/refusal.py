"""What a refusal says. Its advice is tried first, so that it holds all that the next try needs.

A reader names only the arguments that lift its own doubt. Each is followed through any further refusals.
A row that needs an edit is left out of the trial, to find what else the files need.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from abcx.errors import InputError
from abcx.exchange.importing.reading import FilesReader, RowPlace
from abcx.exchange.importing.tidy import CERTAIN, Options, Reading, UnclearError, by_cell, few
from abcx.report.words import count

_MOST_COMMANDS = 3
_MOST_EDITS = 5
_SURE_WAY = (
    "Failing that, save a CSV with the columns variant, problem, dim and error (a row for each run), or with "
    "mean and sd for error."
)
_FEWEST_TRIALS, _MOST_TRIALS = 3, 30
_BYTES_TRIED = 3_000_000  # in all trials together, so that larger files get fewer


@dataclass(frozen=True)
class _Remedy:
    """A command, what it assumes, and the `faults` that need an edit first. `gives` is known if it worked."""

    options: Options
    conditions: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    without: tuple[RowPlace, ...] = ()
    gives: str = ""
    has_other_runs: bool = False  # than --runs says

    @property
    def works(self) -> bool:
        return bool(self.gives) and not self.faults and not self.has_other_runs

    @property
    def is_cut_short(self) -> bool:
        return len(self.faults) == _MOST_EDITS


@dataclass(frozen=True)
class _Refused:
    """An error without its traceback, which would keep each trial's tables in memory."""

    message: str
    ways: Mapping[str, Sequence[str]]
    row: RowPlace | None

    @classmethod
    def of(cls, error: InputError, reader: FilesReader) -> "_Refused":
        ways = error.ways if isinstance(error, UnclearError) else {}
        return cls(str(error), ways, reader.row_at_fault(error))


def message(error: InputError, reader: FilesReader, paths: Sequence[Path], options: Options) -> str:
    lines = [str(error)]
    if headings := reader.headings(error):
        lines.append(f"Headings found: {few(headings, 40)}.")
    working: list[_Remedy] = []
    others: list[_Remedy] = []
    for remedy in _Trials(paths, options).remedies(_Remedy(options), _Refused.of(error, reader)):
        (working if remedy.works else others).append(remedy)
        if len(working) == _MOST_COMMANDS:
            break
    # A reading that was only a guess, and led nowhere, has faults that are not the user's.
    hopeful = [r for r in others if r.gives or not r.faults or set(r.conditions) <= {CERTAIN}]
    shown = working or sorted(hopeful, key=lambda remedy: not remedy.gives)[:1]
    for remedy in shown:
        lines += [f"Also: {fault}" for fault in remedy.faults if fault != str(error)]
        if remedy.is_cut_short:
            lines.append("More rows may need such an edit.")
        if remedy.options != options:
            conditions = ["Once that is mended"] if remedy.faults else []
            conditions += [condition for condition in remedy.conditions if condition != CERTAIN]
            first, *rest = conditions or [CERTAIN]
            lead = "; ".join([first, *(condition[0].lower() + condition[1:] for condition in rest)])
            lines.append(f"{lead}: {remedy.options.command()}")
            if remedy.conditions != (CERTAIN,) and remedy.gives and not remedy.faults:
                lines.append(f"  It gives {remedy.gives}.")
    if (others and not shown) or any(remedy.is_cut_short or remedy.has_other_runs for remedy in shown):
        lines.append(_SURE_WAY)
    return "\n".join(lines)


class _Trials:
    def __init__(self, paths: Sequence[Path], options: Options) -> None:
        self._paths = paths
        self._seen: set[tuple[Options, tuple[RowPlace, ...]]] = {(options, ())}
        files = [file for path in paths for file in (path.rglob("*") if path.is_dir() else [path])]
        size = sum(file.stat().st_size for file in files if file.is_file())
        self._left = max(_FEWEST_TRIALS, min(_MOST_TRIALS, _BYTES_TRIED // (size + 1)))
        if not all(path.is_file() or path.is_dir() for path in paths):  # a pipe can be read only once
            self._left = 0

    def remedies(self, tried: _Remedy, refused: _Refused) -> Iterator[_Remedy]:
        """Where each way on from a refusal ends, the likeliest first."""
        for condition, arguments in refused.ways.items():
            options = tried.options.given(arguments)
            further = replace(tried, options=options, conditions=(*tried.conditions, condition))
            # Among several ways, each leaves room for another's command.
            left = _MOST_COMMANDS - 1 if len(refused.ways) > 1 else _MOST_COMMANDS
            for remedy in self._tried(further):
                yield remedy
                left -= remedy.works
                if not left:
                    break
        if refused.ways:
            return
        edited = replace(tried, faults=(*tried.faults, refused.message))
        if refused.row and not edited.is_cut_short:
            ends = self._tried(replace(edited, without=(*tried.without, refused.row)))
            yield from islice((remedy for remedy in ends if remedy.gives or remedy.is_cut_short), 1)
        yield edited

    def _tried(self, remedy: _Remedy) -> Iterator[_Remedy]:
        if (remedy.options, remedy.without) in self._seen:
            return
        self._seen.add((remedy.options, remedy.without))
        if not self._left:
            yield remedy
            return
        self._left -= 1
        outcome = self._outcome(remedy)
        if isinstance(outcome, _Refused):
            yield from self.remedies(remedy, outcome)
        else:
            yield outcome

    def _outcome(self, remedy: _Remedy) -> _Remedy | _Refused:
        reader = FilesReader(self._paths, remedy.options, remedy.without)
        try:
            cells = list(by_cell(reader.read()).values())
        except InputError as error:
            return _Refused.of(error, reader)
        runs = remedy.options.runs
        fits = not runs or any(members[0].quoted or len(members) == runs for members in cells)
        return replace(remedy, gives=_first_cell(cells), has_other_runs=not fits)


def _first_cell(cells: list[list[Reading]]) -> str:
    members = cells[0]
    first = members[0]
    results = [
        next(each.figures[name] for name in ("mean", "error", "best") if name in each.figures)
        for each in members
        if each.figures.get("status") != "failed"
    ]
    mean = f"mean {sum(result / len(results) for result in results):.6g}" if results else "no result"
    over = "" if first.quoted else f" over {count(len(members), 'run')}"
    return f"{count(len(cells), 'cell')}; {first.variant} on {first.problem} has {mean}{over}"
