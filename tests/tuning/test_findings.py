"""What a tuning shows of its search."""

from types import SimpleNamespace

from abcx.tuning.findings import Findings


def test_a_dropped_candidate_is_shown_between_zero_and_the_winner():
    guesses = {"winner": 0.9, "lucky": 1.07, "fair": 0.5, "unlucky": -0.2}
    search = SimpleNamespace(standings=lambda: guesses, best=lambda: "winner")
    assert Findings(None, search, None, None).standings == guesses | {"lucky": 0.9, "unlucky": 0}
