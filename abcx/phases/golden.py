"""The arithmetic that golden-section searches share."""

from abcx.engine.native.compiler import inlined

GOLDEN = 0.618  # to the digits that Bansal et al. 2013 use


@inlined
def inner_points(a: float, b: float) -> tuple[float, float]:
    return b - (b - a) * GOLDEN, a + (b - a) * GOLDEN  # Bansal et al. 2013, Eqs. 6 and 7
