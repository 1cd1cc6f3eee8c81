"""What a user's part, other than a move, must leave behind. Each check wraps the part as a phase."""

from typing import Any

from abcx.engine.colony import Colony
from abcx.engine.driver import Phase
from abcx.engine.native.calls import call_python
from abcx.engine.native.compiler import Compiled, inlined
from abcx.engine.native.struct import Indices
from abcx.phases.part import Kind, Part, Settings
from abcx.phases.user.guard import UNPLACED

_HUGE = 1e300
_UNTRIED, _UNPLACED, _NEGATIVE = 0, 1, 2
FAULTS = (
    "proposes changes that nothing tries. Outside a move, call colony.attempt(i) after colony.propose",
    "leaves a source unplaced. Call colony.store(i, x, colony.evaluate(x)) for each i below colony.size",
    "gives a source a negative weight. Weights are chances: make them 0 or more",
)


class Checked(Settings):
    inner: Phase
    complaints: Indices  # for each of FAULTS, the id() of a Python function that raises it

    @inlined
    def fail_if(self, condition: bool, fault: int) -> None:
        if condition:
            call_python(self.complaints[fault])


def _start(colony: Colony, p: Checked) -> None:
    for i in range(colony.size):
        colony.trials[i] = UNPLACED
    p.inner.run(colony)
    p.fail_if(colony.proposals > 0, _UNTRIED)
    for i in range(colony.size):
        p.fail_if(colony.trials[i] == UNPLACED and not colony.done, _UNPLACED)


def _scout(colony: Colony, i: int, p: Checked) -> None:
    p.inner.run_on(colony, i)
    p.fail_if(colony.proposals > 0, _UNTRIED)


def _search(colony: Colony, p: Checked) -> None:
    p.inner.run(colony)
    p.fail_if(colony.proposals > 0, _UNTRIED)


def _rule(colony: Colony, p: Checked) -> None:
    """Any scale will do, and NaN counts as 0, since a formula meets 0 / 0 once the colony has converged."""
    p.inner.run(colony)
    p.fail_if(colony.proposals > 0, _UNTRIED)
    weights, most = colony.weights, 0.0
    for i in range(colony.size):
        p.fail_if(weights[i] < 0.0 and not colony.done, _NEGATIVE)
        weights[i] = min(weights[i], _HUGE) if weights[i] > 0.0 else 0.0
        most = max(most, weights[i])
    if not 0.5 / colony.size <= most <= 1.0:
        for i in range(colony.size):
            weights[i] = weights[i] / most if most > 0.0 else 1.0


_BY_KIND: dict[Kind, Any] = {
    Kind.START: _start,
    Kind.SCOUT: _scout,
    Kind.LOCAL_SEARCH: _search,
    Kind.ONLOOKER_RULE: _rule,
}
CHECKS = {kind: Part(kind, "", Compiled(check), Checked) for kind, check in _BY_KIND.items()}
