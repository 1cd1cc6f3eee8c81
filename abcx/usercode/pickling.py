"""A user's objects, in a form that another process can load."""

import sys
from contextlib import ExitStack
from types import FunctionType, ModuleType

from abcx.usercode.libraries import is_library
from abcx.usercode.walk import CodeWalk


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
        return cloudpickle.dumps(thing)


def _module_of(value: object) -> str:
    if type(value) is ModuleType:
        return value.__name__
    return value.__module__ if issubclass(type(value), FunctionType | type) else ""


def _is_python(module: str) -> bool:
    """An extension's functions and classes can only go by name."""
    return (getattr(sys.modules[module], "__file__", None) or ".py").endswith(".py")
