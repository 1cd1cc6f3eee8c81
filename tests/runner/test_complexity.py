"""T0 and T1 of the competitions' measure of complexity."""

import timeit

from abcx.runner import complexity


def test_one_slow_timing_does_not_count(monkeypatch):
    clock, costs = [0.0], iter([50.0, 9.0, 3.0, 2.0, 4.0, 3.0])

    def work(amount):
        clock[0] += next(costs)

    repeat = timeit.repeat
    monkeypatch.setattr(
        timeit, "repeat", lambda *given, **named: repeat(*given, **named, timer=lambda: clock[0])
    )
    assert complexity._seconds(work, 10) == 2
