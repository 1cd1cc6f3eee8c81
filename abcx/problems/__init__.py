"""Problems: formulas, the catalogue, the suites and users' own functions."""

from abcx.problems.descriptions import describe, listing, suite_listing
from abcx.problems.entry import ENTRY_KEYS
from abcx.problems.names import suite
from abcx.problems.problem import Problem, ProblemSpec
from abcx.problems.registry import build, problem, protocol, resolve
from abcx.problems.user import from_callable

__all__ = [
    "ENTRY_KEYS",
    "Problem",
    "ProblemSpec",
    "build",
    "describe",
    "from_callable",
    "listing",
    "problem",
    "protocol",
    "resolve",
    "suite",
    "suite_listing",
]
