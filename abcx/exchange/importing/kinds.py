"""Whether figures are errors or objective values. Headings often mislead, but a suite's optima show it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from abcx.competitions import FLOOR
from abcx.exchange.importing.names import OPFUNU_2017, official_number
from abcx.exchange.importing.tidy import Account, Options, Reading, UnclearError, grouped, numbered

_LEVELS = ("best", "median", "worst", "mean")
_CLEARLY_NEGATIVE = -1e-3  # an error above this may come of a rounded optimum
_CLASSIC_FUNCTIONS = 23  # the longest numbered suite in common use that has negative optima
_ROUNDED = 0.005  # of an optimum: a value with three digits may be printed so far below it

_Optima = Mapping[int, float]  # by the function's number


def _from_one(*optima: float) -> _Optima:
    return dict(enumerate(optima, 1))


_HUNDREDS = _from_one(*range(100, 3001, 100))
_OF_2020 = _from_one(100, 1100, 700, 1900, 1700, 1600, 2100, 2200, 2400, 2500)
_OF_2005 = (-450, -450, -450, -450, -310, 390, -180, -140, -330, -330, 90, -460, -130, -300)
OPTIMA: dict[str, _Optima] = {  # the suites' biases, as opfunu 1.0 has them
    "cec2005": _from_one(*_OF_2005, 120, 120, 120, 10, 10, 10, 360, 360, 360, 260, 260),
    "cec2013": _from_one(*range(-1400, 0, 100), *range(100, 1401, 100)),
    "cec2014": _HUNDREDS,
    "cec2015": _HUNDREDS,
    "cec2017": _HUNDREDS,
    OPFUNU_2017: _HUNDREDS,
    "cec2020": _OF_2020,
    "cec2021": _OF_2020,
    "cec2022": _from_one(300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700),
    "cec2024": {number: _HUNDREDS[official_number(number)] for number in range(1, 30)},
}


class _Evidence(NamedTuple):
    """How the least figure on each function stands to its optimum.

    `below` are readings that no objective value could give. `near` and `at` count the other functions.
    """

    below: list[Reading]
    functions: int
    near: int
    at: int

    @classmethod
    def of(cls, lowest: Mapping[int, Reading], optima: _Optima) -> "_Evidence":
        excess = {n: (_least(lowest[n]) - optima[n]) / abs(optima[n]) for n in lowest if n in optima}
        below = [lowest[n] for n, share in excess.items() if share < -_ROUNDED]
        near, at = (sum(-_ROUNDED <= share < most for share in excess.values()) for most in (0.25, 0.001))
        if any(optima[n] < 0 for n in excess) and not _negative(lowest.values()):
            return cls(below, 0, 0, 0)  # every error is above a negative optimum, and few values are above 0
        return cls(below, len(excess), near, at)

    @property
    def shows_values(self) -> bool:
        """Errors that are all above the optima happen only on a few functions, and seldom just above."""
        return not self.below and (self.at > 0 or self.near > 2 or self.functions > 7)


def settle(readings: list[Reading], options: Options, account: Account) -> None:
    """Gives each figure its kind: as the command says, as the optima show, as a heading says, or an error."""
    for reading in readings:
        if options.kind == "error" or (options.kind and (reading.quoted or reading.unstated)):
            _take_as(options.kind, [reading])
    finished = [reading for reading in readings if reading.figures.get("status") != "failed"]
    for (suite, claim), members in grouped(finished, lambda each: (_suite(each), _claim(each))).items():
        if suite in OPTIMA and claim != "error":
            _by_optima(members, suite, claim, options, account)
        elif claim is None:
            _without_optima(members, suite, account)
    _subtract_hundreds([each for each in readings if _suite(each) == OPFUNU_2017], account)
    if any(reading.unstated for reading in readings):
        account.remark(
            "The figures are taken as errors where there is an optimum. For objective values, add --values."
        )
    for reading in readings:
        _floor_errors(reading)
    if not options.kind:
        _warn_of_values(readings, account)


def _number(reading: Reading) -> int:
    return found[1] if (found := numbered(reading)) else 0


def _suite(reading: Reading) -> str:
    return found[0] if (found := numbered(reading)) else ""


def _claim(reading: Reading) -> str | None:
    """What the file or the command says that a reading is."""
    if reading.unstated:
        return None
    if reading.quoted:
        return reading.figures["of"]
    return "error" if "error" in reading.figures else "best"


def _least(reading: Reading) -> float:
    figures = reading.figures
    if reading.quoted:
        return min(figures.get(name, math.inf) for name in _LEVELS)
    return figures.get("error", figures.get("best", math.inf))


def _lowest(readings: Iterable[Reading]) -> dict[int, Reading]:
    """For each function's number, the reading with the least figure."""
    return {number: min(same, key=_least) for number, same in grouped(readings, _number).items()}


