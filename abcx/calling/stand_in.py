"""What stands between the evaluator and an objective: a memory of points, a journal, a clock and workers.

A run that asks for none of these has no stand-in, and pays nothing.
"""

import math
import time
import weakref
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Self

import numpy as np

from abcx.answer import Answer
from abcx.calling import repeats
from abcx.calling.call import Call, Caller
from abcx.calling.callers.here import OneByOne
from abcx.calling.ctrl_c import CtrlC
from abcx.calling.dispatch import Dispatcher
from abcx.calling.journal.file import Journal
from abcx.calling.journal.lines import USED
from abcx.calling.look_ahead import LookAhead, Shadow
from abcx.engine.colony import Colony
from abcx.engine.objective import PythonInstance
from abcx.engine.random import Random


@dataclass(frozen=True)
class CallOptions:
    """A `caller` evaluates in the objective's place. If it is `parallel`, it gets points ahead of the run."""

    max_time: float | None = None
    skip_repeats: bool = False
    journal: Journal | None = None
    timeout: float | None = None  # which the caller enforces
    caller: Caller | None = None
    parallel: bool = False
    noisy: bool = False

    def need_a_stand_in(self, colony: Colony) -> bool:
        # Pauses are spaced by the pace so far, which for Python may change from one point to the next.
        timed = self.max_time is not None and isinstance(colony.objective, PythonInstance)
        return bool(timed or self.skip_repeats or self.journal or self.caller or self.noisy)


class Ended(BaseException):
    """Leaves any search at once, with the reason that the record gives. Libraries catch only Exception."""


class Clock:
    def __init__(self, limit: float | None) -> None:
        self.limit, self._began = limit, time.monotonic()

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

    @seconds.setter
    def seconds(self, seconds: float) -> None:
        self._began = time.monotonic() - seconds

    def in_time(self) -> bool:
        return not self.is_late(self.seconds)

    def is_late(self, seconds: float) -> bool:
        return self.limit is not None and seconds >= self.limit


class StandIn:
    """Takes the place of the colony's objective. `limit` is the variant's setting of that name, if any."""

    def __init__(
        self,
        colony: Colony,
        options: CallOptions,
        clock: Clock,
        *,
        limit: object,
        shadow: Shadow | None,
        may_end_early: bool,
    ) -> None:
        self._colony, self._journal, self._clock = weakref.proxy(colony), options.journal, clock
        self._objective = objective = colony.objective
        self._repeats = repeats.Repeats(colony, limit) if options.skip_repeats else None
        self._noisy, self._last_used_at = options.noisy, 0.0
        self._ctrl_c, self._exits = CtrlC(), ExitStack()
        self._guards_ctrl_c = bool(options.journal and not options.caller)  # a caller does that itself
        self._dispatcher: Dispatcher | None = None
        self.timeouts = 0

        spare = self._journal.not_yet_used() if self._journal else []
        caller = options.caller
        if spare and not caller:  # an earlier process had workers, and only a dispatcher finds their answers
            caller = OneByOne(self._here)
        if caller:
            look_ahead = shadow and LookAhead(shadow, self._repeats.answers if self._repeats else None)
            self._dispatcher = Dispatcher(
                caller, look_ahead, colony.budget, may_end_early, self._keep, clock.in_time
            )
            self._dispatcher.adopt(call for call in spare if call.answer or caller.outlives_the_run)
            if self._journal and caller.outlives_the_run:
                answered = [call for call in self._journal.unordered if call.answer]
                caller.resume(answered, [call for call in spare if not call.answer])

        colony.objective = PythonInstance(colony.dim, self._answer, objective.tolerance)
        if objective.keeps_constraints:
            colony.objective.keep_constraints()

    def __enter__(self) -> Self:
        if self._guards_ctrl_c:
            self._exits.enter_context(self._ctrl_c)
        return self

    def __exit__(self, *exception: object) -> None:
        self._exits.close()

    @property
    def unused(self) -> int:
        """The calls that were made ahead, and that the run has not needed."""
        return self._dispatcher.unused if self._dispatcher else 0

    def expect(self, points: Sequence[np.ndarray]) -> None:
        """The search is over, and the run will ask for exactly these points next."""
        if self._dispatcher:
            self._dispatcher.expect(points)

    def _answer(self, x: np.ndarray) -> Answer:
        memory, repeat = self._repeats, False
        if memory is None:
            answer = self._paid(x)
        elif (key := repeats.key_of(x)) not in memory.answers:
            answer = self._paid(x)
            memory.answers[key], memory.in_a_row = answer._replace(outputs=None), 0
        elif memory.exhausted:
            raise Ended("exhausted")
        else:
            answer, repeat = memory.answers[key], True
            memory.in_a_row += 1
            self._colony.evals -= 1  # the evaluator is about to count this
            self._colony.nans -= math.isnan(answer.value) or math.isnan(answer.violation)
        if self._dispatcher:
            self._dispatcher.record(answer, repeat)
        return answer

    def _paid(self, x: np.ndarray) -> Answer:
        journal, dispatcher = self._journal, self._dispatcher
        # Measurements follow a noisy search in its journal, so a replay must end it at the very same line.
        if self._noisy and self._clock.is_late(self._last_used_at):
            raise Ended("time")
        if journal and (call := journal.replay(x, self._outside_the_run)):
            self._clock.seconds = self._last_used_at = journal.seconds
            for _ in range(call.draws):
                self._colony.bits()
            if dispatcher:
                dispatcher.replayed(x)
            answer = _answer_of(call)
        else:
            late = not self._noisy and self._colony.evals > 0 and not self._clock.in_time()
            if late and not (dispatcher and dispatcher.has_started(x)):
                raise Ended("time")
            call = dispatcher.evaluate(x, self._colony.cycle) if dispatcher else self._here(Call(x))
            answer = _answer_of(call)
            self._last_used_at = self._keep(USED, call)
        self.timeouts += call.timeout is not None
        return answer

    def _here(self, call: Call) -> Call:
        drawn = self._colony.state_count
        call.answer = self._ctrl_c.uninterrupted(self._objective.answer, call.x)
        call.draws = self._colony.state_count - drawn
        return call

    def _outside_the_run(self, call: Call) -> Answer:
        """A call that checks the journal. A built-in problem's noise must not move the run's stream."""
        other_stream = Random()
        other_stream.seed(np.random.SeedSequence())
        self._objective.draw_from(other_stream)
        try:
            return _answer_of(self._dispatcher.check(call) if self._dispatcher else self._here(call))
        finally:
            self._objective.draw_from(self._colony)

    def _keep(self, kind: str, call: Call) -> float:
        """Write to the journal, if there is one. Gives the time as the line has it."""
        seconds = round(self._clock.seconds, 6)
        if self._journal:
            self._journal.append(kind, call, seconds)
        return seconds


def _answer_of(call: Call) -> Answer:
    if call.answer is None:
        assert call.error
        raise call.error
    return call.answer
