"""The 24 noiseless BBOB functions (Hansen et al., 2009), evaluated by the `ioh` package."""

from functools import partial
from typing import Any

from abcx.engine.objective import PythonInstance
from abcx.errors import InputError, missing_extra
from abcx.problems import entry as entries
from abcx.problems.box import read_dims
from abcx.problems.entry import ProblemEntry
from abcx.problems.problem import Problem, ProblemSpec

DEFAULT_DIM = 10
MOST_DIMENSIONS = 200  # ioh takes time cubic in the dimension to make a function's rotations
BOUNDS = (-5.0, 5.0)
ACCEPTABLE_ERROR = 1e-8

# fmt: off
TITLES = dict(enumerate((
    "Sphere", "Separable ellipsoid", "Separable Rastrigin", "Bueche-Rastrigin", "Linear slope",
    "Attractive sector", "Step ellipsoid", "Rosenbrock", "Rotated Rosenbrock", "Rotated ellipsoid", "Discus",
    "Bent cigar", "Sharp ridge", "Different powers", "Rotated Rastrigin", "Weierstrass", "Schaffer F7",
    "Ill-conditioned Schaffer F7", "Griewank-Rosenbrock", "Schwefel", "Gallagher's 101 peaks",
    "Gallagher's 21 peaks", "Katsuura", "Lunacek bi-Rastrigin",
), 1))
# fmt: on


def _function(number: int, instance: int, dim: int) -> Any:
    try:
        import ioh
    except ImportError:
        raise InputError(str(missing_extra("the bbob suite", "ioh")), "name") from None
    return ioh.get_problem(number, instance, dim, ioh.ProblemClass.BBOB)


def resolve(name: str, number: int, entry: ProblemEntry) -> list[ProblemSpec]:
    entries.allow_only(entry, ("instance",), name)
    instance = entries.read_instance(entry)
    label = entries.read_text(entry, "label", name if instance == 1 else f"{name}-i{instance}")
    specs = []
    for dim in read_dims(entry.get("dim", DEFAULT_DIM)):
        if not 2 <= dim <= MOST_DIMENSIONS:
            raise InputError(f"{name} needs dim from 2 to {MOST_DIMENSIONS}, not {dim}.", "dim")
        own_optimum = _function(number, instance, dim).optimum.y
        optimum, acceptable_error = entries.read_target(entry, own_optimum, ACCEPTABLE_ERROR)
        specs.append(
            ProblemSpec(
                label=label,
                dim=dim,
                title=TITLES[number],
                optimum=optimum,
                acceptable_error=acceptable_error,
                maximize=False,
                constrained=False,
                category=None,
                definition={"name": name, "instance": instance},
            )
        )
    return specs


def build(number: int, spec: ProblemSpec) -> Problem:
    function = _function(number, spec.definition["instance"], spec.dim)
    return Problem(
        name=spec.label,
        title=spec.title,
        lower=function.bounds.lb,
        upper=function.bounds.ub,
        # ioh converts a list faster than an array.
        _instance=partial(PythonInstance, spec.dim, lambda x: function(x.tolist())),
    )


def facts(name: str, number: int) -> dict[str, str]:
    """They need no `ioh`, so that listing works without it."""
    return {
        "title": TITLES[number],
        "dim": f"{DEFAULT_DIM} (scalable)",
        "bounds": f"[{BOUNDS[0]:g}, {BOUNDS[1]:g}]",
        "optimum": "by instance",
        "acceptable error": f"{ACCEPTABLE_ERROR:g}",
    }
