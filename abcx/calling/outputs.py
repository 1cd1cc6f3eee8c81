"""What a run keeps of the dicts that its objective returns."""

from abcx.answer import Answer
from abcx.engine.colony import Colony


class BestOutputs:
    """Hears each answer just before the evaluator counts it, so it learns only later which was the best."""

    def __init__(self) -> None:
        self._latest = self._best = (0, Answer(0.0))  # each with the number of its evaluation
        self.constrained = False  # whether any dict has had constraints

    def hear(self, colony: Colony, answer: Answer) -> None:
        if answer.outputs is not None:
            self._keep_latest_if_best(colony)
            self._latest = colony.evals + 1, answer
            self.constrained |= bool(answer.inequalities or answer.equalities)

    def of_result(self, colony: Colony) -> Answer | None:
        """The answer at the run's best point, if that came as a dict."""
        self._keep_latest_if_best(colony)
        number, answer = self._best
        return answer if number == colony.result_evals else None

    def _keep_latest_if_best(self, colony: Colony) -> None:
        # Under `skip_repeats`, a repeat is not counted, and so shares its number with the last new point.
        if self._best[0] < self._latest[0] == colony.result_evals:
            self._best = self._latest
