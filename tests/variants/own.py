"""Variants as users write them, which are held to the same contract as ours."""

import numpy as np
import scipy.optimize

import abcx


@abcx.start
@abcx.plain
def scattered(colony, p):
    for i in range(colony.size):
        x = [colony.random_value(j) for j in range(colony.dim)]
        colony.store(i, x, colony.evaluate(x))


@abcx.local_search(steps=10)
@abcx.plain
def polish(colony, p):
    with np.errstate(all="ignore"):  # the contract has objectives that are infinite everywhere
        found = scipy.optimize.minimize(
            lambda x: colony.evaluate(x).value, colony.best, method="Nelder-Mead", options={"maxfev": p.steps}
        )
    colony.offer(colony.best_source(), found.x)


@abcx.optimizer(swarm=8)
def swarm(f, lower, upper, budget, rng, p):
    x = rng.uniform(lower, upper, (p.swarm, len(lower)))
    speed, own, values = np.zeros_like(x), x.copy(), np.array([f(point) for point in x])
    while True:
        pulls = rng.uniform(0, 1.5, (2, *x.shape))
        speed = 0.7 * speed + pulls[0] * (own - x) + pulls[1] * (own[values.argmin()] - x)
        x = np.clip(x + speed, lower, upper)
        new = np.array([f(point) for point in x])
        own[new < values], values = x[new < values], np.minimum(new, values)
        f.end_cycle()


OWN = {"plain parts": ("abc", {"start": scattered, "local_search": polish}), "optimizer": (swarm, {})}
