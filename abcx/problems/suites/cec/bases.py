"""The base functions, each with the scale and the offset that take the box to its own range."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from abcx.engine.native.struct import Vector
from abcx.problems.benchmark import ByDim
from abcx.problems.catalogue import CATALOGUE
from abcx.problems.formulas import cec, unimodal


class Reads(Enum):
    """How a kernel wants its variables."""

    ANY_ORDER = auto()  # so long as its constants are in that order too
    IN_ORDER = auto()
    RING = auto()  # in order, and then the first again
    UNROTATED = auto()  # in order; in a hybrid, the first variables and not those of its own block
    TWICE = auto()  # negated where the shift is negative: unrotated, then rotated


class BaseFunction(NamedTuple):
    title: str
    kernel: Any
    scale: float = 1.0
    offset: float = 0.0
    reads: Reads = Reads.ANY_ORDER
    constants: ByDim[Any] = ()


def _catalogued(
    name: str, scale: float = 1.0, offset: float = 0.0, reads: Reads = Reads.ANY_ORDER
) -> BaseFunction:
    known = CATALOGUE[name]
    return BaseFunction(known.title, known.kernel, scale, offset, reads, known.constants)


def _weights(first: float, others: float) -> Callable[[int], Vector]:
    return lambda dim: np.where(np.arange(dim) == 0, first, others)


ACKLEY = _catalogued("ackley")
ELLIPTIC = _catalogued("elliptic")
GRIEWANK = _catalogued("griewank", 6.0)
RASTRIGIN = _catalogued("rastrigin", 0.0512)
ROSENBROCK = _catalogued("rosenbrock", 0.02048, 1.0, Reads.IN_ORDER)
WEIERSTRASS = _catalogued("weierstrass", 0.005)
ZAKHAROV = _catalogued("zakharov")

BENT_CIGAR = BaseFunction("Bent cigar", unimodal.weighted_sphere, constants=_weights(1.0, 1e6))
DISCUS = BaseFunction("Discus", unimodal.weighted_sphere, constants=_weights(1e6, 1.0))
GRIEWANK_ROSENBROCK = BaseFunction("Griewank-Rosenbrock", cec.griewank_rosenbrock_ring, 0.05, 1.0, Reads.RING)
HAPPY_CAT = BaseFunction("HappyCat", cec.happy_cat, 0.05, -1.0)
HGBAT = BaseFunction("HGBat", cec.hgbat, 0.05, -1.0)
KATSUURA = BaseFunction("Katsuura", cec.katsuura, 0.05, constants=lambda dim: np.arange(1.0, dim + 1.0))
LEVY_2017 = BaseFunction("Levy", cec.levy, 0.25, -0.25, Reads.IN_ORDER)  # its minimum is not at the shift
LEVY_2022 = LEVY_2017._replace(offset=0.0)
LUNACEK = BaseFunction("Lunacek bi-Rastrigin", cec.lunacek, 0.2, reads=Reads.TWICE)
SCHAFFER_F6 = BaseFunction("Expanded Schaffer F6", cec.schaffer_f6_ring, reads=Reads.RING)
SCHAFFER_F7 = BaseFunction("Schaffer F7", cec.schaffer_f7, reads=Reads.UNROTATED)
SCHWEFEL = BaseFunction("Modified Schwefel", cec.folded_schwefel, 10.0, 420.9687462275036)
