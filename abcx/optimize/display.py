"""`disp=True`: progress on standard error, by the clock."""

import math
import sys
import threading
import time
from collections.abc import Callable

from scipy.optimize import OptimizeResult

from abcx.engine.run import ENDLESS
from abcx.optimize.results import Watcher

_SHORTEST_SECONDS, _LONGEST_SECONDS = 1.0, 30.0  # between lines
_SHARE_OF_THE_RUN = 0.05  # of the time so far, so that a long run fills no log


def with_progress(run: Callable[[], OptimizeResult], watcher: Watcher, budget: int) -> OptimizeResult:
    began, ended = time.monotonic(), threading.Event()

    def show() -> None:
        shown, pause = -1, _SHORTEST_SECONDS
        while not ended.wait(pause):
            colony, seconds = watcher.colony, time.monotonic() - began
            if colony and colony.evals != shown:
                shown = colony.evals
                best = colony.sign * colony.result_value
                print(progress_line(shown, budget, best, colony.result_violation, seconds), file=sys.stderr)
                pause = min(max(_SHARE_OF_THE_RUN * seconds, _SHORTEST_SECONDS), _LONGEST_SECONDS)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        result = run()
    finally:
        ended.set()
        thread.join()
    line = progress_line(result.nfev, budget, result.fun, result.maxcv, time.monotonic() - began)
    print(f"{line}. {result.message}", file=sys.stderr)
    return result


def progress_line(evals: int, budget: int, best: float, violation: float, seconds: float) -> str:
    count = f"{evals:,} of {budget:,}" if budget < ENDLESS else f"{evals:,}"
    line = f"abcx: {seconds:,.0f} s, {count} evaluations"
    if math.isfinite(violation):
        line += f", best {best:.6g}"
    if 0 < violation < math.inf:
        line += f" (infeasible by {violation:.3g})"
    return line
