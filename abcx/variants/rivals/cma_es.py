"""CMA-ES from the `cma` package, as a baseline.

It searches the box scaled to a unit cube, from a random point, and restarts with twice the population (IPOP).
Where only cycles limit the run, nothing else would bound that, so the population stops at 32 times the first.
The package ends a descent on absolute differences in value. While all values so far lie within 0.1 of each
other, those tolerances are relative to that range instead.
"""

import math
import warnings
from typing import Any

import numpy as np

import abcx
from abcx.engine.run import ENDLESS
from abcx.variants.variant import FEASIBLE_LIMIT, About, Baseline

_VALUE_TOLERANCES = {"tolfun": 1e-11, "tolfunhist": 1e-12}  # the package's defaults
_SMALL_RANGE, _USUAL_RANGE = 0.1, 100.0  # a small range of values is resolved as finely as a usual one


@abcx.optimizer(sigma=0.2)
def adapt(
    f: Any, lower: np.ndarray, upper: np.ndarray, budget: int, rng: np.random.Generator, p: Any
) -> None:
    import cma

    dim = len(lower)
    size = 4 + int(3 * math.log(dim))
    largest = 32 * size if budget >= ENDLESS else ENDLESS
    options = {
        "bounds": [0, 1],
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": math.nan,  # leaves NumPy's global generator alone
        "signals_filename": "",
        "verbose": -9,
    }
    lowest, highest = math.inf, -math.inf  # of the feasible values
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="cma")
        while True:
            # The package needs two dimensions, so a lone one gets a dummy beside it.
            search = cma.CMAEvolutionStrategy(
                rng.random(max(dim, 2)), float(p.sigma), options | {"popsize": size}
            )
            while not search.stop():
                points = search.ask()
                values = [f(lower + (upper - lower) * point[:dim]) for point in points]
                search.tell(points, values)
                feasible = [value for value in values if value < FEASIBLE_LIMIT]
                lowest, highest = min([lowest, *feasible]), max([highest, *feasible])
                seen = highest - lowest
                scale = seen / _USUAL_RANGE if 0.0 < seen < _SMALL_RANGE else 1.0
                search.opts.update({key: scale * usual for key, usual in _VALUE_TOLERANCES.items()})
                f.end_cycle()
            size = min(2 * size, largest)


VARIANT = Baseline(
    name="cma-es",
    doc=__doc__,
    citation="Hansen and Ostermeier 2001, doi:10.1162/106365601750190398, as the cma package",
    optimizer=adapt,
    about={"sigma": About("First step size, as a share of the range", 1e-9, 1)},
    extra="cma",
)
