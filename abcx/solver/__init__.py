"""From a recipe and its settings to one run."""

from abcx.solver.catalogue import describe, listing, phase_listing
from abcx.solver.given import Given
from abcx.solver.search import check, prepare
from abcx.solver.solving import solve
from abcx.solver.spec import VariantSpec, resolve

__all__ = [
    "Given",
    "VariantSpec",
    "check",
    "describe",
    "listing",
    "phase_listing",
    "prepare",
    "resolve",
    "solve",
]
