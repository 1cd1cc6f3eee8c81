"""Drawing a report's figures on every core, while the tables are made."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress

from abcx.report.figures import draw
from abcx.report.figures.canvas import Picture
from abcx.report.study import Study

Draw = Callable[[Study, str, str], list[Picture]]
Order = tuple[Study, str, str]  # the arguments of `draw`

_FEWEST_PROBLEMS = 6  # fewer are drawn before processes would have paid for their start
_NEEDS_SCIPY = "critical-difference"  # the tables load it anyway, and a helper would load it again
_inherited: list[Order] = []


@contextmanager
def drawing_ahead(orders: Sequence[Order]) -> Iterator[Draw]:
    """A `draw` whose answers to these orders are under way in other processes.

    They are forked, as a fresh process would take longer to load the study than to draw it. Where forking is
    not safe or fails, each figure is drawn when it is asked for.
    """
    ahead = [order for order in orders if order[1] != _NEEDS_SCIPY]
    large = sum(len(study.cases) for study in {order[0] for order in ahead}) >= _FEWEST_PROBLEMS
    safe = sys.platform == "linux" and threading.active_count() == 1
    helpers = min(len(os.sched_getaffinity(0)), len(ahead)) if safe and large else 1
    started: dict[Order, Future] = {}

    def collect(study: Study, name: str, format: str) -> list[Picture]:
        if future := started.get((study, name, format)):
            with suppress(BrokenProcessPool):
                return future.result()
        return draw(study, name, format)

    with ExitStack() as stack:
        if helpers > 1:
            gc.freeze()  # a collection would touch, and so copy, every inherited page
            # Python warns of the idle threads of BLAS and Arrow, which both prepare for a fork.
            with suppress(OSError, BrokenProcessPool), warnings.catch_warnings(action="ignore"):
                pool = ProcessPoolExecutor(helpers, multiprocessing.get_context("fork"), _begin, (ahead,))
                stack.callback(pool.shutdown, cancel_futures=True)
                started |= {order: pool.submit(_draw, index) for index, order in enumerate(ahead)}
        yield collect


def _begin(orders: list[Order]) -> None:
    """Ctrl-C is for the parent, and a helper ends with it."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    _inherited.extend(orders)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _draw(index: int) -> list[Picture]:
    return draw(*_inherited[index])
