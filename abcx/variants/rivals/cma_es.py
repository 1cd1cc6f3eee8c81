"""CMA-ES from the `cma` package, as a baseline.

It searches the box scaled to a unit cube, from a random point, and restarts with twice the population (IPOP).
"""

import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from abcx.engine.colony import Colony
from abcx.phases.parameter import number
from abcx.variants.rivals.external import generator, loss, until_run_is_over
from abcx.variants.variant import Baseline


def optimise(colony: Colony, settings: Mapping[str, Any], end_cycle: Callable[[], bool]) -> None:
    import cma

    rng, dim = generator(colony), colony.dim
    low, span = colony.lower - colony.steps / 2, colony.upper - colony.lower + colony.steps
    options = {
        "bounds": [0, 1],
        "popsize": 4 + int(3 * math.log(dim)),
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": math.nan,  # leaves NumPy's global generator alone
        "signals_filename": "",
        "verbose": -9,
    }
    with until_run_is_over(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="cma")
        while True:
            # The package needs two dimensions, so a lone one gets a dummy beside it.
            search = cma.CMAEvolutionStrategy(rng.random(max(dim, 2)), settings["sigma"], dict(options))
            while not search.stop():
                points = search.ask()
                search.tell(points, [loss(colony, low + span * point[:dim]) for point in points])
                if end_cycle():
                    return
            options["popsize"] = 2 * search.popsize


VARIANT = Baseline(
    name="cma-es",
    doc=__doc__,
    citation="Hansen and Ostermeier 2001, doi:10.1162/106365601750190398, as the cma package",
    optimise=optimise,
    parameters={"sigma": number(0.2, "First step size, as a share of the range", low=1e-9, high=1.0)},
    extra="cma",
)
