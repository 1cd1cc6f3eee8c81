"""Progress over a whole tuning, of which the runner sees one step at a time."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from abcx.runner.progress import Progress, progress_display
from abcx.runner.session import Session


class TuningProgress:
    """The session counts the runs that it computes. `reused` counts those that were found stored."""

    def __init__(self, total: int, session: Session) -> None:
        self._total, self._session = total, session
        self._display = Progress(total)
        self._computing_since = time.monotonic()
        self.reused = 0

    @contextmanager
    def shown(self) -> Iterator[None]:
        with progress_display(self._total, self._session.shown) as self._display:
            yield

    def update(self) -> None:
        computed = self._session.computed
        done = self.reused + computed
        if computed:
            seconds_left = (time.monotonic() - self._computing_since) * (self._total - done) / computed
        else:  # compiling, and replaying stored runs, say nothing of a run's cost
            self._computing_since, seconds_left = time.monotonic(), None
        self._display.update(done, self._session.failures.count, seconds_left, self._session.long_runs)
