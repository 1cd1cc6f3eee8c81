"""The CEC'2010 large-scale suite: the official instance of its 20 functions, generated from their seeds."""

import numpy as np

from abcx.errors import InputError
from abcx.problems import entry as entries
from abcx.problems.box import read_dims
from abcx.problems.entry import ProblemEntry
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.suites.cec2010.functions import FUNCTIONS
from abcx.problems.suites.cec2010.generator import DIM


def resolve(name: str, number: int, entry: ProblemEntry) -> list[ProblemSpec]:
    entries.allow_only(entry, (), name)
    if read_dims(entry.get("dim", DIM)) != [DIM]:
        raise InputError(f"{name} is defined for {DIM} variables only. Remove `dim`.", "dim")
    function = FUNCTIONS[number]
    optimum, acceptable_error = entries.read_target(entry, 0.0)
    spec = ProblemSpec(
        label=entries.read_text(entry, "label", name),
        dim=DIM,
        title=function.title,
        optimum=optimum,
        acceptable_error=acceptable_error,
        maximize=False,
        constrained=False,
        category=function.category,
        definition={"name": name},
    )
    return [spec]


def build(number: int, spec: ProblemSpec) -> Problem:
    """Function F<number>. Its data are drawn once in a process and shared by all its runs."""
    function = FUNCTIONS[number]
    upper = np.full(DIM, function.base.bound)
    return Problem(
        name=spec.label,
        title=spec.title,
        lower=-upper,
        upper=upper,
        groups=function.groups(),
        _instance=function.instance,
    )


def facts(name: str, number: int) -> dict[str, str]:
    function = FUNCTIONS[number]
    return {
        "title": function.title,
        "dim": str(DIM),
        "bounds": f"[{-function.base.bound:g}, {function.base.bound:g}]",
        "optimum": "0",
        "class": function.category,
    }
