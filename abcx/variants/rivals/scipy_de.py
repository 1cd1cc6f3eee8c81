"""SciPy's differential evolution, as a baseline.

It has SciPy's defaults (best/1/bin, a dithered scale, a Latin hypercube start) without the final polish, and
starts afresh whenever its population has converged.
"""

from typing import Any

import numpy as np

import abcx
from abcx.variants.variant import About, Baseline


@abcx.optimizer(popsize=15, recombination=0.7)
def evolve(
    f: Any, lower: np.ndarray, upper: np.ndarray, budget: int, rng: np.random.Generator, p: Any
) -> None:
    from scipy.optimize import differential_evolution

    while True:
        differential_evolution(
            f,
            np.column_stack([lower, upper]),
            popsize=p.popsize,
            recombination=p.recombination,
            maxiter=budget,
            tol=1e-14,
            polish=False,
            callback=lambda *_, **__: f.end_cycle(),
            rng=rng,
        )


VARIANT = Baseline(
    name="scipy-de",
    doc=__doc__,
    citation="Storn and Price 1997, doi:10.1023/A:1008202821328, as scipy.optimize.differential_evolution",
    optimizer=evolve,
    about={
        "popsize": About("Members per dimension", 1, 10_000),
        "recombination": About("Crossover rate", 0, 1),
    },
)
