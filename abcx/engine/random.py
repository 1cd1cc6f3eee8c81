"""A run's random numbers: NumPy's SFC64 stream, stepped inline."""

import math

import numpy as np

from abcx.engine.native.compiler import compiled, inlined
from abcx.engine.native.struct import Bits, Struct

_ONE, _THREE, _ELEVEN, _TWENTY_FOUR, _THIRTY_TWO, _FORTY = map(np.uint64, (1, 3, 11, 24, 32, 40))


class Random(Struct):
    """After `seed(s)`, `random()` gives exactly what `Generator(SFC64(s)).random()` does, without a call."""

    state_a: Bits
    state_b: Bits
    state_c: Bits
    state_count: Bits

    def seed(self, sequence: np.random.SeedSequence) -> None:
        state = np.random.SFC64(sequence).state["state"]["state"].view(np.int64).tolist()
        self.state_a, self.state_b, self.state_c, self.state_count = state

    @inlined
    def bits(self) -> Bits:
        b, c = self.state_b, self.state_c
        output = self.state_a + b + self.state_count
        self.state_count += _ONE
        self.state_a = b ^ (b >> _ELEVEN)
        self.state_b = c + (c << _THREE)
        self.state_c = ((c << _TWENTY_FOUR) | (c >> _FORTY)) + output
        return output

    @inlined
    def random(self) -> float:
        """Uniform on [0, 1)."""
        return float(np.int64(self.bits() >> _ELEVEN)) * 2.0**-53

    @inlined
    def uniform(self, low: float, high: float) -> float:
        return low + (high - low) * self.random()

    @inlined
    def below(self, count: int) -> int:
        """One of 0 .. count - 1. The bias is count / 2^32."""
        return np.int64(((self.bits() >> _THIRTY_TWO) * np.uint64(count)) >> _THIRTY_TWO)  # type: ignore[return-value]

    @compiled
    def normal(self) -> float:
        """Standard normal, by Box and Muller's transform."""
        return math.sqrt(-2.0 * math.log(1.0 - self.random())) * math.cos(2.0 * math.pi * self.random())
