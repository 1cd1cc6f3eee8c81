"""abcx: an experiment runner for Artificial Bee Colony research.

The names in `__all__` are the whole Python interface. Every submodule is private.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from abcx._version import __version__

# Loaded on first use, so that `abcx --help` and reports start without Numba.
_HOMES = {
    "AbcxError": "abcx.errors",
    "colony": "abcx.by_hand",
    "load": "abcx.store",
    "minimize": "abcx.optimize.minimize",
    "problem": "abcx.problems",
    "run": "abcx.runner",
    "search": "abcx.optimize.ask_and_tell",
    "state": "abcx.phases.state",
    **dict.fromkeys(
        ("start", "move", "onlookers", "scout", "local_search", "optimizer", "plain"),
        "abcx.phases.user.decorators",
    ),
}

__all__ = ["__version__", *sorted(_HOMES)]


def __getattr__(name: str) -> _Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'abcx' has no attribute {name!r}")
    return getattr(_import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
