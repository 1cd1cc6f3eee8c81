"""The figures of docs/reference/model-abc.md. Only those of `cost` depend on the machine's speed."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import ioh
import numpy as np
import pygmo
from counting import RIVALS, Case, final_error
from measure import show

import abcx

TARGETS = np.logspace(2, -8, 51)  # COCO's
RATES = ["learn-rates", "linear-reduction", "draw-rates"]
SEARCHES = ["quasi-newton", "screened-covariance"]
WITHOUT: dict[str, dict[str, Any]] = {
    "no-bees": {"move": "none", "onlookers": "none", "scout": "none", "local_search": SEARCHES},
    "no-onlookers": {"onlookers": "none", "local_search": SEARCHES},
    "no-newton": {"local_search": [*RATES, "screened-covariance"]},
    "no-screening": {"screened": 0},
    "no-covariance": {"local_search": [*RATES, "quasi-newton"]},
}
# fmt: off
CLASSIC = (
    "elliptic", "different-powers", "schwefel-1.2", "schwefel-2.21", "schwefel-2.22", "step", "rosenbrock",
    "zakharov", "rastrigin", "noncontinuous-rastrigin", "griewank", "ackley", "salomon", "schaffer", "levy",
    "penalized-2", "alpine", "weierstrass",
)
ENGINEERING = (
    "lennard-jones-5", "fm-sound", "compression-spring", "welded-beam", "gas-production", "air-heater",
    "gear-train", "gas-compressor", "kowalik", "meyer-roth",
)
# fmt: on


def errors(solver: str, cases: list[Case], per_variable: int) -> np.ndarray:
    settings: Any = solver if solver in RIVALS else {"variant": solver}
    if solver in WITHOUT:
        settings = {"variant": "model-abc", **WITHOUT[solver]}
    return np.array([final_error(settings, case, per_variable * len(case.lower)) for case in cases])


def share(found: np.ndarray) -> float:
    return float(np.mean(found[:, None] <= TARGETS))


def bbob_cases(dim: int, instances: range) -> Iterator[Case]:
    for number, instance in product(range(1, 25), instances):
        f = ioh.get_problem(number, instance, dim, ioh.ProblemClass.BBOB)
        seed = 100 * instance + number
        yield Case(f"f{number}", lambda x, f=f: f(x.tolist()), f.bounds.lb, f.bounds.ub, f.optimum.y, seed)


def cec2006_cases(seeds: range) -> Iterator[Case]:
    for number, seed in product(range(1, 25), seeds):
        problem, name = pygmo.problem(pygmo.cec2006(number)), f"g{number:02}"

        def simulate(x: np.ndarray, problem: Any = problem) -> dict[str, Any]:
            outputs, split = problem.fitness(x), 1 + problem.get_nec()
            return {"value": outputs[0], "equalities": outputs[1:split], "constraints": outputs[split:]}

        yield Case(name, simulate, *problem.get_bounds(), abcx.problem(f"cec2006/{name}").optimum, seed)


def built_in_cases(names: tuple[str, ...], seeds: range, **options: Any) -> Iterator[Case]:
    for name in names:
        problem = abcx.problem(name, **options)
        yield from (Case(name, problem, problem.lower, problem.upper, problem.optimum, s) for s in seeds)


def six_digits(case: Case) -> Case:
    """Of the error plus 1, so that every function resolves the same targets."""
    return replace(case, simulate=lambda x: float(f"{case.simulate(x) - case.optimum + 1:.6g}"), optimum=1.0)


def nan_regions(case: Case) -> Case:
    """Slabs that fill a fifth of the box. The optimum may lie in one."""
    return replace(case, simulate=lambda x: math.nan if (x.sum() / 4) % 1 < 0.2 else case.simulate(x))


def plateaus(case: Case) -> Case:
    """Each variable acts in steps of a hundredth of its range, and the solver is not told."""
    best = optimal_point(case)
    return replace(case, simulate=lambda x: case.simulate(best + np.round(x - best, 1)))


def integers(case: Case) -> Case:
    """Every other variable has 21 values, one of which is optimal."""
    best, whole = optimal_point(case), np.arange(len(case.lower)) % 2 == 0
    shift, unit = np.where(whole, best - np.round(2 * best) / 2, 0), np.where(whole, 0.5, 1)
    box = {"lower": case.lower / unit, "upper": case.upper / unit}
    return replace(case, simulate=lambda x: case.simulate(x * unit + shift), integers=whole, **box)


def uneven_scales(case: Case) -> Case:
    """Ranges from 1e-5 to 1e7."""
    unit = np.logspace(-6, 6, len(case.lower))
    box = {"lower": case.lower * unit, "upper": case.upper * unit}
    return replace(case, simulate=lambda x: case.simulate(x / unit), **box)


def optimal_point(case: Case) -> np.ndarray:
    instance, number = divmod(case.seed, 100)
    return ioh.get_problem(number, instance, len(case.lower), ioh.ProblemClass.BBOB).optimum.x


def shares(title: str, groups: dict[str, list[Case]], solvers: list[str], budgets: list[int]) -> None:
    for budget in budgets:
        rows = []
        for solver in solvers:
            row = [share(errors(solver, cases, budget)) for cases in groups.values()]
            rows.append([solver, *(f"{each:.3f}" for each in (*row, np.mean(row)))])
        show(f"{title}: share of targets at {budget:,} D", ["solver", *groups, "mean"], rows)


def bbob(asked: argparse.Namespace, instances: range) -> None:
    groups = {f"D={dim}": list(bbob_cases(dim, instances)) for dim in asked.dims or (5, 10, 20)}
    shares("BBOB", groups, asked.solvers, asked.budgets or [50, 200, 2000])


def habits(asked: argparse.Namespace, instances: range) -> None:
    cases = [case for dim in asked.dims or (5, 10) for case in bbob_cases(dim, instances)]
    changes = (six_digits, nan_regions, plateaus, integers, uneven_scales)
    groups = {change.__name__.replace("_", " "): list(map(change, cases)) for change in changes}
    shares("BBOB with simulators' habits", groups, asked.solvers, asked.budgets or [50, 200, 1000])


def classic(asked: argparse.Namespace, seeds: range) -> None:
    (dim,) = asked.dims or [10]
    groups = {
        "as defined": list(built_in_cases(CLASSIC, seeds, dim=dim)),
        "shifted": list(built_in_cases(CLASSIC, seeds, dim=dim, shift=True)),
        "rotated": list(built_in_cases(CLASSIC, seeds, dim=dim, rotate=True)),
        "both": list(built_in_cases(CLASSIC, seeds, dim=dim, shift=True, rotate=True)),
        "engineering": list(built_in_cases(ENGINEERING, seeds)),
    }
    shares("Classic functions", groups, asked.solvers, asked.budgets or [50, 200, 2000])


def cec2006(asked: argparse.Namespace, seeds: range) -> None:
    cases = list(cec2006_cases(seeds))
    allowed = 1e-3 * np.abs([case.optimum for case in cases])
    for budget in asked.budgets or [100]:
        rows = []
        for solver in asked.solvers:
            solved = errors(solver, cases, budget) <= allowed
            missed = [case.name for case, hit in zip(cases, solved, strict=True) if not hit]
            counts = ", ".join(f"{name} x{missed.count(name)}" for name in dict.fromkeys(missed))
            rows.append([solver, f"{solved.sum()} of {len(cases)}", counts])
        show(f"CEC 2006: feasible and within 0.1% at {budget:,} D", ["solver", "runs", "missed"], rows)


def cost(asked: argparse.Namespace, seeds: range) -> None:
    """On a compiled objective that is rugged and not separable, where the model does the most work."""
    rows = []
    for dim, budget in ((20, 100), (20, 4_000), (20, 1_000_000), (100, 4_000), (1000, 20_000)):
        problem, row = abcx.problem("salomon", dim=dim, shift=True), []
        for solver in asked.solvers:
            began = time.process_time()
            abcx.minimize(problem, variant=solver, budget=budget, seed=seeds[0])
            row.append((time.process_time() - began) / budget * 1e6)
        rows.append([dim, budget, *row])
    show("CPU time for an evaluation, µs", ["D", "budget", *asked.solvers], rows[1:])  # the first compiles


STUDIES: dict[str, Callable[[argparse.Namespace, range], None]] = {
    study.__name__: study for study in (bbob, cec2006, habits, classic, cost)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=STUDIES)
    choices = f"variants, or any of {', '.join([*RIVALS, *WITHOUT])}"
    parser.add_argument("--solvers", nargs="+", default=["model-abc", "cma-abc"], help=choices)
    parser.add_argument("--first", type=int, default=101, help="instance or seed; the design used 1 to 15")
    parser.add_argument("--runs", type=int, default=3, help="instances or seeds for each problem")
    parser.add_argument("--dims", nargs="+", type=int)
    parser.add_argument("--budgets", nargs="+", type=int, help="evaluations for each variable")
    asked = parser.parse_args()
    if RIVALS.keys() & asked.solvers and asked.study not in ("bbob", "cec2006"):
        parser.error("rivals run only in bbob and cec2006: they get no steps, nor built-in constraints")
    STUDIES[asked.study](asked, range(asked.first, asked.first + asked.runs))


if __name__ == "__main__":
    main()
