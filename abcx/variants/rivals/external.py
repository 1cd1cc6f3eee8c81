"""What a baseline from another library needs to run behind the evaluator."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from abcx.engine.colony import Colony

# Other libraries take one number, so Deb's rules become bands: feasible values, then violations above them.
_FEASIBLE_LIMIT, _LOSS_LIMIT = 1e60, 1e120


class RunOver(Exception):
    """Leaves another library's loop once the run is done, or with the objective's error as its cause."""


@contextmanager
def until_run_is_over() -> Iterator[None]:
    try:
        yield
    except RunOver as ending:
        if ending.__cause__:
            raise ending.__cause__ from None


def loss(colony: Colony, x: np.ndarray) -> float:
    """One finite number that ranks x as the evaluator does."""
    try:
        violation, value = colony.evaluate(np.array(x, dtype=np.float64))
    except Exception as error:  # SciPy would replace a ValueError or TypeError with a message of its own
        raise RunOver from error
    if colony.done:
        raise RunOver
    if violation > 0.0:
        return min(_FEASIBLE_LIMIT * (2.0 + violation), _LOSS_LIMIT)
    return min(max(value, -_FEASIBLE_LIMIT), _FEASIBLE_LIMIT)


def generator(colony: Colony) -> np.random.Generator:
    """A NumPy generator seeded from the run's stream."""
    return np.random.default_rng([colony.bits() for _ in range(4)])
