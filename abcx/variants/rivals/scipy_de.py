"""SciPy's differential evolution, as a baseline.

It has SciPy's defaults (best/1/bin, a dithered scale, a Latin hypercube start) without the final polish, and
starts afresh whenever its population has converged.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from abcx.engine.colony import Colony
from abcx.phases.parameter import count, probability
from abcx.variants.rivals.external import RunOver, generator, loss, until_run_is_over
from abcx.variants.variant import Baseline


def optimise(colony: Colony, settings: Mapping[str, Any], end_cycle: Callable[[], bool]) -> None:
    from scipy.optimize import differential_evolution

    def after_generation(*_: object, **__: object) -> None:
        if end_cycle():
            raise RunOver

    margin = colony.steps / 2  # gives the end steps their full share
    bounds, rng = np.column_stack([colony.lower - margin, colony.upper + margin]), generator(colony)
    with until_run_is_over():
        while True:
            differential_evolution(
                lambda x: loss(colony, x),
                bounds,
                popsize=settings["popsize"],
                recombination=settings["recombination"],
                maxiter=colony.budget,
                tol=1e-14,
                polish=False,
                callback=after_generation,
                rng=rng,
            )


VARIANT = Baseline(
    name="scipy-de",
    doc=__doc__,
    citation="Storn and Price 1997, doi:10.1023/A:1008202821328, as scipy.optimize.differential_evolution",
    optimise=optimise,
    parameters={
        "popsize": count(15, "Members per dimension", high=10_000),
        "recombination": probability(0.7, "Crossover rate"),
    },
)
