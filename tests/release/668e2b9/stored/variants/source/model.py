"""A user's objective and parts, with parameter names that later releases must leave to users."""

import random

import abcx


def valley(x, tilt=0.0):
    return sum((value - 0.25 * j) * (value - 0.25 * j) for j, value in enumerate(x.tolist())) + tilt * x[0]


def ceiling(x):
    return x[0] + x[1] - 1.0


def level(x):
    return x[0] - x[2]


@abcx.move(pull=1.5, state=2, init=True, compiled=0.5)
def toward_best(colony, i, p):
    x, j, k = colony.sources, colony.random_coordinate(), colony.partner(i)
    step = colony.uniform(-1, 1) * (x[i, j] - x[k, j]) * p.compiled * p.state
    pull = colony.uniform(0, p.pull) * (1 - colony.progress()) * (colony.best[j] - x[i, j])
    colony.propose(j, x[i, j] + step + p.init * pull)


@abcx.local_search(tries=3, timeout=0.05, journal=True, max_time=1, skip_repeats=False)
def polish(colony, p):
    best, worst = colony.best_source(), colony.worst_source()
    for _ in range(p.tries * p.max_time):
        point = colony.sources[best].copy()
        point[colony.below(colony.dim)] += p.timeout * colony.normal()
        colony.offer(best, point)
    a, b, c = colony.three_partners(worst)
    point = colony.sources[a] + 0.5 * (colony.sources[b] - colony.sources[c])
    score = colony.evaluate(point)
    if p.journal and not p.skip_repeats and score < colony.score(worst):
        colony.store(worst, point, score)


@abcx.move(workers=2, tol=0.5, patience=3, disp=True, noisy=False, vectorized=1, age=abcx.state("size"))
def restless(colony, i, p):
    j, k = colony.random_coordinate(), colony.partner(i)
    reach = p.tol * p.workers * p.disp * p.vectorized + p.noisy + min(p.age[i], p.patience)
    colony.propose(j, colony.sources[i, j] + reach * colony.uniform(-1, 1) * colony.sources[k, j])
    p.age[i] = 0 if colony.attempt(i) else p.age[i] + 1


@abcx.optimizer(stride=0.1)
def walk(f, lower, upper, budget, rng, p):
    x = (lower + upper) / 2
    value = f(x)
    while True:
        trial = x + p.stride * (upper - lower) * rng.uniform(-1, 1, x.size)
        if (found := f(trial)) < value:
            x, value = trial, found
        f.end_cycle()


def shaky(x, tilt):
    return valley(x, tilt) + 0.01 * random.random()
