"""Batches, on a simulated clock: their size, the tail, and what happens after a crash."""

import heapq
import itertools
from pathlib import Path
from types import SimpleNamespace

import pytest

from abcx.config.plan import Case, Entrant
from abcx.processes import parent
from abcx.processes.parent import Crash
from abcx.runner.batches import BatchResult, Cell
from abcx.runner.failures import Failures
from abcx.runner.progress import duration
from abcx.runner.schedule import RunSchedule


def schedule_of(cells, runs):
    case = Case(SimpleNamespace(label="p", dim=30), budget=200_000)
    entrants = [Entrant(str(index), SimpleNamespace(settings={})) for index in range(cells)]
    return RunSchedule(
        (Cell(entrant, case, 1, Path(), {}, Path()), range(1, runs + 1)) for entrant in entrants
    )


def simulate(costs, runs, workers):
    """The time to finish, the length of each batch, and the runs done."""
    schedule, order = schedule_of(len(costs), runs), itertools.count()
    now, out, lengths, done = 0.0, [], [], []
    while schedule.unfinished:
        while len(out) < workers and (batch := schedule.take(workers)):
            seconds = len(batch.runs) * costs[int(batch.cell.key[0])]
            heapq.heappush(out, (now + seconds, next(order), batch, seconds))
        now, _, batch, seconds = heapq.heappop(out)
        schedule.settle(batch, BatchResult(b"", len(batch.runs), seconds, {}))
        lengths.append(seconds)
        done += [(batch.cell.key, run) for run in batch.runs]
    return now, lengths, done


@pytest.mark.parametrize("workers", [1, 2, 8])
def test_every_run_goes_out_once_and_workers_finish_together(workers):
    costs = [1e-4, 0.02, 6.0, 0.3, 1e-3] * 4
    elapsed, _, done = simulate(costs, 100, workers)
    assert len(done) == len(set(done)) == 2000
    assert elapsed < sum(costs) * 100 / workers + 0.1


def test_batches_last_about_half_a_second():
    _, lengths, _ = simulate([0.01] * 10, 1000, 2)
    assert max(lengths) < 0.51
    assert len(lengths) < 260


def test_one_dear_cell_keeps_every_worker_busy_from_the_start():
    assert simulate([6.0], 8, 4)[0] == 12.0


def test_time_left_follows_the_measured_cost():
    schedule = schedule_of(2, 11)
    schedule.settle(schedule.take(1), BatchResult(b"", 1, 2.0, {}))
    assert schedule.seconds_left == pytest.approx(21 * 2.0, rel=0.05)


def test_runs_left_over_from_a_slow_batch_go_out_again():
    schedule = schedule_of(1, 50)
    schedule.settle(schedule.take(1), BatchResult(b"", 1, 1e-4, {}))
    batch = schedule.take(1)
    assert batch.runs == tuple(range(2, 51))
    schedule.settle(batch, BatchResult(b"", 2, 3.0, {}))
    assert schedule.take(1).runs == (4,)


def test_a_crash_is_pinned_on_the_one_run_that_causes_it():
    schedule, failures, done = schedule_of(1, 20), {}, 0
    while batch := schedule.take(1):
        ending = Crash.of(3) if 7 in batch.runs else BatchResult(b"", len(batch.runs), 1e-4, {})
        result = schedule.settle(batch, ending)
        failures |= result.failures
        done += result.count
    assert (done, failures) == (20, {7: "the run ended its worker process with exit code 3"})


@pytest.mark.parametrize(("system", "code"), [("linux", -15), ("win32", 1), ("win32", 0xFFFFFFFF)])
def test_a_run_whose_worker_is_killed_gets_three_attempts(monkeypatch, system, code):
    monkeypatch.setattr(parent, "sys", SimpleNamespace(platform=system))
    schedule = schedule_of(1, 1)
    results = [schedule.settle(schedule.take(1), Crash.of(code)) for _ in range(3)]
    assert [result.count for result in results] == [0, 0, 1]
    assert "on 3 attempts" in results[2].failures[1]


def test_repeated_failures_take_one_line():
    failures = Failures()
    failures.add(
        ("abc", "mine", 2), {run: f"ValueError: x = {run / -7} (m.py, line 4)" for run in (3, 1, 2, 9)}
    )
    failures.add(("abc", "mine", 2), {5: "ValueError: x = 1 (m.py, line 41)"})
    assert failures.lines() == [
        f"abc on mine (D=2), runs 1-3, 9 (as in run 1): ValueError: x = {1 / -7} (m.py, line 4)",
        "abc on mine (D=2), run 5: ValueError: x = 1 (m.py, line 41)",
    ]


def test_durations():
    assert [duration(seconds) for seconds in (0.1, 59.6, 185, 7800)] == [
        "1 s",
        "1 min 00 s",
        "3 min 05 s",
        "2 h 10 min",
    ]
