"""Artificial Bee Colony.

The cycle follows its authors' C program: their onlooker weights, and at most one scout a cycle. That program
compares fitness in greedy selection, which stalls near 1e-16; `greedy: fitness` does the same.
"""

from abcx.variants.variant import Variant

VARIANT = Variant(
    name="abc",
    doc=__doc__,
    citation=(
        "Karaboga and Akay 2009, A comparative study of artificial bee colony algorithm, "
        "doi:10.1016/j.amc.2009.03.090"
    ),
    recipe={
        "start": "uniform",
        "move": "basic",
        "onlookers": "relative",
        "scout": "uniform",
    },
)
