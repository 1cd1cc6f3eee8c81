"""CMA-ES from the `cma` package, as a baseline.

It searches the box scaled to a unit cube, from a random point, and restarts with twice the population (IPOP).
Where only cycles limit the run, nothing else would bound that, so the population stops at 32 times the first.
"""

import math
import warnings
from typing import Any

import numpy as np

import abcx
from abcx.engine.run import ENDLESS
from abcx.variants.variant import About, Baseline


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
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="cma")
        while True:
            # The package needs two dimensions, so a lone one gets a dummy beside it.
            search = cma.CMAEvolutionStrategy(
                rng.random(max(dim, 2)), float(p.sigma), options | {"popsize": size}
            )
            while not search.stop():
                points = search.ask()
                search.tell(points, [f(lower + (upper - lower) * point[:dim]) for point in points])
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
