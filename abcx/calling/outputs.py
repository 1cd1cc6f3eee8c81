"""What a run keeps of the dicts that its objective returns."""

import weakref

from abcx.answer import Answer
from abcx.engine.colony import Colony


class BestOutputs:
    """Hears each answer just before the evaluator counts it."""

    def __init__(self, colony: Colony) -> None:
        self._colony = weakref.proxy(colony)
        self._latest = self._best = (0, Answer(0.0))  # each with the number of its evaluation
        self.constrained = False  # whether any dict has had constraints

    def hear(self, answer: Answer) -> None:
        if answer.outputs is not None:
            self._settle()
            self._latest = self._colony.evals + 1, answer
            self.constrained |= bool(answer.inequalities or answer.equalities)

    def of_result(self) -> Answer | None:
        """The answer at the run's best point, if that came as a dict."""
        self._settle()
        return self._best[1] if self._best[0] == self._colony.result_evals else None

    def _settle(self) -> None:
        # An answer from the memory of repeats has the number of the evaluation before it.
        if self._best[0] < self._latest[0] == self._colony.result_evals:
            self._best = self._latest
