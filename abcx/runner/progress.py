"""Progress on standard error: a bar on a terminal, and now and then a plain line anywhere else."""

import os
import sys
import time
from collections.abc import Iterator, Sequence
from typing import Any, Self

_FIRST_LINE_SECONDS = 10.0
_LONGEST_SILENCE_SECONDS = 120.0


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def duration(seconds: float) -> str:
    """A time as people say it: 42 s, 3 min 05 s, 2 h 10 min."""
    minutes, whole = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60:02} min"
    return f"{minutes} min {whole:02} s" if minutes else f"{max(whole, 1)} s"


class Progress:
    """Shows nothing. The kinds below add a display."""

    def __init__(self, total: int) -> None:
        self._total = total
        self._start = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def update(
        self, done: int, failed: int, seconds_left: float | None, long_runs: Sequence[str] = ()
    ) -> None:
        """`done` counts every stored run, failed ones too. The time left is None until it can be judged."""

    def _text(self, done: int, failed: int, seconds_left: float | None) -> str:
        parts = [f"{done:,} of {self._total:,} runs"]
        if failed:
            parts.append(f"{failed:,} failed")
        if seconds_left is not None:
            parts.append(f"about {duration(seconds_left)} left")
        return ", ".join(parts)


class _Lines(Progress):
    """For a log file: the lines come further and further apart."""

    _due = _FIRST_LINE_SECONDS

    def update(
        self, done: int, failed: int, seconds_left: float | None, long_runs: Sequence[str] = ()
    ) -> None:
        elapsed = time.monotonic() - self._start
        if elapsed >= self._due and done < self._total:
            self._due = elapsed + min(elapsed, _LONGEST_SILENCE_SECONDS)
            line = f"After {duration(elapsed)}: {self._text(done, failed, seconds_left)}"
            tell("\n  ".join([line, *long_runs]))


class _Bar(Progress):
    """The bar fills with time rather than with runs, since the dearest runs come first."""

    def __enter__(self) -> Self:
        from rich import progress
        from rich.console import Console
        from rich.text import Text

        class WithLongRuns(progress.Progress):
            def get_renderables(self) -> Iterator[Any]:
                yield from super().get_renderables()
                for task in self.tasks:
                    yield from (Text(f"  {line}") for line in task.fields.get("long_runs", ()))

        self._bar = WithLongRuns(
            progress.BarColumn(bar_width=24),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}"),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
            refresh_per_second=4,
        )
        self._task = self._bar.add_task("Starting", total=1.0)
        self._bar.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._bar.stop()

    def update(
        self, done: int, failed: int, seconds_left: float | None, long_runs: Sequence[str] = ()
    ) -> None:
        elapsed = time.monotonic() - self._start
        fraction = 0.0 if seconds_left is None else elapsed / (elapsed + seconds_left + 1e-3)
        self._bar.update(
            self._task,
            completed=fraction,
            description=self._text(done, failed, seconds_left),
            long_runs=long_runs,
        )


def progress_display(total: int, shown: bool) -> Progress:
    """The display that suits standard error."""
    if not shown:
        return Progress(total)
    terminal = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return _Bar(total) if terminal else _Lines(total)
