"""What `workers` and `vectorized` gain, and what playing a run ahead costs.

Usage: workers.py [SECONDS], the mean sleep of an evaluation; 0.1 by default.
"""

import sys
import time
import zlib
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from measure import show
from scipy.optimize import differential_evolution

import abcx

DIM, BUDGET = 10, 1_000
BOX = [(-5, 5)] * DIM
VARIANTS = ("abc", "l-shade", "cma-abc", "model-abc")
SCIPY = "SciPy's differential_evolution"


def rosenbrock(x: np.ndarray) -> np.ndarray:
    return np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2, axis=0)


def sleeping(seconds: float, x: np.ndarray) -> np.ndarray:
    time.sleep(seconds)
    return rosenbrock(x)


def unequal(seconds: float, x: np.ndarray) -> np.ndarray:
    """From 0.2 to 1.8 times the mean, fixed by the point."""
    return sleeping(seconds * (0.2 + 1.6 * zlib.crc32(x.tobytes()) / 2**32), x)


def busy(seconds: float, x: np.ndarray) -> np.ndarray:
    end = time.process_time() + seconds
    while time.process_time() < end:
        pass
    return rosenbrock(x)


def timed(function: object, name: str, **options: object) -> tuple[float, object]:
    """SciPy makes seven generations of 150. With workers it updates only once in each."""
    began = time.perf_counter()
    if name == SCIPY:
        updating = "deferred" if options else "immediate"
        result = differential_evolution(
            function, BOX, maxiter=6, polish=False, tol=0, rng=1, updating=updating, **options
        )
    else:
        result = abcx.minimize(function, BOX, **{"variant": name, "budget": BUDGET, "seed": 1, **options})
    return time.perf_counter() - began, result


def gains(title: str, function: object, workers: int, alone: dict[str, tuple[float, object]]) -> None:
    rows = []
    for name, (seconds, one) in alone.items():
        together, many = timed(function, name, workers=workers)
        assert name == SCIPY or (many.fun, many.nfev) == (one.fun, one.nfev)
        rows.append([name, seconds, together, seconds / together, 100 * many.get("unused", 0) / BUDGET])
    show(title, ["variant", "seconds, 1 worker", f"with {workers}", "gain", "% unused"], rows)


def gains_when_sleeping(mean: float) -> None:
    """The runs with one worker go side by side, since they only sleep."""
    sleeps = {"equal": partial(sleeping, mean), "unequal": partial(unequal, mean)}
    names = (*VARIANTS, SCIPY)
    with ThreadPoolExecutor(len(sleeps) * len(names)) as pool:
        runs = {(kind, name): pool.submit(timed, sleeps[kind], name) for kind in sleeps for name in names}
    for kind, function in sleeps.items():
        alone = {name: runs[kind, name].result() for name in names}
        gains(f"An objective that sleeps {mean:g} s, in {kind} times", function, 8, alone)


def gains_when_busy(seconds: float) -> None:
    function = partial(busy, seconds)
    alone = {name: timed(function, name) for name in VARIANTS}
    gains(f"An objective that is busy for {seconds:g} s", function, 2, alone)


def arrays() -> None:
    rows = []
    for variant in VARIANTS:
        sizes: list[int] = []
        timed(lambda x, sizes=sizes: sizes.append(x.shape[1]) or rosenbrock(x), variant, vectorized=True)
        rows.append([variant, len(sizes), ", ".join(map(str, sizes[:6]))])
    show("vectorized=True", ["variant", "calls", "points in the first calls"], rows)


def by_hand(variant: str, budget: int) -> None:
    """Eight points stay out, and each value is told alone: the search looks ahead as often as it can."""
    search, out = abcx.search(BOX, variant=variant, budget=budget, seed=1), []
    while not search.done:
        out += search.ask(8 - len(out))
        x = out.pop(0)
        search.tell(x, rosenbrock(x))


def by_threads(variant: str, budget: int) -> None:
    with ThreadPoolExecutor(8) as pool:
        timed(rosenbrock, variant, budget=budget, workers=pool)


def own_time() -> None:
    rows = []
    for variant in (*VARIANTS, "meabc"):
        for way in (by_hand, by_threads):
            each = []
            for budget in (2_000, 20_000):
                began = time.process_time()
                way(variant, budget)
                each.append((time.process_time() - began) / budget * 1e6)
            rows.append([variant, way.__name__, *each, each[1] / each[0]])
    show("CPU time for an evaluation, µs", ["variant", "way", "of 2,000", "of 20,000", "ratio"], rows)


if __name__ == "__main__":
    mean = float(sys.argv[1]) if sys.argv[1:] else 0.1
    for name in (*VARIANTS, "meabc"):
        by_hand(name, 100)  # compiles
    gains_when_sleeping(mean)
    gains_when_busy(mean / 10)
    arrays()
    own_time()
