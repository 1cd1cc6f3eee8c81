"""A user's objects, in a form that another process can load."""

import ctypes
import functools
import io
import sys
from collections.abc import Set
from contextlib import ExitStack, suppress
from types import FunctionType, ModuleType
from typing import Any

from abcx.usercode.libraries import is_library
from abcx.usercode.walk import CodeWalk

_CACHED_FUNCTION = type(functools.cache(len))


def pickle_by_value(thing: object) -> bytes:
    """For `pickle.loads`. It raises what pickling raises, as for a lock.

    The user's own modules go too, since the other process may lack them or find them edited. Libraries go by
    name. Functions that are pickled in one call go on sharing their globals.
    """
    import cloudpickle  # a slow import

    homes = {_module_of(step.value) for step in CodeWalk({"thing": thing})}
    own = {name for name in homes if name in sys.modules and not is_library(name) and _is_python(name)}
    with ExitStack() as undo:
        for name in own - {"__main__"} - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            undo.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        with suppress(Exception):
            return _with_cached_functions(thing, own | {"__main__"})
        return cloudpickle.dumps(thing)  # a cached function that reaches a lock, say, can still go by name


def _with_cached_functions(thing: object, own: Set[str]) -> bytes:
    """cloudpickle sends a `functools.cache` by name, so it would lose any change to its module's globals."""
    import cloudpickle

    class Pickler(cloudpickle.Pickler):
        def reducer_override(self, value: Any) -> Any:
            if type(value) is _CACHED_FUNCTION and value.__module__ in own:
                return functools.lru_cache(**value.cache_parameters()), (value.__wrapped__,)
            if issubclass(type(value), ctypes.CDLL):
                raise TypeError("a shared library can be pickled, but not loaded again")
            return super().reducer_override(value)

    pickled = io.BytesIO()
    Pickler(pickled).dump(thing)
    return pickled.getvalue()


def _module_of(value: object) -> str:
    if type(value) is ModuleType:
        return value.__name__
    return value.__module__ if issubclass(type(value), FunctionType | type) else ""


def _is_python(module: str) -> bool:
    """An extension's functions and classes can only go by name."""
    return (getattr(sys.modules[module], "__file__", None) or ".py").endswith(".py")
