"""The names of the built-in problems and of their suites."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from abcx.errors import InputError, unknown
from abcx.problems.benchmark import Benchmark
from abcx.problems.catalogue import CATALOGUE
from abcx.problems.suites import cec2006, papers
from abcx.scalars import squeezed


class Suite(NamedTuple):
    title: str
    members: dict[str, Benchmark] | dict[str, int]  # a generated suite's functions go by number
    module: str = ""  # in suites/, with `resolve`, `build` and `facts` for those


def _numbered(numbers: Iterable[int]) -> dict[str, int]:
    return {f"f{number}": number for number in numbers}


SUITES = {
    "meabc": Suite("Bansal et al. (2013): 20 test functions and 4 design problems", papers.MEABC),
    "ecabc": Suite("Jadon et al. (2016): 20 test functions", papers.ECABC),
    "gao-liu": Suite("Gao and Liu (2012): 28 functions at three dimensions each", papers.GAO_LIU),
    "sharma-pant": Suite(
        "Sharma and Pant (2014): 4 test functions and 5 design problems", papers.SHARMA_PANT
    ),
    "cec2006": Suite("CEC 2006: 24 constrained problems", cec2006.MEMBERS),
    "cec2010": Suite(
        "CEC'2010: 20 large-scale functions of 1,000 variables", _numbered(range(1, 21)), "cec2010"
    ),
    "cec2017": Suite(
        "CEC 2017: 29 functions of 10, 30, 50 or 100 variables", _numbered([1, *range(3, 31)]), "cec"
    ),
    "cec2022": Suite("CEC 2022: 12 functions of 10 or 20 variables", _numbered(range(1, 13)), "cec"),
    "bbob": Suite(
        "BBOB: 24 shifted and rotated functions, through the ioh extra", _numbered(range(1, 25)), "bbob"
    ),
}

PROBLEMS: dict[str, Benchmark | int] = {
    **CATALOGUE,
    **{f"{name}/{key}": member for name, suite in SUITES.items() for key, member in suite.members.items()},
}


def module_of(name: str) -> ModuleType:
    """The module of a problem that goes by number. Only a command that needs it waits for its import."""
    return import_module(f"abcx.problems.suites.{SUITES[name.partition('/')[0]].module}")


def _key(name: object) -> str:
    """A built-in name for look-up. Points are dropped too, so that schwefel_2_22 finds schwefel-2.22."""
    return squeezed(str(name).replace(".", ""))


_PROBLEM_NAMES = {_key(name): name for name in PROBLEMS}
_SUITE_NAMES = {_key(name): name for name in SUITES}


def is_suite(name: object) -> bool:
    return _key(name) in _SUITE_NAMES


def suite_name(name: object, key: str = "suite") -> str:
    if not is_suite(name):
        raise unknown("suite", name, SUITES, key)
    return _SUITE_NAMES[_key(name)]


def suite(name: str) -> list[str]:
    """The full names of a suite's problems, in its order."""
    name = suite_name(name)
    return [f"{name}/{key}" for key in SUITES[name].members]


def problem_name(name: str) -> str:
    """The spelling under which `PROBLEMS` holds a problem."""
    if _key(name) in _PROBLEM_NAMES:
        return _PROBLEM_NAMES[_key(name)]
    if is_suite(name):
        raise InputError(
            f"'{name}' is a suite. Name a member, such as {suite(name)[0]}, or give it as `suite`.",
            "name",
        )
    if ":" in name:
        raise InputError(
            f"your own problem needs bounds: {{function: {name}, bounds: [[-5, 5], [0, 1]]}}.", "name"
        )
    if _key(name) == "cec2017/f2":
        raise InputError(
            "the organisers withdrew cec2017/f2, and the others keep their numbers: f1, and f3 to f30. "
            "Where a paper counts from 1 to 29, its f2 is f3 here.",
            "name",
        )
    prefix, slash, _ = name.partition("/")
    if slash:
        raise unknown("problem", name, suite(suite_name(prefix, "name")), "name")
    if holders := [full for full in PROBLEMS if _key(full).endswith(_key(f"/{name}"))]:
        raise InputError(f"'{name}' needs its suite. Write {' or '.join(holders)}.", "name")
    raise unknown("problem", name, CATALOGUE, "name")
