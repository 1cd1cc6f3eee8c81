"""CEC 2017 and CEC 2022: shifted and rotated base functions, their hybrids and their compositions."""

from functools import partial

import numpy as np

from abcx.competitions import COMPETITIONS, FLOOR
from abcx.errors import InputError
from abcx.problems import entry as entries
from abcx.problems.box import read_dims
from abcx.problems.entry import ProblemEntry
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.suites.cec.assembly import instance
from abcx.problems.suites.cec.functions import FUNCTIONS, Component

_BOUND = 100.0


def _suite(name: str) -> str:
    return name.partition("/")[0]


def resolve(name: str, number: int, entry: ProblemEntry) -> list[ProblemSpec]:
    entries.allow_only(entry, (), name)
    function, protocol = FUNCTIONS[_suite(name)][number], COMPETITIONS[_suite(name)]
    dims = read_dims(entry.get("dim", list(protocol.budgets)))
    for dim in dims:
        if dim not in protocol.budgets:
            *others, last = map(str, protocol.budgets)
            known = f"{', '.join(others)} and {last}"
            raise InputError(f"{name} exists at dim {known}, not {dim}. Choose from those.", "dim")
    label = entries.read_text(entry, "label", name)
    optimum, acceptable_error = entries.read_target(entry, function.optimum, FLOOR)
    return [
        ProblemSpec(
            label=label,
            dim=dim,
            title=function.title,
            optimum=optimum,
            acceptable_error=acceptable_error,
            maximize=False,
            constrained=False,
            category=None,
            definition={"name": name},
        )
        for dim in dims
    ]


def build(number: int, spec: ProblemSpec) -> Problem:
    upper = np.full(spec.dim, _BOUND)
    own = partial(instance, _suite(spec.definition["name"]), number, spec.dim)
    return Problem(name=spec.label, title=spec.title, lower=-upper, upper=upper, _instance=own)


def _described(component: Component) -> str:
    if not component.hybrid:
        return component.blocks[0][0].title
    return " + ".join(f"{base.title} of {10 * tenths}%" for base, tenths in component.blocks)


def facts(name: str, number: int) -> dict[str, str]:
    function, protocol = FUNCTIONS[_suite(name)][number], COMPETITIONS[_suite(name)]
    return {
        "title": function.title,
        "made of": "\n".join(map(_described, function.components)),
        "dim": ", ".join(map(str, protocol.budgets)),
        "bounds": f"[{-_BOUND:g}, {_BOUND:g}]",
        "optimum": f"{function.optimum:g}",
        "acceptable error": f"{FLOOR:g}",
        **protocol.facts(),
    }
