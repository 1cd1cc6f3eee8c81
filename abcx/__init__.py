"""abcx: an experiment runner for Artificial Bee Colony research.

The names in `__all__` are the whole Python interface. Every submodule is private.
"""

from importlib import import_module as _import_module

from abcx._version import __version__

# Loaded on first use, so that `abcx --help` and reports start without Numba.
_HOMES = {
    "AbcxError": "abcx.errors",
    "load": "abcx.store",
    "local_search": "abcx.phases.user.decorators",
    "minimize": "abcx.optimize",
    "move": "abcx.phases.user.decorators",
    "problem": "abcx.problems",
    "run": "abcx.runner",
}

__all__ = ["AbcxError", "__version__", "load", "local_search", "minimize", "move", "problem", "run"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'abcx' has no attribute {name!r}")
    return getattr(_import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
