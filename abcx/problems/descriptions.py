"""What `abcx list` and `abcx show` say about problems and suites."""

from typing import Any

import numpy as np

from abcx.competitions import COMPETITIONS
from abcx.problems.benchmark import Benchmark, at_dim
from abcx.problems.box import as_pairs
from abcx.problems.names import PROBLEMS, SUITES, is_suite, module_of, problem_name, suite, suite_name


def _ranges(pairs: Any) -> str:
    return " ".join(f"[{low:.7g}, {high:.7g}]" for low, high in pairs)


def _facts(name: str) -> dict[str, str]:
    found = PROBLEMS[name]
    return _benchmark_facts(found) if isinstance(found, Benchmark) else module_of(name).facts(name, found)


def _benchmark_facts(benchmark: Benchmark) -> dict[str, str]:
    dim = benchmark.dims[0]
    counts = {"inequalities": benchmark.inequalities, "equalities": benchmark.equalities}
    optimum = f"{at_dim(benchmark.optimum, dim) + benchmark.bias:.13g}"
    if callable(benchmark.optimum):
        optimum += f" at D={dim}"
    if benchmark.maximize:
        optimum += " (maximum)"
    if isinstance(benchmark.shift, tuple):
        shift = ", ".join(f"{v:.7g}" for v in benchmark.shift)
    else:
        shift = "a point drawn from a fixed seed" if benchmark.shift else ""
    facts = {
        "title": benchmark.title,
        "formula": benchmark.formula,
        "dim": ", ".join(map(str, benchmark.dims)) + (" (scalable)" if benchmark.least_dim else ""),
        "bounds": _ranges(as_pairs(*benchmark.box(dim))),
        "steps": ", ".join(f"{step:g}" for step in benchmark.steps) if np.any(benchmark.steps) else "",
        **{kind: str(count or "") for kind, count in counts.items()},
        "shifted to": shift,
        "bias": f"{benchmark.bias:g}" if benchmark.bias else "",
        "optimum": optimum,
        "acceptable error": f"{benchmark.acceptable_error:.3g}",
        "note": benchmark.note,
    }
    return {key: text for key, text in facts.items() if text}


def _row(name: str) -> dict[str, str]:
    facts = _facts(name)
    return {"name": name} | {
        key: facts.get(key, "") for key in ("title", "dim", "optimum", "acceptable error")
    }


def listing() -> list[dict[str, str]]:
    """A row for each problem: the catalogue, then every suite's members."""
    return [_row(name) for name in PROBLEMS]


def suite_listing() -> list[dict[str, object]]:
    return [
        {"name": name, "problems": len(found.members), "title": found.title} for name, found in SUITES.items()
    ]


def describe(name: str) -> str:
    """A problem's definition, or a suite's members."""
    if is_suite(name):
        from tabulate import tabulate

        members = tabulate([_row(member) for member in suite(name)], "keys", disable_numparse=True)
        name = suite_name(name)
        rules = [_listed(COMPETITIONS[name].facts())] if name in COMPETITIONS else []
        return "\n\n".join([f"{name}: {SUITES[name].title}", *rules, members])
    name = problem_name(name)
    facts = _facts(name)
    return f"{name}: {facts.pop('title')}\n\n{_listed(facts)}"


def _listed(facts: dict[str, str]) -> str:
    return "\n".join(f"  {key:<18}{text}".replace("\n", "\n" + " " * 20) for key, text in facts.items())
