"""Ctrl-C may kill a simulator before it reaches Python. The NaN that follows says nothing about the point."""

import signal
import threading
from collections.abc import Callable
from types import FrameType
from typing import Any, Self, TypeVar

T = TypeVar("T")


class CtrlC:
    """Within the block, it notices the signal, and passes it on to the usual handler."""

    def __init__(self) -> None:
        self._usual: Any = None
        self._heard = False

    def __enter__(self) -> Self:
        in_main_thread = threading.current_thread() is threading.main_thread()
        if in_main_thread and callable(signal.getsignal(signal.SIGINT)):
            self._usual = signal.signal(signal.SIGINT, self._hear)
        return self

    def __exit__(self, *exception: object) -> None:
        if self._usual and signal.getsignal(signal.SIGINT) == self._hear:
            signal.signal(signal.SIGINT, self._usual)

    def uninterrupted(self, evaluate: Callable[..., T], *arguments: object) -> T:
        """Raise if Ctrl-C comes during the call. Where its handler raises nothing, make the call again."""
        while True:
            self._heard = False
            result = evaluate(*arguments)
            if not self._heard:
                return result
            if self._usual is signal.default_int_handler:  # the objective has swallowed the exception
                raise KeyboardInterrupt

    def _hear(self, number: int, frame: FrameType | None) -> None:
        self._heard = True
        self._usual(number, frame)
