"""One call of the objective, and what any way of making calls provides."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from abcx.answer import Answer

CallId = tuple[bytes, int]


@dataclass(slots=True, eq=False)
class Call:
    """A run may ask for a point again. `occurrence` counts the calls at the same point before this one."""

    x: np.ndarray
    occurrence: int = 0
    answer: Answer | None = None
    error: BaseException | None = None
    timeout: float | None = None  # the limit, if it ended this call. The answer is then NaN.
    draws: int = 0  # from the run's own random stream, for a built-in problem's noise

    @property
    def id(self) -> CallId:
        return self.x.tobytes(), self.occurrence

    @property
    def finished(self) -> bool:
        return self.answer is not None or self.error is not None


class Caller(ABC):
    """Has several calls under way at once."""

    outlives_the_run = False  # its calls stay under way when the process ends, so a journal notes their start

    @property
    @abstractmethod
    def room(self) -> int:
        """How many more calls it can start now."""

    @abstractmethod
    def start(self, call: Call) -> None: ...

    @abstractmethod
    def collect(self) -> list[Call]:
        """Wait for news, and give the calls that have finished since the last time. There may be none."""

    def resume(self, answered: Sequence[Call], unanswered: Sequence[Call]) -> None:  # noqa: B027
        """A caller that outlives the run hears here what the journal holds."""

    def close(self) -> None:  # noqa: B027
        """Abandon the calls that are under way."""
