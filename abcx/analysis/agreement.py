"""When a measured cell agrees with a published one. docs/reference/published.md states these rules."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from abcx.published import ROUNDED_OPTIMA, UNREACHABLE

SR_POINTS = 20
EFFORT_FACTOR = 1.5
ME_FACTOR = 3
ERROR_FACTOR = 10
NEGLIGIBLE_ERROR = 1e-12
VALUE_SHARE = 0.1
CONVERGED_SR = 50
STANDARD_ERRORS = 3
RUNS_FOR_AN_SD = 10
FILE_PRECISION = 1e-8  # a competition's result files have nine digits, and no error under this

Figures = Mapping[str, Any]


@dataclass(frozen=True)
class Judgement:
    """The figures that a rule looked at. The cell agrees if there is no fault and no exclusion."""

    measured: float
    published: float
    sr: float = math.nan
    published_sr: float = math.nan
    error: float = math.nan
    published_error: float = math.nan
    faults: tuple[str, ...] = ()
    exclusion: str = ""
    remark: str = ""
    sd: float = math.nan
    published_sd: float = math.nan
    standard_errors: float = math.nan  # by which the measured mean is the higher

    @property
    def verdict(self) -> str:
        return "excluded" if self.exclusion else "differs" if self.faults else "agrees"

    @property
    def strict_verdict(self) -> str:
        """The verdict if the means must also be within their standard errors. Empty with no published SD."""
        if math.isnan(self.published_sd):
            return ""
        near = abs(self.standard_errors) <= STANDARD_ERRORS
        return "differs" if self.verdict == "agrees" and not near else self.verdict

    @property
    def reason(self) -> str:
        return self.exclusion or "; ".join(self.faults)


def _apart(name: str, ours: float, theirs: float, factor: float) -> tuple[str, ...]:
    if ours <= factor * theirs and theirs <= factor * ours:
        return ()
    side, low, high = ("higher", theirs, ours) if ours > theirs else ("lower", ours, theirs)
    ratio = high / low if low > 0 else math.inf
    amount = f"{float(f'{ratio:.3g}'):,g} times " if math.isfinite(ratio) else ""
    return (f"{name} is {amount}{side}",)


def _sr_apart(ours: float, theirs: float) -> tuple[str, ...]:
    gap = round(ours - theirs, 9)
    if abs(gap) > SR_POINTS:
        return (f"SR is {abs(gap):.3g} points {'higher' if gap > 0 else 'lower'}",)
    return ()


def _with_spread(judged: Judgement, ours: Figures, theirs: Figures, gap: float, rounding: float) -> Judgement:
    """The `gap` between two means, less `rounding`, in standard errors of their difference.

    The SD of a few runs is often far too small, so it counts as at least the published one.
    """
    published_sd, feasible = theirs.get("sd", math.nan), max(ours["runs"] - ours["infeasible"], 1)
    if math.isnan(published_sd):
        return judged
    sd = ours["sd"] if feasible >= RUNS_FOR_AN_SD or ours["sd"] > published_sd else published_sd
    unit = math.hypot(sd / math.sqrt(feasible), published_sd / math.sqrt(theirs["runs"]))
    distance = 0.0
    if not abs(gap) <= rounding:
        distance = (gap - math.copysign(rounding, gap)) / unit if unit > 0 else gap * math.inf
    return replace(judged, sd=ours["sd"], published_sd=published_sd, standard_errors=distance)


def _by_afe(ours: Figures, theirs: Figures, problem: Figures) -> Judgement:
    faults = _sr_apart(ours["sr"], theirs["sr"]) + _apart("AFE", ours["afe"], theirs["afe"], EFFORT_FACTOR)
    illegible = math.isnan(theirs["sr"])
    never_solved = theirs["afe"] >= theirs["evals"] if illegible else theirs["sr"] == 0
    if ours["sr"] == 0 and never_solved:
        if math.isnan(ours["mean"]):
            faults += ("no run ended feasible",)
        else:
            faults += _apart("ME", ours["mean"], theirs["me"], ME_FACTOR)
    judged = Judgement(
        *(ours["afe"], theirs["afe"], ours["sr"], theirs["sr"], ours["mean"], theirs["me"], faults),
        exclusion=_unreachable(problem["problem"], theirs["sr"]),
        remark="the published SR is illegible and is left out of the rule" if illegible else "",
    )
    return _with_spread(judged, ours, theirs, ours["mean"] - theirs["me"], theirs["resolution"])


def _unreachable(problem: str, published_sr: float) -> str:
    if problem in ROUNDED_OPTIMA and published_sr < 100:
        return f"the paper fails runs that pass its rounded optimum, {ROUNDED_OPTIMA[problem]}"
    return UNREACHABLE.get(problem, "")


def _by_mean_evals(ours: Figures, theirs: Figures, problem: Figures) -> Judgement:
    faults = _sr_apart(ours["sr"], theirs["sr"])
    if ours["sr"] > 0 and theirs["sr"] > 0:
        faults += _apart("the mean count", ours["mean_evals"], theirs["mean_evals"], EFFORT_FACTOR)
    return Judgement(ours["mean_evals"], theirs["mean_evals"], ours["sr"], theirs["sr"], faults=faults)


def _by_target_cycles(ours: Figures, theirs: Figures, problem: Figures) -> Judgement:
    cycles, published = ours["target_cycles"], theirs["target_cycles"]
    converged = ours["sr"] >= CONVERGED_SR
    faults: tuple[str, ...] = ()
    if converged == math.isinf(published):
        paper = "not converged" if converged else "converged"
        faults = (f"{ours['sr']:.3g}% of runs reach the target; published as {paper}",)
    elif converged:
        faults = _apart("the cycle count", cycles, published, EFFORT_FACTOR)
    return Judgement(cycles, published, ours["sr"], faults=faults)


def _by_mean(ours: Figures, theirs: Figures, problem: Figures) -> Judgement:
    """`ours["mean"]` is the mean error, or the mean value where no optimum is known."""
    optimum, mean = problem["optimum"], theirs["mean"]
    faults: tuple[str, ...] = ()
    if ours["infeasible"]:
        faults = (f"{ours['infeasible']:.0f} of {ours['runs']:.0f} runs ended infeasible",)
    if math.isnan(optimum):
        if not faults and not abs(ours["mean"] - mean) <= VALUE_SHARE * abs(mean):
            faults = (f"the means are more than {VALUE_SHARE:.0%} apart",)
        remark = "no optimum is known: judged on the means"
        judged = Judgement(ours["mean"], mean, faults=faults, remark=remark)
        return _with_spread(judged, ours, theirs, ours["mean"] - mean, theirs["resolution"])

    sign, floor = -1 if problem["maximize"] else 1, theirs["resolution"]
    error, shortfall = ours["mean"], sign * (mean - optimum)
    floored = max(error, floor), max(shortfall, floor)
    if not faults and max(floored) >= NEGLIGIBLE_ERROR:
        faults = _apart("the mean error", *floored, ERROR_FACTOR)
    exclusion = ""
    if -shortfall > max(floor, NEGLIGIBLE_ERROR):
        beyond = "above the true maximum" if problem["maximize"] else "below the true minimum"
        exclusion = f"the published mean is {beyond}, {optimum:.10g}"
    judged = Judgement(
        optimum + sign * error,
        mean,
        error=error,
        published_error=shortfall if exclusion else max(shortfall, 0.0),
        faults=faults,
        exclusion=exclusion,
    )
    return _with_spread(judged, ours, theirs, error - shortfall, floor)


def _by_mean_error(ours: Figures, theirs: Figures, problem: Figures) -> Judgement:
    error, published = ours["mean"], theirs["mean_error"]
    judged = Judgement(error, published, error=error, published_error=published)
    judged = _with_spread(judged, ours, theirs, error - published, FILE_PRECISION * max(published, 1))
    if judged.strict_verdict == "agrees":
        return judged
    distance = abs(judged.standard_errors)
    amount = f"{distance:.3g} standard errors " if math.isfinite(distance) else ""
    return replace(
        judged, faults=(f"the mean error is {amount}{'lower' if error < published else 'higher'}",)
    )


# By the published column that each rule judges.
RULES: dict[str, Callable[[Figures, Figures, Figures], Judgement]] = {
    "afe": _by_afe,
    "mean_evals": _by_mean_evals,
    "mean": _by_mean,
    "target_cycles": _by_target_cycles,
    "mean_error": _by_mean_error,
}
OF_OUTCOMES = ("mean", "mean_error")  # the rules that need no target
