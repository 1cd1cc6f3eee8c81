"""Keep a caller busy while the run waits for one answer, with the points that it will ask for next."""

import logging
from collections import Counter, deque
from collections.abc import Callable, Iterable

import numpy as np

from abcx.answer import Answer
from abcx.calling.call import Call, Caller, CallId
from abcx.calling.journal.lines import AHEAD, ASKED
from abcx.calling.look_ahead import Guess, LookAhead, Odds, Standing, UnrepeatableError

_MOST_UNUSED = 0.1  # of the budget
_MOST_UNUSED_AT_FAIR_ODDS = 0.08  # of the evaluations so far


class Dispatcher:
    """`keep(kind, call)` writes to the journal. While `in_time()` is false, no guess is started.

    If the run `may_end_early`, as at a target, even a point that is sure to come next may go unused.
    """

    def __init__(
        self,
        caller: Caller,
        look_ahead: LookAhead | None,
        budget: int,
        may_end_early: bool,
        keep: Callable[[str, Call], object],
        in_time: Callable[[], bool],
    ) -> None:
        self._caller, self._look_ahead, self._keep, self._in_time = caller, look_ahead, keep, in_time
        self._most_unused, self._trusts_sure = _MOST_UNUSED * budget, not may_end_early
        self._calls: dict[CallId, Call] = {}  # started, and not yet used
        self._used: Counter[bytes] = Counter()
        self._position = 0  # the calls that the run has used
        self._next_look = 0  # the position before which all that can be foreseen is among the guesses
        self._in_flight = 0
        self._guesses: deque[tuple[int, Guess]] = deque()  # not yet started, each with its expected position
        self._sure: dict[int, CallId] = {}  # started, by the position at which they are bound to be used

    @property
    def unused(self) -> int:
        return len(self._calls)

    def adopt(self, calls: Iterable[Call]) -> None:
        """Calls that an earlier process started."""
        for call in calls:
            self._calls[call.id] = call
            self._in_flight += not call.finished

    def record(self, answer: Answer, repeat: bool) -> None:
        if self._look_ahead:
            self._look_ahead.record(answer, repeat)

    def expect(self, points: Iterable[np.ndarray]) -> None:
        """The search is over, and the run will ask for exactly these points next."""
        self._look_ahead, self._trusts_sure, counts = None, True, Counter[bytes]()
        self._guesses.clear()
        self._sure.clear()
        for distance, x in enumerate(points):
            point = x.tobytes()
            guess = Guess(Call(x, self._used[point] + counts[point]), distance, Odds.SURE)
            counts[point] += 1
            self._guesses.append((self._position + distance, guess))

    def has_started(self, x: np.ndarray) -> bool:
        return self._next_call_at(x).id in self._calls

    def replayed(self, x: np.ndarray) -> None:
        self._use(self._next_call_at(x))

    def evaluate(self, x: np.ndarray, cycle: int) -> Call:
        """The finished call at the run's next point."""
        needed = self._next_call_at(x)
        if needed.id not in self._calls:
            self._guesses = deque(pair for pair in self._guesses if pair[1].call.id != needed.id)
            while not self._caller.room:
                self._collect(needed)
            self._start(needed)
        needed = self._calls[needed.id]
        while not needed.finished:
            self._start_guesses(needed, cycle)
            self._collect(needed)
        self._use(needed)
        return needed

    def check(self, call: Call) -> Call:
        """A call outside the run, before it has started any."""
        self._caller.start(call)
        while not call.finished:
            self._caller.collect()
        return call

    def _next_call_at(self, x: np.ndarray) -> Call:
        return Call(x, self._used[x.tobytes()])

    def _use(self, call: Call) -> None:
        self._calls.pop(call.id, None)
        self._used[call.id[0]] += 1
        if self._sure.pop(self._position, call.id) != call.id:  # a sure guess has proved wrong
            self._trusts_sure = False
            self._sure.clear()
        # The run has passed the place of the next guess without asking for it, so the later ones are stale.
        if self._guesses and self._guesses[0][0] <= self._position:
            self._guesses.clear()
        self._position += 1

    def _start(self, call: Call) -> None:
        self._calls[call.id] = call
        self._in_flight += 1
        if self._caller.outlives_the_run:
            self._keep(ASKED, call)
        self._caller.start(call)

    def _collect(self, needed: Call) -> None:
        for call in self._caller.collect():
            self._in_flight -= 1
            # The needed call is written as it is used. One that was handed out must also close its `asked`.
            if call.answer and (call is not needed or self._caller.outlives_the_run):
                self._keep(AHEAD, call)

    def _start_guesses(self, needed: Call, cycle: int) -> None:
        while self._caller.room and self._in_time():
            if not self._guesses:
                self._look(needed, cycle)
            if not self._guesses:
                return
            if not self._is_worth_starting(self._guesses[0][1].odds):
                self._guesses.clear()  # with more answers in, the next look may be surer of them
                self._next_look = 0
                return
            position, guess = self._guesses.popleft()
            if guess.call.id not in self._calls:
                self._start(guess.call)
                if guess.odds is Odds.SURE and self._trusts_sure:
                    self._sure[position] = guess.call.id

    def _is_worth_starting(self, odds: Odds) -> bool:
        if odds is Odds.SURE and self._trusts_sure:
            return True
        # The calls that may go unused, with the new one, and without the one that the run is waiting for.
        at_risk = len(self._calls) - len(self._sure) + (self._position in self._sure)
        if odds is Odds.FAIR:  # worth it only while most workers are idle
            affordable = at_risk < _MOST_UNUSED_AT_FAIR_ODDS * self._position
            return affordable and self._in_flight < self._caller.room
        return at_risk < self._most_unused

    def _look(self, needed: Call, cycle: int) -> None:
        if not self._look_ahead or self._position < self._next_look:
            return
        standing = Standing(needed, cycle, self._calls, self._used)
        try:
            guesses = self._look_ahead.guesses(
                standing, self._caller.room, self._is_worth_starting(Odds.FAIR)
            )
        except UnrepeatableError:
            self._look_ahead = None
            logging.getLogger("abcx").warning(
                "abcx: a part of this variant depends on more than its seed and the objective's values, "
                "so the run goes on one point at a time."
            )
        else:
            self._next_look = self._position + self._look_ahead.foreseen
            self._guesses.extend((self._position + guess.distance, guess) for guess in guesses)