def _by_optima(
    members: list[Reading], suite: str, claim: str | None, options: Options, account: Account
) -> None:
    """For figures that are not called errors."""
    lowest = _lowest(members)
    evidence, negative = _Evidence.of(lowest, OPTIMA[suite]), _negative(members)
    if not evidence.below:
        if claim is None and (evidence.shows_values or negative):
            _take_as_values(members, f"No figure is below its optimum in CEC {suite[3:]}", account)
        return
    renumbered = _Evidence.of(lowest, _HUNDREDS)
    if suite == "cec2024" and not renumbered.below and (claim == "best" or renumbered.shows_values):
        _take_as("best", members)
        _subtract_hundreds(members, account)
        return
    first = evidence.below[0]
    fault = f"{first.where}: {_least(first):g} is below the optimum in CEC {suite[3:]}"
    least_near = 2 if claim == "best" else evidence.functions / 3
    mostly_values = 4 * len(evidence.below) < evidence.functions and evidence.near >= least_near
    misprinted = {"If they are objective values even so": ["--values"]}
    if options.kind:
        account.remark(f"Warning: {fault}, so it can be no objective value.")
    elif mostly_values:
        ways = misprinted | {"If they are errors": ["--errors"]}
        raise UnclearError(f"{fault}, though the other figures look like objective values.", ways)
    elif negative:
        raise UnclearError(
            f"{negative.where}: {_least(negative):g} is negative, so it is no error. Nor are these objective "
            f"values ({fault}). Correct it, or delete the row.",
            misprinted if first.suite or all(_least(reading) < 0 for reading in evidence.below) else {},
        )
    elif claim == "best":
        _take_as("error", members)
        account.remark(f"{fault}, so all are taken as errors.")
    else:
        for reading in members:
            reading.unstated = False


def _subtract_hundreds(readings: list[Reading], account: Account) -> None:
    """Under their official numbers these functions have other optima, so their values cannot be kept."""
    for reading in readings:
        if _claim(reading) == "best":
            _take_as("error", [reading], less=_HUNDREDS.get(_number(reading), 0))
            account.remark("The figures are values whose optima run 100, 200, 300, and are stored as errors.")
        elif not reading.quoted:
            reading.figures.pop("best", None)


def _without_optima(members: list[Reading], suite: str, account: Account) -> None:
    lowest = _lowest(members)
    may_be_negative = not suite.startswith("cec") and max(lowest) <= _CLASSIC_FUNCTIONS
    fits = (_Evidence.of(lowest, optima) for optima in OPTIMA.values())
    if any(fit.shows_values and fit.near > 1 and fit.functions > 3 for fit in fits):
        _take_as_values(members, "The figures start at the optima of a CEC suite", account)
    elif may_be_negative and (negative := _negative(members)):
        _take_as_values(members, f"A figure is negative ({negative.where})", account)


def _warn_of_values(readings: list[Reading], account: Account) -> None:
    """One algorithm's figures may be values though a heading, or the others' figures, say errors."""
    errors = (reading for reading in readings if _claim(reading) != "best")
    for (variant, suite), members in grouped(errors, lambda each: (each.variant, _suite(each))).items():
        evidence = _Evidence.of(_lowest(members), OPTIMA.get(suite or "cec2017", {}))
        if not evidence.below and evidence.functions > 3:
            account.remark(f"Warning: no error of {variant} is below its optimum, so they look like values.")


def _negative(readings: Iterable[Reading]) -> Reading | None:
    return next((reading for reading in readings if _least(reading) < _CLEARLY_NEGATIVE), None)


def _take_as_values(readings: Sequence[Reading], why: str, account: Account) -> None:
    _take_as("best", readings)
    account.remark(f"{why}, so all are taken as objective values. For errors, add --errors.")


def _take_as(kind: str, readings: Sequence[Reading], less: float = 0) -> None:
    """A run that has both an error and a value keeps both."""
    for reading in readings:
        reading.unstated, figures = False, reading.figures
        if reading.quoted:
            figures |= {name: figures[name] - less for name in _LEVELS if name in figures} | {"of": kind}
            continue
        for stage in (figures, *figures.get("checkpoints", ())):
            if len(had := stage.keys() & {"error", "best"}) == 1:
                stage[kind] = stage.pop(had.pop()) - less


def _floor_errors(reading: Reading) -> None:
    """A value may pass its optimum by rounding, which abcx counts as an error of 0."""
    figures = reading.figures
    if _claim(reading) == "best":
        return
    for name in (name for name in (_LEVELS if reading.quoted else ["error"]) if name in figures):
        if figures[name] < -FLOOR:
            as_values = ["--values"] if reading.quoted or reading.unstated else []
            raise negative_error(f"{reading.where}: ", figures[name], as_values)
        figures[name] = max(figures[name], 0.0) + 0.0


def negative_error(place: str, error: float, as_values: Sequence[str]) -> UnclearError:
    """`as_values` are the arguments, if any, that would take the figures as objective values."""
    return UnclearError(
        f"{place}the error is {error:g}, but an error is never negative. Correct it, or delete the row.",
        {"If the figures are objective values": as_values} if as_values else {},
    )
