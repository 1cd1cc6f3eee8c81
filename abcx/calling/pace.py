"""Whether a run's evaluations are slow enough to deserve a journal."""

import time

_SLOW_SECONDS = 0.04
_WORTH_SECONDS = 2.0
_PAUSES = 4  # one long pause may be a compiler's


class Pace:
    def __init__(self) -> None:
        self.slow = False
        self._evals = self._slow_pauses = 0
        self._last = self._since = time.monotonic()

    def note(self, evals: int) -> None:
        """Call this at each of the run's pauses."""
        now = time.monotonic()
        if now - self._last >= _SLOW_SECONDS * (evals - self._evals):
            self._slow_pauses += 1
        else:
            self._slow_pauses, self._since = 0, now
        self._evals, self._last = evals, now
        self.slow |= self._slow_pauses >= _PAUSES and now - self._since >= _WORTH_SECONDS
