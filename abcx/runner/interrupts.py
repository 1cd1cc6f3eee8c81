"""Make Ctrl-C and SIGTERM stop an experiment promptly, wherever they land."""

import _thread
import signal
import sys
import threading
from contextlib import ExitStack
from typing import Self

_RETRY_SECONDS = 0.05


class Interrupts:
    """Within the block both signals raise KeyboardInterrupt, and nothing else leaves it after one came.

    A signal that lands inside the compiler may be swallowed by a callback, or come out as another exception.
    Handlers that the caller has installed, and signals that it ignores, are left alone.
    """

    def __init__(self) -> None:
        self._heard = False
        self._restore = ExitStack()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                    self._restore.callback(signal.signal, number, signal.signal(number, self._hear))
            self._usual_hook, sys.unraisablehook = sys.unraisablehook, self._swallowed
            self._restore.callback(setattr, sys, "unraisablehook", self._usual_hook)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._restore.close()
        if kind is not KeyboardInterrupt:
            self.check()

    def check(self) -> None:
        """Raise KeyboardInterrupt if a signal has come, even if its own exception was lost."""
        if self._heard:
            raise KeyboardInterrupt from None

    def _hear(self, number: int, frame: object) -> None:
        self._heard, self._number = True, signal.Signals(number)
        raise KeyboardInterrupt

    def _swallowed(self, fault: "sys.UnraisableHookArgs") -> None:
        """Python drops an exception raised in a callback or a finaliser. If it was ours, signal again."""
        if not self._heard:
            self._usual_hook(fault)
        elif fault.exc_type is KeyboardInterrupt:
            retry = threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, [self._number])
            self._restore.callback(retry.cancel)
            retry.start()
