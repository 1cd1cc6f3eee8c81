"""Which points will a run ask for next, whatever the values that are still out?

A run is a function of its seed and its values. So a shadow of it, on a colony of its own, is played ahead
twice with made-up values: hopeless ones, and hopeful ones. The points that both passes ask for hardly depend
on the answers. A wrong guess costs a call, and never changes the run.
"""

import math
import weakref
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from abcx.answer import Answer
from abcx.calling import repeats
from abcx.calling.call import Call, CallId
from abcx.engine.colony import Colony
from abcx.engine.native.saved import SavedState
from abcx.engine.native.struct import Struct
from abcx.engine.tape import Tape
from abcx.usercode.numba_generators import NumbaGenerator

_LEAST_HORIZON = 24  # new points in a pass
_MOST_REPEATS = 2_000  # in a pass


class Shadow(NamedTuple):
    """A second, fresh copy of a run. `advance(last)` runs its start if need be, then cycles up to `last`."""

    colony: Colony
    phases: Sequence[Struct]
    advance: Callable[[int], None]
    may_draw: bool  # from Numba's own generators, as a user's part can


class Guess(NamedTuple):
    call: Call
    distance: int  # in evaluations, from the point that the run is waiting for
    sure: bool  # both passes agree on every point up to this one


class UnrepeatableError(Exception):
    """The shadow has not followed the run."""


class LookAhead:
    """`remembered` holds the answers of `skip_repeats`, if that is on."""

    def __init__(self, shadow: Shadow, remembered: Mapping[bytes, Answer] | None) -> None:
        self._shadow, self._remembered = shadow, remembered
        this = weakref.proxy(self)
        self._tape = Tape(shadow.colony, lambda x: this._pass.answer(x))
        self._made_up = _MadeUp(shadow.colony.sign)
        self._generators = [NumbaGenerator("np"), NumbaGenerator("py")] if shadow.may_draw else []
        self._horizon = _LEAST_HORIZON
        self._save()

    def record(self, answer: Answer, repeat: bool) -> None:
        """Every answer that the run gets, in order."""
        self._tape.record(answer, repeat)
        self._made_up.see(answer)

    def guesses(
        self, needed: Call, cycle: int, calls: Mapping[CallId, Call], used: Mapping[bytes, int], wanted: int
    ) -> list[Guess]:
        """Points to start now, nearest first, while the run waits for `needed` in this cycle.

        `calls` are started and not yet used, and `used` counts the others by point. There may be more or
        fewer than `wanted`.
        """
        of_the_run = [generator.state for generator in self._generators]
        try:
            if cycle - 1 > self._saved_cycle or (cycle and not self._saved_evals):
                self._play(_Pass(self, False, 0, calls, used), cycle - 1)
                self._save()
            while True:
                passes = [_Pass(self, hopeful, self._horizon, calls, used) for hopeful in (False, True)]
                for each in passes:
                    self._play(each, self._shadow.colony.cycle_limit)
                    if not each.asked or each.asked[0] != needed.id:
                        raise UnrepeatableError
                found = _agreed(*passes)
                # Agreement right up to the horizon suggests more beyond it.
                if len(found) >= wanted or len(found) < 0.75 * self._horizon:
                    self._horizon = max(_LEAST_HORIZON, min(len(found) * 3 // 2, 4 * wanted))
                    return found
                self._horizon *= 2
        finally:
            for generator, state in zip(self._generators, of_the_run, strict=True):
                generator.state = state

    def _save(self) -> None:
        colony = self._shadow.colony
        self._tape.drop_played()
        self._saved = SavedState([colony, *self._shadow.phases], apart=self._tape)
        self._saved_cycle, self._saved_evals = colony.cycle, colony.evals
        self._saved_draws = [generator.state for generator in self._generators]

    def _play(self, this_pass: "_Pass", last_cycle: int) -> None:
        self._saved.restore()
        for generator, state in zip(self._generators, self._saved_draws, strict=True):
            generator.state = state
        self._tape.position, self._pass = 0, this_pass
        with suppress(
            Exception
        ):  # made-up values may trip a user's part. The points before that still count.
            self._shadow.advance(last_cycle)


class _Pass:
    """Answers the shadow beyond its tape, until it has asked for `horizon` points that are not yet out."""

    def __init__(
        self,
        owner: LookAhead,
        hopeful: bool,
        horizon: int,
        calls: Mapping[CallId, Call],
        used: Mapping[bytes, int],
    ) -> None:
        self._colony, self._made_up, self._remembered = (
            owner._shadow.colony,
            owner._made_up,
            owner._remembered,
        )
        self._hopeful, self._horizon, self._calls, self._used = hopeful, horizon, calls, used
        self.asked: list[CallId] = []
        self.new: dict[CallId, tuple[int, np.ndarray]] = {}  # with its place among those asked
        self._seen: Counter[bytes] = Counter()
        self._answers: dict[bytes, Answer] = {}
        self._repeats = 0

    def answer(self, x: np.ndarray) -> Answer:
        if self._remembered is None:
            return self._paid(x)
        key = repeats.key_of(x)
        if known := self._remembered.get(key) or self._answers.get(key):
            self._colony.evals -= 1
            self._repeats += 1
            self._colony.done |= self._repeats >= _MOST_REPEATS and bool(self.asked)
            return known
        self._answers[key] = self._paid(x)
        return self._answers[key]

    def _paid(self, x: np.ndarray) -> Answer:
        point = x.tobytes()
        id_ = point, self._used.get(point, 0) + self._seen[point]
        self._seen[point] += 1
        call = self._calls.get(id_)
        if call is None:
            self.new[id_] = len(self.asked), x
        self.asked.append(id_)
        if len(self.new) >= self._horizon or (call and call.error):
            self._colony.done = True
        if call and call.answer:
            self._made_up.see(call.answer)
            return call.answer
        return self._made_up.answer(self._hopeful, len(self.asked))


def _agreed(one: _Pass, other: _Pass) -> list[Guess]:
    pairs = enumerate(zip(one.asked, other.asked, strict=False))
    in_step = next((n for n, (a, b) in pairs if a != b), min(len(one.asked), len(other.asked)))
    return [
        Guess(Call(x, id_[1]), distance, distance < in_step)
        for id_, (distance, x) in one.new.items()
        if id_ in other.new
    ]


class _MadeUp:
    """Values beyond all that are known. Hopeless ones get ever worse, and hopeful ones ever better."""

    def __init__(self, sign: float) -> None:
        self._sign = sign
        self._lowest, self._highest, self._most_violation = math.inf, -math.inf, 0.0
        self._example = Answer(0.0)  # for its constraints

    def see(self, answer: Answer) -> None:
        value = self._sign * answer.value
        if math.isfinite(value) and math.isfinite(answer.violation):
            self._lowest, self._highest = min(self._lowest, value), max(self._highest, value)
            self._most_violation, self._example = max(self._most_violation, answer.violation), answer

    def answer(self, hopeful: bool, count: int) -> Answer:
        lowest, highest = (self._lowest, self._highest) if self._lowest <= self._highest else (0.0, 0.0)
        g, h = self._example.inequalities, self._example.equalities
        if hopeful:
            value, violation = lowest - count * (abs(lowest) or 1.0), 0.0
            g, h = [-(count + 1) * abs(each) for each in g], [0.0] * len(h)
        else:
            value, violation = highest + count * (abs(highest) or 1.0), (count + 1) * self._most_violation
            g, h = ([violation + (count + 1) * abs(each) for each in some] for some in (g, h))
        return Answer(self._sign * value, violation, g, h)
