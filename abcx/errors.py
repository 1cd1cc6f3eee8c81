"""The errors that abcx raises on purpose. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_NAMES_LISTED = 24
# What papers and other libraries call our settings.
_OTHER_NAMES = {
    "food_sources": "sn np colony_size pop_size popsize population population_size",
    "budget": "max_evals maxfev maxfun max_fes evaluations",
    "cycles": "maxiter max_iter iterations generations epochs mcn",
    "integrality": "integers",
    "integers": "integrality",
    "max_time": "maxtime time_limit max_seconds walltime",
    "journal": "checkpoint_file resume",
    "skip_repeats": "cache memoize eliminate_duplicates",
    "workers": "n_workers num_workers jobs n_jobs processes threads pool parallel executor",
    "vectorized": "vectorize batch",
    "tol": "ftol rtol atol xtol fatol xatol tolfun tolerance",
    "patience": "stall max_stall stagnation early_stopping n_iter_no_change",
    "disp": "verbose progress display iprint",
    "noisy": "noise stochastic",
}


class AbcxError(Exception):
    """A fault whose message names its cause and its fix."""


class InputError(AbcxError, ValueError):
    """Bad input. `key` is the setting at fault, if there is one, so that a config can point at its line."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class MisuseError(InputError, IndexError):
    """A wrong index, shape or value in a user's part, met while it ran. The message gives the line."""


def unknown(kind: str, name: object, valid: Iterable[str], key: str | None = None) -> InputError:
    """The error for a name that is not among `valid`, with the nearest one that is."""
    names = list(valid)
    typed = str(name).lower()
    nearest = [meant for meant, others in _OTHER_NAMES.items() if typed in others.split() and meant in names]
    if nearest:  # the other names would only distract
        return InputError(f"unknown {kind} '{name}'. Did you mean '{nearest[0]}'?", key)
    nearest = get_close_matches(typed, names, n=1, cutoff=0.6)
    message = f"unknown {kind} '{name}'."
    if nearest:
        message += f" Did you mean '{nearest[0]}'?"
    if 0 < len(names) <= _MOST_NAMES_LISTED:
        message += f" Choose from: {', '.join(names)}."
    elif names and not nearest:
        message += f" Valid names include: {', '.join(names[:8])}."
    return InputError(message, key)


def missing_extra(feature: str, extra: str) -> InputError:
    """The error for a feature whose optional dependency is not installed."""
    return InputError(
        f"{feature} needs the '{extra}' extra. Install it from your abcx checkout: pip install \".[{extra}]\""
    )
