"""How the end of a run, or an objective's error, gets out through Python code that might catch it."""

import sys
from collections.abc import Callable
from types import FrameType
from typing import Any, NoReturn, TypeVar

from abcx.engine.colony import Colony
from abcx.errors import MisuseError
from abcx.phases.user.faults import from_objective, placed_at

T = TypeVar("T")
_MOST_RETURNS = 1  # a `finally` block may fairly ask once more


class RunOver(BaseException):
    """Leaves a user's loop. It is no Exception, which libraries catch."""


class Gate:
    """Stands between one Python function of a user's and the evaluator."""

    def __init__(self, colony: Colony, function: Callable[..., Any]) -> None:
        self._colony, self._function = colony, function
        self._error: BaseException | None = None
        self._exits = 0
        self._frame: FrameType | None = None

    @property
    def closed(self) -> bool:
        return self._exits > 0

    def enter(self, *arguments: object) -> object:
        """Call the function, until it returns or the run ends."""
        self._frame, tracer = sys._getframe(), sys.gettrace()
        result = None
        try:
            result = self._function(*arguments)
        except (RunOver, Exception):
            if not self.closed:  # else it is our own, which a library may have wrapped
                raise
        finally:
            self._frame = None
            if self._exits > 1 + _MOST_RETURNS:
                sys.settrace(tracer)
        if self._error:
            raise self._error
        return result

    def evaluating(self, method: Callable[..., T], *arguments: object, ours: bool = False) -> T:
        """Call a method that evaluates. If the arguments are `ours`, no error can be the function's fault."""
        if self.closed or self._colony.done:
            self.leave()
        try:
            return method(*arguments)
        except BaseException as error:
            if isinstance(error, Exception) and not (ours or from_objective(error)):
                raise
            self._error = error
        return self.leave()

    def leave(self) -> NoReturn:
        """End the function's loop. If it has swallowed that before, it is ended from its own handler."""
        self._exits += 1
        if self._exits > 1 + _MOST_RETURNS:
            frames, frame = [], sys._getframe().f_back
            while frame and frame is not self._frame:
                frames.append(frame)
                frame = frame.f_back
            own = [
                frame for frame in frames if frame.f_code.co_filename == self._function.__code__.co_filename
            ]
            self._error = self._error or self._swallowed((own or frames)[0])
            sys.settrace(lambda *_: None)
            for frame in frames:
                frame.f_trace = _raise_at_next_line
        raise RunOver

    def _swallowed(self, frame: FrameType) -> MisuseError:
        cause = (
            f"'{self._function.__name__}' goes on evaluating after the run has ended. "
            "Something around this call catches BaseException: catch only Exception there"
        )
        return MisuseError(placed_at(cause, frame.f_code.co_filename, frame.f_lineno))


def _raise_at_next_line(frame: FrameType, event: str, _: object) -> Any:
    if event == "line":
        raise RunOver
    return _raise_at_next_line
