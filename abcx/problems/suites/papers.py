"""The papers' suites: catalogue functions with each paper's range, dimension and acceptable error."""

from dataclasses import replace
from typing import Any

from abcx.problems.benchmark import Benchmark, at_dim
from abcx.problems.catalogue import CATALOGUE


def _use(name: str, reach: float | None = None, error: float | None = None, **settings: Any) -> Benchmark:
    """A catalogue function on [-reach, reach], with this acceptable error."""
    benchmark = CATALOGUE[name]
    if reach is not None:
        settings["bounds"] = (-reach, reach)
    if error is not None:
        settings["acceptable_error"] = error
    if settings.get("shift"):
        settings["title"] = f"Shifted {benchmark.title}"
    return replace(benchmark, **settings)


def _numbered(letter: str, *members: Benchmark) -> dict[str, Benchmark]:
    return {f"{letter}{number}": member for number, member in enumerate(members, 1)}


def _optimum(name: str) -> float:
    return at_dim(CATALOGUE[name].optimum, CATALOGUE[name].dims[0])


# The bias and the first ten entries of the shift vector in CEC 2005 (Suganthan et al., 2005).
# fmt: off
_CEC2005 = {
    "sphere": (-450, (
        -39.3119, 58.8999, -46.3224, -74.6515, -16.7997, -80.5441, -10.5935, 24.9694, 89.8384, 9.1119)),
    "schwefel-1.2": (-450, (
        35.6267, -82.9123, -10.6423, -83.5815, 83.1552, 47.048, -89.4359, -27.4219, 76.1448, -39.0595)),
    "rosenbrock": (390, (
        81.0232, -48.395, 19.2316, -2.5231, 70.4338, 47.1774, -7.8358, -86.6693, 57.8532, -9.9533)),
    "griewank": (-180, (
        -276.2684, -11.911, -578.7884, -287.6486, -84.3858, -228.6753, -458.1516, -202.2145, -105.8642,
        -96.4898)),
    "ackley": (-140, (
        -16.823, 14.9769, 6.169, 9.5566, 19.5417, -17.19, -18.8248, 0.8511, -15.1162, 10.7934)),
    "rastrigin": (-330, (
        1.9005, -1.5644, -0.9788, -2.2536, 2.499, -3.2853, 0.9759, -3.6661, 0.0985, -3.2465)),
}
# fmt: on


def _cec2005(name: str, reach: float, error: float, beyond: float = 0.0) -> Benchmark:
    """The function in ten dimensions, unrotated, with its optimum at the CEC 2005 shift plus `beyond`."""
    bias, shift = _CEC2005[name]
    place = tuple(entry + beyond for entry in shift)
    return _use(name, reach, error, dims=(10,), least_dim=None, shift=place, bias=float(bias))


# Both papers' runs count as successes at f <= 1.91e-3.
_MEYER_ROTH = _use("meyer-roth", error=1.91e-3 - _optimum("meyer-roth"))

MEABC = _numbered(
    "f",
    _use("zakharov", 5.12, 1e-2),
    _use("salomon", 100, 1.0),
    _use("different-powers", 1, 1e-5),
    _use("noisy-terms-quartic", 1.28, 1e-5),
    _use("inverted-cosine-wave", 5, 1e-5, dims=(10,)),
    _use("neumaier-3", 900, 1e-1, dims=(10,)),
    _use("levy-montalvo-1", 10, 1e-5),
    _use("levy-montalvo-2", 5, 1e-5),
    _use("beale", 4.5, 1e-5),
    _use("colville", 10, 1e-2),
    _use("kowalik", 5, 1e-4),
    _cec2005("rosenbrock", 100, 1e-1, beyond=1.0),
    _cec2005("sphere", 100, 1e-5),
    _cec2005("rastrigin", 5, 1e-2),
    _cec2005("schwefel-1.2", 100, 1e-5),
    _cec2005("griewank", 600, 1e-5),
    _cec2005("ackley", 32, 1e-5),
    _use("goldstein-price", 2, 1e-14),
    _use("easom", 100, 1e-13),
    _MEYER_ROTH,
) | _numbered(
    "e",
    _use("lennard-jones-5", error=1e-3),
    _use("fm-sound", error=1e-5),
    _use("compression-spring", error=1e-4),
    _use("welded-beam", error=1e-1),
)

ECABC = _numbered(
    "f",
    _use("quartic", 5.12, 1e-5),
    _use("griewank", 600, 1e-5),
    _use("rosenbrock", 30, 1e-2),
    MEABC["f2"],
    MEABC["f3"],
    MEABC["f5"],
    _use("neumaier-3", 100, 1e-1, dims=(10,)),
    MEABC["f9"],
    MEABC["f10"],
    _use("branin", error=1e-5),
    MEABC["f11"],
    _use("tripod", 100, 1e-4),
    _cec2005("rosenbrock", 100, 1e-1),
    MEABC["f16"],
    MEABC["f18"],
    _use("six-hump-camel", 5, 1e-5),
    MEABC["f19"],
    _MEYER_ROTH,
    _use("shubert", 10, 1e-5),
    _use("hyper-ellipsoid", 5.12, 1e-15),
)


def _gao_liu(name: str, reach: float | None = None, **settings: Any) -> Benchmark:
    return _use(name, reach, **{"dims": (30, 60, 100), **settings})


GAO_LIU = _numbered(
    "f",
    _gao_liu("sphere", 100),
    _gao_liu("elliptic", 100),
    _gao_liu("sum-squares", 10),
    _gao_liu("sum-powers", 10),
    _gao_liu("schwefel-2.22", 10),
    _gao_liu("schwefel-2.21", 100),
    _gao_liu("step", 100),
    _gao_liu("quartic", 1.28),
    _gao_liu("noisy-quartic", 1.28),
    _gao_liu("rosenbrock", 10),
    _gao_liu("rastrigin", 5.12),
    _gao_liu("noncontinuous-rastrigin", 5.12),
    _gao_liu("griewank", 600),
    _gao_liu("schwefel", 500),
    _gao_liu("ackley", 32),
    _gao_liu("penalized-1", 50),
    _gao_liu("penalized-2", 50),
    _gao_liu("alpine", 10),
    _gao_liu("levy", 10),
    _gao_liu("weierstrass", 0.5),
    _gao_liu("schaffer", 100),
    _gao_liu("himmelblau", 5, dims=(100, 200, 300)),
    _gao_liu("michalewicz", dims=(100, 200, 300), note="The paper's -99.2784 at D = 100 is not the minimum."),
    _gao_liu("sphere", 100, shift=True),
    _gao_liu("rastrigin", 5.12, shift=True),
    _gao_liu("griewank", 600, shift=True),
    _gao_liu("ackley", 32, shift=True),
    _gao_liu("alpine", 10, shift=True),
)

# The paper gives no accuracy for its design problems, whose optima run from 3e-12 to 3e6. So a success is
# within 1e-4 of the optimum in relative terms.
_DESIGNS = ("gas-production", "air-heater", "gear-train", "lennard-jones-10", "gas-compressor")

SHARMA_PANT = _numbered(
    "f",
    _use("griewank", 600, 1e-15),
    _use("rastrigin", 5.12, 1e-15),
    _use("rosenbrock", 30, 1e-15),
    _use("sphere", 5.12, 1e-15),
) | _numbered("e", *(_use(name, error=1e-4 * abs(_optimum(name))) for name in _DESIGNS))
