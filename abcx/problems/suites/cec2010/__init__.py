"""The CEC'2010 large-scale suite: the official instance of its 20 functions, generated from their seeds."""

import numpy as np

from abcx.problems.problem import Problem
from abcx.problems.suites.cec2010.functions import FUNCTIONS
from abcx.problems.suites.cec2010.generator import DIM

TITLES = {number: function.title for number, function in FUNCTIONS.items()}
CATEGORIES = {number: function.category for number, function in FUNCTIONS.items()}


def build(number: int) -> Problem:
    """Function F<number>. Its data are drawn once in a process and shared by all its runs."""
    function = FUNCTIONS[number]
    upper = np.full(DIM, function.base.bound)
    return Problem(
        name=f"cec2010/f{number}",
        title=function.title,
        lower=-upper,
        upper=upper,
        optimum=0.0,
        groups=function.groups(),
        _instance=function.instance,
    )
