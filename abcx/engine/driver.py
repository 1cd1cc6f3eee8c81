"""The cycle driver: the only loop over cycles."""

from abcx.engine.colony import Colony
from abcx.engine.native.calls import call_procedure
from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Indices, Struct

# A recipe that evaluates nothing for this many cycles in a row would otherwise never end.
_MOST_IDLE_CYCLES, _MOST_IDLE_IN_PYTHON = 1_000_000, 10_000


class Phase(Struct):
    """A compiled function and the struct that it gets as `p`. Subclasses add its parameters and its state."""

    code: int

    @inlined
    def run(self, colony: Colony) -> None:
        """Call a function of (colony, p)."""
        call_procedure(self.code, (colony, self))

    @inlined
    def run_on(self, colony: Colony, i: int) -> None:
        """Call a function of (colony, i, p)."""
        call_procedure(self.code, (colony, i, self))


class Cycle(Struct):
    """The phases of one cycle, in order."""

    codes: Indices
    addresses: Indices
    first: int  # the phase with which the next cycle begins
    idle_cycles: int
    most_idle: int

    def __init__(self, phases: list[Phase], in_python: bool) -> None:
        super().__init__(
            codes=[phase.code for phase in phases], addresses=[phase.address for phase in phases]
        )
        self.most_idle = _MOST_IDLE_IN_PYTHON if in_python else _MOST_IDLE_CYCLES
        self._alive = phases

    @compiled
    def repeat(self, colony: Colony, last_cycle: int) -> None:
        """Run cycles until the run is done or `last_cycle` is complete."""
        while not colony.done and colony.cycle < last_cycle:
            colony.cycle += 1
            evals = colony.evals
            for n in range(self.first, self.codes.size):
                if not colony.done:
                    call_procedure(self.codes[n], (colony, self.addresses[n]))
                self.first = n if colony.holds_turn else 0
                if colony.holds_turn:
                    break
            self.idle_cycles = self.idle_cycles + 1 if colony.evals == evals else 0
            if self.idle_cycles == self.most_idle:
                colony.done = True
