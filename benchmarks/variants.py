"""What an evaluation costs in each variant, with a user's own code, and with a constraint rule on."""

import numba
import own_parts
from measure import abcx_timer, best_of, show

import abcx
from abcx.solver import listing

BASELINES = {"scipy-de", "cma-es"}


def each_variant() -> None:
    problem = abcx.problem("rastrigin")
    names = [row["name"] for row in listing() if row["name"] != "decc-g-star"]  # it needs a problem's groups
    timers = [abcx_timer(problem, 5_000 if name in BASELINES else 200_000, variant=name) for name in names]
    times = best_of(timers, rounds=3)
    rows = [[name, ns, ns / times[0]] for name, ns in zip(names, times, strict=True)]
    show("Each variant, Rastrigin D=30", ["variant", "ns", "over abc"], rows)


def own_cost() -> None:
    """Rosenbrock costs next to nothing, and leaves the work to cma-abc's dearest part, its CMA-ES."""
    rows = []
    for dim in (30, 1000):
        problem = abcx.problem("rosenbrock", dim=dim)
        names = ["cma-abc", "abc", *["cma-es"] * (dim == 30)]
        times = best_of([abcx_timer(problem, 20_000, variant=name) for name in names], rounds=3)
        rows += [[dim, name, ns, ns / times[0]] for name, ns in zip(names, times, strict=True)]
    show("cma-abc's own cost, on Rosenbrock", ["D", "variant", "ns", "over cma-abc"], rows)


@numba.njit(fastmath={"reassoc", "contract"})
def rosenbrock(x):
    total = 0.0
    for j in range(x.size - 1):
        total += 100.0 * (x[j + 1] - x[j] ** 2) ** 2 + (x[j] - 1.0) ** 2
    return total


def options(budget: int = 1_000_000) -> None:
    problem = abcx.problem("rosenbrock")
    bounds = list(zip(problem.lower, problem.upper, strict=True))
    timers = {
        "all built in": abcx_timer(problem, budget, move="gbest"),
        "a user's move": abcx_timer(problem, budget, move=own_parts.gbest),
        "that move with state": abcx_timer(problem, budget, move=own_parts.gbest_with_state),
        "that move as plain Python": abcx_timer(problem, budget // 100, move=abcx.plain(own_parts.gbest)),
        "a user's Numba objective": abcx_timer(rosenbrock, budget, bounds=bounds, move="gbest"),
        "a penalty rule, unused": abcx_timer(problem, budget, move="gbest", constraint_rule="linear-penalty"),
    }
    times = best_of(list(timers.values()), rounds=9)
    rows = [[name, ns, ns / times[0]] for name, ns in zip(timers, times, strict=True)]
    show("The gbest move on Rosenbrock D=30", ["with", "ns", "ratio"], rows)


if __name__ == "__main__":
    each_variant()
    own_cost()
    options()
