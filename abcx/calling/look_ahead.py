"""Which points will a run ask for next, whatever the values that are still out?

A run is a function of its seed and its values. So a shadow of it, on a colony of its own, is played ahead
twice with made-up values: hopeless ones, and hopeful ones. The points that both passes ask for hardly depend
on the answers. A wrong guess costs a call, and never changes the run.
"""

import weakref
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from abcx.answer import Answer
from abcx.calling import repeats
from abcx.calling.call import Call, CallId
from abcx.calling.made_up import MadeUpAnswers, Outlook
from abcx.engine.colony import Colony
from abcx.engine.native.saved import SavedState
from abcx.engine.native.struct import Struct
from abcx.engine.run import NEVER
from abcx.engine.tape import Tape
from abcx.usercode.numba_generators import NumbaGenerator

_LEAST_HORIZON, _WORTH_HAVING = 8, 32  # points that are not yet out
_MOST_REPEATS = 2_000  # in a pass


class Shadow(NamedTuple):
    """A second, fresh copy of a run. `advance(last)` runs its start if need be, then cycles up to `last`."""

    colony: Colony
    phases: Sequence[Struct]
    advance: Callable[[int], None]
    may_draw: bool  # from Numba's own generators, as a user's part can


class Standing(NamedTuple):
    """Where the run is: it waits for `needed`. `started` are not yet used, and `used` counts the others."""

    needed: Call
    cycle: int
    started: Mapping[CallId, Call]
    used: Mapping[bytes, int]


class Odds(Enum):
    SURE = auto()  # the passes agree on every point up to this one
    LIKELY = auto()  # both ask for it
    FAIR = auto()  # it comes unless one of the points that are out is a new best


class Guess(NamedTuple):
    call: Call
    distance: int  # in evaluations, from the point that the run is waiting for
    odds: Odds


class UnrepeatableError(Exception):
    """The shadow has not followed the run."""


class LookAhead:
    """`remembered` holds the answers of `skip_repeats`, if that is on."""

    def __init__(self, shadow: Shadow, remembered: Mapping[bytes, Answer] | None) -> None:
        self._shadow, self._remembered = shadow, remembered
        shadow.colony.next_pause = NEVER
        this = weakref.proxy(self)
        self._tape = Tape(shadow.colony, lambda x: this._pass.answer(x))
        self._made_up = MadeUpAnswers(shadow.colony.sign)
        self._generators = [NumbaGenerator("np"), NumbaGenerator("py")] if shadow.may_draw else []
        self._horizon = _LEAST_HORIZON
        self.foreseen = 0  # evaluations after the last look during which another would find nothing new
        self._save()

    def record(self, answer: Answer, repeat: bool) -> None:
        """Every answer that the run gets, in order."""
        self._tape.record(answer, repeat)
        self._made_up.see(answer)

    def guesses(self, standing: Standing, wanted: int, settle_for_fair: bool) -> list[Guess]:
        """Points to start now, nearest first. There may be more or fewer than `wanted`."""
        of_the_run = [generator.state for generator in self._generators]
        try:
            if standing.cycle > self._saved_before_cycle:
                self._play(standing, Outlook.HOPELESS, last_cycle=standing.cycle - 1)
                self._save(standing.cycle)
            while True:
                hopeless = self._play(standing, Outlook.HOPELESS)
                hopeful = self._play(standing, Outlook.HOPEFUL)
                found = _agreed(hopeless, hopeful)
                complete = not hopeless.cut_off and hopeless.asked == hopeful.asked
                self.foreseen = len(hopeless.asked) if complete else 0
                if complete:
                    return found
                # Agreement right up to the horizon suggests more beyond it.
                if len(found) >= max(wanted, _WORTH_HAVING) or len(found) < 0.75 * self._horizon:
                    break
                self._horizon *= 2
            self._horizon = max(_LEAST_HORIZON, min(len(found), wanted))
            if found or not settle_for_fair:
                return found
            modest = self._play(standing, Outlook.MODEST)
            return [guess._replace(odds=Odds.FAIR) for guess in _agreed(hopeless, modest)]
        finally:
            for generator, state in zip(self._generators, of_the_run, strict=True):
                generator.state = state

    def _save(self, before_cycle: int = 0) -> None:
        """Passes begin here, so that their cost does not grow with the run. The start is cycle 0."""
        self._tape.drop_played()
        self._saved = SavedState([self._shadow.colony, *self._shadow.phases], apart=self._tape)
        self._saved_before_cycle = before_cycle

    def _play(self, standing: Standing, outlook: Outlook, last_cycle: int | None = None) -> "_Pass":
        colony = self._shadow.colony
        self._saved.restore()
        self._tape.position = 0
        self._pass = _Pass(colony, standing, self._remembered, self._made_up, outlook, self._horizon)
        with suppress(Exception):  # made-up values may trip a user's part. The points before that count.
            self._shadow.advance(colony.cycle_limit if last_cycle is None else last_cycle)
        if self._pass.asked[:1] != ([standing.needed.id] if last_cycle is None else []):
            raise UnrepeatableError
        return self._pass


class _Pass:
    """Answers the shadow beyond its tape, until it has asked for `horizon` points that are not yet out."""

    def __init__(
        self,
        colony: Colony,
        standing: Standing,
        remembered: Mapping[bytes, Answer] | None,
        made_up: MadeUpAnswers,
        outlook: Outlook,
        horizon: int,
    ) -> None:
        self._colony, self._standing, self._remembered = colony, standing, remembered
        self._made_up, self._outlook, self._horizon = made_up, outlook, horizon
        self.asked: list[CallId] = []
        self.new: dict[CallId, tuple[int, np.ndarray]] = {}  # each with its place among those asked
        self._occurrences: dict[bytes, int] = {}
        self._given: dict[bytes, Answer] = {}  # in this pass, under `skip_repeats`
        self._repeats = 0
        self.cut_off = False  # or else it ended where the search awaits the values

    def answer(self, x: np.ndarray) -> Answer:
        if self._remembered is None:
            return self._paid(x)
        key = repeats.key_of(x)
        if known := self._remembered.get(key) or self._given.get(key):
            self._colony.evals -= 1
            self._repeats += 1
            if self._repeats >= _MOST_REPEATS:
                self._colony.done = self.cut_off = True
            return known
        self._given[key] = self._paid(x)
        return self._given[key]

    def _paid(self, x: np.ndarray) -> Answer:
        point = x.tobytes()
        occurrence = self._occurrences.get(point) or self._standing.used.get(point, 0)
        self._occurrences[point] = occurrence + 1
        call = self._standing.started.get((point, occurrence))
        if call is None:
            self.new[point, occurrence] = len(self.asked), x
        self.asked.append((point, occurrence))
        if call and call.answer:
            self._made_up.see(call.answer)
            return call.answer
        if len(self.new) >= self._horizon or (call and call.error):
            self._colony.done = self.cut_off = True
        self._colony.guessing = True
        return self._made_up.answer(self._outlook, len(self.asked))


def _agreed(one: _Pass, other: _Pass) -> list[Guess]:
    pairs = enumerate(zip(one.asked, other.asked, strict=False))
    in_step = next((n for n, (a, b) in pairs if a != b), min(len(one.asked), len(other.asked)))
    return [
        Guess(Call(x, occurrence), distance, Odds.SURE if distance < in_step else Odds.LIKELY)
        for (point, occurrence), (distance, x) in one.new.items()
        if (point, occurrence) in other.new
    ]
