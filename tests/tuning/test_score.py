"""The score of hand-made runs."""

import math

import numpy as np
import pytest

from abcx.analysis.targets import reached
from abcx.config.plan import Case
from abcx.problems import ProblemSpec
from abcx.tuning.score import Scores, quality_of

FAILED = {"status": "failed"}


def case(optimum=None, acceptable=None, maximize=False):
    problem = ProblemSpec("p", 2, "", optimum, acceptable, maximize, True, None, {})
    return Case(problem, 1000, stop_at_target=acceptable is not None)


def run(best, at=500, violation=0.0, success=False, later=None):
    """It comes to `best` at `at` evaluations, and to `later` at 900."""
    last = best if later is None else later
    trace = {"evals": [1, at, 900], "best": [best, best, last], "violation": [99.0, violation, violation]}
    ending = {"best": last, "violation": violation, "evals": 1000, "success": success, "success_evals": at}
    return {"status": "ok", "trace": trace, **ending}


def scored(problem, *records):
    results = {(0, number): quality_of(record, problem) for number, record in enumerate(records)}
    scores = Scores([problem], results)
    scores.add({"a": results})
    return scores.of("a", list(results))


@pytest.mark.parametrize(
    ("problem", "best_first"),
    [
        (case(0.0), [run(1e-9, 50), run(1e-30, 60), run(1.1), run(1.2, 5), run(1e9), run(0, violation=1.0)]),
        (case(0.0, 1e-3), [run(9e-4, 50, success=True), run(1e-7, 60, success=True), run(1.1e-3, 5)]),
        (case(5.0, maximize=True), [run(5.0), run(4.0), run(6.0, violation=1.0), run(5.0, violation=2.0)]),
        (case(), [run(-1e9), run(7 + 1e-13, 50, later=7.0), run(7 - 1e-13, 60), run(math.inf)]),
        (case(maximize=True), [run(9.0), run(8.0), run(99.0, violation=0.1)]),
    ],
)
def test_better_runs_score_higher_and_a_failed_one_scores_0(problem, best_first):
    scores = scored(problem, *best_first, FAILED)
    assert scores[0] < 1 and (np.diff(scores) < 0).all() and scores[-1] == 0


def test_with_an_optimum_it_is_cocos_share_to_within_one_target():
    errors = np.array([0, 1e-8, 3e-5, 0.5, 99, 1e4])
    assert scored(case(0.0), *map(run, errors)) == pytest.approx(reached(errors), abs=1 / 52)


def test_errors_far_above_cocos_targets_still_count_by_their_size():
    near, far = (scored(case(0.0), run(1e9), run(1e9), run(error))[2] for error in (1e8, 1e4))
    assert far - near == pytest.approx(20 / 87)  # four decades, of the 86 targets from 1e-8 to 1e9


def test_without_an_optimum_the_scale_does_not_matter():
    first, second = (
        scored(case(), *(run(a * x + b) for x in (1, 2, 50))) for a, b in ((1e-9, 0), (1e9, -5e9))
    )
    assert list(first) == list(second) == pytest.approx([5 / 6, 3 / 6, 1 / 6])
